"""How kernels are compiled, and the few operations that they take straight from the processor."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import DTypeLike, NDArray

from ipps.search.kernels.caching import enable_caching
from ipps.search.kernels.numba_internals import NO_ALLOCATION, NOT_FROM_PYTHON, array_address

F = TypeVar("F", bound=Callable[..., Any])
_CACHE_LINE = 64


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and cannot allocate."""
    compiled = numba.njit(nogil=True, error_model="numpy", **NO_ALLOCATION)(function)
    enable_caching(compiled)
    return cast(F, compiled)


def _internal(function: F, inline: bool) -> F:
    options: Any = NO_ALLOCATION | NOT_FROM_PYTHON | {"forceinline": inline}
    return cast(F, numba.njit(error_model="numpy", **options)(function))


def helper(function: F) -> F:
    """Compile a function that only kernels call; it becomes part of its caller."""
    return _internal(function, inline=True)


def subroutine(function: F) -> F:
    """Like `helper`, for a long function that is better called than copied."""
    return _internal(function, inline=False)


def aligned_zeros(size: int, dtype: DTypeLike) -> NDArray[Any]:
    """An array that starts on a cache line, since a vector across two lines is slow."""
    length = size * np.dtype(dtype).itemsize
    memory = np.zeros(length + 2 * _CACHE_LINE, np.uint8)
    skip = -memory.ctypes.data % _CACHE_LINE
    return memory[skip : skip + length].view(dtype)


def primitive(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Define an operation for kernels by the LLVM code that it emits."""
    return cast(Callable[..., Any], intrinsic(definition))


@primitive
def is_set(_typing: Any, flag: Any) -> Any:
    """Read `flag[0]` afresh. A plain read could be hoisted out of the loop that polls it."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = array_address(context, builder, flag, arguments[0])
        value = builder.load_atomic(address, "monotonic", 8)
        return builder.icmp_signed("!=", value, value.type(0))

    return numba.boolean(flag), emit


@primitive
def take_next(_typing: Any, counter: Any) -> Any:
    """Return `counter[0]` and raise it by one, so that no two threads get the same number."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = array_address(context, builder, counter, arguments[0])
        return builder.atomic_rmw("add", address, context.get_constant(numba.int64, 1), "monotonic")

    return numba.int64(counter), emit


@primitive
def trailing_zeros(_typing: Any, number: Any) -> Any:
    """The place of the lowest bit that is set."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return number(number), emit
