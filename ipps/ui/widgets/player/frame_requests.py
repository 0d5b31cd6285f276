"""Serving one player's requests for frames. What would take long goes to a job with a Stop."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import Any

import msgspec

from ipps.model.numbers import show
from ipps.search.records import Interrupted
from ipps.search.task import Monitor, StopReason
from ipps.teaching.frames.keys import RUN, Key
from ipps.teaching.frames.pictures import Json
from ipps.teaching.frames.source import FrameSource
from ipps.teaching.recording import NotYet
from ipps.ui.session.jobs import MAX_SECONDS
from ipps.ui.session.queue import QUEUE, Job
from ipps.ui.widgets.player.prefetch_budget import PREFETCH_BUDGET

JOB = "player"
# All in seconds.
_AT_ONCE = 0.03  # of searching within a request
_FRAMING = 0.025  # for frames that nobody waits for yet
_PATIENCE = 0.25  # for a job, before the answer says that it is at work
_FIRST_LOOK = 0.5  # at the first iteration, to learn the run's pace
_SMALL_RUN, _SMALL_OPERATIONS = 1.0, 20  # Such a run is read to its end, so that its length shows.
_AHEAD = 5.0  # of searching that the visitor has not asked for
_LONG = 2.0  # for one iteration, past which it is announced and never computed ahead
_MOST_KEYS = 200


class Request(msgspec.Struct):
    """`need` is what the visitor waits for. `known` is the length of each track in the browser."""

    run: str = ""
    need: list[str] = []
    want: list[str] = []
    known: dict[str, int] = {}
    at: tuple[str, int] = (RUN, 0)
    action: str | None = None


class FrameRequests:
    """`name` tells this run from any other. `jobs` are the visitor's."""

    def __init__(self, name: str, frames: FrameSource[Any], jobs: dict[str, Job[Any]]) -> None:
        self.name, self.frames, self._jobs = name, frames, jobs
        self._aim: Key | None = None

    def read_ahead(self) -> None:
        recording, monitor = self.frames.recording, Monitor()
        small = self.frames.instance.tor <= _SMALL_OPERATIONS
        with suppress(Interrupted), monitor.timing(_SMALL_RUN if small else _FIRST_LOOK):
            recording.advance(monitor)
            while not recording.ended and monitor.seconds < (_SMALL_RUN if small else _AT_ONCE):
                recording.advance(monitor)

    def answer(self, request: Request) -> Json:
        need, want = _parsed(request.need), _parsed(request.want)
        status = self._collect()
        if request.action == "stop":
            self._stop()
        elif not status:
            status = self._work_towards(need, want, request.at)
        return self._reply(need, want, request.known.get(RUN), status)

    def at_hand(self, want: Sequence[str]) -> Json:
        """The first key and, time allowing, the others, if at hand. It starts and stops nothing."""
        keys = _parsed(want)
        return self._reply(keys[:1], keys[1:], None, {})

    def _reply(self, need: list[Key], want: list[Key], known: int | None, status: Json) -> Json:
        if (pace := self.frames.recording.pace) > _LONG and not self.frames.ended(RUN):
            status["warning"] = f"The next iteration will take {_roughly(pace)} to compute."
        items: Json = {}
        tracks: Json = {}
        if PREFETCH_BUDGET.left() < _FRAMING:
            want = [key for key in want[:1] if key.kind == "preview"]  # the one pointed at
        keys, began = need + want, time.thread_time()
        deadline = began + _FRAMING
        for key, following in zip_longest(keys, keys[1:]):
            with suppress(NotYet):
                items[str(key)] = self.frames.item(key)
                late = len(items) >= len(need) and time.thread_time() > deadline
                # An inner loop's summary is taken while the source still holds that loop.
                if key.track != RUN and (late or not following or following.track != key.track):
                    tracks[key.track] = self.frames.track(key.track)
                if late:
                    break
        PREFETCH_BUDGET.spend(time.thread_time() - began)
        # Frames never run ahead of their track, since this comes last.
        if len(self.frames.records(RUN)) != known or None in items.values():
            tracks[RUN] = self.frames.track(RUN)
        return {"run": self.name, "items": items, "tracks": tracks, "status": status}

    def submit(self, work: Callable[[Job[Any]], Any], name: str = JOB) -> Job[Any]:
        if name in self._jobs:
            QUEUE.stop(self._jobs[name])
        job = self._jobs[name] = Job(work, self.name)
        QUEUE.submit(job)
        return job

    def _job(self) -> Job[Any] | None:
        job = self._jobs.get(JOB)
        if job and job.tag != self.name:
            self._stop()
        return self._jobs.get(JOB)

    def _stop(self) -> None:
        self._aim = None
        if job := self._jobs.pop(JOB, None):
            QUEUE.stop(job)

    def _collect(self) -> Json:
        """Clear a finished job away, and say why if it failed while the visitor waited."""
        if not ((job := self._job()) and job.done):
            return {}
        del self._jobs[JOB]
        if job.error and job.progress:
            return {"halted": str(job.error)}
        if (reason := job.monitor.stop_reason) is StopReason.TIME_LIMIT:
            return {"halted": f"The search paused here: {reason.explanation}."}
        return {}

    def _work_towards(self, need: list[Key], want: list[Key], at: tuple[str, int]) -> Json:
        recording = self.frames.recording
        awaited = next((key for key in need if not self._is_ready(key)), None)
        self._aim = awaited or self._ahead(want, at)
        job = self._job()
        if not self._aim:
            if recording.pace > _LONG:
                self._stop()
            return {}
        if not job and recording.pace < _AT_ONCE:
            monitor = Monitor()
            with suppress(Interrupted), monitor.timing(_SMALL_RUN):
                self._compute(monitor, _AT_ONCE)
        if self._is_ready(self._aim):
            return {}
        job = job or self.submit(self._compute_as_job)
        job.progress = awaited
        deadline = time.monotonic() + _PATIENCE
        while awaited and not self._is_ready(awaited):
            if job.wait(0.02) or time.monotonic() > deadline:
                return {"working": True} | ({} if job.done else {"busy": self._busy(job)})
        return {"working": True}

    def _ahead(self, want: Sequence[Key], at: tuple[str, int]) -> Key | None:
        pace = self.frames.recording.pace
        places = [key.place for key in want if key.kind == "frame" and key.track == RUN]
        if not places or pace > _LONG or at[0] != RUN:
            return None
        aim = Key("frame", RUN, min(max(places), at[1] + int(_AHEAD / (pace + 1e-6))))
        return None if self._is_ready(aim) else aim

    def _is_ready(self, key: Key) -> bool:
        try:
            self.frames.item(key) if key.kind == "jump" else self.frames.has(key.track, key.place)
        except NotYet:
            return False
        return True

    def _compute(self, monitor: Monitor, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while (aim := self._aim) and not (monitor.stop_reason or self._is_ready(aim)):
            self.frames.recording.advance(monitor)
            if time.monotonic() > deadline:
                return

    def _compute_as_job(self, job: Job[Any]) -> None:
        with suppress(Interrupted), job.monitor.timing(MAX_SECONDS):
            self._compute(job.monitor, 2 * MAX_SECONDS)

    def _busy(self, job: Job[Any]) -> Json:
        recording = self.frames.recording
        last, long = recording.records[-1], recording.pace > _LONG
        text = f"Computing iteration {last.iteration + 1:,}"
        text += f", which takes {_roughly(recording.pace)}" * long
        if hasattr(last, "best"):
            text += f". The best so far is {show(last.best)}"
        return busy(job, f"{text}.", recording.progress if long else None)


def busy(job: Job[Any], text: str, share: float | None) -> Json:
    if place := QUEUE.place(job):
        return {"text": f"Waiting for a free core: number {place} in the queue.", "share": None}
    return {"text": text, "share": share}


def _parsed(names: Sequence[str]) -> list[Key]:
    return [key for name in names[:_MOST_KEYS] if (key := Key.parse(name))]


def _roughly(seconds: float) -> str:
    if seconds < 50:
        return f"about {round(seconds) if seconds < 10 else 5 * round(seconds / 5)} seconds"
    return "about a minute" if seconds < 90 else f"about {round(seconds / 60)} minutes"
