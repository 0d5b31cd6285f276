"""Charts outside the dashboard: on white, and as one HTML file that needs no network."""

import json
from collections.abc import Mapping
from html import escape
from textwrap import wrap
from typing import Any

from plotly.graph_objects import Figure
from plotly.offline import get_plotlyjs

from ipps.charts import theme
from ipps.version import __version__

TEXT_POINTS = 8  # the size of a chart's text in print
DOTS_PER_INCH = 300
_WIDE_ENOUGH_FOR_NAMES = 850  # pixels
_PIXELS_PER_MM = theme.FONT_SIZE / TEXT_POINTS * 72 / 25.4

# The browser itself holds the page to its promise of asking no host for anything.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'unsafe-inline'; img-src data: blob:"
)
_STYLE = """
body { max-width: 75rem; margin: 1.5rem auto; padding: 0 1rem; font-family: sans-serif; }
section { break-inside: avoid; margin-bottom: 2rem; }
.chart h2 { display: inline-block; margin: 0 1rem 0.5rem 0; }
button { margin-right: 0.4rem; font: inherit; }
@media print { button { display: none; } }
"""
_SCRIPT = """
const figures = JSON.parse(document.getElementById("figures").textContent);
const config = {
  responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
};
document.querySelectorAll("section.chart").forEach((section, index) => {
  const chart = section.querySelector("div"), filename = section.querySelector("h2").textContent;
  Plotly.newPlot(chart, { ...figures[index], config });
  for (const button of section.querySelectorAll(":scope > button")) {
    const options = { format: button.value, filename, scale: 2 };
    button.onclick = () => Plotly.downloadImage(chart, options);
  }
});
"""


def on_white(figure: Figure) -> dict[str, Any]:
    """The figure as plain data, without the dashboard's theme, for slides and paper."""
    plain: dict[str, Any] = json.loads(figure.to_json(validate=False))
    plain["layout"]["template"] = {
        "layout": {
            "font": {"color": theme.INK, "family": "Arial, Helvetica, sans-serif"},
            "colorway": theme.LINE_COLOURS,
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
        }
    }
    return plain


def caption(made_by: str) -> str:
    return f"{made_by} Made with ipps {__version__}.".strip()


def image_size(
    layout: Mapping[str, Any], width_mm: float, height_mm: float | None = None
) -> dict[str, float]:
    """The pixels in which to lay out a chart for this size in print, and the `scale` of its PNG.

    Its text then has `TEXT_POINTS`, unless the chart needs more room and so shrinks as a whole.
    """
    width = max(round(width_mm * _PIXELS_PER_MM), _least_width(layout))
    return {
        "width": width,
        "height": round(width * height_mm / width_mm) if height_mm else layout.get("height", 400),
        "millimetres": width_mm,
        "scale": width_mm / 25.4 * DOTS_PER_INCH / width,
        "points": round(TEXT_POINTS * width_mm * _PIXELS_PER_MM / width),
    }


def _least_width(layout: Mapping[str, Any]) -> int:
    """The panels of a chart of rows have headings, which must not run off the image."""
    meta = layout.get("meta", {})
    headings = [note["text"] for note in layout.get("annotations", ())] if "rows" in meta else []
    widths = (90 + 8 * len(theme.plain_text(heading)) for heading in headings)
    return max([meta.get("minWidth", 0), *widths])


def with_labels_for(figure: Mapping[str, Any], width: float) -> dict[str, Any]:
    """In a narrow image a label keeps only its bold start, since one that is too long is hidden."""
    traces = [
        trace | {"text": ["".join(text.partition("</b>")[:2]) for text in trace["text"]]}
        if trace.get("meta") == "labels" and width < _WIDE_ENOUGH_FOR_NAMES
        else trace
        for trace in figure["data"]
    ]
    return {**figure, "data": traces}


def _with_note(figure: dict[str, Any], note: str) -> dict[str, Any]:
    """The note becomes part of the chart, under its axis, so that a saved image has it too."""
    if lines := [theme.literal(line) for line in wrap(note, 130)]:
        layout, room = figure["layout"], 16 * len(lines)
        layout["height"] = layout.get("height", 400) + room + 30
        layout["margin"] = layout.get("margin", {}) | {"b": room + 90}
        layout.setdefault("annotations", []).append(
            {"text": "<br>".join(lines), "showarrow": False, "align": "left", "font": {"size": 12}}
            | {"xref": "paper", "x": 0, "xanchor": "left"}
            | {"yref": "paper", "y": 0, "yanchor": "top", "yshift": -80}
        )
    return figure


def to_html(
    figures: Mapping[str, Figure],
    title: str = "Charts from ipps",
    before: str = "",
    after: str = "",
    made_by: str = "",
) -> bytes:
    """Interactive charts under their titles, with Plotly itself inside the file.

    `before` and `after` are HTML to put around the charts; escape users' text in them.
    """
    buttons = '<button value="png">Save PNG</button><button value="svg">Save SVG</button>'
    sections = "\n".join(
        f'<section class="chart"><h2>{escape(name)}</h2>{buttons}<div></div></section>'
        for name in figures
    )
    # Unescaped, a name such as </script> would end the element that holds the data.
    plain = [_with_note(on_white(figure), made_by) for figure in figures.values()]
    data = json.dumps(plain).replace("<", "\\u003c")
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)}</title><style>{_STYLE}</style></head>
<body><h1>{escape(title)}</h1>
{before}
{sections}
{after}
<script type="application/json" id="figures">{data}</script>
<script>{get_plotlyjs()}</script>
<script>{_SCRIPT}</script>
</body></html>
""".encode()
