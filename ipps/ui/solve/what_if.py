"""What if? A change to the shop, answered beside the plan by pushing later and planning again."""

import re
from dataclasses import dataclass, replace
from functools import partial
from math import floor, log10

import streamlit as st

from ipps.charts.gantt import gantt
from ipps.charts.scenarios import scenario_gantts
from ipps.charts.theme import shortened
from ipps.charts.time_labels import TimeLabels
from ipps.formats.opening.notes import listed
from ipps.model.instance import Instance
from ipps.model.numbers import counted
from ipps.model.objectives import Objective, measure
from ipps.model.scaled import scaled
from ipps.model.schedule import Schedule
from ipps.replanning import replan
from ipps.replanning.replan import Replanned
from ipps.search.solving import Budget
from ipps.teaching.frames import pictures
from ipps.teaching.markup import name
from ipps.ui.session import engine, jobs, state
from ipps.ui.solve import moving, recent, scenarios
from ipps.ui.solve.recent import Given
from ipps.ui.solve.scenarios import Form, Scenario
from ipps.ui.text import md
from ipps.ui.widgets import exporting, forms, gantt_editor, modules, results, views

_JOB = "solve_what_if"
_WINDOW = re.compile(r"window ([0-9]{1,6}) ([0-9]{1,15}\.[0-9]+) ([0-9]{1,15}\.[0-9]+)")
_HEIGHT = 470  # pixels, for the three charts together
_MOST_NAMED = 6
_KEPT = " (changed)"


@dataclass(frozen=True)
class _Answer:
    words: str
    now: float
    result: Replanned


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
        target = {"selector": ".st-key-solve_answer", "token": str(id(job))}
        modules.mount("widgets/into_view.js", f"{_JOB}_scroll", target)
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
    result = replan.replan(scenario.change(), form.plan, now, objective, Budget(), job.monitor)
    return _Answer(scenario.words, now, result)


def _progress(job: jobs.Job[_Answer]) -> None:
    st.progress(min(1.0, job.monitor.seconds / replan.SECONDS), "Planning again…")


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
    moving.leave()


def _finding(instance: Instance, plan: Schedule, answer: _Answer) -> str:
    result, before = answer.result, measure(instance, plan)
    objective, changed = result.objective, result.instance
    was, pushed, again = (
        TimeLabels(instance.clock).value(objective, value)
        for value in (before.value(objective), result.pushed, result.value)
    )

    def newly_late(schedule: Schedule) -> str:
        if all(part.due is None for part in changed.parts):
            return ""
        after = measure(changed, schedule).completion
        late = [
            name(shortened(part.name))
            for part in changed.parts
            if part.due is not None
            and before.completion.get(part.name, part.due) <= part.due < after[part.name]
        ]
        who = listed(late) if 0 < len(late) <= _MOST_NAMED else counted(len(late), "part")
        return f" {who} become{'s' * (len(late) == 1)} late." if late else " No part becomes late."

    proof = "which is proven optimal" if result.optimal else "the best that was found"
    doubt, known = "", results.levels(instance, objective)
    least = known.get("Optimum", known["Lower bound"])
    if max(result.value, least) < before.value(objective):
        doubt = " The plan is not proven optimal, so some of the gain may come from more searching."
    return (
        f"<p>The plan has {objective.label.lower()} <b>{was}</b>. If {name(answer.words)}, merely "
        f"pushing everything later gives <b>{pushed}</b>.{newly_late(result.pushed_schedule)} "
        f"Planning again gives <b>{again}</b>, {proof}, and moves {result.moved:,} of "
        f"{counted(len(plan), 'operation')}.{newly_late(result.schedule)}{doubt}</p>"
    )
