"""Running one search after another under a single Stop."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ipps.search.task import Monitor


@contextmanager
def stage_of(whole: Monitor) -> Iterator[Monitor]:
    """A monitor for one stage of a run, which stops when the whole run is stopped."""
    stage, is_over = Monitor(), threading.Event()

    def relay() -> None:
        while not whole.stop_reason:
            if is_over.wait(0.05):
                return
        stage.stop()

    threading.Thread(target=relay, daemon=True).start()
    try:
        yield stage
    finally:
        is_over.set()
