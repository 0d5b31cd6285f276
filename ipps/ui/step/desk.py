"""One visitor's place in a run, and getting to the next place without blocking the page."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import streamlit as st

from ipps.formats.workspace import Position, Workspace
from ipps.search.methods import METHODS, find_method
from ipps.search.records import Event, Interrupted
from ipps.search.solving import Budget, make_task
from ipps.search.task import Monitor
from ipps.search.two_loop import tabu
from ipps.teaching.timeline import END, Timeline
from ipps.ui.session import jobs, state

STEPPABLE = tuple(name for name, method in METHODS.items() if method.steppable)
EVENT_NAMES = {
    Event.NEW_BEST: "new best",
    Event.ASPIRATION: "aspiration",
    Event.UPHILL: "uphill move",
}
_AT_ONCE = 0.25  # seconds of computing before it moves to the job queue
# A run that is read to its end has axes and a scrubber that hold still. A small one takes
# milliseconds, so it is given enough time even on a busy server.
_READ_AHEAD, _SMALL_READ_AHEAD, _SMALL_OPERATIONS = 0.03, 1.0, 20
_TIME_LIMIT = 120
_JOB = "step"


@dataclass
class Desk:
    """`answers` are the student's predictions. `wanted` is a place or an event to go to."""

    timeline: Timeline
    position: Position = field(default_factory=Position)
    wanted: Position | Event | None = None
    playing: bool = False
    notice: str = ""
    answers: dict[Position, tuple[int, bool]] = field(default_factory=dict)

    def go(self, target: Position | Event) -> None:
        self.wanted, self.playing = target, False

    def moved(self, by: int) -> Position:
        """The position `by` iterations along the loop that is being watched."""
        if self.position.candidate is None:
            return Position(max(0, self.position.step + by))
        return replace(self.position, inner=max(0, self.position.inner + by))

    def arrive(self, show_job: Callable[[jobs.Job[Position | None]], None]) -> None:
        """Go where the visitor asked, at once if that is quick, and otherwise in a job."""
        visitor = state.visitor()
        if self.wanted is None and visitor.workspace.position != self.position:
            self.wanted = visitor.workspace.position  # A link or another page set it.
        job = jobs.find(_JOB, self.timeline)
        if (wanted := self.wanted) is not None:
            self.notice = ""
            if job:
                jobs.stop(visitor.jobs.pop(_JOB))
            try:
                self._land(wanted, self._travel(wanted, Monitor(), _AT_ONCE))
                job = None
            except Interrupted:
                job = jobs.start(
                    _JOB, lambda job: self._travel_far(wanted, job.monitor), self.timeline
                )
                job.progress = wanted
            self.wanted = None
        if job and jobs.ended(job):
            del visitor.jobs[_JOB]
            self._land(job.progress, job.result)
            if reason := job.monitor.stop_reason:
                self.notice, self.playing = f"The search paused here: {reason.explanation}.", False
        visitor.change(position=self.position)
        if job:
            show_job(job)

    def _travel(
        self, wanted: Position | Event, monitor: Monitor, seconds: float
    ) -> Position | None:
        with monitor.timing(seconds):
            if isinstance(wanted, Event):
                return self.timeline.find(wanted, self.position, monitor)
            return self.timeline.reach(wanted, monitor)

    def _travel_far(self, wanted: Position | Event, monitor: Monitor) -> Position | None:
        try:
            return self._travel(wanted, monitor, _TIME_LIMIT)
        except Interrupted:
            furthest = len(self.timeline.records) - 1
            return Position(
                min(furthest, wanted.step) if isinstance(wanted, Position) else furthest
            )

    def _land(self, wanted: Position | Event, found: Position | None) -> None:
        if found is not None:
            self.position = found
        elif isinstance(wanted, Event) and self.timeline.finished:
            what = EVENT_NAMES[wanted]
            self.notice = f"This run has no {what}, in the outer loop or in any inner loop."
            if self.timeline.ever(wanted):
                self.notice = f"There is no {what} after this point, but there is one before it."
        if self.timeline.cut_short and (found is None or found.step == self.timeline.sure_length):
            self.notice = (
                "The run goes on, but the stepper has no room for more. Solve runs it whole."
            )


def steppable(workspace: Workspace) -> Workspace:
    """Just what fixes the run to step through. Other methods fall back to the paper's."""
    method = workspace.method if workspace.method in STEPPABLE else STEPPABLE[0]
    parameters = {method: workspace.parameters.get(method, {})}
    return replace(workspace, method=method, parameters=parameters, position=Position())


def new_timeline(run: Workspace) -> Timeline:
    timeline = Timeline(run)
    task = make_task(run.instance, find_method("tabu"), run.objective, Budget(), None, {})
    with st.spinner("Compiling the search for times of this size…"):
        tabu.prepare(task)
    monitor, small = Monitor(), run.instance.tor <= _SMALL_OPERATIONS
    with suppress(Interrupted), monitor.timing(_SMALL_READ_AHEAD if small else _READ_AHEAD):
        timeline.reach(Position(END), monitor)
    return timeline


def current() -> Desk:
    run = steppable(state.visitor().workspace)
    return state.kept_for("step_desk", run, lambda: Desk(new_timeline(run)))
