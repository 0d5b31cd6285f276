"""The parts' precedence networks, optionally with a schedule's plans and routes drawn on them."""

from collections.abc import Sequence
from itertools import pairwise

import networkx as nx
from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.theme import Trace, literal, shortened
from ipps.model.instance import Instance, Operation, Part
from ipps.model.numbers import show
from ipps.model.schedule import Schedule, ScheduledOperation

MOST_PARTS = 12
_MOST_TO_REDUCE = 200  # operations of a part; the reduction is quadratic
_ROW_HEIGHT = 74
_LINE_HEIGHT = 18
_LINE_LENGTH = 16  # characters that fit between two layers
_MOST_LINES = 3
Point = tuple[float, float]


def networks(
    instance: Instance,
    schedule: Schedule | None = None,
    parts: Sequence[Part] | None = None,
    height: int | None = None,
) -> Figure:
    """One band for each of `parts`, by default the first `MOST_PARTS`."""
    parts = instance.parts[:MOST_PARTS] if parts is None else parts
    plans, colours = schedule.by_part() if schedule else {}, theme.part_colours(instance)
    points: list[Point] = []
    captions: list[str] = []
    numbers, sides, hovers, fills, middles = [], [], [], [], []
    arcs: list[tuple[Point, Point]] = []
    steps: list[tuple[Point, Point]] = []
    top = 0.0
    for part in parts:
        graph = _graph(part)
        plan = plans.get(part.name, [])
        chosen = {entry.operation: entry for entry in plan}
        texts = [_caption(operation, chosen.get(operation.name)) for operation in part.operations]
        captions += map("<br>".join, texts)
        extra_lines = max(0, max(map(len, texts)) - 2)  # A row has room for two.
        pitch = 1 + extra_lines * _LINE_HEIGHT / _ROW_HEIGHT
        places, rows = _places(graph, top, pitch)
        middles.append(top + pitch * (rows - 1) / 2)
        # Above the first row, a caption is out of the way of the plan's arrows.
        above = top if schedule and rows > 1 else None
        top += pitch * rows + 0.2
        arcs += [(places[earlier], places[later]) for earlier, later in graph.edges]
        steps += [(places[a.operation], places[b.operation]) for a, b in pairwise(plan)]
        for operation in part.operations:
            points.append(places[operation.name])
            numbers.append(f"<b>{instance.operation_index[part.name, operation.name] + 1}</b>")
            sides.append("top center" if points[-1][1] == above else "bottom center")
            hovers.append(_hover(part, operation))
            fills.append(colours[part.name])

    nodes = {"type": "scatter", "x": [x for x, _ in points], "y": [y for _, y in points]}
    nodes_only = nodes | {"showlegend": False, "cliponaxis": False}
    traces = [
        _arrows("Chosen plan", steps, "rgba(47, 127, 220, 0.5)", 7),
        _arrows("Must come before", arcs, theme.GREY, 1.6),
        nodes_only
        | {
            "mode": "markers+text",
            "marker": {"size": 30, "color": fills, "line": {"width": 1, "color": theme.INK}},
            "text": numbers,
            "textfont": {"color": theme.INK, "size": theme.FONT_SIZE},
            "hovertext": hovers,
            "hoverinfo": "text",
        },
        nodes_only
        | {
            "mode": "markers+text",
            "marker": {"size": 28, "opacity": 0},
            "text": captions,
            "textposition": sides,
            "textfont": {"size": 14, "shadow": "auto"},
            "hoverinfo": "skip",
        },
    ]
    names = [f"<b>{literal(shortened(part.name))}</b>" for part in parts]
    widest = max(x for x, _ in points)
    return theme.figure(
        traces,
        height or int(min(3600, 60 + _ROW_HEIGHT * top)),
        xaxis={"visible": False, "range": [-0.5, max(widest, 1) + 0.5], "fixedrange": True},
        yaxis=theme.axis(range=[top - 0.5, -0.6], tickvals=middles, ticktext=names, showgrid=False),
    )


def _graph(part: Part) -> "nx.DiGraph[str]":
    """The network without the arcs that others imply, which would run through the nodes."""
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(operation.name for operation in part.operations)
    graph.add_edges_from((name, op.name) for op in part.operations for name in op.after)
    return nx.transitive_reduction(graph) if len(graph) <= _MOST_TO_REDUCE else graph


def _places(graph: "nx.DiGraph[str]", top: float, pitch: float) -> tuple[dict[str, Point], int]:
    """Left to right by depth. A row stays clear for as long as an arc still runs along it."""
    layers = list(nx.topological_generations(graph))
    depth = {name: x for x, layer in enumerate(layers) for name in layer}
    file_order = {name: index for index, name in enumerate(graph)}
    row: dict[str, int] = {}
    busy_until: dict[int, int] = {}
    for x, layer in enumerate(layers):
        for name in sorted(layer, key=file_order.__getitem__):
            row[name] = min((row[earlier] for earlier in graph.predecessors(name)), default=0)
            while busy_until.get(row[name], -1) >= x:
                row[name] += 1
            busy_until[row[name]] = max((depth[n] - 1 for n in graph.successors(name)), default=x)
    places: dict[str, Point] = {name: (depth[name], top + pitch * row[name]) for name in graph}
    return places, max(row.values()) + 1


def _caption(operation: Operation, entry: ScheduledOperation | None) -> list[str]:
    name = literal(shortened(operation.name, 14))
    if entry:
        return [f"{name} on <b>{literal(shortened(entry.machine, 14))}</b>"]
    return [f"<b>{name}</b>", *map(literal, _options(operation))]


def _options(operation: Operation) -> list[str]:
    """Its machines and times in short lines, so that neighbouring captions stay apart."""
    lines: list[list[str]] = []
    for machine, time in operation.times.items():
        option = f"{shortened(machine, 14)} {show(time)}"
        if lines and len(" | ".join([*lines[-1], option])) <= _LINE_LENGTH:
            lines[-1].append(option)
        else:
            lines.append([option])
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [[f"and {sum(map(len, lines[_MOST_LINES - 1 :]))} more"]]
    return [" | ".join(line) for line in lines]


def _hover(part: Part, operation: Operation) -> str:
    times = [f"{literal(machine)}: {show(time)}" for machine, time in operation.times.items()]
    return "<br>".join([f"<b>{literal(part.name)} · {literal(operation.name)}</b>", *times[:20]])


def _arrows(name: str, arcs: list[tuple[Point, Point]], colour: str, width: float) -> Trace:
    return {
        "type": "scatter",
        "name": name,
        "mode": "lines+markers",
        "x": [x for tail, head in arcs for x in (tail[0], head[0], None)],
        "y": [y for tail, head in arcs for y in (tail[1], head[1], None)],
        "line": {"color": colour, "width": width},
        "marker": {
            "symbol": "arrow",
            "angleref": "previous",
            "standoff": 16,
            "color": colour,
            "opacity": 1,
            "line": {"width": 0},
            "size": [0, 10 + 1.8 * width, 0] * len(arcs),
        },
        "hoverinfo": "skip",
        "showlegend": bool(arcs),
    }
