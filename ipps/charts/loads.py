"""Machine loads, stacked by part, with their mean. With set-ups or down time, all the rest."""

from collections.abc import Callable, Mapping

from plotly.graph_objects import Figure

from ipps.charts import limits, theme
from ipps.charts.rows import BAR, SETUP_LOOK, Rows
from ipps.charts.theme import Trace, literal
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum
from ipps.model.objectives import Measures, measure
from ipps.model.schedule import Schedule

_MOST_STACKED = 300  # operations; more would be slivers, so each machine's work is then one bar
_LOOKS = {"Set-up": SETUP_LOOK, "Idle": {"color": theme.FAINT}, "Down": {"color": limits.DOWN}}
_HOLLOW = {"color": "rgba(0, 0, 0, 0)", "line": {"color": theme.GREY, "width": 0.6}}


def splits_time(instance: Instance) -> bool:
    """Whether a machine's time goes to more than work and waiting."""
    return instance.has_setups or instance.has_down_time


def time_spent(instance: Instance, measures: Measures) -> dict[str, Mapping[str, float]]:
    """How each machine spends the makespan: at work, being set up, idle, and down."""
    up = {machine: measures.up_time(machine) for machine in measures.loads}
    spent: dict[str, Mapping[str, float]] = {"Work": measures.loads}
    spent |= {"Set-up": measures.setups} if instance.has_setups else {}
    spent["Idle"] = {m: exact_sum([up[m], *(-times[m] for times in spent.values())]) for m in up}
    if instance.has_down_time:
        spent["Down"] = {m: exact_sum([measures.makespan, -up[m]]) for m in up}
    return spent


def machine_loads(instance: Instance, schedule: Schedule, *, until: float = 0) -> Figure:
    """`until` holds the axis still."""
    rows, measures = Rows(instance), measure(instance, schedule)
    loads, so_far = measures.loads, dict.fromkeys(measures.loads, 0.0)
    spans, show = [], rows.times.duration
    for entry in sorted(schedule, key=instance.index_of):
        time = limits.own_time(instance, entry)
        hover = f"{literal(entry.part)} · {literal(entry.operation)}: {show(time)}"
        spans.append((entry, so_far[entry.machine], time, hover))
        so_far[entry.machine] += time
    mean, ends, title = sum(loads.values()) / len(loads), loads, "Load (processing time)"
    totals, rest = [f" <b>{show(load)}</b>" for load in loads.values()], []
    if splits_time(instance):
        title = "<b>Work</b>"
        looks = _LOOKS | {"Idle": _HOLLOW} if instance.has_down_time else _LOOKS  # Grey is down.
        for name, times in list(time_spent(instance, measures).items())[1:]:
            rest.append(_stretch(name, ends, times, show) | {"marker": looks[name]})
            ends = {machine: exact_sum([ends[machine], times[machine]]) for machine in loads}
            totals = [f"{text} + {show(times[m])}" for text, m in zip(totals, loads, strict=True)]
            title += f" + {name.lower()}"
    title += f", in {rows.times.unit}s" * bool(rows.times.unit)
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
        "name": f"Mean {'work' if rest else 'load'} {rows.times.rounded(mean)}",
        "x": [mean, mean],
        "y": [-0.6, len(loads) - 0.4],
        "line": {"color": theme.RED, "dash": "dash", "width": 2},
        "hoverinfo": "skip",
    }
    room = max(1.1, 1 + 0.013 * (max(map(len, totals)) - len("<b></b>")))
    if len(spans) > _MOST_STACKED:
        work = _stretch("Work", dict.fromkeys(loads, 0), loads, show)
        bars = [work | {"marker": {"color": theme.PART_COLOURS[0]}}]
    else:
        bars = list(rows.operations(spans, (), end))
    return rows.figure(
        [*bars, *rest, figures, mean_line],
        theme.axis(title, range=[0, room * end], showgrid=True),
    )


def _stretch(
    name: str, starts: Mapping[str, float], times: Mapping[str, float], show: Callable[[float], str]
) -> Trace:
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
