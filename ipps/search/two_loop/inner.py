"""Running the compiled inner loop: for many candidates on threads, or for one, step by step."""

import threading
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ipps.model.scaled import Ints, scaled
from ipps.search.decoding import Rows
from ipps.search.kernels.decoder import new_decoding
from ipps.search.kernels.rules import NO_LIMIT, Rules
from ipps.search.kernels.shop import Indices, shop_of
from ipps.search.records import Iteration, Loop, LoopKind, Moves, appended, entry_of, events_of
from ipps.search.task import StopReason, Task
from ipps.search.two_loop.kernels.inner_loop import Swaps, Worker, run_inner_loops
from ipps.search.two_loop.kernels.workspace import DECODER, IMBALANCE, new_workspace, valuation_for

NO_SWAP = np.zeros((1, 2), np.uint32)
_NEVER = np.zeros(1, np.int64)
_STEPS_WORTH_A_THREAD = 300_000  # about half a millisecond of decoding


class InnerLoops:
    """The inner loops of one run. Each is fixed by (seed, outer iteration, candidate)."""

    def __init__(self, task: Task[Any], rules: Rules, kind: LoopKind = LoopKind.INNER) -> None:
        self._data = scaled(task.instance)
        self._goal = self._data.goal(task.objective)
        self._shop, self._extensions = shop_of(task.instance, task.objective)
        self._valuation = valuation_for(task.instance, task.objective)
        self._seed = task.seed
        divisor = self._goal.divisor
        if kind is LoopKind.LEVELLING:
            self._valuation = IMBALANCE
            divisor = self._data.scale * len(task.instance.machines)
        self.loop = Loop(kind, task.instance, rules, divisor)
        self._workers = [self._new_worker()]
        self._most_workers = task.workers
        self.flexible = int(self._workers[0].work.state["lanes"][0])

    def swaps(self, rows: Rows, iteration: int, pairs: Indices) -> Swaps:
        cost = np.full(len(pairs), -1, np.int64)
        zeros = np.zeros(1, np.int64), cost, *np.zeros((3, len(pairs)), np.int64)
        return Swaps(self._seed, iteration, rows.priorities, rows.options, pairs, *zeros)

    def value(self, swaps: Swaps, halt: Ints) -> dict[int, Rows]:
        """Fill in `swaps`. Returns the solutions at hand by candidate, the best among them."""
        count = len(swaps.pairs)
        steps = count * len(swaps.options) * (1 + self.loop.rules.stall_limit * bool(self.flexible))
        threads = max(1, min(self._most_workers, count, steps // _STEPS_WORTH_A_THREAD))
        self._workers += [self._new_worker() for _ in range(threads - len(self._workers))]
        workers = self._workers[:threads]

        def work(worker: Worker) -> None:
            worker.kept_candidate[0] = -1
            self._run(swaps, worker, count - 1, NO_LIMIT, halt)

        others = [threading.Thread(target=work, args=[w], daemon=True) for w in workers[1:]]
        for thread in others:
            thread.start()
        work(workers[0])
        for thread in others:
            thread.join()
        kept = {int(worker.kept_candidate[0]): worker.kept_options for worker in workers}
        return {c: _rows(swaps, c, options) for c, options in kept.items() if c >= 0}

    def best_rows(self, swaps: Swaps, candidate: int, halt: Ints = _NEVER) -> Rows:
        """Replay a candidate's inner loop for the solution that it returned."""
        if not self.loop.rules.stall_limit:
            return _rows(swaps, candidate, swaps.options)
        worker = self._replay(swaps, candidate, NO_LIMIT, halt)
        return _rows(swaps, candidate, worker.work.best_options)

    def iterations(self, swaps: Swaps, candidate: int) -> Iterator[Iteration]:
        """Replay a candidate's inner loop with the same kernel, pausing after each iteration."""
        worker = self._replay(swaps, candidate, 0, _NEVER)
        work, state, rules = worker.work, worker.work.state[0], self.loop.rules
        in_file_order = np.argsort(work.operation[: self.flexible])
        rows, cost = _rows(swaps, candidate, swaps.options), int(state["cost"])
        now = Iteration(self.loop, 0, rows, cost, rows, cost)
        if not (self.flexible and rules.stall_limit):
            now = replace(now, stop_reason=StopReason.NO_MOVES)
        yield now
        while not now.stop_reason:
            self._run(swaps, worker, -1, now.iteration + 1, _NEVER)
            lanes = in_file_order[work.cost[in_file_order] < state["unreachable"]]
            moves = Moves(
                np.column_stack([work.operation[lanes], work.drawn[lanes]]),
                work.cost[lanes],
                work.is_tabu[lanes] != 0,
                level=now.best_cost if rules.aspiration else 0,
            )
            moved, stall = int(state["moved"]), int(state["stall"])
            chosen = int(work.operation[lanes].searchsorted(moved))
            left = entry_of(self.loop.instance, moved, int(now.rows.options[moved]))
            rows = Rows(rows.priorities, work.options.copy())
            now = Iteration(
                self.loop,
                iteration=int(state["iteration"]),
                rows=rows,
                cost=int(state["cost"]),
                best_rows=now.best_rows if stall else rows,
                best_cost=int(state["best"]),
                stall=stall,
                tabu_list=appended(now.tabu_list, left, rules),
                moves=moves,
                chosen=chosen,
                forced=bool(moves.is_tabu[chosen] and moves.costs[chosen] >= moves.level),
                events=events_of(now, moves, chosen),
                evaluations=now.evaluations + len(lanes),
                stop_reason=StopReason.STALLED if stall >= rules.stall_limit else None,
            )
            yield now

    def evaluations(self, swaps: Swaps) -> int:
        """Solutions valued: each loop's start, and every candidate of each of its iterations."""
        return int(swaps.evaluations.sum())

    def compile(self, rows: Rows) -> None:
        self._replay(self.swaps(rows, 0, NO_SWAP), 0, 0, _NEVER)

    def _replay(self, swaps: Swaps, candidate: int, until: int, halt: Ints) -> Worker:
        # Its own memory throughout, so that a page may replay while the run goes on.
        again = self.swaps(Rows(swaps.priorities, swaps.options), swaps.iteration, swaps.pairs)
        again.next_candidate[0] = candidate
        worker = self._new_worker()
        self._run(again, worker, candidate, until, halt)
        return worker

    def _run(self, swaps: Swaps, worker: Worker, last: int, until: int, halt: Ints) -> None:
        scalar = self._valuation if self._valuation in (DECODER, IMBALANCE) else None
        run_inner_loops(
            self._shop, self._extensions, scalar, self.loop.rules, swaps, worker, last, until, halt
        )

    def _new_worker(self) -> Worker:
        count = self.loop.instance.tor
        return Worker(
            decoding=new_decoding(self._shop),
            work=new_workspace(self._data, self._goal, self._valuation),
            priorities=np.zeros(count, np.uint32),
            kept_candidate=np.zeros(1, np.int64),
            kept_options=np.zeros(count + len(self.loop.instance.choices), np.uint32),
        )


def _rows(swaps: Swaps, candidate: int, options: Indices) -> Rows:
    return Rows(swaps.priorities, options.copy()).swapped(*swaps.pairs[candidate].tolist())
