"""What all charts share. The colours work on light and dark pages and for colour-blind viewers."""

import html
from collections.abc import Iterable
from typing import Any

from plotly.graph_objects import Figure

from ipps.model.instance import Instance
from ipps.search.methods import METHODS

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
INK = "#141A24"  # for labels on part colours
FONT_SIZE = 15


def part_colours(instance: Instance) -> dict[str, str]:
    count = len(PART_COLOURS)
    return {part.name: PART_COLOURS[index % count] for index, part in enumerate(instance.parts)}


def method_colour(method: str) -> str:
    return LINE_COLOURS[list(METHODS).index(method) % len(LINE_COLOURS)]


def literal(text: str) -> str:
    """A user's text for a Plotly label, which would otherwise read tags, templates and TeX."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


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


def named_rows(names: Iterable[str]) -> dict[str, Any]:
    """A y axis with row 0 at the top. Rows are numbers, so that a name like '1' stays a name."""
    labels = [literal(shortened(name)) for name in names]
    rows = {"tickvals": list(range(len(labels))), "ticktext": labels} if len(labels) <= 60 else {}
    return axis(range=[len(labels) - 0.4, -0.6], showgrid=False, ticklabelstandoff=6, **rows)


def bar_labels(bars: Trace, labels: list[str]) -> Trace:
    """Labels on tall, invisible copies of the bars, so that only a bar's length can hide one."""
    return {key: bars[key] for key in ("type", "orientation", "base", "x", "y")} | {
        "name": "Labels",
        "width": 1.2,
        "marker": {"color": "rgba(0, 0, 0, 0)", "line": {"width": 0}},
        "text": labels,
        "textposition": "inside",
        "textangle": 0,
        "insidetextanchor": "middle",
        "textfont": {"color": INK, "size": FONT_SIZE},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def figure(traces: Iterable[Trace], height: int = 340, **layout: Any) -> Figure:
    """Plain dicts as a figure. Plotly's validation takes longer than a whole step may."""
    defaults = {
        "height": height,
        "font": {"size": FONT_SIZE},
        "margin": {"l": 8, "r": 12, "t": 34, "b": 8},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "traceorder": "normal",
            "font": {"size": FONT_SIZE - 1},
        },
        "hoverlabel": {"font": {"size": FONT_SIZE}},
        "hovermode": "closest",
    }
    return Figure({"data": list(traces), "layout": defaults | layout}, _validate=False)
