"""The outer search: generations of local-search runs, each from a child of two elite solutions.

A run's random numbers come from the seed and the run's number, and its results are taken in that
order. So without a clock to plan by, the result is the same on any number of workers.
"""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np

from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.search.critical_path.budget import UNLIMITED, Budget, new_budget
from ipps.search.critical_path.construction import Builder
from ipps.search.critical_path.elite import Member, PathRelinking, distances, survivors
from ipps.search.critical_path.makespan import tabu
from ipps.search.critical_path.makespan.parameters import DEFAULT_PARAMETERS, drawn, inherited
from ipps.search.critical_path.prepared import GRAPH, SWEEPS, PreparedInstance
from ipps.search.critical_path.sums import annealing, windows
from ipps.search.critical_path.sums.initial import RuleBuilder
from ipps.search.critical_path.sweeps import run as sweeps
from ipps.search.task import Monitor, Outcome, StopReason, Task

_REPORT_SECONDS = 0.2
_SHORTEST_RUN = 2000
_LARGEST_ELITE = 30
_GENERATIONS_PER_MEMBER = 9
_SPACING = 0.4  # of the distance between unrelated solutions; it falls to 0 with the budget
_DEFAULT_RUNS = 200
# An iteration takes time in proportion to the operations, so work is the product of the two.
_MOST_DEFAULT_WORK = 4 * 10**9
_MOST_PILOT_WORK = 10**7


def run_length(instance: Instance, objective: Objective) -> int:
    """The iterations that one run of local search is planned for."""
    search = sweeps if SWEEPS.covers(instance, objective) else annealing
    search = tabu if GRAPH.covers(instance, objective) else search
    return max(_SHORTEST_RUN, int(search.ITERATIONS_PER_OPERATION * instance.tor))


def run_random(seed: int, number: int) -> np.random.Generator:
    return np.random.default_rng([seed, number, 1])


class _Run(NamedTuple):
    member: Member
    iterations: int
    evaluations: int


def _cancel(budgets: Sequence[Budget]) -> None:
    for budget in budgets:
        budget.cancelled[0] = 1


class Evolution:
    def __init__(self, task: Task[Any], monitor: Monitor) -> None:
        self.task, self.monitor = task, monitor
        self.prepared = PreparedInstance(task.instance, task.objective)
        self.shop, self.goal, self.bound = (
            self.prepared.shop,
            self.prepared.goal,
            self.prepared.bound,
        )
        self.builder = (Builder if self.prepared.is_makespan else RuleBuilder)(self.prepared)
        self.relinking = PathRelinking(self.prepared)
        # Windows cannot mend a child of two solutions, so each run goes on from the best.
        self.in_windows = windows.suits(task.instance, task.objective)
        count = task.instance.tor
        self.run_length = run_length(task.instance, task.objective)
        self.max_iterations = task.max_iterations
        counted = task.max_iterations is not None or task.max_evaluations is not None
        self.clock_limit = None if counted or task.parameters.runs else task.time_limit
        if task.parameters.runs:
            self.max_iterations = task.parameters.runs * self.run_length
        elif not counted and task.time_limit is None:
            self.max_iterations = min(_DEFAULT_RUNS * self.run_length, _MOST_DEFAULT_WORK // count)
        self.elite: list[Member] = []
        self.runs = self.iterations = self.evaluations = 0
        self.spread = 0.0
        self.reported = UNLIMITED

    def search(self) -> Outcome:
        first = self._first()
        self.elite = [first]
        self._report(first.cost)
        with ThreadPoolExecutor(self.task.workers) as pool:
            while not (reason := self._stop_reason()):
                self._generation(pool)
        schedule = self.prepared.schedule(self.elite[0].solution)
        bound = self.goal.value(self.bound)
        return Outcome(schedule, reason, self.iterations, self.evaluations, bound)

    def compile_kernels(self) -> None:
        """Call every kernel once."""
        self.elite = [self._first()]
        self._run(0, True, new_budget(0, 0, 0, 0, self.monitor.halt), [])
        self.relinking.relink(
            self.elite[0].solution, self.elite[0].solution, np.random.default_rng(0)
        )

    def _first(self) -> Member:
        solution = self.builder.first(self.task.start, self.task.seed, self.monitor.halt)
        return Member.of(self.prepared, solution)

    def _stop_reason(self) -> StopReason | None:
        if self.elite[0].cost <= self.bound:
            return StopReason.OPTIMAL
        if self.max_iterations is not None and self.iterations >= self.max_iterations:
            return StopReason.ITERATION_LIMIT
        return self.task.budget_spent(self.iterations, self.evaluations) or self.monitor.stop_reason

    def _progress(self) -> float:
        """The share of the budget that is spent."""
        if self.clock_limit is not None:
            seconds = self.monitor.seconds
            return seconds / self.clock_limit if seconds < self.clock_limit else 1.0
        return max(
            self.iterations / (self.max_iterations or math.inf),
            self.evaluations / (self.task.max_evaluations or math.inf),
        )

    def _plan(self) -> tuple[int, int]:
        """The next generation's size, and the length of its runs.

        A budget for n runs is spent on about 3√n generations of √n / 3. The first two measure it.
        """
        step = max(2, self.task.workers) if self.clock_limit else 2
        if not self.runs:
            pilot = _MOST_PILOT_WORK // self.task.instance.tor
            return step, self.run_length if self.prepared.on_graph else min(self.run_length, pilot)
        if not (progress := self._progress()):
            return step, self.run_length  # A coarse clock has not ticked yet, so measure on.
        total = self.iterations / progress
        wanted = min(_LARGEST_ELITE, math.sqrt(total / self.run_length / _GENERATIONS_PER_MEMBER))
        size = step if self.in_windows else step * max(1, round(wanted / step))
        return size, min(self.run_length, max(_SHORTEST_RUN, int(total - self.iterations) // size))

    def _budgets(self, size: int, length: int) -> list[Budget]:
        def shares(limit: int | None, spent: int) -> list[int]:
            left = UNLIMITED if limit is None else limit - spent
            return [(left + size - 1 - index) // size for index in range(size)]

        iterations = shares(self.max_iterations, self.iterations)
        evaluations = shares(self.task.max_evaluations, self.evaluations)
        return [
            new_budget(length, *limits, self.bound, self.monitor.halt)
            for limits in zip(iterations, evaluations, strict=True)
        ]

    def _generation(self, pool: ThreadPoolExecutor) -> None:
        size, length = self._plan()
        budgets = self._budgets(size, length)
        members = list(self.elite) if self.runs else []
        fresh = size - len(members)
        futures = []
        for index, budget in enumerate(budgets):
            # Where the result must repeat, a run that reaches the bound ends only later ones.
            needless = budgets if self.clock_limit else budgets[index:]
            futures.append(
                pool.submit(self._run, self.runs + index, index < fresh, budget, needless)
            )
        try:
            while wait(futures, _REPORT_SECONDS).not_done:
                self._report(min(int(budget.best[0]) for budget in budgets))
        finally:
            _cancel(budgets)  # Ctrl-C must not wait for the rest of the generation.
        self.runs += size
        for future in futures:
            run = future.result()
            members.append(run.member)
            self.iterations += run.iterations
            # An iteration without a move still values its solution, so every budget runs out.
            self.evaluations += max(run.evaluations, run.iterations)
            if run.member.cost <= self.bound:
                break
        if fresh > 0 and len(members) > 1:
            pairs = len(members) * (len(members) - 1)
            self.spread = max(self.spread, distances(members).sum() / pairs)
        self.elite = survivors(members, size, self.spread * _SPACING * (1 - self._progress()))
        self._report(self.elite[0].cost)

    def _run(self, number: int, fresh: bool, budget: Budget, needless: Sequence[Budget]) -> _Run:
        random = run_random(self.task.seed, number)
        parents: list[Member] = []
        if number == 0 or self.in_windows:
            solution = self.elite[0].solution.copy()
        elif fresh and self.prepared.is_makespan and number % 2:
            solution = self.builder.build_as_flow(random, self.monitor.halt)
        elif fresh:
            solution = self.builder.build(random, self.monitor.halt)
        else:
            parents = [self.elite[i] for i in random.choice(len(self.elite), 2, replace=False)]
            solution = self.relinking.relink(parents[0].solution, parents[1].solution, random)
        parameters = DEFAULT_PARAMETERS
        if self.prepared.on_graph or self.prepared.in_sweeps:
            if parents:
                parameters = inherited(parents[0].parameters, parents[1].parameters, random)
            elif number:
                parameters = drawn(random)
            remembers = self.task.parameters.memory
            improve = tabu.improve if self.prepared.on_graph else sweeps.improve
            counts = improve(self.prepared, solution, random, budget, parameters, remembers)
        else:
            search = windows if self.in_windows else annealing
            counts = search.improve(self.prepared, solution, random, budget)
        member = Member.of(self.prepared, solution, parameters)
        if member.cost <= self.bound:
            _cancel(needless)
        return _Run(member, *counts)

    def _report(self, cost: int) -> None:
        self.reported = min(self.reported, cost)
        best, bound = self.goal.value(self.reported), self.goal.value(self.bound)
        self.monitor.report(best, self.iterations, self.evaluations, bound)
