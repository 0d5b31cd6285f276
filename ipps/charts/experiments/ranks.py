"""The diagram of mean ranks: a row for each method, and bars that join those not told apart."""

from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.series import entrant_style
from ipps.charts.theme import Trace, literal
from ipps.model.objectives import Objective
from ipps.study.analysis.findings import Analysis


def rank_charts(analysis: Analysis) -> dict[str, Figure]:
    if not (ranking := analysis.ranking):
        return {}
    names, ranks = list(ranking.mean_ranks), list(ranking.mean_ranks.values())
    colours, symbols = zip(*(entrant_style(analysis.study, name) for name in names), strict=True)
    # Groups may overlap, so each bar has a lane of its own, to the right of the worst rank.
    groups, step = ranking.indistinct_groups(), len(names) / 30
    traces: list[Trace] = [
        {"type": "scatter", "mode": "lines", "name": "No difference found along a bar"}
        | {"x": [len(names) + step * (lane + 2)] * 2, "hoverinfo": "skip"}
        | {"y": [names.index(group[0]) - 0.2, names.index(group[-1]) + 0.2]}
        | {"line": {"color": theme.GREY, "width": 6}, "showlegend": not lane}
        for lane, group in enumerate(groups)
    ]
    traces.append(
        {"type": "scatter", "mode": "markers", "name": "Mean rank", "showlegend": False}
        | {"x": ranks, "y": list(range(len(names))), "cliponaxis": False}
        | {"marker": {"color": colours, "symbol": symbols, "size": 15}}
        | {"customdata": list(map(literal, names))}
        | {"hovertemplate": "%{customdata}: %{x:.2f}<extra></extra>"}
    )
    labels = [f"{literal(name)}: <b>{rank:.2f}</b>" for name, rank in ranking.mean_ranks.items()]
    rows = {"tickvals": list(range(len(names))), "ticktext": labels}
    figure = theme.figure(
        traces,
        max(240, 100 + 36 * len(names)),
        xaxis=theme.axis(
            "Mean rank (1 is best)",
            range=[1 - 2 * step, len(names) + step * (len(groups) + 2)],
            tickvals=list(range(1, len(names) + 1)),
        ),
        yaxis=theme.axis(range=[len(names) - 0.5, -0.5], **rows),
    )
    return {f"{Objective(analysis.objective).label}: mean ranks over the instances": figure}
