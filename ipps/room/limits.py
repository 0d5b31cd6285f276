"""What rooms take at most. Each limit lies well above what a lecture hall brings."""

import time
from collections.abc import Callable

MOST_ROOMS = 400
MOST_STUDENTS = 1000  # in one room
MOST_CONNECTIONS = 3000  # on one server
MOST_QUESTIONS = 100
MOST_CONTESTS = 10
LONGEST_NAME = 40
STUDENT_MESSAGE_BYTES = 1000
LECTURER_MESSAGE_BYTES = 4_000_000  # which holds the record of a full room
MESSAGE_BURST, MESSAGES_PER_SECOND = 60, 20  # for one connection
WRONG_CODE_BURST, WRONG_CODES_PER_SECOND = 30, 3  # for one network address
WRONG_CODE_DELAY = 1.0  # seconds
IDLE_SECONDS = 2 * 3600
UNUSED_SECONDS = 600  # for a room that nobody joined and whose lecturer has left

Clock = Callable[[], float]


class Refused(Exception):
    """Its text says why. With `retry`, the same request may succeed in a moment."""

    def __init__(self, text: str, retry: bool = False) -> None:
        super().__init__(text)
        self.retry = retry


class TokenBucket:
    """Allows `burst` events at once, and `per_second` in the long run."""

    def __init__(self, burst: int, per_second: float, clock: Clock = time.monotonic) -> None:
        self._burst, self._per_second, self._clock = burst, per_second, clock
        self._tokens, self._counted_at = float(burst), clock()

    @property
    def is_empty(self) -> bool:
        now = self._clock()
        self._tokens = min(self._burst, self._tokens + self._per_second * (now - self._counted_at))
        self._counted_at = now
        return self._tokens < 1

    def take(self) -> bool:
        if self.is_empty:
            return False
        self._tokens -= 1
        return True
