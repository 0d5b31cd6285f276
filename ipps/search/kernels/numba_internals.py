"""All that ipps takes from Numba's private parts. Its tests say which one has changed."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, cgutils

# Options of `numba.njit`. Kernels allocate nothing, so they need no reference counting.
NO_ALLOCATION: dict[str, Any] = {"_nrt": False}
NOT_FROM_PYTHON: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def array_address(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    """Within an intrinsic, the address of the first element of an `array` of that `kind`."""
    return context.make_array(kind)(context, builder, array).data


def call_llvm(builder: Any, name: str, signature: Any, arguments: Any) -> Any:
    """Within an intrinsic, call one of LLVM's own functions."""
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


class _Files(caching.IndexDataCacheFile):  # type: ignore[misc]
    """Seals each entry. Machine code that is damaged, or another signature's, would crash."""

    def save(self, key: Any, data: Any) -> None:
        content = self._dump((key, data))
        sealed = hashlib.sha256(content).digest(), content
        try:
            super().save(key, sealed)
        except Exception:  # The index is damaged: begin a new one.
            self.flush()
            super().save(key, sealed)

    def load(self, key: Any) -> Any:
        seal, content = super().load(key) or (b"", b"")
        if hashlib.sha256(content).digest() != seal:
            return None
        own_key, data = pickle.loads(content)
        return data if own_key == key else None


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], digest: str) -> None:
        super().__init__(function)
        # The digest is the stamp too, for Numba turns to a folder of its own if ours is unwritable.
        self._cache_file = _Files(self.cache_path, self._impl.filename_base, digest)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def cache_in(dispatcher: Any, folder: Path, digest: str) -> None:
    """Keep a function's compiled code in `folder`, for as long as its sources have that digest."""
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        dispatcher._cache = _Cache(dispatcher.py_func, digest)
    finally:
        config.CACHE_DIR = usual


def is_cached(dispatcher: Any) -> bool:
    """Whether some compiled form of the function lies in the cache."""
    folder = dispatcher.stats.cache_path
    return bool(folder) and any(Path(folder).glob(f"*{dispatcher.__name__}*.nbi"))
