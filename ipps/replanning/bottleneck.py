"""What one more of each machine or resource would buy, found by solving again."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ipps.model.feasibility import check
from ipps.model.instance import Instance
from ipps.model.objectives import Objective, measure
from ipps.model.schedule import Schedule, Solution
from ipps.replanning.scenario import with_another_machine, with_another_unit
from ipps.replanning.stages import stage_of
from ipps.search.methods import METHODS
from ipps.search.solving import Result, solve
from ipps.search.task import Monitor

MOST_TRIED = 15  # machines and resources, the busiest ones
_MOST_FOR_THE_SOLVER = 40  # operations
_SEEDS = 3  # of the unchanged shop, whose spread shows what chance alone can do


@dataclass(frozen=True)
class Addition:
    """One more of a machine or resource. `value` is the best found with it."""

    name: str
    is_resource: bool
    utilisation: float
    value: float = 0
    is_optimal: bool = False


@dataclass(frozen=True)
class Ranking:
    """`unchanged` is the best that the shop as it is reached, in runs of the same length.

    `spread` is how far those runs lay apart. `additions` has the best first.
    """

    method: str
    seconds: float  # for each run
    unchanged: float
    is_optimal: bool
    spread: float
    additions: list[Addition]
    untried: int

    def gain(self, addition: Addition) -> float:
        """The shop with one more can do all that it did before, so this is never negative."""
        return max(0, round(self.unchanged - addition.value, 6))

    def is_proven(self, addition: Addition) -> bool:
        return self.is_optimal and addition.is_optimal

    def may_be_chance(self, addition: Addition) -> bool:
        return not self.is_optimal and 0 < self.gain(addition) <= self.spread


def rank(
    instance: Instance,
    schedule: Schedule,
    objective: Objective,
    seconds: float,
    monitor: Monitor,
    report: Callable[[float], None] = lambda share: None,
) -> Ranking:
    """Every run starts from `schedule` and has the same `seconds`."""
    exact = instance.tor <= _MOST_FOR_THE_SOLVER and METHODS["cpsat"].scope.covers(
        instance, objective
    )
    method = "cpsat" if exact else "critical-path"
    start, candidates = Solution.from_schedule(instance, schedule), _candidates(instance, schedule)
    tried = sorted(candidates, key=lambda one: -one.utilisation)[:MOST_TRIED]

    def run(shop: Instance, seed: int = 0) -> Result:
        with stage_of(monitor) as stage:
            return solve(shop, method, objective, seed, seconds, start=start, monitor=stage)

    plain = [run(instance)]
    while len(plain) < _SEEDS and not plain[-1].optimal:
        plain.append(run(instance, len(plain)))
    values, additions = [result.value for result in plain], list[Addition]()
    unchanged, is_optimal = min(values), plain[-1].optimal
    for one in tried:
        report(len(additions) / len(tried))
        found = run(
            (with_another_unit if one.is_resource else with_another_machine)(instance, one.name)
        )
        if monitor.stop_reason:  # A run that was cut short would not compare.
            break
        if not check(instance, found.schedule):  # It did without the addition: no gain of that.
            unchanged = min(unchanged, found.value)
        additions.append(replace(one, value=found.value, is_optimal=found.optimal))
    additions.sort(key=lambda one: (min(one.value, unchanged), -one.utilisation))
    spread, untried = max(values) - unchanged, len(candidates) - len(additions)
    return Ranking(method, seconds, unchanged, is_optimal, spread, additions, untried)


def _candidates(instance: Instance, schedule: Schedule) -> list[Addition]:
    measures = measure(instance, schedule)
    return [Addition(m.name, False, measures.utilisation(m.name)) for m in instance.machines] + [
        Addition(r.name, True, measures.held[r.name] / (r.capacity * measures.makespan or 1))
        for r in instance.resources
    ]
