"""Methods side by side on one instance, run in pairs from the same seeds."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean

from ipps.model.choices import Choice
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum
from ipps.model.objectives import Objective
from ipps.search.solving import Result
from ipps.study.analysis.statistics import Paired, was_cut_off
from ipps.study.plan.protocol import Budget


@dataclass(frozen=True, eq=False)
class Comparison:
    """`results` has a list for each method. Those at the same place share a seed and a start."""

    instance: Instance
    objective: Objective
    results: Mapping[str, Sequence[Result]]
    budgets: Mapping[str, Budget] = field(default_factory=dict)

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

    def values(self, method: str) -> list[float]:
        return [result.value for result in self.results[method]]

    def mean(self, method: str, figure: Callable[[Result], float]) -> float:
        return fmean(map(figure, self.results[method]))

    def paired(self, method: str, baseline: str) -> Paired:
        return Paired.of(self.values(method), self.values(baseline))

    def at(self, seed: int) -> dict[str, Result]:
        place = self.seeds.index(seed)
        return {method: results[place] for method, results in self.results.items()}

    @cached_property
    def lower_bound(self) -> float:
        return max(result.lower_bound for results in self.results.values() for result in results)

    def cut_off(self, method: str) -> int:
        """How many of its runs the time limit ended. Equal time is no such limit, but the test."""
        if self.budgets.get(method) is Budget.TIME:
            return 0
        return sum(map(was_cut_off, self.results[method]))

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
        """The seed whose difference is nearest the mean difference, so as to flatter neither."""
        mean = self.paired(method, baseline).difference.mean
        pairs = zip(self.seeds, self.values(method), self.values(baseline), strict=True)
        return min(pairs, key=lambda pair: abs(pair[2] - pair[1] - mean))[0]


def total_work(result: Result) -> float:
    return exact_sum(result.measures.loads.values())


def total_setup(result: Result) -> float:
    return exact_sum(result.measures.setups.values())
