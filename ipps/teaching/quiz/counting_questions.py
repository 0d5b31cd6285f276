"""Questions on how many process plans and routes a part has."""

from math import factorial, prod

import networkx as nx

from ipps.model.counting import count_plans, count_routes
from ipps.model.draws import Draws
from ipps.model.instance import Instance, Part
from ipps.teaching.quiz.pictures import network, text_table
from ipps.teaching.quiz.question import (
    Option,
    Question,
    multiple_choice,
    numbers_around,
    one_of,
    shuffled,
)

_MOST_OPERATIONS, _MOST_PLANS = 6, 8  # so that they can be counted by hand


def _small_part(instance: Instance, draws: Draws) -> Part | None:
    part = one_of(draws, instance.parts)
    has_ways = any(operation.when for operation in part.operations)
    return part if 2 <= len(part.operations) <= _MOST_OPERATIONS and not has_ways else None


def plans(instance: Instance, draws: Draws) -> Question | None:
    part = _small_part(instance, draws)
    if not part or not 2 <= (count := count_plans(part).value) <= _MOST_PLANS:
        return None
    number = {op.name: instance.operation_index[part.name, op.name] + 1 for op in part.operations}
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(number.values())
    graph.add_edges_from((number[a], number[op.name]) for op in part.operations for a in op.after)
    if not graph.edges:
        return None
    layers = [len(layer) for layer in nx.topological_generations(graph)]
    slips = [
        (factorial(len(graph)), "This counts every order, also those that go against an arrow."),
        (len(graph), "This counts the operations, and not their orders."),
        (1, "This overlooks that operations with no arrows between them can go in either order."),
        (
            prod(map(factorial, layers)),
            "This finishes all operations that are ready together before any that follows one of "
            "them, but an operation waits only for its own arrows.",
        ),
    ]
    for first, second in shuffled(draws, list(nx.transitive_reduction(graph).edges))[:2]:
        looser = nx.transitive_reduction(graph)
        looser.remove_edge(first, second)
        orders = sum(1 for _ in nx.all_topological_sorts(looser))
        slips.append((orders, f"This overlooks the arrow from {first} to {second}."))
    text = (
        f"A process plan is an order of all the operations of {part.name}. An arrow means that one "
        f"operation comes at some time before another. How many plans does it have?"
    )
    listing = sorted(
        "\N{NON-BREAKING HYPHEN}".join(map(str, order)) for order in nx.all_topological_sorts(graph)
    )
    reason = f"These orders keep to every arrow: {', '.join(listing)}."
    picture, wrong = network(instance, part), numbers_around(draws, count, shuffled(draws, slips))
    return multiple_choice(draws, "plans", text, picture, Option(str(count)), reason, wrong)


def routes(instance: Instance, draws: Draws) -> Question | None:
    if not (part := _small_part(instance, draws)):
        return None
    sizes = [len(operation.times) for operation in part.operations]
    if sum(size > 1 for size in sizes) < 2 or (count := count_routes(part).value) == sum(sizes):
        return None
    machines = {machine for operation in part.operations for machine in operation.times}
    slips = [
        (sum(sizes), "This adds the numbers of machines, but independent choices multiply."),
        (len(machines) ** len(sizes), "This lets every operation use every machine in the table."),
        (max(sizes) ** len(sizes), f"This gives every operation {max(sizes)} machines."),
        (len(machines), "This counts the machines, and not the ways to choose among them."),
        (count * factorial(len(sizes)), "This counts orders too, which belong to the plan."),
    ]
    text = (
        f"A route gives each operation of {part.name} one of the machines that can do it. "
        f"How many routes does {part.name} have?"
    )
    rows = (
        [instance.operation_index[part.name, operation.name] + 1, ", ".join(operation.times)]
        for operation in part.operations
    )
    picture = text_table(["Operation", "Machines that can do it"], rows)
    reason = f"Each operation's machine is chosen freely: {' × '.join(map(str, sizes))} = {count}."
    wrong = numbers_around(draws, count, shuffled(draws, slips))
    return multiple_choice(draws, "routes", text, picture, Option(str(count)), reason, wrong)
