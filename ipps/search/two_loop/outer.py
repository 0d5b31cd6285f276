"""The outer loop: a tabu search over the priorities, in which an inner loop values each swap."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from ipps.errors import InputError
from ipps.model.draws import Draws
from ipps.model.numbers import counted
from ipps.model.scaled import scaled
from ipps.search.decoding import Rows, random_solution
from ipps.search.records import (
    Event,
    Interrupted,
    Iteration,
    Loop,
    LoopKind,
    Moves,
    appended,
    events_of,
)
from ipps.search.task import Monitor, Outcome, StopReason, Task
from ipps.search.two_loop.inner import NO_SWAP, InnerLoops
from ipps.search.two_loop.kernels.inner_loop import Swaps
from ipps.search.two_loop.parameters import TabuParameters


def first_rows(task: Task[TabuParameters]) -> Rows:
    return Rows.of(task.instance, task.start or random_solution(task.instance, task.seed))


def draw_pairs(seed: int, iteration: int, operations: int, wanted: int) -> list[tuple[int, int]]:
    """Distinct pairs of operations, numbered from 1; all of them if there are no more."""
    if operations * (operations - 1) // 2 <= wanted:
        return list(combinations(range(1, operations + 1), 2))
    fraction = Draws(f"swaps {seed} {iteration}").fraction
    pairs: dict[tuple[int, int], None] = {}
    while len(pairs) < wanted:
        a, b = 1 + int(fraction() * operations), 1 + int(fraction() * operations)
        if a != b:
            pairs[(a, b) if a < b else (b, a)] = None
    return list(pairs)


class OuterLoop:
    """All state is in the iteration records, so an interrupted iteration can be run again."""

    def __init__(self, task: Task[TabuParameters], kind: LoopKind = LoopKind.OUTER) -> None:
        self.task = task
        instance, parameters = task.instance, task.parameters
        divisor = scaled(instance).goal(task.objective).divisor
        self.loop = Loop(kind, instance, parameters.rules(instance, inner=False), divisor)
        self._wanted = parameters.lengths(instance)["candidates"]
        inner_rules = parameters.rules(instance, inner=True)
        if kind is LoopKind.SEQUENCING:  # The routes are frozen: one decode per candidate.
            inner_rules = inner_rules._replace(stall_limit=0)
        self.inner_loops = InnerLoops(task, inner_rules)
        self._valuing: Swaps | None = None

    def progress(self) -> float:
        """The share of the latest iteration's candidates that are valued; for any thread."""
        return 0.0 if self._valuing is None else float((self._valuing.cost >= 0).mean())

    def first(self) -> Iteration:
        return self.start_from(first_rows(self.task))

    def start_from(self, rows: Rows, evaluations: int = 0) -> Iteration:
        cost = rows.cost(self.task.instance, self.task.objective)
        start = Iteration(self.loop, 0, rows, cost, rows, cost, evaluations=evaluations + 1)
        return replace(start, stop_reason=self.task.budget_spent(0, start.evaluations))

    def after(self, now: Iteration, monitor: Monitor) -> Iteration:
        """One iteration: draw swaps, value them, move to the best one allowed, remember it."""
        rules, number = self.loop.rules, now.iteration + 1
        pairs = draw_pairs(self.task.seed, number, self.task.instance.tor, self._wanted)
        if not pairs:
            return self._only_the_inner_loop(now, monitor)

        swaps = self.inner_loops.swaps(now.rows, number, np.array(pairs, np.uint32) - 1)
        self._valuing = swaps
        at_hand = self.inner_loops.value(swaps, monitor.halt)
        forbidden = set(now.tabu_list)
        moves = Moves(
            swaps.pairs,
            swaps.cost,
            is_tabu=np.array([pair in forbidden for pair in pairs]),
            level=now.best_cost if rules.aspiration else 0,
            inner_events=swaps.events,
            inner_iterations=swaps.inner_iterations,
            rows_after=partial(self.inner_loops.best_rows, swaps),
        )
        chosen, forced = moves.choose()
        rows = at_hand.get(chosen) or self.inner_loops.best_rows(swaps, chosen, monitor.halt)
        if monitor.stop_reason:
            raise Interrupted(self._with_best_of(now, swaps, at_hand, monitor.stop_reason))

        cost = int(swaps.cost[chosen])
        improved = cost < now.best_cost
        stall = 0 if improved else now.stall + 1
        evaluations = now.evaluations + self.inner_loops.evaluations(swaps)
        stalled = StopReason.STALLED if stall >= rules.stall_limit else None
        return Iteration(
            self.loop,
            iteration=number,
            rows=rows,
            cost=cost,
            best_rows=rows if improved else now.best_rows,
            best_cost=min(cost, now.best_cost),
            stall=stall,
            tabu_list=appended(now.tabu_list, pairs[chosen], rules),
            moves=moves,
            chosen=chosen,
            forced=forced,
            events=events_of(now, moves, chosen),
            evaluations=evaluations,
            stop_reason=stalled or self.task.budget_spent(number, evaluations),
        )

    def inner(self, before: Iteration, now: Iteration, candidate: int) -> Iterator[Iteration]:
        """The inner loop that valued a candidate of `now`."""
        pairs = now.moves.moves if len(now.moves.moves) else NO_SWAP
        if not 0 <= candidate < len(pairs):
            have = counted(len(pairs), "candidate")
            raise InputError(f"iteration {now.iteration} has {have}, numbered from 0")
        swaps = self.inner_loops.swaps(before.rows, now.iteration, pairs)
        return self.inner_loops.iterations(swaps, candidate)

    def finish(self, now: Iteration, monitor: Monitor) -> Outcome:
        """Iterate to the end, keeping nothing but the latest record."""
        monitor.report(now.best, now.iteration, now.evaluations)
        while not now.stop_reason:
            try:
                now = self.after(now, monitor)
            except Interrupted as interruption:
                now = interruption.last
            monitor.report(now.best, now.iteration, now.evaluations)
        schedule = now.best_rows.schedule(self.task.instance)
        return Outcome(schedule, now.stop_reason, now.iteration, now.evaluations)

    def _with_best_of(
        self, now: Iteration, swaps: Swaps, at_hand: dict[int, Rows], reason: StopReason
    ) -> Iteration:
        for candidate, rows in at_hand.items():
            if swaps.cost[candidate] < now.best_cost:
                now = replace(now, best_rows=rows, best_cost=int(swaps.cost[candidate]))
        evaluations = now.evaluations + self.inner_loops.evaluations(swaps)
        return replace(now, evaluations=evaluations, stop_reason=reason)

    def _only_the_inner_loop(self, now: Iteration, monitor: Monitor) -> Iteration:
        """A single operation has nothing to swap with."""
        swaps = self.inner_loops.swaps(now.rows, 1, NO_SWAP)
        at_hand = self.inner_loops.value(swaps, monitor.halt)
        last = self._with_best_of(now, swaps, at_hand, monitor.stop_reason or StopReason.NO_MOVES)
        if monitor.stop_reason:
            raise Interrupted(last)
        improved = last.best_cost < now.best_cost
        return replace(
            last,
            iteration=1,
            rows=last.best_rows,
            cost=last.best_cost,
            stall=int(not improved),
            events=Event.NEW_BEST.value * improved,
        )
