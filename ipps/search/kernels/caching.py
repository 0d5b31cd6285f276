"""The cache of compiled kernels. Damaged, stale or unwritable, it costs a compile and no more."""

import hashlib
import inspect
import os
import pickle
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from platformdirs import user_cache_dir

_ROOT = Path(__file__).parents[3]
_IMPORT = re.compile(rb"^ *(?:from (ipps[\w.]*) import (\([^)]*\)|.*)|import (ipps\.[\w.]*))", re.M)


def _imported(source: bytes, root: Path) -> Iterator[Path]:
    for package, names, module in _IMPORT.findall(source):
        named = root.joinpath(*(package or module).decode().split("."))
        for path in (named, *(named / name.decode() for name in re.findall(rb"\w+", names))):
            yield from filter(Path.is_file, (path.with_suffix(".py"), path / "__init__.py"))


@cache
def _read(path: Path, root: Path) -> tuple[bytes, frozenset[Path]]:
    source = path.read_bytes()
    return hashlib.sha256(source).digest(), frozenset(_imported(source, root))


def sources_digest(path: Path, root: Path = _ROOT) -> str:
    """Of a file and all of ipps that it imports, however indirectly.

    Numba notices a change only in a kernel's own file, but inlines helpers and constants from any.
    """
    seen, todo = set(), {path}
    while todo:
        seen.add(file := todo.pop())
        todo |= _read(file, root)[1] - seen
    return hashlib.sha256(b"".join(sorted(_read(file, root)[0] for file in seen))).hexdigest()[:16]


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


def enable_caching(dispatcher: Any) -> None:
    config: Any = numba.config
    usual = config.CACHE_DIR
    try:
        digest = sources_digest(Path(inspect.getfile(dispatcher.py_func)))
        folder = os.environ.get("NUMBA_CACHE_DIR") or user_cache_dir("ipps")
        config.CACHE_DIR = str(Path(folder, digest))
        dispatcher._cache = _Cache(dispatcher.py_func, digest)
    except (RuntimeError, OSError):
        pass  # No folder is writable: compile at every start.
    finally:
        config.CACHE_DIR = usual
