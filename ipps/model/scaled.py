"""An instance as arrays of whole ticks, which is what every method computes with."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from graphlib import TopologicalSorter
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from ipps.errors import InputError, Problem
from ipps.model.instance import Instance
from ipps.model.numbers import THOUSAND, common_scale, ratio, thousandths
from ipps.model.objectives import Objective
from ipps.model.schedule import Schedule, ScheduledOperation

Ints = NDArray[np.int64]
_MAX_COST = 2**62


@dataclass(frozen=True, eq=False)
class Goal:
    """An objective in whole numbers, called its cost.

    The cost is the largest completion time for the makespan. Otherwise it is the sum over the
    parts of weight * max(0, completion - due), where flow time takes the release as the due date.
    """

    objective: Objective
    due: Ints
    weight: Ints
    divisor: int
    worst: int

    def value(self, cost: int) -> float:
        return ratio(int(cost), self.divisor)

    def cost(self, value: float) -> int:
        return round(value * self.divisor)


@dataclass(frozen=True, eq=False)
class Scaled:
    """Operations, parts and machines are numbered from 0 in file order.

    An option is one eligible machine of one operation. Those of operation `o` are
    `first_option[o]` up to `first_option[o + 1]`, in machine order.
    """

    instance: Instance
    scale: int  # ticks per unit of time
    horizon: int  # no schedule without needless waiting ends later
    part_of: Ints
    release: Ints  # by part
    transport: Ints  # by machine
    first_option: Ints
    option_machine: Ints
    option_time: Ints
    predecessors: tuple[tuple[int, ...], ...]
    successors: tuple[tuple[int, ...], ...]

    def options(self, operation: int) -> range:
        return range(self.first_option[operation], self.first_option[operation + 1])

    def topological_order(self) -> list[int]:
        return list(TopologicalSorter(dict(enumerate(self.predecessors))).static_order())

    def goal(self, objective: Objective) -> Goal:
        parts = self.instance.parts
        due, weight, divisor = [0] * len(parts), [1] * len(parts), self.scale
        if objective is Objective.FLOW_TIME:
            due, divisor = self.release.tolist(), self.scale * len(parts)
        elif objective is Objective.TARDINESS:
            weights = [0 if part.due is None else part.tardiness_weight for part in parts]
            weight_scale = common_scale(weights)
            due = [min(_ticks(part.due or 0, self.scale), self.horizon) for part in parts]
            weight = [_ticks(weight, weight_scale) for weight in weights]
            divisor = self.scale * weight_scale
        worst = self.horizon * (1 if objective is Objective.MAKESPAN else sum(weight))
        if worst >= _MAX_COST:
            cause = "the times and weights are too large to add exactly; use a larger unit"
            raise InputError(Problem(objective.value, cause))
        return Goal(objective, _frozen(due), _frozen(weight), divisor, worst)

    def schedule(
        self, order: Iterable[int], options: Sequence[int] | Ints, starts: Sequence[int] | Ints
    ) -> Schedule:
        """The operations in `order`, given each operation's option and start tick."""
        entries = []
        for index in order:
            part, operation = self.instance.operations[index]
            option, start = options[index], int(starts[index])
            machine = self.instance.machines[self.option_machine[option]].name
            end = start + int(self.option_time[option])
            times = ratio(start, self.scale), ratio(end, self.scale)
            entries.append(ScheduledOperation(part.name, operation.name, machine, *times))
        return Schedule(entries)

    def machine_names(self, options: Ints) -> tuple[str, ...]:
        machines = self.instance.machines
        return tuple(machines[index].name for index in self.option_machine[options].tolist())

    def options_named(self, machines: Sequence[str]) -> Ints:
        """The option of each operation, given its machine's name."""
        wanted = [self.instance.machine_index[name] for name in machines]
        return np.flatnonzero(self.option_machine == np.repeat(wanted, np.diff(self.first_option)))


def _ticks(time: float, scale: int) -> int:
    return time * scale if isinstance(time, int) else thousandths(time) * scale // THOUSAND


def _frozen(values: Iterable[int]) -> Ints:
    array = np.fromiter(values, np.int64)
    array.flags.writeable = False
    return array


@lru_cache(maxsize=32)
def scaled(instance: Instance) -> Scaled:
    parts, index_of = instance.parts, instance.machine_index
    rows = [sorted((index_of[m], t) for m, t in op.times.items()) for _, op in instance.operations]
    times = [time for row in rows for _, time in row]
    dates = [date for part in parts for date in (part.release, part.due or 0)]
    scale = common_scale([*times, *dates, *instance.transport.values()])

    release = _frozen(_ticks(part.release, scale) for part in parts)
    transport = _frozen(_ticks(machine.transport, scale) for machine in instance.machines)
    first_option = _frozen(accumulate(map(len, rows), initial=0))
    option_machine = _frozen(machine for row in rows for machine, _ in row)
    option_time = _frozen(_ticks(time, scale) for time in times)
    longest = np.maximum.reduceat(option_time + 2 * transport[option_machine], first_option[:-1])

    predecessors = tuple(
        tuple(instance.operation_index[part.name, name] for name in operation.after)
        for part, operation in instance.operations
    )
    successors: list[list[int]] = [[] for _ in predecessors]
    for operation, earlier in enumerate(predecessors):
        for predecessor in earlier:
            successors[predecessor].append(operation)
    return Scaled(
        instance=instance,
        scale=scale,
        horizon=int(release.max() + longest.sum()),
        part_of=_frozen(index for index, part in enumerate(parts) for _ in part.operations),
        release=release,
        transport=transport,
        first_option=first_option,
        option_machine=option_machine,
        option_time=option_time,
        predecessors=predecessors,
        successors=tuple(map(tuple, successors)),
    )
