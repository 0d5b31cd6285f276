"""The names under which the player asks for the pieces of a run."""

import re
from typing import NamedTuple

from ipps.formats.workspace import Position

RUN = "run"  # the track of the run itself. An inner loop's is "step.candidate".
_KEY = re.compile(r"([a-z]+) (run|[0-9]{1,10}\.[0-9]{1,10}) ([0-9]{1,10})(?: ([0-9]{1,10}))?")


class Key(NamedTuple):
    """`extra` is a preview's candidate, or the event to jump to."""

    kind: str
    track: str = RUN
    place: int = 0
    extra: int | None = None

    def __str__(self) -> str:
        return " ".join(str(piece) for piece in self if piece is not None)

    @classmethod
    def parse(cls, text: str) -> "Key | None":
        if not (match := _KEY.fullmatch(text)):
            return None
        return cls(match[1], match[2], int(match[3]), int(match[4]) if match[4] else None)


def position_of(track: str, place: int) -> Position:
    if track == RUN:
        return Position(place)
    step, candidate = map(int, track.split("."))
    return Position(step, candidate, place)


def place_of(position: Position) -> tuple[str, int]:
    if position.candidate is None:
        return RUN, position.step
    return f"{position.step}.{position.candidate}", position.inner
