"""Filling the compile cache in an idle child process, so that a first run need not wait.

A thread would not do: compiling holds Python's lock, and would slow every page.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

import ipps
from ipps.capacity import available_memory
from ipps.errors import IppsError
from ipps.search.methods import METHODS
from ipps.streams import take_over

SWITCH = "IPPS_PRECOMPILE"  # 0 turns it off
_LEAST_MEMORY = 800 * 10**6
_FIRST = (("critical-path", "makespan"), ("tabu", "makespan"), ("critical-path", "flow-time"))


@cache
def start() -> "subprocess.Popen[bytes] | None":
    if os.environ.get(SWITCH) == "0" or available_memory() < _LEAST_MEMORY:
        return None
    with suppress(OSError):
        return subprocess.Popen(
            [sys.executable, "-m", __name__],
            cwd=Path(ipps.__file__).parent.parent,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
    return None


def runs() -> Iterator[tuple[ipps.Instance, str, str]]:
    """Between them they compile every kernel; the most wanted come first."""
    compiled = [name for name, method in METHODS.items() if not method.exact]
    others = [(name, "makespan") for name in compiled] + [("critical-path", "tardiness")]
    for some in (0, 1):  # Ways, set-ups and assemblies have their own kernels.
        instance = ipps.generate(
            parts=3, operations=12, due_factor=1, alternatives=some, max_setup=some, assemblies=some
        )
        yield from ((instance, *run) for run in dict.fromkeys([*_FIRST, *others]))


def _end_with_the_server(pipe: int) -> None:
    os.read(pipe, 1)  # Nothing is ever written: this returns when the server's end closes.
    os._exit(0)


def _main() -> None:
    with suppress(psutil.Error, OSError):
        psutil.Process().nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))
    # On Windows, loading SciPy hangs while another thread is reading from standard input itself.
    threading.Thread(target=_end_with_the_server, args=[take_over(0)], daemon=True).start()
    for instance, method, objective in runs():
        with suppress(IppsError):
            ipps.solve(instance, method, objective, time_limit=0.2, workers=1)


if __name__ == "__main__":
    _main()
