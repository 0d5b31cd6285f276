"""Rank tests on the instances' means: Wilcoxon's for each pair of methods, Friedman's for all."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import floor, log2

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

LEVEL = 0.05
_MOST_ENUMERATED = 13  # as in SciPy


@dataclass(frozen=True)
class RankTest:
    """`effect` is the rank-biserial correlation: 1 if `first` wins everywhere, -1 if `second`."""

    first: str
    second: str
    p: float
    p_holm: float
    effect: float
    wins: int
    ties: int
    losses: int

    @property
    def significant(self) -> bool:
        return self.p_holm < LEVEL


@dataclass(frozen=True)
class Ranking:
    """`mean_ranks` has the best method first. Friedman's test takes three methods."""

    instances: int
    mean_ranks: dict[str, float]
    tests: list[RankTest]
    friedman_p: float | None

    @classmethod
    def of(cls, means: pd.DataFrame) -> "Ranking":
        """`means` has a row for each instance and a column for each method."""
        from scipy.stats import friedmanchisquare, rankdata  # It is slow to load.

        pairs = list(combinations(map(str, means.columns), 2))
        gains = [(means[second] - means[first]).round(9).to_numpy() for first, second in pairs]
        raw = list(map(wilcoxon_p, gains))
        tests = []
        for pair, gain, p, p_holm in zip(pairs, gains, raw, holm(raw), strict=True):
            ranks = rankdata(abs(unequal := gain[gain != 0]))
            effect = float(ranks @ np.sign(unequal) / ranks.sum()) if len(unequal) else 0.0
            tally = int((gain > 0).sum()), int((gain == 0).sum()), int((gain < 0).sum())
            tests.append(RankTest(*pair, p, p_holm, effect, *tally))
        friedman = None
        if means.shape[1] > 2 and len(means) > 1:
            differ = any(gain.any() for gain in gains)
            friedman = float(friedmanchisquare(*means.to_numpy().T).pvalue) if differ else 1.0
        order = means.rank(axis=1).mean().sort_values(kind="stable")
        return cls(len(means), {str(name): rank for name, rank in order.items()}, tests, friedman)

    @property
    def instances_needed(self) -> int:
        return instances_needed(len(self.tests))

    def indistinct_groups(self) -> list[list[str]]:
        """The longest stretches of neighbours in rank among which no test finds a difference."""
        apart = {frozenset((t.first, t.second)) for t in self.tests if t.significant}
        names, groups, reached = list(self.mean_ranks), [], 0
        for start in range(len(names)):
            end = start + 1
            while end < len(names) and all(
                frozenset((name, names[end])) not in apart for name in names[start:end]
            ):
                end += 1
            if end > max(reached, start + 1):
                groups.append(names[start:end])
                reached = end
        return groups


def instances_needed(tests: int = 1) -> int:
    """With fewer, not even a win on every instance is significant: its p is 2 / 2^n."""
    return floor(log2(2 * tests / LEVEL)) + 1


def wilcoxon_p(differences: ArrayLike) -> float:
    """Two-sided, with ties left out."""
    from scipy.stats import rankdata, wilcoxon

    values = np.asarray(differences, float)
    unequal = values[values != 0]
    if len(unequal) < 2:
        return 1.0
    if len(values) <= _MOST_ENUMERATED:
        # SciPy's own p, but its permutation test takes 0.1 s, and a study has hundreds of pairs.
        ranks, sums = rankdata(abs(unequal)), np.zeros(1)
        for rank in ranks:
            sums = np.concatenate([sums - rank, sums + rank])
        return float(np.mean(abs(sums) >= abs(ranks @ np.sign(unequal))))
    # Among many ties, SciPy's normal approximation can fall below the least p that is possible.
    return max(float(wilcoxon(values).pvalue), 2.0 ** (1 - len(unequal)))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction, which SciPy lacks."""
    corrected, highest = [1.0] * len(p_values), 0.0
    for step, place in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - step) * p_values[place])
        corrected[place] = min(1.0, highest)
    return corrected
