"""The two-loop search written the straightforward way in Numba: the baseline for its speed.

Every candidate is decoded in full, in 64-bit integers. It allocates nothing inside its loops,
and it makes the same random draws, so its trajectory must equal the fast search's.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ipps import Instance
from ipps.model.objectives import Objective
from ipps.model.scaled import Ints
from ipps.search.decoding import Rows, random_solution
from ipps.search.kernels.compiling import helper, kernel
from ipps.search.kernels.decoder import (
    Decoding,
    decode_rows,
    dispatch,
    new_decoding,
    place,
)
from ipps.search.kernels.rules import NO_LIMIT, Rules
from ipps.search.kernels.shop import Indices, Shop, shop_of
from ipps.search.kernels.streams import mix
from ipps.search.two_loop.outer import draw_pairs
from ipps.search.two_loop.parameters import TabuParameters


class PlainIteration(NamedTuple):
    costs: list[int]
    chosen: int
    options: list[int]
    evaluations: int


@helper
def _other_option(shop: Shop, operation: int, current: int, key: Any) -> int:
    bits = np.uint32(operation * 0x9E3779B9 + np.uint32(key))
    bits = np.uint32((bits ^ (bits >> 16)) * 0x7FEB352D)
    bits = np.uint32((bits ^ (bits >> 15)) * 0x846CA68B)
    first = np.int64(shop.first_option[operation])
    option = first + ((bits >> 10) * (shop.first_option[operation + 1] - first - 1) >> 22)
    return int(option + (option >= current))


@kernel
def _inner_loop(
    shop: Shop,
    rules: Rules,
    names: tuple[int, int, int],
    rows: tuple[Indices, Indices, Indices],
    tabu_until: Ints,
    work: Decoding,
) -> tuple[int, int]:
    priorities, options, best_options = rows
    stream = mix(mix(names[0], names[1]), names[2])
    dispatch(shop, None, priorities, work)
    best = place(shop, None, options, work)
    iteration, stall, evaluations = 0, 0, 1
    while stall < rules.stall_limit:
        iteration += 1
        key = mix(stream, iteration)
        move = fallback = (NO_LIMIT, 0, 0)
        for operation in range(len(options)):
            if shop.first_option[operation + 1] - shop.first_option[operation] == 1:
                continue
            current = options[operation]
            options[operation] = other = _other_option(shop, operation, current, key)
            cost = place(shop, None, options, work)
            options[operation] = current
            evaluations += 1
            if cost < fallback[0]:
                fallback = (cost, operation, other)
            if cost < move[0] and (tabu_until[other] < iteration or cost < best):
                move = (cost, operation, other)
        if fallback[0] == NO_LIMIT:
            break
        cost, operation, other = fallback if move[0] == NO_LIMIT else move
        tabu_until[options[operation]] = iteration + rules.tabu_length
        options[operation] = other
        stall += 1
        if cost < best:
            best, stall = cost, 0
            for index in range(len(options)):
                best_options[index] = options[index]
    return best, evaluations


def plain_search(instance: Instance, objective: str, seed: int) -> Iterator[PlainIteration]:
    """The outer iterations of a run with the paper's parameters."""
    shop, _ = shop_of(instance, Objective(objective))
    outer, inner = (TabuParameters().rules(instance, inner) for inner in (False, True))
    work, tabu_until = new_decoding(shop), np.zeros(len(shop.option_time), np.int64)
    now = Rows.of(instance, random_solution(instance, seed))
    best = decode_rows(shop, None, now.priorities, now.options, work)
    options, found = now.options.copy(), np.zeros((instance.tor, instance.tor), np.uint32)
    tabu_list: list[tuple[int, int]] = []
    iteration, stall, evaluations = 0, 0, 1
    while stall < outer.stall_limit:
        iteration += 1
        pairs, costs = draw_pairs(seed, iteration, instance.tor, instance.tor), []
        for index, (a, b) in enumerate(pairs):
            options[:] = found[index] = now.options
            tabu_until[:] = 0
            rows = now.swapped(a - 1, b - 1).priorities, options, found[index]
            cost, count = _inner_loop(shop, inner, (seed, iteration, index), rows, tabu_until, work)
            costs.append(cost)
            evaluations += count
        allowed = [i for i, pair in enumerate(pairs) if pair not in tabu_list or costs[i] < best]
        chosen = min(allowed or range(len(pairs)), key=costs.__getitem__)
        a, b = pairs[chosen]
        now = Rows(now.priorities, found[chosen].copy()).swapped(a - 1, b - 1)
        tabu_list = [*tabu_list, (a, b)][-outer.tabu_length :]
        stall = 0 if costs[chosen] < best else stall + 1
        best = min(best, costs[chosen])
        yield PlainIteration(costs, chosen, now.options.tolist(), evaluations)
