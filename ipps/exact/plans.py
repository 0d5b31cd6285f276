"""The process plans that the paper's model lists, and how large they make it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import networkx as nx

from ipps.errors import InputError, Problem
from ipps.model import choices
from ipps.model.counting import count_all_plans
from ipps.model.instance import Instance, Operation, Part
from ipps.model.objectives import Objective
from ipps.model.scaled import scaled
from ipps.search.methods import METHODS

MOST_CONSTRAINTS = 300_000
OBJECTIVE_TERMS = {  # the variable that each objective adds, and the equation that defines it
    Objective.MAKESPAN: ("Cmax", "1"),
    Objective.FLOW_TIME: ("F", "2"),
    Objective.TARDINESS: ("Tard", "T"),
}
Plan = tuple[int, ...]  # operations, by their position in `Instance.operations`


@dataclass(frozen=True)
class Size:
    plans: int
    variables: dict[str, int]  # by symbol
    constraints: dict[str, int]  # by equation


def _refusal(what: str) -> InputError:
    cause = f"{what} past its limit of {MOST_CONSTRAINTS:,} constraints; use cpsat instead"
    return InputError(Problem("milp", cause))


def _least_rows(operation: Operation) -> int:
    return len(operation.times) + 1


def _plans_of(instance: Instance, part: Part) -> Iterator[Plan]:
    """Each selection of the part's ways, in each of its orders."""
    for picked in choices.selections(part):
        after = choices.network(part, picked)
        network: nx.DiGraph[str] = nx.DiGraph()
        network.add_nodes_from(after)
        network.add_edges_from((earlier, name) for name in after for earlier in after[name])
        for names in nx.all_topological_sorts(network):
            yield tuple(instance.operation_index[part.name, name] for name in names)


@lru_cache(maxsize=8)
def process_plans(instance: Instance) -> tuple[tuple[Plan, ...], ...]:
    """Every plan of every part. Plans are counted first, and refused if they are too many."""
    counts = count_all_plans(instance.parts)
    rows = [
        count.value * choices.over_ways(part, _least_rows, sum, min)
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
    plans, room = [], MOST_CONSTRAINTS
    needed = [_least_rows(operation) for _, operation in instance.operations]
    for part in instance.parts:
        found = []
        for plan in _plans_of(instance, part):
            found.append(plan)
            if (room := room - sum(needed[step] for step in plan)) < 0:  # `rows` were the least.
                raise too_many
        plans.append(tuple(sorted(found)))
    return tuple(plans)


@lru_cache(maxsize=32)
def model_size(instance: Instance, objective: Objective) -> Size:
    """The variables and constraints that `Formulation` makes, counted without making them."""
    METHODS["milp"].require(instance, objective)
    data, plans = scaled(instance), process_plans(instance)
    width = [len(operation.times) for _, operation in instance.operations]
    on_machine: Counter[int] = Counter()
    pairs = 0
    for own in plans:
        mine: Counter[int] = Counter()
        for step, uses in Counter(step for plan in own for step in plan).items():
            mine.update({int(data.option_machine[option]): uses for option in data.options(step)})
        pairs += sum(on_machine[machine] * count for machine, count in mine.items())
        on_machine.update(mine)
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
