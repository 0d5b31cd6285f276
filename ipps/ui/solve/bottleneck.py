"""Where is the bottleneck? What one more of each machine or resource would buy."""

import streamlit as st

from ipps.charts.time_labels import TimeLabels
from ipps.model.instance import Instance
from ipps.model.numbers import counted, show
from ipps.model.objectives import Objective
from ipps.model.schedule import Schedule
from ipps.replanning.bottleneck import MOST_TRIED, Addition, Ranking, rank
from ipps.teaching.markup import meter, name, soft, table, tag
from ipps.ui.session import engine, jobs
from ipps.ui.widgets import forms

_JOB = "solve_bottleneck"
_SECONDS = (1, 3, 10, 30)


def render(instance: Instance, schedule: Schedule, objective: Objective) -> None:
    seconds = forms.recalled(f"{_JOB}_seconds", _SECONDS[0], _SECONDS.__contains__)
    which = instance, schedule, objective, seconds

    def work(job: jobs.Job[Ranking]) -> Ranking:
        def report(share: float) -> None:
            job.progress = share

        return rank(instance, schedule, objective, seconds, job.monitor, report)

    if not (job := jobs.find(_JOB, which)):
        engine.wait()
        job = jobs.start(_JOB, work, which)
    if jobs.follow(job, _progress, _JOB) and (ranking := job.result):
        st.html(f'<div class="finding"><p>{_finding(ranking, objective, instance)}</p></div>')
        st.html(f'<div class="scroll">{_table(ranking, objective, instance)}</div>')
        st.caption(_method(ranking))
    st.segmented_control(
        "Seconds for each run",
        _SECONDS,
        required=True,
        **forms.remembered(f"{_JOB}_seconds", _SECONDS[0]),
    )


def _progress(job: jobs.Job[Ranking]) -> None:
    st.progress(job.progress or 0.0, "Solving again, with one more of each machine in turn…")


def _finding(ranking: Ranking, objective: Objective, instance: Instance) -> str:
    if not ranking.additions:
        return "It was stopped before any machine had been tried."
    best, measure = ranking.additions[0], objective.label.lower()
    busiest = max(ranking.additions, key=lambda one: one.utilisation)
    was, now = (
        TimeLabels(instance.clock).value(objective, v) for v in (ranking.unchanged, best.value)
    )
    if not ranking.gain(best):
        lowers = (
            "can lower" if all(map(ranking.is_proven, ranking.additions)) else "was found to lower"
        )
        return f"<b>No single addition {lowers} the {measure}</b> below {was}."
    text = f"one more lowers the {measure} from {was} to {now}"
    if ranking.may_be_chance(best):
        doubt = f"For {name(best.name)}, {text}, but that may be chance."
        return f"<b>There is no clear bottleneck.</b> {doubt}"
    equals = [one for one in ranking.additions if ranking.gain(one) == ranking.gain(best)]
    names = " or ".join(name(one.name) for one in equals[:3]) + " or another" * (len(equals) > 3)
    aside = f" The busiest is {name(busiest.name)}, but one more of that buys "
    aside += "less." if ranking.gain(busiest) else "nothing."
    return f"<b>The bottleneck is {names}:</b> {text}.{aside * (busiest not in equals)}"


def _table(ranking: Ranking, objective: Objective, instance: Instance) -> str:
    times, most = TimeLabels(instance.clock), max(map(ranking.gain, ranking.additions), default=0)

    def certainty(one: Addition) -> str:
        if ranking.is_proven(one):
            return tag("✓ proven", "green")
        return tag("may be chance", "amber") if ranking.may_be_chance(one) else tag("not proven")

    rows = [
        [
            name(one.name) + soft(" (resource)") * one.is_resource,
            times.value(objective, min(one.value, ranking.unchanged)),
            *(meter(ranking.gain(one) / (most or 1)), times.value(objective, ranking.gain(one))),
            certainty(one),
            *(meter(one.utilisation), f"{100 * one.utilisation:.0f}&nbsp;%"),
        ]
        for one in ranking.additions
    ]
    return table(["One more of", objective.label, "It buys", "", "", "Busy now", ""], rows, "roomy")


def _method(ranking: Ranking) -> str:
    text = (
        f"Each row is a run of `{ranking.method}` from this schedule, for at most "
        f"{ranking.seconds} s. A gain is counted against the unchanged shop after the same effort"
    )
    if ranking.is_optimal:
        text += ", whose value is proven optimal."
    else:
        text += f", whose runs lay {show(ranking.spread, 2)} apart. Longer runs tell more."
    if ranking.untried:
        text += (
            f" {counted(ranking.untried, 'other')} went untried, since only the {MOST_TRIED} "
            "busiest are tried, and a stop ends that early."
        )
    return text
