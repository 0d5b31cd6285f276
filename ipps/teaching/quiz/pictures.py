"""The pictures of questions. They need no script, and take the colour of the text around them."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import count
from math import ceil, hypot

from ipps.charts.network_layout import lay_out
from ipps.charts.theme import INK, part_colours, shortened
from ipps.model.instance import Instance, Part
from ipps.model.numbers import exact_sum, show
from ipps.model.schedule import ScheduledOperation, in_time_order
from ipps.teaching.markup import name, table

_ROW, _MOST_TICKS = 36, 24
_COLUMN, _RADIUS = 84, 17


def facts(rows: Iterable[tuple[str, str]]) -> str:
    """Labelled lines of plain text."""
    cells = (
        f'<tr><th scope="row">{name(label)}</th><td>{name(text)}</td></tr>' for label, text in rows
    )
    return f'<table class="facts">{"".join(cells)}</table>'


def text_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return table(header, ([name(str(cell)) for cell in row] for row in rows))


def gantt(instance: Instance, entries: Sequence[ScheduledOperation]) -> str:
    """Its text keeps its size at any width. Times that the grid cannot show are listed too."""
    last = max(entry.end for entry in entries)
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    tick = next(step for step in steps if step * _MOST_TICKS > last)
    ticks = ceil(last / tick) + 1
    machines = [machine.name for machine in instance.machines]
    machines = [m for m in machines if any(entry.machine == m for entry in entries)]
    height, colours = _ROW * len(machines), part_colours(instance)

    def x(time: float) -> str:
        return f"{100 * time / tick / ticks:.2f}%"

    every = ceil(ticks * len(show(tick * ticks)) / 26)
    shapes = [
        f'<line x1="{x(step * tick)}" x2="{x(step * tick)}" y2="{height}" stroke="#8791a0" '
        f'opacity=".5"/>'
        + f'<text x="{x(step * tick)}" y="{height + 17}">{step * tick}</text>'
        * (step % every == 0)
        for step in range(ticks)
    ]
    for entry in entries:
        top = _ROW * machines.index(entry.machine)
        shapes.append(
            f'<rect x="{x(entry.start)}" width="{x(entry.end - entry.start)}" y="{top + 4}" '
            f'height="{_ROW - 8}" fill="{colours[entry.part]}" stroke="{INK}"/>'
            f'<text x="{x((entry.start + entry.end) / 2)}" y="{top + 23}" fill="{INK}" '
            f'font-weight="700">{instance.index_of(entry) + 1}</text>'
        )
    times = [(machine, _times_on(instance, entries, machine)) for machine in machines]
    spoken = escape(" ".join(f"{machine}: {text}." for machine, text in times))
    labels = "".join(
        f'<div style="line-height:{_ROW}px">{name(shortened(m, 12))}</div>' for m in machines
    )
    legend = " ".join(
        f'<span style="white-space:nowrap;margin-right:.8em"><span style="color:{colours[part]}">■'
        f"</span> {name(shortened(part))}: {', '.join(numbers)}</span>"
        for part in colours
        if (
            numbers := [
                str(instance.index_of(e) + 1) for e in in_time_order(entries) if e.part == part
            ]
        )
    )
    on_grid = all(entry.start % tick == entry.end % tick == 0 for entry in entries)
    return (
        '<div style="display:grid;grid-template-columns:auto 1fr;gap:.6em;white-space:nowrap">'
        f'<div>{labels}</div><svg role="img" aria-label="{spoken}" width="100%" '
        f'height="{height + 22}" overflow="visible" fill="currentColor" font-size="15" '
        f'text-anchor="middle">{"".join(shapes)}</svg></div>'
        f"<p>{legend}</p>{'' if on_grid else facts(times)}"
    )


def _times_on(instance: Instance, entries: Sequence[ScheduledOperation], machine: str) -> str:
    return ", ".join(
        f"operation {instance.index_of(entry) + 1} from {show(entry.start)} to {show(entry.end)}"
        for entry in in_time_order(entries)
        if entry.machine == machine
    )


def duration(entry: ScheduledOperation) -> float:
    return exact_sum([entry.end, -entry.start])


def network(instance: Instance, part: Part) -> str:
    """The part's operations by their numbers, with an arrow for each precedence."""
    layout, colour = lay_out(part, above=26, below=26), part_colours(instance)[part.name]
    numbers = {op.name: instance.operation_index[part.name, op.name] + 1 for op in part.operations}
    shapes = []
    for line, _ in layout.arcs:
        *points, (x, y) = [((column + 0.5) * _COLUMN, y) for column, y in line]
        dx, dy = x - points[-1][0], y - points[-1][1]
        dx, dy = dx / hypot(dx, dy), dy / hypot(dx, dy)
        x, y = x - _RADIUS * dx, y - _RADIUS * dy
        # No marker element: its id would have to be unique in whatever page shows the picture.
        head = [(x - 10 * dx + side * dy, y - 10 * dy - side * dx) for side in (4, -4)]
        shapes.append(
            f'<polyline points="{_points([*points, (x, y)])}" fill="none" stroke="currentColor" '
            f'stroke-width="1.5"/><polygon points="{_points([(x, y), *head])}"/>'
        )
    for operation, (column, y) in layout.places.items():
        x = (column + 0.5) * _COLUMN
        shapes.append(
            f'<circle cx="{x:g}" cy="{y:g}" r="{_RADIUS}" fill="{colour}" stroke="{INK}"/>'
            f'<text x="{x:g}" y="{y + 6:g}" fill="{INK}">{numbers[operation]}</text>'
        )
    arrows = (f"{numbers[a]} before {numbers[op.name]}" for op in part.operations for a in op.after)
    spoken = f"Operations {', '.join(map(str, numbers.values()))}: {', '.join(arrows)}"
    width = layout.width * _COLUMN
    return (
        f'<svg role="img" aria-label="{spoken}" viewBox="0 0 {width:g} {layout.height:g}" '
        f'style="width:{width / 14:.1f}em;max-width:100%" fill="currentColor" font-size="17" '
        f'font-weight="700" text-anchor="middle">{"".join(shapes)}</svg>'
    )


def _points(points: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
