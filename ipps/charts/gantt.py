"""The Gantt chart, by machine or by part."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from plotly.graph_objects import Figure

from ipps.charts import limits, theme
from ipps.charts.rows import BAR, CROWDED, SETUP_LOOK, Rows
from ipps.charts.theme import Trace, literal
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum
from ipps.model.schedule import Schedule, ScheduledOperation
from ipps.model.waiting import critical_path, setups_in

_MOST_POINTERS = 8
_DATES_ROW = -0.8
_Bar = tuple[ScheduledOperation, float, float, str]  # with its start, length and hover text
_Mark = tuple[float, float, str, str, list[int]]  # time, row, colour, hover text and owner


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
    numbered: bool = True,
) -> Figure:
    """A feasible schedule as a Plotly figure, with a row for each machine or each part.

    Resources have rows below those.
    The time axis fits the schedule, unless `until` holds it still. `moved` are operations to mark,
    counted from 0. Unless `numbered`, the bars of a large shop go without their numbers.
    """
    rows = Rows(instance, by_part, with_resources=True, numbered=numbered)
    chart, marked = _Chart(rows, schedule), set(moved)
    start, end = _extent(instance, schedule, until)
    spans = [stretches[0] for stretches in chart.stretches]
    dates = list(chart.dates())
    traces = [
        *([] if by_part else limits.down_time(rows, start, end)),
        *chart.setups(),
        *chart.transport(),
        *chart.pauses(marked),
        *rows.operations(spans, marked, end - start),
        *chart.travel(),
        *limits.resources(rows, schedule, start, end),
        *chart.instants(),
        *rows.legend(),
        *dates,
    ]
    if critical:
        traces += chart.critical()
    if 0 < len(marked) <= _MOST_POINTERS:  # More would bury the bars, and the outlines remain.
        traces.append(chart.pointers(marked, moved_label))
    margin = 0.013 * (end - start)
    time = theme.axis(rows.times.axis_title, range=[start - margin, end + margin], showgrid=True)
    top = _DATES_ROW - 0.25 if dates and not by_part else -0.6
    return rows.figure(traces, time, height, top, dated=True)


def _extent(instance: Instance, schedule: Schedule, until: float) -> tuple[float, float]:
    """Dates far from the schedule are left out, since they would squeeze the bars into a corner."""
    leave = min((e.start - instance.transport[e.machine] for e in schedule), default=0)
    end = max([until, *(e.end + instance.transport[e.machine] for e in schedule)])
    start = leave if not until and end / 4 < leave < end else 0
    reach = end + 0.2 * (end - start)
    return start, max([end, *(p.due for p in instance.parts if p.due and p.due <= reach)]) or 1


def _above(bars: Trace) -> Trace:
    """For what leaves the row free: transport does a machine, and a set-up does a part."""
    return bars | {"y": [row - BAR / 2 - 0.11 for row in bars["y"]], "width": 0.2}


@dataclass(frozen=True)
class _Chart:
    rows: Rows
    schedule: Schedule

    def hover(self, entry: ScheduledOperation) -> str:
        instance, times = self.rows.instance, self.rows.times
        when = f"{literal(entry.machine)}, {times.span(entry.start, entry.end)}"
        lines = [self.rows.heading(entry), when]
        if instance.has_down_time:
            work = limits.own_time(instance, entry)
            if pause := exact_sum([entry.end, -entry.start, -work]):
                lines.append(
                    f"works for {times.duration(work)}, pauses for {times.duration(pause)}"
                )
        if instance.resources and (uses := instance.operations[instance.index_of(entry)][1].uses):
            held = (f"{units} × " * (units > 1) + literal(name) for name, units in uses.items())
            lines.append(f"holds {', '.join(held)}")
        return "<br>".join(lines)

    @cached_property
    def stretches(self) -> list[list[_Bar]]:
        """Those in which each operation works. The longest is first, and carries the label."""
        paused, found = limits.working_spans(self.rows.instance, self.schedule), []
        for entry in self.schedule:
            hover, spans = self.hover(entry), paused.get(entry, [(entry.start, entry.end)])
            bars = [(entry, start, end - start, hover) for start, end in spans]
            found.append(sorted(bars, key=lambda bar: -bar[2]))
        return found

    def pauses(self, marked: Collection[int]) -> Iterator[Trace]:
        """A thin bar joins the stretches of a paused operation."""
        if rest := [bar for stretches in self.stretches for bar in stretches[1:]]:
            whole = [(e, e.start, e.end - e.start, "") for e in dict.fromkeys(b[0] for b in rest)]
            thin = {"width": 0.14, "showlegend": False, "hoverinfo": "skip"}
            yield self.rows.bars("Paused", whole) | thin
            yield self.rows.operation_bars("Operations", rest, marked) | {"meta": "repeated"}

    def travel(self) -> Iterator[Trace]:
        """By machine, a journey is drawn in the row that the part leaves."""
        rows = self.rows
        if legs := [
            (
                journey.earlier,
                journey.start,
                journey.time,
                f"<b>{literal(journey.later.part)} travels from {literal(journey.earlier.machine)} "
                f"to {literal(journey.later.machine)}</b><br>"
                + rows.times.span(journey.start, journey.end),
            )
            for journey in limits.journeys_in(rows.instance, self.schedule)
        ]:
            bars = rows.bars("Travel", legs)
            dots = {"shape": ".", "size": 5, "fillmode": "overlay", "fgcolor": theme.INK}
            bars["marker"]["pattern"] = dots | {"fgopacity": 1}
            yield bars | {"width": 0.3} if rows.by_part else _above(bars)

    def instants(self) -> Iterator[Trace]:
        rows = self.rows
        if points := [
            (e.start, rows.row(e), rows.colours[e.part], self.hover(e), rows.owner(e))
            for e in self.schedule
            if e.start == e.end
        ]:
            yield self.marks("No time", points, "diamond-tall")

    def transport(self) -> Iterator[Trace]:
        span = self.rows.times.span
        if legs := [
            (e, at, time, f"{literal(e.part)} in transport, {span(at, at + time)}")
            for e in self.schedule
            if (time := self.rows.instance.transport[e.machine])
            for at in (e.start - time, e.end)
        ]:
            bars = self.rows.bars("Transport", legs)
            shape = "|" if self.rows.instance.has_setups else "/"
            stripes = {"shape": shape, "size": 6, "fillmode": "overlay", "fgcolor": theme.INK}
            bars["marker"]["pattern"] = stripes
            yield bars | {"width": 0.3} if self.rows.by_part else _above(bars)

    def setups(self) -> Iterator[Trace]:
        instance, span, spans = self.rows.instance, self.rows.times.span, []
        for setup in setups_in(instance, self.schedule):
            old, new = (
                instance.families[instance.index_of(e)] for e in (setup.earlier, setup.later)
            )
            hover = (
                f"<b>Set-up from {literal(old)} to {literal(new)}</b><br>"
                f"{literal(setup.later.machine)}, {span(setup.start, setup.later.start)}"
            )
            pieces = limits.setup_spans(instance, setup)
            spans += [(setup.later, start, end - start, hover) for start, end in pieces]
        if spans:
            bars = self.rows.bars("Set-up", spans) | {"marker": SETUP_LOOK}
            yield _above(bars) if self.rows.by_part else bars

    def dates(self) -> Iterator[Trace]:
        rows, parts = self.rows, self.rows.instance.parts
        for name, symbol, dates in (
            ("Release", "triangle-right", [part.release or None for part in parts]),
            ("Due", "diamond", [part.due for part in parts]),
        ):
            if points := [
                (
                    date,
                    place - 0.36 if rows.by_part else _DATES_ROW,
                    rows.colours[part.name],
                    f"{literal(part.name)}: {name.lower()} {rows.times.moment(date)}",
                    [place, -1],
                )
                for place, (part, date) in enumerate(zip(parts, dates, strict=True))
                if date is not None
            ]:
                yield self.marks(name, points, symbol)

    def critical(self) -> list[Trace]:
        """A line under its operations and set-ups, and a thinner one from row to row."""
        path = critical_path(self.rows.instance, self.schedule)
        under = [self.rows.row(entry) + BAR / 2 + 0.04 for entry in path]
        whole = [(time, y) for e, y in zip(path, under, strict=True) for time in (e.start, e.end)]
        level: list[tuple[float | None, float | None]] = []
        for _, stretch in groupby(whole, key=lambda point: point[1]):
            level += [*stretch, (None, None)]
        return [
            {"type": "scatter", "mode": "lines", "name": "Critical path", "meta": "path"}
            | {"x": [x for x, _ in points], "y": [y for _, y in points], "hoverinfo": "skip"}
            | {"line": {"color": theme.RED, "width": width}}
            | {"legendgroup": "Critical path", "showlegend": points is level}
            # So long a path would be a thicket. A click on its name still shows it.
            | {"visible": True if len(path) <= 2 * CROWDED else "legendonly"}
            for points, width in ((whole, 1), (level, 3))
        ]

    def pointers(self, moved: set[int], name: str) -> Trace:
        rows, lift = self.rows, BAR / 2 + 0.06
        points = [
            ((e.start + e.end) / 2, rows.row(e) - lift, theme.BLUE, self.hover(e), rows.owner(e))
            for e in self.schedule
            if rows.number(e) - 1 in moved
        ]
        return self.marks(name, points, "triangle-down")

    def marks(self, name: str, points: Sequence[_Mark], symbol: str) -> Trace:
        x, y, colours, hovers, owners = ([point[field] for point in points] for field in range(5))
        size, rim = (14, 1) if len(self.schedule) <= CROWDED else (8, 0.5)
        return {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": x,
            "y": y,
            "marker": {"symbol": symbol, "size": size, "color": colours}
            | {"line": {"width": rim, "color": theme.INK}},
            "customdata": owners,
            "hovertext": hovers,
            "hoverinfo": "text",
            "cliponaxis": False,
        }
