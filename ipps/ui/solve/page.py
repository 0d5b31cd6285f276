"""The Solve page: run any method on the current instance, and read its schedule."""

from dataclasses import replace
from typing import Any

import streamlit as st

from ipps.charts.convergence import best_over_time
from ipps.formats.workspace import Position, Workspace
from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.search.dispatching.rules import RULES
from ipps.search.methods import METHODS
from ipps.search.solving import solve
from ipps.study.report.run_words import time_taken
from ipps.ui.session import engine, jobs, state
from ipps.ui.session.visitors import new_token
from ipps.ui.solve import formulation, moving, own_schedule, recent, report
from ipps.ui.solve.recent import Solved
from ipps.ui.widgets import changed_settings, forms, optimum, results, study_parts, views

CLASSROOM_OPERATIONS = 40  # beyond this the paper's search is slow, and far from the optimum
_JOB, _ASKED = "solve", "solve_asked"
_FIRST, _USUAL = "solve_first_solution", "the usual"


def render() -> None:
    visitor = state.visitor()
    instance = visitor.instance
    study_parts.style()
    st.title("Solve")
    with st.container(horizontal=True, vertical_alignment="bottom", key="study_top"):
        with st.container(width=240):
            method = forms.method_input()
        forms.objective_and_seed()
        seconds = st.number_input(
            "Time limit (s)",
            1,
            jobs.MAX_SECONDS,
            help="The search stops here at the latest, and keeps its best so far.",
            width=130,
            **forms.remembered("solve_seconds", 10),
        )
        menu = st.popover(
            "Parameters", icon=":material/tune:", key="solve_parameters", on_change="rerun"
        )
        if menu.open:
            with menu, st.container(width=520):
                st.caption(METHODS[method].summary)
                if _may_start_from_a_rule(method):
                    _first_solution_input()
                forms.parameter_inputs(method)
        asked = st.button("Solve", "solve_start", type="primary", icon=":material/play_arrow:")
    asked = visitor.kept.pop(moving.IMPROVE, False) or asked
    _recommend(instance, method)

    run = replace(
        visitor.workspace, parameters={method: visitor.parameters(method)}, position=Position()
    )
    rule = forms.recalled(_FIRST, _USUAL, RULES.__contains__)
    rule = rule if rule in RULES and _may_start_from_a_rule(method) else ""
    job = jobs.find(_JOB, instance)
    kept = visitor.kept
    if job and job.error and kept.get(_ASKED) != (run, rule):
        jobs.forget(_JOB)  # Its error is about other settings.
        job = None
    shows_another = recent.of_visitor().opened(instance) or moving.edited()
    if asked or (not (job or shows_another) and _is_instant(run)):
        engine.wait()
        job, kept[_ASKED] = _start(run, seconds, rule), (run, rule)
    if asked:
        recent.of_visitor().open(None, instance)
        moving.leave()
    latest = job.result if job and jobs.ended(job) else None
    is_running = job and not jobs.ended(job)
    opened = None if is_running else recent.of_visitor().opened(instance)
    edited = None if opened else moving.edited()
    with st.container(key="solve_notice"):
        _settings_notice(run, rule, opened or edited or latest)
    if edited:
        report.render(edited)
    elif opened and opened is not latest:
        report.render(opened, reopened=True)
    elif not job and method == "milp":
        st.info("Press **Solve** to find a schedule. This is the model that will be solved.")
    elif not job:
        st.info("Press **Solve** to find a schedule. These are the parts to be made.")
        results.networks(instance, None, "solve_networks")
    elif jobs.follow(job, _progress, _JOB) and job.result:
        optimum.remember(instance, [job.result.result])
        if (job.result.settings, job.result.first_rule) != (run, rule):
            st.caption(
                ":material/history: The settings have changed since this run. "
                "Press **Solve** to run them."
            )
        report.render(job.result)
    recent.render(None if edited else opened or latest)
    own_schedule.render(instance)
    if kept.pop(recent.TO_TOP, False):
        views.scroll_to("study_top", once_for=new_token())
    if method == "milp":
        formulation.show_formulation(instance, visitor.objective)


def _settings_notice(run: Workspace, rule: str, shown: Solved | None) -> None:
    """About the result that is shown, or else about the run to come."""

    def reset() -> None:
        changed_settings.reset_parameters([run.method])
        state.visitor().change(start=None)
        forms.forget(_FIRST)
        jobs.forget(_JOB)  # Its result stays among the recent runs.

    current = recent.changed_settings(run, rule)
    changes = shown.changes if shown else current
    changed_settings.notice(changes, "solve_reset", reset if current else None)


def _may_start_from_a_rule(method: str) -> bool:
    return METHODS[method].takes_start and not state.visitor().workspace.start


def _first_solution_input() -> None:
    st.selectbox(
        "First solution",
        [_USUAL, *RULES],
        format_func=lambda name: f"By the rule {RULES[name].label}" if name in RULES else "Usual",
        help="The search can begin from the schedule of a dispatching rule, instead of its usual "
        "first solution. For the paper's search that is a random one.",
        **forms.remembered(_FIRST, _USUAL),
    )


def _is_instant(run: Workspace) -> bool:
    return run.method == "tabu" and run.instance.tor <= 30 and not run.parameters["tabu"]


def _recommend(instance: Instance, method: str) -> None:
    if instance.tor > CLASSROOM_OPERATIONS and method != "critical-path":
        with st.container(horizontal=True, vertical_alignment="center", key="solve_advice"):
            st.caption(
                f"With {instance.tor:,} operations, we recommend the critical-path search: "
                "it usually finds better schedules, and sooner.",
                width="content",
            )
            change = state.visitor().change
            st.button("Use it", type="tertiary", on_click=lambda: change(method="critical-path"))


def _start(run: Workspace, seconds: float, rule: str) -> jobs.Job[Solved]:
    runs = recent.of_visitor()

    def work(job: jobs.Job[Solved]) -> Solved:
        job.progress = seconds
        options: dict[str, Any] = {"start": rule or run.start, "monitor": job.monitor}
        options |= run.parameters[run.method]
        result = solve(run.instance, run.method, run.objective, run.seed, seconds, **options)
        return runs.add(run, seconds, rule, result)

    return jobs.start(_JOB, work, run.instance)


def _progress(job: jobs.Job[Solved]) -> None:
    monitor = job.monitor
    if not (now := monitor.progress):
        waiting = (
            "Looking for a first schedule…"
            if monitor.started
            else "Preparing the method. Its first run on a computer compiles it."
        )
        st.info(waiting, icon="spinner")
        return
    effort = f", {now.evaluations:,} solutions valued" if now.evaluations else ""
    elapsed = f"{time_taken(monitor.seconds)} of at most {job.progress} s"
    text = f"Best so far **{show(now.best)}** after {elapsed}{effort}"
    st.progress(min(1.0, monitor.seconds / job.progress), text)
    history = [*monitor.history, replace(now, seconds=monitor.seconds)]
    views.chart(best_over_time(history, "Best value", {}), "solve_progress")
