"""A rule's run, one decision at a time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ipps.errors import InputError
from ipps.model.feasibility import verified
from ipps.model.numbers import ratio
from ipps.search.dispatching.dispatcher import Dispatcher
from ipps.search.dispatching.kernels import CLOCK
from ipps.search.dispatching.parameters import Parameters
from ipps.search.dispatching.records import Contender, Decision
from ipps.search.dispatching.rules import Waiting
from ipps.search.records import Interrupted
from ipps.search.task import Monitor, StopReason, Task
from ipps.search.user_code import until_stopped


def _facts(waiting: Waiting) -> dict[str, Any]:
    return {name: getattr(waiting, name) for name in Waiting.__slots__}


class Stepper:
    def __init__(self, task: Task[Parameters]) -> None:
        self._task = task
        self._run = Dispatcher(task)
        self._goal = self._run.data.goal(task.objective)
        self._to_do = self._run.floor.remaining_operations.copy()

    def first(self) -> Decision:
        return self._record(0)

    def after(self, now: Decision, monitor: Monitor) -> Decision:
        """From any record of this run, so a long one need not be kept."""
        if now.iteration != len(self._run.placed):
            self._run = Dispatcher(self._task, map(self._task.instance.index_of, now.schedule))
        run = self._run
        if not (contest := until_stopped(run.contest, monitor) if run.rule.key else run.contest()):
            raise Interrupted(now)
        waiting, keys, chosen = contest
        run.take(waiting[chosen].operation - 1)
        if run.finished:
            verified(run.instance, run.schedule())
        return replace(
            self._record(now.iteration + 1),
            clock=ratio(int(run.floor.counts[CLOCK]), run.data.scale),
            waiting=tuple(
                Contender(**_facts(each), value=run.value_of(key))
                for each, key in zip(waiting, keys, strict=True)
            ),
            chosen=chosen,
            tied=keys.count(keys[chosen]) > 1,
            value=self._value_so_far(),
        )

    def inner(self, before: Decision, now: Decision, candidate: int) -> Iterator[Decision]:
        raise InputError("a dispatching rule has no inner loops")

    def _record(self, iteration: int) -> Decision:
        run, task = self._run, self._task
        finished = iteration and run.finished
        reason = StopReason.FINISHED if finished else task.budget_spent(iteration, 0)
        active = task.parameters.active
        return Decision(run.instance, run.rule, active, iteration, run.schedule, stop_reason=reason)

    def _value_so_far(self) -> float:
        floor, goal = self._run.floor, self._goal
        begun = floor.remaining_operations < self._to_do
        return goal.value(goal.cost_of(floor.clocks.part * begun))
