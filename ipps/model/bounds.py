"""Simple lower bounds: no schedule of the instance can be better."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from ipps.model.instance import Instance
from ipps.model.objectives import Objective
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
    earliest = data.release + _by_part(data, away)
    if objective is Objective.MAKESPAN:
        return max(int(earliest.max()), *_machine_bounds(data, work, away))
    goal = data.goal(objective)
    alone = int((goal.weight * np.maximum(0, earliest - goal.due)).sum())
    if objective is Objective.TARDINESS:
        return alone
    return max(alone, _shortest_first_bound(data, _by_part(data, work)))


def _by_part(data: Scaled, by_operation: Ints) -> Ints:
    totals = np.zeros(len(data.release), np.int64)
    np.add.at(totals, data.part_of, by_operation)
    return totals


def _machine_bounds(data: Scaled, work: Ints, away: Ints) -> Iterator[int]:
    """A group of machines shares the work that can go nowhere else.

    None of that work starts before its earliest head, and its shortest tail follows the last.
    """
    order, lengths = data.topological_order(), away.tolist()
    heads, tails = data.release[data.part_of].tolist(), [0] * len(order)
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
        share = -(-int(work[confined].sum()) // len(group))
        yield int(head[confined].min()) + share + int(tail[confined].min())


def _shortest_first_bound(data: Scaled, part_work: Ints) -> int:
    """Shortest first is optimal on identical machines, even if parts may be interrupted."""
    count = len(part_work)
    followers = np.arange(count) // len(data.transport) + 1
    completions = int((np.sort(part_work)[::-1] * followers).sum())
    return completions + count * int(data.release.min()) - int(data.release.sum())
