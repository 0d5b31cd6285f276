"""A contest: everyone improves the same schedule by hand, against the tabu search."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import msgspec

from ipps.model.instance import Instance
from ipps.model.objectives import Objective, measure
from ipps.model.schedule import Schedule, Solution
from ipps.search.decoding import decode, random_solution
from ipps.search.solving import solve
from ipps.teaching.by_hand import Attempt

MOST_OPERATIONS = 12
_SOLVER_SECONDS = 10


class Standings(msgspec.Struct):
    """`bests` has each student's best value. Of two equal ones, the earlier stands first."""

    shop: str
    measure: str
    search: float
    bound: float
    is_optimum: bool  # whether `bound` is the optimum, or only a lower bound
    bests: dict[int, int | float] = {}

    @property
    def bound_label(self) -> str:
        return "Optimum" if self.is_optimum else "Lower bound"

    def ranking(self) -> list[int]:
        return sorted(self.bests, key=self.bests.__getitem__)


@dataclass(frozen=True)
class Challenge:
    instance: Instance
    objective: Objective
    first: Solution
    standings: Standings  # before anyone has tried


@lru_cache(maxsize=8)
def challenge(instance: Instance, objective: Objective, seed: int) -> Challenge:
    """Runs the search and the exact solver, which takes a moment."""
    search = solve(instance, "tabu", objective, seed, _SOLVER_SECONDS, workers=1)
    exact = solve(instance, "cpsat", objective, time_limit=_SOLVER_SECONDS, workers=1)
    standings = Standings(
        instance.name, objective.label, search.value, exact.lower_bound, exact.optimal
    )
    first = random_solution(instance, seed)
    decode(instance, first)  # It compiles here, and not at a student's first tap.
    return Challenge(instance, objective, first, standings)


class Valued(NamedTuple):
    schedule: Schedule
    value: float


class Contest:
    """Phones send taps and never values: each schedule is decoded, checked and valued here."""

    def __init__(self, challenge: Challenge, ends_at: float) -> None:
        self.challenge, self.ends_at, self.is_over = challenge, ends_at, False
        self.standings = msgspec.structs.replace(challenge.standings, bests={})
        self.start = self._valued(decode(challenge.instance, challenge.first))
        self.best_schedules: dict[int, Schedule] = {}
        self._attempts: dict[int, Attempt] = {}
        self._current: dict[int, Valued] = {}

    def attempt(self, student: int) -> Attempt:
        if student not in self._attempts:
            self._attempts[student] = Attempt(self.challenge.instance, self.challenge.first)
        return self._attempts[student]

    def current(self, student: int) -> Valued:
        return self._current.get(student, self.start)

    def tap(self, student: int, what: str) -> None:
        """`what` is 'undo', 'restart', or a pick as `Attempt` takes it."""
        if self.is_over:
            return
        attempt = self.attempt(student)
        before = attempt.solution
        if what == "undo":
            attempt.undo()
        elif what == "restart":
            attempt.change_to(self.challenge.first)
        else:
            attempt.pick(what)
        if attempt.solution == before:
            return
        now = self._current[student] = self._valued(attempt.schedule)
        bests = self.standings.bests
        best = min(self.start, now, key=lambda one: one.value)
        if best.value < bests.get(student, math.inf):
            bests.pop(student, None)  # so that it stands after those who got there earlier
            bests[student], self.best_schedules[student] = best.value, best.schedule

    def _valued(self, schedule: Schedule) -> Valued:
        measures = measure(self.challenge.instance, schedule)
        return Valued(schedule, measures.value(self.challenge.objective))
