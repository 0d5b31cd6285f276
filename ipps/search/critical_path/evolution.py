"""The outer search: generations of local-search runs, each from a child of two elite solutions.

A run's random numbers come from the seed and the run's number, and its results are taken in that
order. So without a clock to plan by, the result is the same on any number of workers.
"""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np

from ipps.model.bounds import cost_bound
from ipps.model.scaled import scaled
from ipps.search.critical_path import annealing, tabu
from ipps.search.critical_path.allowance import UNLIMITED, Allowance
from ipps.search.critical_path.construction import Builder
from ipps.search.critical_path.elite import Member, distances, relink, survivors
from ipps.search.critical_path.prices import load_bound, machine_prices
from ipps.search.critical_path.shop import TUNE as T
from ipps.search.critical_path.shop import make_shop
from ipps.search.task import Monitor, Outcome, StopReason, Task

_REPORT_SECONDS = 0.2
_SHORTEST_RUN = 2000
_LARGEST_ELITE = 30
_DEFAULT_RUNS = 200
# An iteration takes time in proportion to the operations, so work is the product of the two.
_MOST_DEFAULT_WORK = 4 * 10**9
_MOST_PILOT_WORK = 10**7


class _Run(NamedTuple):
    member: Member
    iterations: int
    evaluations: int


class Evolution:
    def __init__(self, task: Task[Any], monitor: Monitor) -> None:
        self.task, self.monitor = task, monitor
        self.data = scaled(task.instance)
        self.goal = self.data.goal(task.objective)
        prices = machine_prices(self.data)
        self.shop = make_shop(self.data, self.goal, 1 - T[14] + T[14] * prices * len(prices))
        self.builder = Builder(self.data, self.shop)
        self.bound = cost_bound(task.instance, task.objective)
        if self.shop.is_makespan:
            self.bound = max(self.bound, load_bound(self.data, prices))
        self.local_search = tabu if self.shop.is_makespan else annealing
        count = task.instance.tor
        self.run_length = max(_SHORTEST_RUN, int(T[34 if self.shop.is_makespan else 35] * count))
        self.max_iterations = task.max_iterations
        counted = task.max_iterations is not None or task.max_evaluations is not None
        self.by_clock = not counted and task.time_limit is not None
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
        best = self.elite[0]
        schedule = self.data.schedule(best.listing.order.tolist(), best.listing.option, best.start)
        bound = self.goal.value(self.bound)
        return Outcome(schedule, reason, self.iterations, self.evaluations, bound)

    def rehearse(self):
        self.elite = [self._first()]
        self._run(
            0,
            True,
            [
                Allowance(
                    0, 0, 0, 0, self.monitor.halt, np.zeros(1, np.int64), np.full(1, UNLIMITED)
                )
            ],
            0,
        )

    def _first(self):
        return Member.of(
            self.shop,
            self.builder.build(np.random.default_rng([self.task.seed]), self.monitor.halt),
        )

    def _stop_reason(self) -> StopReason | None:
        if self.elite[0].cost <= self.bound:
            return StopReason.OPTIMAL
        if self.max_iterations is not None and self.iterations >= self.max_iterations:
            return StopReason.ITERATION_LIMIT
        return self.task.budget_spent(self.iterations, self.evaluations) or self.monitor.stop_reason

    def _progress(self) -> float:
        """The share of the budget that is spent."""
        if self.by_clock:
            return self.monitor.seconds / self.task.time_limit
        return max(
            self.iterations / (self.max_iterations or math.inf),
            self.evaluations / (self.task.max_evaluations or math.inf),
        )

    def _generation(self, pool):
        step = max(2, self.task.workers) if self.by_clock else 2
        if self.runs:
            total = self.iterations / self._progress()
            size = min(_LARGEST_ELITE, math.sqrt(total / self.run_length) * T[36])
            size = step * max(1, round(size / step))
            length = min(self.run_length, max(_SHORTEST_RUN, int((total - self.iterations) / size)))
        else:
            size, length = step, self.run_length
            if not self.shop.is_makespan:
                length = min(length, _MOST_PILOT_WORK // self.task.instance.tor)

        def share(limit, spent, index):
            return UNLIMITED if limit is None else (limit - spent + size - 1 - index) // size

        allowances = [
            Allowance(
                length,
                share(self.max_iterations, self.iterations, i),
                share(self.task.max_evaluations, self.evaluations, i),
                self.bound,
                self.monitor.halt,
                np.zeros(1, np.int64),
                np.full(1, UNLIMITED),
            )
            for i in range(size)
        ]
        fresh = size - len(self.elite) if self.runs else size
        futures = [
            pool.submit(self._run, self.runs + i, i < fresh, allowances, i) for i in range(size)
        ]
        while wait(futures, _REPORT_SECONDS).not_done:
            self._report(min(int(a.best[0]) for a in allowances))
        members = list(self.elite) if self.runs else []
        self.runs += size
        for future in futures:
            run = future.result()
            members.append(run.member)
            self.iterations += run.iterations
            self.evaluations += run.evaluations
            if run.member.cost <= self.bound:
                break
        if fresh > 0 and len(members) > 1:
            self.spread = max(
                self.spread, distances(members).sum() / (len(members) * (len(members) - 1))
            )
        self.elite = survivors(members, size, self.spread * T[37] * (1 - self._progress()))
        self._report(self.elite[0].cost)

    def _run(self, number, fresh, allowances, index):
        random = np.random.default_rng([self.task.seed, number, 1])
        if number == 0:
            listing = self.elite[0].listing.copy()
        elif fresh:
            listing = self.builder.build(random, self.monitor.halt)
        else:
            one, other = random.choice(len(self.elite), 2, replace=False)
            listing = relink(self.shop, self.elite[one].listing, self.elite[other].listing, random)
        counts = self.local_search.improve(self.shop, listing, random, allowances[index])
        member = Member.of(self.shop, listing)
        if member.cost <= self.bound:
            for allowance in allowances[0 if self.by_clock else index :]:
                allowance.cancelled[0] = 1
        return _Run(member, *counts)

    def _report(self, cost):
        self.reported = min(self.reported, cost)
        self.monitor.report(
            self.goal.value(self.reported),
            self.iterations,
            self.evaluations,
            self.goal.value(self.bound),
        )
