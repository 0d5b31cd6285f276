"""The decoder: from the two rows to a dispatch order, start times and a cost."""

from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.scaled import Ints, scaled
from ipps.search.kernels.compiling import helper, kernel

Indices = NDArray[np.uint32]  # Unsigned, so that Numba does not test for negative indices.

# What a cost measures. IMBALANCE is the hierarchical method's first stage.
MAKESPAN, FLOW_TIME, TARDINESS, IMBALANCE = range(4)
KINDS = dict(zip(Objective, (MAKESPAN, FLOW_TIME, TARDINESS), strict=True))


class Shop(NamedTuple):
    """An instance and objective for kernels; see `Scaled` and `Goal` for the fields."""

    kind: int
    part_of: Indices
    predecessor_count: Indices
    first_successor: Indices
    successors: Indices
    first_option: Indices
    option_machine: Indices
    option_time: Ints
    transport: Ints
    release: Ints
    due: Ints
    weight: Ints


class Decoding(NamedTuple):
    """One thread's scratch space. `order` and `start` are the decoder's output."""

    order: Indices
    start: Ints
    waiting: Indices  # predecessors not yet placed
    by_rank: Indices  # the operation with the highest priority comes first
    ready: NDArray[np.uint64]  # a bit for each rank
    part_free: Ints
    machine_free: Ints


@lru_cache(maxsize=32)
def shop_of(instance: Instance, objective: Objective) -> Shop:
    data = scaled(instance)
    goal = data.goal(objective)

    def indices(values: Any) -> Indices:
        return np.array(values, np.uint32)

    return Shop(
        kind=KINDS[objective],
        part_of=indices(data.part_of),
        predecessor_count=indices([len(earlier) for earlier in data.predecessors]),
        first_successor=indices(list(accumulate(map(len, data.successors), initial=0))),
        successors=indices([operation for later in data.successors for operation in later]),
        first_option=indices(data.first_option),
        option_machine=indices(data.option_machine),
        option_time=data.option_time,
        transport=data.transport,
        release=data.release,
        due=goal.due,
        weight=goal.weight,
    )


def new_decoding(shop: Shop) -> Decoding:
    count = len(shop.part_of)
    return Decoding(
        order=np.zeros(count, np.uint32),
        start=np.zeros(count, np.int64),
        waiting=np.zeros(count, np.uint32),
        by_rank=np.zeros(count, np.uint32),
        ready=np.zeros(count // 64 + 1, np.uint64),
        part_free=np.zeros(len(shop.release), np.int64),
        machine_free=np.zeros(len(shop.transport), np.int64),
    )


@helper
def _mark_ready(ready: NDArray[np.uint64], rank: int, is_ready: bool) -> None:
    ready[np.uint32(rank >> 6)] |= np.uint64(is_ready) << np.uint64(rank & 63)


@helper
def dispatch(shop: Shop, priorities: Indices, work: Decoding) -> None:
    """Fill `work.order`: again and again, take the ready operation with the highest priority."""
    count = len(priorities)
    for operation in range(count):
        rank = count - priorities[operation]
        work.by_rank[rank] = operation
        work.waiting[operation] = shop.predecessor_count[operation]
        _mark_ready(work.ready, rank, shop.predecessor_count[operation] == 0)
    for position in range(count):
        word = 0
        while work.ready[word] == 0:
            word += 1
        bits = work.ready[word]
        work.ready[word] = bits & (bits - np.uint64(1))
        taken = work.by_rank[word * 64 + np.uint32(trailing_zeros(bits))]
        work.order[position] = taken
        for arc in range(shop.first_successor[taken], shop.first_successor[taken + 1]):
            later = shop.successors[arc]
            work.waiting[later] -= 1
            _mark_ready(work.ready, count - priorities[later], work.waiting[later] == 0)


@helper
def place(shop: Shop, options: Indices, work: Decoding) -> int:
    """Start each operation of `work.order` as early as its part and machine allow."""
    for part in range(len(shop.release)):
        work.part_free[part] = shop.release[part]
    for machine in range(len(shop.transport)):
        work.machine_free[machine] = 0
    for operation in work.order:
        option, part = options[operation], shop.part_of[operation]
        machine = shop.option_machine[option]
        start = max(work.part_free[part] + shop.transport[machine], work.machine_free[machine])
        work.start[operation] = start
        work.machine_free[machine] = start + shop.option_time[option]
        work.part_free[part] = work.machine_free[machine] + shop.transport[machine]
    cost = 0
    for part in range(len(shop.release)):
        if shop.kind == MAKESPAN:
            cost = max(cost, work.part_free[part])
        else:
            cost += shop.weight[part] * max(0, work.part_free[part] - shop.due[part])
    return cost


@kernel
def decode_rows(shop: Shop, priorities: Indices, options: Indices, work: Decoding) -> int:
    dispatch(shop, priorities, work)
    return place(shop, options, work)
