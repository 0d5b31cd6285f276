"""Immutable records of a tabu search's iterations. Operations are numbered from 1 here."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntFlag, StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ipps.model.instance import Instance
from ipps.model.numbers import ratio
from ipps.model.scaled import Ints, scaled
from ipps.model.schedule import Schedule, Solution
from ipps.search.decoding import Rows
from ipps.search.kernels.rules import ASPIRATED, NEW_BEST, UPHILL, Rules
from ipps.search.task import StopReason

# Two operations; an operation and a machine; or a part, one of its choices and a way.
TabuEntry = tuple[int, int] | tuple[int, str] | tuple[str, str, str]


class Status(StrEnum):
    ADMISSIBLE = "admissible"
    TABU = "tabu"
    ASPIRATED = "aspirated"


class Event(IntFlag):
    NEW_BEST = NEW_BEST
    ASPIRATION = ASPIRATED
    UPHILL = UPHILL


class LoopKind(StrEnum):
    OUTER = "outer"
    INNER = "inner"
    LEVELLING = "levelling"  # the hierarchical method's first stage
    SEQUENCING = "sequencing"  # and its second

    @property
    def swaps(self) -> bool:
        """Whether its moves swap priorities; the others change a machine."""
        return self in (LoopKind.OUTER, LoopKind.SEQUENCING)


@dataclass(frozen=True, eq=False)
class Loop:
    """What the iterations of one loop have in common. A value is a cost over `divisor`."""

    kind: LoopKind
    instance: Instance
    rules: Rules
    divisor: int

    def value(self, cost: int) -> float:
        return ratio(int(cost), self.divisor)


@dataclass(frozen=True)
class Swap:
    """An outer candidate: two operations trade priorities."""

    swap: tuple[int, int]
    value: float
    status: Status
    _find_solution: Callable[[], Solution] = field(repr=False, compare=False)

    @property
    def entry(self) -> TabuEntry:
        """The tabu entry that forbids this move."""
        return self.swap

    @property
    def machines(self) -> tuple[str, ...]:
        """The best machine row of its inner loop, which is replayed rather than stored."""
        return tuple(self._find_solution().machines)

    @property
    def ways(self) -> tuple[str, ...]:
        return tuple(self._find_solution().ways)

    def to_dict(self) -> dict[str, Any]:
        move = {"swap": list(self.swap)} | _routes(self._find_solution())
        return move | {"value": self.value, "status": self.status.value}


@dataclass(frozen=True)
class Reassignment:
    """An inner candidate: one operation goes to another machine."""

    operation: int
    machine: str
    value: float
    status: Status

    @property
    def entry(self) -> TabuEntry:
        return self.operation, self.machine

    def to_dict(self) -> dict[str, Any]:
        move = {"operation": self.operation, "machine": self.machine}
        return move | {"value": self.value, "status": self.status.value}


@dataclass(frozen=True)
class WayChange:
    """An inner candidate of our own, not the paper's: one choice takes another way."""

    part: str
    choice: str
    way: str
    value: float
    status: Status

    @property
    def entry(self) -> TabuEntry:
        return self.part, self.choice, self.way

    def to_dict(self) -> dict[str, Any]:
        move = {"part": self.part, "choice": self.choice, "way": self.way}
        return move | {"value": self.value, "status": self.status.value}


Candidate = Swap | Reassignment | WayChange


def entry_of(instance: Instance, index: int, option: int) -> tuple[int, str] | tuple[str, str, str]:
    """By name, the machine or the way that `option` gives to an entry of `Rows.options`."""
    data = scaled(instance)
    if index < instance.tor:
        return index + 1, instance.machines[data.option_machine[option]].name
    choice, way = instance.choices[index - instance.tor], option - len(data.option_time)
    return choice.part, choice.name, choice.ways[way - data.ways.first_way[index - instance.tor]]


def _routes(solution: Solution) -> dict[str, Any]:
    ways = {"ways": list(solution.ways)} if solution.ways else {}
    return {"machines": list(solution.machines)} | ways


@dataclass(frozen=True, eq=False, slots=True)
class Moves:
    """An iteration's candidates as arrays, which keeps a long run small.

    A row of `moves` is two operations, or an entry of `Rows.options` and an option, from 0.
    """

    moves: NDArray[Any]
    costs: NDArray[Any]
    is_tabu: NDArray[np.bool_]
    level: int  # a tabu candidate is aspirated below this cost
    inner_events: Ints | None = None
    inner_iterations: Ints | None = None
    rows_after: Callable[[int], Rows] | None = None

    def choose(self) -> tuple[int, bool]:
        """The best open candidate, the earliest on a tie; or, if forced, the best of all."""
        open_ones = np.flatnonzero(~self.is_tabu | (self.costs < self.level))
        if not len(open_ones):
            return int(self.costs.argmin()), True
        return int(open_ones[self.costs[open_ones].argmin()]), False

    def status(self, index: int) -> Status:
        if not self.is_tabu[index]:
            return Status.ADMISSIBLE
        return Status.ASPIRATED if self.costs[index] < self.level else Status.TABU


NO_MOVES = Moves(np.zeros((0, 2), int), np.zeros(0, int), np.zeros(0, bool), 0)


@dataclass(frozen=True, eq=False, slots=True)
class Iteration:
    """The state after one iteration, and how it was reached. Iteration 0 is the start.

    Its stable fields are those of `to_dict`, with `stop_reason`, `solution` and `schedule`.
    """

    loop: Loop = field(repr=False)
    iteration: int
    rows: Rows = field(repr=False)
    cost: int
    best_rows: Rows = field(repr=False)
    best_cost: int
    stall: int = 0
    tabu_list: tuple[TabuEntry, ...] = ()
    moves: Moves = field(default=NO_MOVES, repr=False)
    chosen: int | None = None
    forced: bool = False
    events: int = 0  # `Event` bits
    evaluations: int = 1
    stop_reason: StopReason | None = None  # set on the last iteration of a loop

    @property
    def value(self) -> float:
        return self.loop.value(self.cost)

    @property
    def best(self) -> float:
        return self.loop.value(self.best_cost)

    @property
    def aspiration(self) -> float:
        return self.best

    @property
    def solution(self) -> Solution:
        return self.rows.solution(self.loop.instance)

    @property
    def priorities(self) -> tuple[int, ...]:
        return tuple(self.rows.priorities.tolist())

    @property
    def machines(self) -> tuple[str, ...]:
        return tuple(self.solution.machines)

    @property
    def ways(self) -> tuple[str, ...]:
        """The way of each of the instance's `choices`."""
        return tuple(self.solution.ways)

    @property
    def schedule(self) -> Schedule:
        return self.rows.checked_schedule(self.loop.instance)

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        return tuple(map(self.candidate, range(len(self.moves.costs))))

    def candidate(self, index: int) -> Candidate:
        instance, rows_after = self.loop.instance, self.moves.rows_after
        first, second = self.moves.moves[index].tolist()
        verdict = self.loop.value(self.moves.costs[index]), self.moves.status(index)
        if rows_after is not None:
            pair = first + 1, second + 1
            return Swap(pair, *verdict, lambda: rows_after(index).solution(instance))
        entry = entry_of(instance, first, second)
        return Reassignment(*entry, *verdict) if len(entry) == 2 else WayChange(*entry, *verdict)

    def to_dict(self) -> dict[str, Any]:
        """The form that `ipps trace` prints."""
        stages = {LoopKind.LEVELLING: {"stage": 1}, LoopKind.SEQUENCING: {"stage": 2}}
        return stages.get(self.loop.kind, {}) | {
            "iteration": self.iteration,
            "priorities": list(self.priorities),
            **_routes(self.solution),
            "value": self.value,
            "best": self.best,
            "aspiration": self.aspiration,
            "stall": self.stall,
            "tabu_list": [list(entry) for entry in self.tabu_list],
            "candidates": [candidate.to_dict() for candidate in self.candidates],
            "chosen": self.chosen,
            "forced": self.forced,
        }


class Interrupted(Exception):
    """The monitor stopped an iteration half way. `last` has the best solution seen so far."""

    def __init__(self, last: Any) -> None:
        self.last = last


def appended(
    tabu_list: tuple[TabuEntry, ...], entry: TabuEntry, rules: Rules
) -> tuple[TabuEntry, ...]:
    """First in, first out."""
    return (*tabu_list, entry)[-rules.tabu_length :] if rules.tabu_length else ()


def events_of(before: Iteration, moves: Moves, chosen: int) -> int:
    cost = int(moves.costs[chosen])
    return (
        NEW_BEST * (cost < before.best_cost)
        | ASPIRATED * (moves.status(chosen) is Status.ASPIRATED)
        | UPHILL * (cost > before.cost)
    )
