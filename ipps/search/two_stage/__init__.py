"""`two-stage`: planning before scheduling, as a sensible planner would do it.

It is the fair opponent of integration. The paper's `hierarchical` levels the loads, which also
rewards slow machines; this keeps the largest load low, and then the total work.
"""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any, cast

from ipps.errors import InputError, Problem
from ipps.model.instance import Instance
from ipps.model.restricting import restricted
from ipps.model.schedule import Solution
from ipps.model.settings import Settings, setting
from ipps.search import critical_path
from ipps.search.decoding import Rows
from ipps.search.records import Iteration, LoopKind
from ipps.search.task import Monitor, Outcome, StopReason, Task
from ipps.search.two_loop import tabu
from ipps.search.two_loop.outer import OuterLoop, first_rows
from ipps.search.two_loop.parameters import TabuParameters
from ipps.search.two_stage import routing

BEST_FOR_ROUTES = "No schedule with these routes is better. With other routes one may be."


def _as_in_tabu(name: str) -> Any:
    spec = asdict(TabuParameters.specs()[name])
    return setting(**spec)


@dataclass(frozen=True)
class Parameters(Settings):
    second_stage: str = setting(
        "Second stage",
        "What schedules the frozen routes: the paper's outer loop, or the critical-path search.",
        str,
        "tabu",
        choices=("tabu", "critical-path"),
    )
    tabu_length: int | None = _as_in_tabu("tabu_length")
    stall_limit: int | None = _as_in_tabu("stall_limit")
    memory: bool = _as_in_tabu("memory")
    aspiration: bool = _as_in_tabu("aspiration")
    candidates: int | None = _as_in_tabu("candidates")

    def outer_loop(self) -> TabuParameters:
        return TabuParameters(**{k: v for k, v in self.changed().items() if k != "second_stage"})

    def lengths(self, instance: Instance) -> dict[str, int]:
        return self.outer_loop().lengths(instance)


def _tabu_task(task: Task[Parameters]) -> Task[TabuParameters]:
    return replace(cast(Task[Any], task), parameters=task.parameters.outer_loop())


def _frozen_task(task: Task[Parameters], rows: Rows) -> Task[critical_path.Parameters]:
    frozen = restricted(task.instance, rows.solution(task.instance), machines=True)
    start = Solution.from_schedule(frozen, rows.schedule(task.instance))
    parameters = critical_path.Parameters()
    return replace(cast(Task[Any], task), instance=frozen, parameters=parameters, start=start)


def _routed(task: Task[Parameters], monitor: Monitor) -> Rows:
    """The first solution's priorities, with the first stage's machines and ways."""
    options = routing.routes(task.instance, monitor, task.time_limit)
    return Rows(first_rows(_tabu_task(task)).priorities, options)


class Stepper:
    """Iteration 0 has the first stage's routes, which the second never changes."""

    def __init__(self, task: Task[Parameters]) -> None:
        if task.parameters.second_stage != "tabu":
            cause = "two-stage can be stepped only with tabu as its second stage"
            raise InputError(Problem("second_stage", cause))
        self.task = task
        self.sequencing = OuterLoop(_tabu_task(task), LoopKind.SEQUENCING)
        self.progress = self.sequencing.progress

    def first(self) -> Iteration:
        return self.sequencing.start_from(_routed(self.task, Monitor()))

    def after(self, now: Iteration, monitor: Monitor) -> Iteration:
        return self.sequencing.after(now, monitor)

    def inner(self, before: Iteration, now: Iteration, candidate: int) -> Iterator[Iteration]:
        raise InputError("the two-stage method has no inner loops")


class _WithoutBounds:
    """Stands in for a monitor. A bound for frozen routes does not hold for the instance."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def __getattr__(self, name: str) -> Any:
        return getattr(self._monitor, name)

    def report(self, best: float, iteration: int, evaluations: int, _bound: float) -> None:
        self._monitor.report(best, iteration, evaluations)


def prepare(task: Task[Parameters]) -> None:
    routing.prepare()
    if task.parameters.second_stage == "tabu":
        tabu.prepare(_tabu_task(task))
    else:
        critical_path.prepare(_frozen_task(task, first_rows(_tabu_task(task))))


def run(task: Task[Parameters], monitor: Monitor) -> Outcome:
    rows = _routed(task, monitor)
    if task.parameters.second_stage == "tabu":
        sequencing = Stepper(task).sequencing
        return sequencing.finish(sequencing.start_from(rows), monitor)
    outcome = critical_path.run(_frozen_task(task, rows), cast(Monitor, _WithoutBounds(monitor)))
    if outcome.stop_reason is StopReason.OPTIMAL:
        notes = (*outcome.notes, BEST_FOR_ROUTES)
        outcome = replace(outcome, stop_reason=StopReason.NO_MOVES, notes=notes)
    return replace(outcome, lower_bound=None)
