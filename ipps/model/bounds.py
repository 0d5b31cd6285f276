"""Simple lower bounds: no schedule of the instance can be better."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ipps.model.instance import Instance
from ipps.model.objectives import Bound, Objective
from ipps.model.scaled import Ints, Scaled, scaled
from ipps.model.shop_limits.in_ticks import ScaledLimits

_MOST_MACHINE_GROUPS = 100
_LARGEST_GROUP_WITH_DOWN_TIME = 8
_MOST_OPTION_PAIRS = 20_000


def lower_bound(instance: Instance, objective: Objective = Objective.MAKESPAN) -> float:
    return scaled(instance).goal(objective).value(cost_bound(instance, objective))


@lru_cache(maxsize=32)
def cost_bound(instance: Instance, objective: Objective) -> int:
    """The bound as a whole cost; see `Goal`."""
    data = scaled(instance)
    firsts = data.first_option[:-1]
    work = np.minimum.reduceat(data.option_time, firsts)
    away = np.minimum.reduceat(data.option_time + 2 * data.transport[data.option_machine], firsts)
    leaves, earliest, follows = _assembly_times(data, data.least_by_part(away))
    if data.limits and (np.diff(data.first_option) ** 2).sum() <= _MOST_OPTION_PAIRS:
        earliest = np.maximum(earliest, _completions_alone(data, data.limits, leaves))
    # No part is complete sooner than if it had the shop to itself.
    bounds = [data.goal(objective).cost_of(earliest)]
    if Bound.MACHINE_LOADS in objective.definition.bounds:
        bounds += _machine_bounds(data, work, away, leaves, follows)
    if Bound.SHORTEST_FIRST in objective.definition.bounds:
        bounds.append(_shortest_first_bound(data, data.least_by_part(work)))
    return max(bounds)


def _assembly_times(data: Scaled, lengths: Ints) -> tuple[Ints, Ints, Ints]:
    """By part: its earliest start and completion, and the least time that must follow it."""
    leaves, follows, length = data.release.tolist(), [0] * len(lengths), lengths.tolist()
    order = data.part_order() if data.instance.has_needs else []
    for part in order:
        for needed in data.needs[part]:
            leaves[part] = max(leaves[part], leaves[needed] + length[needed])
    for part in reversed(order):
        for needed in data.needs[part]:
            follows[needed] = max(follows[needed], follows[part] + length[part])
    return np.array(leaves), lengths + leaves, np.array(follows)


def _completions_alone(data: Scaled, limits: ScaledLimits, leaves: Ints) -> Ints:
    """By part: the longest chain of operations that it must do, through the down time.

    Travel counts only where the plan is fixed, since a detour may be quicker than the direct way.
    """
    fixed = [data.has_fixed_plan(part) for part in range(len(leaves))]
    back: dict[int, dict[int, int]] = {}  # by operation, and then by its machine
    last: dict[int, tuple[int, ...]] = {}  # by part: its operation that was met last
    completions, transport = leaves.tolist(), data.transport.tolist()
    for operation in data.topological_order():
        if data.ways.of_operation[operation] >= 0:
            continue
        part, back[operation] = data.part_of[operation], {}
        before = last.get(part, ()) if fixed[part] else data.predecessors[operation]
        earlier, last[part] = [back[other] for other in before if other in back], (operation,)
        first = max([int(leaves[part]), *(completions[needed] for needed in data.needs[part])])
        for option in data.options(operation):
            machine, time = int(data.option_machine[option]), int(data.option_time[option])
            travel = limits.travel[:, machine] * fixed[part]
            arrivals = (min(at + int(travel[m]) for m, at in each.items()) for each in earlier)
            ready = max([first, *arrivals]) + transport[machine]
            back[operation][machine] = (
                limits.earliest_end(machine, ready, time) + transport[machine]
            )
        completions[part] = max(completions[part], min(back[operation].values()))
    return np.array(completions)


def _least_setups(data: Scaled, machine: int, certain: NDArray[np.bool_]) -> int:
    """The machine changes into each family that is `certain` to come, except its first."""
    setups = data.setups
    eligible = np.logical_or.reduceat(data.option_machine == machine, data.first_option[:-1])
    others = len(np.unique(setups.family_of[eligible])) - 1
    changes = (setups.machine == machine) & (setups.earlier != setups.later)
    listed = np.bincount(setups.later[changes], minlength=setups.family_of.max() + 1)
    into = np.where(listed < others, setups.usual[machine], data.horizon if others else 0)
    np.minimum.at(into, setups.later[changes], setups.time[changes])
    return int(np.sort(into[np.unique(setups.family_of[certain])])[:-1].sum())


def _machine_bounds(
    data: Scaled, work: Ints, away: Ints, leaves: Ints, follows: Ints
) -> Iterator[int]:
    """A group of machines shares the work that can go nowhere else, and so do a resource's units.

    None of that work starts before its earliest head, and its shortest tail follows the last.
    An operation that may be skipped adds nothing to a head or a tail.
    """
    always = data.ways.of_operation < 0
    order, lengths = data.topological_order(), (away * always).tolist()
    heads, tails = leaves[data.part_of].tolist(), follows[data.part_of].tolist()
    for operation in order:
        for later in data.successors[operation]:
            heads[later] = max(heads[later], heads[operation] + lengths[operation])
    for operation in reversed(order):
        for earlier in data.predecessors[operation]:
            tails[earlier] = max(tails[earlier], tails[operation] + lengths[operation])
    firsts = data.first_option[:-1]
    journey = np.minimum.reduceat(data.transport[data.option_machine], firsts)
    head, tail = journey + heads, journey + tails

    eligible = np.split(data.option_machine, firsts[1:])
    groups = sorted({tuple(machines.tolist()) for machines in eligible}, key=lambda g: (len(g), g))
    singles = sum(len(group) == 1 for group in groups)
    every_machine = tuple(np.unique(data.option_machine).tolist())
    for group in [*groups[: singles + _MOST_MACHINE_GROUPS], every_machine]:
        member = np.zeros(len(data.transport), bool)
        member[list(group)] = True
        confined = np.logical_and.reduceat(member[data.option_machine], firsts)
        load = int(data.least_by_part(work * confined).sum())
        if len(group) == 1 and data.instance.has_setups:
            load += _least_setups(data, group[0], confined & always)
        if load or always[confined].any():
            start = int(head[confined].min())
            end = start - (-load // len(group))
            is_quick = len(group) <= _LARGEST_GROUP_WITH_DOWN_TIME or group == every_machine
            if data.limits and is_quick:
                end = data.limits.time_for(load, start, dict.fromkeys(group, 1))
            yield end + int(tail[confined].min())
    if data.limits:
        yield from _resource_bounds(data, data.limits, work, head, tail)


def _resource_bounds(
    data: Scaled, limits: ScaledLimits, work: Ints, head: Ints, tail: Ints
) -> Iterator[int]:
    """Operations that each need over half of a resource cannot overlap at all."""
    users: dict[int, dict[int, int]] = defaultdict(dict)
    for operation, uses in enumerate(limits.uses):
        for resource, units in uses:
            users[resource][operation] = units
    for resource, units_of in users.items():
        capacity, used = limits.capacity[resource], np.zeros_like(work)
        used[list(units_of)] = list(units_of.values())
        for held in (used, capacity * (2 * used > capacity)):
            if load := sum(data.least_by_part(work * held).tolist()):
                yield int(head[held > 0].min()) - (-load // capacity) + int(tail[held > 0].min())


def _shortest_first_bound(data: Scaled, part_work: Ints) -> int:
    """Shortest first is optimal on identical machines, even if parts may be interrupted."""
    count = len(part_work)
    followers = np.arange(count) // len(data.transport) + 1
    completions = int((np.sort(part_work)[::-1] * followers).sum())
    return completions + count * int(data.release.min()) - int(data.release.sum())
