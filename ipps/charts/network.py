"""The parts' networks: precedence, ways and assemblies, and perhaps a schedule's plans on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import networkx as nx
from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.network_layout import Layout, Point, lay_out, lay_out_needs
from ipps.charts.series import translucent
from ipps.charts.theme import Trace, literal, shortened
from ipps.model.instance import Instance, Operation, Part
from ipps.model.numbers import show
from ipps.model.schedule import Schedule, ScheduledOperation

MOST_PARTS = 12
MOST_DRAWN = 200  # operations of a part
_MOST_RELATIVES = 60  # parts in the picture of assemblies
_MOST_STEPS_AS_ARROWS = 6  # A longer plan would be a tangle, so its steps are numbered.
_NODE, _LINE, _LETTER, _BETWEEN_PARTS = 30, 17, 7.2, 16  # pixels
_SHALLOW = 7  # columns, up to which captions may be wide
_MOST_LINES = 3
_FAINT = 0.35
_HALO = ", ".join(["0 0 2px var(--paper, white)"] * 3)  # keeps a caption clear of an arc behind it


def networks(
    instance: Instance,
    schedule: Schedule | None = None,
    parts: Sequence[Part] | None = None,
    height: int | None = None,
    named: bool = True,
) -> Figure:
    """One band for each of `parts`, by default the first `MOST_PARTS`.

    Above them is which parts go into which, if any do. With a schedule, the ways that it takes
    are strong and the others faint.
    """
    parts = instance.parts[:MOST_PARTS] if parts is None else parts
    plans, picture = schedule.by_part() if schedule else {}, _Picture(instance)
    if needs := _relatives(instance, parts):
        picture.add_assemblies(needs)
    for part in parts:
        if len(part.operations) <= MOST_DRAWN:
            picture.add_part(part, plans.get(part.name, []))
        else:
            picture.leave_out(part)
    if not named:  # A caption names the part, and the network needs the room.
        picture.names = dict.fromkeys(picture.names, "")
    return picture.figure(height)


def _relatives(instance: Instance, parts: Sequence[Part]) -> dict[str, list[str]]:
    """What each part needs, among those linked to `parts`: the nearest, if they are too many."""
    graph: nx.Graph[str] = nx.Graph((p.name, other) for p in instance.parts for other in p.needs)
    linked = [part.name for part in parts if part.name in graph]
    near = set([name for layer in nx.bfs_layers(graph, linked) for name in layer][:_MOST_RELATIVES])
    return {p.name: [n for n in p.needs if n in near] for p in instance.parts if p.name in near}


@dataclass(frozen=True)
class _Node:
    at: Point
    text: str
    colour: str
    hover: str
    caption: str = ""
    symbol: str = "circle"
    faint: bool = False
    caption_above: bool = False


@dataclass
class _Picture:
    instance: Instance
    nodes: list[_Node] = field(default_factory=list)
    arcs: dict[str, list[list[Point]]] = field(default_factory=dict)  # by their kind
    shapes: list[dict[str, Any]] = field(default_factory=list)
    titles: list[tuple[Point, str]] = field(default_factory=list)
    names: dict[float, str] = field(default_factory=dict)  # of the bands, by height
    top: float = 0
    columns: float = 2
    column_width: float = 56

    def __post_init__(self) -> None:
        self.colours = theme.part_colours(self.instance)

    def at(self, point: Point) -> Point:
        return point[0], point[1] + self.top

    def arc(self, kind: str, line: Sequence[Point]) -> None:
        self.arcs.setdefault(kind, []).append([self.at(point) for point in line])

    def make_room(self, text: str, columns: float = 1) -> None:
        self.column_width = max(self.column_width, (_LETTER * len(text) + 8) / columns)

    def close_band(self, name: str, layout: Layout) -> None:
        y = self.top + layout.height + _BETWEEN_PARTS / 2
        rule = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y}
        self.shapes.append(rule | {"line": {"color": theme.FAINT, "width": 1}})
        self.names[self.top + layout.height / 2 - _LINE] = name
        self.top += layout.height + _BETWEEN_PARTS
        self.columns = max(self.columns, layout.width)

    def add_assemblies(self, needs: Mapping[str, Sequence[str]]) -> None:
        layout = lay_out_needs(needs, _NODE / 2 + 2, _NODE / 2 + _LINE + 4)
        for part in (part for part in self.instance.parts if part.name in needs):
            name, hover = shortened(part.name, 14), f"<b>{literal(part.name)}</b>"
            hover += f"<br>needs {_listed(part.needs, 12)}" * bool(part.needs)
            at, caption = self.at(layout.places[part.name]), f"<b>{literal(name)}</b>"
            self.nodes.append(_Node(at, "", self.colours[part.name], hover, caption, "square"))
            self.make_room(name)
        for line, _ in layout.arcs:
            self.arc("Goes into", line)
        self.close_band("<b>Assembly</b>", layout)

    def leave_out(self, part: Part) -> None:
        text = f"Its {len(part.operations):,} operations are too many to draw."
        self.titles.append((self.at((-0.5, _LINE)), text))
        self.close_band(f"<b>{literal(shortened(part.name))}</b>", Layout(height=4 * _LINE))

    def add_part(self, part: Part, plan: Sequence[ScheduledOperation]) -> None:
        picked = {choice: way for (_, choice), way in self.instance.ways_in(plan).items()}
        numbered = bool(picked) or len(plan) > _MOST_STEPS_AS_ARROWS
        wide = lay_out(part).width <= _SHALLOW
        steps = {entry.operation: (step, entry) for step, entry in enumerate(plan, 1)}
        captions = {}
        for operation in part.operations:
            lines = [shortened(operation.name, 14)]
            if operation.name in steps:
                step, entry = steps[operation.name]
                where = f"on {shortened(entry.machine, 14)}"
                lines += [f"{_ordinal(step)}, {where}" if numbered else where]
            elif not plan:
                lines += _options(operation, 16 if wide else 8)
            captions[operation.name] = lines
            self.make_room(max(lines, key=len))
        text_height = _LINE * max(map(len, captions.values())) + 4
        layout = lay_out(part, _NODE / 2 + 2, _NODE / 2 + text_height)
        rows = {y for _, y in layout.places.values()}
        # Above the first row, a caption is out of the way of the plan's arrows.
        upper = min(rows) if plan and not numbered and len(rows) > 1 else None
        if upper is not None:
            self.top += text_height

        def faint(when: Mapping[str, str]) -> bool:
            return bool(plan) and not when.items() <= picked.items()

        for operation in part.operations:
            name, *lines = map(literal, captions[operation.name])
            number = self.instance.operation_index[part.name, operation.name] + 1
            place = layout.places[operation.name]
            self.nodes.append(
                _Node(
                    self.at(place),
                    f"<b>{number}</b>",
                    self.colours[part.name],
                    _hover(part, operation),
                    "<br>".join([f"<b>{name}</b>", *lines]),
                    faint=faint(operation.when),
                    caption_above=place[1] == upper,
                )
            )
        for line, when in layout.arcs:
            self.arc("Not taken" if faint(when) else "Must come before", line)
        for earlier, later in pairwise([] if numbered else plan):
            self.arc("Chosen plan", [layout.places[e.operation] for e in (earlier, later)])
        self.add_choices(layout, picked if plan else None)
        needs = f"<br>needs {_listed(part.needs, 2)}" * bool(part.needs)
        self.close_band(f"<b>{literal(shortened(part.name))}</b>{needs}", layout)

    def add_choices(self, layout: Layout, picked: Mapping[str, str] | None) -> None:
        for choice, (fork, join) in layout.gates.items():
            faint = picked is not None and choice not in picked
            for point, symbol, text, verb in (
                (fork, "diamond", "or", "part"),
                (join, "diamond-open", "", "join"),
            ):
                hover = f"<b>{literal(choice)}</b>: its ways {verb} here"
                self.nodes.append(_Node(self.at(point), text, theme.GATE, hover, "", symbol, faint))
        titled = set()
        for (choice, way), (left, top, right, bottom) in layout.bands.items():
            taken = picked is not None and picked.get(choice) == way
            line = {"color": theme.BLUE, "width": 2} if taken else {"color": theme.GREY, "width": 1}
            self.shapes.append(
                {"type": "rect", "x0": left, "x1": right, "layer": "below"}
                | {"y0": self.top + top, "y1": self.top + bottom}
                | {"line": line | {"dash": "solid" if taken or picked is None else "dot"}}
                | {"fillcolor": translucent(theme.BLUE if taken else theme.GREY, 0.09)}
            )
            name = "✓ " * taken + shortened(way, int(16 * (right - left)))
            self.make_room(name, right - left)
            self.titles.append((self.at((left, top + 11)), f" {literal(name)}"))
            if choice not in titled:
                titled.add(choice)
                name = shortened(choice, int(16 * (right - left)) + 4)
                self.titles.append((self.at((left, top - 10)), f"<b>{literal(name)}</b>"))

    def figure(self, height: int | None) -> Figure:
        traces = [_arrows(kind, self.arcs[kind]) for kind in _ARROWS if kind in self.arcs]
        for faint in (True, False):
            if nodes := [node for node in self.nodes if node.faint is faint]:
                traces += _nodes(nodes, faint)
        if self.titles:
            traces.append(
                _points([at for at, _ in self.titles])
                | {"mode": "text", "text": [text for _, text in self.titles]}
                | {"textposition": "middle right", "textfont": {"size": 13}}
            )
        ticks = {"tickvals": list(self.names), "ticktext": list(self.names.values())}
        longest = max(len(line) for name in self.names.values() for line in name.split("<br>"))
        return theme.figure(
            traces,
            max(height or 0, round(self.top) + 44),
            xaxis={"visible": False, "range": [-0.55, self.columns - 0.45], "fixedrange": True},
            yaxis=theme.axis(range=[self.top - 8, -6], showgrid=False, fixedrange=True, **ticks),
            shapes=self.shapes[:-1],  # No rule follows the last band.
            showlegend=True,
            # The dashboard scrolls sideways rather than let captions run into each other.
            meta={"minWidth": round(self.columns * self.column_width + _LETTER * longest)},
        )


def _listed(names: Sequence[str], most: int) -> str:
    shown = ", ".join(literal(shortened(name, 12)) for name in names[:most])
    return shown + f" and {len(names) - most} more" * (len(names) > most)


def _ordinal(number: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{'th' if 10 < number % 100 < 14 else ending}"


def _options(operation: Operation, length: int) -> list[str]:
    """Its machines and times in short lines, so that neighbouring captions stay apart."""
    lines: list[list[str]] = []
    for machine, time in operation.times.items():
        option = f"{shortened(machine, 14)} {show(time)}"
        if lines and len(" | ".join([*lines[-1], option])) <= length:
            lines[-1].append(option)
        else:
            lines.append([option])
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [[f"+{sum(map(len, lines[_MOST_LINES - 1 :]))} more"]]
    return [" | ".join(line) for line in lines]


def _hover(part: Part, operation: Operation) -> str:
    lines = [f"{machine}: {show(time)}" for machine, time in operation.times.items()][:20]
    lines += [f"only if {choice} is {way}" for choice, way in operation.when.items()]
    lines += [f"family {operation.family}"] * bool(operation.family)
    title = f"<b>{literal(part.name)} · {literal(operation.name)}</b>"
    return "<br>".join([title, *map(literal, lines)])


def _points(points: Sequence[Point]) -> Trace:
    return {"type": "scatter", "x": [x for x, _ in points], "y": [y for _, y in points]} | {
        "showlegend": False,
        "cliponaxis": False,
        "hoverinfo": "skip",
    }


def _nodes(nodes: Sequence[_Node], faint: bool) -> list[Trace]:
    shared = _points([node.at for node in nodes]) | {"mode": "markers+text"}
    shared["opacity"] = _FAINT + 0.1 if faint else 1
    sizes = {"diamond": 24, "diamond-open": 13, "square": 26}
    marker = {
        "size": [sizes.get(node.symbol, _NODE) for node in nodes],
        "symbol": [node.symbol.removesuffix("-open") for node in nodes],
        "color": [node.colour for node in nodes],
        "opacity": 1,
        "line": {"width": 1, "color": theme.INK},
    }
    return [
        shared
        | {"name": "Skipped" if faint else "Nodes", "marker": marker}
        | {"text": [node.text for node in nodes]}
        | {"textfont": {"color": theme.INK, "size": theme.FONT_SIZE - 1}}
        | {"hovertext": [node.hover for node in nodes], "hoverinfo": "text"},
        shared
        | {"marker": {"size": _NODE - 6, "opacity": 0}, "text": [node.caption for node in nodes]}
        | {"textposition": [f"{'top' if n.caption_above else 'bottom'} center" for n in nodes]}
        | {"textfont": {"size": 13, "shadow": _HALO}},
    ]


_ARROWS = {
    "Chosen plan": (translucent(theme.BLUE, 0.5), 7),
    "Goes into": (theme.ORANGE, 2.5),
    "Not taken": (translucent(theme.GREY, _FAINT), 1.2),
    "Must come before": (theme.GREY, 1.6),
}


def _arrows(kind: str, arcs: Sequence[Sequence[Point]]) -> Trace:
    colour, width = _ARROWS[kind]
    points = [point for arc in arcs for point in (*arc, (None, None))]
    sizes = [size for arc in arcs for size in (*[0] * (len(arc) - 1), 8 + 1.8 * width, 0)]
    head = {"symbol": "arrow", "angleref": "previous", "standoff": 15, "size": sizes}
    return {
        "type": "scatter",
        "name": kind,
        "mode": "lines+markers",
        "x": [x for x, _ in points],
        "y": [y for _, y in points],
        "line": {"color": colour, "width": width, "backoff": 0},
        "marker": head | {"color": colour, "opacity": 1, "line": {"width": 0}},
        "hoverinfo": "skip",
    }
