"""The real runs behind the Learn page and the worksheets. Every number is read from them."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from typing import Any

from ipps.formats import examples
from ipps.formats.workspace import Position, Workspace
from ipps.search.decoding import decode, random_solution
from ipps.search.dispatching.records import Decision
from ipps.search.records import Interrupted, Iteration
from ipps.search.task import Monitor
from ipps.teaching.decoder_steps import decoder_steps
from ipps.teaching.frames.source import FrameSource
from ipps.teaching.frames.sources import frame_source
from ipps.teaching.frames.two_loop import TwoLoopFrames
from ipps.teaching.timeline import END, Timeline
from ipps.teaching.trajectories import Trajectory, walk_of

# The swap of iteration 1 whose inner loop descends, sticks, and escapes only with its tabu list.
_CANDIDATE = 1
_CRITICAL_ITERATIONS = 10


@dataclass(frozen=True)
class Lesson:
    outer: Trajectory
    inner: Trajectory
    inner_without_memory: Trajectory
    hierarchical: Trajectory
    two_stage: Trajectory


def example_run(key: str) -> Workspace:
    return Workspace(examples.load(key), seed=examples.EXAMPLES[key].seed)


def reel_of(workspace: Workspace) -> TwoLoopFrames:
    frames = TwoLoopFrames(workspace, Timeline(workspace, workers=1))
    frames.timeline.reach(Position(END), Monitor())
    return frames


def _walk(workspace: Workspace) -> Trajectory:
    return walk_of(workspace, reel_of(workspace).timeline)


@cache
def lesson() -> Lesson:
    run = example_run(examples.DEFAULT)
    inside = replace(run, position=Position(1, _CANDIDATE))
    return Lesson(
        outer=_walk(run),
        inner=_walk(inside),
        inner_without_memory=_walk(replace(inside, parameters={"tabu": {"inner_memory": False}})),
        hierarchical=_walk(replace(run, method="hierarchical")),
        two_stage=_walk(replace(run, method="two-stage")),
    )


@cache
def with_gap() -> Trajectory:
    """The first run of the example whose first solution makes the decoder pass over a gap."""
    instance = examples.load(examples.DEFAULT)

    def has_gap(seed: int) -> bool:
        rows = random_solution(instance, seed)
        return any(s.passes_gap for s in decoder_steps(instance, rows, decode(instance, rows)))

    return _walk(Workspace(instance, seed=next(filter(has_gap, count()))))


@cache
def way_change() -> Trajectory:
    """The first chosen inner loop of the example in which the fastest way is not the best."""
    run = example_run("slotted-levers")
    return _walk(replace(run, position=Position(1, _walk(run).records[1].chosen)))


@cache
def rule_run() -> FrameSource[Decision]:
    return frame_source(replace(example_run(examples.DEFAULT), method="dispatching"))


@cache
def critical_run() -> FrameSource[Any]:
    """From the first random start whose opening move turns a single arc, and gains by it."""
    instance = examples.load(examples.DEFAULT)
    for seed in count():
        run = Workspace(instance, "critical-path", seed=seed, start=random_solution(instance, seed))
        frames = frame_source(run)
        for _ in range(_CRITICAL_ITERATIONS):
            frames.recording.advance(Monitor())
        first = frames.recording.records[1]
        if len(first.candidates[first.chosen].turned) == 1 and first.value < first.origin.value:
            break
    return frames


def first_iterations(run: Workspace, number: int, seconds: float) -> list[Iteration]:
    """As many of them as the time allows."""
    timeline, monitor = Timeline(run, workers=1), Monitor()
    with suppress(Interrupted), monitor.timing(seconds):
        timeline.reach(Position(number), monitor)
    return timeline.records
