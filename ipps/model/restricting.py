"""An instance with some of its decisions made in advance."""

from dataclasses import replace
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise

from ipps.model.choices import network
from ipps.model.instance import Instance, Part
from ipps.model.schedule import Solution


def restricted(
    instance: Instance, solution: Solution, *, machines: bool = False, order: bool = False
) -> Instance:
    """The instance with the solution's ways, and perhaps only its `machines`.

    With `order`, each part does its operations as they are listed, as far as its network allows.
    A schedule of the result is a schedule of the instance, with the same value.
    """
    picked: dict[str, dict[str, str]] = {part.name: {} for part in instance.parts}
    for choice, way in zip(instance.choices, solution.ways, strict=True):
        picked[choice.part][choice.name] = way

    def restrict(part: Part) -> Part:
        after = network(part, picked[part.name])
        if order:
            plan = _as_listed(after)
            after = {plan[0]: []} | {later: [earlier] for earlier, later in pairwise(plan)}
        operations = []
        for operation in part.operations:
            if operation.name in after:
                machine = solution.machines[instance.operation_index[part.name, operation.name]]
                times = {machine: operation.times[machine]} if machines else operation.times
                operations.append(
                    replace(operation, times=times, after=after[operation.name], when={})
                )
        return replace(part, operations=operations)

    return replace(instance, parts=list(map(restrict, instance.parts)))


def _as_listed(after: dict[str, list[str]]) -> list[str]:
    sorter, names = TopologicalSorter(after), list(after)
    place = {name: index for index, name in enumerate(names)}
    ready: list[int] = []
    plan = []
    sorter.prepare()
    while sorter.is_active():
        for name in sorter.get_ready():
            heappush(ready, place[name])
        plan.append(names[heappop(ready)])
        sorter.done(plan[-1])
    return plan
