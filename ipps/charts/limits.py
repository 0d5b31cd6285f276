"""What a Gantt chart shows of the shop's limits: down time, and the use of resources.

A band is a bar with a height of its own. The dashboard joins many bands into one shape.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice, pairwise
from typing import NamedTuple

from ipps.charts import theme
from ipps.charts.rows import BAR, Rows
from ipps.charts.theme import Trace, literal, shortened
from ipps.formats.opening.notes import listed
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum
from ipps.model.schedule import Schedule, ScheduledOperation
from ipps.model.shop_limits.usage import down_windows, resource_use, up_windows
from ipps.model.waiting import Setup

Span = tuple[float, float]
_Band = tuple[float, float, float, float, str]  # start, end, middle, height and hover text
_MOST_WINDOWS = 20_000  # in one chart; more could not be told apart, and would slow it
_MOST_WITH_HOVER, _MOST_PIECES = 2000, 10
_ALL_IN_USE = "#6A55D8"  # stronger than any part's colour
DOWN = "rgba(135, 145, 160, 0.34)"


class Journey(NamedTuple):
    """A part's travel between two machines, shown as beginning as soon as it can."""

    earlier: ScheduledOperation
    later: ScheduledOperation
    start: float
    end: float
    time: float


def down_time(rows: Rows, start: float, end: float) -> Iterator[Trace]:
    """Neighbours with the same down time share their bands, as a whole shop on shifts does."""
    machines = enumerate(rows.instance.machines)
    groups = [list(group) for _, group in groupby(machines, lambda m: (m[1].down, m[1].cycle))]
    groups = [group for group in groups if not group[0][1].calendar.is_always_up]
    exact, blurred = list[_Band](), list[_Band]()
    for group in groups:
        middle, most = (group[0][0] + group[-1][0]) / 2, _MOST_WINDOWS // len(groups)
        who = literal(listed([shortened(machine.name) for _, machine in group], 3))
        windows = list(islice(down_windows(group[0][1], start, end), most + 1))
        if len(windows) > most:
            blurred.append((start, end, middle, len(group), f"{who}: down too often to draw"))
        else:
            for first, last in windows:
                hover = f"<b>{who}</b><br>down {rows.times.span(first, last)}"
                exact.append((first, last, middle, len(group), hover))
    yield from _bands("Down", DOWN, exact)
    yield from _bands("Down too often to draw", "rgba(135, 145, 160, 0.15)", blurred)


def working_spans(
    instance: Instance, schedule: Schedule, most: int = _MOST_WINDOWS
) -> dict[ScheduledOperation, list[Span]]:
    """The stretches in which each paused operation works. Past `most` in all, none are given."""
    found = {}
    for entry in schedule if instance.has_down_time else ():
        if entry.end - entry.start > own_time(instance, entry) + 1e-4:
            spans = up_windows(instance.machine_of(entry), entry.start, entry.end)
            found[entry] = list(islice(spans, most + 1))
            if (most := most - len(found[entry])) < 0:
                return {}
    return found


def setup_spans(instance: Instance, setup: Setup) -> list[Span]:
    """Down time may split a set-up. One that it splits very often is drawn whole."""
    whole = setup.start, setup.later.start
    spans = list(islice(up_windows(instance.machine_of(setup.later), *whole), _MOST_PIECES + 1))
    return spans if len(spans) <= _MOST_PIECES else [whole]


def journeys_in(instance: Instance, schedule: Schedule) -> Iterator[Journey]:
    for plan in schedule.by_part().values() if instance.has_travel else ():
        for earlier, later in pairwise(plan):
            if time := instance.travel(earlier, later):
                start = exact_sum([earlier.end, instance.transport[earlier.machine]])
                yield Journey(earlier, later, start, exact_sum([start, time]), time)


def own_time(instance: Instance, entry: ScheduledOperation) -> float:
    """The operation's time on its machine, without any pauses."""
    return instance.operations[instance.index_of(entry)][1].times[entry.machine]


def resources(rows: Rows, schedule: Schedule, start: float, end: float) -> Iterator[Trace]:
    """A single unit shows who holds it. Several show how many are held, under a line for all."""
    instance, times = rows.instance, rows.times
    if not instance.resources:
        return
    row_of = {each.name: row for row, each in enumerate(instance.resources, rows.first_resource)}
    single = {each.name for each in instance.resources if each.capacity == 1}
    if holds := [
        (entry, name)
        for entry in schedule
        for name in instance.operations[instance.index_of(entry)][1].uses
        if name in single and entry.start < entry.end
    ]:
        spans = [
            (e, e.start, e.end - e.start, f"{rows.heading(e)}<br>holds {literal(name)}, {when}")
            for e, name in holds
            for when in [times.span(e.start, e.end)]
        ]
        bars = rows.operation_bars("Resources held", spans, ())
        yield bars | {"y": [row_of[name] for _, name in holds], "meta": "repeated"}

    some, every = list[_Band](), list[_Band]()
    use = resource_use(instance, schedule)
    for resource in (each for each in instance.resources if each.name not in single):
        floor, name = row_of[resource.name] + BAR / 2, literal(resource.name)
        for (first, units), (last, _) in pairwise(use[resource.name]):
            height = BAR * units / resource.capacity
            hover = f"<b>{name}: {units} of {resource.capacity}</b><br>{times.span(first, last)}"
            band = first, last, round(floor - height / 2, 4), round(height, 4), hover
            (every if units == resource.capacity else some).extend([band] * bool(units))
    yield from _bands("Some in use", theme.GREY, some)
    yield from _bands("All in use", _ALL_IN_USE, every)
    yield {
        "type": "scatter",
        "mode": "lines",
        "name": "Capacity",
        "meta": "path",
        "x": [start, end, None] * len(row_of),
        "y": [y for row in row_of.values() for y in (row - BAR / 2, row - BAR / 2, None)],
        "line": {"color": theme.GREY, "width": 1.5, "dash": "dash"},
        "hoverinfo": "skip",
    }


def _bands(name: str, colour: str, bands: Sequence[_Band]) -> Iterator[Trace]:
    if not bands:
        return
    starts, ends, middles, heights, hovers = map(list, zip(*bands, strict=True))
    hover = {"hovertext": hovers, "hoverinfo": "text"}
    yield {
        "type": "bar",
        "name": name,
        "meta": "bands",
        "orientation": "h",
        "base": starts,
        "x": [end - start for start, end in zip(starts, ends, strict=True)],
        "y": middles,
        "width": heights,
        "marker": {"color": colour, "line": {"width": 0}},
    } | (hover if len(bands) <= _MOST_WITH_HOVER else {"hoverinfo": "skip"})
