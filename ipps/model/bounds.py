"""Simple lower bounds: no schedule of the instance can be better."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ipps.model.instance import Instance
from ipps.model.objectives import Bound, Objective
from ipps.model.scaled import Ints, Scaled, scaled

_MOST_MACHINE_GROUPS = 100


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
    """A group of machines shares the work that can go nowhere else.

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
        share = -(-int(data.least_by_part(work * confined).sum()) // len(group))
        if len(group) == 1 and data.instance.has_setups:
            share += _least_setups(data, group[0], confined & always)
        if share or always[confined].any():
            yield int(head[confined].min()) + share + int(tail[confined].min())


def _shortest_first_bound(data: Scaled, part_work: Ints) -> int:
    """Shortest first is optimal on identical machines, even if parts may be interrupted."""
    count = len(part_work)
    followers = np.arange(count) // len(data.transport) + 1
    completions = int((np.sort(part_work)[::-1] * followers).sum())
    return completions + count * int(data.release.min()) - int(data.release.sum())
