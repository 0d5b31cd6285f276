"""The real runs behind the Learn page and the worksheets. Every number is read from them."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import count, product
from typing import Any

from ipps.api import replan
from ipps.formats import examples
from ipps.formats.workspace import Position, Workspace
from ipps.model.instance import Instance
from ipps.model.objectives import measure
from ipps.model.schedule import Schedule, Solution
from ipps.replanning.replan import Replanned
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

BREAKDOWN = 2, 6  # from and to
# An inner loop that descends, sticks, and escapes by its tabu list alone, with no aspiration.
_INNER_SEED, _INNER_LOOP = 30, Position(1, 2)
# A run whose best swap looks poor until its inner loop has changed the machines.
_REROUTING_SEED = 14
_CRITICAL_ITERATIONS = 10
_QUICK_OPERATIONS = 60  # up to which a page can wait for an iteration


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


def trajectory(workspace: Workspace) -> Trajectory:
    return walk_of(workspace, reel_of(workspace).timeline)


@cache
def lesson() -> Lesson:
    run = example_run(examples.DEFAULT)
    inside = replace(run, seed=_INNER_SEED, position=_INNER_LOOP)
    return Lesson(
        outer=trajectory(run),
        inner=trajectory(inside),
        inner_without_memory=trajectory(
            replace(inside, parameters={"tabu": {"inner_memory": False}})
        ),
        hierarchical=trajectory(replace(run, method="hierarchical")),
        two_stage=trajectory(replace(run, method="two-stage")),
    )


def makespan(instance: Instance, solution: Solution) -> float:
    return measure(instance, decode(instance, solution)).makespan


@cache
def first_part_rows() -> list[Solution]:
    """The example's best solution with each plan and route of its first part, the fastest first.

    That part has one first operation, and then two in either order.
    """
    walk = lesson().outer
    best, part = walk.records[walk.best].solution, walk.workspace.instance.parts[0]
    first, second, third, *others = best.priorities
    orders = [first, second, third, *others], [first, third, second, *others]
    routes = product(*(sorted(op.times, key=op.times.__getitem__) for op in part.operations))
    return [
        Solution(priorities, [*route, *best.machines[len(route) :]])
        for route, priorities in product(routes, orders)
    ]


@cache
def with_rerouting() -> Trajectory:
    return trajectory(replace(example_run(examples.DEFAULT), seed=_REROUTING_SEED))


def with_old_machines(walk: Trajectory, step: int) -> list[float]:
    """What each swap of an outer iteration gives before its inner loop has changed a machine."""
    before, now = walk.records[step - 1 : step + 1]
    values = []
    for pair in now.moves.moves:
        priorities = before.rows.priorities.copy()
        priorities[pair] = priorities[pair[::-1]]
        rows = replace(before.solution, priorities=priorities.tolist())
        values.append(makespan(now.loop.instance, rows))
    return values


@cache
def with_gap() -> Trajectory:
    """The first run of the example whose first solution makes the decoder pass over a gap."""
    instance = examples.load(examples.DEFAULT)

    def has_gap(seed: int) -> bool:
        rows = random_solution(instance, seed)
        return any(s.passes_gap for s in decoder_steps(instance, rows, decode(instance, rows)))

    return trajectory(Workspace(instance, seed=next(filter(has_gap, count()))))


@cache
def way_change() -> Trajectory:
    """The first chosen inner loop of the example in which the fastest way is not the best."""
    run = example_run("slotted-levers")
    return trajectory(replace(run, position=Position(1, trajectory(run).records[1].chosen)))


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


@cache
def breakdowns() -> dict[str, Replanned]:
    """The lesson's best schedule, planned again with each machine in turn down in `BREAKDOWN`."""
    instance, plan = lesson().outer.workspace.instance, best_plan()
    now = BREAKDOWN[0]
    return {
        m: replan(instance, plan, now, [(m, *BREAKDOWN)], time_limit=60, workers=1)
        for m in instance.transport
    }


def best_plan() -> Schedule:
    return min(lesson().outer.records, key=lambda record: record.value).schedule


def first_iterations(run: Workspace, number: int, seconds: float) -> list[Iteration]:
    """As many of them as the time allows."""
    timeline, monitor = Timeline(run, workers=1), Monitor()
    with suppress(Interrupted), monitor.timing(seconds):
        timeline.reach(Position(number), monitor)
    return timeline.records


def where_memory_matters(run: Workspace) -> int:
    """The swap of iteration 1, from 0, whose inner loop gains most from its tabu list."""
    if run.instance.tor > _QUICK_OPERATIONS:
        return 0
    costs = []
    for memory in (True, False):
        settings = {**run.parameters.get("tabu", {}), "inner_memory": memory}
        records = first_iterations(replace(run, parameters={"tabu": settings}), 1, seconds=1)
        costs.append(records[-1].moves.costs)
    if not len(costs[0]) or len(costs[0]) != len(costs[1]):
        return 0
    return int((costs[1] - costs[0]).argmax())
