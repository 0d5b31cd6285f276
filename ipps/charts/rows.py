"""What the charts of bars in named rows share: Gantt charts and machine loads.

Each point's `customdata` begins with the places of its part and its machine. From those and from
`layout.meta.rows` the dashboard picks out a part or a machine, and fits the labels to the zoom.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import unescape
from typing import Any

from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.theme import Trace, literal, shortened
from ipps.charts.time_labels import TimeLabels
from ipps.model.instance import Instance
from ipps.model.schedule import ScheduledOperation

BAR = 0.66
CROWDED = 60  # operations, past which marks are drawn smaller
SETUP_LOOK = {
    "color": "rgba(135, 145, 160, 0.25)",
    "pattern": {"shape": "/", "size": 5, "solidity": 0.4, "fillmode": "overlay"}
    | {"fgcolor": theme.GREY, "fgopacity": 1},
}
_MOST_LABELS = 600
_MOST_ROWS_AT_ONCE, _ROWS_OF_A_PAGE = 150, 100
_LEAST_ROW, _MARGINS, _TALL = 19, 110, 380  # pixels
_MOST_WITHOUT_SEARCH = 16  # operations
_DATE_FORMS = (  # by the distance between ticks, in milliseconds or months
    ([None, 59_999], "%H:%M:%S\n%a %-d %b %Y"),
    ([59_999, 86_399_999], "%H:%M\n%a %-d %b %Y"),
    ([86_399_999, 1_300_000_000], "%a %-d %b\n%Y"),
)


@dataclass(frozen=True)
class Rows:
    instance: Instance
    by_part: bool = False
    with_resources: bool = False  # in rows of their own, below the others
    numbered: bool = True  # or else a large shop's labels are names alone

    @cached_property
    def times(self) -> TimeLabels:
        return TimeLabels(self.instance.clock)

    @cached_property
    def colours(self) -> dict[str, str]:
        return theme.part_colours(self.instance)

    @cached_property
    def part_index(self) -> dict[str, int]:
        return {part.name: place for place, part in enumerate(self.instance.parts)}

    @cached_property
    def names(self) -> list[str]:
        instance = self.instance
        resources = instance.resources if self.with_resources else ()
        below = [f"{shortened(resource.name)} ({resource.capacity})" for resource in resources]
        if self.by_part:
            return [shortened(part.name) for part in instance.parts] + below
        return [shortened(m.name) + " (ext.)" * m.external for m in instance.machines] + below

    @property
    def first_resource(self) -> int:
        return len(self.instance.parts if self.by_part else self.instance.machines)

    @property
    def colours_repeat(self) -> bool:
        return len(self.colours) > len(theme.PART_COLOURS)

    @property
    def searchable(self) -> bool:
        return max(self.instance.tor, len(self.names)) > _MOST_WITHOUT_SEARCH or self.colours_repeat

    @property
    def page_size(self) -> int:
        """How many rows the dashboard shows at a time."""
        return len(self.names) if len(self.names) <= _MOST_ROWS_AT_ONCE else _ROWS_OF_A_PAGE

    def row(self, entry: ScheduledOperation) -> int:
        return self.owner(entry)[not self.by_part]

    def owner(self, entry: ScheduledOperation) -> list[int]:
        return [self.part_index[entry.part], self.instance.machine_index[entry.machine]]

    def number(self, entry: ScheduledOperation) -> int:
        return self.instance.index_of(entry) + 1

    def heading(self, entry: ScheduledOperation) -> str:
        return f"<b>{self.number(entry)} · {literal(entry.part)} · {literal(entry.operation)}</b>"

    def bars(
        self, name: str, spans: Iterable[tuple[ScheduledOperation, float, float, str]]
    ) -> Trace:
        """A bar in each entry's row and its part's colour, from a start, length and hover text."""
        entries, starts, lengths, hovers = list(zip(*spans, strict=True)) or [()] * 4
        return {
            "type": "bar",
            "name": name,
            "orientation": "h",
            "base": list(starts),
            "x": list(lengths),
            "y": [self.row(entry) for entry in entries],
            "width": BAR,
            "marker": {"color": [self.colours[entry.part] for entry in entries]},
            "customdata": [self.owner(entry) for entry in entries],
            "hovertext": list(hovers),
            "hoverinfo": "text",
        }

    def operations(
        self,
        spans: Sequence[tuple[ScheduledOperation, float, float, str]],
        outlined: Collection[int],
        extent: float,
    ) -> Iterator[Trace]:
        """The operations' bars and labels. `outlined` are counted from 0."""
        bars: Trace = self.operation_bars("Operations", spans, outlined) | {"meta": "operations"}
        yield bars
        if len(spans) <= _MOST_LABELS:
            labels = []
            for length, (_, _, lead, name, *_) in zip(bars["x"], bars["customdata"], strict=True):
                fits = len(unescape(name)) + 4 <= 85 * length / extent
                labels.append(f"<b>{lead}</b>" + f" {name}" * fits)
            yield _plain_labels(bars, labels)

    def operation_bars(
        self,
        name: str,
        spans: Sequence[tuple[ScheduledOperation, float, float, str]],
        outlined: Collection[int],
    ) -> Trace:
        """Bars with a rim, and with the names from which the dashboard makes their labels."""
        bars: Trace = self.bars(name, spans) | {"showlegend": False}
        marked = [self.number(entry) - 1 in outlined for entry, *_ in spans]
        thin, thick = 0.6 * (len(spans) <= _MOST_LABELS), 4 if len(spans) <= CROWDED else 2
        bars["marker"]["line"] = {
            "color": [theme.BLUE if mark else theme.INK for mark in marked],
            "width": [thick if mark else thin for mark in marked],
        }
        numbered = self.numbered or not (self.colours_repeat or self.instance.tor > CROWDED)
        with_part = (self.colours_repeat or not numbered) and not self.by_part
        for (entry, *_), data in zip(spans, bars["customdata"], strict=True):
            names = [entry.machine] * self.by_part
            family = self.instance.operations[self.number(entry) - 1][1].family
            names += [entry.part] * with_part
            names += [family, entry.operation] if family else [entry.operation]
            data += [*[self.number(entry)] * numbered, *map(literal, names)]
        return bars

    def legend(self) -> Iterator[Trace]:
        if self.by_part or self.colours_repeat:
            return
        for place, (part, colour) in enumerate(self.colours.items()):
            yield {
                "type": "scatter",
                "mode": "markers",
                "name": literal(shortened(part)),
                "meta": {"part": place},
                "x": [None],
                "y": [None],
                "marker": {"color": colour, "symbol": "square", "size": 14},
                "legendrank": 1,
            }

    def figure(
        self,
        traces: list[Trace],
        xaxis: dict[str, Any],
        height: int | None = None,
        top: float = -0.6,
        dated: bool = False,
    ) -> Figure:
        """It grows past `height` rather than leave a row without its name.

        A `dated` axis shows dates, if the instance's clock gives them.
        """

        def height_of(count: int) -> int:
            usual = max(250, _MARGINS + (36 if count < 12 else 24) * count)
            return max(height or usual, _MARGINS + _LEAST_ROW * count)

        count, instance = len(self.names), self.instance
        meta = {
            "parts": list(self.part_index),
            "machines": list(instance.machine_index),
            "count": count,
            "byPart": self.by_part,
            "searchable": self.searchable,
            "pageSize": self.page_size,
            "pageHeight": height_of(self.page_size),
        }
        # Rows are numbers, so that a name like '1' stays a name.
        names = list(map(literal, self.names))
        names[self.first_resource :] = [f"<i>{name}</i>" for name in names[self.first_resource :]]
        rows = {"tickvals": list(range(count)), "ticktext": names}
        layout: dict[str, Any] = {
            "xaxis": xaxis,
            "yaxis": theme.axis(range=[count - 0.4, top], showgrid=False, fixedrange=True, **rows)
            | {"ticklabelstandoff": 6},
            "meta": {"rows": meta},
        }
        nothing = {"type": "scatter", "x": [None], "y": [None], "showlegend": False}
        scale = {"range": xaxis["range"], "matches": "x"}
        if dated and (dates := self._date_scale(xaxis["range"])):
            # The bars keep their numbers. An axis of dates lies over theirs, and zooms with it.
            scale, layout["meta"]["clock"] = dates, self.times.in_seconds()
            layout["xaxis"] = xaxis | {"visible": False}
            layout["xaxis3"] = theme.axis(overlaying="x", showgrid=True, **scale)
            traces = [*traces, nothing | {"xaxis": "x3"}]
        if height_of(count) > _TALL:  # The scale is repeated above, as its foot may be off screen.
            above = {"overlaying": "x", "side": "top", "showgrid": False}
            layout["xaxis2"] = theme.axis(**scale, **above)
            layout["legend"] = theme.LEGEND | {"yref": "container", "yanchor": "top"}
            layout["margin"] = theme.MARGIN | {"t": 28}  # The legend adds its own room.
            traces = [*traces, nothing | {"xaxis": "x2"}]
        return theme.figure(
            traces,
            height_of(count),
            barmode="overlay",
            showlegend=True,
            uniformtext={"mode": "hide", "minsize": 14 if instance.tor <= 30 else 11},
            **layout,
        )

    def _date_scale(self, times: Sequence[float]) -> dict[str, Any] | None:
        dates = [date.isoformat() for time in times if (date := self.times.date(time))]
        stops = [{"dtickrange": steps, "value": form} for steps, form in _DATE_FORMS]
        scale = {"type": "date", "range": dates, "tickmode": "auto", "tickformatstops": stops}
        return scale if len(dates) == len(times) else None


def _plain_labels(bars: Trace, labels: list[str]) -> Trace:
    """Labels for a figure outside the dashboard.

    They lie on tall, invisible copies of the bars, so that only a bar's length can hide one.
    """
    return {key: bars[key] for key in ("type", "orientation", "base", "x", "y")} | {
        "name": "Labels",
        "meta": "labels",
        "width": 1,
        "marker": {"color": "rgba(0, 0, 0, 0)", "line": {"width": 0}},
        "text": labels,
        "textposition": "inside",
        "textangle": 0,
        "insidetextanchor": "middle",
        "textfont": {"color": theme.INK, "size": theme.FONT_SIZE},
        "hoverinfo": "skip",
        "showlegend": False,
    }
