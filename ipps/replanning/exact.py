"""Replanning with CP-SAT: first the best value, and then the fewest moves that reach it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from ortools.sat.python import cp_model

from ipps.exact.cpsat import MOST_WORKERS
from ipps.exact.intervals import IntervalModel
from ipps.exact.proving import Halted, Parameters, Placement, Proof
from ipps.model.instance import Instance, Machine
from ipps.model.numbers import common_scale, ratio
from ipps.model.scaled import scaled
from ipps.model.schedule import Schedule, in_time_order
from ipps.replanning.scenario import unused_name
from ipps.replanning.situation import Situation, key_of
from ipps.search.task import Monitor, Task


def in_fine_ticks(situation: Situation) -> Instance:
    """The model counts in the instance's ticks, and a plan made elsewhere may have finer times.

    Then an idle machine is added, whose transport time makes the ticks fine enough.
    """
    instance = situation.instance
    scale = common_scale([situation.now, *(entry.start for entry in situation.planned.values())])
    if scale <= scaled(instance).scale:
        return instance
    idle = Machine(unused_name("Idle", set(instance.machine_index)), True, ratio(1, scale))
    return replace(instance, machines=[*instance.machines, idle])


class _Replanning(Proof):
    """It hands each solution on, and keeps the given schedule as the solver's hint."""

    def __init__(
        self,
        task: Task[Parameters],
        monitor: Monitor,
        first: Schedule,
        found: Callable[[Schedule], None],
    ) -> None:
        data = scaled(task.instance)
        idle = round(max(entry.end for entry in first) * data.scale)  # It may have idle time.
        self.task, self.monitor, self._found = task, monitor, found
        self.data = replace(data, horizon=data.horizon + idle, _goals={})
        self.goal = self.data.goal(task.objective)
        self.schedule, self.is_hint = first, True
        self.bound, self.cost = 0, self._cost(first)

    def offer(self, placed: Mapping[int, Placement]) -> None:
        options = {operation: placement.option for operation, placement in placed.items()}
        starts = {operation: placement.start for operation, placement in placed.items()}
        size = range(self.task.instance.tor)
        self._found(
            self.data.schedule(
                placed, [options.get(o, 0) for o in size], [starts.get(o, 0) for o in size]
            )
        )


class _Model(IntervalModel):
    def keep_the_past(self, situation: Situation) -> None:
        instance, scale = situation.instance, self._data.scale
        begun = {instance.index_of(entry): entry for entry in situation.begun.values()}
        for option, operation in self._operation.items():
            start, chosen = self._leaves[operation] + self._transport[option], self._chosen[option]
            if not (entry := begun.get(operation)):
                self.model.add(start >= round(situation.now * scale)).only_enforce_if(chosen)
            elif instance.machine_index[entry.machine] == self._machine[option]:
                self.model.add(chosen == 1)
                self.model.add(start == round(entry.start * scale))

    def move_fewest(self, situation: Situation) -> None:
        """The model already keeps the value at or below that of its hint."""
        instance, stays = situation.instance, []
        planned = {instance.index_of(entry): entry for entry in situation.planned.values()}
        for option, operation in self._operation.items():
            entry = planned.get(operation)
            if entry and instance.machine_index[entry.machine] == self._machine[option]:
                start = round(entry.start * self._data.scale)
                stays.append(self._variables.flag(self._placed.get(operation) == (option, start)))
                self.model.add_implication(stays[-1], self._chosen[option])
                there = self._leaves[operation] + self._transport[option] == start
                self.model.add(there).only_enforce_if(stays[-1])
        self.model.maximize(sum(stays))


def improve(
    situation: Situation,
    task: Task[Parameters],
    monitor: Monitor,
    first: Schedule,
    offer: Callable[[Schedule], None],
    *,
    fewest_moves: bool,
) -> bool:
    """Offer schedules that are no worse than `first`. Returns whether the last is the best."""

    def found(loose: Schedule) -> None:
        order = [entry for entry in in_time_order(loose) if key_of(entry) not in situation.begun]
        offer(situation.timed(order, situation.unmoved(loose)))

    proof = _Replanning(replace(task, instance=in_fine_ticks(situation)), monitor, first, found)
    with suppress(Halted):
        model, solver = _Model(proof), cp_model.CpSolver()
        model.keep_the_past(situation)
        if fewest_moves:
            model.move_fewest(situation)
        settings = solver.parameters
        settings.num_workers, settings.random_seed = (
            min(task.workers, MOST_WORKERS),
            task.seed % 2**31,
        )
        settings.absolute_gap_limit, settings.catch_sigint_signal = 0, False
        status = proof.supervise(lambda: solver.solve(model.model, model), solver.stop_search)
        return status == cp_model.OPTIMAL and not (model.relaxed or model.left_out)
    return False
