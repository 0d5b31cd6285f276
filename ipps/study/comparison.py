"""Methods side by side on one instance, run in pairs from the same seeds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, stdev

from ipps.model.instance import Instance
from ipps.model.numbers import counted, exact_sum
from ipps.model.objectives import Objective
from ipps.model.schedule import ScheduledOperation
from ipps.search.solving import Result
from ipps.study.protocol import label
from ipps.study.statistics import Paired
from ipps.study.tables import Cell, Column, Table


@dataclass(frozen=True, eq=False)
class Comparison:
    """`results` has a list for each method. Those at the same place share a seed and a start."""

    instance: Instance
    objective: Objective
    results: Mapping[str, Sequence[Result]]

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

    def typical_seed(self, method: str, baseline: str) -> int:
        """The seed whose difference is nearest the mean difference, so as to flatter neither."""
        mean = self.paired(method, baseline).difference.mean
        pairs = zip(self.seeds, self.values(method), self.values(baseline), strict=True)
        return min(pairs, key=lambda pair: abs(pair[2] - pair[1] - mean))[0]


def total_work(result: Result) -> float:
    return exact_sum(result.measures.loads.values())


def summary_table(comparison: Comparison) -> Table:
    objective = comparison.objective.label
    columns = [
        Column("Method"),
        Column("Best", objective),
        *(Column(name, objective, 2) for name in ("Mean", "s.d.")),
        Column("Worst", objective),
        Column("Total work", "Mean of a run", 1),
        Column("Evaluations", "Mean of a run", 0),
        Column("Seconds", "Mean of a run", 3),
    ]
    rows: list[list[Cell]] = []
    for method, results in comparison.results.items():
        values, counts = comparison.values(method), [r.evaluations for r in results]
        rows.append(
            [
                label(method),
                min(values),
                fmean(values),
                stdev(values) if len(values) > 1 else None,
                max(values),
                comparison.mean(method, total_work),
                None if None in counts else fmean(count or 0 for count in counts),
                comparison.mean(method, lambda result: result.seconds),
            ]
        )
    return Table("Methods", "The methods over all seeds", columns, rows)


def differences_table(one: Result, other: Result) -> Table:
    """The parts that two schedules make differently, the largest difference in work first."""

    def work(plan: list[ScheduledOperation]) -> float:
        return exact_sum(entry.end - entry.start for entry in plan)

    def steps(plan: list[ScheduledOperation]) -> str:
        return " → ".join(f"{entry.operation} on {entry.machine}" for entry in plan)

    others = other.schedule.by_part()
    differing: list[tuple[float, list[Cell]]] = []
    for part, plan in one.schedule.by_part().items():
        plans = plan, others[part]
        orders = [[entry.operation for entry in each] for each in plans]
        routes = [{entry.operation: entry.machine for entry in each} for each in plans]
        what = ["plan"] * (orders[0] != orders[1]) + ["route"] * (routes[0] != routes[1])
        if what:
            cells: list[Cell] = [cell for each in plans for cell in (steps(each), work(each))]
            differing.append(
                (abs(work(plan) - work(others[part])), [part, " and ".join(what), *cells])
            )
    rows = [row for _, row in sorted(differing, key=lambda pair: -pair[0])]
    columns = [Column("Part"), Column("Differs in")] + [
        Column(name, label(result.method))
        for result in (one, other)
        for name in ("Plan and route", "Work")
    ]
    plans_differ = sum("plan" in str(row[1]) for row in rows)
    routes_differ = sum("route" in str(row[1]) for row in rows)
    note = (
        f"Of {counted(len(others), 'part')}, the plan (the order of operations) differs for "
        f"{plans_differ} and the route (their machines) for {routes_differ}."
    )
    return Table("Differences", "Plans and routes that differ", columns, rows, note)
