"""The call shape that every method shares: a task and a monitor in, an outcome out."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.schedule import Schedule, Solution
from ipps.model.settings import Settings

P = TypeVar("P", bound=Settings, covariant=True)


class StopReason(StrEnum):
    STALLED = "stalled"
    OPTIMAL = "optimal"
    NO_MOVES = "no-moves"
    TIME_LIMIT = "time-limit"
    ITERATION_LIMIT = "iteration-limit"
    EVALUATION_LIMIT = "evaluation-limit"
    STOPPED = "stopped"
    FINISHED = "finished"

    @property
    def explanation(self) -> str:
        return {
            "stalled": "no new best was found for as long as the stopping limit allows",
            "optimal": "the schedule is proven optimal",
            "no-moves": "there is no move to make",
            "time-limit": "the time limit was reached",
            "iteration-limit": "the iteration limit was reached",
            "evaluation-limit": "the evaluation limit was reached",
            "stopped": "it was stopped by hand",
            "finished": "the method had run to its end",
        }[self.value]


@dataclass(frozen=True)
class Task(Generic[P]):
    """What to solve, with which parameters, and within which budget."""

    instance: Instance
    objective: Objective
    parameters: P
    seed: int = 0
    start: Solution | None = None
    time_limit: float | None = None
    max_iterations: int | None = None
    max_evaluations: int | None = None
    workers: int = 1

    def budget_spent(self, iterations: int, evaluations: int) -> StopReason | None:
        if self.max_iterations is not None and iterations >= self.max_iterations:
            return StopReason.ITERATION_LIMIT
        if self.max_evaluations is not None and evaluations >= self.max_evaluations:
            return StopReason.EVALUATION_LIMIT
        return None


@dataclass(frozen=True)
class Outcome:
    """What a method hands back. `solve` checks it and turns it into a `Result`."""

    schedule: Schedule
    stop_reason: StopReason
    iterations: int | None = None
    evaluations: int | None = None
    lower_bound: float | None = None  # where the method proved one of its own
    notes: tuple[str, ...] = ()
    warm_start: float | None = None  # the value that another method handed it to begin from


@dataclass(frozen=True)
class Progress:
    seconds: float
    best: float
    iteration: int | None = None
    evaluations: int | None = None
    lower_bound: float | None = None


class Record(Protocol):
    """What every method's record of an iteration has. It is immutable; iteration 0 is the start."""

    @property
    def iteration(self) -> int: ...

    @property
    def value(self) -> float: ...

    @property
    def schedule(self) -> Schedule:
        """What stands after this iteration. A method that builds it up has only a part yet."""

    @property
    def stop_reason(self) -> StopReason | None:
        """Set on the last record."""

    def to_dict(self) -> dict[str, Any]:
        """The line that `ipps trace` prints."""


class Monitor:
    """Carries progress out of one run, and a request to stop into it, across threads.

    `history` holds the first report and each later one with a new best. Kernels poll `halt`.
    """

    def __init__(self, on_progress: Callable[[Progress], None] | None = None) -> None:
        self.halt = np.zeros(1, np.int64)
        self.stop_reason: StopReason | None = None
        self.progress: Progress | None = None
        self.history: list[Progress] = []
        self._on_progress = on_progress
        self._started: float | None = None

    def stop(self, reason: StopReason = StopReason.STOPPED) -> None:
        self.stop_reason = self.stop_reason or reason
        self.halt[0] = 1

    @property
    def started(self) -> bool:
        """False while the method is still being compiled."""
        return self._started is not None

    @property
    def seconds(self) -> float:
        return 0.0 if self._started is None else time.perf_counter() - self._started

    def report(
        self,
        best: float,
        iteration: int | None = None,
        evaluations: int | None = None,
        lower_bound: float | None = None,
    ) -> None:
        self.progress = Progress(self.seconds, best, iteration, evaluations, lower_bound)
        if not self.history or best < self.history[-1].best:
            self.history.append(self.progress)
        if self._on_progress:
            self._on_progress(self.progress)

    @contextmanager
    def timing(self, time_limit: float | None) -> Iterator[None]:
        """Start the clock, and stop the run when the limit is up."""
        self._started = time.perf_counter()
        alarm = threading.Timer(time_limit or 0, self.stop, [StopReason.TIME_LIMIT])
        alarm.daemon = True
        if time_limit is not None:
            alarm.start()
        try:
            yield
        finally:
            alarm.cancel()
