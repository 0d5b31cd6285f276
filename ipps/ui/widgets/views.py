"""Small pieces that several pages show."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

# Plotly uses pandas whenever it finds it loaded, even while another thread is half way through.
import pandas  # noqa: F401
import plotly
from plotly.graph_objects import Figure
from plotly.io.json import to_json_plotly

from ipps.charts.export import caption
from ipps.teaching.markup import table
from ipps.ui.streamlit_internals import serve_folder
from ipps.ui.widgets import modules

__all__ = ["chart", "clickable", "table"]


@cache
def _plotly_path() -> str:
    """Serve the plotly.js that comes with the Python package, so that no other host is asked."""
    folder = serve_folder("plotly", Path(plotly.__file__).with_name("package_data"))
    return f"{folder}plotly.min.js?v={plotly.__version__}"


def chart(
    figure: Figure, key: str, made_by: str = "", on_pick: Callable[[object], None] | None = None
) -> None:
    """Show a chart. Its toolbar saves it with `made_by` under it, or fills the screen.

    `on_pick` is told which part is picked out in a chart of rows, and at what time it was clicked.
    """

    def picked() -> None:
        if on_pick and (message := modules.sent(key, "picked")) is not None:
            on_pick(message)

    plain = figure.to_dict()
    plain["layout"].pop("template", None)  # The script follows the page's theme instead.
    height = plain["layout"].setdefault("height", 400)
    data = {
        "figure": to_json_plotly(plain),
        "filename": f"ipps-{key.replace('_', '-')}",
        "library": _plotly_path(),
        "caption": made_by and caption(made_by),
        "tellsPicks": bool(on_pick),
    }
    # A search box, or a bar to scroll sideways, adds to the height in the browser.
    modules.mount(
        "widgets/chart.js",
        key,
        data,
        height="content" if "meta" in plain["layout"] else height,
        **{"on_picked_change": picked} if on_pick else {},
    )


def clickable(html: str, key: str, on_pick: Callable[[str], None]) -> None:
    """HTML in which a click on an element reports its `data-pick`. Escape all names in it."""

    def picked() -> None:
        if (value := modules.sent(key, "picked")) is not None:
            on_pick(str(value))

    modules.mount("widgets/clickable.js", key, {"html": html}, on_picked_change=picked)


def scroll_to(container_key: str, once_for: str) -> None:
    """Bring a container to the top of the window, the first time that `once_for` is given."""
    target = {"selector": f".st-key-{container_key}", "token": once_for}
    modules.mount("widgets/into_view.js", f"{container_key}_scroll", target)
