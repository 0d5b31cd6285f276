"""How much a search's results change when one of its parts is switched off."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import pandas as pd

from ipps.resources import DATA
from ipps.study.analysis.findings import Analysis, analyse
from ipps.study.analysis.statistics import Interval, by_entrant
from ipps.study.plan.ablation import EQUAL_EVALUATIONS, part_name, stopping_rule
from ipps.study.plan.protocol import Kind
from ipps.study.stored import stored_results

MOVES_FILE = DATA / "paper" / "tabu-lists.csv"
INNER_LOOPS_FILE = DATA / "paper" / "inner-loops.csv"


@dataclass(frozen=True)
class Effect:
    """Of one part under one stopping rule. A positive change means worse without the part.

    `changes` has, by class, each instance's change in % of that class's mean with the part.
    """

    part: str
    rule: str
    changes: dict[str, list[float]]
    evaluations: float  # those spent without the part, in % of those with it

    @property
    def overall(self) -> Interval:
        """Every class counts the same, however many instances it has."""
        return Interval.of_strata(list(self.changes.values()))

    @property
    def tally(self) -> tuple[int, int, int]:
        """On how many instances it is worse, the same, and better."""
        every = [change for changes in self.changes.values() for change in changes]
        return sum(c > 0 for c in every), every.count(0), sum(c < 0 for c in every)


def effects(analysis: Analysis) -> list[Effect]:
    return list(_effects(analysis))


def _effects(analysis: Analysis) -> Iterator[Effect]:
    means, spent = (by_entrant(analysis.summary, name) for name in ("mean", "evaluations"))
    for entrant in analysis.study.compared:
        if not entrant.baseline:
            continue
        names = [entrant.name, entrant.baseline]
        changes = {}
        for group, values in means.reindex(columns=names).dropna().groupby("group", sort=False):
            without, full = (values[name] for name in names)
            if full.any():  # No change can be given in % of zero.
                changes[str(group)] = (100 * (without - full) / full.mean()).tolist()
        if changes:
            by_class = spent.reindex(columns=names).dropna().groupby("group").mean()
            share = 100 * (by_class[entrant.name] / by_class[entrant.baseline]).mean()
            yield Effect(part_name(entrant), stopping_rule(entrant), changes, share)


@cache
def stored_changes() -> list[Interval]:
    """Of the makespan at equal evaluations, without each list, in the order of `counted_moves`."""
    return [
        effect.overall
        for kind in (Kind.ABLATION, Kind.CRITICAL_PATH_ABLATION)
        for effect in effects(analyse(stored_results(kind))[0])
        if effect.rule == EQUAL_EVALUATIONS and effect.part.endswith("tabu list")
    ]


@cache
def counted_moves() -> pd.DataFrame:
    """What each tabu list did in the stored runs, in % of the iterations; a row for each list.

    `python -m benchmarks.tabu_lists` counts them. Every class and objective counts the same.
    """
    counts = pd.read_csv(MOVES_FILE, index_col=["list", "objective", "group", "memory"])
    shares = 100 * counts.drop(columns="iterations").div(counts.iterations, axis=0)
    means = shares.groupby(["list", "memory"], sort=False).mean()
    with_list, without = (means.xs(memory, level="memory") for memory in (True, False))
    return with_list.join(without.add_suffix("_without"))


@cache
def counted_inner_loops() -> "pd.Series[float]":
    """The % of inner loops that improve at all, and that the list makes better or worse."""
    counts = pd.read_csv(INNER_LOOPS_FILE, index_col=["objective", "group"])
    return (100 * counts.drop(columns="loops").div(counts.loops, axis=0)).mean()
