"""The public functions whose modules are too slow to load with every `import ipps`."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from ipps.errors import InputError
from ipps.model.feasibility import check
from ipps.model.instance import Instance
from ipps.model.schedule import Schedule, ScheduledOperation, Solution
from ipps.search.solving import Budget, Result

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from ipps.search.dispatching.rules import Waiting


def trace(
    instance: Instance,
    method: str = "tabu",
    objective: str = "makespan",
    seed: int = 0,
    *,
    max_iterations: int | None = None,
    inner: tuple[int, int] | None = None,
    workers: int | None = None,
    start: Solution | str | None = None,
    **parameters: Any,
) -> Iterator[Any]:
    """The iterations of the run that `solve` makes with the same arguments, as they are needed.

    `inner=(iteration, candidate)` gives that candidate's inner loop instead.
    """
    from ipps.search import tracing

    budget = Budget(seed, max_iterations=max_iterations, workers=workers)
    stepper = tracing.make_stepper(instance, method, objective, budget, start, parameters)
    return tracing.inner_iterations(stepper, *inner) if inner else tracing.iterations(stepper)


def decode(instance: Instance, solution: Solution) -> Schedule:
    """The checked schedule of a solution, in the order in which it was decoded."""
    from ipps.search import decoding

    return decoding.decode(instance, solution)


def evaluate(instance: Instance, solution: Solution, objective: str = "makespan") -> float:
    """The value of a solution, in microseconds: it builds and checks no schedule."""
    from ipps.search import evaluating

    return evaluating.evaluate(instance, solution, objective)


def random_solution(instance: Instance, seed: int = 0) -> Solution:
    """The first solution of the searches that are run with this seed."""
    from ipps.search import decoding

    return decoding.random_solution(instance, seed)


def gantt(
    instance: Instance,
    schedule: Iterable[ScheduledOperation] | Solution | Result,
    *,
    by_part: bool = False,
) -> "Figure":
    """A Plotly figure of a feasible schedule, with a row for each machine or for each part."""
    from ipps.charts import gantt as charts

    if isinstance(schedule, Solution):
        schedule = decode(instance, schedule)
    entries = schedule.schedule if isinstance(schedule, Result) else Schedule(schedule)
    if broken := check(instance, entries):
        raise InputError(broken)
    return charts.gantt(instance, entries, by_part=by_part)


def register(name: str, function: Callable[[Instance, str, int], Any]) -> None:
    """Add a method. `function(instance, objective, seed)` returns a `Solution` or a schedule.

    If it yields better and better ones instead, it gets a convergence curve and can be stopped.
    """
    from ipps.search.plugins import registry

    registry.register(name, function)


def register_rule(name: str, key: Callable[["Waiting"], Any]) -> None:
    """Add a dispatching rule: of the waiting operations, the one with the smallest key is next."""
    from ipps.search.plugins import registry

    registry.register_rule(name, key)
