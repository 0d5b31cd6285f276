"""The public functions whose modules are too slow to load with every `import ipps`."""

from collections.abc import Callable, Iterable, Iterator, Sized
from typing import TYPE_CHECKING, Any, Literal, overload

from ipps.errors import InputError
from ipps.model.feasibility import check
from ipps.model.instance import Instance
from ipps.model.objectives import Objective, measure
from ipps.model.schedule import Schedule, ScheduledOperation, Solution
from ipps.search.solving import Budget, Result
from ipps.search.task import Monitor, Record

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from ipps.replanning.replan import Replanned
    from ipps.search.critical_path.watching.records import Step
    from ipps.search.dispatching.records import Decision
    from ipps.search.dispatching.rules import Waiting
    from ipps.search.records import Iteration


@overload
def trace(
    instance: Instance,
    method: Literal["tabu", "hierarchical", "two-stage"] = ...,
    objective: str = ...,
    seed: int = ...,
    **options: Any,
) -> Iterator["Iteration"]: ...
@overload
def trace(
    instance: Instance,
    method: Literal["dispatching"],
    objective: str = ...,
    seed: int = ...,
    **options: Any,
) -> Iterator["Decision"]: ...
@overload
def trace(
    instance: Instance,
    method: Literal["critical-path"],
    objective: str = ...,
    seed: int = ...,
    **options: Any,
) -> Iterator["Step"]: ...
@overload
def trace(
    instance: Instance, method: str, objective: str = ..., seed: int = ..., **options: Any
) -> Iterator[Record]: ...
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
) -> Iterator[Record]:
    """Follow the run that `solve` makes with the same arguments, one iteration at a time.

    There is no `time_limit` or `max_evaluations`: stop asking when you have seen enough.

    Args:
        instance: The shop.
        method: A method that can be stepped: `tabu`, `hierarchical`, `two-stage`,
            `critical-path`, `dispatching`, or a rule of your own.
        objective: The name of an objective, such as `makespan` or `flow-time`.
        seed: It fixes every random draw.
        max_iterations: The run ends after this many.
        inner: `(iteration, candidate)` gives that candidate's inner loop instead.
        workers: The number of threads, by default one for each core.
        start: A first solution, or the name of the dispatching rule that gives it.
        **parameters: The method's own, such as `tabu_length`.

    Returns:
        An immutable record of each iteration, from 0, computed when it is asked for.

    Raises:
        InputError: An argument is wrong, or the method cannot be stepped on this problem.
    """
    from ipps.search import tracing

    budget = Budget(seed, max_iterations=max_iterations, workers=workers)
    stepper = tracing.make_stepper(instance, method, objective, budget, start, parameters)
    return tracing.inner_iterations(stepper, *inner) if inner else tracing.iterations(stepper)


def decode(instance: Instance, solution: Solution) -> Schedule:
    """Turn a solution's rows into start times.

    Args:
        instance: The shop.
        solution: A priority and a machine for each operation, and a way for each choice.

    Returns:
        The checked schedule, in the order in which the decoder took the operations.

    Raises:
        InputError: The rows do not belong to this instance.
    """
    from ipps.search import decoding

    return decoding.decode(instance, solution)


def evaluate(instance: Instance, solution: Solution, objective: str = "makespan") -> float:
    """Value a solution in microseconds, without building or checking a schedule.

    Args:
        instance: The shop.
        solution: The rows to decode.
        objective: The name of an objective, such as `makespan` or `flow-time`.

    Returns:
        The objective's value.

    Raises:
        InputError: The rows do not belong to this instance, or the objective is unknown.
    """
    from ipps.search import evaluating

    return evaluating.evaluate(instance, solution, objective)


def random_solution(instance: Instance, seed: int = 0) -> Solution:
    """Draw a solution at random.

    Args:
        instance: The shop.
        seed: The same seed gives the same solution.

    Returns:
        The solution that the searches begin from when they are run with this seed.
    """
    from ipps.search import decoding

    return decoding.random_solution(instance, seed)


def gantt(
    instance: Instance,
    schedule: Iterable[ScheduledOperation] | Solution | Result,
    *,
    by_part: bool = False,
) -> "Figure":
    """Draw a Gantt chart.

    Args:
        instance: The shop.
        schedule: A schedule, a `Solution` to decode, or a `Result`.
        by_part: Give each part a row, instead of each machine.

    Returns:
        A Plotly figure.

    Raises:
        InputError: The schedule is not feasible. The message names each broken constraint.
    """
    from ipps.charts import gantt as charts

    if isinstance(schedule, Solution):
        schedule = decode(instance, schedule)
    entries = schedule.schedule if isinstance(schedule, Result) else Schedule(schedule)
    if broken := check(instance, entries):
        raise InputError(broken)
    return charts.gantt(instance, entries, by_part=by_part)


def register(name: str, function: Callable[[Instance, str, int], Any]) -> None:
    """Add a method of your own, or replace the one with this name.

    Args:
        name: A letter, and then up to 39 letters, digits, `-` or `_`.
        function: `function(instance, objective, seed)` returns a `Solution` or a schedule. If it
            yields better and better ones instead, it gets a convergence curve and can be stopped.

    Raises:
        InputError: The name is taken by ipps or malformed, or the function takes other arguments.
    """
    from ipps.search.plugins import registry

    registry.register(name, function)


def register_rule(name: str, key: Callable[["Waiting"], Any]) -> None:
    """Add a dispatching rule of your own, or replace the one with this name.

    Args:
        name: A letter, and then up to 39 letters, digits, `-` or `_`.
        key: It is given each waiting operation, and returns a number or a tuple of numbers. The
            operation with the smallest key goes next.

    Raises:
        InputError: The name is taken by ipps or malformed, or the function takes other arguments.
    """
    from ipps.search.plugins import registry

    registry.register_rule(name, key)


def replan(
    instance: Instance,
    schedule: Iterable[ScheduledOperation],
    at: float,
    down: Iterable[tuple[str, float, float]] = (),
    add: Instance | None = None,
    objective: str = "makespan",
    seed: int = 0,
    time_limit: float | None = None,
    *,
    workers: int | None = None,
    monitor: Monitor | None = None,
) -> "Replanned":
    """Plan again from a moment on, after a breakdown or a rush order.

    Args:
        instance: The shop as it was planned.
        schedule: The plan, wherever it was made.
        at: The time now. What began before it stays, and nothing else starts before it.
        down: For each breakdown, the machine and the times from and to which it is down. Work
            that one interrupts pauses if its machine does, and otherwise is done again.
        add: An instance with the new parts. Its machines are the shop's, by name.
        objective: The name of an objective, such as `makespan` or `tardiness`.
        seed: It fixes every random draw.
        time_limit: The seconds to search for, by default 5.
        workers: The number of threads, by default one for each core.
        monitor: It follows the run from another thread, and can stop it.

    Returns:
        A `Result` with four more fields: the changed `instance`, the value `pushed` and the
        `pushed_schedule` that merely pushing everything later gives, and how many operations
        have `moved`. Its value is never above `pushed`. Among equally good plans it prefers
        the one that moves fewest operations.

    Raises:
        InputError: The schedule is not one of this instance, the time lies outside it, or a
            machine is unknown.
    """
    from ipps.replanning import replan as replanning
    from ipps.replanning import scenario

    budget, plan = Budget(seed, time_limit, workers=workers), Schedule(schedule)
    replanning.check_plan(instance, plan, at)
    changed = scenario.with_order(instance, add) if add is not None else instance
    for window in down:
        if isinstance(window, str) or not isinstance(window, Sized) or len(window) != 3:
            raise InputError(f"down: expected a list of (machine, from, to), and found {window!r}")
        changed = scenario.with_down_time(changed, *window)
        if add is None:  # New parts can reach past the plan's end.
            replanning.check_inside(window[1], measure(instance, plan).makespan, "down")
    return replanning.replan(
        changed, plan, at, Objective.parse(objective), budget, monitor or Monitor()
    )
