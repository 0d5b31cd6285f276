"""Immutable records of the makespan search's iterations. Operations are numbered from 1 here."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any

from ipps.model.schedule import Schedule
from ipps.search.records import Status
from ipps.search.task import StopReason

Arc = tuple[int, int]


class MoveKind(StrEnum):
    SHIFT = "shift"  # another place on its machine
    MACHINE = "machine"  # another machine, and perhaps another place in its plan
    PLAN = "plan"  # another place in its part's plan, and perhaps on its machine
    WAY = "way"


class BanKind(StrEnum):
    ORDER = "order"  # the first of two operations may not get back before the second
    MACHINE = "machine"  # the operation may not return to the machine
    REST = "rest"  # the operation has just changed machine, and may not move
    WAY = "way"  # the way may not be picked again


@dataclass(frozen=True)
class Way:
    part: str
    choice: str
    way: str

    def to_dict(self) -> dict[str, Any]:
        return {"part": self.part, "choice": self.choice, "way": self.way}


@dataclass(frozen=True)
class Ban:
    """An entry of the tabu list, made in iteration `since`. `until` is the last that it binds."""

    kind: BanKind
    since: int
    until: int
    operations: tuple[int, ...] = ()
    machine: str | None = None
    way: Way | None = None

    def to_dict(self) -> dict[str, Any]:
        what = self.way.to_dict() if self.way else {"operations": list(self.operations)}
        where = {} if self.machine is None else {"machine": self.machine}
        return {"kind": self.kind.value, **what, **where, "since": self.since, "until": self.until}


@dataclass(frozen=True, eq=False)
class Position:
    """A solution. Its `blocks` cut one of its critical paths into stretches on one machine."""

    value: float
    blocks: tuple[tuple[int, ...], ...]
    _find_schedule: Callable[[], Schedule] = field(repr=False)

    @property
    def path(self) -> tuple[int, ...]:
        return tuple(operation for block in self.blocks for operation in block)

    @cached_property
    def schedule(self) -> Schedule:
        return self._find_schedule()


@dataclass(frozen=True)
class Candidate:
    """A move that the search valued. It takes the open one of least `score`.

    `estimate` is the longest path through what moves, from the heads and tails before the move;
    for a change of way it is exact. `score` adds a charge for the machine time that the move uses
    up. The true `value` is never known to the search, and is worked out here on demand.
    """

    kind: MoveKind
    estimate: float
    score: float
    status: Status
    bans: tuple[Ban, ...]  # those that forbid it
    _find_value: Callable[[], float] = field(repr=False, compare=False)
    _find_schedule: Callable[[], Schedule] = field(repr=False, compare=False)
    operation: int | None = None
    machine: str | None = None
    machine_after: int | None = None  # it comes right after this operation; None is first
    plan_after: int | None = None  # the same in its part's plan
    turned: tuple[Arc, ...] = ()  # each (a, b) was a before b, and becomes b before a
    way: Way | None = None
    left: Way | None = None  # the way that it replaces

    @cached_property
    def value(self) -> float:
        return self._find_value()

    @property
    def schedule(self) -> Schedule:
        return self._find_schedule()

    def to_dict(self) -> dict[str, Any]:
        move = {
            "operation": self.operation,
            "machine": self.machine,
            "machine_after": self.machine_after,
            "plan_after": self.plan_after,
            "turned": [list(arc) for arc in self.turned],
        }
        return {
            "kind": self.kind.value,
            **(self.way.to_dict() if self.way else move),
            "estimate": self.estimate,
            "score": round(self.score, 6),
            "value": self.value,
            "status": self.status.value,
        }


@dataclass(frozen=True, eq=False)
class Step:
    """The state after one iteration, and how it was reached. Iteration 0 is the start."""

    iteration: int
    origin: Position  # what the candidates were moves from
    position: Position
    best_position: Position
    aspiration: float  # the best before: a tabu move with a lower estimate is allowed
    tabu_list: tuple[Ban, ...]  # what binds the next iteration, oldest first
    chosen: int | None  # None at the start, and where there is no move
    evaluations: int
    stop_reason: StopReason | None  # set on the last iteration
    _find_candidates: Callable[[], tuple[Candidate, ...]] = field(repr=False)
    state: Any = field(repr=False)  # for the stepper to go on from

    @property
    def value(self) -> float:
        return self.position.value

    @property
    def best(self) -> float:
        return self.best_position.value

    @property
    def schedule(self) -> Schedule:
        return self.position.schedule

    @property
    def before(self) -> Schedule:
        return self.origin.schedule

    @property
    def path(self) -> tuple[int, ...]:
        """The critical path of `before`, on which the candidates lie."""
        return self.origin.path

    @property
    def blocks(self) -> tuple[tuple[int, ...], ...]:
        return self.origin.blocks

    @cached_property
    def candidates(self) -> tuple[Candidate, ...]:
        return self._find_candidates()

    @property
    def forced(self) -> bool:
        """Every move was tabu, so one was drawn at random."""
        return self.chosen is not None and self.candidates[self.chosen].status is Status.TABU

    @property
    def new_bans(self) -> tuple[Ban, ...]:
        return tuple(ban for ban in self.tabu_list if ban.since == self.iteration)

    def to_dict(self) -> dict[str, Any]:
        """The form that `ipps trace` prints. The next line's moves lie on this line's path."""
        return {
            "iteration": self.iteration,
            "value": self.value,
            "best": self.best,
            "aspiration": self.best,
            "critical_path": list(self.position.path),
            "blocks": [list(block) for block in self.position.blocks],
            "tabu_list": [ban.to_dict() for ban in self.tabu_list],
            "candidates": [candidate.to_dict() for candidate in self.candidates],
            "chosen": self.chosen,
            "forced": self.forced,
            "schedule": [asdict(entry) for entry in self.schedule],
        }
