"""A genetic algorithm on the paper's two-row solution and decoder.

It is our own, not the GA of Lee, Jeong and Moon (2002) that the paper compares with.
"""

from dataclasses import dataclass

import numpy as np

from ipps.model.bounds import cost_bound
from ipps.model.scaled import Ints, scaled
from ipps.model.settings import Settings, setting
from ipps.search.decoding import Rows, random_solution
from ipps.search.genetic.kernels import STATE, Breeding, Child, Population, evolve
from ipps.search.kernels.decoder import new_decoding
from ipps.search.kernels.rules import NO_LIMIT
from ipps.search.kernels.shop import shop_of
from ipps.search.task import Monitor, Outcome, StopReason, Task

_OPERATIONS_A_REPORT = 40_000  # decoded between two progress reports: about a millisecond


@dataclass(frozen=True)
class Parameters(Settings):
    population: int = setting(
        "Population", "How many solutions breed at a time.", int, 100, low=2, high=2000
    )
    crossover: float = setting(
        "Crossover rate",
        "The chance that a child has two parents. Otherwise it is a mutated copy of one.",
        float,
        0.5,
        high=1,
    )
    mutation: float = setting(
        "Mutation rate", "The chance that a child of two parents is mutated.", float, 0.5, high=1
    )
    stall_generations: int = setting(
        "Stopping limit (generations)",
        "After this many generations with no new best the search ends. If it was given a limit "
        "on time, iterations or evaluations, it uses that up with fresh populations instead.",
        int,
        500,
        low=1,
        high=10**6,
    )


class _Evolution:
    def __init__(self, task: Task[Parameters]) -> None:
        instance, settings = task.instance, task.parameters
        size, count = settings.population, instance.tor
        entries = count + len(instance.choices)
        self.shop, self.extensions = shop_of(instance, task.objective)
        self.work = new_decoding(self.shop)
        budget = task.time_limit, task.max_iterations, task.max_evaluations
        self.breeding = Breeding(
            settings.crossover,
            settings.mutation,
            reach=max(1, size // 20),
            patience=settings.stall_generations * size,
            restarts=any(limit is not None for limit in budget),
        )
        self.population = Population(
            orders=np.zeros((size, count), np.uint32),
            options=np.zeros((size, entries), np.uint32),
            cost=np.zeros(size, np.int64),
            busy=np.zeros(size),
            best_priorities=np.zeros(count, np.uint32),
            best_options=np.zeros(entries, np.uint32),
            state=np.zeros(1, STATE),
        )
        self.state = self.population.state[0]
        self.state["seed"] = task.seed
        self.state["best"] = self.state["population_best"] = NO_LIMIT
        start = Rows.of(instance, task.start or random_solution(instance, task.seed))
        order = np.argsort(start.priorities)[::-1].astype(np.uint32)
        inherits, choice_part = np.zeros(len(instance.parts), bool), scaled(instance).ways.part
        self.child = Child(order, start.priorities, start.options, inherits, choice_part)

    def advance(self, until: int, halt: Ints) -> bool:
        return evolve(
            self.shop,
            self.extensions,
            self.breeding,
            self.population,
            self.child,
            self.work,
            until,
            halt,
        )


def prepare(task: Task[Parameters]) -> None:
    _Evolution(task).advance(0, Monitor().halt)


def run(task: Task[Parameters], monitor: Monitor) -> Outcome:
    """An iteration is one generation after the first."""
    search, size = _Evolution(task), task.parameters.population
    goal = scaled(task.instance).goal(task.objective)
    bound = cost_bound(task.instance, task.objective)
    last = NO_LIMIT if task.max_evaluations is None else max(1, task.max_evaluations)
    if task.max_iterations is not None:
        last = min(last, size * (task.max_iterations + 1))
    stride = _OPERATIONS_A_REPORT // task.instance.tor

    evaluations, reason = 0, None
    while reason is None:
        alive = search.advance(min(last, evaluations + stride), monitor.halt)
        best, evaluations = int(search.state["best"]), int(search.state["evaluations"])
        generations = max(0, evaluations // size - 1)
        monitor.report(goal.value(best), generations, evaluations)
        if best <= bound:
            reason = StopReason.OPTIMAL
        elif evaluations >= last:
            reason = task.budget_spent(generations, evaluations)
        else:
            reason = monitor.stop_reason if alive else StopReason.STALLED
    rows = Rows(search.population.best_priorities, search.population.best_options)
    return Outcome(rows.schedule(task.instance), reason, generations, evaluations)
