"""Builds the frames of one run, as the player asks for them. Each kind of run has a subclass."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Generic

from ipps.formats.workspace import Position, Workspace
from ipps.model.objectives import Objective
from ipps.model.schedule import Schedule
from ipps.search.records import Event
from ipps.search.tracing import R
from ipps.teaching.frames import pictures
from ipps.teaching.frames.keys import RUN, Key, position_of
from ipps.teaching.frames.pictures import Json
from ipps.teaching.recording import END, NotYet, Recording

CUT_SHORT = "The run goes on, but the stepper has no room for more. Solve runs it whole."
EVENT_NAMES = {
    Event.NEW_BEST: "new best",
    Event.ASPIRATION: "aspiration",
    Event.UPHILL: "uphill move",
}
_AXES_KEPT = 8


class FrameSource(ABC, Generic[R]):
    """Nothing here advances the run: a key that needs more of it raises `NotYet`."""

    scene: str  # the name of its module in `player/scenes`

    def __init__(self, run: Workspace, recording: Recording[R]) -> None:
        self.run, self.recording, self.instance = run, recording, run.instance
        self.measure = Objective(run.objective).label
        self._axes: dict[str, list[float]] = {}
        self.reading = threading.RLock()  # A file may be written while the page asks for frames.

    @abstractmethod
    def frame(self, track: str, place: int) -> Json:
        """Everything that one iteration shows, at a place that the track `has`."""

    @abstractmethod
    def summary(self, track: str) -> Json:
        """`sure`, `values`, `bests`, `events`, `again` and `stages` of the track so far."""

    @abstractmethod
    def preview(self, track: str, place: int, candidate: int) -> Schedule | None:
        """The schedule that a candidate leads to, or None if there is no such candidate."""

    def previewed(self, track: str, place: int) -> Sequence[int]:
        """The candidates that a frame lists."""
        return range(len(getattr(self.records(track)[place], "candidates", ())))

    def details(self) -> dict[str, Callable[[str, int], Any]]:
        """What else a frame has, by kind. These are too large or too rare to travel with it."""
        return {}

    def header(self) -> Json:
        return {
            "scene": self.scene,
            "shop": pictures.shop(self.instance),
            "details": list(self.details()),
        }

    def has(self, track: str, place: int) -> bool:
        return track == RUN and self.recording.has(place)

    def records(self, track: str) -> Sequence[R]:
        """What a track has so far."""
        return self.recording.records if track == RUN else []

    def ended(self, track: str) -> bool:
        return track != RUN or self.recording.ended

    def position(self, track: str, place: int) -> Position:
        """Where this place lies in the whole run."""
        return position_of(track, place)

    def chosen_track(self, step: int) -> str | None:
        """The inner loop of the candidate that this step took."""
        return None

    def track(self, track: str, whole: bool = False) -> Json:
        """With `whole`, an inner loop is replayed to its end first."""
        with self.reading:
            if whole and track != RUN:
                self.has(track, END)
            return self._track(track)

    def item(self, key: Key) -> Any:
        """None for what the run does not have."""
        with self.reading:
            return self._item(key)

    def _track(self, track: str) -> Json:
        ended = self.ended(track)  # first, since another thread may be adding to it
        if not (records := self.records(track)):
            return {"known": 0, "sure": 0, "ended": True}
        summary = self.summary(track)
        known = len(summary["values"])
        cut = CUT_SHORT if ended and not records[-1].stop_reason else ""
        sure = known - 1 if ended else max(known, summary["sure"])
        return summary | {"known": known, "sure": sure, "ended": ended, "cut": cut}

    def _item(self, key: Key) -> Any:
        kind, track, place, extra = key
        if kind == "networks":
            return [pictures.network(self.instance, part) for part in self.instance.parts]
        if not self.has(track, place):
            return None
        if kind == "frame":
            return self.frame(track, place)
        if kind == "preview" and extra is not None:
            schedule = self.preview(track, place, extra)
            return None if schedule is None else pictures.picture(self.instance, schedule)
        if kind == "jump" and extra in EVENT_NAMES:
            return self.jump(track, place, Event(extra))
        detail = self.details().get(kind)
        return detail(track, place) if detail else None

    def jump(self, track: str, place: int, event: Event) -> Json:
        ended, events = self.ended(track), self.summary(track)["events"]
        for later in range(place + 1, len(events)):
            if events[later] & event:
                return {"to": [track, later]}
        if not ended:
            raise NotYet
        return self.no_jump(event, any(bits & event for bits in events))

    def no_jump(self, event: Event, earlier: bool) -> Json:
        what = EVENT_NAMES[event]
        if earlier:
            return {"notice": f"There is no {what} after this point, but there is one before it."}
        return {"notice": f"This run has no {what}."}

    def makespan(self, record: R) -> float:
        return pictures.end_of(self.instance, record.schedule)

    def until(self, track: str, place: int) -> float:
        """The end of the time axis, which depends on the way to this place and on nothing else."""
        axes, records = list(self._axes.get(track, ())), self.records(track)
        for record in records[len(axes) : place + 1]:
            axes.append(pictures.axis_end([self.makespan(record)], axes[-1] if axes else 0))
        if len(self._axes) > _AXES_KEPT:
            self._axes = {RUN: self._axes.get(RUN, [])}
        self._axes[track] = axes
        return axes[place]
