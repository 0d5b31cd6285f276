"""Getting the compiled search ready without making the first page wait for it."""

import threading
from functools import cache

import streamlit as st

from ipps.formats import examples
from ipps.search.solving import solve
from ipps.ui.session import precompiling

_compiling = threading.Event()


def _warm_up() -> None:
    from ipps.search.kernels.numba_internals import is_cached
    from ipps.search.two_loop.kernels.inner_loop import run_inner_loops

    if not is_cached(run_inner_loops):
        _compiling.set()
    solve(examples.load(examples.DEFAULT), max_iterations=0)


@cache
def start() -> threading.Thread:
    precompiling.start()
    thread = threading.Thread(target=_warm_up, daemon=True)
    thread.start()
    return thread


def wait() -> None:
    """Hold the rest of the page back until the search can run, and say why."""
    thread, notice, shown = start(), st.empty(), ""
    while thread.is_alive():
        message = "Loading the search…"
        if _compiling.is_set():
            message = "Compiling the search for this computer. This takes a few seconds, once."
        if message != shown:
            notice.info(shown := message, icon="spinner")
        thread.join(0.1)
    if shown:
        notice.empty()
