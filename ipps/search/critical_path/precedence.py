"""Which operations and parts must stay in their order when the search moves one."""

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints, Scaled
from ipps.search.kernels.compiling import helper
from ipps.search.kernels.shop import Shop, Wider


def ancestor_bits(data: Scaled) -> tuple[NDArray[np.uint8], Ints]:
    """All that comes before each operation: an arc alone is lost with a skipped operation."""
    first = data.first_operation[data.part_of]
    width = (np.diff(data.first_operation)[data.part_of] + 7) // 8
    start = np.cumsum(width) - width
    bits = np.zeros(width.sum(), np.uint8)
    for later in data.topological_order():
        row = bits[start[later] : start[later] + width[later]]
        for earlier in data.predecessors[later]:
            row |= bits[start[earlier] : start[earlier] + width[later]]
            byte, bit = divmod(earlier - int(first[later]), 8)
            row[byte] |= 1 << bit
    return bits, 8 * start - first


@helper
def is_ancestor(wider: Wider, earlier: int, later: int) -> bool:
    """For two operations of one part."""
    bit = np.uint64(wider.first_ancestor[later] + earlier)
    return bool(wider.ancestors[bit >> np.uint64(3)] >> (bit & np.uint64(7)) & np.uint64(1))


@helper
def needs(wider: Wider, part: int, other: int) -> bool:
    found = False
    for arc in range(wider.first_need[part], wider.first_need[part + 1]):
        found |= wider.need[arc] == other
    return found


@helper
def must_precede(shop: Shop, wider: Wider | None, earlier: int, later: int) -> bool:
    """Whether the network keeps two neighbours in a process plan in this order."""
    if wider is not None:
        return is_ancestor(wider, earlier, later)
    found = False
    for arc in range(shop.first_predecessor[later], shop.first_predecessor[later + 1]):
        found |= shop.predecessor[arc] == earlier
    return found
