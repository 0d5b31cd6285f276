"""What if: one seed under two settings, side by side."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from ipps.formats.workspace import Position, Workspace
from ipps.model.numbers import counted
from ipps.search.records import Interrupted
from ipps.search.task import Monitor
from ipps.search.two_loop.parameters import TabuParameters
from ipps.teaching import trajectories
from ipps.teaching.frames.excerpt import Excerpt
from ipps.teaching.frames.keys import place_of
from ipps.teaching.frames.two_loop import TwoLoopFrames
from ipps.teaching.lesson import where_memory_matters
from ipps.teaching.markup import number
from ipps.teaching.timeline import END, Timeline
from ipps.teaching.trajectories import Trajectory
from ipps.ui.session import jobs, state
from ipps.ui.widgets import forms, step_link
from ipps.ui.widgets.player import component

_OUTER, _INNER = "The outer loop", "One inner loop"
_SIDES = ("A", "B")
_SECONDS = 20
_JOB = "practice_what_if"


def render(run: Workspace) -> None:
    tor, lengths = run.instance.tor, TabuParameters.from_mapping(run.parameters["tabu"]).lengths
    with st.container(horizontal=True, vertical_alignment="bottom", key="what_if_settings"):
        binding = forms.remembered("what_if_loop", _INNER)
        inner = st.segmented_control("Watch", [_INNER, _OUTER], required=True, **binding) == _INNER
        if inner:
            count = max(1, min(lengths(run.instance)["candidates"], tor * (tor - 1) // 2))
            telling = 1 + state.kept_for("what_if_telling", run, lambda: where_memory_matters(run))
            candidate = st.number_input(
                "Candidate no.",
                1,
                count,
                help="Each candidate swap of iteration 1 has an inner loop of its own.",
                width=110,
                **forms.remembered(f"what_if_candidate_{count}_{telling}", telling),
            )
            run = replace(run, position=Position(1, candidate - 1))
        prefix = "inner_" * inner
        usual = lengths(run.instance)[f"{prefix}tabu_length"]
        with st.container(horizontal=True, key="what_if_sides"):
            runs = [
                _settings(run, side, prefix, length, max(2 * usual, 10))
                for side, length in zip(_SIDES, (usual, 0), strict=True)
            ]

    job = jobs.find(_JOB, runs) or jobs.start(_JOB, lambda job: _walks(runs, job.monitor), runs)
    if jobs.follow(job, lambda _: st.info("Running both…", icon="spinner"), _JOB):
        _show(job.result or [])
    elif jobs.ended(job):
        st.button("Run again", on_click=jobs.forget, args=[_JOB])


def _settings(run: Workspace, side: str, prefix: str, length: int, longest: int) -> Workspace:
    with st.container(horizontal=True, vertical_alignment="center", key=f"what_if_{side}"):
        length = st.select_slider(
            f"**{side}:** tabu length",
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


def _walks(runs: list[Workspace], monitor: Monitor) -> list[tuple[Trajectory, Excerpt]]:
    """Both advance in step, so that a run which is stopped still has a like-for-like partner."""
    sources = [TwoLoopFrames(run, Timeline(run, workers=1)) for run in runs]
    place = runs[0].position
    with suppress(Interrupted), monitor.timing(_SECONDS):
        for step in range(1, END if place.candidate is None else 2):
            if (
                max(frames.timeline.reach(Position(step), monitor).step for frames in sources)
                < step
            ):
                break
    pair = [trajectories.walk_of(frames.run, frames.timeline) for frames in sources]
    return [
        (walk, Excerpt(frames, place_of(walk.workspace.position)[0]))
        for walk, frames in zip(pair, sources, strict=True)
    ]


def _summary(pair: list[Trajectory], parting: int | None) -> str:
    ends = [walk.records[-1] for walk in pair]
    text = "The two walks are the same, because their settings never pick different moves."
    if parting is not None:
        text = f"A and B part at <b>iteration {parting}</b>. "
        if ends[0].best == ends[1].best:
            text += f"Both reach {number(ends[0].best)}."
        else:
            text += f"A reaches {number(ends[0].best)} and B {number(ends[1].best)}."
    first, second = (len(trajectories.revisits(walk.records)) for walk in pair)
    text += (
        f" A returns to an old solution {counted(first, 'time')}, B {counted(second, 'time')}."
        * bool(first or second)
    )
    return text + " Both were cut short." * (not all(end.stop_reason for end in ends))


def _show(sides: list[tuple[Trajectory, Excerpt]]) -> None:
    """One player shows either walk, with the other's curve beside its own."""
    pair = [walk for walk, _ in sides]
    parting = trajectories.parting(pair[0].records, pair[1].records)
    with st.container(horizontal=True, vertical_alignment="center"):
        side = st.segmented_control(
            "Show",
            _SIDES,
            format_func="Show {}".format,
            required=True,
            label_visibility="collapsed",
            **forms.remembered("what_if_side", _SIDES[0]),
        )
        shown = _SIDES.index(side or _SIDES[0])
        walk, excerpt = sides[shown]
        st.container(key="what_if_summary").html(
            f'<p class="caption">{_summary(pair, parting)}</p>'
        )
        link = st.container(width="content")
    names = [component.name_of(one.workspace, str(len(one.records))) for one in pair]
    look = {
        "extras": ["convergence"],
        "plain": True,
        "name": side,
        "other": {"name": _SIDES[1 - shown], "values": [r.value for r in pair[1 - shown].records]},
        "mark": None if parting is None else [parting, "They part"],
    }
    start, placed = parting or 0, "".join(names)
    place = component.show_excerpt("player", names[shown], excerpt, start, placed, look)
    with link:
        step_link.step_button(f"Step through {side}", "what_if_open", walk.at(place))
