"""The annealing's random moves on a list of operations."""

import math
from typing import NamedTuple

import numpy as np

from ipps.search.critical_path.operation_list import OperationList
from ipps.search.critical_path.precedence import must_precede, needs
from ipps.search.critical_path.random_numbers import Stream, below, fraction
from ipps.search.kernels.compiling import helper
from ipps.search.kernels.limits import holds_resources
from ipps.search.kernels.shop import Extensions, Shop


class MoveMix(NamedTuple):
    """The first three are chances."""

    reroute: float  # that the operation also draws a machine
    exchange: float  # that it trades places with one on its machine
    carry: float  # that it takes along the operations of its part that it meets
    reach: float  # the mean distance of a move, in listed operations per machine


@helper
def _machine(shop: Shop, solution: OperationList, operation: int) -> int:
    return shop.option_machine[solution.option[operation]]  # type: ignore[no-any-return]


@helper
def _shift(
    shop: Shop,
    extensions: Extensions | None,
    solution: OperationList,
    carry: bool,
    source: int,
    target: int,
) -> bool:
    """Move the operation at `source` towards `target`; say whether the schedule may differ.

    It either carries along the operations of its part that it meets, or passes those that the
    network lets it pass, which changes the process plan. It never passes a part that it is
    tied to by a need.
    """
    order, step = solution.order, 1 if target > source else -1
    operation = order[source]
    part, machine = shop.part_of[operation], _machine(shop, solution, operation)
    rear, matters, holds = source, False, holds_resources(shop.limits, operation)
    for front in range(source + step, target + step, step):
        other = order[front]
        if shop.part_of[other] == part:
            if carry:
                continue
            earlier, later = (operation, other) if step > 0 else (other, operation)
            if must_precede(shop, extensions, earlier, later):
                break
            matters = True
        elif extensions is not None and len(extensions.component):
            assembly, needed = (
                (shop.part_of[other], part) if step > 0 else (part, shop.part_of[other])
            )
            if needs(extensions, assembly, needed):
                break
        matters |= _machine(shop, solution, other) == machine or front != rear + step
        matters |= holds and holds_resources(shop.limits, other)
        for place in range(front, rear, -step):
            order[place] = order[place - step]
        order[rear] = other
        rear += step
    return matters


@helper
def _draw_option(shop: Shop, stream: Stream, operation: int) -> int:
    """The less wasteful of two options drawn at random."""
    first = int(shop.first_option[operation])
    count = shop.first_option[operation + 1] - first
    one, other = first + below(stream, count), first + below(stream, count)
    return one if shop.weighted_time[one] < shop.weighted_time[other] else other


@helper
def copy_places(source: OperationList, target: OperationList, low: int, high: int) -> None:
    """Copy the places from `low` to `high`, which hold the same operations in both."""
    for place in range(low, high + 1):
        operation = source.order[np.uint32(place)]
        target.order[np.uint32(place)] = operation
        target.option[operation] = source.option[operation]


@helper
def propose(
    shop: Shop,
    extensions: Extensions | None,
    trial: OperationList,
    count: int,
    mix: MoveMix,
    stream: Stream,
) -> tuple[int, int, bool]:
    """Make a random move; return the stretch that it touched and whether it may matter."""
    order, last = trial.order, count - 1
    source, step = below(stream, last + 1), 2 * below(stream, 2) - 1
    operation = order[source]
    option = trial.option[operation]
    if fraction(stream) < mix.reroute:
        trial.option[operation] = _draw_option(shop, stream, operation)
    rerouted = trial.option[operation] != option
    exchange = fraction(stream) < mix.exchange
    reach = mix.reach * len(shop.transport) / (2 if rerouted else 1)
    target = max(0, min(last, source + step * int(1 - math.log(fraction(stream)) * reach)))
    machine = _machine(shop, trial, operation)
    while exchange and 0 < target < last and _machine(shop, trial, order[target]) != machine:
        target += step
    rival = order[target]
    low, high = min(source, target), max(source, target)
    matters = (
        _shift(shop, extensions, trial, fraction(stream) < mix.carry, source, target) | rerouted
    )
    if exchange:
        if rerouted:
            trial.option[rival] = _draw_option(shop, stream, rival)
        while order[target] != rival:
            target -= step
        matters |= _shift(shop, extensions, trial, fraction(stream) < mix.carry, target, source)
    return low, high, matters
