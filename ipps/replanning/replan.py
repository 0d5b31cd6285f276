"""After a disruption: merely pushing everything later, and planning again."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field

from ipps.errors import InputError, Problem
from ipps.exact.proving import Parameters
from ipps.model.bounds import lower_bound
from ipps.model.feasibility import check, verified
from ipps.model.instance import Instance
from ipps.model.numbers import counted, show
from ipps.model.objectives import Objective, measure
from ipps.model.schedule import Schedule, Solution, in_time_order
from ipps.replanning.scenario import checked_time
from ipps.replanning.situation import Situation, key_of
from ipps.replanning.stages import stage_of
from ipps.search.methods import METHODS
from ipps.search.solving import Budget, Result, available_cores, solve
from ipps.search.task import Monitor, Progress, StopReason, Task

SECONDS = 5.0
_FEW_OPERATIONS = 40  # With no more left to do, the solver goes first, and usually suffices.
_MOST_FOR_THE_SOLVER = 300  # operations in all
_HOLDING_TRIES = 4


@dataclass(frozen=True)
class Replanned(Result):
    """A `Result` for the changed shop, `instance`, beside what pushing everything later gives.

    `pushed` is the value of `pushed_schedule`, which `value` never exceeds. `moved` counts the
    plan's operations that have another machine or start, or are no longer done.
    """

    pushed: float = field(kw_only=True)
    moved: int = field(kw_only=True)
    pushed_schedule: Schedule = field(kw_only=True, repr=False)
    instance: Instance = field(kw_only=True, repr=False)


def check_plan(instance: Instance, plan: Schedule, now: float) -> None:
    """Raise `InputError` unless this is a schedule of the instance, with `now` inside it."""
    if problems := check(instance, plan):
        cause = f"it does not fit {instance.name}, so it may belong to another instance"
        raise InputError([Problem("the schedule", cause), *problems[:3]])
    check_inside(now, measure(instance, plan).makespan, "the time now")


def check_inside(time: float, end: float, place: str) -> None:
    if checked_time(time, place) > end:
        cause = f"{show(time)} lies outside the schedule, which ends at {show(end)}"
        raise InputError(Problem(place, cause))


class _Best:
    """The best value so far, and among its schedules the one that moves fewest operations."""

    def __init__(self, situation: Situation, objective: Objective, monitor: Monitor) -> None:
        self._situation, self._objective, self._monitor = situation, objective, monitor
        self._lock = threading.Lock()
        self.schedule = verified(situation.instance, situation.pushed)
        self.value, self.moved = self._rank(self.schedule)

    def _rank(self, schedule: Schedule) -> tuple[float, int]:
        value = measure(self._situation.instance, schedule).value(self._objective)
        return value, self._situation.moved(schedule)

    def offer(self, schedule: Schedule) -> None:
        """One that a simplified model gave may break a constraint, and is then passed over."""
        with self._lock:
            rank = self._rank(schedule)
            if rank < (self.value, self.moved) and not check(self._situation.instance, schedule):
                self.schedule, (self.value, self.moved) = schedule, rank
            self._monitor.report(self.value)


def replan(
    changed: Instance,
    plan: Schedule,
    now: float,
    objective: Objective,
    budget: Budget,
    monitor: Monitor,
) -> Replanned:
    """`plan` has passed `check_plan` for the shop as it was, and `changed` is the shop now."""
    situation = Situation(changed, plan, now)
    seconds = SECONDS if budget.time_limit is None else budget.time_limit
    task = Task(
        changed, objective, Parameters(), budget.seed, workers=budget.workers or available_cores()
    )
    with monitor.timing(None):
        best = _Best(situation, objective, monitor)
        pushed, bound = best.value, lower_bound(changed, objective)
        monitor.report(pushed)
        is_proven = _search(situation, task, best, seconds, monitor) or best.value <= bound
    schedule, bound = best.schedule, best.value if is_proven else bound
    unproven = monitor.stop_reason or StopReason.TIME_LIMIT
    return Replanned(
        method="replan",
        objective=objective,
        value=best.value,
        lower_bound=bound,
        optimal=is_proven,
        stop_reason=StopReason.OPTIMAL if is_proven else unproven,
        evaluations=None,
        iterations=None,
        seconds=monitor.seconds,
        seed=task.seed,
        schedule=schedule,
        measures=measure(changed, schedule),
        history=(*monitor.history, Progress(monitor.seconds, best.value, lower_bound=bound)),
        notes=tuple(_notes(situation)),
        pushed=pushed,
        moved=best.moved,
        pushed_schedule=situation.pushed,
        instance=changed,
    )


def _search(
    situation: Situation, task: Task[Parameters], best: _Best, seconds: float, monitor: Monitor
) -> bool:
    """Returns whether the best value is proven optimal."""
    if not (remaining := situation.remaining):
        return True
    from ipps.replanning import exact

    instance = situation.instance
    solver_can = instance.tor <= _MOST_FOR_THE_SOLVER and METHODS["cpsat"].scope.covers(
        instance, task.objective
    )

    def run_solver(share: float, fewest_moves: bool = False) -> bool:
        with stage_of(monitor) as inner, inner.timing(share * seconds):
            first, offer = best.schedule, best.offer
            return exact.improve(situation, task, inner, first, offer, fewest_moves=fewest_moves)

    solver_first = solver_can and remaining.tor <= _FEW_OPERATIONS
    is_proven = solver_first and run_solver(0.3)
    if not is_proven and not monitor.stop_reason:
        rest = Schedule(e for e in best.schedule if key_of(e) not in situation.begun)
        with stage_of(monitor) as inner:
            found = solve(
                remaining,
                "critical-path",
                task.objective,
                task.seed,
                seconds * (0.4 if solver_first else 0.7 if solver_can else 1),
                workers=task.workers,
                start=Solution.from_schedule(remaining, rest),
                monitor=inner,
            )
        best.offer(situation.timed(in_time_order(found.schedule)))
        # The remaining shop only leaves constraints out, so what is best there cannot be beaten.
        is_proven = (
            found.optimal and task.objective is Objective.MAKESPAN and best.value <= found.value
        )
    _hold_back(situation, best)
    if solver_can and best.moved and not monitor.stop_reason:
        run_solver(0.3, fewest_moves=True)
    return is_proven


def _hold_back(situation: Situation, best: _Best) -> None:
    """Keep operations at their planned starts, where they would else merely start earlier."""
    order = in_time_order(best.schedule)
    planned = situation.planned
    early = [
        key_of(entry)
        for entry in order
        if (old := planned.get(key_of(entry))) and old.machine == entry.machine
        if entry.start < old.start
    ]
    for size in sorted({-(-len(early) // 2**halving) for halving in range(_HOLDING_TRIES)} - {0}):
        for some in (early[:size], early[-size:]):
            held = {*some, *situation.unmoved(best.schedule)}
            starts = {e: planned[key_of(e)].start if key_of(e) in held else e.start for e in order}
            best.offer(situation.timed(sorted(order, key=starts.__getitem__), held))


def _notes(situation: Situation) -> Iterator[str]:
    for entry in situation.interrupted:
        yield (
            f"{entry.part} {entry.operation} is interrupted on {entry.machine}, which does not "
            "pause, so it is done again."
        )
    if begun := len(situation.begun):
        yield f"What began before {show(situation.now)} stays: {counted(begun, 'operation')}."
