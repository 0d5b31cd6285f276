"""The paper's mixed-integer model. Constraints are named after the paper's equation numbers.

In a name such as X_2_1_3_4, the numbers are the part, its plan, the step in that plan and the
machine, each counted from 1.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, combinations, pairwise, product
from typing import Literal, NamedTuple

from ipps.exact.plans import OBJECTIVE_TERMS, Plan, Size, check_size, model_size, process_plans
from ipps.exact.programme import Constraint, Programme
from ipps.model.instance import Instance
from ipps.model.objectives import Objective, Total
from ipps.model.scaled import scaled
from ipps.model.schedule import Schedule, in_time_order

__all__ = ["OBJECTIVE_TERMS", "Formulation", "Size", "check_size", "model_size"]


class Placement(NamedTuple):
    """One step of one plan on one machine. It has an X and an Ft."""

    index_text: str
    part: int
    operation: int
    option: int
    machine: int
    time: float
    transport: float

    @property
    def x(self) -> str:
        return f"X_{self.index_text}"

    @property
    def finish(self) -> str:
        return f"Ft_{self.index_text}"


class Formulation:
    """Builds `programme`. No operation ends after `horizon` ticks; `poll` may raise to give up."""

    def __init__(
        self,
        instance: Instance,
        objective: Objective,
        horizon: int | None = None,
        poll: Callable[[], None] = lambda: None,
    ) -> None:
        check_size(instance, objective)
        self.programme = Programme()
        self.placements: dict[tuple[int, Plan], list[list[Placement]]] = {}  # by step and machine
        self.orders: dict[str, tuple[Placement, Placement]] = {}  # each R, and what it orders
        self._instance, self._data, self._poll = instance, scaled(instance), poll
        self._rows: Counter[str] = Counter()
        self._choices: dict[tuple[int, Plan], str] = {}  # each plan's Y
        self._delays: list[tuple[str, str, float]] = []  # a C, what it bounds, and from which date
        self._horizon = (self._data.horizon if horizon is None else horizon) / self._data.scale
        for part, plans in enumerate(process_plans(instance)):
            self._add_part(part, plans)
        self._add_machines()
        self._add_objective(objective)

    def every_placement(self) -> Iterator[Placement]:
        return (each for steps in self.placements.values() for step in steps for each in step)

    def values(self, schedule: Schedule) -> dict[str, float]:
        """Every variable's value in a feasible schedule."""
        instance, values = self._instance, dict.fromkeys(self.programme.is_binary, 0.0)
        entries = {instance.index_of(entry): entry for entry in in_time_order(schedule)}
        rank = {operation: place for place, operation in enumerate(entries)}
        followed: dict[int, list[int]] = defaultdict(list)
        for operation in entries:
            followed[int(self._data.part_of[operation])].append(operation)
        for (part, plan), steps in self.placements.items():
            if list(plan) != followed[part]:
                continue
            values[self._choices[part, plan]] = 1
            for each in chain.from_iterable(steps):
                entry = entries[each.operation]
                if instance.machine_index[entry.machine] == each.machine:
                    values[each.x], values[each.finish] = 1, entry.end
                    values[f"C_{part + 1}"] = entry.end + each.transport
        for name, (one, other) in self.orders.items():
            values[name] = float(rank.get(one.operation, 0) < rank.get(other.operation, 0))
        for completion, name, date in self._delays:
            values[name] = max(values[name], values[completion] - date)
        return values

    def _variable(self, name: str, binary: bool = False) -> str:
        self.programme.is_binary[name] = binary
        return name

    def _require(
        self, equation: str, terms: dict[str, float], sense: Literal[">=", "<=", "="], limit: float
    ) -> None:
        self._poll()
        self._rows[equation] += 1
        name = f"eq{equation}_{self._rows[equation]}"
        self.programme.constraints.append(Constraint(name, terms, sense, limit))

    def _add_part(self, part: int, plans: Sequence[Plan]) -> None:
        release = self._instance.parts[part].release
        completion = {self._variable(f"C_{part + 1}"): 1.0}
        choices: dict[str, float] = {}
        for number, plan in enumerate(plans, 1):
            y = self._choices[part, plan] = self._variable(f"Y_{part + 1}_{number}", binary=True)
            choices[y] = 1
            steps = self.placements[part, plan] = [
                self._add_step(part, f"{part + 1}_{number}_{step}", operation)
                for step, operation in enumerate(plan, 1)
            ]
            for step in steps:
                self._require("7", {each.x: 1.0 for each in step} | {y: -1}, "=", 0)
            for each in steps[0]:
                earliest = release + each.transport + each.time
                self._require("8", {each.finish: 1, each.x: -earliest}, ">=", 0)
            for step, next_step in pairwise(steps):
                for one, other in product(step, next_step):
                    self._follow("3", one, other, one.transport + other.transport)
            # Ft is 0 wherever X is, by (9), so the paper's product of the two is just Ft.
            for each in steps[-1]:
                completion |= {each.finish: -1, each.x: -each.transport}
        self._require("6", choices, "=", 1)
        self._require("10", completion, ">=", 0)

    def _add_step(self, part: int, index: str, operation: int) -> list[Placement]:
        data, step = self._data, []
        for option in data.options(operation):
            machine = int(data.option_machine[option])
            time = int(data.option_time[option]) / data.scale
            transport = self._instance.machines[machine].transport
            each = Placement(
                f"{index}_{machine + 1}", part, operation, option, machine, time, transport
            )
            self._variable(each.x, binary=True)
            self._require("9", {self._variable(each.finish): 1, each.x: -self._horizon}, "<=", 0)
            step.append(each)
        return step

    def _follow(
        self,
        equation: str,
        earlier: Placement,
        later: Placement,
        lag: float = 0,
        switch: tuple[str, int] | None = None,
    ) -> None:
        """`later` starts `lag` after `earlier` ends, if both are used and `switch` holds."""
        gap = later.time + lag
        big = self._horizon + gap
        terms = {later.finish: 1, earlier.finish: -1, earlier.x: -big, later.x: -big}
        limit = gap - 2 * big
        if switch:
            name, value = switch
            terms[name], limit = (-big, limit - big) if value else (big, limit)
        self._require(equation, terms, ">=", limit)

    def _add_machines(self) -> None:
        on_machine: dict[int, dict[int, list[Placement]]] = defaultdict(lambda: defaultdict(list))
        for each in self.every_placement():
            on_machine[each.machine][each.part].append(each)
        for by_part in on_machine.values():
            for mine, theirs in combinations(by_part.values(), 2):
                for one, other in product(mine, theirs):
                    name = f"R_{one.index_text.rpartition('_')[0]}_{other.index_text}"
                    self.orders[self._variable(name, binary=True)] = one, other
                    self._follow("4", other, one, switch=(name, 0))
                    self._follow("5", one, other, switch=(name, 1))

    def _add_objective(self, objective: Objective) -> None:
        parts, costs = self._instance.parts, self.programme.objective
        symbol, equation = OBJECTIVE_TERMS[objective]
        for number, part in enumerate(parts, 1):
            date, weight = objective.definition.term(part)
            name = symbol if objective.definition.total is Total.LARGEST else f"{symbol}_{number}"
            costs[self._variable(name)] = weight / objective.divisor(self._instance)
            self._delays.append((f"C_{number}", name, date))
            self._require(equation, {f"C_{number}": 1, name: -1}, "<=", date)
