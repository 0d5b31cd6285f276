"""Charts outside the dashboard: on white, and as one HTML file that needs no network."""

import json
from collections.abc import Mapping
from html import escape
from typing import Any

from plotly.graph_objects import Figure
from plotly.offline import get_plotlyjs

from ipps.charts import theme

IMAGE_WIDTH = 1200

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


def to_html(
    figures: Mapping[str, Figure],
    title: str = "Charts from ipps",
    before: str = "",
    after: str = "",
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
    data = json.dumps([on_white(figure) for figure in figures.values()]).replace("<", "\\u003c")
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
