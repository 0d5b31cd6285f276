"""The real runs behind the Learn page. Every number in the lesson is read from them."""

from dataclasses import dataclass, replace
from functools import cache

from ipps.formats import examples
from ipps.formats.workspace import Position, Workspace
from ipps.search.task import Monitor
from ipps.teaching.timeline import END, Timeline
from ipps.teaching.walks import Walk, walk_of

# The swap of iteration 1 whose inner loop descends, sticks, and escapes only with its tabu list.
_CANDIDATE = 1


@dataclass(frozen=True)
class Lesson:
    outer: Walk
    inner: Walk
    inner_without_memory: Walk
    hierarchical: Walk


def _walk(workspace: Workspace) -> Walk:
    timeline = Timeline(workspace, workers=1)
    timeline.reach(Position(END), Monitor())
    return walk_of(workspace, timeline)


@cache
def lesson() -> Lesson:
    run = Workspace(examples.load(examples.DEFAULT), seed=examples.EXAMPLES[examples.DEFAULT].seed)
    inside = replace(run, position=Position(1, _CANDIDATE))
    return Lesson(
        outer=_walk(run),
        inner=_walk(inside),
        inner_without_memory=_walk(replace(inside, parameters={"tabu": {"inner_memory": False}})),
        hierarchical=_walk(replace(run, method="hierarchical")),
    )
