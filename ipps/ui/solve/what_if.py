"""What if? A change to the shop, answered beside the plan by pushing later and planning again."""

import re
from dataclasses import dataclass, field, replace
from functools import partial
from math import floor, log10

import streamlit as st

from ipps.charts.gantt import gantt
from ipps.charts.scenarios import scenario_gantts
from ipps.charts.theme import shortened
from ipps.charts.time_labels import TimeLabels
from ipps.formats.opening.notes import listed
from ipps.model.features import Feature
from ipps.model.instance import Instance
from ipps.model.numbers import counted
from ipps.model.objectives import Measures, Objective, measure
from ipps.model.scaled import scaled
from ipps.model.schedule import Schedule
from ipps.replanning import replan
from ipps.replanning.replan import Replanned
from ipps.search.solving import Budget
from ipps.teaching.frames import pictures
from ipps.teaching.markup import name
from ipps.ui.session import engine, jobs, state
from ipps.ui.session.visitors import new_token
from ipps.ui.solve import moving, recent, scenarios
from ipps.ui.solve.recent import Given
from ipps.ui.solve.scenarios import Form, Scenario
from ipps.ui.text import md
from ipps.ui.widgets import exporting, forms, gantt_editor, results, views

_JOB = "solve_what_if"
_WINDOW = re.compile(r"window ([0-9]{1,6}) ([0-9]{1,15}\.[0-9]+) ([0-9]{1,15}\.[0-9]+)")
_HEIGHT = 470  # pixels, for the three charts together
_MOST_NAMED = 4
_KEPT = " (changed)"


@dataclass(frozen=True)
class _Answer:
    words: str
    now: float
    result: Replanned
    token: str = field(default_factory=new_token)


def render(instance: Instance, plan: Schedule, objective: Objective) -> None:
    end = measure(instance, plan).makespan
    form = Form(instance, plan, end, state.kept_for(f"{_JOB}_form", (instance, plan), dict))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kind = st.selectbox(
            "What if",
            list(scenarios.KINDS),
            width=215,
            **forms.remembered(f"{_JOB}_kind", scenarios.BREAKDOWN),
        )
        if not (scenario := scenarios.KINDS[kind](form)):
            return
        if form.values.get("since") != (kind, scenario.since):  # Now follows the change's start.
            form.values["since"] = kind, scenario.since
            form.values.pop("now", None)
        now = form.time(
            "Now",
            "now",
            min(scenario.since, end),
            help="What began before this time stays, and nothing else starts before it. At 0 "
            "the whole plan is open.",
        )
        asked = st.button("Answer", f"{_JOB}_start", type="primary", icon=":material/play_arrow:")
    which = instance, plan, objective, scenario.words, now
    job = jobs.find(_JOB, which)
    if asked or form.values.pop("drawn", False):
        engine.wait()
        job = jobs.start(_JOB, lambda job: _answer(form, objective, scenario, now, job), which)
    if job and jobs.follow(job, _progress, _JOB) and job.result:
        _show(instance, plan, job.result)
        views.scroll_to("solve_answer", once_for=job.result.token)
    elif kind == scenarios.BREAKDOWN and instance.tor <= gantt_editor.MOST_OPERATIONS:
        st.caption("Type the times and press **Answer**, or drag along a machine's row.")
        frame = {"picture": pictures.picture(instance, plan), "until": pictures.axis_end([end])}
        gantt_editor.show(
            instance,
            frame | {"moved": []},
            f"{_JOB}_plan",
            partial(_take_window, form),
            draws_windows=True,
        )
    else:
        views.chart(gantt(instance, plan, numbered=False), f"{_JOB}_plain")


def _take_window(form: Form, drawn: str) -> None:
    """Its edges are rounded to what a hand can aim at."""
    match, machines = _WINDOW.fullmatch(drawn), form.instance.machines
    if not match or int(match[1]) >= len(machines):
        return
    step = max(1 / scaled(form.instance).scale, 10.0 ** floor(log10((form.end or 1) / 30)))
    start, end = (round(step * round(float(edge) / step), 3) for edge in match.groups()[1:])
    values = {"machine": machines[int(match[1])].name, "from": start, "to": max(end, start + step)}
    form.values.update(values, drawn=True)


def _answer(
    form: Form, objective: Objective, scenario: Scenario, now: float, job: jobs.Job[_Answer]
) -> _Answer:
    replan.check_plan(form.instance, form.plan, now)
    replan.check_inside(scenario.since, form.end, "the change's start")
    result = replan.replan(scenario.change(), form.plan, now, objective, Budget(), job.monitor)
    return _Answer(scenario.words, now, result)


def _progress(job: jobs.Job[_Answer]) -> None:
    share = job.monitor.seconds / replan.SECONDS
    slow = " The first time on a computer, the search must compile, which can take a minute."
    st.progress(min(1.0, share), "Planning again…" + slow * (share > 1.5))


def _show(instance: Instance, plan: Schedule, answer: _Answer) -> None:
    result, changed = answer.result, answer.result.instance
    objective, times = result.objective, TimeLabels(instance.clock)
    made_by = (
        f"What if {answer.words}, on {instance.name}, planned again from "
        f"{times.moment(answer.now)} for the least {objective.label.lower()}."
    )
    st.html(f'<div class="finding">{_finding(instance, plan, answer)}</div>')
    figure = scenario_gantts(instance, plan, result, answer.now, _HEIGHT)
    views.chart(figure, f"{_JOB}_chart", made_by)
    for note in result.notes:
        st.caption(md(note))
    with st.container(horizontal=True):
        st.button("Back to the plan", f"{_JOB}_back", on_click=jobs.forget, args=[_JOB])
        st.button(
            "Keep this change",
            f"{_JOB}_keep",
            on_click=_keep,
            args=[result],
            help="The changed shop becomes your instance, with the new plan.",
        )
        exporting.download_schedule(changed, result.schedule, f"{_JOB}_schedule", made_by)


def _keep(result: Replanned) -> None:
    visitor, runs = state.visitor(), recent.of_visitor()
    changed = replace(result.instance, name=f"{result.instance.name.removesuffix(_KEPT)}{_KEPT}")
    visitor.open_instance(changed)
    settings = replace(visitor.workspace, objective=result.objective.value)
    runs.open(runs.put(Given.of(settings, result.schedule, "planned again")).number, changed)
    state.set_view("ask", None)
    visitor.kept[recent.TO_TOP] = True
    moving.leave()


def _finding(instance: Instance, plan: Schedule, answer: _Answer) -> str:
    result, before = answer.result, measure(instance, plan)
    objective, times = result.objective, TimeLabels(instance.clock)
    was, pushed, again = (
        f"<b>{times.value(objective, value)}</b>"
        for value in (before.value(objective), result.pushed, result.value)
    )
    later = _later_parts(before, result.instance, result.pushed_schedule)
    first = f"merely pushing everything later gives {pushed}.{later}"
    if set(result.pushed_schedule) == set(plan):
        first = "it still works as it is."
    proof = "the best that was found"
    if result.optimal:
        proof = "which is proven optimal" + f" from {times.moment(answer.now)} on" * bool(
            answer.now
        )
    still_later = _later_parts(before, result.instance, result.schedule)
    second = (
        f"Planning again gives {again}, {proof}, and moves {result.moved:,} of "
        f"{counted(len(plan), 'operation')}.{still_later}"
    )
    if set(result.schedule) == set(result.pushed_schedule):
        second = f"Planning again {'can gain' if result.optimal else 'gained'} nothing."
    known = results.levels(instance, objective)
    if max(result.value, known.get("Optimum", known["Lower bound"])) < before.value(objective):
        second += (
            " The plan is not proven optimal, so some of the gain may come from more searching."
        )
    planned = f"The plan has {objective.label.lower()} {was}."
    return f"<p>{planned} If {name(answer.words)}, {first} {second}</p>"


def _later_parts(before: Measures, changed: Instance, schedule: Schedule) -> str:
    """Those that become late, or later than they were."""
    after, duration = measure(changed, schedule).completion, TimeLabels(changed.clock).duration
    worse = []
    for part in changed.parts:
        if part.due is not None:
            was = max(0, before.completion.get(part.name, 0) - part.due)
            if (late := after[part.name] - part.due) > was:
                earlier = f" instead of {duration(was)}" * bool(was)
                worse.append(f"{name(shortened(part.name))} is {duration(late)} late{earlier}")
    if len(worse) > _MOST_NAMED:
        return f" Then {len(worse):,} parts become late, or later than they were."
    if worse:
        return f" Then {listed(worse)}."
    return " No part becomes late, or later than it was." * (Feature.DUE_DATES in changed.features)
