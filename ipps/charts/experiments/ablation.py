"""What each part of a search is worth: the change without it, with its interval."""

from collections.abc import Sequence
from math import isnan

from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.theme import Trace, literal
from ipps.model.objectives import Objective
from ipps.study.analysis.ablation import effects
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.statistics import Interval

Row = tuple[str, str, Interval]  # its name, its series and its change

_STYLES = (theme.BLUE, "circle"), (theme.ORANGE, "square")
_OFF_SCALE = 20  # A change of more % than this would squeeze all others against zero.
_SPACING = 0.36


def effect_charts(analysis: Analysis) -> dict[str, Figure]:
    """A row for each part. A study of one part has room for its classes too."""
    if not (found := effects(analysis)):
        return {}
    rows: list[Row] = [(effect.part, effect.rule, effect.overall) for effect in found]
    title = "change with one part off"
    if len(found) == 1 and len((only := found[0]).changes) > 1:
        rows = [(name, only.rule, Interval.of(changes)) for name, changes in only.changes.items()]
        rows.append(("All", only.rule, only.overall))
        title = f"change with {only.part.lower()}"
    return {f"{Objective(analysis.objective).label}: {title}": change_plot(rows)}


def change_plot(rows: Sequence[Row], height: int = 300) -> Figure:
    names = list(dict.fromkeys(name for name, _, _ in rows))
    series = list(dict.fromkeys(of for _, of, _ in rows))
    changes = [change for _, _, change in rows]
    near = [change for change in changes if change.mean <= _OFF_SCALE] or changes
    ends = [end for c in near for end in (0, c.low, c.mean, c.high) if not isnan(end)]
    margin = (max(ends) - min(ends) or 1) / 4
    left, right = min(ends) - margin / 4, max(ends) + margin
    traces: list[Trace] = []
    notes = []
    for number, name in enumerate(series):
        colour, symbol = _STYLES[number % len(_STYLES)]
        shift = _SPACING * (number - (len(series) - 1) / 2)
        own = [(names.index(row) + shift, change) for row, of, change in rows if of == name]
        reach = [None if isnan(c.high) else c.high - c.mean for _, c in own]
        traces.append(
            {"type": "scatter", "mode": "markers", "name": literal(name)}
            | {"x": [change.mean for _, change in own], "y": [y for y, _ in own]}
            | {"error_x": {"array": reach, "color": colour, "thickness": 2.5, "width": 0}}
            | {"marker": {"color": colour, "symbol": symbol, "size": 11}}
            | {"hovertemplate": "%{x:+.1f} %"}
        )
        for y, change in own:
            text = f"{round(change.mean, 1) + 0:+.1f} %".replace("-", "−")
            note = {"y": y, "showarrow": False, "font": {"size": theme.FONT_SIZE - 1}}
            if change in near:
                end = change.mean if isnan(change.high) else change.high
                notes.append(note | {"text": text, "x": end, "xanchor": "left", "xshift": 6})
            else:
                arrow = f'<span style="color:{colour}">►</span>'
                text = f"<b>{text}</b>, off the scale {arrow}"
                notes.append(note | {"text": text, "x": right, "xanchor": "right"})
    zero = {"zeroline": True, "zerolinecolor": theme.GREY, "zerolinewidth": 2}
    ticks = {"tickvals": list(range(len(names))), "ticktext": list(map(literal, names))}
    return theme.figure(
        traces,
        height,
        xaxis=theme.axis(
            "Worse by (%), with the 95 % interval", range=[left, right], showgrid=True, **zero
        ),
        yaxis=theme.axis(range=[len(names) - 0.5, -0.5], showgrid=False, **ticks),
        annotations=notes,
        showlegend=len(series) > 1,
        margin=theme.MARGIN | ({} if len(series) > 1 else {"t": 8}),
    )
