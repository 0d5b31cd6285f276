"""The charts of a study: errors and gains by class, and the parameter heat maps."""

from collections.abc import Callable
from math import isnan
from typing import Any

import pandas as pd
from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.experiments.ablation import effect_charts
from ipps.charts.experiments.over_time import time_charts
from ipps.charts.experiments.ranks import rank_charts
from ipps.charts.freedoms import factor_plot
from ipps.charts.series import entrant_style, style_of, translucent
from ipps.charts.theme import Trace, literal, shortened
from ipps.model.objectives import Objective
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.statistics import Interval
from ipps.study.analysis.sweeps import Sweep, sweeps
from ipps.study.plan.presets import PAPER_METHODS, PAPER_TUNING, class_name
from ipps.study.plan.protocol import Group, Kind, Tuning, in_prose
from ipps.study.plan.varying import value_text
from ipps.study.report.table import Column

_HEIGHT = 330
_PATTERNS = ("", "/", ".", "x", "-", "|")
# One hue each, pale enough throughout for dark labels.
_ERROR_SHADES = [[0, "#F1F7FD"], [1, "#5B9FE3"]]
_TIME_SHADES = [[0, "#FEF6EA"], [1, "#EC9A32"]]


def main_charts(analysis: Analysis) -> dict[str, Figure]:
    """Those that answer the study's question, by title."""
    objective = Objective(analysis.objective).label
    if analysis.study.is_varied:
        found = (_sweep_charts(sweep, objective) for sweep in sweeps(analysis))
        return {title: chart for charts in found for title, chart in charts.items()}
    if analysis.study.kind.is_ablation:
        return effect_charts(analysis)
    if analysis.study.kind is Kind.PROTOCOL:
        return {f"{objective}: average relative error": are_plot(analysis)}
    if analysis.study.kind is not Kind.PARAMETERS:
        return gain_charts(analysis)
    return {
        f"{objective}, {group.name}: {title}": heat_map(analysis, group, timed)
        for group in analysis.groups
        for title, timed in (("quality (ARE %)", False), ("time (ms a run)", True))
    }


def gain_charts(analysis: Analysis) -> dict[str, Figure]:
    first, *baselines = analysis.entrants
    objective = Objective(analysis.objective).label
    if analysis.study.kind is Kind.INTEGRATION:
        return {f"{objective}: gain from integration, factor by factor": factor_plot(analysis)}
    what = f"improvement by {first}"
    what = "gain from integration" if (first, *baselines) == PAPER_METHODS else what
    return {f"{objective}: {what}": gain_plot(analysis)} if baselines else {}


def all_charts(analyses: list[Analysis]) -> dict[str, Figure]:
    gains = any(a.study.kind is Kind.PROTOCOL and not a.study.is_varied for a in analyses)
    makers: list[Callable[[Analysis], dict[str, Figure]]] = [main_charts, *[gain_charts] * gains]
    makers += [rank_charts, time_charts]
    return {name: chart for make in makers for a in analyses for name, chart in make(a).items()}


def are_plot(analysis: Analysis) -> Figure:
    """Ours solid and filled; the paper's, where it has the class, dotted and hollow."""
    traces = [
        _series(analysis, f"Ours: {name}", analysis.are[name], entrant_style(analysis.study, name))
        for name in analysis.entrants
    ]
    if not _in_a_row(analysis):
        traces = [_as_bars(trace, place) for place, trace in enumerate(traces)]
    if not analysis.paper.empty:
        traces += [
            _series(analysis, f"Paper: {name}", analysis.paper[name], style_of(name), quoted=True)
            for name in PAPER_METHODS
        ]
    y = theme.axis("ARE (%)", rangemode="tozero")
    return theme.figure(traces, _HEIGHT, xaxis=_classes(analysis), yaxis=y)


def gain_plot(analysis: Analysis) -> Figure:
    """The first entrant's improvement: a dot an instance, and the mean with its interval."""
    first, *baselines = analysis.entrants
    places = {group.name: place for place, group in enumerate(analysis.study.groups)}
    traces = []
    for number, baseline in enumerate(baselines):
        colour, symbol = entrant_style(analysis.study, baseline if len(baselines) > 1 else first)
        shift = 0.2 * (number - (len(baselines) - 1) / 2)
        dots = [
            (places[g], gain) for g, gains in analysis.gains(baseline).items() for gain in gains
        ]
        traces.append(
            {"type": "scatter", "mode": "markers", "name": "One instance", "legendrank": 2000}
            | {"x": [x + shift + 0.06 for x, _ in dots], "y": [y for _, y in dots]}
            | {"marker": {"color": translucent(colour, 0.45), "size": 7}, "showlegend": not number}
            | {"hovertemplate": "%{y:.1f} %<extra></extra>"}
        )
        intervals = analysis.mean_gains(baseline)
        means = pd.Series({name: gain.mean for name, gain in intervals.items()}, dtype=float)
        reach = pd.Series({name: gain.high - gain.mean for name, gain in intervals.items()})
        name = f"Over {in_prose(baseline)}" if len(baselines) > 1 else "Our mean, 95 % interval"
        mean = _series(analysis, name, means, (colour, symbol))
        bars = {"array": _by_class(analysis, reach), "color": colour, "thickness": 2, "width": 5}
        traces.append(mean | {"x": [x + shift for x in mean["x"]], "error_y": bars})
    quotable = (
        analysis.study.kind is Kind.PROTOCOL and tuple(analysis.entrants[:2]) == PAPER_METHODS
    )
    if quotable and not analysis.paper.empty:
        style = theme.GREY, "diamond"
        traces.append(_series(analysis, "Paper", analysis.paper.improvement, style, quoted=True))
    zero = {"zeroline": True, "zerolinecolor": theme.GREY, "rangemode": "tozero"}
    y = theme.axis(f"Improvement by {literal(first)} (%)", **zero)
    return theme.figure(traces, _HEIGHT, xaxis=_classes(analysis), yaxis=y)


def heat_map(analysis: Analysis, group: Group, timed: bool) -> Figure:
    """Tabu length against stopping limit, with the paper's choice framed."""
    figures = 1000 * analysis.seconds if timed else analysis.are
    row: Any = figures.loc[group.name]
    found = {e.tuning: row[e.name] for e in analysis.study.compared if e.tuning}
    lengths = sorted({tuning.length for tuning in found})
    limits = sorted({tuning.limit for tuning in found})
    cells = [[_plain(found.get(Tuning(x, y))) for x in lengths] for y in limits]
    form = Column("", decimals=int(not timed or row.min() < 10), timed=timed)
    traces: list[Trace] = [
        {"type": "heatmap", "z": cells, "xgap": 2, "ygap": 2, "showscale": False}
        | {"colorscale": _TIME_SHADES if timed else _ERROR_SHADES, "hoverinfo": "skip"}
        | {"text": [["" if z is None else literal(form.text(z)) for z in line] for line in cells]}
        | {"texttemplate": "%{text}", "textfont": {"size": theme.FONT_SIZE + 1, "color": theme.INK}}
    ]
    if PAPER_TUNING in found:
        x, y = lengths.index(PAPER_TUNING.length), limits.index(PAPER_TUNING.limit)
        traces.append(
            {"type": "scatter", "mode": "lines", "name": "The paper's choice", "showlegend": True}
            | {"x": [x + side / 2 for side in (-1, 1, 1, -1, -1, 1)]}
            | {"y": [y + side / 2 for side in (-1, -1, 1, 1, -1, -1)]}
            | {"line": {"color": theme.RED, "width": 4}, "hoverinfo": "skip"}
        )

    def axis(title: str, factors: list[float], parameter: str, tunings: list[Tuning]) -> Any:
        values = [tuning.parameters(group.tor, group.mnam)[parameter] for tuning in tunings]
        names = [f"×{factor:g} ({value})" for factor, value in zip(factors, values, strict=True)]
        ticks = {"tickvals": list(range(len(names))), "ticktext": names}
        return theme.axis(title, showgrid=False, range=[-0.5, len(names) - 0.5], **ticks)

    return theme.figure(
        traces,
        300,
        xaxis=axis("Tabu length", lengths, "tabu_length", [Tuning(x, 1) for x in lengths]),
        yaxis=axis("Stopping limit", limits, "stall_limit", [Tuning(1, y) for y in limits]),
    )


def _sweep_charts(sweep: Sweep, objective: str) -> dict[str, Figure]:
    """A heat map for two parameters. Otherwise a line for each, averaged over any others."""
    levels = {
        name: [literal(value_text(entrant.parameters[name])) for entrant in sweep.entrants.values()]
        for name in sweep.parameters
    }

    def axis(name: str) -> dict[str, Any]:
        return theme.axis(literal(name), type="category", showgrid=False)

    title = f"{objective}: ARE % of {sweep.method} by"
    if len(levels) == 2:
        (across, x), (up, y) = levels.items()
        cells: Trace = {"type": "heatmap", "x": x, "y": y, "z": sweep.errors.mean().tolist()}
        cells |= {"colorscale": _ERROR_SHADES, "showscale": False, "xgap": 2, "ygap": 2}
        cells |= {"texttemplate": "%{z:.1f}", "textfont": {"color": theme.INK}, "hoverinfo": "skip"}
        figure = theme.figure([cells], _HEIGHT, xaxis=axis(across), yaxis=axis(up))
        return {f"{title} {across} and {up}": figure}
    charts, (colour, symbol) = {}, style_of(sweep.method)
    for name, values in levels.items():
        by_level = sweep.errors.T.groupby(pd.Index(values), sort=False).mean()
        errors = [Interval.of(row.tolist()) for _, row in by_level.iterrows()]
        line: Trace = {"type": "scatter", "mode": "lines+markers", "showlegend": True}
        line |= {"name": "Mean over all instances, 95 % interval", "hovertemplate": "%{y:.1f} %"}
        line |= {"x": by_level.index.tolist(), "y": [error.mean for error in errors]}
        line |= {"error_y": {"array": [_plain(e.high - e.mean) for e in errors], "color": colour}}
        line |= {"marker": {"color": colour, "symbol": symbol, "size": 11}}
        y_axis = theme.axis("ARE (%)", rangemode="tozero")
        charts[f"{title} {name}"] = theme.figure([line], _HEIGHT, xaxis=axis(name), yaxis=y_axis)
    return charts


def _plain(value: float | None) -> float | None:
    return None if value is None or isnan(value) else float(value)


def _by_class(analysis: Analysis, values: "pd.Series[float]") -> list[float | None]:
    return [_plain(values.get(group.name)) for group in analysis.study.groups]


def _in_a_row(analysis: Analysis) -> bool:
    """Whether the classes form a sequence, which a line may join."""
    groups = analysis.study.groups
    generated = all(group.generator for group in groups)
    return analysis.study.kind is not Kind.OUTSOURCING and generated and len(groups) > 1


def _as_bars(series: Trace, place: int) -> Trace:
    pattern = {"shape": _PATTERNS[place % len(_PATTERNS)], "fillmode": "overlay"}
    return {key: series[key] for key in ("name", "x", "y", "hovertemplate", "cliponaxis")} | {
        "type": "bar",
        "marker": {"color": series["marker"]["color"], "pattern": pattern},
        "texttemplate": "%{y:.1f}",
        "textposition": "outside",
    }


def _series(
    analysis: Analysis,
    name: str,
    values: "pd.Series[float]",
    style: tuple[str, str],
    quoted: bool = False,
) -> Trace:
    study, (colour, symbol) = analysis.study, style
    return {
        "type": "scatter",
        "mode": "lines+markers" if _in_a_row(analysis) else "markers",
        "name": literal(name),
        "x": list(range(len(study.groups))),
        "y": _by_class(analysis, values),
        "line": {
            "color": colour,
            "width": 2 if quoted else 3,
            "dash": "dot" if quoted else "solid",
        },
        "marker": {"color": colour, "size": 11, "symbol": symbol + "-open" * quoted}
        | {"line": {"width": 2 * quoted}},
        "cliponaxis": False,
        "hovertemplate": "%{y:.1f} %",
    }


def _classes(analysis: Analysis) -> dict[str, Any]:
    """All of the study's classes, so that the axis stays still while results arrive."""
    groups, title = analysis.study.groups, ""
    names = [literal(shortened(group.name, 26)) for group in groups]
    if analysis.study.kind is Kind.FLEXIBILITY:
        title, names = "Most machines that an operation may use", [str(g.mnam) for g in groups]
    elif all(group.name == class_name(group.paper_class or 0) for group in groups):
        title = "<b>Class</b>, operations / most machines per operation"
        names = [f"<b>{g.paper_class}</b><br>{g.tor}/{g.mnam}" for g in groups]
    if cut := analysis.cut_groups:
        names = [
            name + "*" * (group.name in cut) for name, group in zip(names, groups, strict=True)
        ]
        title += "<br>" * bool(title) + "* The time limit cut runs off"
    ticks = {"tickvals": list(range(len(groups))), "ticktext": names}
    return theme.axis(title, range=[-0.5, len(groups) - 0.5], showgrid=False, **ticks)
