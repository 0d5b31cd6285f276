"""The inner loop: a tabu search over the machines and ways, for a fixed row of priorities."""

from typing import Any, NamedTuple

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.kernels.compiling import helper, is_set, kernel, subroutine, take_next
from ipps.search.kernels.decoder import Decoding, dispatch, place
from ipps.search.kernels.rules import ASPIRATED, NEW_BEST, NO_LIMIT, UPHILL, Rules
from ipps.search.kernels.shop import Extensions, Indices, Shop
from ipps.search.kernels.streams import mix
from ipps.search.two_loop.kernels.candidates import assign, decode_candidates, lay_out
from ipps.search.two_loop.kernels.extended_candidates import (
    decode_extended_candidates,
    drop_skipped_candidates,
)
from ipps.search.two_loop.kernels.lanes import (
    WIDTH,
    add,
    equal,
    less,
    like,
    load,
    minimum,
    multiply,
    shift_right,
    smallest,
    store,
    where,
    xor,
)
from ipps.search.two_loop.kernels.levelling import load_imbalance, weigh_candidates
from ipps.search.two_loop.kernels.workspace import IMBALANCE, Workspace

_NO_OPERATION = 2**31 - 1


@helper
def _draw(work: Workspace, key: Any) -> None:
    """Draw another machine or way for each lane, as a 32-bit hash of (key, operation)."""
    for lane in range(0, len(work.drawn) - 1, WIDTH):
        bits = add(multiply(load(work.operation, lane), 0x9E3779B9), key)
        bits = multiply(xor(bits, shift_right(bits, 16)), 0x7FEB352D)
        bits = multiply(xor(bits, shift_right(bits, 15)), 0x846CA68B)
        # 22 bits times the alternatives fit in 32: see MAX_MACHINES and MAX_WAYS.
        pick = shift_right(multiply(shift_right(bits, 10), load(work.alternatives, lane)), 22)
        option = add(load(work.first_option, lane), pick)
        skips_current = where(less(option, load(work.current, lane)), option, add(option, 1))
        store(work.drawn, lane, skips_current)


@helper
def _open_costs(work: Workspace, lane: int, level: int, unreachable: int) -> Any:
    """A block's costs, without the tabu candidates that do not beat `level`."""
    cost = load(work.cost, lane)
    if_tabu = where(less(cost, level), cost, unreachable)
    return where(equal(load(work.is_tabu, lane), 0), cost, if_tabu)


@helper
def _best_operation(work: Workspace, level: int, unreachable: int) -> int:
    """The operation of the best open candidate, the earliest on a tie."""
    least = like(work.cost, unreachable)
    for lane in range(0, len(work.drawn) - 1, WIDTH):
        least = minimum(least, _open_costs(work, lane, level, unreachable))
    cost = smallest(least)
    if cost == unreachable:
        return _NO_OPERATION
    earliest = like(work.operation, _NO_OPERATION)
    for lane in range(0, len(work.drawn) - 1, WIDTH):
        ties = equal(_open_costs(work, lane, level, unreachable), cost)
        earliest = minimum(earliest, where(ties, load(work.operation, lane), _NO_OPERATION))
    return int(smallest(earliest))


@helper
def _decode_one_by_one(
    shop: Shop, extensions: Extensions | None, decoding: Decoding, work: Workspace, halt: Ints
) -> None:
    for lane in range(work.state[0].lanes):
        if is_set(halt):
            return
        entry = work.operation[lane]
        work.options[entry] = work.drawn[lane]
        work.cost[lane] = place(shop, extensions, work.options, decoding)
        work.options[entry] = work.current[lane]
        work.is_tabu[lane] = work.tabu_until[work.drawn[lane]] >= work.state[0].iteration


@subroutine
def _begin(
    shop: Shop,
    extensions: Extensions | None,
    scalar: int | None,
    options: Indices,
    decoding: Decoding,
    work: Workspace,
    stream: Any,
    frozen: bool,
) -> None:
    state = work.state[0]
    state.stream = stream
    state.iteration = state.stall = state.events = 0
    state.evaluations = 1
    if scalar is not None and scalar == IMBALANCE:
        state.cost = state.best = load_imbalance(shop, extensions, options, decoding)
    else:
        state.cost = state.best = place(shop, extensions, options, decoding)
    for operation in range(len(options)):
        work.best_options[operation] = options[operation]
    if not frozen:  # With frozen routes that one decoding is all.
        lay_out(shop, options, decoding, work)
        for option in range(len(work.tabu_until)):
            work.tabu_until[option] = 0


@subroutine
def _search(
    shop: Shop,
    extensions: Extensions | None,
    scalar: int | None,
    rules: Rules,
    decoding: Decoding,
    work: Workspace,
    until: int,
    halt: Ints,
) -> None:
    state = work.state[0]
    lanes, unreachable = state.lanes, state.unreachable
    while lanes and state.stall < rules.stall_limit and state.iteration < until:
        state.iteration = iteration = state.iteration + 1
        _draw(work, mix(state.stream, iteration))
        if scalar is not None:
            if scalar == IMBALANCE:
                weigh_candidates(shop, extensions, decoding, work, iteration)
            else:
                _decode_one_by_one(shop, extensions, decoding, work, halt)
        elif extensions is None:
            decode_candidates(shop, work, iteration)
        else:
            decode_extended_candidates(shop, extensions, decoding, work)
        if is_set(halt):  # Some of the costs may be missing.
            return
        if extensions is None:
            state.evaluations += lanes
        else:
            state.evaluations += drop_skipped_candidates(
                shop, extensions, decoding, work, iteration
            )
        last = len(work.drawn) - 1 - WIDTH
        in_use = less(like(work.cost, 0), load(work.alternatives, last))
        store(work.cost, last, where(in_use, load(work.cost, last), unreachable))

        # Nothing is below level 0. If every candidate is tabu, the best of them is forced.
        moved = _best_operation(work, state.best if rules.aspiration else 0, unreachable)
        forced = moved == _NO_OPERATION
        if forced:
            moved = _best_operation(work, unreachable, unreachable)
        operation = np.uint32(moved)
        lane = work.steps[work.position[operation]].lane
        cost = work.cost[lane]
        state.events |= ASPIRATED * (work.is_tabu[lane] != 0 and not forced)
        state.events |= UPHILL * (cost > state.cost)

        # A list that takes one entry per move holds each for exactly its length.
        work.tabu_until[work.options[operation]] = iteration + rules.tabu_length
        assign(work, moved, work.drawn[lane])
        state.moved, state.cost = moved, cost
        state.stall += 1
        if cost < state.best:
            state.best, state.stall = cost, 0
            state.events |= NEW_BEST
            for index in range(len(work.options)):
                work.best_options[index] = work.options[index]


class Swaps(NamedTuple):
    """The candidates of one outer iteration, which the threads share out and fill in."""

    seed: int
    iteration: int
    priorities: Indices
    options: Indices
    pairs: Indices  # (candidates, 2)
    next_candidate: Ints
    cost: Ints  # -1 until valued
    inner_iterations: Ints
    events: Ints
    evaluations: Ints


class Worker(NamedTuple):
    """What one thread owns. It keeps only the machine row of its best candidate."""

    decoding: Decoding
    work: Workspace
    priorities: Indices
    kept_candidate: Ints
    kept_options: Indices


@kernel
def run_inner_loops(
    shop: Shop,
    extensions: Extensions | None,
    scalar: int | None,
    rules: Rules,
    swaps: Swaps,
    worker: Worker,
    last: int,
    until: int,
    halt: Ints,
) -> None:
    """Value the unclaimed candidates up to `last`, each by an inner loop of its own.

    With `until`, a loop pauses after that iteration; a negative `last` then carries it on.
    `scalar` is DECODER or IMBALANCE, or None for the vector lanes, which Numba compiles apart.
    """
    work, state = worker.work, worker.work.state[0]
    if last < 0:
        _search(shop, extensions, scalar, rules, worker.decoding, work, until, halt)
        return
    kept_cost = NO_LIMIT
    while not is_set(halt):
        candidate = take_next(swaps.next_candidate)
        if candidate > last:
            return
        for operation in range(len(swaps.priorities)):
            worker.priorities[operation] = swaps.priorities[operation]
        first, second = swaps.pairs[candidate, 0], swaps.pairs[candidate, 1]
        worker.priorities[first] = swaps.priorities[second]
        worker.priorities[second] = swaps.priorities[first]
        dispatch(shop, extensions, worker.priorities, worker.decoding)
        stream = mix(mix(swaps.seed, swaps.iteration), candidate)
        _begin(
            shop,
            extensions,
            scalar,
            swaps.options,
            worker.decoding,
            work,
            stream,
            not rules.stall_limit,
        )
        if rules.stall_limit:
            _search(shop, extensions, scalar, rules, worker.decoding, work, until, halt)

        swaps.cost[candidate] = state.best
        swaps.inner_iterations[candidate] = state.iteration
        swaps.events[candidate] = state.events
        swaps.evaluations[candidate] = state.evaluations
        if state.best < kept_cost:
            kept_cost, worker.kept_candidate[0] = state.best, candidate
            for operation in range(len(swaps.options)):
                worker.kept_options[operation] = work.best_options[operation]
