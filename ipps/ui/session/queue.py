"""The one bounded queue that all visitors' heavy work goes through. No Streamlit in here."""

import logging
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from ipps.capacity import available_cores
from ipps.errors import IppsError
from ipps.search.task import Monitor

T = TypeVar("T")
MOST_WAITING = 60


class Job(Generic[T]):
    """`work(job)` runs on its own thread. It obeys `job.monitor` and never calls Streamlit.

    `tag` says what the job is about, so that its result is never shown for anything else.
    A `long` job takes every core for minutes, so only one of them runs at a time.
    """

    def __init__(
        self, work: Callable[["Job[T]"], T], tag: object = None, long: bool = False
    ) -> None:
        self.tag, self.long = tag, long
        self.monitor = Monitor()
        self.progress: Any = None  # whatever the work wants the page to see meanwhile
        self.result: T | None = None
        self.error: IppsError | None = None
        self._work: Callable[[Job[T]], T] | None = work
        self._finished = threading.Event()

    @property
    def done(self) -> bool:
        """Finished, failed, or stopped before it started; then `result` and `error` are None."""
        return self._finished.is_set()

    def wait(self, seconds: float) -> bool:
        return self._finished.wait(seconds)

    def perform(self) -> None:
        try:
            if self._work and not self.monitor.stop_reason:
                self.result = self._work(self)
        except IppsError as error:
            self.error = error.with_traceback(None)
        except Exception as error:
            logging.getLogger("ipps").exception("A background job failed")
            self.error = IppsError(f"The run failed unexpectedly ({type(error).__name__}).")

    def finish(self) -> None:
        self._work = None
        self._finished.set()


class JobQueue:
    """First come, first served, except that a long job never holds up the short ones."""

    def __init__(self, slots: int, most_waiting: int = MOST_WAITING) -> None:
        self._slots, self._most_waiting = slots, most_waiting
        self._waiting: list[Job[Any]] = []
        self._running: list[Job[Any]] = []
        self._lock = threading.Lock()

    def submit(self, job: Job[Any]) -> None:
        with self._lock:
            if len(self._waiting) >= self._most_waiting:
                job.error = IppsError(
                    "The server is busy with other visitors' runs. Try again soon."
                )
                job.finish()
                return
            self._waiting.append(job)
            self._start_what_fits()

    def place(self, job: Job[Any]) -> int:
        """1 for the next of its kind to start; 0 if it is not waiting."""
        with self._lock:
            line = [other for other in self._waiting if other.long == job.long]
        return line.index(job) + 1 if job in line else 0

    def stop(self, job: Job[Any]) -> None:
        job.monitor.stop()
        with self._lock:
            if job in self._waiting:
                self._waiting.remove(job)
                job.finish()

    def _start_what_fits(self) -> None:
        for job in list(self._waiting):
            alike = sum(other.long == job.long for other in self._running)
            if alike < (1 if job.long else self._slots):
                self._waiting.remove(job)
                self._running.append(job)
                threading.Thread(target=self._perform, args=[job], daemon=True).start()

    def _perform(self, job: Job[Any]) -> None:
        try:
            job.perform()
        finally:
            with self._lock:
                self._running.remove(job)
                job.finish()
                self._start_what_fits()


QUEUE = JobQueue(slots=max(2, available_cores() // 2))
