"""When each unit of a resource is free, kept in rising order a vector at a time."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from ipps.model.scaled import Ints
from ipps.search.kernels.compiling import helper, primitive
from ipps.search.kernels.down_time import NEVER
from ipps.search.kernels.numba_internals import array_address

BLOCK = 8  # units; a resource's last block is filled up with units that are never free


@primitive
def _update_block(_typing: Any, free: Any, first: Any, beyond: Any, start: Any, end: Any) -> Any:
    """`own if following <= start else max(own, min(following, end))` for each unit of a block.

    A plain loop takes several times as long, as its branches cannot be foreseen.
    """

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        block, index = ir.VectorType(ir.IntType(64), BLOCK), ir.IntType(32)

        def shuffled(one: Any, other: Any, places: Any) -> Any:
            mask = ir.Constant(ir.VectorType(index, BLOCK), list(places))
            return builder.shuffle_vector(one, other, mask)

        def repeated(number: Any) -> Any:
            alone = builder.insert_element(ir.Constant(block, ir.Undefined), number, index(0))
            return shuffled(alone, alone, [0] * BLOCK)

        def if_less(left: Any, right: Any, then: Any, otherwise: Any) -> Any:
            return builder.select(builder.icmp_signed("<", left, right), then, otherwise)

        data = builder.gep(array_address(context, builder, free, arguments[0]), [arguments[1]])
        address = builder.bitcast(data, block.as_pointer())
        own, (beyonds, starts, ends) = builder.load(address, align=8), map(repeated, arguments[2:])
        following = shuffled(own, beyonds, range(1, BLOCK + 1))
        nearer = if_less(following, ends, following, ends)
        later = if_less(own, nearer, nearer, own)
        builder.store(if_less(starts, following, later, own), address, align=8)
        return context.get_dummy_value()

    return types.void(free, *[types.int64] * 4), emit


@helper
def take_unit(free: Ints, first: int, stop: int, start: int, end: int) -> None:
    """Of the units from `first` up to `stop` that are free by `start`, the last is held to `end`.

    Those that follow it, and are free before `end`, each move one place forward.
    """
    block = np.int64(first)
    while block + BLOCK < stop:
        _update_block(free, block, free[np.uint32(block + BLOCK)], start, end)
        block += BLOCK
    _update_block(free, block, NEVER, start, end)
