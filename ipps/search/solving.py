"""`solve`: run any method, check its schedule, and report the result."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, cast

from ipps.capacity import available_cores as available_cores
from ipps.errors import InputError, Problem
from ipps.model.bounds import lower_bound
from ipps.model.feasibility import verified
from ipps.model.features import Feature
from ipps.model.generator import SEED
from ipps.model.instance import Instance
from ipps.model.numbers import counted, show
from ipps.model.objectives import Measures, Objective, gap_percent, measure
from ipps.model.schedule import Schedule, Solution
from ipps.model.settings import Settings, setting
from ipps.search.methods import Method, find_method
from ipps.search.task import Monitor, Progress, StopReason, Task

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Budget(Settings):
    """The settings that every method takes."""

    seed: int = setting(SEED.label, SEED.help, int, 0, high=SEED.high)
    time_limit: float | None = setting(
        "Time limit (s)", "The search stops here and keeps its best so far.", float, high=10**6
    )
    max_iterations: int | None = setting(
        "Most iterations", "The search stops after this many.", int, high=10**15
    )
    max_evaluations: int | None = setting(
        "Most evaluations",
        "The search stops after the iteration in which it has valued this many solutions.",
        int,
        high=10**18,
    )
    workers: int | None = setting(
        "Workers", "Threads to search with. By default, one per core.", int, low=1, high=256
    )


@dataclass(frozen=True)
class Result:
    """A checked schedule and how it was found. `history` has each new best, and the end.

    `warm_start` is the value that another method handed this one to begin from, if one did.
    """

    method: str
    objective: Objective
    value: float
    lower_bound: float
    optimal: bool
    stop_reason: StopReason
    evaluations: int | None
    iterations: int | None
    seconds: float
    seed: int
    schedule: Schedule
    measures: Measures
    history: tuple[Progress, ...]
    notes: tuple[str, ...]
    warm_start: float | None = None

    @property
    def gap(self) -> float | None:
        """Percent above the lower bound; None if the bound is zero and the value is not."""
        return gap_percent(self.value, self.lower_bound)

    @property
    def quality(self) -> str:
        """What is proven, in words."""
        if self.optimal:
            return "proven optimal"
        gap = "" if self.gap is None else f", gap {self.gap:.1f} %"
        return f"lower bound {show(self.lower_bound)}{gap}"

    @property
    def effort(self) -> str:
        """The time and the evaluations, in words."""
        time = f"{self.seconds:.2f} s" if self.seconds >= 0.01 else "under 0.01 s"
        if self.evaluations is None:
            return time
        return f"{time}, {counted(self.evaluations, 'solution')} valued"

    def to_frame(self) -> "pd.DataFrame":
        """The schedule, with a row for each operation: part, operation, machine, start, end."""
        import pandas as pd

        return pd.DataFrame(list(map(vars, self.schedule)))


def make_task(
    instance: Instance,
    method: Method,
    objective: str,
    budget: Budget,
    start: Solution | str | None,
    parameters: dict[str, Any],
    monitor: Monitor | None = None,
) -> Task[Any]:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, as ipps.read returns, not {instance!r:.60}")
    method.require(instance, Objective.parse(objective))
    if isinstance(start, str):
        if not method.takes_start:
            raise InputError(Problem("start", f"{method.name} begins from no first solution"))
        dispatching = cast(Any, find_method("dispatching").load())
        start = dispatching.first_solution(instance, start, monitor, budget.time_limit)
    if start is not None:
        if not isinstance(start, Solution):
            cause = f"expected a Solution or the name of a dispatching rule, not {start!r:.60}"
            raise InputError(Problem("start", cause))
        start.validate(instance)
    return Task(
        instance,
        Objective.parse(objective),
        method.load().Parameters.from_mapping(parameters),
        start=start,
        **asdict(budget) | {"workers": budget.workers or available_cores()},
    )


def _rule_credit(rule: str, first: float, value: float) -> str:
    added = f"improved that to {show(value)}" if value < first else "found nothing better"
    if value > first:  # A method with two stages picks the routes anew.
        added = f"ended with {show(value)}, which is worse"
    return f"It began from the schedule of the rule {rule}, with {show(first)}, and {added}."


def solve(
    instance: Instance,
    method: str = "tabu",
    objective: str = "makespan",
    seed: int = 0,
    time_limit: float | None = None,
    *,
    max_iterations: int | None = None,
    max_evaluations: int | None = None,
    workers: int | None = None,
    start: Solution | str | None = None,
    monitor: Monitor | None = None,
    **parameters: Any,
) -> Result:
    """Search for a good schedule.

    Args:
        instance: The shop.
        method: The name of a method, such as `tabu`, `critical-path` or `cpsat`.
        objective: The name of an objective, such as `makespan` or `flow-time`.
        seed: It fixes every random draw.
        time_limit: The search stops after this many seconds, and keeps its best so far.
        max_iterations: It stops after this many iterations.
        max_evaluations: It stops after the iteration in which it has valued this many solutions.
        workers: The number of threads, by default one for each core.
        start: A first solution, or the name of the dispatching rule that gives it.
        monitor: It follows the run from another thread, and can stop it.
        **parameters: The method's own, such as `tabu_length`.

    Returns:
        The checked schedule with its value, a lower bound, and how the search went.

    Raises:
        InputError: An argument is wrong, the method does not take a feature or the objective, or
            a method of your own went wrong.
        IppsError: The method found no feasible schedule.
    """
    chosen = find_method(method)
    budget = Budget(seed, time_limit, max_iterations, max_evaluations, workers)
    monitor = monitor or Monitor()
    task = make_task(instance, chosen, objective, budget, start, parameters, monitor)
    simple_bound = lower_bound(instance, task.objective)
    module = chosen.load()
    module.prepare(task)
    with monitor.timing(task.time_limit):
        outcome = module.run(task, monitor)
    seconds = monitor.seconds

    measures = measure(instance, verified(instance, outcome.schedule))
    value = measures.value(task.objective)
    bound = max(simple_bound, outcome.lower_bound or 0)
    end = Progress(seconds, value, outcome.iterations, outcome.evaluations, bound)
    notes, warm_start = outcome.notes, outcome.warm_start
    if isinstance(start, str) and task.start:
        from ipps.search.decoding import decode

        by_rule = measure(instance, decode(instance, task.start)).value(task.objective)
        notes = (_rule_credit(start, by_rule, value), *notes)
        warm_start = by_rule if warm_start is None else warm_start
    if task.objective.definition.needs_due_dates and Feature.DUE_DATES not in instance.features:
        notes += (f"No part has a due date, so every schedule has {task.objective} 0.",)
    return Result(
        method=chosen.name,
        objective=task.objective,
        value=value,
        lower_bound=bound,
        optimal=value <= bound,
        stop_reason=outcome.stop_reason,
        evaluations=outcome.evaluations,
        iterations=outcome.iterations,
        seconds=seconds,
        seed=task.seed,
        schedule=outcome.schedule,
        measures=measures,
        history=(*monitor.history, end),
        notes=notes,
        warm_start=warm_start,
    )
