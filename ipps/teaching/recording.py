"""Any method's run, computed one iteration at a time when needed, and then kept."""

import threading
import time
from collections.abc import Callable
from typing import Any, Generic

from ipps.errors import InputError
from ipps.formats.workspace import Workspace
from ipps.model.instance import Instance
from ipps.model.limits import MAX_STEPPER_OPERATIONS
from ipps.search.records import Interrupted
from ipps.search.solving import Budget
from ipps.search.task import Monitor
from ipps.search.tracing import R, Stepper, ends_run, make_stepper

END = 10**9  # a position past the end of any run
MOST_BYTES = 40_000_000  # of records, for the run and again for an inner loop


class NotYet(Exception):
    """The answer needs more of the run than has been computed."""


def check_size(instance: Instance) -> None:
    if instance.tor > MAX_STEPPER_OPERATIONS:
        raise InputError(
            f"This instance has {instance.tor:,} operations, past the stepper's limit of "
            f"{MAX_STEPPER_OPERATIONS}. The Solve page takes it."
        )


def stepper_for(
    run: Workspace, workers: int | None = None, max_iterations: int | None = None
) -> Stepper[Any]:
    check_size(run.instance)
    parameters = dict(run.parameters.get(run.method, {}))
    budget = Budget(run.seed, max_iterations=max_iterations, workers=workers)
    return make_stepper(run.instance, run.method, run.objective, budget, run.start, parameters)


class Recording(Generic[R]):
    """One thread may advance it while others read `records`. `weigh` gives a record's bytes."""

    def __init__(self, stepper: Stepper[R], weigh: Callable[[R], int]) -> None:
        self.records = [stepper.first()]
        self.pace = 0.0  # seconds for the latest iteration, or a guess from an interrupted one
        self._stepper, self._weigh, self._bytes = stepper, weigh, 0
        self._advancing = threading.Lock()

    @property
    def finished(self) -> bool:
        return ends_run(self.records[-1])

    @property
    def cut_short(self) -> bool:
        """The run goes on, but keeping more of it would take too much memory."""
        return self._bytes > MOST_BYTES and not self.finished

    @property
    def ended(self) -> bool:
        return self.finished or self.cut_short

    @property
    def progress(self) -> float:
        """The share of the iteration being computed that is done, where the method knows it."""
        return float(getattr(self._stepper, "progress", float)())

    def has(self, step: int) -> bool:
        """Whether the run has this step. Raises `NotYet` while that is open."""
        ended = self.ended
        if step >= len(self.records) and not ended:
            raise NotYet
        return step < len(self.records)

    def advance(self, monitor: Monitor) -> None:
        """Compute one more iteration. Raises `Interrupted` if the monitor stops it."""
        with self._advancing:
            if self.ended:
                return
            started = time.perf_counter()
            try:
                record = self._stepper.after(self.records[-1], monitor)
            except Interrupted:
                seconds = time.perf_counter() - started
                self.pace = max(self.pace, seconds / (self.progress or 1))
                raise
            self.pace = time.perf_counter() - started
            self.records.append(record)
            self._bytes += self._weigh(record)
