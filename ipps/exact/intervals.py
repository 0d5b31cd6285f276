"""The interval model: each operation occupies one machine, and its part for a little longer.

A skipped operation stays in the network with no length, so precedence passes through it.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, permutations

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr, LinearExprT

from ipps.exact import setups
from ipps.exact.proving import Placement, Proof
from ipps.model.objectives import Objective


class IntervalModel(cp_model.CpSolverSolutionCallback):
    """Builds `model`, with the proof's schedule as its hint, and hands solutions to the proof.

    With too many `arcs` it is `relaxed`: it counts only the least set-up after each operation.
    Its bounds then still hold, and the proof decodes its solutions with the true set-ups.
    """

    def __init__(self, proof: Proof) -> None:
        super().__init__()
        self.model = cp_model.CpModel()
        self._proof, self._data = proof, proof.data
        self._setups = setups.machine_setups(proof.data)
        self.arcs = sum(machine.arcs for machine in self._setups.values())
        self.relaxed = self.arcs > setups.MOST_ARCS
        self._is_makespan = proof.task.objective is Objective.MAKESPAN
        self._horizon = proof.cost if self._is_makespan else proof.data.horizon
        self._order = proof.data.topological_order()
        self._placed = proof.placements()
        self._machine: list[int] = proof.data.option_machine.tolist()
        self._time: list[int] = proof.data.option_time.tolist()
        self._transport: list[int] = proof.data.transport[proof.data.option_machine].tolist()
        self._hints: dict[int, int] = {}  # by variable
        self._chosen: dict[int, IntVar] = {}  # by option, like the next
        self._operation: dict[int, int] = {}
        self._trips: dict[
            int, IntervalVar
        ] = {}  # by operation: from leaving the shop to being back
        self._leaves: dict[int, IntVar] = {}
        self._returns: dict[int, IntVar] = {}
        self._ranks: dict[int, IntVar] = {}
        self._begins: dict[int, IntVar] = {}  # by assembly: when all that it needs is complete
        self._on_machine: dict[int, dict[int, IntervalVar]] = defaultdict(dict)
        self._setup_total: dict[int, LinearExpr] = {}  # by machine

        self._parts: dict[int, list[int]] = defaultdict(list)
        self._ways = self._add_ways()
        for operation in self._order:
            proof.check_halt()
            self._add_operation(operation)
        for operations in self._parts.values():
            self._add_one_place_at_a_time(operations)
        for machine, intervals in self._on_machine.items():
            proof.check_halt()
            self.model.add_no_overlap(intervals.values())
            if machine in self._setups and self._setups[machine].arcs and not self.relaxed:
                self._add_circuit(machine)
        self._add_objective()
        proof.check_halt()

    def on_solution_callback(self) -> None:
        values = list(self.response_proto.solution)
        placed = {
            operation: Placement(o, values[self._leaves[operation].index] + self._transport[o])
            for o, operation in self._operation.items()
            if values[self._chosen[o].index]
        }
        if self._ranks:
            placed = {
                o: placed[o] for o in sorted(placed, key=lambda o: values[self._ranks[o].index])
            }
        self._proof.offer(placed)

    def _variable(self, domain: cp_model.Domain, hint: int) -> IntVar:
        variable = self.model.new_int_var_from_domain(domain, "")
        self._hints[variable.index] = hint
        if self._proof.is_hint:
            self.model.add_hint(variable, hint)
        return variable

    def _flag(self, hint: bool) -> IntVar:
        return self._variable(cp_model.Domain(0, 1), int(hint))

    def _after(self, earlier: Sequence[IntVar], low: int, high: int, hint: int = 0) -> IntVar:
        """A variable that is at least each of `earlier`."""
        hint = max(low, hint, *(self._hints[each.index] for each in earlier))
        variable = self._variable(cp_model.Domain(low, high), hint)
        for each in earlier:
            self.model.add(each <= variable)
        return variable

    def _add_ways(self) -> list[IntVar]:
        """A flag for each way. A choice takes one exactly when the way around it is taken."""
        ways, taken = self._data.ways, set()
        for way in ways.of_operation[list(self._placed)].tolist():
            while way >= 0 and way not in taken:
                taken.add(way)
                way = int(ways.within[ways.choice[way]])
        flags = [self._flag(way in taken) for way in range(len(ways.choice))]
        for (first, end), within in zip(pairwise(ways.first_way), ways.within, strict=True):
            self.model.add_exactly_one(flags[first:end] + ([~flags[within]] if within >= 0 else []))
        return flags

    def _last_of(self, part: int) -> list[int]:
        return [each for each in self._parts[part] if not self._data.successors[each]]

    def _components_last(self, part: int) -> list[int]:
        return [last for needed in self._data.needs[part] for last in self._last_of(needed)]

    def _add_operation(self, operation: int) -> None:
        model, data, options = self.model, self._data, self._data.options(operation)
        part, way = int(data.part_of[operation]), int(data.ways.of_operation[operation])
        release = int(data.release[part])
        earlier = [self._returns[each] for each in data.predecessors[operation]]
        if data.needs[part] and not earlier:
            if part not in self._begins:
                complete = [self._returns[last] for last in self._components_last(part)]
                self._begins[part] = self._after(complete, release, self._horizon)
            earlier = [self._begins[part]]
        self._parts[part].append(operation)

        away = {option: self._time[option] + 2 * self._transport[option] for option in options}
        hint = self._placed.get(operation)
        hinted_leave = hint.start - self._transport[hint.option] if hint else 0
        leave = self._leaves[operation] = self._after(earlier, release, self._horizon, hinted_leave)
        lengths = cp_model.Domain.from_values([*away.values(), *[0] * (way >= 0)])
        length = self._variable(lengths, away[hint.option] if hint else 0)
        back = self._returns[operation] = self._variable(
            cp_model.Domain(release, self._horizon),
            self._hints[leave.index] + self._hints[length.index],
        )
        for option in options:
            self._add_option(operation, option, hint is not None and option == hint.option)
            model.add(length == away[option]).only_enforce_if(self._chosen[option])
        chosen = [self._chosen[option] for option in options]
        if way < 0:
            self._trips[operation] = model.new_interval_var(leave, length, back, "")
            model.add_exactly_one(chosen)
        else:
            done = self._ways[way]
            self._trips[operation] = model.new_optional_interval_var(leave, length, back, done, "")
            model.add_exactly_one([*chosen, ~done])
            model.add(leave + length == back)
            model.add(length == LinearExpr.weighted_sum(chosen, list(away.values())))

    def _add_option(self, operation: int, option: int, hint: bool) -> None:
        machine, busy = self._machine[option], self._time[option]
        if own := self._setups.get(machine):
            busy += own.least_after[own.family[option]]
        self._chosen[option], self._operation[option] = self._flag(hint), operation
        self._on_machine[machine][option] = self.model.new_optional_fixed_size_interval_var(
            self._leaves[operation] + self._transport[option], busy, self._chosen[option], ""
        )

    def _add_one_place_at_a_time(self, operations: Sequence[int]) -> None:
        if any(one not in self._data.predecessors[other] for one, other in pairwise(operations)):
            self.model.add_no_overlap(self._trips[operation] for operation in operations)

    def _add_circuit(self, machine: int) -> None:
        """An arc joins neighbours, and only they get a set-up. Node 0 is the start and the end."""
        own, model = self._setups[machine], self.model
        node = {option: number for number, option in enumerate(own.family, 1)}
        tour = [0, *(node[p.option] for p in self._placed.values() if p.option in node), 0]
        hinted = set(pairwise(tour))
        ends = [(0, 0), *((0, n) for n in node.values()), *((n, 0) for n in node.values())]
        arcs: list[cp_model.ArcT] = [(*arc, self._flag(arc in hinted)) for arc in ends]
        arcs += [(number, number, ~self._chosen[option]) for option, number in node.items()]
        for option in node:  # Or the operations could form a circle of their own.
            model.add_implication(arcs[0][2], ~self._chosen[option])
        flags, times = [], []
        for one, other in permutations(node, 2):
            self._proof.check_halt()
            first, second = self._operation[one], self._operation[other]
            if second in self._data.predecessors[first]:
                continue
            flags.append(follows := self._flag((node[one], node[other]) in hinted))
            times.append(own.between(one, other))
            arcs.append((node[one], node[other], follows))
            lag = self._time[one] + times[-1]
            model.add(self._leaves[first] + lag <= self._leaves[second]).only_enforce_if(follows)
            if not lag and not self._time[other]:
                self._ranks = self._ranks or self._add_ranks()
                model.add(self._ranks[first] < self._ranks[second]).only_enforce_if(follows)
        model.add_circuit(arcs)
        self._setup_total[machine] = LinearExpr.weighted_sum(flags, times)

    def _add_ranks(self) -> dict[int, IntVar]:
        """The order of listing. Where no time passes, only it keeps arcs true to precedence."""
        data, ranks = self._data, dict[int, IntVar]()
        listed = {operation: rank for rank, operation in enumerate(self._placed, 1)}
        for operation in self._order:
            part, way = int(data.part_of[operation]), data.ways.of_operation[operation]
            earlier = [
                ranks[o] for o in data.predecessors[operation] or self._components_last(part)
            ]
            ranks[operation] = self._after(earlier, 0, len(self._order), listed.get(operation, 0))
            for rank in earlier:
                self.model.add(rank + (self._ways[way] if way >= 0 else 1) <= ranks[operation])
        return ranks

    def _add_objective(self) -> None:
        model, proof = self.model, self._proof
        cost: LinearExprT
        if self._is_makespan:
            cost = self._variable(cp_model.Domain(proof.bound, proof.cost), proof.cost)
            for part in self._parts:
                self._end_by(part, cost)
            for machine in self._on_machine:
                self._bound_load(machine, cost)
        else:
            delays = []
            for part, due in enumerate(proof.goal.due.tolist()):
                back = max(self._hints[self._returns[last].index] for last in self._last_of(part))
                delays.append(self._variable(cp_model.Domain(0, self._horizon), max(0, back - due)))
                self._end_by(part, delays[-1] + due)
            cost = LinearExpr.weighted_sum(delays, proof.goal.weight.tolist())
            model.add_linear_constraint(cost, proof.bound, proof.cost)
        model.minimize(cost)
        for assembly, begin in self._begins.items():
            for needed in self._data.needs[assembly]:
                self._end_by(needed, begin)

    def _end_by(self, part: int, deadline: LinearExprT) -> None:
        for last in self._last_of(part):
            self.model.add(self._returns[last] <= deadline)
        begin = self._begins.get(part, int(self._data.release[part]))
        away = LinearExpr.sum([self._trips[each].size_expr() for each in self._parts[part]])
        self.model.add(begin + away <= deadline)

    def _bound_load(self, machine: int, makespan: IntVar) -> None:
        """Implied by the no-overlap, but it is what lets the solver prove its bounds."""
        options = list(self._on_machine[machine])
        chosen = [self._chosen[option] for option in options]
        load = LinearExpr.weighted_sum(chosen, [self._time[option] for option in options])
        if machine in self._setup_total:
            load += self._setup_total[machine]
        elif own := self._setups.get(machine):  # None follows the last operation.
            least = [own.least_after[own.family[option]] for option in options]
            load += LinearExpr.weighted_sum(chosen, least) - max(least)
        # A machine that stays idle bounds nothing, so its margin may not exceed a known bound.
        margin = int(self._data.release.min()) + 2 * self._transport[options[0]]
        self.model.add(load + min(margin, self._proof.bound) <= makespan)
