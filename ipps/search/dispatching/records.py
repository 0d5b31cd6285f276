"""Immutable records of a rule's decisions."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ipps.model.instance import Instance
from ipps.model.numbers import counted, show
from ipps.model.schedule import Schedule
from ipps.search.dispatching.rules import Rule, Waiting
from ipps.search.task import StopReason


@dataclass(frozen=True, slots=True)
class Contender(Waiting):
    """A waiting operation with its rule's value, which is infinite for want of a due date."""

    value: float

    @property
    def value_text(self) -> str:
        if math.isinf(self.value):
            return "∞" if self.value > 0 else "−∞"
        return f"{self.value:.3g}" if 0 < abs(self.value) < 0.1 else show(self.value)

    def to_dict(self) -> dict[str, Any]:
        where = {name: getattr(self, name) for name in ("operation", "machine", "start", "end")}
        return where | {"value": self.value if math.isfinite(self.value) else None}


@dataclass(frozen=True, eq=False)
class Decision:
    """Iteration k places the k-th operation; iteration 0 is the empty schedule.

    The `clock` is the earliest start of any operation or, if `active`, the earliest end. `value` is
    the objective of the schedule so far.
    """

    instance: Instance = field(repr=False)
    rule: Rule = field(repr=False)
    active: bool
    iteration: int
    _schedule_of: Callable[[int], Schedule] = field(repr=False)
    clock: float = 0
    waiting: tuple[Contender, ...] = ()  # in file order
    chosen: int | None = None
    tied: bool = False
    value: float = 0
    stop_reason: StopReason | None = None

    @property
    def winner(self) -> Contender | None:
        return None if self.chosen is None else self.waiting[self.chosen]

    @property
    def schedule(self) -> Schedule:
        """The operations placed so far, the winner last."""
        return self._schedule_of(self.iteration)

    @property
    def explanation(self) -> str:
        """Plain text, with the user's names as they are."""
        return self.explained(show, show)

    def explained(self, moment: Callable[[float], str], duration: Callable[[float], str]) -> str:
        """The `explanation`, with its times put into words by these two."""
        winner, rule = self.winner, self.rule
        if winner is None:
            return f"Nothing is scheduled yet. The rule is {rule.label}. {rule.summary}"
        who, count = f"{winner.part} {winner.name}", len(self.waiting)
        now = moment(self.clock)
        if self.active:
            first = next(each for each in self.waiting if each.end == self.clock)
            scene = f"{first.part} {first.name} could end first, at time {now}. "
            rivals = counted(count - 1, "other operation") if count > 1 else "Nothing else"
            scene += f"{rivals} could start before then on its machine or its part."
        elif count > 1:
            scene = f"The clock shows {now}, and {count:,} operations are ready to start."
        else:
            scene = f"The clock shows {now}, and only {who} is ready to start."
        measure = f"the {'largest' if rule.largest else 'smallest'} {rule.measure}"
        if count == 1:
            verdict = "The rule has no choice."
        elif self.tied:
            verdict = (
                f"Several of them tie for {measure}, which is {winner.value_text}. "
                f"The tie goes to {who}, which has the lowest operation number."
            )
        else:
            verdict = f"{who} has {measure}, which is {winner.value_text}."
        setup = f", after a set-up of {duration(winner.setup)}" if winner.setup else ""
        span = f"from {moment(winner.start)} to {moment(winner.end)}"
        run = f"It runs on {winner.machine} {span}{setup}."
        return f"{scene} {verdict} {run}"

    def to_dict(self) -> dict[str, Any]:
        """The form that `ipps trace` prints."""
        return {
            "iteration": self.iteration,
            "clock": self.clock,
            "waiting": [each.to_dict() for each in self.waiting],
            "chosen": self.chosen,
            "value": self.value,
        }
