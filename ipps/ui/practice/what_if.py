"""What if: one seed under two settings, side by side."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from ipps.charts.convergence import convergence
from ipps.formats.workspace import Position, Workspace
from ipps.model.numbers import counted
from ipps.model.objectives import Objective
from ipps.search.records import Interrupted
from ipps.search.task import Monitor
from ipps.search.two_loop.parameters import TabuParameters
from ipps.teaching import panels, walks
from ipps.teaching.explaining import number, why
from ipps.teaching.markup import tag
from ipps.teaching.timeline import END, Timeline
from ipps.teaching.walks import Walk
from ipps.ui.session import jobs
from ipps.ui.widgets import forms, moments, views

_OUTER, _INNER = "The outer loop", "One inner loop"
_SECONDS = 20
_JOB = "practice_what_if"


def render(run: Workspace) -> None:
    tor, lengths = run.instance.tor, TabuParameters.from_mapping(run.parameters["tabu"]).lengths
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        binding = forms.remembered("what_if_loop", _OUTER)
        inner = st.segmented_control("Watch", [_OUTER, _INNER], required=True, **binding) == _INNER
        if inner:
            count = max(1, min(lengths(run.instance)["candidates"], tor * (tor - 1) // 2))
            candidate = st.number_input(
                "Candidate of iteration 1",
                1,
                count,
                help="Each candidate swap has an inner loop of its own.",
                width=190,
                **forms.remembered(f"what_if_candidate_{count}", min(2, count)),
            )
            run = replace(run, position=Position(1, candidate - 1))
        summary = st.container()
    prefix = "inner_" * inner
    usual = lengths(run.instance)[f"{prefix}tabu_length"]
    columns = dict(zip("AB", st.columns(2, border=True), strict=True))
    runs = []
    for (side, column), length in zip(columns.items(), (usual, 0), strict=True):
        with column:
            runs.append(_settings(run, side, prefix, length, max(2 * usual, 10)))

    job = jobs.find(_JOB, runs) or jobs.start(_JOB, lambda job: _walks(runs, job.monitor), runs)
    if not jobs.follow(job, lambda _: st.info("Running both…", icon="spinner"), _JOB):
        if jobs.ended(job):
            st.button("Run again", on_click=jobs.forget, args=[_JOB])
        return
    pair: list[Walk] = job.result or []
    parting = walks.parting(pair[0].records, pair[1].records)
    summary.html(f'<p class="lead">{_summary(pair, parting)}</p>')
    for (side, column), walk in zip(columns.items(), pair, strict=True):
        with column:
            _show(side, walk, pair, parting)


def _settings(run: Workspace, side: str, prefix: str, length: int, longest: int) -> Workspace:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.html(f'<h2 class="chapter">{side}</h2>', width="content")
        length = st.select_slider(
            "Tabu length",
            sorted({*range(min(longest, 200) + 1), length}),
            format_func=lambda option: str(option or "none"),
            help="For how many iterations undoing a move stays forbidden.",
            **forms.remembered(f"what_if_{side}_{prefix}length_{longest}", length),
        )
        aspiration = st.toggle(
            "Aspiration",
            help=TabuParameters.specs()["aspiration"].help,
            **forms.remembered(f"what_if_{side}_aspiration", True),
        )
    chosen = {"tabu_length": length or None, "memory": bool(length), "aspiration": aspiration}
    values = {**run.parameters["tabu"], **{prefix + key: value for key, value in chosen.items()}}
    return replace(run, parameters={"tabu": TabuParameters.from_mapping(values).changed()})


def _walks(runs: list[Workspace], monitor: Monitor) -> list[Walk]:
    """Both advance in step, so that a run which is stopped still has a like-for-like partner."""
    timelines, place = [Timeline(run, workers=1) for run in runs], runs[0].position
    with suppress(Interrupted), monitor.timing(_SECONDS):
        for step in range(1, END if place.candidate is None else 2):
            if all([t.reach(Position(step), monitor).step < step for t in timelines]):  # noqa: C419
                break
    return [walks.walk_of(run, timeline) for run, timeline in zip(runs, timelines, strict=True)]


def _summary(pair: list[Walk], parting: int | None) -> str:
    ends = [walk.records[-1] for walk in pair]
    text = "The two walks are the same: the difference never decides a move."
    if parting is not None:
        text = f"They part at <b>iteration {parting}</b>. "
        if ends[0].best == ends[1].best:
            text += f"Both reach {number(ends[0].best)}."
        else:
            text += f"A reaches {number(ends[0].best)} and B {number(ends[1].best)}."
    return text + " Both were cut short." * (not all(end.stop_reason for end in ends))


def _show(side: str, walk: Walk, pair: list[Walk], parting: int | None) -> None:
    records, again = walk.records, walks.revisits(walk.records)
    figure = convergence(
        records,
        Objective(walk.workspace.objective).label,
        {},
        span=pair[0].records + pair[1].records,
        revisits=list(again),
        mark=None if parting is None else (parting, "They part"),
        height=260,
    )
    views.chart(figure, f"what_if_{side}")
    count = f"{counted(len(again), 'revisit')} in {counted(len(records) - 1, 'iteration')}"
    story = tag(f"↺ {count}", "red" * bool(again))
    if parting is not None and records[parting].chosen is not None:
        story += f" <b>Iteration {parting}.</b> {why(records[parting - 1], records[parting])}"
    st.html(panels.story(story))
    moment = walk.at(parting or 0)
    moments.step_button(f"Step through {side}", f"what_if_open_{side}", moment, moments.CONVERGENCE)
