"""The Gantt chart, by machine or by part."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.theme import Trace, literal
from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.model.schedule import Schedule, ScheduledOperation
from ipps.model.waiting import critical_path

_MOST_LABELS = 400
_MOST_PARTS_IN_LEGEND = len(theme.PART_COLOURS)
_BAR = 0.66


def gantt(
    instance: Instance,
    schedule: Schedule,
    *,
    by_part: bool = False,
    until: float = 0,
    moved: Collection[int] = (),
    moved_label: str = "Moved",
    critical: bool = True,
    height: int | None = None,
) -> Figure:
    """`until` holds the time axis still; `moved` are operations to mark, counted from 0."""
    chart = _Chart(instance, schedule, by_part)
    back = (entry.end + instance.transport[entry.machine] for entry in schedule)
    end = max(until, max(back, default=0)) or 1
    # A due date far beyond the schedule would squeeze the bars into a corner.
    end = max([end, *(p.due for p in instance.parts if p.due and p.due <= 1.3 * end)])
    traces = [*chart.transport(), *chart.bars(set(moved), end), *chart.dates()]
    if critical:
        traces.append(chart.critical())
    if moved:
        traces.append(chart.pointers(set(moved), moved_label))
    names = [p.name for p in instance.parts] if by_part else [m.name for m in instance.machines]
    if not by_part:
        names = [
            f"{name} (ext.)" if instance.machines[row].external else name
            for row, name in enumerate(names)
        ]
    rows = theme.named_rows(names)
    if chart.dates_row < 0:
        rows["range"][1] = -1.05
    return theme.figure(
        traces,
        height or min(900, max(250, 110 + (36 if len(names) < 12 else 24) * len(names))),
        barmode="overlay",
        uniformtext={"mode": "hide", "minsize": 14 if len(schedule) <= 30 else 11},
        xaxis=theme.axis("Time", range=[-0.012 * end, 1.015 * end], showgrid=True),
        yaxis=rows,
    )


@dataclass
class _Chart:
    instance: Instance
    schedule: Schedule
    by_part: bool

    def __post_init__(self) -> None:
        self.colours = theme.part_colours(self.instance)
        self.part_rows = {part.name: row for row, part in enumerate(self.instance.parts)}
        dated = any(part.release or part.due is not None for part in self.instance.parts)
        self.dates_row = -0.8 if dated and not self.by_part else 0

    def row(self, entry: ScheduledOperation) -> int:
        if self.by_part:
            return self.part_rows[entry.part]
        return self.instance.machine_index[entry.machine]

    def index(self, entry: ScheduledOperation) -> int:
        return self.instance.operation_index[entry.part, entry.operation]

    def label(self, entry: ScheduledOperation, end: float) -> str:
        """The operation's number, and a name too where the bar is wide enough."""
        number = f"<b>{self.index(entry) + 1}</b>"
        name = entry.machine if self.by_part else entry.operation
        if not self.by_part and len(self.colours) > _MOST_PARTS_IN_LEGEND:
            name = entry.part  # The colours repeat, so they no longer tell the part.
        room = 85 * (entry.end - entry.start) / end
        return f"{number} {literal(name)}" if len(name) + 4 <= room else number

    def hover(self, entry: ScheduledOperation) -> str:
        return (
            f"<b>{self.index(entry) + 1} · {literal(entry.part)} · {literal(entry.operation)}</b>"
            f"<br>{literal(entry.machine)}, {show(entry.start)} to {show(entry.end)}"
        )

    def bars(self, moved: set[int], end: float) -> Iterator[Trace]:
        entries, labelled = self.schedule, len(self.schedule) <= _MOST_LABELS
        bars = {
            "type": "bar",
            "name": "Operations",
            "orientation": "h",
            "base": [entry.start for entry in entries],
            "x": [entry.end - entry.start for entry in entries],
            "y": [self.row(entry) for entry in entries],
            "width": _BAR,
            "marker": {
                "color": [self.colours[entry.part] for entry in entries],
                "line": {
                    "color": [theme.BLUE if self.index(e) in moved else theme.INK for e in entries],
                    "width": [4 if self.index(e) in moved else 0.6 * labelled for e in entries],
                },
            },
            "hovertext": [self.hover(entry) for entry in entries],
            "hoverinfo": "text",
            "showlegend": False,
        }
        yield bars
        if labelled:
            yield theme.bar_labels(bars, [self.label(entry, end) for entry in entries])
        if instants := [entry for entry in entries if entry.start == entry.end]:
            yield _marks(
                "No time",
                [(e.start, self.row(e), self.colours[e.part], self.hover(e)) for e in instants],
                "diamond-tall",
            )
        if not self.by_part and len(self.colours) <= _MOST_PARTS_IN_LEGEND:
            for part, colour in self.colours.items():
                key = {"color": colour, "symbol": "square", "size": 14}
                name = literal(theme.shortened(part))
                yield _scatter(name, [None], [None], mode="markers", marker=key, legendrank=1)

    def transport(self) -> Iterator[Trace]:
        legs = [
            (entry, start, time)
            for entry in self.schedule
            if (time := self.instance.transport[entry.machine])
            for start in (entry.start - time, entry.end)
        ]
        if legs:
            # By machine the legs run above the bars, since transport leaves the machine free.
            lift = 0 if self.by_part else _BAR / 2 + 0.11
            yield {
                "type": "bar",
                "name": "Transport",
                "orientation": "h",
                "base": [start for _, start, _ in legs],
                "x": [time for _, _, time in legs],
                "y": [self.row(entry) - lift for entry, _, _ in legs],
                "width": 0.3 if self.by_part else 0.2,
                "marker": {
                    "color": [self.colours[entry.part] for entry, _, _ in legs],
                    "pattern": {
                        "shape": "/",
                        "size": 6,
                        "fillmode": "overlay",
                        "fgcolor": theme.INK,
                    },
                },
                "hovertext": [
                    f"{literal(entry.part)} in transport, {show(start)} to {show(start + time)}"
                    for entry, start, time in legs
                ],
                "hoverinfo": "text",
            }

    def dates(self) -> Iterator[Trace]:
        for name, symbol, dates in (
            ("Release", "triangle-right", {p.name: p.release or None for p in self.instance.parts}),
            ("Due", "diamond", {p.name: p.due for p in self.instance.parts}),
        ):
            if points := [
                (
                    date,
                    self.part_rows[part] - 0.36 if self.by_part else self.dates_row,
                    self.colours[part],
                    f"{literal(part)}: {name.lower()} {show(date)}",
                )
                for part, date in dates.items()
                if date is not None
            ]:
                yield _marks(name, points, symbol)

    def critical(self) -> Trace:
        path = critical_path(self.instance, self.schedule)
        return _scatter(
            "Critical path",
            [time for entry in path for time in (entry.start, entry.end)],
            [self.row(entry) + _BAR / 2 + 0.04 for entry in path for _ in range(2)],
            mode="lines",
            line={"color": theme.RED, "width": 2.5},
            hoverinfo="skip",
        )

    def pointers(self, moved: set[int], name: str) -> Trace:
        points = [
            ((e.start + e.end) / 2, self.row(e) - _BAR / 2 - 0.06, theme.BLUE, self.hover(e))
            for e in self.schedule
            if self.index(e) in moved
        ]
        return _marks(name, points, "triangle-down")


def _scatter(name: str, x: list[float | None], y: list[float | None], **options: object) -> Trace:
    return {"type": "scatter", "name": name, "x": x, "y": y} | options


def _marks(name: str, points: list[tuple[float, float, str, str]], symbol: str) -> Trace:
    x, y, colours, hovers = ([point[field] for point in points] for field in range(4))
    marker = {
        "symbol": symbol,
        "size": 14,
        "color": colours,
        "line": {"width": 1, "color": theme.INK},
    }
    options = {"mode": "markers", "marker": marker, "hovertext": hovers, "hoverinfo": "text"}
    return {"type": "scatter", "name": name, "x": x, "y": y, "cliponaxis": False} | options
