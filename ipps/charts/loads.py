"""Machine loads, stacked by part, with their mean."""

from collections import defaultdict
from collections.abc import Collection

from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.theme import literal
from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.model.schedule import Schedule


def machine_loads(
    instance: Instance,
    schedule: Schedule,
    *,
    until: float = 0,
    moved: Collection[int] = (),
    height: int | None = None,
) -> Figure:
    """`until` holds the axis still; `moved` are operations to outline, counted from 0."""
    colours = theme.part_colours(instance)
    entries = sorted((instance.operation_index[e.part, e.operation], e) for e in schedule)
    loads: dict[str, float] = defaultdict(int)
    bases = []
    for _, entry in entries:
        bases.append(loads[entry.machine])
        loads[entry.machine] += entry.end - entry.start
    names = [machine.name for machine in instance.machines]
    mean, end = sum(loads.values()) / len(names), max(until, *loads.values()) or 1
    bars = {
        "type": "bar",
        "orientation": "h",
        "base": bases,
        "x": [entry.end - entry.start for _, entry in entries],
        "y": [instance.machine_index[entry.machine] for _, entry in entries],
        "width": 0.62,
        "marker": {
            "color": [colours[entry.part] for _, entry in entries],
            "line": {
                "color": [theme.BLUE if index in moved else theme.INK for index, _ in entries],
                "width": [4 if index in moved else 0.6 for index, _ in entries],
            },
        },
        "hovertext": [
            f"{literal(e.part)} · {literal(e.operation)}: {show(e.end - e.start)}"
            for _, e in entries
        ],
        "hoverinfo": "text",
        "showlegend": False,
    }
    numbers = [f"<b>{index + 1}</b>" for index, _ in entries] if len(entries) <= 400 else []
    totals = {
        "type": "scatter",
        "mode": "text",
        "x": [loads[name] for name in names],
        "y": list(range(len(names))),
        "text": [f" <b>{show(loads[name])}</b>" for name in names],
        "textposition": "middle right",
        "hoverinfo": "skip",
        "showlegend": False,
    }
    mean_line = {
        "type": "scatter",
        "mode": "lines",
        "name": f"Mean load {show(mean, 2)}",
        "x": [mean, mean],
        "y": [-0.6, len(names) - 0.4],
        "line": {"color": theme.RED, "dash": "dash", "width": 2},
        "hoverinfo": "skip",
    }
    return theme.figure(
        [bars, theme.bar_labels(bars, numbers), totals, mean_line],
        height or min(900, max(240, 110 + 34 * len(names))),
        barmode="overlay",
        showlegend=True,
        uniformtext={"mode": "hide", "minsize": 12},
        xaxis=theme.axis("Load (processing time)", range=[0, 1.1 * end], showgrid=True),
        yaxis=theme.named_rows(names),
    )
