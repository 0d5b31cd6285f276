"""What all charts share. The colours work on light and dark pages and for colour-blind viewers."""

import html
import re
from collections.abc import Iterable
from typing import Any

from plotly.graph_objects import Figure

from ipps.model.instance import Instance

Trace = dict[str, Any]

# Pale enough to carry dark labels; from the Okabe-Ito and Paul Tol palettes.
PART_COLOURS = (
    "#77AADD",
    "#F2A93B",
    "#44BB99",
    "#EEDD88",
    "#E3A0CB",
    "#99DDFF",
    "#BBCC33",
    "#EE8866",
    "#B3A6E8",
    "#C4C9D1",
)
BLUE, ORANGE, GREEN, PURPLE, SKY, GOLD = LINE_COLOURS = (
    "#2F7FDC",
    "#E07B00",
    "#009E73",
    "#C466A0",
    "#3FB0D0",
    "#A89A1E",
)
RED = "#E5384F"
GREY = "#8791A0"
FAINT = "rgba(135, 145, 160, 0.22)"
GATE = "#E4E8EE"  # where the ways of a choice part and join
INK = "#141A24"  # for labels on part colours
FONT_SIZE = 15
MARGIN = {"l": 8, "r": 12, "t": 34, "b": 8}
LEGEND = {
    "orientation": "h",
    "x": 0,
    "y": 1,
    "yanchor": "bottom",
    "traceorder": "normal",
    "font": {"size": FONT_SIZE - 1},
}


def part_colours(instance: Instance) -> dict[str, str]:
    count = len(PART_COLOURS)
    return {part.name: PART_COLOURS[index % count] for index, part in enumerate(instance.parts)}


def literal(text: str) -> str:
    """A user's text for a Plotly label, which would otherwise read tags, templates and TeX."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def plain_text(label: str) -> str:
    """What a Plotly label reads as, without its tags."""
    return html.unescape(re.sub("<[^>]*>", "", label))


def shortened(text: str, length: int = 22) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def axis(title: str = "", /, **options: Any) -> dict[str, Any]:
    font = {"size": FONT_SIZE}
    return {
        "title": {"text": title, "font": font, "standoff": 10},
        "tickfont": font,
        "gridcolor": FAINT,
        "zeroline": False,
        "automargin": True,
    } | options


def figure(traces: Iterable[Trace], height: int = 340, **layout: Any) -> Figure:
    """Plain dicts as a figure. Plotly's validation takes longer than a whole step may."""
    defaults = {
        "height": height,
        "font": {"size": FONT_SIZE},
        "margin": MARGIN,
        "legend": LEGEND,
        "hoverlabel": {"font": {"size": FONT_SIZE}},
        "hovermode": "closest",
    }
    return Figure({"data": list(traces), "layout": defaults | layout}, _validate=False)
