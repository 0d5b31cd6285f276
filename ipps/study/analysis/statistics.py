"""The figures of a study: summaries, improvement, average relative error and intervals."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import nan, sqrt
from statistics import fmean, stdev
from typing import Any

import msgspec
import pandas as pd
from scipy.special import stdtrit

from ipps.model.objectives import Objective
from ipps.search.methods import METHODS
from ipps.search.task import StopReason
from ipps.study.plan.presets import takes_a_budget
from ipps.study.plan.protocol import Budget, Entrant
from ipps.study.plan.records import Run
from ipps.study.results import Results

INSTANCE = ["objective", "group", "sample"]
LISTED = "The list of best-known values"
CONFIDENCE = 0.95
_NUMBERS = ["initial", "value", "lower_bound", "evaluations", "seconds", "warm_start"]


def was_cut_off(run: Any) -> Any:
    """Whether the time limit ended a run before a proof. It takes a result, or a frame of runs."""
    return (run.stop_reason == StopReason.TIME_LIMIT) & (run.value > run.lower_bound)


def run_frame(results: Results) -> pd.DataFrame:
    """The finished runs, a row each, without those whose partners are still to come.

    Otherwise, in a study under way, the quicker method would be judged against itself alone.
    """
    compared = {entrant.name for entrant in results.study.compared}
    ended = Counter(run.key.pairing for run in results.runs if run.entrant in compared)
    rows = [
        msgspec.structs.astuple(run)
        for run in results.finished
        if ended[run.key.pairing] == len(compared)
    ]
    frame = pd.DataFrame(rows, columns=list(Run.__struct_fields__))
    return frame.astype(dict.fromkeys(_NUMBERS, float))


def _time_is_its_budget(entrant: Entrant) -> bool:
    """Then the clock does not cut a run off: it is the test itself."""
    if entrant.budget is not Budget.OWN or entrant.max_evaluations is not None:
        return entrant.budget is Budget.TIME
    return takes_a_budget(entrant.method) or entrant.method not in METHODS


def summarise(results: Results, runs: pd.DataFrame | None = None) -> pd.DataFrame:
    """A row for each objective, instance and entrant. The paper's tables take the same form.

    `runs` is the `run_frame` of the results, for a caller that has it already.
    """
    runs, study = run_frame(results) if runs is None else runs, results.study
    timed = [entrant.name for entrant in study.entrants if _time_is_its_budget(entrant)]
    summary = (
        runs.assign(timed_out=was_cut_off(runs), cut=was_cut_off(runs) & ~runs.entrant.isin(timed))
        .groupby([*INSTANCE, "entrant"], sort=False, as_index=False)
        .agg(
            runs=("value", "size"),
            initial=("initial", "mean"),
            best=("value", "min"),
            mean=("value", "mean"),
            sd=("value", "std"),
            seconds=("seconds", "mean"),
            evaluations=("evaluations", "mean"),
            bound=("lower_bound", "max"),
            cut=("cut", "sum"),
            timed_out=("timed_out", "sum"),
            warm_start=("warm_start", "mean"),
        )
    )
    known = summary.group.map({group.name: group.best_known for group in study.groups})
    known = known.astype(float).where(summary.objective == Objective.MAKESPAN)
    impossible = known < summary.groupby(INSTANCE)["bound"].transform("max")
    summary["known"], summary["known_below_bound"] = known.mask(impossible), known.where(impossible)
    references = [entrant.name for entrant in results.study.entrants if entrant.reference]
    # Rounding lets equal means tie whatever the order of their terms.
    return summary.assign(mean=summary["mean"].round(9), reference=summary.entrant.isin(references))


def by_entrant(summary: pd.DataFrame, column: str) -> pd.DataFrame:
    """One column of a summary, with a row for each instance and a column for each entrant."""
    return summary.pivot_table(column, INSTANCE, "entrant", aggfunc="first", sort=False)


def _percent(difference: "pd.Series[float]", base: "pd.Series[float]") -> "pd.Series[float]":
    """No difference is 0 %. Any other is undefined against a base of zero."""
    return (100 * difference / base.where(base != 0)).mask(difference == 0, 0.0)


def improvement(summary: pd.DataFrame, entrant: str, baseline: str) -> "pd.Series[float]":
    """By instance: 100 * (the baseline's mean - the entrant's mean) / the baseline's mean."""
    means = by_entrant(summary, "mean").reindex(columns=[entrant, baseline]).dropna()
    return _percent(means[baseline] - means[entrant], means[baseline])


class Reference(StrEnum):
    """What the "best" in the average relative error is."""

    RUNS = "runs"
    CPSAT = "cpsat"
    BOUND = "bound"
    KNOWN = "known"

    @property
    def label(self) -> str:
        return {
            "runs": "Best run",
            "cpsat": "CP-SAT",
            "bound": "Lower bound",
            "known": "Best known",
        }[self.value]

    @property
    def meaning(self) -> str:
        return {
            "runs": "the best value of any run of the compared methods, as in the paper",
            "cpsat": "the best value from CP-SAT or any compared method",
            "bound": "the highest lower bound, so the error is at least the true one",
            "known": "the listed best-known makespan, or the best run where that is lower or "
            "none is listed",
        }[self.value]


def best_known(summary: pd.DataFrame, reference: Reference = Reference.RUNS) -> pd.DataFrame:
    """By instance: the `best`, who reached it, the `bound`, and whether it is `proven` optimal."""
    counted = summary[~summary.reference] if reference is Reference.RUNS else summary
    if reference is Reference.KNOWN:
        listed = summary.dropna(subset="known").drop_duplicates(INSTANCE)
        counted = pd.concat([counted, listed.assign(best=listed.known, entrant=LISTED)])
    counted = counted.reset_index(drop=True)
    least = counted.groupby(INSTANCE, sort=False)["best"].transform("min")
    known = (
        counted[counted.best == least]
        .groupby(INSTANCE, sort=False)
        .agg(best=("best", "min"), found_by=("entrant", tuple))
        .join(summary.groupby(INSTANCE)["bound"].max())
        .reindex(pd.MultiIndex.from_frame(counted[INSTANCE].drop_duplicates()))
    )
    known["proven"] = known.best <= known.bound
    if reference is Reference.BOUND:
        return known.assign(best=known.bound, found_by=pd.Series([()] * len(known), known.index))
    return known


def relative_errors(summary: pd.DataFrame, reference: Reference = Reference.RUNS) -> pd.DataFrame:
    """100 * (mean - best) / best, with a row for each instance and a column for each entrant."""
    means = by_entrant(summary[~summary.reference], "mean")
    best = best_known(summary, reference).best.round(9).reindex(means.index)
    errors = pd.DataFrame({name: _percent(means[name] - best, best) for name in means})
    # Where the best is zero and a method missed it, leave the instance out for all methods.
    return errors[~((best == 0) & (means > 0).any(axis=1))]


def average_relative_error(
    summary: pd.DataFrame, reference: Reference = Reference.RUNS
) -> pd.DataFrame:
    """The ARE, with a row for each objective and class and a column for each entrant."""
    return relative_errors(summary, reference).groupby(["objective", "group"], sort=False).mean()


@dataclass(frozen=True)
class Interval:
    """A mean with its 95 % confidence interval, whose ends are NaN for a single value."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, values: Sequence[float]) -> "Interval":
        """Student's t interval."""
        mean, count = fmean(values), len(values)
        if count < 2:
            return cls(mean, nan, nan)
        reach = float(stdtrit(count - 1, (1 + CONFIDENCE) / 2)) * stdev(values) / sqrt(count)
        return cls(mean, mean - reach, mean + reach)

    @classmethod
    def of_strata(cls, strata: Sequence[Sequence[float]]) -> "Interval":
        """Of the mean of several samples' means, with Welch's degrees of freedom."""
        mean = fmean(map(fmean, strata))
        if min(map(len, strata)) < 2:
            return cls(mean, nan, nan)
        squares = [(stdev(values) ** 2 / len(values), len(values) - 1) for values in strata]
        if not (total := sum(square for square, _ in squares)):
            return cls(mean, mean, mean)
        freedom = total**2 / sum(square**2 / degrees for square, degrees in squares)
        reach = float(stdtrit(freedom, (1 + CONFIDENCE) / 2)) * sqrt(total) / len(strata)
        return cls(mean, mean - reach, mean + reach)

    @property
    def excludes_zero(self) -> bool:
        return self.low > 0 or self.high < 0


@dataclass(frozen=True)
class Paired:
    """How much lower one method's values are than another's, run by run."""

    difference: Interval
    wins: int
    ties: int
    losses: int

    @classmethod
    def of(cls, values: Sequence[float], baseline: Sequence[float]) -> "Paired":
        gains = [round(other - own, 9) for own, other in zip(values, baseline, strict=True)]
        return cls(
            Interval.of(gains),
            wins=sum(gain > 0 for gain in gains),
            ties=gains.count(0),
            losses=sum(gain < 0 for gain in gains),
        )
