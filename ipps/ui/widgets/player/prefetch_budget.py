"""The processor time that all visitors together may spend on frames that nobody waits for yet.

Python runs one thread at a time. When a whole room opens the page at once, filling every window of
frames would hold up the frames that someone does wait for.
"""

import threading
import time
from collections.abc import Callable

_SHARE = 0.25  # of a core
_MOST_SAVED = 0.3  # seconds


class PrefetchBudget:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._saved, self._counted_at = _MOST_SAVED, clock()

    def left(self) -> float:
        with self._lock:
            now = self._clock()
            self._saved = min(_MOST_SAVED, self._saved + _SHARE * (now - self._counted_at))
            self._counted_at = now
            return self._saved

    def spend(self, seconds: float) -> None:
        with self._lock:
            self._saved = max(-_MOST_SAVED, self._saved - seconds)


PREFETCH_BUDGET = PrefetchBudget()
