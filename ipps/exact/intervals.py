"""The interval model: each operation occupies one machine, and its part for a little longer.

A skipped operation stays in the network with no length, so precedence passes through it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations
from typing import Any

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr, LinearExprT

from ipps.exact import down_time, setups
from ipps.exact.proving import Placement, Proof
from ipps.exact.variables import Variables
from ipps.model.objectives import Objective
from ipps.model.shop_limits.in_ticks import ScaledLimits


class IntervalModel(cp_model.CpSolverSolutionCallback):
    """Builds `model`, with the proof's schedule as its hint, and hands solutions to the proof.

    With too many `arcs` it is `relaxed`: it counts only the least set-up after each operation.
    Its bounds then still hold, and the proof decodes its solutions with the true set-ups.
    The same holds where down time or travel are too much for it, and are `left_out`.
    """

    def __init__(self, proof: Proof) -> None:
        super().__init__()
        self.model = cp_model.CpModel()
        self._proof, self._data = proof, proof.data
        self._variables = Variables(self.model, proof.is_hint)
        self.left_out: list[str] = []
        self._calendars = down_time.calendars_in_force(proof.data)
        if down_time.flags_needed(proof.data) > down_time.MOST_FLAGS:
            self._calendars, self.left_out = {}, ["down time"]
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
        self._chosen: dict[int, IntVar] = {}  # by option, like the next
        self._operation: dict[int, int] = {}
        self._up_start: dict[int, LinearExprT] = {}  # on its machine's clock; see `down_time`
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
        if limits := proof.data.limits:
            self._add_resources(limits)
            if limits.travel.any():
                self._add_travel(limits)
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

    def _add_ways(self) -> list[IntVar]:
        """A flag for each way. A choice takes one exactly when the way around it is taken."""
        ways, taken = self._data.ways, set()
        for way in ways.of_operation[list(self._placed)].tolist():
            while way >= 0 and way not in taken:
                taken.add(way)
                way = int(ways.within[ways.choice[way]])
        flags = [self._variables.flag(way in taken) for way in range(len(ways.choice))]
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
                self._begins[part] = self._variables.after(complete, release, self._horizon)
            earlier = [self._begins[part]]
        self._parts[part].append(operation)

        away = {option: self._time[option] + 2 * self._transport[option] for option in options}
        hint = self._placed.get(operation)
        hinted_leave = hint.start - self._transport[hint.option] if hint else 0
        leave = self._leaves[operation] = self._variables.after(
            earlier, release, self._horizon, hinted_leave
        )
        lengths = cp_model.Domain.from_values([*away.values(), *[0] * (way >= 0)])
        if may_pause := any(map(self._may_pause, options)):
            lengths = cp_model.Domain(lengths.min(), max(lengths.max(), self._horizon))
        hinted_back = data.end(*hint) + self._transport[hint.option] if hint else 0
        length = self._variables.new(lengths, hinted_back - hinted_leave)
        back = self._returns[operation] = self._variables.new(
            cp_model.Domain(release, self._horizon),
            self._variables.hint(leave) + self._variables.hint(length),
        )
        for option in options:
            self._add_option(operation, option, hint is not None and option == hint.option)
            if not self._may_pause(option):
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
            if may_pause:
                model.add(length == 0).only_enforce_if(~done)
            else:
                model.add(length == LinearExpr.weighted_sum(chosen, list(away.values())))

    def _may_pause(self, option: int) -> bool:
        machine, limits = self._machine[option], self._data.limits
        pauses = limits and limits.pauses[machine]
        return bool(pauses and machine in self._calendars and self._time[option])

    def _add_option(self, operation: int, option: int, hint: bool) -> None:
        machine, busy = self._machine[option], self._time[option]
        if own := self._setups.get(machine):
            busy += own.least_after[own.family[option]]
        self._chosen[option], self._operation[option] = self._variables.flag(hint), operation
        start = self._leaves[operation] + self._transport[option]
        if machine in self._calendars:
            start = self._add_up_start(option, start, hint)
        self._up_start[option] = start
        self._on_machine[machine][option] = self.model.new_optional_fixed_size_interval_var(
            start, busy, self._chosen[option], ""
        )

    def _add_up_start(self, option: int, start: LinearExprT, is_hinted: bool) -> IntVar:
        """The option's first and last up ticks are where it starts and ends."""
        calendar, operation = self._calendars[self._machine[option]], self._operation[option]
        hint = calendar.up_before(self._placed[operation].start) if is_hinted else 0
        most, time = calendar.up_before(self._horizon), self._time[option]
        up_start = self._variables.new(cp_model.Domain(0, most), hint)
        last_tick = self._returns[operation] - self._transport[option] - 1
        for tick, offset in [(start, 0), (last_tick, time - 1)][: 1 + bool(time)]:
            real = down_time.real_time(
                self._variables, calendar, up_start + offset, hint + offset, most + offset
            )
            self.model.add(tick == real).only_enforce_if(self._chosen[option])
        return up_start

    def _add_resources(self, limits: ScaledLimits) -> None:
        users: dict[int, list[tuple[IntervalVar, int]]] = defaultdict(list)
        for operation, uses in enumerate(limits.uses):
            for held in self._held(operation) if uses else ():
                for resource, units in uses:
                    users[resource].append((held, units))
        for resource, pairs in users.items():
            intervals, amounts = zip(*pairs, strict=True)
            self.model.add_cumulative(intervals, amounts, limits.capacity[resource])

    def _held(self, operation: int) -> Iterator[IntervalVar]:
        """From its start to its end, which is its trip without the transport."""
        trip, options = self._trips[operation], self._data.options(operation)
        if not any(self._transport[option] for option in options):
            yield trip
            return
        size: Any = trip.size_expr()
        for option in options:
            way = self._transport[option]
            span = self._leaves[operation] + way, size - 2 * way, self._returns[operation] - way
            yield self.model.new_optional_interval_var(*span, self._chosen[option], "")

    def _add_travel(self, limits: ScaledLimits) -> None:
        """Only neighbours in a plan have travel between them. A circuit finds a free plan's."""
        data = self._data
        free = [part for part in self._parts if not data.has_fixed_plan(part)]
        sizes = (
            len(self._parts[p]) * sum(map(len, map(data.options, self._parts[p]))) for p in free
        )
        if sum(sizes) > setups.MOST_ARCS:
            self.left_out.append("travel")
            return
        for part, operations in self._parts.items():
            self._proof.check_halt()
            if data.has_fixed_plan(part):
                neighbours = [(*pair, list[IntVar]()) for pair in pairwise(operations)]
            else:
                neighbours = self._add_plan(operations)
            for first, second, conditions in neighbours:
                chosen = [self._chosen[option] for option in data.options(second)]
                targets = [self._machine[option] for option in data.options(second)]
                for option in data.options(first):
                    times = limits.travel[self._machine[option], targets].tolist()
                    there = self._returns[first] + LinearExpr.weighted_sum(chosen, times)
                    self.model.add(there <= self._leaves[second]).only_enforce_if(
                        [self._chosen[option], *conditions]
                    )

    def _add_plan(self, operations: Sequence[int]) -> list[tuple[int, int, list[IntVar]]]:
        """Each two of a part's operations that may be neighbours, with the flag that they are."""
        data, flag = self._data, self._variables.flag
        node = {operation: number for number, operation in enumerate(operations, 1)}
        hinted = set(pairwise([0, *(node[o] for o in self._placed if o in node), 0]))
        ends = [*((0, n) for n in node.values()), *((n, 0) for n in node.values())]
        arcs: list[cp_model.ArcT] = [(*arc, flag(arc in hinted)) for arc in ends]
        for operation, number in node.items():
            if (way := data.ways.of_operation[operation]) >= 0:
                arcs.append((number, number, ~self._ways[way]))
        instant = {o for o in operations if not all(self._time[each] for each in data.options(o))}
        neighbours = []
        for first, second in permutations(operations, 2):
            if second not in data.predecessors[first]:
                follows = flag((node[first], node[second]) in hinted)
                arcs.append((node[first], node[second], follows))
                neighbours.append((first, second, [follows]))
                if first in instant and second in instant:
                    self._list_in_order(first, second, follows)
        self.model.add_circuit(arcs)
        return neighbours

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
        arcs: list[cp_model.ArcT] = [(*arc, self._variables.flag(arc in hinted)) for arc in ends]
        arcs += [(number, number, ~self._chosen[option]) for option, number in node.items()]
        for option in node:  # Or the operations could form a circle of their own.
            model.add_implication(arcs[0][2], ~self._chosen[option])
        flags, times = [], []
        for one, other in permutations(node, 2):
            self._proof.check_halt()
            first, second = self._operation[one], self._operation[other]
            if second in self._data.predecessors[first]:
                continue
            flags.append(follows := self._variables.flag((node[one], node[other]) in hinted))
            times.append(own.between(one, other))
            arcs.append((node[one], node[other], follows))
            lag = self._time[one] + times[-1]
            model.add(self._up_start[one] + lag <= self._up_start[other]).only_enforce_if(follows)
            if not lag and not self._time[other]:
                self._list_in_order(first, second, follows)
        model.add_circuit(arcs)
        self._setup_total[machine] = LinearExpr.weighted_sum(flags, times)

    def _list_in_order(self, first: int, second: int, condition: IntVar) -> None:
        self._ranks = self._ranks or self._add_ranks()
        self.model.add(self._ranks[first] < self._ranks[second]).only_enforce_if(condition)

    def _add_ranks(self) -> dict[int, IntVar]:
        """The order of listing. Where no time passes, only it keeps arcs true to precedence."""
        data, ranks = self._data, dict[int, IntVar]()
        listed = {operation: rank for rank, operation in enumerate(self._placed, 1)}
        for operation in self._order:
            part, way = int(data.part_of[operation]), data.ways.of_operation[operation]
            earlier = [
                ranks[o] for o in data.predecessors[operation] or self._components_last(part)
            ]
            ranks[operation] = self._variables.after(
                earlier, 0, len(self._order), listed.get(operation, 0)
            )
            for rank in earlier:
                self.model.add(rank + (self._ways[way] if way >= 0 else 1) <= ranks[operation])
        return ranks

    def _add_objective(self) -> None:
        model, proof = self.model, self._proof
        cost: LinearExprT
        if self._is_makespan:
            cost = self._variables.new(cp_model.Domain(proof.bound, proof.cost), proof.cost)
            for part in self._parts:
                self._end_by(part, cost)
            for machine in self._on_machine:
                self._bound_load(machine, cost)
        else:
            delays = []
            for part, due in enumerate(proof.goal.due.tolist()):
                back = max(
                    self._variables.hint(self._returns[last]) for last in self._last_of(part)
                )
                delays.append(
                    self._variables.new(
                        cp_model.Domain(0, self._horizon - min(0, due)), max(0, back - due)
                    )
                )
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
