"""The interval model: each operation occupies one machine, and its part for a little longer."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr, LinearExprT

from ipps.exact.proving import Proof
from ipps.model.objectives import Objective


class IntervalModel(cp_model.CpSolverSolutionCallback):
    """Builds `model`, with the proof's schedule as its hint, and hands solutions to the proof."""

    def __init__(self, proof: Proof) -> None:
        super().__init__()
        self.model = cp_model.CpModel()
        self._proof, self._data = proof, proof.data
        self._is_makespan = proof.task.objective is Objective.MAKESPAN
        self._horizon = proof.cost if self._is_makespan else proof.data.horizon
        self._machine: list[int] = proof.data.option_machine.tolist()
        self._time: list[int] = proof.data.option_time.tolist()
        self._transport: list[int] = proof.data.transport[proof.data.option_machine].tolist()
        self._chosen: list[IntVar] = []  # by option
        self._trips: list[IntervalVar] = []  # by operation: from leaving the shop to being back
        self._leaves: list[IntVar] = []
        self._returns: list[IntVar] = []
        self._hinted_returns: list[int] = []
        self._on_machine: dict[int, dict[int, IntervalVar]] = defaultdict(dict)

        for operation, (option, start) in enumerate(zip(*proof.placements(), strict=True)):
            proof.check_halt()
            self._add_operation(operation, option, start)
        for intervals in self._on_machine.values():
            proof.check_halt()
            self.model.add_no_overlap(intervals.values())
        self._add_objective(self._add_parts())
        proof.check_halt()

    def on_solution_callback(self) -> None:
        values = list(self.response_proto.solution)
        options = [option for option, chosen in enumerate(self._chosen) if values[chosen.index]]
        trips = zip(self._leaves, options, strict=True)
        self._proof.offer(options, [values[out.index] + self._transport[o] for out, o in trips])

    def _variable(self, domain: cp_model.Domain, hint: int) -> IntVar:
        variable = self.model.new_int_var_from_domain(domain, "")
        if self._proof.is_hint:
            self.model.add_hint(variable, hint)
        return variable

    def _add_operation(self, operation: int, hinted_option: int, hinted_start: int) -> None:
        model, options = self.model, self._data.options(operation)
        away = {option: self._time[option] + 2 * self._transport[option] for option in options}
        release = int(self._data.release[self._data.part_of[operation]])
        window = cp_model.Domain(release, self._horizon)
        hinted_leave = hinted_start - self._transport[hinted_option]
        self._hinted_returns.append(hinted_leave + away[hinted_option])
        leave = self._variable(window, hinted_leave)
        back = self._variable(window, self._hinted_returns[-1])
        length = self._variable(cp_model.Domain.from_values([*away.values()]), away[hinted_option])
        self._leaves.append(leave)
        self._returns.append(back)
        self._trips.append(model.new_interval_var(leave, length, back, ""))
        for option in options:
            chosen = self._variable(cp_model.Domain(0, 1), int(option == hinted_option))
            self._chosen.append(chosen)
            model.add(length == away[option]).only_enforce_if(chosen)
            self._on_machine[self._machine[option]][option] = (
                model.new_optional_fixed_size_interval_var(
                    leave + self._transport[option], self._time[option], chosen, ""
                )
            )
        model.add_exactly_one(self._chosen[options.start :])

    def _add_parts(self) -> list[list[int]]:
        """Precedence, and one place at a time. Returns each part's operations."""
        data = self._data
        parts: list[list[int]] = [[] for _ in data.release]
        for operation in data.topological_order():
            self._proof.check_halt()
            parts[data.part_of[operation]].append(operation)
            for earlier in data.predecessors[operation]:
                self.model.add(self._returns[earlier] <= self._leaves[operation])
        for operations in parts:
            steps = pairwise(operations)
            if any(earlier not in data.predecessors[later] for earlier, later in steps):
                self.model.add_no_overlap(self._trips[operation] for operation in operations)
        return parts

    def _add_objective(self, parts: Sequence[Sequence[int]]) -> None:
        model, proof = self.model, self._proof
        cost: LinearExprT
        if self._is_makespan:
            cost = self._variable(cp_model.Domain(proof.bound, proof.cost), proof.cost)
            for operations in parts:
                self._end_by(operations, cost)
            for options in self._on_machine.values():
                self._bound_load(list(options), cost)
        else:
            delays = []
            for operations, due in zip(parts, proof.goal.due.tolist(), strict=True):
                hint = max(0, max(self._hinted_returns[index] for index in operations) - due)
                delays.append(self._variable(cp_model.Domain(0, self._horizon), hint))
                self._end_by(operations, delays[-1] + due)
            cost = LinearExpr.weighted_sum(delays, proof.goal.weight.tolist())
            model.add_linear_constraint(cost, proof.bound, proof.cost)
        model.minimize(cost)

    def _end_by(self, operations: Sequence[int], deadline: LinearExprT) -> None:
        for operation in operations:
            if not self._data.successors[operation]:
                self.model.add(self._returns[operation] <= deadline)
        release = int(self._data.release[self._data.part_of[operations[0]]])
        away = LinearExpr.sum([self._trips[operation].size_expr() for operation in operations])
        self.model.add(release + away <= deadline)

    def _bound_load(self, options: Sequence[int], makespan: IntVar) -> None:
        """Implied by the no-overlap, but it is what lets the solver prove its bounds."""
        load = LinearExpr.weighted_sum(
            [self._chosen[option] for option in options], [self._time[option] for option in options]
        )
        # A machine that stays idle bounds nothing, so its margin may not exceed a known bound.
        margin = int(self._data.release.min()) + 2 * self._transport[options[0]]
        self.model.add(load + min(margin, self._proof.bound) <= makespan)
