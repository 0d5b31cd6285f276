"""The decoder: from a solution's rows to a dispatch order, start times and a cost.

The row of options has an entry for each operation, its machine, and then one for each choice,
its way. A search can so change a way just as it changes a machine.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.search.kernels.compiling import helper, kernel, trailing_zeros
from ipps.search.kernels.shop import (
    Clocks,
    Extensions,
    Indices,
    Shop,
    append,
    cost_of,
    new_clocks,
    part_ready,
    reset,
)


class Decoding(NamedTuple):
    """One thread's scratch space. `order` and `clocks.start` are the decoder's output."""

    order: Indices
    clocks: Clocks
    waiting: Indices  # predecessors not yet placed
    by_rank: Indices  # the operation with the highest priority comes first
    ready: NDArray[np.uint64]  # a bit for each rank
    taken: NDArray[np.bool_]  # by way
    unplaced: Indices  # by part: its operations that are not yet in the order
    last: Indices  # by part: its last operation in the order


def new_decoding(shop: Shop) -> Decoding:
    count, parts = len(shop.part_of), len(shop.release)
    return Decoding(
        order=np.zeros(count, np.uint32),
        clocks=new_clocks(shop),
        waiting=np.zeros(count, np.uint32),
        by_rank=np.zeros(count, np.uint32),
        ready=np.zeros(count // 64 + 1, np.uint64),
        taken=np.ones(1 + int(shop.first_option[-1]) - len(shop.option_time), bool),
        unplaced=np.zeros(parts, np.uint32),
        last=np.zeros(parts, np.uint32),
    )


@helper
def _mark_ready(ready: NDArray[np.uint64], rank: int, is_ready: bool) -> None:
    ready[np.uint32(rank >> 6)] |= np.uint64(is_ready) << np.uint64(rank & 63)


@helper
def _release_successor(priorities: Indices, work: Decoding, operation: int) -> None:
    """One of the operation's predecessors has been placed."""
    work.waiting[operation] -= 1
    _mark_ready(work.ready, len(priorities) - priorities[operation], work.waiting[operation] == 0)


@helper
def _unblock_assemblies(
    extensions: Extensions, priorities: Indices, work: Decoding, part: int
) -> None:
    for arc in range(extensions.first_assembly[part], extensions.first_assembly[part + 1]):
        assembly = extensions.assembly[arc]
        for operation in range(
            extensions.first_operation[assembly], extensions.first_operation[assembly + 1]
        ):
            _release_successor(priorities, work, operation)


@helper
def dispatch(
    shop: Shop, extensions: Extensions | None, priorities: Indices, work: Decoding
) -> None:
    """Fill `work.order`: again and again, take the ready operation with the highest priority.

    The order holds skipped operations too, so it does not depend on the ways.
    """
    count = len(priorities)
    if extensions is not None:
        for part in range(len(shop.release)):
            work.unplaced[part] = (
                extensions.first_operation[part + 1] - extensions.first_operation[part]
            )
    for operation in range(count):
        rank = count - priorities[operation]
        work.by_rank[rank] = operation
        waiting = shop.first_predecessor[operation + 1] - shop.first_predecessor[operation]
        if extensions is not None:  # Each part that its part needs counts as one more predecessor.
            owner = shop.part_of[operation]
            waiting += extensions.first_component[owner + 1] - extensions.first_component[owner]
        work.waiting[operation] = waiting
        _mark_ready(work.ready, rank, waiting == 0)
    for position in range(count):
        word = 0
        while work.ready[word] == 0:
            word += 1
        bits = work.ready[word]
        work.ready[word] = bits & (bits - np.uint64(1))
        taken = work.by_rank[word * 64 + np.uint32(trailing_zeros(bits))]
        work.order[position] = taken
        for arc in range(shop.first_successor[taken], shop.first_successor[taken + 1]):
            _release_successor(priorities, work, shop.successor[arc])
        if extensions is not None:
            owner = shop.part_of[taken]
            work.last[owner] = taken
            work.unplaced[owner] -= 1
            if work.unplaced[owner] == 0:
                _unblock_assemblies(extensions, priorities, work, owner)


@helper
def mark_taken(
    shop: Shop, extensions: Extensions, options: Indices, taken: NDArray[np.bool_]
) -> None:
    """A way is taken if it is picked, and the way around its choice is taken."""
    for entry in range(len(shop.part_of), len(options)):
        for option in range(shop.first_option[entry], shop.first_option[entry + 1]):
            way = option + 1 - len(shop.option_time)
            taken[way] = option == options[entry] and taken[extensions.required_way[entry]]


@helper
def place(shop: Shop, extensions: Extensions | None, options: Indices, work: Decoding) -> int:
    """Append each operation of `work.order` that is done, and return the cost."""
    clocks = work.clocks
    reset(shop, extensions, clocks)
    if extensions is not None:
        mark_taken(shop, extensions, options, work.taken)
    for operation in work.order:
        if extensions is not None and not work.taken[extensions.required_way[operation]]:
            # This keeps the starts of a part's operations in the order of its plan.
            clocks.start[operation] = part_ready(shop, extensions, clocks, shop.part_of[operation])
        else:
            append(shop, extensions, clocks, operation, options[operation])
    return cost_of(shop, clocks)


@kernel
def decode_rows(
    shop: Shop, extensions: Extensions | None, priorities: Indices, options: Indices, work: Decoding
) -> int:
    """Decode a solution into `work`, and return its cost."""
    dispatch(shop, extensions, priorities, work)
    return place(shop, extensions, options, work)
