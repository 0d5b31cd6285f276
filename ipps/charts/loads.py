"""Machine loads, stacked by part, with their mean. With set-ups also those, and the idle time."""

from collections.abc import Mapping

from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.rows import BAR, SETUP_LOOK, Rows
from ipps.charts.theme import Trace, literal
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum, show
from ipps.model.objectives import Measures, measure
from ipps.model.schedule import Schedule


def idle_times(measures: Measures) -> dict[str, float]:
    """For how much of the makespan each machine neither works nor is set up."""
    return {
        name: exact_sum([measures.makespan, -load, -measures.setups.get(name, 0)])
        for name, load in measures.loads.items()
    }


def machine_loads(instance: Instance, schedule: Schedule, *, until: float = 0) -> Figure:
    """`until` holds the axis still."""
    rows, measures = Rows(instance), measure(instance, schedule)
    loads, so_far = measures.loads, dict.fromkeys(measures.loads, 0.0)
    spans = []
    for entry in sorted(schedule, key=instance.index_of):
        time = entry.end - entry.start
        hover = f"{literal(entry.part)} · {literal(entry.operation)}: {show(time)}"
        spans.append((entry, so_far[entry.machine], time, hover))
        so_far[entry.machine] += time
    mean, ends, title = sum(loads.values()) / len(loads), loads, "Load (processing time)"
    totals, rest = [f" <b>{show(load)}</b>" for load in loads.values()], []
    if instance.has_setups:
        setups, idle = measures.setups, idle_times(measures)
        busy = {name: loads[name] + setups[name] for name in loads}
        rest = [
            _stretch("Set-up", loads, setups) | {"marker": SETUP_LOOK},
            _stretch("Idle", busy, idle) | {"marker": {"color": theme.FAINT}},
        ]
        totals = [f" <b>{show(loads[m])}</b> + {show(setups[m])} + {show(idle[m])}" for m in loads]
        ends, title = dict.fromkeys(loads, measures.makespan), "<b>Work</b> + set-up + idle"
    end = max(until, *ends.values()) or 1
    figures = {
        "type": "scatter",
        "mode": "text",
        "x": list(ends.values()),
        "y": list(range(len(loads))),
        "text": totals,
        "textposition": "middle right",
        "hoverinfo": "skip",
        "showlegend": False,
    }
    mean_line = {
        "type": "scatter",
        "mode": "lines",
        "name": f"Mean {'work' if rest else 'load'} {show(mean, 2)}",
        "x": [mean, mean],
        "y": [-0.6, len(loads) - 0.4],
        "line": {"color": theme.RED, "dash": "dash", "width": 2},
        "hoverinfo": "skip",
    }
    room = max(1.1, 1 + 0.013 * (max(map(len, totals)) - len("<b></b>")))
    return rows.figure(
        [*rows.operations(spans, (), end), *rest, figures, mean_line],
        theme.axis(title, range=[0, room * end], showgrid=True),
    )


def _stretch(name: str, starts: Mapping[str, float], times: Mapping[str, float]) -> Trace:
    return {
        "type": "bar",
        "name": name,
        "orientation": "h",
        "base": list(starts.values()),
        "x": list(times.values()),
        "y": list(range(len(times))),
        "width": BAR,
        "customdata": [[-1, machine] for machine in range(len(times))],
        "hovertext": [f"{literal(m)}, {name.lower()}: {show(time)}" for m, time in times.items()],
        "hoverinfo": "text",
    }
