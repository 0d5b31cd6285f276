"""Which operations and parts must stay in their order when the search moves one."""

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints, Scaled
from ipps.search.kernels.compiling import helper
from ipps.search.kernels.shop import Extensions, Shop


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
def is_ancestor(extensions: Extensions, earlier: int, later: int) -> bool:
    """For two operations of one part."""
    bit = np.uint64(extensions.first_ancestor[later] + earlier)
    return bool(extensions.ancestors[bit >> np.uint64(3)] >> (bit & np.uint64(7)) & np.uint64(1))


@helper
def needs(extensions: Extensions, part: int, other: int) -> bool:
    found = False
    for arc in range(extensions.first_component[part], extensions.first_component[part + 1]):
        found |= extensions.component[arc] == other
    return found


@helper
def must_precede(shop: Shop, extensions: Extensions | None, earlier: int, later: int) -> bool:
    """Whether the network keeps two neighbours in a process plan in this order."""
    if extensions is not None:
        return is_ancestor(extensions, earlier, later)
    found = False
    for arc in range(shop.first_predecessor[later], shop.first_predecessor[later + 1]):
        found |= shop.predecessor[arc] == earlier
    return found
