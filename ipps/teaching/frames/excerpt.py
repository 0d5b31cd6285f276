"""One loop of a run as if it were the whole run, for a lesson or an exercise."""

from collections.abc import Callable, Sequence
from typing import Any

from ipps.formats.workspace import Position
from ipps.model.schedule import Schedule
from ipps.teaching.frames.keys import RUN
from ipps.teaching.frames.pictures import Json
from ipps.teaching.frames.source import FrameSource
from ipps.teaching.recording import END


class Excerpt(FrameSource[Any]):
    """`track` of `frames` as far as it is computed, up to `last`. `retell` may change each frame.

    With `ahead`, a frame has the moves that are open from it, rather than those that led to it.
    """

    def __init__(
        self,
        frames: FrameSource[Any],
        track: str = RUN,
        last: int = END,
        retell: Callable[[int, Json], Json] = lambda place, frame: frame,
        ahead: bool = False,
    ) -> None:
        super().__init__(frames.run, frames.recording)
        self.scene, self._reel, self._loop, self._retell = frames.scene, frames, track, retell
        self._ahead = ahead
        if track != RUN:
            frames.has(track, last)
        self._records = frames.records(track)[: last + 1]

    def header(self) -> Json:
        return self._reel.header()

    def has(self, track: str, place: int) -> bool:
        return place < len(self.records(track))

    def records(self, track: str) -> Sequence[Any]:
        return self._records if track == RUN else []

    def ended(self, track: str) -> bool:
        return True

    def position(self, track: str, place: int) -> Position:
        return self._reel.position(self._loop, place)

    def track(self, track: str, whole: bool = False) -> Json:
        return super().track(track) | {"cut": ""}

    def summary(self, track: str) -> Json:
        summary, count = self._source().summary(self._loop), len(self._records)
        series = {name: summary[name][:count] for name in ("values", "bests", "events")}
        return summary | series | {"again": [place for place in summary["again"] if place < count]}

    def frame(self, track: str, place: int) -> Json:
        frame = self._source().frame(self._loop, place) | {"into": None, "trail": ""}
        if self._ahead:
            frame["candidates"] = self._reel.frame(self._loop, place + 1)["candidates"]
            frame["ahead"] = True
        return self._retell(place, frame)

    def preview(self, track: str, place: int, candidate: int) -> Schedule | None:
        return self._reel.preview(self._loop, place + self._ahead, candidate)

    def details(self) -> dict[str, Callable[[str, int], Any]]:
        def within(detail: Callable[[str, int], Any]) -> Callable[[str, int], Any]:
            return lambda _, place: detail(self._loop, place)

        return {kind: within(detail) for kind, detail in self._reel.details().items()}

    def _source(self) -> FrameSource[Any]:
        self._reel.has(self._loop, len(self._records) - 1)  # It may have dropped this loop.
        return self._reel
