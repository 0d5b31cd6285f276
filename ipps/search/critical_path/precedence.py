"""What kernels know of alternatives, set-ups and assemblies.

Every kernel takes a `Wider`, or None for an instance that has none of the three. Numba compiles
the two cases apart and drops the branches on `wider is None`, so the plain case pays nothing.
"""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints, Scaled
from ipps.search.kernels.compiling import helper
from ipps.search.kernels.setups import NO_FAMILY, Setups, setup_time, setups_of

# Unsigned, so that Numba leaves out its test for negative indices.
Indices = NDArray[np.uint32]
Floats = NDArray[np.float64]

SKIPPED = 2**32 - 1  # the option of an operation whose way is not picked


class Wider(NamedTuple):
    setups: Setups
    longest_setup: Ints  # by machine
    scarcity: Floats  # by machine: the burden of a tick of set-up
    ancestors: NDArray[np.uint8]  # a bit for each two operations of a part
    first_ancestor: Ints  # by operation: its bits start here, counted from operation 0
    first_need: Indices
    need: Indices
    first_user: Indices
    user: Indices  # a part that needs this one


def packed(lists: Sequence[Sequence[int]]) -> tuple[Indices, Indices]:
    """Where each list starts, and the lists end to end."""
    first = np.fromiter(accumulate(map(len, lists), initial=0), np.uint32)
    return first, np.fromiter(chain.from_iterable(lists), np.uint32)


def make_wider(data: Scaled, scarcity: Floats) -> Wider | None:
    if not data.instance.is_wider:
        return None
    longest_setup = data.setups.usual.copy()
    np.maximum.at(longest_setup, data.setups.machine, data.setups.time)
    setups = setups_of(data.instance)
    family_of = np.where(longest_setup.any(), setups.family_of, NO_FAMILY)
    users: list[list[int]] = [[] for _ in data.needs]
    for part, needs in enumerate(data.needs):
        for needed in needs:
            users[needed].append(part)
    return Wider(
        setups._replace(family_of=family_of),
        longest_setup,
        scarcity,
        *_ancestors(data),
        *packed(data.needs),
        *packed(users),
    )


def _ancestors(data: Scaled) -> tuple[NDArray[np.uint8], Ints]:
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
def changeover(wider: Wider, machine: int, earlier: int, later: int) -> int:
    """The set-up between two families, of which either may be `NO_FAMILY`."""
    if (earlier | later) < 0:
        return 0
    return setup_time(wider.setups, np.int64(machine), np.int64(earlier), np.int64(later))  # type: ignore[arg-type]
