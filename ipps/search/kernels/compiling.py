"""How kernels are compiled and cached, and the two things that they share across threads."""

import hashlib
import inspect
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic
from platformdirs import user_cache_dir

F = TypeVar("F", bound=Callable[..., Any])


@cache
def _cache_folder(package: Path) -> str:
    """Numba notices a change only in a kernel's own file, so name the folder after them all."""
    sources = sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    return str(Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_dir("ipps"), digest[:16]))


def _compile(function: F, **options: Any) -> F:
    # Kernels allocate nothing, so they run without Numba's reference counting (`_nrt`).
    compiled = numba.njit(nogil=True, error_model="numpy", _nrt=False, **options)(function)
    config: Any = numba.config
    usual, config.CACHE_DIR = (
        config.CACHE_DIR,
        _cache_folder(Path(inspect.getfile(function)).parent),
    )
    try:
        compiled.enable_caching()
    except RuntimeError:
        pass  # No folder is writable: compile at every start.
    finally:
        config.CACHE_DIR = usual
    return cast(F, compiled)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and cannot allocate."""
    return _compile(function)


def _internal(function: F, inline: bool) -> F:
    options: Any = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": inline}
    return cast(F, numba.njit(error_model="numpy", _nrt=False, **options)(function))


def helper(function: F) -> F:
    """Compile a function that only kernels call; it becomes part of its caller."""
    return _internal(function, inline=True)


def subroutine(function: F) -> F:
    """Like `helper`, for a long function that is better called than copied."""
    return _internal(function, inline=False)


def primitive(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Define an operation for kernels by the LLVM code that it emits."""
    return cast(Callable[..., Any], intrinsic(definition))


@primitive
def is_set(_typing: Any, flag: Any) -> Any:
    """Read `flag[0]` afresh. A plain read could be hoisted out of the loop that polls it."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = context.make_array(flag)(context, builder, arguments[0]).data
        value = builder.load_atomic(address, "monotonic", 8)
        return builder.icmp_signed("!=", value, value.type(0))

    return numba.boolean(flag), emit


@primitive
def take_next(_typing: Any, counter: Any) -> Any:
    """Return `counter[0]` and raise it by one, so that no two threads get the same number."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", address, context.get_constant(numba.int64, 1), "monotonic")

    return numba.int64(counter), emit
