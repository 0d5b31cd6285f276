"""The kernels' moves and bans, in the terms of the records."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from ipps.model.feasibility import verified
from ipps.model.schedule import Schedule
from ipps.search.critical_path.elite import Member
from ipps.search.critical_path.makespan.graph import Graph, Move
from ipps.search.critical_path.makespan.moving import move
from ipps.search.critical_path.makespan.tabu_memory import TabuMemory
from ipps.search.critical_path.makespan.way_changes import change_way, new_way_changes
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.watching.records import Arc, Ban, BanKind, Candidate, MoveKind, Way
from ipps.search.records import Status

Slot = tuple[BanKind, int]  # where the kernels keep a ban: which table, and the index there


def schedule_of(prepared: PreparedInstance, graph: Graph) -> Schedule:
    solution = Member.of(prepared, graph.solution()).solution
    return verified(prepared.instance, prepared.schedule(solution))


def as_move(note: Any) -> Move:
    return Move(*(note[name] for name in Move._fields))


class Moves:
    """The moves from one solution, under the bans and the aspiration level of that moment."""

    def __init__(
        self, prepared: PreparedInstance, graph: Graph, memory: TabuMemory, bans: Mapping[Slot, Ban]
    ) -> None:
        self._prepared, self._graph, self._memory, self._bans = prepared, graph, memory, bans
        self._count = len(graph.order)

    def offered(self, note: Any) -> Candidate:
        change = as_move(note)
        operation, option, machine_before, part_before = map(int, change)
        node, turned = self._graph.nodes[operation], self._turned(change)
        kind = MoveKind.SHIFT if part_before == node["part_before"] else MoveKind.PLAN
        slots = [(BanKind.REST, operation), *(self._pair(b, a) for a, b in turned)]
        if option != node["option"]:
            kind, slots = MoveKind.MACHINE, [*slots, (BanKind.MACHINE, option)]
        return Candidate(
            kind,
            *self._verdict(int(note["estimate"]), float(note["penalty"]), slots),
            *self._outcome(partial(self._moved, change)),
            operation=operation + 1,
            machine=self._machine(option),
            machine_after=machine_before + 1 if machine_before < self._count else None,
            plan_after=part_before + 1 if part_before < self._count else None,
            turned=tuple((a + 1, b + 1) for a, b in turned),
        )

    def tried(self, trial: Any) -> Candidate:
        slots = [(BanKind.WAY, int(trial["way"]))]
        return Candidate(
            MoveKind.WAY,
            *self._verdict(int(trial["makespan"]), float(trial["penalty"]), slots),
            *self._outcome(partial(self._swapped, trial)),
            way=self.way(trial["way"]),
            left=self.way(trial["left"]),
        )

    def undoing(self, change: Move) -> Iterator[tuple[Slot, dict[str, Any]]]:
        """What making this move forbids: each ban's slot, and the fields that describe it."""
        operation = int(change.operation)
        old = int(self._graph.nodes[operation]["option"])
        if change.option != old:
            itself = {"operations": (operation + 1,)}
            yield (BanKind.MACHINE, old), itself | {"machine": self._machine(old)}
            yield (BanKind.REST, operation), itself
        for earlier, later in self._turned(change):
            yield self._pair(earlier, later), {"operations": (earlier + 1, later + 1)}

    def way(self, way: int) -> Way:
        ways = self._prepared.data.ways
        choice = self._prepared.instance.choices[ways.choice[way]]
        return Way(choice.part, choice.name, choice.ways[way - ways.first_way[ways.choice[way]]])

    def _machine(self, option: int) -> str:
        return self._prepared.instance.machines[
            int(self._prepared.shop.option_machine[option])
        ].name

    def _pair(self, earlier: int, later: int) -> Slot:
        state = self._memory.choice[0]
        return BanKind.ORDER, (earlier * int(state["pair_stride"]) + later) & int(
            state["pair_mask"]
        )

    def _turned(self, change: Move) -> list[Arc]:
        """The operation with each one that it passes, on its machine and in its plan."""
        nodes, operation, arcs = self._graph.nodes, int(change.operation), []
        chains = [("part", change.part_before)]
        if change.option == nodes[operation]["option"]:
            chains.insert(0, ("machine", change.machine_before))
        for chain, target in chains:
            if target < self._count and nodes[target]["rank"] > nodes[operation]["rank"]:
                other = operation
                while other != target:
                    other = int(nodes[other][f"{chain}_after"])
                    arcs.append((operation, other))
            else:
                other = int(nodes[operation][f"{chain}_before"])
                while other != target:
                    arcs.append((other, operation))
                    other = int(nodes[other][f"{chain}_before"])
        return list(dict.fromkeys(arcs))

    def _verdict(
        self, estimate: int, penalty: float, slots: list[Slot]
    ) -> tuple[float, float, Status, tuple[Ban, ...]]:
        bans = tuple(self._bans[slot] for slot in slots if slot in self._bans)
        aspires = estimate < self._memory.choice[0]["aspiration"]
        status = Status.ADMISSIBLE if not bans else Status.ASPIRATED if aspires else Status.TABU
        goal = self._prepared.goal
        return goal.value(estimate), (estimate + penalty) / goal.divisor, status, bans

    def _outcome(self, make: partial[Graph]) -> tuple[Any, Any]:
        prepared = self._prepared
        return (
            lambda: prepared.goal.value(Member.of(prepared, make().solution()).cost),
            lambda: schedule_of(prepared, make()),
        )

    def _moved(self, change: Move) -> Graph:
        graph = self._graph.copy()
        move(self._prepared.shop, self._prepared.extensions, graph, change)
        return graph

    def _swapped(self, trial: Any) -> Graph:
        prepared, graph = self._prepared, self._graph.copy()
        assert prepared.extensions
        assert prepared.choices
        way_changes = new_way_changes(prepared.shop, prepared.choices, graph)
        way_changes.trials[0] = trial
        change_way(prepared.shop, prepared.extensions, graph, self._memory, way_changes, 0)
        return graph
