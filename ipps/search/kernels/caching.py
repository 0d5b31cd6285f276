"""Where compiled kernels are cached, so that a change in any of their sources is noticed."""

import hashlib
import inspect
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from platformdirs import user_cache_dir

from ipps.search.kernels.numba_internals import cache_in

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


def enable_caching(dispatcher: Any) -> None:
    """A damaged, stale or unwritable cache costs a compile and no more."""
    with suppress(RuntimeError, OSError):  # No folder is writable: compile at every start.
        digest = sources_digest(Path(inspect.getfile(dispatcher.py_func)))
        folder = os.environ.get("NUMBA_CACHE_DIR") or user_cache_dir("ipps")
        cache_in(dispatcher, Path(folder, digest), digest)
