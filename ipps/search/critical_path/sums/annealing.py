"""One run of simulated annealing, for the objectives that add up over the parts.

Every part has a critical path of its own here, so nearly every operation is critical and one
path's estimate says little. Random moves on the list, each decoded in full, do better.
"""

import math
from typing import NamedTuple

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.critical_path.budget import Budget, must_end
from ipps.search.critical_path.operation_list import OperationList, decode, decode_inline
from ipps.search.critical_path.precedence import must_precede, needs
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.random_numbers import Stream, below, fraction, new_stream
from ipps.search.critical_path.sums.way_changes import change_way, new_plan
from ipps.search.critical_path.ways import NO_WAY, Choices
from ipps.search.kernels.compiling import helper, kernel
from ipps.search.kernels.limits import holds_resources
from ipps.search.kernels.shop import Clocks, Extensions, Indices, Shop, new_clocks

ITERATIONS_PER_OPERATION = 1500
_HOT, _COLD = 0.7, 0.08  # temperatures, in mean operation times of a part of mean weight
_REACH = 1.5  # the mean distance of a move, in listed operations per machine
_REROUTE_CHANCE = 0.4
_EXCHANGE_CHANCE = 0.35
_CARRY_CHANCE = 0.35
_LARGEST_PENALTY = 2.0**61
_WAY_CHANGE_CHANCE = 0.1


class WindowPenalty(NamedTuple):
    """The price of keeping a machine longer than `closing`, where more work follows.

    The price rises with the delay, because what follows waits for the latest machine.
    """

    closing: Ints
    linear: float
    quadratic: float


class Subproblem(NamedTuple):
    """What is annealed: the whole shop, or a window of it."""

    shop: Shop
    extensions: Extensions | None
    choices: Choices | None
    clocks: Clocks
    penalty: WindowPenalty


@helper
def _value(
    shop: Shop,
    extensions: Extensions | None,
    trial: OperationList,
    clocks: Clocks,
    penalty: WindowPenalty,
) -> int:
    cost, delays = decode_inline(shop, extensions, trial, clocks), 0.0
    for machine in range(len(penalty.closing)):
        delay = clocks.machine[machine] - penalty.closing[machine]
        delays += delay * (1 + penalty.quadratic * delay)
    return cost + int(min(penalty.linear * delays, _LARGEST_PENALTY))


@helper
def _machine(shop: Shop, solution: OperationList, operation: int) -> int:
    return shop.option_machine[solution.option[operation]]  # type: ignore[no-any-return]


@kernel
def _shift(
    shop: Shop,
    extensions: Extensions | None,
    solution: OperationList,
    stream: Stream,
    source: int,
    target: int,
) -> bool:
    """Move the operation at `source` towards `target`; say whether the schedule may differ.

    It either carries along the operations of its part that it meets, or passes those that the
    network lets it pass, which changes the process plan. It never passes a part that it is
    tied to by a need.
    """
    order, step = solution.order, 1 if target > source else -1
    operation, carry = order[source], fraction(stream) < _CARRY_CHANCE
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
def _sort_by_start(order: Indices, count: int, clocks: Clocks) -> None:
    """Keep neighbours in the list close in time. It is nearly sorted, so insertion is fast."""
    for place in range(1, count):
        operation = order[place]
        while place and clocks.start[order[place - 1]] > clocks.start[operation]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = operation


@helper
def _copy(source: OperationList, target: OperationList, low: int, high: int) -> None:
    """Copy the places from `low` to `high`, which hold the same operations in both."""
    for place in range(low, high + 1):
        operation = source.order[np.uint32(place)]
        target.order[np.uint32(place)] = operation
        target.option[operation] = source.option[operation]


@helper
def _propose(
    shop: Shop, extensions: Extensions | None, trial: OperationList, count: int, stream: Stream
) -> tuple[int, int, bool]:
    """Make a random move; return the stretch that it touched and whether it may matter."""
    order, last = trial.order, count - 1
    source, step = below(stream, last + 1), 2 * below(stream, 2) - 1
    operation = order[source]
    option = trial.option[operation]
    if fraction(stream) < _REROUTE_CHANCE:
        trial.option[operation] = _draw_option(shop, stream, operation)
    rerouted = trial.option[operation] != option
    exchange = fraction(stream) < _EXCHANGE_CHANCE
    reach = _REACH * len(shop.transport) / (2 if rerouted else 1)
    target = max(0, min(last, source + step * int(1 - math.log(fraction(stream)) * reach)))
    machine = _machine(shop, trial, operation)
    while exchange and 0 < target < last and _machine(shop, trial, order[target]) != machine:
        target += step
    rival = order[target]
    low, high = min(source, target), max(source, target)
    matters = _shift(shop, extensions, trial, stream, source, target) | rerouted
    if exchange:
        if rerouted:
            trial.option[rival] = _draw_option(shop, stream, rival)
        while order[target] != rival:
            target -= step
        matters |= _shift(shop, extensions, trial, stream, target, source)
    return low, high, matters


@kernel
def _anneal(
    shop: Shop,
    extensions: Extensions | None,
    choices: Choices | None,
    plan: Ints,
    count: int,
    best: OperationList,
    current: OperationList,
    trial: OperationList,
    clocks: Clocks,
    penalty: WindowPenalty,
    stream: Stream,
    temperature: float,
    cooling: float,
    budget: Budget,
) -> int:
    """`count` is the number of operations that are not skipped."""
    last, done = len(trial.order) - 1, 0
    cost = budget.best[0] = _value(shop, extensions, trial, clocks, penalty)
    while done < budget.length and not must_end(budget, done, done):
        if done % count == 0:
            decode(shop, extensions, trial, clocks)
            _sort_by_start(trial.order, count, clocks)
            _copy(trial, current, 0, last)
        done += 1
        temperature *= cooling
        low, high, matters, new_count = 0, -1, True, count
        if (
            choices is not None
            and len(choices.weighted_work)
            and fraction(stream) < _WAY_CHANGE_CHANCE
        ):
            anchor = trial.order[below(stream, count)]
            if choices.ways.of_operation[anchor] != NO_WAY:
                high = last
                new_count = change_way(
                    shop,
                    extensions,  # type: ignore[arg-type]
                    choices,
                    plan,
                    current,
                    trial,
                    clocks,
                    stream,
                    count,
                    anchor,
                )
        if high < 0:
            low, high, matters = _propose(shop, extensions, trial, count, stream)
        new_cost = _value(shop, extensions, trial, clocks, penalty) if matters else cost
        if new_cost <= cost or new_cost - cost < -temperature * math.log(fraction(stream)):
            cost, count = new_cost, new_count
            _copy(trial, current, low, high)
            if cost < budget.best[0]:
                budget.best[0] = cost
                _copy(trial, best, 0, last)
        else:
            _copy(current, trial, low, high)
    return done


def anneal(
    setting: Subproblem,
    solution: OperationList,
    count: int,
    random: np.random.Generator,
    budget: Budget,
    full_length: int,
) -> int:
    """Replace `solution`, of which `count` are done, by the best met; return the iterations."""
    shop, extensions, choices, clocks, penalty = setting
    unit = float(shop.option_time[solution.options_taken()].mean() * shop.weight.mean())
    # A run too short to undo the damage of a high temperature starts cooler.
    hot = max(_COLD, _HOT * min(1, budget.length / max(1, full_length)) ** 0.5)
    cooling = (_COLD / hot) ** (1 / max(1, budget.length))
    solutions = solution, solution.copy(), solution.copy()
    given = shop, extensions, None if choices is None else choices.copy(), new_plan(shop), count
    stream = new_stream(random)
    return _anneal(*given, *solutions, clocks, penalty, stream, hot * unit, cooling, budget)


def improve(
    prepared: PreparedInstance, solution: OperationList, random: np.random.Generator, budget: Budget
) -> tuple[int, int]:
    """Replace `solution` by the best solution met; return the iterations and evaluations."""
    nothing_follows = WindowPenalty(np.zeros(0, np.int64), 0.0, 0.0)
    clocks, count = new_clocks(prepared.shop), len(solution.done())
    whole = Subproblem(
        prepared.shop, prepared.extensions, prepared.choices, clocks, nothing_follows
    )
    done = anneal(whole, solution, count, random, budget, ITERATIONS_PER_OPERATION * count)
    return done, done
