"""How a search's best value falls over time."""

from collections.abc import Mapping, Sequence
from typing import Any

from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.theme import Trace
from ipps.model.numbers import show
from ipps.search.task import Progress


def best_over_time(
    history: Sequence[Progress], measure: str, levels: Mapping[str, float], height: int = 300
) -> Figure:
    seconds, values = [point.seconds for point in history], [point.best for point in history]
    best = _line("Best so far", seconds, values, theme.GREEN, shape="hv", width=3)
    return theme.figure(
        [*level_lines(levels, 0, seconds[-1]), best],
        height,
        xaxis=theme.axis("Seconds"),
        yaxis=theme.axis(measure),
    )


def level_lines(levels: Mapping[str, float], left: float, right: float) -> list[Trace]:
    styles = ((theme.GREY, "dash"), (theme.PURPLE, "dot"), (theme.GOLD, "dashdot"))
    return [
        _line(f"{name} {show(level, 2)}", [left, right], [level, level], colour, dash=dash)
        | {"hoverinfo": "skip", "legendrank": 2000}
        for (name, level), (colour, dash) in zip(levels.items(), styles, strict=False)
    ]


def _line(name: str, x: Sequence[float], y: Sequence[float], colour: str, **line: Any) -> Trace:
    style = {"color": colour, "width": 2} | line
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": style}
