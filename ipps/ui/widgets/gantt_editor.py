"""A Gantt chart whose bars can be dragged, or on which a window of time can be drawn."""

import secrets
from collections.abc import Callable

import msgspec

from ipps.model.instance import Instance
from ipps.teaching.frames import pictures
from ipps.teaching.frames.pictures import Json
from ipps.ui.widgets import modules
from ipps.ui.widgets.player import component

MOST_OPERATIONS = 2000  # Each bar is an element of the page.
AT_REST = "rest"
KEYS = "The arrow keys go from bar to bar, and with Shift they move one."


def show(
    instance: Instance,
    frame: Json,
    key: str,
    on_pick: Callable[[str], None],
    *,
    draws_windows: bool = False,
    unsaved: str = "",
    leads: bool = True,
) -> None:
    """`on_pick` gets what `panels/editor.js` reports.

    `unsaved` is the query of an edit that the rest of the page lacks. It goes into the address at
    once, and `on_pick` gets `AT_REST` when the visitor pauses.
    """

    def picked() -> None:
        if (value := modules.sent(key, "picked")) is not None:
            on_pick(str(value))

    data = {
        "player": component.files(),
        "shop": msgspec.json.encode(pictures.shop(instance)).decode(),
        "frame": msgspec.json.encode(frame).decode(),
        "windows": draws_windows,
        "unsaved": unsaved,
        "leads": leads,
        "serial": secrets.token_hex(4),  # A refused move must be answered too.
    }
    modules.mount("widgets/editor.js", key, data, on_picked_change=picked)
