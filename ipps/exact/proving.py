"""What the exact methods share: a warm start, the best so far, and obeying Stop."""

import math
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from ipps.model.bounds import cost_bound
from ipps.model.numbers import show
from ipps.model.objectives import Bound, measure
from ipps.model.scaled import scaled
from ipps.model.schedule import Schedule, Solution, in_time_order
from ipps.model.settings import Settings, setting
from ipps.search import critical_path
from ipps.search.decoding import Rows, random_solution
from ipps.search.task import Monitor, Outcome, StopReason, Task

T = TypeVar("T")
_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.5  # how long a solver may take to stop before it is left behind
_WARM_START_RUNS = 8
_WARM_START_SHARE = 0.2  # of the time limit, at most


@dataclass(frozen=True)
class Parameters(Settings):
    warm_start: bool = setting(
        "Warm start",
        "Begin from the schedule of a short critical-path search. Off shows the solver alone.",
        bool,
        True,
    )


class Placement(NamedTuple):
    option: int
    start: int  # in ticks


class Halted(Exception):
    """The run was stopped before the solver had an answer."""


def prepare(task: Task[Parameters]) -> None:
    Rows.of(task.instance, random_solution(task.instance, task.seed)).schedule(task.instance)
    if task.parameters.warm_start:
        critical_path.prepare(_warm_up(task))


def run(task: Task[Parameters], monitor: Monitor, solve: Callable[["Proof"], None]) -> Outcome:
    """Call the solver, unless the first schedule already meets the bound."""
    proof = Proof(task, monitor)
    if not proof.closed:
        proof.solver_ran = True
        with suppress(Halted):
            solve(proof)
    return proof.outcome()


def _warm_up(task: Task[Parameters]) -> Task[critical_path.Parameters]:
    return Task(
        task.instance,
        task.objective,
        critical_path.Parameters(),
        task.seed,
        task.start,
        max_iterations=critical_path.iterations_for(
            task.instance, task.objective, _WARM_START_RUNS
        ),
        workers=task.workers,
    )


class Proof:
    """The best schedule and the best bound of one run. Solvers call it from their own threads."""

    def __init__(self, task: Task[Parameters], monitor: Monitor) -> None:
        self.task, self.monitor = task, monitor
        self.data = scaled(task.instance)
        self.goal = self.data.goal(task.objective)
        self.bound = cost_bound(task.instance, task.objective)
        self.is_hint = task.parameters.warm_start or task.start is not None
        self.solver_ran = self._solver_answered = False
        self.notes: list[str] = []
        self._lock = threading.Lock()
        self._ended = False
        if task.parameters.warm_start:
            self.schedule = self._warm_start()
        else:
            start = task.start or random_solution(task.instance, task.seed)
            self.schedule = Rows.of(task.instance, start).schedule(task.instance)
        self.cost = self._cost(self.schedule)
        self._first_cost, self._first_bound = self.cost, self.bound
        self._report()

    @property
    def closed(self) -> bool:
        return self.cost <= self.bound

    def placements(self) -> dict[int, Placement]:
        """The operations that the best schedule does, in the order in which they start."""
        instance, data, placed = self.task.instance, self.data, {}
        for entry in in_time_order(self.schedule):
            options = data.options(operation := instance.index_of(entry))
            machines = data.option_machine[options.start : options.stop].tolist()
            option = options[machines.index(instance.machine_index[entry.machine])]
            placed[operation] = Placement(option, round(entry.start * data.scale))
        return placed

    def offer(self, placed: Mapping[int, Placement]) -> None:
        """Take a solver's solution. It is decoded afresh, which removes any needless waiting.

        Operations of time 0 that start together go in the order given.
        """
        instance = self.task.instance
        options, starts = [0] * instance.tor, [0] * instance.tor
        for operation, placement in placed.items():
            options[operation], starts[operation] = placement
        loose = self.data.schedule(placed, options, starts)
        schedule = Rows.of(instance, Solution.from_schedule(instance, loose)).schedule(instance)
        cost = self._cost(schedule)
        with self._lock:
            self._solver_answered = True
            if cost < self.cost and not self._ended:
                self.schedule, self.cost = schedule, cost
                self._report()

    def raise_bound(self, cost: float, tolerance: float = 1e-15) -> None:
        """Costs are whole, so a bound rounds up, after allowing for its relative error."""
        with self._lock:
            if math.isfinite(cost) and not self._ended:
                whole = math.ceil(cost - 1e-6 - abs(cost) * tolerance)
                self.bound = max(self.bound, min(whole, self.cost))
                self._report()

    def check_halt(self) -> None:
        if self.monitor.halt[0]:
            raise Halted

    def supervise(
        self, work: Callable[[], T], interrupt: Callable[[], object], grace: float = _GRACE_SECONDS
    ) -> T:
        """Do `work` on another thread, so that this one can pass on Stop and Ctrl-C.

        On a large model a solver can be deaf for seconds. It then winds down in the background.
        """
        pool = ThreadPoolExecutor(2)
        future = pool.submit(work)

        def insist() -> None:
            while not future.done():  # A solver that is only just starting misses a request.
                interrupt()
                wait([future], _POLL_SECONDS)

        try:
            while not self.monitor.halt[0] and wait([future], _POLL_SECONDS).not_done:
                pass
        finally:
            pool.submit(insist)
            pool.shutdown(wait=False)
        if wait([future], min(grace, threading.TIMEOUT_MAX)).not_done:
            raise Halted
        return future.result()

    def outcome(self) -> Outcome:
        with self._lock:
            self._ended = True
        counted = self.task.max_iterations is not None
        otherwise = StopReason.ITERATION_LIMIT if counted else StopReason.FINISHED
        reason = StopReason.OPTIMAL if self.closed else self.monitor.stop_reason or otherwise
        notes = [*self._credit(), *self.notes]
        if self.task.max_evaluations is not None:
            notes.append("An exact method counts no evaluations, so their limit does not apply.")
        return Outcome(
            self.schedule,
            reason,
            lower_bound=self.goal.value(self.bound),
            notes=tuple(notes),
            warm_start=self.goal.value(self._first_cost)
            if self.task.parameters.warm_start
            else None,
        )

    def _credit(self) -> Iterator[str]:
        """What the solver itself added to the schedule and the bound that it was handed."""
        first, best, first_bound, bound = (
            show(self.goal.value(cost))
            for cost in (self._first_cost, self.cost, self._first_bound, self.bound)
        )
        improved = self.cost < self._first_cost
        if not self.task.parameters.warm_start:
            if self.solver_ran and not improved and not self.closed:
                found = "no better schedule" if self._solver_answered else "no schedule"
                origin = "given" if self.task.start else "random"
                yield f"The solver found {found}, so this is the {origin} first solution."
            return
        opening = f"The warm start, a short critical-path search, found {first}"
        if not self.solver_ran:
            yield f"{opening}, which meets the lower bound. The solver was not needed."
            return
        schedule = f"improved that to {best}" if improved else "found nothing better"
        bounds = "did not raise the lower bound"
        if self.closed:
            bounds = "proved it optimal"
        elif self.bound > self._first_bound:
            bounds = f"raised the lower bound from {first_bound} to {bound}"
        yield f"{opening}. The solver itself {schedule}, and {bounds}."

    def _warm_start(self) -> Schedule:
        search = Monitor(lambda now: self.monitor.report(now.best, lower_bound=now.lower_bound))
        limit = self.task.time_limit
        timed = limit is not None and self.task.max_iterations is None
        with search.timing(_WARM_START_SHARE * (limit or 0) if timed else None):
            found = self.supervise(
                lambda: critical_path.run(_warm_up(self.task), search), search.stop, math.inf
            )
        if Bound.MACHINE_LOADS in self.task.objective.definition.bounds:  # Its own may be better.
            self.bound = max(self.bound, self.goal.cost(found.lower_bound or 0))
        return found.schedule

    def _cost(self, schedule: Schedule) -> int:
        """Added up in ticks: a value in floats would not hold the largest costs exactly."""
        completions = measure(self.task.instance, schedule).completion.values()
        return self.goal.cost_of(np.array([round(time * self.data.scale) for time in completions]))

    def _report(self) -> None:
        self.monitor.report(self.goal.value(self.cost), lower_bound=self.goal.value(self.bound))
