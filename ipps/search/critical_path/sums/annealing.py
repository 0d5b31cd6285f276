"""One run of simulated annealing, for the objectives that add up over the parts.

Every part has a critical path of its own here, so nearly every operation is critical and one
path's estimate says little. Random moves on the list, each decoded in full, do better.
"""

import math
from typing import NamedTuple

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.critical_path.budget import Budget, must_end
from ipps.search.critical_path.list_moves import MoveMix, copy_places, propose
from ipps.search.critical_path.operation_list import OperationList, decode, decode_inline
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.random_numbers import Stream, below, fraction, new_stream
from ipps.search.critical_path.sums.way_changes import change_way, new_plan
from ipps.search.critical_path.ways import NO_WAY, Choices
from ipps.search.kernels.compiling import helper, kernel
from ipps.search.kernels.shop import Clocks, Extensions, Indices, Shop, new_clocks

ITERATIONS_PER_OPERATION = 1500
_HOT, _COLD = 0.7, 0.08  # temperatures, in mean operation times of a part of mean weight
_MOVES = MoveMix(reroute=0.4, exchange=0.35, carry=0.35, reach=1.5)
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
def _sort_by_start(order: Indices, count: int, clocks: Clocks) -> None:
    """Keep neighbours in the list close in time. It is nearly sorted, so insertion is fast."""
    for place in range(1, count):
        operation = order[place]
        while place and clocks.start[order[place - 1]] > clocks.start[operation]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = operation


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
            copy_places(trial, current, 0, last)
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
            low, high, matters = propose(shop, extensions, trial, count, _MOVES, stream)
        new_cost = _value(shop, extensions, trial, clocks, penalty) if matters else cost
        if new_cost <= cost or new_cost - cost < -temperature * math.log(fraction(stream)):
            cost, count = new_cost, new_count
            copy_places(trial, current, low, high)
            if cost < budget.best[0]:
                budget.best[0] = cost
                copy_places(trial, best, 0, last)
        else:
            copy_places(current, trial, low, high)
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
