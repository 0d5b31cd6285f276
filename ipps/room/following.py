"""The lecturer's step as the phones show it, and the link that opens it in a dashboard."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple
from urllib.parse import urlencode

import msgspec

from ipps.formats import links
from ipps.formats.workspace import Workspace
from ipps.room.next_move import next_choice
from ipps.room.screen import Page
from ipps.teaching.frames import pictures
from ipps.teaching.frames.keys import Key
from ipps.teaching.frames.pictures import Json
from ipps.teaching.recording import NotYet

_PANELS = {"candidates": "candidates", "tabu-list": "tabu", "aspiration": "level"}  # and their data
_MOST_ROWS = 12  # of the candidates and of the tabu list


class Place(NamedTuple):
    """The last move that the player has shown. With `is_open`, it is asking for the next."""

    run: str
    track: str
    index: int  # type: ignore[assignment]
    is_open: bool


@dataclass(frozen=True)
class Step:
    """`link` is relative to the dashboard. `shop` and `frame` are encoded once for all phones."""

    title: str
    link: str | None
    shop: msgspec.Raw | None = None
    frame: msgspec.Raw | None = None
    has_move: bool = False
    is_open: bool = False


def step_of(page: Page, place: Place | None) -> Step:
    frames = page.frames
    if frames and place and place.run == page.run:
        key, frame, has_move = Key.parse(f"frame {place.track} {place.index}"), None, True
        with suppress(NotYet):
            frame = key and frames.item(key)
            with frames.reading:
                has_move = bool(frame and next_choice(frames, place.track, place.index))
        if frame:
            position = frames.position(place.track, place.index + place.is_open)
            views = {"predict": "1"} if place.is_open else {}
            link = _link("step", replace(frames.run, position=position), views)
            # The decoder's view reveals a schedule bit by bit, and a phone would show all of it.
            if page.look.get("view") == "decoder":
                return Step(page.title, link)
            shop, short = pictures.shop(frames.instance), _shortened(frame, page.look)
            return Step(page.title, link, _encoded(shop), _encoded(short), has_move, place.is_open)
    return Step(page.title, _link(page.path, page.workspace, page.views))


def _link(path: str, workspace: Workspace, views: dict[str, str]) -> str | None:
    query = links.to_query(workspace)
    return f"{path}?{urlencode(query | views)}" if query else None


def _encoded(data: Json) -> msgspec.Raw:
    return msgspec.Raw(msgspec.json.encode(data))


def _shortened(frame: Json, look: Json) -> Json:
    """The panels that the page shows, with only the heads of long lists."""
    moves = frame["candidates"]
    ranking = [n for i, n in enumerate(moves["ranking"]) if i < _MOST_ROWS or n == moves["chosen"]]
    rows = [row if number in ranking else None for number, row in enumerate(moves["rows"])]
    short = {name: part for name, part in frame.items() if name not in ("rows", "origin", "into")}
    short["candidates"] = moves | {"rows": rows, "ranking": ranking}
    if tabu := frame.get("tabu"):
        short["tabu"] = tabu | {"entries": tabu["entries"][:_MOST_ROWS]}
    for panel, part in _PANELS.items():
        if panel not in look.get("panels", _PANELS):
            short.pop(part, None)
    return short
