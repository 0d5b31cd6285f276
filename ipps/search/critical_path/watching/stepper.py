"""Stepping: the compiled search is entered for one iteration, with room to note what it values."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.errors import InputError, Problem
from ipps.model.objectives import Objective
from ipps.model.scaled import Ints
from ipps.search.critical_path.budget import UNLIMITED, new_budget
from ipps.search.critical_path.construction import Builder
from ipps.search.critical_path.elite import Member
from ipps.search.critical_path.evolution import run_length, run_random
from ipps.search.critical_path.makespan.graph import Graph
from ipps.search.critical_path.makespan.parameters import DEFAULT_PARAMETERS
from ipps.search.critical_path.makespan.tabu import GRACE, State, begin, search
from ipps.search.critical_path.makespan.tabu_memory import CANDIDATE, TabuMemory
from ipps.search.critical_path.makespan.way_changes import new_way_changes
from ipps.search.critical_path.prepared import GRAPH, PreparedInstance
from ipps.search.critical_path.watching.moves import Moves, Slot, as_move, schedule_of
from ipps.search.critical_path.watching.records import Ban, BanKind, Candidate, Position, Step
from ipps.search.task import Monitor, StopReason, Task

_FIRST_ROOM = 256  # for offers; an iteration that fills it is made again with more


class _Kept(NamedTuple):
    """A run's state between two iterations. The tabu tables are large, so only `bans` is kept."""

    graph: Graph
    memory: TabuMemory
    round: NDArray[Any] | None
    bans: dict[Slot, Ban]


def _tables(state: State) -> dict[BanKind, Ints]:
    memory, way_changes = state.memory, state.way_changes
    return {
        BanKind.ORDER: memory.pair_tabu,
        BanKind.MACHINE: memory.option_tabu,
        BanKind.REST: memory.frozen_until,
    } | ({BanKind.WAY: way_changes.way_tabu} if way_changes else {})


def _keep(state: State, bans: dict[Slot, Ban]) -> _Kept:
    empty = np.zeros(0, np.int64)
    memory = state.memory._replace(
        option_tabu=empty,
        pair_tabu=empty,
        frozen_until=empty,
        candidates_seen=np.zeros(0, CANDIDATE),
    )
    return _Kept(state.graph, memory, state.way_changes.round if state.way_changes else None, bans)


class Stepper:
    """`after` goes on from any record, and changes none."""

    def __init__(self, task: Task[Any]) -> None:
        if task.objective is not Objective.MAKESPAN:
            cause = (
                f"critical-path can be traced for the makespan only; for {task.objective.value} "
                "it anneals, and has no tabu search to show"
            )
            raise InputError(Problem("objective", cause))
        advice = "critical-path anneals such a shop, so there is no trace"
        GRAPH.require(task.instance, task.objective, "the tabu search on the graph", advice)
        self._task, self._prepared = task, PreparedInstance(task.instance, task.objective)
        self._length = run_length(task.instance, task.objective)

    def first(self) -> Step:
        task, prepared = self._task, self._prepared
        solution = Builder(prepared).first(task.start, task.seed, Monitor().halt)
        solution = Member.of(prepared, solution).solution
        random = run_random(task.seed, 0)
        state = begin(prepared, solution, random, DEFAULT_PARAMETERS, task.parameters.memory)
        self._search(state, 0)
        return self._record(None, _keep(state, {}), None, tuple)

    def after(self, now: Step, monitor: Monitor) -> Step:
        kept, iteration, room = now.state, now.iteration + 1, _FIRST_ROOM
        while True:
            state = self._restore(kept, room)
            self._search(state, iteration)
            if state.memory.choice["noted"][0] < room:
                break
            room *= 4
        choice, way_changes = state.memory.choice[0], state.way_changes
        candidates_seen = state.memory.candidates_seen[: choice["noted"]].copy()
        trials = (
            way_changes.trials[: way_changes.round["trials"][0]] if way_changes else np.zeros(0)
        )
        moves = Moves(self._prepared, kept.graph, kept.memory, kept.bans)

        chosen = None
        forbidden: list[tuple[Slot, dict[str, Any]]] = []
        if way_changes and len(trials) and way_changes.round["made"][0] >= 0:
            chosen = int(way_changes.round["made"][0])
            left = int(trials[chosen]["left"])
            forbidden = [((BanKind.WAY, left), {"way": moves.way(left)})]
        elif len(candidates_seen):
            change = as_move(choice)
            same = np.flatnonzero(
                np.all([candidates_seen[name] == choice[name] for name in change._fields], axis=0)
            )
            chosen = len(trials) + int(
                same[(candidates_seen["estimate"] + candidates_seen["penalty"])[same].argmin()]
            )
            forbidden = list(moves.undoing(change))
        bans, tables = (
            {s: ban for s, ban in kept.bans.items() if ban.until > iteration},
            _tables(state),
        )
        for (kind, index), fields in forbidden if choice["remembers"] else ():
            bans.pop((kind, index), None)
            bans[kind, index] = Ban(kind, iteration, int(tables[kind][index]) - 1, **fields)

        def candidates() -> tuple[Candidate, ...]:
            return *map(moves.tried, trials), *map(moves.offered, candidates_seen)

        return self._record(now, _keep(state, bans), chosen, candidates)

    def inner(self, before: Step, now: Step, candidate: int) -> Iterator[Step]:
        raise InputError(Problem("inner", "critical-path has no inner loop; tabu has"))

    def _search(self, state: State, iterations: int) -> None:
        budget = new_budget(UNLIMITED // 2, iterations, UNLIMITED, -1, Monitor().halt)
        search(
            self._prepared.shop, self._prepared.extensions, *state, state.graph.solution(), budget
        )

    def _restore(self, kept: _Kept, room: int) -> State:
        shop, graph, old = self._prepared.shop, kept.graph.copy(), kept.memory
        sizes = len(shop.option_time), old.choice["pair_mask"][0] + 1, len(shop.part_of)
        option_tabu, pair_tabu, frozen_until = (np.zeros(size, np.int64) for size in sizes)
        notes = old.path.copy(), old.stream.copy(), np.zeros(room, CANDIDATE)
        memory, way_changes = (
            TabuMemory(old.choice.copy(), option_tabu, pair_tabu, frozen_until, *notes),
            None,
        )
        memory.choice["noted"] = 0
        if self._prepared.choices:
            way_changes = new_way_changes(shop, self._prepared.choices, graph)
            way_changes.round[:] = kept.round
            way_changes.round["trials"] = 0
        state = State(graph, memory, way_changes)
        tables = _tables(state)
        for (kind, index), ban in kept.bans.items():
            tables[kind][index] = ban.until + 1
        return state

    def _record(
        self,
        before: Step | None,
        kept: _Kept,
        chosen: int | None,
        candidates: Callable[[], tuple[Candidate, ...]],
    ) -> Step:
        position, choice = self._position(kept), kept.memory.choice[0]
        best = before.best_position if before else position
        is_stuck = before is not None and chosen is None and self._prepared.extensions is None
        return Step(
            iteration=int(choice["iteration"]),
            origin=before.position if before else position,
            position=position,
            best_position=position if position.value < best.value else best,
            aspiration=best.value,
            tabu_list=tuple(kept.bans.values()),
            chosen=chosen,
            evaluations=int(choice["evaluations"]),
            stop_reason=StopReason.NO_MOVES if is_stuck else self._stop_reason(choice),
            _find_candidates=candidates,
            state=kept,
        )

    def _position(self, kept: _Kept) -> Position:
        choice, graph = kept.memory.choice[0], kept.graph
        path = kept.memory.path[: choice["path_length"]]
        cuts = np.flatnonzero(graph.nodes["machine_after"][path[:-1]] != path[1:]) + 1
        return Position(
            self._prepared.goal.value(choice["makespan"]),
            tuple(tuple(block.tolist()) for block in np.split(path + 1, cuts)),
            partial(schedule_of, self._prepared, graph),
        )

    def _stop_reason(self, choice: Any) -> StopReason | None:
        if choice["aspiration"] <= self._prepared.bound:
            return StopReason.OPTIMAL
        if spent := self._task.budget_spent(choice["iteration"], choice["evaluations"]):
            return spent
        stalled = choice["iteration"] >= max(
            self._length, choice["improved_at"] + self._length // GRACE
        )
        return StopReason.STALLED if stalled else None
