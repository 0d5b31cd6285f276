"""What a study's runs say, in the shape that its tables and charts share."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ipps.model.numbers import counted
from ipps.study.analysis.claims import Finding, judge
from ipps.study.analysis.paper import paper_summary
from ipps.study.analysis.ranks import Ranking
from ipps.study.analysis.statistics import (
    Interval,
    Reference,
    average_relative_error,
    best_known,
    by_entrant,
    improvement,
    run_frame,
    summarise,
)
from ipps.study.plan.presets import class_name
from ipps.study.plan.protocol import Group, Study, in_prose
from ipps.study.results import Results

_MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class Analysis:
    """One objective of a study, which may still be running."""

    study: Study
    objective: str
    summary: pd.DataFrame
    reference: Reference
    runs: pd.DataFrame  # of the compared methods

    @property
    def entrants(self) -> list[str]:
        """The first is the one whose improvement over the others is told."""
        return [entrant.name for entrant in self.study.compared]

    @cached_property
    def groups(self) -> list[Group]:
        """Those with results so far."""
        begun = set(self.summary.group[~self.summary.reference])
        return [group for group in self.study.groups if group.name in begun]

    @cached_property
    def best(self) -> pd.DataFrame:
        return best_known(self.summary, self.reference).droplevel("objective")

    @cached_property
    def are(self) -> pd.DataFrame:
        """A row for each class and a column for each entrant."""
        return self._by_group(average_relative_error(self.summary, self.reference))

    @cached_property
    def seconds(self) -> pd.DataFrame:
        """Of a run, in the same shape."""
        return self._by_group(
            self.summary.pivot_table("seconds", ["objective", "group"], "entrant")
        )

    def _by_group(self, frame: pd.DataFrame) -> pd.DataFrame:
        names = [group.name for group in self.groups]
        return frame.droplevel("objective").reindex(index=names, columns=self.entrants)

    def cut_off(self, *entrants: str) -> tuple[int, int]:
        """How many runs of these entrants the time limit ended, and how many they had."""
        theirs = self.summary[self.summary.entrant.isin(entrants)]
        return int(theirs.cut.sum()), int(theirs.runs.sum())

    @cached_property
    def cut_groups(self) -> set[str]:
        return set(self.summary.group[(self.summary.cut > 0) & ~self.summary.reference])

    def gains(self, baseline: str) -> dict[str, list[float]]:
        """By class, the first entrant's improvement on each instance."""
        percent = improvement(self.summary, self.entrants[0], baseline).dropna()
        return {str(name): part.tolist() for name, part in percent.groupby("group", sort=False)}

    def mean_gains(self, baseline: str) -> dict[str, Interval]:
        return {name: Interval.of(gains) for name, gains in self.gains(baseline).items()}

    @cached_property
    def paper(self) -> pd.DataFrame:
        """By our class's name, the paper's `improvement` and its two methods' ARE; may be empty."""
        quoted = paper_summary()
        gain = quoted.groupby(["objective", "group"]).printed_improvement.mean()
        figures = average_relative_error(quoted).assign(improvement=gain)
        rows = {
            group.name: figures.loc[place]
            for group in self.groups
            if (place := (self.objective, class_name(group.paper_class or 0))) in figures.index
        }
        return pd.DataFrame(list(rows.values()), index=list(rows), columns=figures.columns)

    @cached_property
    def ranking(self) -> Ranking | None:
        """On the instances that every method with results has solved."""
        means = by_entrant(self.summary, "mean")
        means = means[[name for name in self.entrants if name in means]].dropna()
        return Ranking.of(means) if len(means) and means.shape[1] > 1 else None

    @cached_property
    def findings(self) -> list[Finding]:
        return judge(self.summary, self.study.group_named, self.objective, self.reference)

    @cached_property
    def basis(self) -> str:
        """What the "best" values of the ARE rest on."""
        best = self.best
        text = f'Each "best" is {self.reference.meaning}.'
        if self.reference is not Reference.BOUND and len(self.entrants) <= _MOST_NAMED:
            finders = best.found_by.explode().value_counts()
            reached = (f"by {in_prose(str(name))} on {count}" for name, count in finders.items())
            text += f" Of {counted(len(best), 'instance')}, it was reached {', '.join(reached)}."
        text += f" Proven optimal: {int(best.proven.sum())} of {len(best)}."
        helper = self.summary[self.summary.reference].dropna(subset="warm_start")
        if len(helper) and self.reference is not Reference.RUNS:
            improved = int((helper["mean"] < helper.warm_start).sum())
            text += f" CP-SAT itself improved on its warm start on {improved} of {len(helper)}."
        if self.cut_groups:
            text += " A * marks where the time limit cut runs off."
        if zeros := int((best.best == 0).sum()):
            text += (
                f" On {counted(zeros, 'instance')} the best is zero, "
                "which counts only if every run reached it."
            )
        return text


def analyse(results: Results, reference: Reference = Reference.RUNS) -> list[Analysis]:
    """One for each objective that has results."""
    runs = run_frame(results)
    summary = summarise(results, runs)
    runs = runs[runs.entrant.isin([entrant.name for entrant in results.study.compared])]
    parts = {name.value: summary[summary.objective == name] for name in results.study.objectives}
    return [
        Analysis(results.study, objective, part, reference, runs[runs.objective == objective])
        for objective, part in parts.items()
        if not part.reference.all()
    ]
