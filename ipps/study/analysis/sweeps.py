"""A method's varied settings: how each did, and whether the best holds on other instances."""

from dataclasses import dataclass

import pandas as pd

from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.ranks import LEVEL, wilcoxon_p
from ipps.study.analysis.statistics import relative_errors
from ipps.study.plan.protocol import Entrant


@dataclass(frozen=True)
class Confirmation:
    """`best` and `runner_up` were picked on some instances; the rest is from the others."""

    best: Entrant
    runner_up: Entrant
    picked_on: int
    checked_on: int
    rank: int
    error: float
    runner_up_error: float
    p: float

    @property
    def confirmed(self) -> bool:
        return self.rank == 1 and self.error < self.runner_up_error and self.p < LEVEL


@dataclass(frozen=True, eq=False)
class Sweep:
    """`errors` has the relative error in %, for each instance (row) and setting (column)."""

    method: str
    entrants: dict[str, Entrant]
    errors: pd.DataFrame

    @property
    def parameters(self) -> tuple[str, ...]:
        return next(iter(self.entrants.values())).varied

    def confirmation(self) -> Confirmation | None:
        """The instances take turns to pick and to check, so that both halves have every class."""
        picking, checking = self.errors.iloc[::2], self.errors.iloc[1::2]
        if checking.empty:
            return None
        best, second = picking.mean().sort_values(kind="stable").index[:2]
        means = checking.mean().round(9)
        return Confirmation(
            self.entrants[best],
            self.entrants[second],
            len(picking),
            len(checking),
            1 + int((means < means[best]).sum()),
            means[best],
            means[second],
            wilcoxon_p((checking[second] - checking[best]).round(9)),
        )


def sweeps(analysis: Analysis) -> list[Sweep]:
    """One for each method that has varied parameters."""
    by_method: dict[str, dict[str, Entrant]] = {}
    for entrant in analysis.study.compared:
        if entrant.varied:
            by_method.setdefault(entrant.method, {})[entrant.name] = entrant
    if not by_method:
        return []
    errors = relative_errors(analysis.summary, analysis.reference)
    found = [
        Sweep(method, entrants, errors.reindex(columns=list(entrants)).dropna())
        for method, entrants in by_method.items()
    ]
    return [sweep for sweep in found if len(sweep.errors) and len(sweep.entrants) > 1]
