"""How a search's value falls: iteration by iteration, or over time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.theme import Trace
from ipps.model.numbers import show
from ipps.search.task import Progress

if TYPE_CHECKING:
    from ipps.search.records import Iteration

_MOST_MARKERS = 120


def convergence(
    records: Sequence[Iteration],
    measure: str,
    levels: Mapping[str, float],
    *,
    span: Sequence[Iteration] = (),
    revisits: Sequence[int] = (),
    mark: tuple[int, str] | None = None,
    height: int = 340,
) -> Figure:
    """The current and best values of one loop, with `levels` such as the lower bound.

    The axes are made to hold all of `span`. `revisits` are iterations to mark as seen before, and
    `mark` is an iteration to draw a labelled line at.
    """
    from ipps.search.records import Event

    span = span or records
    numbers, values = [r.iteration for r in records], [r.value for r in records]
    last = max(1, *(record.iteration for record in span))
    mode = "lines+markers" if len(records) <= _MOST_MARKERS else "lines"
    traces = [
        *level_lines(levels, -last, 2 * last),
        _line("Best so far", numbers, [r.best for r in records], theme.GREEN, shape="hv", width=5),
        _line("Current", numbers, values, theme.BLUE) | {"mode": mode, "marker": {"size": 8}},
    ]
    aspirated = [r.iteration for r in records if r.events & Event.ASPIRATION]
    ring = {"symbol": "circle-open", "size": 19, "color": theme.RED, "line": {"width": 2.5}}
    for name, marked, marker in (
        ("Aspiration", aspirated, {"symbol": "star", "size": 21, "color": theme.ORANGE}),
        ("Visited before", revisits, ring),
    ):
        if marked:
            heights = [values[number - numbers[0]] for number in marked]
            points = {"x": list(marked), "y": heights, "marker": marker}
            traces.append({"type": "scatter", "mode": "markers", "name": name} | points)
    extent = [*(record.value for record in span), *levels.values()]
    margin = 0.08 * (max(extent) - min(extent)) or 1
    low, high = min(extent) - margin, max(extent) + margin
    if mark:
        line = _line(mark[1], [mark[0]] * 2, [low, high], theme.PURPLE, dash="dot")
        traces.insert(0, line | {"hoverinfo": "skip", "legendrank": 3000})
    ticks = {"dtick": 1} if last <= 15 else {}
    return theme.figure(
        traces,
        height,
        xaxis=theme.axis("Iteration", range=[-0.03 * last, 1.03 * last], **ticks),
        yaxis=theme.axis(measure, range=[low, high]),
    )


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
