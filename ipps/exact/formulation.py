"""The paper's mixed-integer model. Constraints are named after the paper's equation numbers.

In a name such as X_2_1_3_4, the numbers are the part, its plan, the step in that plan and the
machine, each counted from 1.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, combinations, pairwise, product
from typing import Literal, NamedTuple

import networkx as nx

from ipps.errors import InputError, Problem
from ipps.exact.programme import Constraint, Programme
from ipps.model.counting import count_all_plans
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.scaled import scaled
from ipps.model.schedule import Schedule

MOST_CONSTRAINTS = 300_000
OBJECTIVE_TERMS = {  # the variable that each objective adds, and the equation that defines it
    Objective.MAKESPAN: ("Cmax", "1"),
    Objective.FLOW_TIME: ("F", "2"),
    Objective.TARDINESS: ("Tard", "T"),
}
Plan = tuple[int, ...]  # operations, by their position in `Instance.operations`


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


@dataclass(frozen=True)
class Size:
    plans: int
    variables: dict[str, int]  # by symbol
    constraints: dict[str, int]  # by equation


def _refusal(what: str) -> InputError:
    cause = f"{what} past its limit of {MOST_CONSTRAINTS:,} constraints; use cpsat instead"
    return InputError(Problem("milp", cause))


@lru_cache(maxsize=8)
def process_plans(instance: Instance) -> tuple[tuple[Plan, ...], ...]:
    """Every plan of every part. Plans are counted first, and refused if they are too many."""
    data, counts = scaled(instance), count_all_plans(instance.parts)
    rows = [
        count.value * sum(len(operation.times) + 1 for operation in part.operations)
        for part, count in zip(instance.parts, counts, strict=True)
    ]
    worst = rows.index(max(rows))
    too_many = _refusal(
        f"the model lists every process plan, and part {instance.parts[worst].name} alone has "
        f"{counts[worst]}, which takes it"
    )
    if sum(rows) > MOST_CONSTRAINTS:
        large = _refusal(f"the model has over {sum(rows):,} constraints,")
        raise too_many if counts[worst].value > 1 else large
    plans, first, room = [], 0, MOST_CONSTRAINTS
    for part, count, needed in zip(instance.parts, counts, rows, strict=True):
        operations = range(first, first + len(part.operations))
        network: nx.DiGraph[int] = nx.DiGraph()
        network.add_nodes_from(operations)
        network.add_edges_from((one, other) for one in operations for other in data.successors[one])
        found = []
        for plan in nx.all_topological_sorts(network):
            found.append(tuple(plan))
            if (room := room - needed // count.value) < 0:  # The count was only a lower bound.
                raise too_many
        plans.append(tuple(sorted(found)))
        first = operations.stop
    return tuple(plans)


@lru_cache(maxsize=32)
def model_size(instance: Instance, objective: Objective) -> Size:
    """The variables and constraints that `Formulation` makes, counted without making them."""
    data, plans = scaled(instance), process_plans(instance)
    width = [len(operation.times) for _, operation in instance.operations]
    on_machine: Counter[int] = Counter()
    pairs = 0
    for own in plans:
        mine = Counter(int(data.option_machine[o]) for step in own[0] for o in data.options(step))
        for machine, count in mine.items():
            pairs += on_machine[machine] * count * len(own)
            on_machine[machine] += count * len(own)
    every = [plan for own in plans for plan in own]
    placements, parts = on_machine.total(), len(plans)
    symbol, equation = OBJECTIVE_TERMS[objective]
    variables = {"Y": len(every), "X": placements, "R": pairs, "Ft": placements, "C": parts}
    variables[symbol] = 1 if objective is Objective.MAKESPAN else parts
    constraints = {
        equation: parts,
        "3": sum(width[a] * width[b] for plan in every for a, b in pairwise(plan)),
        "4": pairs,
        "5": pairs,
        "6": parts,
        "7": sum(map(len, every)),
        "8": sum(width[plan[0]] for plan in every),
        "9": placements,
        "10": parts,
    }
    return Size(len(every), variables, constraints)


def check_size(instance: Instance, objective: Objective) -> None:
    size = model_size(instance, objective)
    if (total := sum(size.constraints.values())) > MOST_CONSTRAINTS:
        raise _refusal(
            f"the model of these {size.plans:,} process plans has {total:,} constraints,"
        )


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
        """Every variable's value in a feasible schedule that is listed in decoding order."""
        instance, values = self._instance, dict.fromkeys(self.programme.is_binary, 0.0)
        entries = {instance.operation_index[e.part, e.operation]: e for e in schedule}
        rank = {operation: place for place, operation in enumerate(entries)}
        for (part, plan), steps in self.placements.items():
            if any(rank[one] > rank[other] for one, other in pairwise(plan)):
                continue
            values[self._choices[part, plan]] = 1
            for each in chain.from_iterable(steps):
                entry = entries[each.operation]
                if instance.machine_index[entry.machine] == each.machine:
                    values[each.x], values[each.finish] = 1, entry.end
                    values[f"C_{part + 1}"] = entry.end + each.transport
        for name, (one, other) in self.orders.items():
            values[name] = float(rank[one.operation] < rank[other.operation])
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
            if objective is Objective.MAKESPAN:
                name, weight, date = symbol, 1.0, 0.0
            elif objective is Objective.FLOW_TIME:
                name, weight, date = f"{symbol}_{number}", 1 / len(parts), part.release
            else:
                weight = 0 if part.due is None else part.tardiness_weight
                name, date = f"{symbol}_{number}", part.due or 0
            costs[self._variable(name)] = weight
            self._delays.append((f"C_{number}", name, date))
            self._require(equation, {f"C_{number}": 1, name: -1}, "<=", date)
