"""Time a run by the processor, so that a busy or suspended machine does not distort a study."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from typing import Any

from ipps.search.task import Monitor, StopReason

_SHORTEST_WAIT = 0.0005
_LONGEST_MEASURING = 0.25
SHORTEST_RUN = 1e-5  # Records keep five decimals.


@cache
def tick_of(clock: Callable[[], float]) -> float:
    """The step in which a clock moves. Windows states 100 ns for one that moves by 15.6 ms."""
    deadline, readings = time.perf_counter() + _LONGEST_MEASURING, [clock()]
    while len(readings) < 3 and time.perf_counter() < deadline:
        if (now := clock()) > readings[-1]:
            readings.append(now)
    return min((b - a for a, b in pairwise(readings)), default=math.inf)


class ProcessorMonitor(Monitor):
    """A monitor whose seconds, and whose time limit, are processor time.

    That is exact in a worker process, which does nothing else. Where other threads of the
    process work too, it is never more than the time on the wall clock. The processor's
    clock may be one tick behind, so a run shorter than a tick is timed by the wall clock.
    """

    _used_before = 0.0
    _tick = 0.0
    _time_limit: float | None = None

    @property
    def seconds(self) -> float:
        return min(super().seconds, time.process_time() - self._used_before + self._tick)

    def report(self, *progress: Any, **named: Any) -> None:
        """With every core busy the watching thread wakes late, which matters to a short limit."""
        super().report(*progress, **named)
        if self._time_limit is not None and self.seconds >= self._time_limit:
            self.stop(StopReason.TIME_LIMIT)

    @contextmanager
    def timing(self, time_limit: float | None) -> Iterator[None]:
        ended = threading.Event()
        self._tick = tick_of(time.process_time)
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
