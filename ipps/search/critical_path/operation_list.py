"""A solution as a list of operations, and its decoding."""

from typing import NamedTuple

import numpy as np

from ipps.search.kernels.compiling import helper, kernel
from ipps.search.kernels.shop import Clocks, Extensions, Indices, Shop, append, cost_of, reset

SKIPPED = 2**32 - 1  # the option of an operation whose way is not picked


class OperationList(NamedTuple):
    """A solution: the operations in an order that keeps precedence, and the option of each.

    Skipped operations come last. The ways are not stored: they follow from what is done.
    """

    order: Indices
    option: Indices

    def copy(self) -> "OperationList":
        return OperationList(self.order.copy(), self.option.copy())

    def done(self) -> Indices:
        return self.order[: np.count_nonzero(self.option != SKIPPED)]

    def options_taken(self) -> Indices:
        return self.option[np.flatnonzero(self.option != SKIPPED)]

    @classmethod
    def of(cls, done: Indices, option: Indices) -> "OperationList":
        skipped = np.flatnonzero(option == SKIPPED).astype(np.uint32)
        return cls(np.concatenate([done, skipped]), option)


@kernel
def decode(
    shop: Shop, extensions: Extensions | None, solution: OperationList, clocks: Clocks
) -> int:
    """Append each operation in turn; return the cost."""
    return decode_inline(shop, extensions, solution, clocks)


@helper
def decode_inline(
    shop: Shop, extensions: Extensions | None, solution: OperationList, clocks: Clocks
) -> int:
    """For a hot loop, where handing all the arrays to a kernel would cost a fifth of the time."""
    reset(shop, extensions, clocks)
    for operation in solution.order:
        if extensions is not None and solution.option[operation] == SKIPPED:
            break
        append(shop, extensions, clocks, operation, solution.option[operation])
    return cost_of(shop, clocks)
