"""Beat the search: improve a solution by hand."""

from dataclasses import replace
from typing import Any

import streamlit as st

from ipps.charts.theme import shortened
from ipps.formats import examples, links
from ipps.formats.workspace import Workspace
from ipps.model.numbers import counted, show
from ipps.model.objectives import Objective, measure
from ipps.search.decoding import decode, random_solution
from ipps.search.solving import Result, solve
from ipps.teaching.by_hand import Attempt
from ipps.teaching.markup import card, name, soft, tag
from ipps.ui.session import jobs, state
from ipps.ui.text import md
from ipps.ui.widgets import forms, gantt_editor, optimum, results, step_link, views

_SECONDS = 10
_JOB = "practice_rival"


def render(run: Workspace) -> None:
    top = st.container(horizontal=True, vertical_alignment="center")
    lead = top.container(key="practice_hint")
    with top:
        run = _chosen_shop(run)
    instance, objective = run.instance, Objective(run.objective)
    first = random_solution(instance, run.seed)
    attempt = state.kept_for(
        "practice_attempt", (instance, run.seed), lambda: Attempt(instance, run.start or first)
    )
    schedule = attempt.schedule
    value = measure(instance, schedule).value(objective)
    reached = state.kept_for("practice_values", (instance, objective), set[float])
    reached.add(value)
    rival = _rival(replace(run, start=None))
    levels = results.levels(instance, objective)
    proven = rival.result and rival.result.value <= levels.get("Optimum", levels["Lower bound"])

    other = "machine or way" if instance.choices else "machine"
    hint = f"Drag a bar. Or click two priorities to swap them, or click another {other}. "
    hint += f"Can you {'match' if proven else 'beat'} the search?"
    if attempt.held is not None:
        hint = "Now click the priority to swap it with."
    lead.html(
        f'<p class="lead" role="status">{name(attempt.notice) if attempt.notice else hint}</p>'
    )
    views.clickable(f'<div class="by-hand">{attempt.table()}</div>', "practice_rows", attempt.pick)
    scores, picture = st.columns([1, 3], gap="medium")
    with scores:
        st.html(_scores(attempt, objective, value, min(reached), rival.result, levels))
        jobs.follow(rival, lambda _: None, _JOB)
    with picture:
        frame = attempt.frame(measure(instance, decode(instance, first)).makespan)
        gantt_editor.show(instance, frame, "practice_gantt", attempt.pick, leads=False)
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
            step_link.step_button(
                "Start the search from here",
                "practice_start",
                replace(run, start=attempt.solution),
            )
            optimum.optimum_button("practice_optimum", instance)


def _chosen_shop(run: Workspace) -> Workspace:
    """The search finds the default example's optimum, so that one gives way to a harder shop."""
    beatable = examples.load(examples.BEATABLE)
    if run.instance == beatable:
        return run
    untouched = examples.key_of(run.instance) == examples.DEFAULT and not run.start
    shops = {"beatable": beatable, "current": run.instance}
    chosen = st.segmented_control(
        "Shop",
        list(shops),
        format_func=lambda key: md(shortened(shops[key].name)),
        required=True,
        label_visibility="collapsed",
        **forms.remembered(
            f"practice_shop_{links.fingerprint(run.instance)}",
            "beatable" if untouched else "current",
        ),
    )
    return replace(run, instance=beatable, start=None) if chosen == "beatable" else run


def _rival(run: Workspace) -> jobs.Job[Result]:
    def work(job: jobs.Job[Result]) -> Result:
        options: dict[str, Any] = {"monitor": job.monitor, "workers": 1, **run.parameters["tabu"]}
        return solve(run.instance, "tabu", run.objective, run.seed, _SECONDS, **options)

    return jobs.find(_JOB, run) or jobs.start(_JOB, work, run)


def _scores(
    attempt: Attempt,
    objective: Objective,
    value: float,
    best: float,
    rival: Result | None,
    levels: dict[str, float],
) -> str:
    reference = "Optimum" if "Optimum" in levels else "Lower bound"
    verdict = soft(f"after {counted(len(attempt.earlier), 'move')}")
    if rival and value < rival.value:
        verdict = tag("★ you win", "green")
    elif value <= levels[reference]:
        verdict = tag("★ optimal", "green")
    elif rival and value == rival.value:
        verdict = tag("✓ a draw", "green")
    so_far = f"<p>Your best so far: <b>{show(best, 2)}</b></p>"
    search = card("Tabu search", "…", soft("still searching"))
    if rival:
        effort = soft(f"in {rival.evaluations:,} tries")
        search = card("Tabu search", show(rival.value, 2), effort)
    cards = [
        card(f"Your {objective.label.lower()}", show(value, 2), verdict, "goal", so_far),
        search,
        card(reference, show(levels[reference], 2)),
    ]
    return f'<div class="levels cards">{"".join(cards)}</div>'
