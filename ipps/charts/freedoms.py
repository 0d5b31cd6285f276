"""What integration is worth: on one instance as a ladder, and over many shops factor by factor."""

from collections.abc import Sequence
from math import isnan

from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.series import style_of
from ipps.charts.theme import Trace, literal
from ipps.model.numbers import show
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.ladder import Rung
from ipps.study.plan.factors import BASE_NAME, FACTORS
from ipps.study.plan.protocol import in_prose

_STRIPES = {"shape": "/", "fillmode": "overlay", "solidity": 0.25, "fgcolor": "white"}


def value_bars(
    rows: Sequence[tuple[str, float, str, str, bool]], measure: str, row_height: int = 30
) -> Figure:
    """From the top, a bar for each name, value, remark and colour; striped if the last is true."""
    names, values, remarks, colours, striped = zip(*rows, strict=True)
    places = list(range(len(rows)))
    stripes = _STRIPES | {"shape": ["/" * is_striped for is_striped in striped]}
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": list(values),
        "y": places,
        "marker": {"color": list(colours), "pattern": stripes},
        "text": [f"<b>{show(v, 2)}</b> {literal(r)}" for v, r in zip(values, remarks, strict=True)],
        "textposition": "outside",
        "textfont": {"size": theme.FONT_SIZE},
        "constraintext": "none",
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    ticks = {"tickvals": places, "ticktext": list(map(literal, names)), "ticklabelstandoff": 6}
    room = round(7.2 * (max(map(len, remarks)) + 8))
    return theme.figure(
        [bars],
        60 + row_height * len(rows),
        margin=theme.MARGIN | {"t": 4, "r": room},
        xaxis=theme.axis(measure, range=[0, max(values) or 1], showgrid=True, fixedrange=True),
        yaxis=theme.axis(range=[len(rows) - 0.5, -0.5], showgrid=False, fixedrange=True, **ticks),
        meta={"minWidth": room + 380},
    )


def ladder_chart(rungs: Sequence[Rung]) -> Figure:
    """The freest rung is on top. One that is not proven is striped."""
    rows = [
        (
            rung.freedom.value,
            rung.result.value,
            "✓ proven"
            if rung.result.optimal
            else f"not proven, ≥ {show(rung.result.lower_bound, 2)}",
            theme.BLUE,
            not rung.result.optimal,
        )
        for rung in reversed(rungs)
    ]
    return value_bars(rows, rungs[0].result.objective.label, 38)


def factor_plot(analysis: Analysis) -> Figure:
    """A panel for each factor, with the gain over each opponent and its interval at each level."""
    levels: list[tuple[float, str, str]] = []  # place, name and group; a gap parts the panels
    titles, rules = [], []
    for factor in FACTORS:
        left = len(levels)
        levels += [(left + n, name, factor.group(name)) for n, name in enumerate(factor.levels)]
        title = f"<b>{factor.name}</b><br>{factor.unit}"
        titles.append(
            {"text": title, "x": (left + len(levels) - 1) / 2, "showarrow": False}
            | {"yref": "paper", "y": 1, "yanchor": "bottom", "font": {"size": theme.FONT_SIZE - 2}}
        )
        rules.append(
            {
                "type": "line",
                "x0": len(levels),
                "x1": len(levels),
                "yref": "paper",
                "y0": 0,
                "y1": 1,
            }
            | {"line": {"color": theme.GREY, "width": 1}}
        )
        levels.append((len(levels), "", ""))
    traces: list[Trace] = []
    for opponent in analysis.entrants[1:]:
        gains, (colour, symbol) = analysis.mean_gains(opponent), style_of(opponent)
        found = [gains.get(group) for _, _, group in levels]
        reach = [None if not g or isnan(g.high) else g.high - g.mean for g in found]
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "name": literal(f"Over {in_prose(opponent)}"),
            }
            | {"x": [x for x, _, _ in levels], "y": [gain and gain.mean for gain in found]}
            | {"hovertext": [literal(group) for _, _, group in levels]}  # for the chart's data
            | {"error_y": {"array": reach, "color": colour, "thickness": 1.5, "width": 4}}
            | {"line": {"color": colour, "width": 2.5}, "hovertemplate": "%{y:.1f} %"}
            | {"marker": {"color": colour, "symbol": symbol, "size": 9}}
        )
    named = [
        (
            x,
            (f"<b>{name}</b>" if group == BASE_NAME else name)
            + "*" * (group in analysis.cut_groups),
        )
        for x, name, group in levels
        if name
    ]
    ticks = {"tickvals": [x for x, _ in named], "ticktext": [n for _, n in named], "tickangle": 0}
    zero = {"zeroline": True, "zerolinecolor": theme.GREY, "rangemode": "tozero"}
    return theme.figure(
        traces,
        320,
        xaxis=theme.axis(range=[-0.8, len(levels) - 1.2], showgrid=False, **ticks)
        | {"tickfont": {"size": theme.FONT_SIZE - 2}},
        yaxis=theme.axis("Gain (%)", **zero),
        annotations=titles,
        shapes=rules[:-1],
        margin=theme.MARGIN | {"t": 42},
        legend=theme.LEGEND | {"yref": "container", "y": 0},
        meta={"minWidth": 950},
    )
