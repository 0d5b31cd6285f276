"""Annealing the makespan in sweeps over the list, one short window after another.

A move decodes only its window; see `cut`. Few moves change the makespan itself, so a move is also
judged by the pressure of the paths that are nearly critical, and by the machine time that it adds.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ipps.search.critical_path.budget import Budget, must_end
from ipps.search.critical_path.list_moves import MoveMix, copy_places, propose
from ipps.search.critical_path.operation_list import OperationList, decode
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.random_numbers import Stream, below, fraction, new_stream
from ipps.search.critical_path.sweeps.cut import (
    Rest,
    advance_cut,
    copy_clocks,
    decode_backwards,
    lateness,
    new_rest,
)
from ipps.search.critical_path.sweeps.mirror import Mirror
from ipps.search.kernels.compiling import helper, kernel, subroutine
from ipps.search.kernels.shop import (
    Clocks,
    Extensions,
    Floats,
    Indices,
    Shop,
    append,
    end_of,
    new_clocks,
    reset,
)

_HOT, _COLD = 0.05, 0.02  # temperatures, in mean operation times, like the next
_MARGIN = 0.5
_PRESSURE_WEIGHT = 0.3
_LOAD_WEIGHT = 0.5  # on the mean load of the machines
_STRIDE = 1.25  # half a window, in operations per machine
_SHORTEST_STRIDE = 12
_MOST_UNITS_KEPT = 4_000_000
_MOVES = MoveMix(reroute=0.7, exchange=0.5, carry=0.8, reach=1.5)


class _Tuning(NamedTuple):
    stride: int
    margin: int
    pressure_weight: float
    load_weight: float
    moves: MoveMix
    hot: float
    cooling: float


class _Work(NamedTuple):
    current: OperationList
    trial: OperationList
    opening: Clocks  # at the start of the window
    clocks: Clocks
    rest: Rest
    parts: Indices  # those in the window
    is_listed: Indices  # by part: whether it is among those
    key: Floats  # by operation


@helper
def _sort_by_key(order: Indices, count: int, key: Floats) -> None:
    """The list is nearly sorted, so insertion is fast."""
    for place in range(1, count):
        operation = order[place]
        while place and key[order[place - 1]] > key[operation]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = operation


@subroutine
def _justify(
    shop: Shop, mirror: Mirror, work: _Work, count: int, makespan: int, cuts: Any, stream: Stream
) -> None:
    """List the operations by a time between their earliest and their latest, and decode backwards.

    Each pass shares the resources' units out afresh, which closes gaps that no single move would.
    """
    trial, key, share = work.trial, work.key, fraction(stream)
    for operation in trial.order[:count]:
        start = work.clocks.start[operation]
        key[operation] = (start + end_of(shop, work.clocks, trial.option[operation], start)) / 2
    _sort_by_key(trial.order, count, key)
    decode_backwards(mirror, trial, count, makespan, cuts, work.rest)
    for operation in trial.order[:count]:
        latest_end = mirror.horizon - work.rest.clocks.start[operation]
        key[operation] = share * key[operation] + (1 - share) * latest_end
    _sort_by_key(trial.order, count, key)
    decode_backwards(mirror, trial, count, makespan, cuts, work.rest)
    copy_places(trial, work.current, 0, count - 1)


@helper
def _list_parts(shop: Shop, work: _Work, window: Indices) -> int:
    """Fill in `work.parts`, and count them."""
    found = 0
    for operation in window:
        part = shop.part_of[operation]
        if not work.is_listed[part]:
            work.is_listed[part], work.parts[found] = 1, part
            found += 1
    for part in work.parts[:found]:
        work.is_listed[part] = 0
    return found


@subroutine
def _anneal_window(
    shop: Shop,
    extensions: Extensions,
    mirror: Mirror,
    work: _Work,
    tuning: _Tuning,
    window: tuple[int, int],
    moves: int,
    temperature: float,
    stream: Stream,
) -> None:
    current, trial, clocks = work.current, work.trial, work.clocks
    listed = OperationList(trial.order[window[0] : window[1]], trial.option)
    kept = OperationList(current.order[window[0] : window[1]], current.option)
    parts, cost = work.parts[: _list_parts(shop, work, listed.order)], math.inf
    low, high, matters = 0, -1, True
    for move in range(moves + 1):  # The first pass values the window as it is.
        if move:
            low, high, matters = propose(
                shop, extensions, listed, len(listed.order), tuning.moves, stream
            )
        new_cost, load = cost, 0.0
        if matters:
            copy_clocks(parts, work.opening, clocks)
            for operation in listed.order:
                append(shop, extensions, clocks, operation, listed.option[operation])
                load += shop.weighted_time[listed.option[operation]]
            late, pressure = lateness(
                shop, extensions, mirror, parts, clocks, work.rest.clocks, tuning.margin
            )
            new_cost = late + tuning.pressure_weight * pressure + tuning.load_weight * load
        if new_cost <= cost or new_cost - cost < -temperature * math.log(fraction(stream)):
            cost = new_cost
            copy_places(listed, kept, low, high)
        else:
            copy_places(kept, listed, low, high)


@kernel
def _sweep(
    shop: Shop,
    extensions: Extensions,
    mirror: Mirror,
    work: _Work,
    tuning: _Tuning,
    best: OperationList,
    count: int,
    stream: Stream,
    budget: Budget,
) -> int:
    """`count` is the number of operations that are not skipped."""
    trial, stride, done, length = work.trial, tuning.stride, 0, budget.length
    while True:
        makespan = decode(shop, extensions, trial, work.clocks)
        if makespan < budget.best[0]:
            budget.best[0] = makespan
            copy_places(trial, best, 0, count - 1)
        if done >= length or must_end(budget, done, done):
            return done
        first = 1 + below(stream, min(stride, count))
        _justify(shop, mirror, work, count, makespan, (first, stride), stream)
        reset(shop, extensions, work.opening)
        reset(shop, extensions, work.clocks)
        # A run with less than a sweep left spreads its moves over the whole list.
        share, low, high, cut = min(1.0, (length - done) / (2 * count)), 0, 0, 0
        while high < count and done < length and not must_end(budget, done, done):
            edge = min(count, first + cut * stride)
            advance_cut(shop, trial, high, edge, cut, work.rest)
            while low < first + (cut - 2) * stride:
                operation = trial.order[low]
                append(shop, extensions, work.opening, operation, trial.option[operation])
                part, low = shop.part_of[operation], low + 1
                work.clocks.part[part] = work.opening.part[part]  # An assembly may need it.
            high, cut = edge, cut + 1
            moves = min(length - done, math.ceil(share * (high - low)))
            temperature = tuning.hot * tuning.cooling**done
            _anneal_window(
                shop, extensions, mirror, work, tuning, (low, high), moves, temperature, stream
            )
            done += moves


def improve(
    prepared: PreparedInstance, solution: OperationList, random: np.random.Generator, budget: Budget
) -> int:
    """Replace `solution` by the best solution met; return the iterations."""
    shop, count, machines = prepared.shop, len(solution.done()), len(prepared.shop.transport)
    assert shop.limits
    assert prepared.extensions
    unit = float(shop.option_time[solution.options_taken()].mean())
    stride = max(_SHORTEST_STRIDE, int(_STRIDE * machines))
    tuning = _Tuning(
        max(stride, count * shop.limits.units // _MOST_UNITS_KEPT),
        round(_MARGIN * unit),
        _PRESSURE_WEIGHT,
        _LOAD_WEIGHT / machines,
        _MOVES,
        _HOT * unit,
        (_COLD / _HOT) ** (1 / max(1, budget.length)),
    )
    work = _Work(
        solution.copy(),
        solution.copy(),
        new_clocks(shop),
        new_clocks(shop),
        new_rest(shop, tuning.stride),
        np.zeros(len(shop.release), np.uint32),
        np.zeros(len(shop.release), np.uint32),
        np.zeros(len(shop.part_of)),
    )
    given = shop, prepared.extensions, prepared.mirror.for_one_run()
    return _sweep(*given, work, tuning, solution, count, new_stream(random), budget)
