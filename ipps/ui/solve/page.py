"""The Solve page: run any method on the current instance, and read its schedule."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st
from plotly.graph_objects import Figure

from ipps.charts.convergence import best_over_time
from ipps.charts.gantt import gantt
from ipps.charts.network import networks
from ipps.formats.workspace import Position, Workspace
from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.model.objectives import Objective, gap_percent
from ipps.search.methods import METHODS
from ipps.search.solving import Result, solve
from ipps.teaching.markup import Badges, card, name, table, tag
from ipps.ui.session import engine, jobs, state
from ipps.ui.solve import formulation
from ipps.ui.text import md
from ipps.ui.widgets import exporting, forms, optimum, results, views

CLASSROOM_OPERATIONS = 40  # beyond this the paper's search is slow, and far from the optimum
_MOST_ROWS = 300
_JOB = "solve"


def render() -> None:
    visitor = state.visitor()
    instance = visitor.instance
    st.title("Solve")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width=240):
            method = forms.method_input()
        with st.container(width=185):
            forms.objective_input()
        with st.container(width=125):
            forms.seed_input()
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
                forms.parameter_inputs(method)
        asked = st.button("Solve", "solve_start", type="primary", icon=":material/play_arrow:")
    forms.start_notice()
    _recommend(instance, method)

    run = replace(
        visitor.workspace, parameters={method: visitor.parameters(method)}, position=Position()
    )
    job = jobs.find(_JOB, instance)
    if asked or (not job and _is_instant(run)):
        engine.wait()
        job = _start(run, seconds)
    if not job and method == "milp":
        st.info("Press **Solve** to find a schedule. This is the model that will be solved.")
    elif not job:
        st.info("Press **Solve** to find a schedule. These are the parts to be made.")
        results.networks(instance, None, "solve_networks")
    elif jobs.follow(job, _progress, _JOB) and job.result:
        solved, result = job.result
        if result.optimal or METHODS[result.method].exact:
            optimum.remember(instance, result)
        if solved != run:
            st.caption(
                ":material/history: The settings have changed since this run. "
                "Press **Solve** to run them."
            )
        _report(instance, result)
    if method == "milp":
        formulation.show_formulation(instance, visitor.objective)


def _is_instant(run: Workspace) -> bool:
    return run.method == "tabu" and run.instance.tor <= 30 and not run.parameters["tabu"]


def _recommend(instance: Instance, method: str) -> None:
    if instance.tor > CLASSROOM_OPERATIONS and method != "critical-path":
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                f"With {instance.tor:,} operations, we recommend the critical-path search: "
                "it usually finds better schedules, and sooner.",
                width="content",
            )
            st.button("Use it", on_click=lambda: state.visitor().change(method="critical-path"))


def _start(run: Workspace, seconds: float) -> jobs.Job[tuple[Workspace, Result]]:
    def work(job: jobs.Job[tuple[Workspace, Result]]) -> tuple[Workspace, Result]:
        job.progress = seconds
        options: dict[str, Any] = {"start": run.start, "monitor": job.monitor}
        options |= run.parameters[run.method]
        return run, solve(run.instance, run.method, run.objective, run.seed, seconds, **options)

    return jobs.start(_JOB, work, run.instance)


def _progress(job: jobs.Job[tuple[Workspace, Result]]) -> None:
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
    elapsed = f"{monitor.seconds:.0f} of at most {job.progress} s"
    text = f"Best so far **{show(now.best)}** after {elapsed}{effort}"
    st.progress(min(1.0, monitor.seconds / job.progress), text)
    history = [*monitor.history, replace(now, seconds=monitor.seconds)]
    views.chart(best_over_time(history, "Best value", {}), "solve_progress")


def _report(instance: Instance, result: Result) -> None:
    levels = results.levels(instance, result.objective)
    levels["Lower bound"] = max(levels["Lower bound"], result.lower_bound)
    _figures(result, levels)
    effort = f" and valued {result.evaluations:,} solutions" if result.evaluations else ""
    st.caption(
        f"{METHODS[result.method].label} (seed {result.seed}) ran for "
        f"{show(result.seconds, 2)} s{effort}. It ended because {result.stop_reason.explanation}. "
        "The schedule is checked and feasible."
    )
    for note in result.notes:
        st.info(md(note), icon=":material/info:")

    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        view = st.segmented_control(
            "Chart",
            ["Gantt by machine", "Gantt by part", "Networks", "Convergence"],
            required=True,
            label_visibility="collapsed",
            **forms.remembered("solve_view", "Gantt by machine"),
        )
        if result.objective is state.visitor().objective:
            with st.container(key="solve_quality"):
                optimum.optimum_button("solve_optimum")
    charts: dict[str, Callable[[], Figure]] = {
        "Gantt by machine": lambda: gantt(instance, result.schedule),
        "Gantt by part": lambda: gantt(instance, result.schedule, by_part=True),
        "Networks": lambda: networks(instance, result.schedule),
        "Convergence": lambda: best_over_time(result.history, result.objective.label, levels),
    }
    if view == "Networks":
        results.networks(instance, result.schedule, "solve_networks")
    else:
        views.chart(charts[view or "Gantt by machine"](), "solve_chart")

    plans, machines = st.columns([5, 2], gap="medium")
    plans.subheader("Plans and routes")
    plans.html(_plans(instance, result))
    machines.subheader("Utilisation")
    machines.html(_utilisation(instance, result))
    with st.container(horizontal=True):
        exporting.download_schedule(instance, result.schedule, "solve_schedule")
        exporting.download_charts({title: draw() for title, draw in charts.items()}, "solve_charts")


def _figures(result: Result, levels: dict[str, float]) -> None:
    measures = result.measures
    reference = "Optimum" if "Optimum" in levels else "Lower bound"
    gap = gap_percent(result.value, levels[reference])
    verdict = "optimal" if gap == 0 else "–" if gap is None else f"{gap:.1f} %"
    minimised = tag("minimised", "blue"), "goal"
    html = "".join(
        card(o.label, show(measures.value(o), 2), *minimised * (o is result.objective))
        for o in Objective
    )
    html += card("Earliness cost", show(measures.earliness, 2))
    html += card(f"Gap to {reference.lower()} {show(levels[reference], 2)}", verdict)
    st.html(f'<div class="levels cards">{html}</div>')


def _plans(instance: Instance, result: Result) -> str:
    badges, plans = Badges(instance), result.schedule.by_part()
    dated = any(part.due is not None for part in instance.parts)
    rows = []
    for part in instance.parts[:_MOST_ROWS]:
        steps = (
            f'<span class="move">{badges.named(instance.operation_index[e.part, e.operation] + 1)} '
            f'<span class="soft">on {name(e.machine)}</span></span>'
            for e in plans[part.name]
        )
        done = result.measures.completion[part.name]
        due = "" if part.due is None else show(part.due)
        if part.due is not None and done > part.due:
            due += " " + tag(f"{show(done - part.due)} late", "red")
        rows.append([badges.part(part.name), " → ".join(steps), show(done), *[due] * dated])
    html = table(["Part", "Plan and route", "Complete", *["Due"] * dated], rows, "roomy")
    if len(instance.parts) > _MOST_ROWS:
        html += f'<p class="soft">The first {_MOST_ROWS} parts. The download has them all.</p>'
    return f'<div class="scroll tall">{html}</div>'


def _utilisation(instance: Instance, result: Result) -> str:
    rows = []
    for machine in instance.machines:
        share = 100 * result.measures.utilisation(machine.name)
        meter = f'<div class="meter wide"><div style="width:{share:.0f}%"></div></div>'
        rows.append([name(machine.name), meter, f"{share:.0f}&nbsp;%"])
    return f'<div class="scroll tall">{table(["Machine", "Busy", ""], rows, "roomy")}</div>'
