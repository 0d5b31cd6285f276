"""Methods side by side on one instance, run in pairs from the same seeds."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import nan, sqrt
from statistics import covariance, fmean, variance

from scipy.special import stdtrit

from ipps.model.choices import Choice
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum
from ipps.model.objectives import Objective
from ipps.search.solving import Result
from ipps.study.analysis.statistics import CONFIDENCE, Interval, Paired, was_cut_off
from ipps.study.plan.presets import DISPATCHING, takes_a_budget
from ipps.study.plan.protocol import Budget, in_prose, label


@dataclass(frozen=True, eq=False)
class Comparison:
    """`results` has a list for each method. Those at the same place share a seed and a start.

    The first method in `budgets` sets the pace for those that have no budget of their own.
    """

    instance: Instance
    objective: Objective
    results: Mapping[str, Sequence[Result]]
    budgets: Mapping[str, Budget] = field(default_factory=dict)
    time_limit: float | None = None  # the same for every run
    rule: str = ""  # the label of the rule that `dispatching` followed

    @classmethod
    def of(
        cls, instance: Instance, methods: Sequence[str], results: Sequence[Result]
    ) -> "Comparison | None":
        """Of the methods that have results, on the seeds that all of them have finished."""
        by_seed = {name: {r.seed: r for r in results if r.method == name} for name in methods}
        by_seed = {name: found for name, found in by_seed.items() if found}
        seeds = sorted({r.seed for r in results if all(r.seed in s for s in by_seed.values())})
        if not seeds:
            return None
        paired = {name: [found[seed] for seed in seeds] for name, found in by_seed.items()}
        return cls(instance, results[0].objective, paired)

    @property
    def methods(self) -> list[str]:
        return list(self.results)

    @property
    def seeds(self) -> list[int]:
        return [result.seed for result in self.results[self.methods[0]]]

    def label(self, method: str) -> str:
        return f"{label(method)} {self.rule * (method == DISPATCHING)}".strip()

    def in_prose(self, method: str) -> str:
        return f"{in_prose(method)} {self.rule * (method == DISPATCHING)}".strip()

    def values(self, method: str) -> list[float]:
        return [result.value for result in self.results[method]]

    def mean(self, method: str, figure: Callable[[Result], float]) -> float:
        return fmean(map(figure, self.results[method]))

    def paired(self, method: str, baseline: str) -> Paired:
        return Paired.of(self.values(method), self.values(baseline))

    def ranked(self, one: str, other: str) -> tuple[str, str]:
        """The method with the lower mean comes first."""
        return (one, other) if self.paired(one, other).difference.mean >= 0 else (other, one)

    @property
    def leaders(self) -> list[str]:
        """The methods with the lowest mean."""
        means = {method: round(fmean(self.values(method)), 9) for method in self.methods}
        return [method for method, mean in means.items() if mean == min(means.values())]

    def percent_lower(self, method: str, baseline: str) -> Interval:
        """How far the method's mean lies below the baseline's, which must be above zero."""
        ratio = ratio_of_means(self.values(method), self.values(baseline))
        return Interval(*(100 * (1 - end) for end in (ratio.mean, ratio.high, ratio.low)))

    def at(self, seed: int) -> dict[str, Result]:
        place = self.seeds.index(seed)
        return {method: results[place] for method, results in self.results.items()}

    @cached_property
    def lower_bound(self) -> float:
        return max(result.lower_bound for results in self.results.values() for result in results)

    @property
    def pacesetter(self) -> str:
        return next(iter(self.budgets or self.results))

    def paced_by(self, method: str) -> Budget | None:
        """Whether it was given the time or the evaluations that the pacesetter used."""
        budget = self.budgets.get(method, Budget.OWN)
        return None if budget is Budget.OWN or self.pacesetter not in self.results else budget

    def reached_time_limit(self, method: str) -> int:
        """How many of its runs ended at `time_limit`, without a proof."""
        if self.paced_by(method) is Budget.TIME:
            return 0
        return sum(map(was_cut_off, self.results[method]))

    def cut_off(self, method: str) -> int:
        """The same, but not for a search that is meant to use all the time that it is given."""
        uses_its_time = takes_a_budget(method) and not self.paced_by(method)
        return 0 if uses_its_time else self.reached_time_limit(method)

    def warm_start(self, method: str) -> float | None:
        """The mean value that an exact method was handed, if it always was."""
        handed = [r.warm_start for r in self.results[method] if r.warm_start is not None]
        return fmean(handed) if len(handed) == len(self.seeds) else None

    def ways(self, method: str, choice: Choice) -> Counter[str]:
        """With how many seeds the method took each way."""
        key = choice.part, choice.name
        return Counter(taken[key] for taken in self._ways[method] if key in taken)

    @cached_property
    def _ways(self) -> dict[str, list[dict[tuple[str, str], str]]]:
        ways_in = self.instance.ways_in
        return {name: [ways_in(r.schedule) for r in runs] for name, runs in self.results.items()}

    def typical_seed(self, method: str, baseline: str) -> int:
        """The seed whose two runs rank nearest the middle of their methods' runs.

        Among equals it is the one whose difference is nearest the mean difference.
        """
        ours, theirs = self.values(method), self.values(baseline)
        mean = self.paired(method, baseline).difference.mean

        def distance(place: int) -> tuple[int, float]:
            ranks = (
                abs(sum((value > runs[place]) - (value < runs[place]) for value in runs))
                for runs in (ours, theirs)
            )
            return max(ranks), abs(theirs[place] - ours[place] - mean)

        return self.seeds[min(range(len(ours)), key=distance)]


def ratio_of_means(values: Sequence[float], baseline: Sequence[float]) -> Interval:
    """Fieller's interval for paired values of zero or more, which SciPy lacks.

    It holds each ratio r for which Student's test finds `values - r * baseline` compatible with
    zero, so it leaves out 1 exactly when the paired test sees a difference. Its ends are NaN for
    one pair, and where the baseline's mean is so uncertain that the ratio has no upper end.
    """
    top, bottom, count = fmean(values), fmean(baseline), len(values)
    if count < 2:
        return Interval(top / bottom, nan, nan)
    weight = float(stdtrit(count - 1, (1 + CONFIDENCE) / 2)) ** 2 / count
    a = bottom**2 - weight * variance(baseline)
    b = top * bottom - weight * covariance(values, baseline)
    c = top**2 - weight * variance(values)
    if a <= 0:
        return Interval(top / bottom, nan, nan)
    reach = sqrt(max(0, b * b - a * c))
    return Interval(top / bottom, max(0, (b - reach) / a), (b + reach) / a)


def total_work(result: Result) -> float:
    return exact_sum(result.measures.loads.values())


def total_setup(result: Result) -> float:
    return exact_sum(result.measures.setups.values())
