"""`dispatching`: build one schedule, by a rule that picks among the waiting operations."""

from collections.abc import Iterator

from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.schedule import Solution
from ipps.search.dispatching import kernels
from ipps.search.dispatching.dispatcher import Dispatcher
from ipps.search.dispatching.parameters import Parameters
from ipps.search.dispatching.stepping import Stepper
from ipps.search.task import Monitor, Outcome, StopReason, Task

__all__ = ["Parameters", "Stepper", "first_solution", "prepare", "run"]


def prepare(task: Task[Parameters]) -> None:
    """Compile the kernels, by a run whose queue is empty."""
    dispatcher = Dispatcher(task)
    dispatcher.floor.tally[kernels.QUEUED] = 0
    dispatcher.take_all()


def run(task: Task[Parameters], monitor: Monitor) -> Outcome:
    """Half a schedule is of no use, so a compiled rule ends its short run whatever the limits."""
    dispatcher = Dispatcher(task)
    notes, reason = list(_notes(task)), StopReason.FINISHED
    if (rule := dispatcher.rule).key:
        while not (dispatcher.finished or monitor.stop_reason):
            waiting, _, chosen = dispatcher.contest()
            dispatcher.take(waiting[chosen].operation - 1)
        if monitor.stop_reason and not dispatcher.finished:
            reason, count = monitor.stop_reason, len(dispatcher.placed)
            notes.append(f"The rule {rule.name} placed {count:,} operations, and FIFO the rest.")
    dispatcher.take_all()
    schedule = dispatcher.schedule()
    return Outcome(schedule, reason, len(schedule), 1, notes=tuple(notes))


def _notes(task: Task[Parameters]) -> Iterator[str]:
    rule, instance = task.parameters.chosen_rule, task.instance
    if rule.uses_due_dates and all(part.due is None for part in instance.parts):
        yield f"No part has a due date, so under {rule.label} all tie, and file order decides."
    if instance.choices:
        yield "A rule does not search: each part takes its ways of least work."


def first_solution(instance: Instance, rule: str) -> Solution:
    """The rows that decode to a rule's schedule, for a search to begin from."""
    outcome = run(Task(instance, Objective.MAKESPAN, Parameters(rule)), Monitor())
    return Solution.from_schedule(instance, outcome.schedule)
