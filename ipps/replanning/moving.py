"""Moving one bar of a Gantt chart. The rest follows, each as early as the new order allows."""

import math
from collections import defaultdict
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise

from ipps.errors import InputError
from ipps.model.instance import Instance
from ipps.model.schedule import Schedule, Solution, in_time_order

Graph = dict[int, set[int]]  # each node's predecessors


def moved(
    instance: Instance, solution: Solution, schedule: Schedule, index: int, machine: str, at: float
) -> Solution:
    """The solution after the bar of operation `index` is dropped on `machine`, to start `at`.

    `schedule` is that of `solution`. Raises `InputError`, with the reason, if the move cannot be.
    """
    entries = {instance.index_of(entry): entry for entry in in_time_order(schedule)}
    part, operation = instance.operations[index]
    who = f"{part.name} {operation.name}"
    if index not in entries:
        raise InputError(f"{who} is not done by the way that its part takes.")
    if machine not in operation.times:
        able = " or ".join(operation.times)
        raise InputError(f"{who} cannot run on {machine}. It needs {able}.")

    # A bar passes another once its leading edge is past that one's middle.
    own = entries[index]
    edge = at + (own.end - own.start) * (machine == own.machine and at > own.start)
    sequences: dict[str, list[int]] = defaultdict(list)
    for other, entry in entries.items():
        if other != index:
            sequences[entry.machine].append(other)
    target = sequences[machine]
    place = sum(entries[other].start + entries[other].end < 2 * edge for other in target)
    target.insert(place, index)

    precedence = _precedence(instance)
    ranks = {other: (entry.start, rank) for rank, (other, entry) in enumerate(entries.items())}
    ranks[index] = at, -1
    # The other machines keep their orders if they can.
    order = _ordered(precedence, list(sequences.values()), ranks) or _ordered(
        precedence, [target], ranks
    )
    if not order:
        raise InputError(f"{who} {_obstacle(instance, precedence, target, index)}.")
    priority = {each: instance.tor - rank for rank, each in enumerate(o for o in order if o >= 0)}
    machines = [*solution.machines[:index], machine, *solution.machines[index + 1 :]]
    return replace(
        solution, priorities=[priority[i] for i in range(instance.tor)], machines=machines
    )


def _precedence(instance: Instance) -> Graph:
    """Operations by their indices. A negative node stands for a part being complete."""
    complete = {part.name: -1 - number for number, part in enumerate(instance.parts)}
    graph: Graph = {node: set() for node in complete.values()}
    for index, (part, operation) in enumerate(instance.operations):
        graph[index] = {instance.operation_index[part.name, name] for name in operation.after}
        graph[index] |= {complete[name] for name in part.needs}
        graph[complete[part.name]].add(index)
    return graph


def _ordered(
    precedence: Graph, sequences: list[list[int]], ranks: dict[int, tuple[float, int]]
) -> list[int]:
    """Empty if the sequences contradict the precedence. What is not done goes first."""
    sorter, ready, order = TopologicalSorter(precedence), list[tuple[float, int, int]](), []
    for sequence in sequences:
        for earlier, later in pairwise(sequence):
            sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError:
        return []
    while sorter.is_active():
        for node in sorter.get_ready():
            heappush(ready, (*ranks.get(node, (-math.inf, 0)), node))
        order.append(heappop(ready)[-1])
        sorter.done(order[-1])
    return order


def _obstacle(instance: Instance, precedence: Graph, sequence: list[int], index: int) -> str:
    def ancestors(node: int) -> set[int]:
        found, waiting = set[int](), [node]
        while waiting:
            new = precedence[waiting.pop()] - found
            found |= new
            waiting += new
        return found

    def named(other: int) -> str:
        part, operation = instance.operations[other]
        return f"{part.name} {operation.name}"

    place, before = sequence.index(index), ancestors(index)
    if earlier := [other for other in sequence[place + 1 :] if other in before]:
        return f"cannot go before {named(earlier[-1])}, which must be done first"
    later = next(other for other in sequence[:place] if index in ancestors(other))
    return f"cannot go after {named(later)}, which needs it done first"
