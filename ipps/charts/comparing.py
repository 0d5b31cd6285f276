"""Methods side by side on one instance."""

from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import fmean
from textwrap import wrap
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.convergence import level_lines
from ipps.charts.gantt import gantt
from ipps.charts.loads import machine_loads, splits_time
from ipps.charts.rows import Rows
from ipps.charts.series import style_of, translucent
from ipps.charts.theme import Trace, literal
from ipps.charts.time_labels import TimeLabels
from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.search.solving import Result
from ipps.study.analysis.comparison import Comparison, total_setup, total_work
from ipps.study.plan.protocol import label

Effort = Literal["evaluations", "seconds"]
_LEAST: dict[Effort, float] = {"evaluations": 1, "seconds": 1e-5}  # A log axis has no zero.
_MOST_STEPS = 300
HEIGHT = 340  # pixels, which a laptop's window has left under the verdict
TALL = 440  # the same on a tab that has no row of views
_HEADING, _LEGEND, _TIME_AXIS, _LEAST_ROW, _SEARCH_BOX = 24, 30, 50, 17, 34  # pixels


def stack_fits(instance: Instance, count: int, height: int) -> bool:
    """Whether `count` panels fit above each other, with a name on every row."""
    dated = any(part.release or part.due is not None for part in instance.parts)  # One more row.
    return count * _least_panel(len(instance.machines) + len(instance.resources) + dated) <= _room(
        instance, height
    )


def _least_panel(rows: int) -> int:
    return _HEADING + _LEAST_ROW * (rows + 1)


def _room(instance: Instance, height: int) -> int:
    """What the panels have of a chart's height."""
    return height - _LEGEND - _TIME_AXIS - _SEARCH_BOX * Rows(instance).searchable


def gantts(
    instance: Instance,
    results: Sequence[Result],
    names: Sequence[str] = (),
    height: int | None = None,
    beside: Sequence[Result] = (),
) -> Figure:
    """One schedule above the other, on one time axis, which also fits those drawn `beside` it.

    `names` replace those of the methods. The figure keeps to `height` if its rows allow that.
    """
    until = max(result.measures.makespan for result in (*results, *beside))
    panels = [gantt(instance, result.schedule, until=until) for result in results]
    value = TimeLabels(instance.clock).value
    titles = [f"{r.objective.label.lower()} {value(r.objective, r.value)}" for r in results]
    return stacked(instance, results, panels, titles, names, height)


def loads(
    instance: Instance,
    results: Sequence[Result],
    names: Sequence[str] = (),
    height: int | None = None,
    beside: Sequence[Result] = (),
) -> Figure:
    until = max(
        r.measures.makespan if splits_time(instance) else max(r.measures.loads.values())
        for r in (*results, *beside)
    )
    panels = [machine_loads(instance, result.schedule, until=until) for result in results]
    titles = [
        f"work {show(total_work(r))}, "
        + f"set-ups {show(total_setup(r))}, " * instance.has_setups
        + f"mean {'work' if splits_time(instance) else 'load'} "
        + f"{show(total_work(r) / len(instance.machines), 1)} (dashed)"
        for r in results
    ]
    return stacked(instance, results, panels, titles, names, height, only_bars_in_legend=True)


def stacked(
    instance: Instance,
    results: Sequence[Result],
    panels: Sequence[Figure],
    titles: Sequence[str],
    names: Sequence[str],
    height: int | None,
    only_bars_in_legend: bool = False,
) -> Figure:
    def panel_height(rows: int) -> int:
        usual = _HEADING + max(110, (27 if rows < 12 else 20) * (rows + 1))
        room = _room(instance, height) // len(panels) if height else usual
        return max(room, _least_panel(rows))

    rows = panels[0].layout.meta["rows"]
    count, page = len(panels), panel_height(rows["pageSize"])
    traces, listed, ends, dates = list[Trace](), set[str](), list[float](), list[str]()
    layout: dict[str, Any] = {"annotations": []}
    outdent = 4 * max(map(len, Rows(instance).names))  # Over the rows' names, to fit on a phone.
    names = names or [label(result.method) for result in results]
    for place, (name, panel, title) in enumerate(zip(names, panels, titles, strict=True)):
        plain, suffix = panel.to_dict(), str(place + 1) if place else ""
        top = 1 - place / count - _HEADING / (page * count)
        for trace in (trace for trace in plain["data"] if "xaxis" not in trace):
            group = trace.get("name", "")
            wanted = trace["type"] == "bar" or not only_bars_in_legend
            if in_legend := wanted and trace.get("showlegend", True) and group not in listed:
                listed.add(group)
            link = {"legendgroup": group, "showlegend": in_legend}
            traces.append(trace | link | {"yaxis": f"y{suffix}"})
        domain = [max(0, 1 - (place + 1) / count), top]
        ends += plain["layout"]["xaxis"]["range"]
        layout[f"yaxis{suffix}"] = plain["layout"]["yaxis"] | {"domain": domain}
        layout["xaxis"] = plain["layout"]["xaxis"] | {"anchor": f"y{suffix}"}
        if date_axis := plain["layout"].get("xaxis3"):
            dates += date_axis["range"]
            layout["xaxis3"] = date_axis | {"anchor": f"y{suffix}"}
            layout["xaxis3"]["range"] = [min(dates), max(dates)]
            on_it = {"xaxis": "x3", "yaxis": f"y{suffix}", "showlegend": False}
            traces.append({"type": "scatter", "x": [None], "y": [None]} | on_it)
        layout |= {key: plain["layout"][key] for key in ("uniformtext", "meta")}
        layout["annotations"].append(
            {"text": f"<b>{literal(name)}</b>: {title}", "showarrow": False}
            | {"xref": "paper", "x": 0, "xanchor": "left", "xshift": -outdent}
            | {"yref": "paper", "y": top, "yanchor": "bottom"}
            | {"font": {"size": theme.FONT_SIZE}}
        )
    axes = ["y", *(f"y{place + 1}" for place in range(1, count))]
    layout["meta"]["panels"] = dict(zip(axes, names, strict=True))
    layout["xaxis"]["range"] = [min(ends), max(ends)]
    layout["margin"] = theme.MARGIN | {"t": _LEGEND if listed else 4}
    rest = _TIME_AXIS + layout["margin"]["t"]
    layout["meta"]["rows"]["pageHeight"] = page * count + rest
    if height:  # A long verdict leaves less of the window.
        layout["meta"]["leastHeight"] = _least_panel(rows["pageSize"]) * count + rest
    whole = panel_height(rows["count"]) * count + rest
    return theme.figure(traces, whole, barmode="overlay", showlegend=bool(listed), **layout)


def best_so_far(results: Sequence[Result], effort: Effort) -> tuple[NDArray[Any], NDArray[Any]]:
    """Amounts of effort, and a row for each run with its best value by then.

    They begin where every run has a value. A run that has ended keeps its last.
    """
    spent = [
        np.maximum([getattr(point, effort) or 0 for point in result.history], _LEAST[effort])
        for result in results
    ]
    steps = np.unique(np.concatenate(spent))
    steps = steps[steps >= max(run[0] for run in spent)]
    if len(steps) > _MOST_STEPS:
        steps = np.geomspace(steps[0], steps[-1], _MOST_STEPS)
    rows = [
        np.array([point.best for point in result.history])[np.searchsorted(run, steps, "right") - 1]
        for result, run in zip(results, spent, strict=True)
    ]
    return steps, np.array(rows)


def race(comparison: Comparison, effort: Effort, levels: Mapping[str, float]) -> Figure:
    """The mean of the best so far over the seeds, in a band from the best to the worst."""
    traces, ends = list[Trace](), list[float]()
    for method, results in comparison.results.items():
        if any(getattr(result, effort) is None for result in results):
            continue
        steps, values = best_so_far(results, effort)
        name, (colour, symbol) = literal(comparison.label(method)), style_of(method)
        ends += [steps[0], steps[-1]]
        shared = {"type": "scatter", "mode": "lines", "x": steps.tolist(), "legendgroup": method}
        edge = shared | {"line": {"width": 0, "shape": "hv"}, "hoverinfo": "skip"}
        edge |= {"showlegend": False, "fillcolor": translucent(colour)}
        sizes = [0] * (len(steps) - 1) + [12]
        traces += [
            edge | {"name": f"{name}, best seed", "y": values.min(axis=0).tolist()},
            edge
            | {"name": f"{name}, worst seed", "y": values.max(axis=0).tolist(), "fill": "tonexty"},
            shared
            | {
                "name": name,
                "y": values.mean(axis=0).tolist(),
                "mode": "lines+markers",
            }
            | {"line": {"color": colour, "width": 3, "shape": "hv"}}
            | {"marker": {"symbol": symbol, "size": sizes, "opacity": 1, "line": {"width": 0}}}
            | {"hovertemplate": "%{y:.2f} after %{x:,.4~r} " + effort},
        ]
    title = {"evaluations": "Solutions valued", "seconds": "Seconds"}[effort]
    left, right = min(ends, default=1) / 1.5, max(ends, default=1) * 1.5
    ticks: dict[str, Any] = {"dtick": 1 if right > 100 * left else "D2"}
    ticks["tickformat"] = "~s" if effort == "evaluations" else "~r"
    return theme.figure(
        [*level_lines(levels, left, right), *traces],
        HEIGHT,
        xaxis=theme.axis(f"{title} (log scale)", type="log", showgrid=True, **ticks),
        yaxis=theme.axis(f"{comparison.objective.label}, best so far"),
    )


def spread(comparison: Comparison, levels: Mapping[str, float]) -> Figure:
    """A dot for each run and a bar at each method's mean. Lines join the runs of one seed."""
    methods, seeds = comparison.methods, comparison.seeds
    places = {
        method: _side_by_side(comparison.values(method), column)
        for column, method in enumerate(methods)
    }
    links = [
        point
        for run in range(len(seeds))
        for point in (*((places[m][run], comparison.values(m)[run]) for m in methods), (None, None))
    ]
    traces = [
        *level_lines(levels, -0.5, len(methods) - 0.5),
        {"type": "scatter", "mode": "lines", "name": "Same seed", "hoverinfo": "skip"}
        | {"meta": "path"}
        | {"x": [x for x, _ in links], "y": [y for _, y in links]}
        | {"line": {"color": translucent(theme.GREY, 0.4), "width": 1}},
    ]
    names = []
    for column, method in enumerate(methods):
        values, (colour, symbol) = comparison.values(method), style_of(method)
        name = "<br>".join(map(literal, wrap(comparison.label(method), 14)))
        names.append(f"{name}<br>mean <b>{show(fmean(values), 2)}</b>")
        shared = {"type": "scatter", "showlegend": False}
        traces += [
            shared
            | {"mode": "lines", "x": [column - 0.32, column + 0.32], "y": [fmean(values)] * 2}
            | {"line": {"color": colour, "width": 3}, "hoverinfo": "skip", "name": "Mean"},
            shared
            | {"mode": "markers", "x": places[method], "y": values, "name": "One run"}
            | {"hovertext": [f"Seed {seed}" for seed in seeds]}
            | {"marker": {"color": colour, "symbol": symbol, "size": 11, "opacity": 0.8}}
            | {"hovertemplate": "%{hovertext}: %{y:.3~f}<extra></extra>"},
        ]
    columns = {"tickvals": list(range(len(methods))), "ticktext": names, "tickangle": 0}
    return theme.figure(
        traces,
        HEIGHT,
        xaxis=theme.axis(range=[-0.5, len(methods) - 0.5], showgrid=False, **columns),
        yaxis=theme.axis(comparison.objective.label),
    )


def _side_by_side(values: Sequence[float], centre: float) -> list[float]:
    """Places across a column, so that equal values do not hide each other."""
    equal, seen = Counter(values), Counter[float]()
    gap, places = min(0.05, 0.56 / max(equal.values())), []
    for value in values:
        places.append(centre + gap * (seen[value] - (equal[value] - 1) / 2))
        seen[value] += 1
    return places
