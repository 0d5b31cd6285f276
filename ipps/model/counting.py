"""How many process plans and routes a part has."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter

from ipps.model.choices import network, over_ways, selections
from ipps.model.instance import Operation, Part

MOST_COUNTED = 10**15


@dataclass(frozen=True)
class Count:
    """A number, or a lower bound on it where it is huge or counting would be slow."""

    value: int
    exact: bool = True

    def __str__(self) -> str:
        return f"{self.value:,}" if self.exact else f"at least {self.value:,}"


def count_routes(part: Part) -> Count:
    """The ways to give each operation that is done one of its machines."""
    return _capped(over_ways(part, lambda operation: len(operation.times), math.prod, sum))


def count_selections(part: Part) -> int:
    """The ways to pick the part's choices."""
    return over_ways(part, lambda _: 1, math.prod, sum)


def count_plans(part: Part, effort: int = 200_000) -> Count:
    """The selections of ways, each in all of its orders, counted in about `effort` steps."""
    if not any(operation.when for operation in part.operations):
        return _count_orders({op.name: op.after for op in part.operations}, effort)
    each = effort // len(part.operations) + 1
    counts = [_count_stage(stage, each * len(stage.operations)) for stage in _stages(part)]
    return _capped(math.prod(c.value for c in counts), all(c.exact for c in counts))


def _stages(part: Part) -> Iterator[Part]:
    """The part, cut wherever all before precedes all after and no choice lies across the cut.

    The stages' plans combine freely, so choices that follow each other are never listed together.
    """
    named = {operation.name: operation for operation in part.operations}
    order = list(TopologicalSorter({name: named[name].after for name in named}).static_order())
    bit = {name: 1 << index for index, name in enumerate(order)}
    first_use: dict[str, int] = {}
    before: dict[str, int] = {}
    for index, name in enumerate(order):
        before[name] = 0
        for earlier in named[name].after:
            before[name] |= before[earlier] | bit[earlier]
        for choice in named[name].when:
            first_use.setdefault(choice, index)
    stage: list[Operation] = []
    reach = len(order)  # the stage must begin here or earlier
    for index, name in reversed(list(enumerate(order))):
        stage.append(named[name])
        first_unordered = (~before[name] & (before[name] + 1)).bit_length() - 1
        reach = min(reach, first_unordered, *(first_use[choice] for choice in named[name].when))
        if reach == index:
            yield Part(part.name, stage)
            stage = []


def _count_stage(stage: Part, effort: int) -> Count:
    ways = count_selections(stage)
    if ways * len(stage.operations) > effort:
        return Count(ways, exact=False)
    counts = [_count_orders(network(stage, picked), effort // ways) for picked in selections(stage)]
    return Count(sum(c.value for c in counts), all(c.exact for c in counts))


def _count_orders(after: Mapping[str, Sequence[str]], effort: int) -> Count:
    """The orders of the operations that respect the network.

    Plans that begin with the same set of operations go on in the same ways, so it is enough to
    keep a count for each such set. Every beginning can be finished, which gives the lower bound.
    """
    order = TopologicalSorter(after).static_order()
    position = {name: index for index, name in enumerate(order)}
    needs, successors = [0] * len(position), [list[int]() for _ in position]
    for name in after:
        for earlier in after[name]:
            needs[position[name]] |= 1 << position[earlier]
            successors[position[earlier]].append(position[name])

    # Each set of finished operations, as bits, with its number of orders and what may come next.
    beginnings = {0: (1, [index for index, needed in enumerate(needs) if not needed])}
    counted = 1
    for _ in position:
        longer: dict[int, tuple[int, list[int]]] = {}
        for done, (orders, ready) in beginnings.items():
            for chosen in ready:
                grown = done | 1 << chosen
                if grown not in longer:
                    freed = [later for later in successors[chosen] if not needs[later] & ~grown]
                    longer[grown] = 0, [other for other in ready if other != chosen] + freed
                longer[grown] = longer[grown][0] + orders, longer[grown][1]
                effort -= 1 + len(ready) // 16
                if effort < 0 or counted > MOST_COUNTED:
                    return _capped(max(counted, _layered_plans(successors)), exact=False)
        beginnings, counted = longer, sum(orders for orders, _ in longer.values())
    return _capped(counted)


def _layered_plans(successors: list[list[int]]) -> int:
    """Operations equally deep in the network can go in any order, layer after layer."""
    depth = [0] * len(successors)
    for index, later_ones in enumerate(successors):
        for later in later_ones:
            depth[later] = max(depth[later], depth[index] + 1)
    return math.prod(math.factorial(min(size, 20)) for size in Counter(depth).values())


def count_all_plans(parts: Sequence[Part], effort: int = 300_000) -> list[Count]:
    """The plans of each part, with the effort shared out by size."""
    total = sum(len(part.operations) for part in parts)
    return [count_plans(p, (effort // total + 2) * len(p.operations)) for p in parts]


def _capped(value: int, exact: bool = True) -> Count:
    return Count(min(value, MOST_COUNTED), exact and value <= MOST_COUNTED)
