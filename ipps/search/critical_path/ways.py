"""Picking ways. Choices nest as a tree, so the cheapest plan takes one pass and no enumeration."""

from typing import NamedTuple

import numpy as np

from ipps.model.scaled import Ints, Scaled, Ways
from ipps.search.critical_path.random_numbers import Stream, below, fraction
from ipps.search.kernels.compiling import helper, kernel, subroutine
from ipps.search.kernels.shop import Floats, Indices, Shop

NO_WAY = -1
_STAYS, _GOES, _COMES = 0, 1, 2
_NOISE = 0.6  # how far the weighted work of an inner way is misjudged on purpose, as a share
_OUTWARD_CHANCE = 0.4  # of swapping the next way around an operation rather than this one


class Choices(NamedTuple):
    """An instance's choices, with room to work out one swap. Each run needs its own."""

    ways: Ways
    first_operation: Ints  # by part
    by_precedence: Indices  # each part's operations, in an order that its network allows
    weighted_work: Floats  # by way: the least for the operations directly in it
    cost: Floats  # by way
    picked: Ints  # by choice
    effect: Ints  # by way: what the swap does to it
    incoming: Indices  # the operations that the swap brings in

    def copy(self) -> "Choices":
        room = "cost", "picked", "effect", "incoming"
        return self._replace(**{name: getattr(self, name).copy() for name in room})


def by_way(ways: Ways, by_operation: Floats) -> Floats:
    """The total over the operations directly in each way."""
    return np.bincount(ways.of_operation + 1, by_operation, len(ways.choice) + 1)[1:].astype(float)


def make_choices(data: Scaled, shop: Shop) -> Choices:
    ways, order = data.ways, np.array(data.topological_order(), np.uint32)
    weighted_work = by_way(ways, np.minimum.reduceat(shop.weighted_time, data.first_option[:-1]))
    return Choices(
        ways,
        data.first_operation,
        order[np.argsort(data.part_of[order], kind="stable")],
        weighted_work,
        weighted_work.copy(),
        np.zeros(len(ways.within), np.int64),
        np.zeros(len(ways.choice), np.int64),
        np.zeros_like(order),
    )


@kernel
def pick_cheapest(ways: Ways, cost: Floats, picked: Ints, first: int, end: int) -> None:
    """Pick for this range of choices, inner ones first. A way's `cost` grows by its inner picks."""
    for choice in range(end - 1, first - 1, -1):
        best = ways.first_way[choice]
        for way in range(best + 1, ways.first_way[choice + 1]):
            if cost[way] < cost[best]:
                best = way
        picked[choice] = best
        if ways.within[choice] != NO_WAY:
            cost[ways.within[choice]] += cost[best]


@helper
def draw_way_change(ways: Ways, stream: Stream, operation: int) -> tuple[int, int]:
    """A way around a done operation, which must have one, and another of the same choice."""
    left = ways.of_operation[operation]
    while ways.within[ways.choice[left]] != NO_WAY and fraction(stream) < _OUTWARD_CHANCE:
        left = ways.within[ways.choice[left]]
    first, end = ways.first_way[ways.choice[left]], ways.first_way[ways.choice[left] + 1]
    other = first + below(stream, end - first - 1)
    return left, other + (other >= left)


@subroutine
def plan_way_change(choices: Choices, stream: Stream, way: int) -> int:
    """Fill `incoming` with this way's operations, and those of cheap ways inside; count them."""
    ways, swapped = choices.ways, choices.ways.choice[way]
    part, end = ways.part[swapped], swapped + 1
    while end < len(ways.part) and ways.part[end] == part:
        end += 1
    for inner in range(ways.first_way[swapped + 1], ways.first_way[end]):
        choices.cost[inner] = (choices.weighted_work[inner] + 1) * (1 + _NOISE * fraction(stream))
    pick_cheapest(ways, choices.cost, choices.picked, swapped + 1, end)
    choices.picked[swapped] = way
    for choice in range(swapped, end):
        around = _COMES if choice == swapped else _effect(choices, way, ways.within[choice])
        for inner in range(ways.first_way[choice], ways.first_way[choice + 1]):
            passed_over = around == _COMES and inner != choices.picked[choice]
            choices.effect[inner] = _GOES if passed_over else around
    count = 0
    for place in range(choices.first_operation[part], choices.first_operation[part + 1]):
        operation = choices.by_precedence[place]
        if _effect(choices, way, ways.of_operation[operation]) == _COMES:
            choices.incoming[count] = operation
            count += 1
    return count


@helper
def _effect(choices: Choices, way: int, other: int) -> int:
    """A way inside a choice has a higher number than that choice's first."""
    is_outside = other < choices.ways.first_way[choices.ways.choice[way]]
    return _STAYS if is_outside else int(choices.effect[other])


@helper
def is_dropped(choices: Choices, way: int, operation: int) -> bool:
    """Whether the planned swap to `way` skips this operation of the same part."""
    return _effect(choices, way, choices.ways.of_operation[operation]) == _GOES
