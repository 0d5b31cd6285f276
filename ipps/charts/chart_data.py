"""The points of any chart as the rows of a table."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ipps.charts.theme import Trace, plain_text
from ipps.formats.spreadsheet_export import to_csv, with_made_by

_Point = dict[str, Any]


def points_csv(figure: Mapping[str, Any], made_by: str) -> bytes:
    """A row for each point, bar or cell of a figure as plain data. Axes name the columns."""
    layout = figure["layout"]
    points = [
        point
        for trace in figure["data"]
        if not _is_decoration(trace)
        for point in _points(trace, layout)
    ]
    header = list(dict.fromkeys(name for point in points for name in point))
    rows = [[point.get(name) for name in header] for point in points]
    return to_csv(with_made_by([header, *rows], made_by))


def _is_decoration(trace: Trace) -> bool:
    """Whether it only labels, joins or lies behind the points of other traces."""
    only_text = trace.get("mode") == "text" or trace.get("marker", {}).get("opacity") == 0
    return only_text or trace.get("meta") in ("labels", "path", "bands")


def _points(trace: Trace, layout: Mapping[str, Any]) -> Iterator[_Point]:
    axes = {
        side: layout.get(trace.get(f"{side}axis", side).replace(side, f"{side}axis"), {})
        for side in "xy"
    }
    names = {side: _title(axis) or side for side, axis in axes.items()}
    if names["x"] == names["y"]:
        names = {side: f"{name} ({side})" for side, name in names.items()}
    ticks = {
        side: dict(zip(axis.get("tickvals", ()), axis.get("ticktext", ()), strict=False))
        for side, axis in axes.items()
    }
    along = "x" if trace.get("orientation") == "h" else "y"
    titles = layout.get("meta", {}).get("panels", {})
    panel = {"panel": titles[trace.get("yaxis", "y")]} if titles else {}
    for place, values in enumerate(_coordinates(trace)):
        if None in values.values():
            continue
        point: _Point = panel | {"series": _text(trace.get("name", ""))}
        for side in "xy":
            name, value = names[side], values[side]
            if side == along and (base := _at(trace.get("base"), place)) is not None:
                point |= {f"{name}: from": base, f"{name}: to": round(base + value, 9)}
                continue
            point[name] = _named(value, ticks[side])
            error = trace.get(f"error_{side}", {})
            if (above := _at(error.get("array"), place)) is not None:
                below = _at(error.get("arrayminus"), place)
                low = value - (above if below is None else below)
                point |= {f"{name}: low": low, f"{name}: high": value + above}
        if "z" in values:
            point["value"] = values["z"]
        if note := _at(trace.get("hovertext"), place):
            point["note"] = _text(note.replace("<br>", "; "))
        if any(
            value is not None for name, value in point.items() if name not in ("panel", "series")
        ):
            yield point


def _coordinates(trace: Trace) -> Iterator[dict[str, Any]]:
    xs, ys = trace.get("x"), trace.get("y")
    if "z" not in trace:
        xs, ys = xs or range(len(ys or ())), ys or range(len(xs or ()))
        yield from ({"x": x, "y": y} for x, y in zip(xs, ys, strict=False))
        return
    for row, cells in enumerate(trace["z"]):
        for column, z in enumerate(cells):
            yield {"x": xs[column] if xs else column, "y": ys[row] if ys else row, "z": z}


def _named(value: Any, ticks: Mapping[Any, str]) -> Any:
    """Named rows and columns lie at whole numbers, and their points are drawn close by.

    What lies between them, such as the corner of a frame, belongs to none.
    """
    if isinstance(value, str):
        return _text(value)
    if ticks and set(ticks) <= set(range(2 * len(ticks))):
        near = round(value) in ticks and abs(value - round(value)) < 0.5
        return _text(ticks[round(value)]) if near else None
    return value


def _at(values: Sequence[Any] | float | str | None, place: int) -> Any:
    return values[place] if isinstance(values, list) else values


def _title(axis: Mapping[str, Any]) -> str:
    title = axis.get("title", "")
    return _text(title if isinstance(title, str) else title.get("text", ""))


def _text(markup: str) -> str:
    return plain_text(str(markup).replace("<br>", " "))
