"""An instance as arrays of whole ticks, which is what every method computes with."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from graphlib import TopologicalSorter
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.errors import InputError, Problem
from ipps.model.choices import nestings
from ipps.model.instance import Instance
from ipps.model.numbers import common_scale, ratio, ticks
from ipps.model.objectives import Objective
from ipps.model.schedule import Schedule, ScheduledOperation
from ipps.model.shop_limits.in_ticks import ScaledLimits, scaled_limits, times_in_limits

Ints = NDArray[np.int64]
_MAX_COST = 2**62


@dataclass(frozen=True, eq=False)
class Goal:
    """An objective in whole numbers, called its cost.

    The cost is the largest or the sum over the parts of weight * max(0, completion - due), with
    the dates and weights of the objective's `Definition`. No schedule costs more than `worst`.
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

    def terms(self, completions: Ints) -> Ints:
        """Each part's term, given its completion time in ticks."""
        return np.asarray(self.weight * np.maximum(0, completions - self.due))

    def cost_of(self, completions: Ints) -> int:
        return self.objective.total(self.terms(completions).tolist())


class Ways(NamedTuple):
    """The choices, in the order of `Instance.choices`, and their ways, all numbered from 0.

    The ways of choice `c` are `first_way[c]` up to `first_way[c + 1]`. -1 stands for no way.
    """

    first_way: Ints
    part: Ints  # by choice
    within: Ints  # by choice: the way that it lies directly inside, which has a lower number
    choice: Ints  # by way
    of_operation: Ints  # its innermost way

    def taken(self, picked: Sequence[int] | Ints) -> NDArray[np.bool_]:
        """By way: it is `picked`, which is by choice, and in force. Index -1 holds true."""
        taken = np.zeros(len(self.choice) + 1, bool)
        taken[-1] = True
        for way, within in zip(picked, self.within.tolist(), strict=True):
            taken[way] = taken[within]
        return taken

    def done(self, picked: Sequence[int] | Ints) -> NDArray[np.bool_]:
        """By operation: whether a plan with these ways does it."""
        return self.taken(picked)[self.of_operation]


class SetupTimes(NamedTuple):
    """Families are numbered from 0. Listed pairs that no operations can form are left out."""

    family_of: Ints  # by operation
    usual: Ints  # by machine: the time for a change of family that is not listed
    machine: Ints  # by listed pair, like all that follow
    earlier: Ints
    later: Ints
    time: Ints

    def longest(self) -> Ints:
        """Each machine's longest set-up."""
        longest = self.usual.copy()
        np.maximum.at(longest, self.machine, self.time)
        return longest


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
    successors: tuple[tuple[int, ...], ...]  # both within the part
    first_operation: Ints  # by part, and one past the last
    needs: tuple[tuple[int, ...], ...]  # by part
    ways: Ways
    setups: SetupTimes
    limits: ScaledLimits | None
    _goals: dict[Objective, Goal] = field(default_factory=dict)

    def options(self, operation: int) -> range:
        return range(self.first_option[operation], self.first_option[operation + 1])

    def topological_order(self) -> list[int]:
        """Each operation after its predecessors, and after the parts that its part needs."""
        order = list(TopologicalSorter(dict(enumerate(self.predecessors))).static_order())
        if self.instance.has_needs:
            rank = np.argsort(self.part_order())[self.part_of].tolist()
            order.sort(key=rank.__getitem__)
        return order

    def part_order(self) -> list[int]:
        """Each part after those that it needs."""
        return list(TopologicalSorter(dict(enumerate(self.needs))).static_order())

    def has_fixed_plan(self, part: int) -> bool:
        """Whether the part does all of its operations, and in only one order."""
        operations = range(*self.first_operation[part : part + 2])
        if (self.ways.of_operation[operations] >= 0).any():
            return False
        order = TopologicalSorter({o: self.predecessors[o] for o in operations}).static_order()
        return all(one in self.predecessors[other] for one, other in pairwise(order))

    def least_by_part(self, by_operation: Ints) -> Ints:
        """Each part's least total of an amount, over all selections of its ways."""
        ways, totals = self.ways, np.zeros(len(self.release), np.int64)
        always = ways.of_operation < 0
        np.add.at(totals, self.part_of[always], by_operation[always])
        inside = np.zeros(len(ways.choice), np.int64)
        np.add.at(inside, ways.of_operation[~always], by_operation[~always])
        for choices in self._choices_by_depth:
            least = np.minimum.reduceat(inside, ways.first_way[:-1])[choices]
            if ways.within[choices[0]] < 0:
                np.add.at(totals, ways.part[choices], least)
            else:
                np.add.at(inside, ways.within[choices], least)
        return totals

    @cached_property
    def _choices_by_depth(self) -> list[list[int]]:
        """The innermost first."""
        depths: list[int] = []
        layers: dict[int, list[int]] = {}
        for choice, within in enumerate(self.ways.within.tolist()):
            depths.append(0 if within < 0 else depths[self.ways.choice[within]] + 1)
            layers.setdefault(depths[-1], []).append(choice)
        return list(layers.values())[::-1]

    def way_names(self, picked: Sequence[int] | Ints) -> tuple[str, ...]:
        places = np.asarray(picked, np.int64) - self.ways.first_way[:-1]
        return tuple(c.ways[p] for c, p in zip(self.instance.choices, places, strict=True))

    def ways_named(self, names: Sequence[str]) -> Ints:
        """The way of each choice, given its name."""
        places = [c.ways.index(n) for c, n in zip(self.instance.choices, names, strict=True)]
        return self.ways.first_way[:-1] + np.array(places, np.int64)

    def goal(self, objective: Objective) -> Goal:
        """The objective in ticks. Raises `InputError` if its cost could overflow 64 bits."""
        if objective not in self._goals:
            self._goals[objective] = self._goal(objective)
        return self._goals[objective]

    def _goal(self, objective: Objective) -> Goal:
        dates, weights = zip(*map(objective.definition.term, self.instance.parts), strict=True)
        weight_scale = common_scale(weights)
        due = [min(ticks(date, self.scale), self.horizon) for date in dates]
        weight = [ticks(weight, weight_scale) for weight in weights]
        divisor = self.scale * weight_scale * objective.divisor(self.instance)
        worst = (self.horizon - min(0, *due)) * objective.total(weight)
        if worst >= _MAX_COST:
            cause = "the times and weights are too large to add exactly; use a larger unit"
            raise InputError(Problem(objective.value, cause))
        return Goal(objective, _frozen(due), _frozen(weight), divisor, worst)

    def end(self, option: int, start: int) -> int:
        """The tick at which an option ends that starts then, with any pauses."""
        time = int(self.option_time[option])
        if self.limits:
            return self.limits.end(self.option_machine[option], start, time)
        return start + time

    def schedule(
        self, order: Iterable[int], options: Sequence[int] | Ints, starts: Sequence[int] | Ints
    ) -> Schedule:
        """The operations in `order`, given each operation's option and start tick."""
        entries = []
        for index in order:
            part, operation = self.instance.operations[index]
            option, start = options[index], int(starts[index])
            machine = self.instance.machines[self.option_machine[option]].name
            end = self.end(option, start) if self.limits else start + int(self.option_time[option])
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


def _frozen(values: Iterable[int]) -> Ints:
    array = np.fromiter(values, np.int64)
    array.flags.writeable = False
    return array


def _ways(instance: Instance, part_index: dict[str, int]) -> Ways:
    choices = instance.choices
    every_way = [(c.part, c.name, way) for c in choices for way in c.ways]
    number = {way: index for index, way in enumerate(every_way)}
    return Ways(
        first_way=_frozen(accumulate((len(c.ways) for c in choices), initial=0)),
        part=_frozen(part_index[c.part] for c in choices),
        within=_frozen(number[c.part, *c.within] if c.within else -1 for c in choices),
        choice=_frozen(index for index, c in enumerate(choices) for _ in c.ways),
        of_operation=_frozen(
            number[part.name, *nesting[-1]] if nesting else -1
            for part in instance.parts
            for nesting in nestings(part.operations)
        ),
    )


def _setup_times(instance: Instance, scale: int) -> SetupTimes:
    number = {family: index for index, family in enumerate(dict.fromkeys(instance.families))}
    visitors: dict[str, set[str]] = {m.name: set() for m in instance.machines if m.setups}
    for family, (_, operation) in zip(instance.families, instance.operations, strict=True):
        for name in visitors.keys() & operation.times:
            visitors[name].add(family)
    listed = _frozen(
        figure
        for index, machine in enumerate(instance.machines)
        for earlier, row in machine.setups.items()
        if earlier in visitors[machine.name]
        for later, time in row.items()
        if later in visitors[machine.name]
        for figure in (index, number[earlier], number[later], ticks(time, scale))
    )
    return SetupTimes(
        _frozen(map(number.__getitem__, instance.families)),
        _frozen(ticks(machine.setup, scale) for machine in instance.machines),
        *map(_frozen, listed.reshape(-1, 4).T),
    )


@lru_cache(maxsize=32)
def scaled(instance: Instance) -> Scaled:
    parts, index_of = instance.parts, instance.machine_index
    rows = [sorted((index_of[m], t) for m, t in op.times.items()) for _, op in instance.operations]
    times = [time for row in rows for _, time in row]
    dates = [date for part in parts for date in (part.release, part.due or 0)]
    setup_times = {machine.setup for machine in instance.machines}.union(
        *(row.values() for machine in instance.machines for row in machine.setups.values())
    )
    in_limits = times_in_limits(instance) if instance.has_limits else ()
    other_times = *instance.transport.values(), *setup_times, *in_limits
    scale = common_scale([*times, *dates, *other_times])

    release = _frozen(ticks(part.release, scale) for part in parts)
    transport = _frozen(ticks(machine.transport, scale) for machine in instance.machines)
    first_option = _frozen(accumulate(map(len, rows), initial=0))
    option_machine = _frozen(machine for row in rows for machine, _ in row)
    option_time = _frozen(ticks(time, scale) for time in times)
    setups = _setup_times(instance, scale)
    limits = scaled_limits(instance, scale) if instance.has_limits else None
    longest, last_date = option_time + setups.longest()[option_machine], int(release.max())
    if limits:
        longest += limits.longest_delays(option_machine, longest)
        last_date = max(last_date, limits.last_window_end())
    longest = np.maximum.reduceat(longest + 2 * transport[option_machine], first_option[:-1])
    part_index = {part.name: index for index, part in enumerate(parts)}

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
        horizon=last_date + int(longest.sum()),
        part_of=_frozen(index for index, part in enumerate(parts) for _ in part.operations),
        release=release,
        transport=transport,
        first_option=first_option,
        option_machine=option_machine,
        option_time=option_time,
        predecessors=predecessors,
        successors=tuple(map(tuple, successors)),
        first_operation=_frozen(accumulate((len(part.operations) for part in parts), initial=0)),
        needs=tuple(tuple(part_index[name] for name in part.needs) for part in parts),
        ways=_ways(instance, part_index),
        setups=setups,
        limits=limits,
    )
