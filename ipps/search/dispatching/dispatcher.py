"""One run of a rule, from Python: all at once, or a decision at a time."""

import math
from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate, chain
from numbers import Real
from typing import Any

import numpy as np

from ipps.errors import PluginError
from ipps.model.numbers import THOUSAND, ratio, thousandths
from ipps.model.objectives import Objective
from ipps.model.scaled import Ints, Scaled, scaled
from ipps.model.schedule import Schedule
from ipps.search.dispatching import kernels
from ipps.search.dispatching.kernels import CONTENDING, PLACED, QUEUED, Floor, Queue, RuleData
from ipps.search.dispatching.parameters import Parameters
from ipps.search.dispatching.rules import BUILT_IN, MACHINE_RULES, Waiting
from ipps.search.kernels.setups import NO_FAMILY
from ipps.search.kernels.shop import Indices, Shop, new_clocks, shop_of
from ipps.search.task import Task
from ipps.search.user_code import blaming, line_of


def quickest_ways(data: Scaled) -> list[int]:
    """For each choice, the way that takes the least time on its fastest machines."""
    ways, firsts = data.ways, data.ways.first_way.tolist()
    away = data.option_time + 2 * data.transport[data.option_machine]
    totals = np.zeros(len(ways.choice) + 1, np.int64)  # The last is for what lies in no way.
    np.add.at(totals, ways.of_operation, np.minimum.reduceat(away, data.first_option[:-1]))
    picked = [0] * len(ways.part)
    for choice in reversed(range(len(picked))):
        picked[choice] = min(range(firsts[choice], firsts[choice + 1]), key=totals.__getitem__)
        totals[ways.within[choice]] += totals[picked[choice]]
    return picked


def _network(data: Scaled) -> list[list[int]]:
    """The successors of each operation, then of each part's opening, then of its completion."""
    operations, parts = len(data.part_of), len(data.release)
    successors = [list(later) for later in data.successors] + [[] for _ in range(2 * parts)]
    for operation, part in enumerate(data.part_of.tolist()):
        if not data.predecessors[operation]:
            successors[operations + part].append(operation)
        if not data.successors[operation]:
            successors[operation].append(operations + parts + part)
    for part, needs in enumerate(data.needs):
        for needed in needs:
            successors[operations + parts + needed].append(operations + part)
    return successors


def _rule_data(data: Scaled, parameters: Parameters) -> RuleData:
    instance, rule, successors = data.instance, parameters.chosen_rule, _network(data)
    per_tick = THOUSAND // data.scale
    due = [math.inf if p.due is None else thousandths(p.due) // per_tick for p in instance.parts]
    return RuleData(
        rule=kernels.FIFO if rule.key else BUILT_IN.index(rule.name),
        machine_rule=MACHINE_RULES.index(parameters.machine_rule),
        active=parameters.active,
        look_ahead=parameters.look_ahead,
        done=np.concatenate(
            [data.ways.done(quickest_ways(data)), [False, False] * len(instance.parts)]
        ),
        first_successor=np.fromiter(accumulate(map(len, successors), initial=0), np.int64),
        successors=np.fromiter(chain.from_iterable(successors), np.int64),
        least_time=np.minimum.reduceat(data.option_time, data.first_option[:-1]),
        due=np.array(due, float),
        weight=np.array([thousandths(part.tardiness_weight) for part in instance.parts], float),
    )


def _empty_floor(data: Scaled, shop: Shop, rule_data: RuleData) -> Floor:
    operations, nodes, machines = len(data.part_of), len(rule_data.done), len(data.transport)
    done, firsts = rule_data.done[:operations].astype(np.int64), data.first_operation[:-1]

    def zeros(size: int = operations) -> Ints:
        return np.zeros(size, np.int64)

    def indices() -> Indices:
        return np.zeros(operations, np.uint32)

    return Floor(
        counts=zeros(4),
        order=zeros(),
        option=indices(),
        clocks=new_clocks(shop),
        queue=Queue(
            operation=indices(),
            part=indices(),
            machine=indices(),
            time=zeros(),
            start=zeros(),
            end=zeros(),
            static_score=np.zeros(operations),
            arrival=zeros(),
        ),
        contenders=indices(),
        scores=np.zeros(operations),
        blocked=np.bincount(rule_data.successors, minlength=nodes).astype(np.int64),
        freed=zeros(nodes),
        remaining_work=np.add.reduceat(rule_data.least_time * done, firsts),
        remaining_operations=np.add.reduceat(done, firsts),
        queued_work=zeros(machines),
        queue_length=zeros(machines),
    )


class Dispatcher:
    def __init__(self, task: Task[Parameters], taken: Iterable[int] = ()) -> None:
        """`taken` are the operations that have been placed already, in that order."""
        self.instance, self.rule = task.instance, task.parameters.chosen_rule
        self.data = scaled(task.instance)
        self.rule_data = _rule_data(self.data, task.parameters)
        self.shop = shop_of(task.instance, Objective.MAKESPAN)  # A rule pursues no objective.
        self.floor = _empty_floor(self.data, self.shop[0], self.rule_data)
        kernels.open_shop(*self.shop, self.rule_data, self.floor)
        for operation in taken:
            self.take(operation)

    @property
    def placed(self) -> Ints:
        return self.floor.order[: self.floor.counts[PLACED]]

    @property
    def finished(self) -> bool:
        return not self.floor.counts[QUEUED]

    def take(self, operation: int) -> None:
        place = int((self.floor.queue.operation == operation).argmax())
        kernels.take(*self.shop, self.rule_data, self.floor, place)

    def take_all(self) -> None:
        """By the compiled rule, which in place of a user's own is FIFO."""
        kernels.take_all(*self.shop, self.rule_data, self.floor)

    def schedule(self, count: int | None = None) -> Schedule:
        """The first `count` operations that were placed, or all."""
        floor = self.floor
        return self.data.schedule(
            self.placed[:count].tolist(), floor.option.tolist(), floor.clocks.start
        )

    def contest(self) -> tuple[list[Waiting], list[Any], int]:
        """The contenders in file order, their keys, and the place of the winner among them."""
        floor = self.floor
        winner = kernels.choose(self.rule_data, floor)
        places = floor.contenders[: floor.counts[CONTENDING]]
        by_file = np.argsort(floor.queue.operation[places])
        listed = places[by_file].tolist()
        waiting = list(map(self._waiting, listed))
        if not self.rule.key:
            return waiting, floor.scores[by_file].tolist(), listed.index(winner)
        with blaming(f"The rule {self.rule.name}"):
            keys = list(map(self.rule.key, waiting))
        keys = list(map(self._checked, keys))
        return waiting, keys, keys.index(min(keys))

    def value_of(self, key: Any) -> float:
        """A key as people know it: in the instance's unit of time, and with its own sign."""
        rule, scale = self.rule_data.rule, self.data.scale
        if self.rule.key:
            value = key[0]
        elif rule == kernels.ATC:
            value = math.exp(-key) * scale / THOUSAND
        else:
            value = (-key if self.rule.largest else key) * (THOUSAND if rule == kernels.WSPT else 1)
            value /= scale
        return int(value) if value % 1 == 0 else float(value)

    def _checked(self, key: Any) -> tuple[float, ...]:
        numbers = tuple(key) if isinstance(key, tuple | list) else (key,)
        if numbers and all(isinstance(n, Real | np.bool_) and n == n for n in numbers):
            return tuple(
                number.item() if isinstance(number, np.generic) else number for number in numbers
            )
        code = getattr(self.rule.key, "__code__", None)
        where = f" at {line_of(code.co_filename, code.co_firstlineno)}" if code else ""
        cause = f"It must return a number or a tuple of numbers, not {key!r:.60}."
        raise PluginError(f"The rule {self.rule.name} failed{where}\n{cause}")

    def _waiting(self, place: int) -> Waiting:
        instance, floor, scale = self.instance, self.floor, self.data.scale
        index, number, at, _, start, end = (int(column[place]) for column in floor.queue[:6])
        part, operation = instance.operations[index]
        machine, family = instance.machines[at], instance.families[index]
        last = floor.clocks.family[at]
        return Waiting(
            operation=index + 1,
            part=part.name,
            name=operation.name,
            machine=machine.name,
            family=family,
            time=operation.times[machine.name],
            setup=0 if last == NO_FAMILY else machine.setup_between(self._families[last], family),
            start=ratio(start, scale),
            end=ratio(end, scale),
            arrival=ratio(int(floor.queue.arrival[place]), scale),
            release=part.release,
            due=math.inf if part.due is None else part.due,
            weight=part.tardiness_weight,
            remaining_work=ratio(int(floor.remaining_work[number]), scale),
            remaining_operations=int(floor.remaining_operations[number]),
        )

    @cached_property
    def _families(self) -> list[str]:
        return list(dict.fromkeys(self.instance.families))
