"""Beat the search: improve a solution by hand."""

from dataclasses import replace
from typing import Any

import streamlit as st

from ipps.charts.gantt import gantt
from ipps.formats.workspace import Workspace
from ipps.model.numbers import counted, show
from ipps.model.objectives import Objective, measure
from ipps.search.decoding import decode, random_solution
from ipps.search.solving import Result, solve
from ipps.teaching.by_hand import Attempt
from ipps.teaching.frames.pictures import axis_end
from ipps.teaching.markup import card, soft, tag
from ipps.ui.session import jobs, state
from ipps.ui.widgets import optimum, results, step_link, views

_SECONDS = 10
_JOB = "practice_rival"


def render(run: Workspace) -> None:
    instance, objective = run.instance, Objective(run.objective)
    first = random_solution(instance, run.seed)
    attempt = state.kept_for(
        "practice_attempt", (instance, run.seed), lambda: Attempt(instance, run.start or first)
    )
    schedule = decode(instance, attempt.solution)
    value = measure(instance, schedule).value(objective)
    rival = _rival(replace(run, start=None))

    other = "machine or way" if instance.choices else "machine"
    hint = f"Click two priorities to swap them, or click another {other}. Can you match the search?"
    if attempt.held is not None:
        hint = "Now click the priority to swap it with."
    st.html(f'<p class="lead">{hint}</p>')
    views.clickable(f'<div class="by-hand">{attempt.table()}</div>', "practice_rows", attempt.pick)
    scores, picture = st.columns([1, 3], gap="medium")
    with scores:
        levels = results.levels(instance, objective)
        st.html(_scores(attempt, objective, value, rival.result, levels))
        jobs.follow(rival, lambda _: None, _JOB)
    with picture:
        ends = (measure(instance, one).makespan for one in (decode(instance, first), schedule))
        until = axis_end(ends)
        views.chart(gantt(instance, schedule, until=until, moved=attempt.moved), "practice_gantt")
        with st.container(horizontal=True):
            st.button(
                "Undo", on_click=attempt.undo, icon=":material/undo:", disabled=not attempt.earlier
            )
            st.button(
                "Start over",
                on_click=attempt.change_to,
                args=[first],
                icon=":material/restart_alt:",
                disabled=attempt.solution == first,
            )
            mine = replace(state.visitor().workspace, method="tabu", position=run.position)
            step_link.step_button(
                "Start the search from here",
                "practice_start",
                replace(mine, start=attempt.solution),
            )
        optimum.optimum_button("practice_optimum")


def _rival(run: Workspace) -> jobs.Job[Result]:
    def work(job: jobs.Job[Result]) -> Result:
        options: dict[str, Any] = {"monitor": job.monitor, "workers": 1, **run.parameters["tabu"]}
        return solve(run.instance, "tabu", run.objective, run.seed, _SECONDS, **options)

    return jobs.find(_JOB, run) or jobs.start(_JOB, work, run)


def _scores(
    attempt: Attempt,
    objective: Objective,
    value: float,
    rival: Result | None,
    levels: dict[str, float],
) -> str:
    reference = "Optimum" if "Optimum" in levels else "Lower bound"
    verdict = soft(f"after {counted(len(attempt.earlier), 'move')}")
    if value <= levels[reference]:
        verdict = tag("★ optimal", "green")
    elif rival and value <= rival.value:
        verdict = tag("★ you win" if value < rival.value else "✓ a draw", "green")
    search = card("Tabu search", "…", soft("still searching"))
    if rival:
        effort = soft(f"in {rival.evaluations:,} tries")
        search = card("Tabu search", show(rival.value, 2), effort)
    cards = [
        card(f"Your {objective.label.lower()}", show(value, 2), verdict, "goal"),
        search,
        card(reference, show(levels[reference], 2)),
    ]
    return f'<div class="levels cards">{"".join(cards)}</div>'
