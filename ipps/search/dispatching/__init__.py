"""`dispatching`: build one schedule, by a rule that picks among the waiting operations."""

from collections.abc import Iterator
from functools import partial

from ipps.errors import PluginError
from ipps.model.instance import Instance
from ipps.model.numbers import counted
from ipps.model.objectives import Objective
from ipps.model.schedule import Solution
from ipps.search.dispatching import kernels
from ipps.search.dispatching.dispatcher import Dispatcher
from ipps.search.dispatching.parameters import Parameters
from ipps.search.dispatching.stepping import Stepper
from ipps.search.kernels.shop import kernel_variant
from ipps.search.task import Monitor, Outcome, StopReason, Task
from ipps.search.user_code import until_stopped

__all__ = ["Parameters", "Stepper", "first_solution", "prepare", "run"]
_compiled: set[tuple[bool, bool]] = set()  # with or without features beyond the paper's


def prepare(task: Task[Parameters]) -> None:
    """Compile the kernels, by a run whose queue is empty."""
    if kernel_variant(task.instance) not in _compiled:
        dispatcher = Dispatcher(task)
        dispatcher.floor.counts[kernels.QUEUED] = 0
        dispatcher.take_all()
        _compiled.add(kernel_variant(task.instance))


def run(task: Task[Parameters], monitor: Monitor) -> Outcome:
    """Half a schedule is of no use, so a compiled rule ends its short run whatever the limits."""
    dispatcher = Dispatcher(task)
    notes, reason = list(_notes(task)), StopReason.FINISHED
    if (rule := dispatcher.rule).key:
        taken: list[int] = []
        if not until_stopped(partial(_follow_key, dispatcher, taken, monitor), monitor):
            dispatcher = Dispatcher(task, tuple(taken))  # The other may have been cut off mid-step.
            reason, placed = monitor.stop_reason or reason, len(dispatcher.placed)
            notes.append(
                f"The rule {rule.name} had placed {counted(placed, 'operation')} when "
                f"{reason.explanation}, and FIFO placed the rest."
            )
    dispatcher.take_all()
    schedule = dispatcher.schedule()
    return Outcome(schedule, reason, len(schedule), 1, notes=tuple(notes))


def _follow_key(dispatcher: Dispatcher, taken: list[int], monitor: Monitor) -> bool:
    """Take what a user's rule picks, and list it in `taken`. Returns whether all was placed."""
    while not (dispatcher.finished or monitor.stop_reason):
        waiting, _, chosen = dispatcher.contest()
        taken.append(waiting[chosen].operation - 1)
        dispatcher.take(taken[-1])
    return dispatcher.finished


def _notes(task: Task[Parameters]) -> Iterator[str]:
    rule, instance = task.parameters.chosen_rule, task.instance
    if rule.uses_due_dates and all(part.due is None for part in instance.parts):
        yield f"No part has a due date, so under {rule.label} all tie, and file order decides."
    if instance.choices:
        yield "A rule does not search: each part takes its ways of least work."


def first_solution(
    instance: Instance, rule: str, monitor: Monitor | None = None, time_limit: float | None = None
) -> Solution:
    """The rows that decode to a rule's schedule, for a search to begin from.

    A user's own rule may be slow, so the search's `monitor` and `time_limit` can stop it.
    """
    task = Task(instance, Objective.MAKESPAN, Parameters(rule))
    if monitor and task.parameters.chosen_rule.key:
        prepare(task)
        with monitor.timing(time_limit):
            outcome = run(task, monitor)
        if outcome.stop_reason is not StopReason.FINISHED:
            cause = f"had not placed every operation when {outcome.stop_reason.explanation}"
            raise PluginError(f"The rule {rule}, which gives the first solution, {cause}.")
    else:
        outcome = run(task, Monitor())
    return Solution.from_schedule(instance, outcome.schedule)
