"""A worker process: pickled orders come in on standard input, and records go out."""

import os
import pickle
import threading
from queue import SimpleQueue
from typing import BinaryIO

from ipps.search.plugins.registry import PluginSource
from ipps.streams import take_over
from ipps.study.execution.one_run import perform
from ipps.study.plan.records import Order


def _listen(source: BinaryIO, orders: SimpleQueue[tuple[Order, list[PluginSource]]]) -> None:
    """The pipe closes when the parent ends, however it ends. Then leave, even in mid-run."""
    try:
        while True:
            orders.put(pickle.load(source))
    finally:
        os._exit(0)


def main() -> None:
    source, sink = os.fdopen(take_over(0), "rb"), os.fdopen(take_over(1), "wb")
    orders: SimpleQueue[tuple[Order, list[PluginSource]]] = SimpleQueue()
    threading.Thread(target=_listen, args=(source, orders), daemon=True).start()
    while True:
        pickle.dump(perform(*orders.get()), sink)
        sink.flush()


if __name__ == "__main__":
    main()
