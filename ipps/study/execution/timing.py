"""Time a run by the processor, so that a busy or suspended machine does not distort a study."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ipps.search.task import Monitor, StopReason

_SHORTEST_WAIT = 0.0005


class ProcessorMonitor(Monitor):
    """A monitor whose seconds, and whose time limit, are processor time.

    That is exact in a worker process, which does nothing else. Where other threads of the
    process work too, it is never more than the time on the wall clock.
    """

    _used_before = 0.0
    _time_limit: float | None = None

    @property
    def seconds(self) -> float:
        return min(super().seconds, time.process_time() - self._used_before)

    def report(self, *progress: Any, **named: Any) -> None:
        """With every core busy the watching thread wakes late, which matters to a short limit."""
        super().report(*progress, **named)
        if self._time_limit is not None and self.seconds >= self._time_limit:
            self.stop(StopReason.TIME_LIMIT)

    @contextmanager
    def timing(self, time_limit: float | None) -> Iterator[None]:
        ended = threading.Event()
        self._used_before, self._time_limit = time.process_time(), time_limit
        with super().timing(None):
            if time_limit is not None:
                threading.Thread(target=self._watch, args=(time_limit, ended), daemon=True).start()
            try:
                yield
            finally:
                ended.set()

    def _watch(self, time_limit: float, ended: threading.Event) -> None:
        while (left := time_limit - self.seconds) > 0:
            if ended.wait(max(left, _SHORTEST_WAIT)):
                return
        self.stop(StopReason.TIME_LIMIT)
