"""Where runs happen: on a thread, in worker processes, or on a Dask cluster.

A run depends on its order alone, so all three give the same results.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Protocol, cast

from ipps.errors import InputError, IppsError, Problem
from ipps.search.plugins.registry import PluginSource
from ipps.search.solving import Result
from ipps.study.execution.one_run import parcels_for, perform, perform_watched
from ipps.study.execution.timing import ProcessorMonitor
from ipps.study.plan.records import Order, Run

_LOWEST_PRIORITY = 19
_CONNECT_SECONDS = 10


class Workers(Protocol):
    @property
    def count(self) -> int:
        """How many runs go on at once."""

    def submit(self, order: Order) -> Future[Run]: ...

    def close(self) -> None:
        """Give up the runs that are under way."""


class OneThread:
    """Runs in this process: no start-up time, and `on_result` gets each schedule and history."""

    count = 1

    def __init__(self, on_result: Callable[[Run, Result], None] | None = None) -> None:
        self._on_result = on_result
        self._thread = ThreadPoolExecutor(1, "ipps-run")
        self._monitor = ProcessorMonitor()
        self._closed = False

    def submit(self, order: Order) -> Future[Run]:
        return self._thread.submit(self._perform, order)

    def _perform(self, order: Order) -> Run:
        self._monitor = ProcessorMonitor()
        if self._closed:
            self._monitor.stop()
        run, result = perform_watched(order, self._monitor)
        if result and self._on_result and not self._closed:
            self._on_result(run, result)
        return run

    def close(self) -> None:
        self._closed = True
        self._monitor.stop()
        self._thread.shutdown(wait=False, cancel_futures=True)


class Processes:
    """Worker processes at low priority, each fed by a thread. One that dies is replaced.

    `multiprocessing` would not do: its children import `__main__`, which under Streamlit is the
    page, and its pools neither interrupt a run nor outlive a crash.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        self._feeders = ThreadPoolExecutor(count, "ipps-feeder")
        self._lock = threading.Lock()
        self._by_feeder: dict[int, subprocess.Popen[bytes]] = {}
        self._closed = False

    def submit(self, order: Order) -> Future[Run]:
        return self._feeders.submit(self._perform, order, parcels_for(order))

    def _perform(self, order: Order, plugin_sources: list[PluginSource]) -> Run:
        feeder = threading.get_ident()
        with self._lock:
            if self._closed:
                return order.failed("the study was stopped")
            if feeder not in self._by_feeder:
                self._by_feeder[feeder] = _start_worker()
            process = self._by_feeder[feeder]
        assert process.stdin
        assert process.stdout
        try:
            pickle.dump((order, plugin_sources), process.stdin)
            process.stdin.flush()
            return cast(Run, pickle.load(process.stdout))
        except (OSError, EOFError, pickle.UnpicklingError):
            with self._lock:
                del self._by_feeder[feeder]
            return order.failed(f"its worker process ended with status {_end(process)}")

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._by_feeder.values():
                process.kill()
        self._feeders.shutdown(cancel_futures=True)
        while self._by_feeder:
            _end(self._by_feeder.popitem()[1])


def _start_worker() -> subprocess.Popen[bytes]:
    # In a process group of its own, a worker leaves Ctrl-C to its parent.
    options: dict[str, Any] = {"process_group": 0}
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
        options = {"creationflags": flags}
    search_path = os.pathsep.join(folder or os.curdir for folder in sys.path)
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", "ipps.study.execution.worker_process"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
        **options,
    )
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, _LOWEST_PRIORITY)
    return process


def _end(process: subprocess.Popen[bytes]) -> int:
    process.kill()
    for pipe in (process.stdin, process.stdout):
        with suppress(OSError):
            assert pipe
            pipe.close()
    return process.wait()


class Cluster:
    """A Dask cluster whose workers have ipps installed."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            cause = "this needs Dask, which the extra 'dask' installs: pip install '.[dask]'"
            raise InputError(Problem("scheduler", cause)) from None
        self._address = address
        self._dask: Any = distributed
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            cause = f"no Dask scheduler answers at {address} ({error})"
            raise InputError(Problem("scheduler", cause)) from None
        self._under_way: set[Any] = set()
        self.count = sum(self._client.nthreads().values())
        if not self.count:
            self.close()
            raise InputError(Problem("scheduler", f"the cluster at {address} has no workers"))

    def submit(self, order: Order) -> Future[Run]:
        future: Future[Run] = Future()
        lost = IppsError(f"the connection to the Dask scheduler at {self._address} was lost")

        def pass_on(remote: Any) -> None:
            try:
                future.set_result(remote.result())
            except Exception as error:
                if remote.status == "error":
                    future.set_result(order.failed(f"{type(error).__name__}: {error}"))
                else:
                    future.set_exception(lost)
            self._under_way.discard(remote)

        if self._client.status != "running":
            raise lost
        remote = self._client.submit(perform, order, parcels_for(order), pure=False)
        self._under_way.add(remote)  # Dask drops a task when nothing refers to it.
        remote.add_done_callback(pass_on)
        return future

    def close(self) -> None:
        self._client.close()
