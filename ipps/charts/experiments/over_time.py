"""A study over time: the mean gap, and the share of runs that have reached a target."""

import pandas as pd
from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.series import entrant_style
from ipps.model.objectives import Objective
from ipps.study.analysis import over_time
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.over_time import USUAL_TARGET, Effort
from ipps.study.plan.ablation import part_name

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


def time_charts(
    analysis: Analysis, effort: Effort | None = None, target: float = USUAL_TARGET
) -> dict[str, Figure]:
    """There are none for runs without histories."""
    if not over_time.has_histories(analysis):
        return {}
    effort = effort or over_time.usual_effort(analysis.study)
    objective = Objective(analysis.objective).label
    near = f"within {target:g} % of the best" if target else "at the best"
    gaps = over_time.mean_gaps(analysis, effort)
    shares = over_time.shares_at_target(analysis, effort, target)
    return {
        f"{objective}: mean gap to the best": _curves(analysis, gaps, effort, "Gap (%)"),
        f"{objective}: runs {near}": _curves(analysis, shares, effort, "Runs (%)", top=102),
    }


def _curves(
    analysis: Analysis,
    curves: dict[str, "pd.Series[float]"],
    effort: Effort,
    title: str,
    top: float | None = None,
) -> Figure:
    ablated = analysis.study.kind.is_ablation
    traces = [
        {"type": "scatter", "mode": "lines", "showlegend": True}
        | {
            "name": theme.literal(
                part_name(analysis.study.entrant_named[name]) if ablated else name
            )
        }
        | {"x": curve.index.tolist(), "y": curve.tolist(), "hovertemplate": "%{y:.1f} %"}
        | {
            "line": {"color": entrant_style(analysis.study, name)[0], "width": 3, "shape": "hv"}
            | {"dash": _DASHES[place % len(_DASHES)]}
        }
        for place, (name, curve) in enumerate(curves.items())
    ]
    spent = [float(at) for curve in curves.values() for at in curve.index] or [1.0]
    ticks = {"dtick": 1 if max(spent) > 300 * min(spent) else "D2"}
    ticks |= {"tickformat": "~g" if effort is Effort.SECONDS else "~s"}
    x = theme.axis(f"{effort.capitalize()} (log scale)", type="log", **ticks)
    y = theme.axis(title, rangemode="tozero") | ({"range": [-2, top]} if top else {})
    return theme.figure(traces, 270 + 20 * len(traces), xaxis=x, yaxis=y)
