"""How the runs of a study improved, over all its instances, from their histories."""

from enum import StrEnum

import numpy as np
import pandas as pd

from ipps.study.analysis.findings import Analysis
from ipps.study.plan.protocol import Study

USUAL_TARGET = 5
_GRID = 120


class Effort(StrEnum):
    SECONDS = "seconds"
    EVALUATIONS = "evaluations"


def usual_effort(study: Study) -> Effort:
    """The runs of an ablation are of one search, so their evaluations compare directly."""
    return Effort.EVALUATIONS if study.kind.is_ablation else Effort.SECONDS


def has_histories(analysis: Analysis) -> bool:
    """A curve of only some runs, as in an older file that was resumed, would mislead."""
    return all(analysis.runs.history)


def mean_gaps(analysis: Analysis, effort: Effort) -> dict[str, "pd.Series[float]"]:
    """By method: the mean gap to the "best" in %, from when all of its runs have a schedule.

    An instance whose best is zero has no gap, and is left out.
    """
    points, curves = _points(analysis, effort), {}
    points = points[points.best > 0]
    for name, own in points.groupby("entrant", sort=False):
        gap = 100 * (own.value / own.best - 1)
        changes = gap.groupby(level=0).diff().fillna(gap)
        firsts = own.effort.groupby(level=0).min()
        curve = _totals(own.effort, changes, firsts.max(), points.end.max()) / len(firsts)
        curves[str(name)] = curve.round(9)
    return curves


def shares_at_target(
    analysis: Analysis, effort: Effort, target: float
) -> dict[str, "pd.Series[float]"]:
    """By method: the % of its runs that have come within `target` % of the "best"."""
    points, curves = _points(analysis, effort), {}
    for name, own in points.groupby("entrant", sort=False):
        near = own[(own.value - own.best * (1 + target / 100)).round(9) <= 0]
        hits = near.effort.groupby(level=0).min()
        ones = pd.Series(1.0, hits.index)
        total = _totals(hits, ones, points.effort.min(), points.end.max())
        curves[str(name)] = 100 * total / own.index.nunique()
    return curves


def _points(analysis: Analysis, effort: Effort) -> pd.DataFrame:
    """A row for each improvement, indexed by its run. A method that counts no effort has none."""
    runs = analysis.runs.join(analysis.best.best, on=["group", "sample"])
    # An ablation makes each run twice, and the two differ only in where they stop.
    if budgeted := [
        entrant.name for entrant in analysis.study.compared if entrant.evaluation_factor
    ]:
        runs = runs[runs.entrant.isin(budgeted)]
    runs = runs.assign(end=runs[effort.value])[["entrant", "best", "end", "history"]]
    points = runs.explode("history")
    seconds, evaluations, values = np.array(points.pop("history").tolist(), float).T
    spent = seconds.clip(1e-5) if effort is Effort.SECONDS else evaluations.clip(1)
    points = points.assign(effort=spent, value=values, end=np.fmax(points.end, spent))
    return points[~points.entrant.isin(points.entrant[points.effort.isna()])]


def _totals(
    efforts: "pd.Series[float]", changes: "pd.Series[float]", first: float, last: float
) -> "pd.Series[float]":
    """The sum of the changes so far, on a logarithmic grid."""
    grid, order = np.geomspace(first, last, _GRID).clip(first, last), efforts.to_numpy().argsort()
    sums = np.concatenate([[0], changes.to_numpy()[order].cumsum()])
    return pd.Series(sums[np.searchsorted(efforts.to_numpy()[order], grid, "right")], grid)
