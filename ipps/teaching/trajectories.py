"""Search trajectories: where one stagnates, cycles, or diverges from another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ipps.formats.workspace import Position, Workspace
from ipps.model.schedule import Schedule, ScheduledOperation
from ipps.search.records import Event, Iteration
from ipps.teaching.explaining import rejected_best
from ipps.teaching.timeline import END, Timeline


@dataclass(frozen=True)
class Trajectory:
    """All iterations of one loop, and how to find them on the Step page."""

    workspace: Workspace
    records: list[Iteration]

    def at(self, index: int) -> Workspace:
        place = self.workspace.position
        place = Position(index) if place.candidate is None else replace(place, inner=index)
        return replace(self.workspace, position=place)

    def first_with(self, event: Event) -> int:
        return next(index for index, record in enumerate(self.records) if record.events & event)

    @property
    def first_rejection(self) -> int:
        return next(r.iteration for r in self.records if rejected_best(r) is not None)

    @property
    def best(self) -> int:
        """The index at which the walk's final best was first reached."""
        last = self.records[-1]
        reached = (r.loop is last.loop and r.cost == last.best_cost for r in self.records)
        return list(reached).index(True)


def walk_of(workspace: Workspace, timeline: Timeline) -> Trajectory:
    """The inner loop at the workspace's position if it names one that is known, else the run."""
    place = workspace.position
    if place.candidate is None or place.step >= len(timeline.records):
        return Trajectory(replace(workspace, position=Position()), timeline.records)
    loop = timeline.inner_loop(place.step, place.candidate)
    loop.has(END)
    return Trajectory(workspace, loop.records)


def _place(record: Iteration) -> bytes:
    return record.rows.priorities.tobytes() + record.rows.options.tobytes()


def revisits(walk: Sequence[Iteration]) -> dict[int, int]:
    """Each iteration that reaches a solution seen before, with the one that first reached it."""
    first_seen: dict[bytes, int] = {}
    firsts = {r.iteration: first_seen.setdefault(_place(r), r.iteration) for r in walk}
    return {iteration: first for iteration, first in firsts.items() if first != iteration}


def parting(walk: Sequence[Iteration], other: Sequence[Iteration]) -> int | None:
    """The first iteration after which two walks stand on different solutions."""
    pairs = zip(walk, other, strict=False)
    return next((a.iteration for a, b in pairs if _place(a) != _place(b)), None)


def bottom(walk: Sequence[Iteration]) -> int:
    """The iteration at which plain descent, which takes only improving moves, would stop."""
    stuck = (before.iteration for before, now in pairwise(walk) if now.cost >= before.cost)
    return next(stuck, walk[-1].iteration)


def other_machine(one: Schedule, other: Schedule) -> tuple[ScheduledOperation, ScheduledOperation]:
    """The first operation that two schedules put on different machines, as each has it."""
    theirs = {(entry.part, entry.operation): entry for entry in other}
    pairs = ((entry, theirs[entry.part, entry.operation]) for entry in one)
    return next((mine, their) for mine, their in pairs if mine.machine != their.machine)
