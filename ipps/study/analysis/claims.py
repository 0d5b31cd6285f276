"""The paper's three claims, each judged from the data by a fixed rule."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from statistics import linear_regression

import pandas as pd

from ipps.model.numbers import counted
from ipps.study.analysis.statistics import Reference, average_relative_error, by_entrant
from ipps.study.plan.presets import HIERARCHICAL, INTEGRATED, TWO_STAGE
from ipps.study.plan.protocol import Group

LEVEL_POINTS = 2
_FEWEST_SIZES = 3

CLAIMS = (
    "Tabu search has a better mean than hierarchical planning on every instance.",
    "Tabu search has a lower ARE than hierarchical planning in every class, "
    "and its ARE stays level as size grows.",
    "The ARE of hierarchical planning jumps in the most flexible classes.",
)
RULES = (
    "Claim 1 holds if tabu search wins on every instance, and partly if on most. "
    f"In claim 2, level means that the line fitted to ARE against TOR, over {_FEWEST_SIZES} sizes "
    f"or more, rises by at most {LEVEL_POINTS} points; it holds partly if one half does. "
    "Claim 3 holds if every class with the highest MNAM has a higher hierarchical ARE than "
    "every other class, and partly if only their mean is higher."
)


class Verdict(StrEnum):
    HOLDS = "Holds"
    PARTLY = "Partly holds"
    FAILS = "Does not hold"
    UNTESTED = "Not tested"


@dataclass(frozen=True)
class Finding:
    claim: str
    verdict: Verdict
    evidence: str


def judge(
    summary: pd.DataFrame,
    groups: Mapping[str, Group],
    objective: str,
    reference: Reference = Reference.RUNS,
) -> list[Finding]:
    summary, pair = summary[summary.objective == objective], [INTEGRATED, HIERARCHICAL]
    summary = summary[summary.entrant != TWO_STAGE]  # The paper had no such run to be its "best".
    means = by_entrant(summary, "mean").reindex(columns=pair).dropna()
    if means.empty:
        evidence = "It needs runs of both tabu and hierarchical."
        return [Finding(claim, Verdict.UNTESTED, evidence) for claim in CLAIMS]
    are = average_relative_error(summary, reference).reindex(columns=pair).dropna()
    are = are.droplevel("objective").assign(
        tor=lambda rows: [groups[name].tor for name in rows.index],
        mnam=lambda rows: [groups[name].mnam for name in rows.index],
    )
    outcomes = [_better_mean(means), _lower_and_level(are), _jumps(are)]
    ours = summary[summary.entrant.isin(pair)]
    if cut := int(ours.cut.sum()) if "cut" in ours else 0:
        why = f"The time limit cut off {counted(cut, 'run')}. So far:"
        outcomes = [(Verdict.UNTESTED, f"{why} {evidence}") for _, evidence in outcomes]
    return [Finding(claim, *outcome) for claim, outcome in zip(CLAIMS, outcomes, strict=True)]


def _verdict(fully: bool, partly: bool) -> Verdict:
    return Verdict.HOLDS if fully else Verdict.PARTLY if partly else Verdict.FAILS


def _better_mean(means: pd.DataFrame) -> tuple[Verdict, str]:
    gain = means[HIERARCHICAL] - means[INTEGRATED]
    wins, ties, losses = int((gain > 0).sum()), int((gain == 0).sum()), int((gain < 0).sum())
    evidence = f"Better on {wins} of {counted(len(gain), 'instance')}"
    if wins < len(gain):
        evidence += f", equal on {ties} and worse on {losses}"
    return _verdict(wins == len(gain), 2 * wins > len(gain)), f"{evidence}."


def _lower_and_level(are: pd.DataFrame) -> tuple[Verdict, str]:
    if are.empty:
        return Verdict.UNTESTED, "The ARE is undefined where the best value is zero."
    lower = int((are[INTEGRATED] < are[HIERARCHICAL]).sum())
    everywhere = lower == len(are)
    evidence = f"Lower in {lower} of {counted(len(are), 'class', 'classes')}."
    if are.tor.nunique() < _FEWEST_SIZES:
        verdict = Verdict.UNTESTED if everywhere else Verdict.FAILS
        return verdict, f"{evidence} Whether it stays level takes {_FEWEST_SIZES} sizes to tell."
    slope = linear_regression(are.tor.tolist(), are[INTEGRATED].tolist()).slope
    rise = slope * (are.tor.max() - are.tor.min())
    level = rise <= LEVEL_POINTS
    evidence += (
        f" From {are.tor.min()} to {are.tor.max()} operations its trend "
        f"{'rises' if rise > 0 else 'falls'} by {abs(rise):.1f} points."
    )
    return _verdict(everywhere and level, everywhere or level), evidence


def _jumps(are: pd.DataFrame) -> tuple[Verdict, str]:
    if are.mnam.nunique() < 2:
        return Verdict.UNTESTED, "It needs classes that differ in flexibility (MNAM)."
    most = are.mnam == are.mnam.max()
    flexible, others = are[HIERARCHICAL][most], are[HIERARCHICAL][~most]
    evidence = f"{_span(flexible)} at MNAM {are.mnam.max()}, against {_span(others)} elsewhere."
    return _verdict(flexible.min() > others.max(), flexible.mean() > others.mean()), evidence


def _span(values: "pd.Series[float]") -> str:
    low, high = f"{values.min():.1f}", f"{values.max():.1f}"
    return f"{low} %" if low == high else f"{low} to {high} %"
