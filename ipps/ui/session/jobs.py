"""Starting, finding and following a visitor's background jobs from a page."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from ipps.ui.session import state
from ipps.ui.session.queue import QUEUE, Job
from ipps.ui.text import md_error

__all__ = ["MAX_SECONDS", "Job", "begin_page", "ended", "find", "follow", "forget", "start", "stop"]

T = TypeVar("T")
MAX_SECONDS = 600  # the longest time limit that a page offers for one run
_RUNNING = "running_jobs"


def begin_page() -> None:
    """Note which jobs are running. They count as running until the page is drawn again."""
    st.session_state[_RUNNING] = {job for job in state.visitor().jobs.values() if not job.done}


def ended(job: Job[Any]) -> bool:
    """Like `job.done`, but the same all the way down a page, so that no part is left stale."""
    return job.done and job not in st.session_state[_RUNNING]


def start(name: str, work: Callable[[Job[T]], T], tag: object = None, long: bool = False) -> Job[T]:
    """Queue `work` as this visitor's job `name`, stopping the one that had that name."""
    jobs = state.visitor().jobs
    if name in jobs:
        QUEUE.stop(jobs[name])
    jobs[name] = job = Job(work, tag, long)
    QUEUE.submit(job)
    if not job.wait(0.25):  # A quick job shows its result at once, with no flash of progress.
        st.session_state[_RUNNING].add(job)
    return job


def find(name: str, tag: object = None) -> Job[Any] | None:
    """The visitor's job `name` if it is about `tag`. One about something else is stopped."""
    job = state.visitor().jobs.get(name)
    if job and job.tag != tag:
        forget(name)
        return None
    return job


def stop(job: Job[Any]) -> None:
    QUEUE.stop(job)


def forget(name: str) -> None:
    if job := state.visitor().jobs.pop(name, None):
        stop(job)


def follow(
    job: Job[T], show_progress: Callable[[Job[T]], object], key: str, every: float = 0.5
) -> bool:
    """Until the job is done, show its place or progress and a Stop button; then rerun the page.

    Returns whether it has a result; if it failed, its error is shown. Not for use in a fragment.
    """
    if ended(job):
        if job.error:
            st.error(md_error(job.error), icon=":material/error:")
        return job.result is not None

    @st.fragment(run_every=every)
    def watch() -> None:
        if job.done:
            st.rerun()
        stopping = bool(job.monitor.stop_reason)
        label = "Stopping…" if stopping else "Stop"
        st.button(
            label,
            f"{key}_stop",
            on_click=stop,
            args=[job],
            icon=":material/stop:",
            disabled=stopping,
        )
        if place := QUEUE.place(job):
            st.info(
                f"Waiting for a free core: number {place} in the queue.",
                icon=":material/hourglass:",
            )
        else:
            show_progress(job)

    watch()
    return False
