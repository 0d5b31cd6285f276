"""One run of tabu search on the makespan."""

from typing import NamedTuple

import numpy as np

from ipps.search.critical_path.budget import Budget, must_end
from ipps.search.critical_path.makespan.blocks import consider_block_moves, consider_bridge
from ipps.search.critical_path.makespan.graph import (
    Graph,
    Move,
    first_of,
    machine_tail,
    new_graph,
    nothing,
    part_tail,
    remainder,
)
from ipps.search.critical_path.makespan.insertions import consider_insertions
from ipps.search.critical_path.makespan.moving import load, move
from ipps.search.critical_path.makespan.parameters import DEFAULT_PARAMETERS, SearchParameters
from ipps.search.critical_path.makespan.tabu_memory import TabuMemory, forbid_undoing, new_memory
from ipps.search.critical_path.makespan.way_changes import (
    WayChanges,
    new_way_changes,
    try_way_changes,
)
from ipps.search.critical_path.operation_list import OperationList
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.random_numbers import below, fraction, new_stream
from ipps.search.kernels.compiling import helper, kernel, subroutine
from ipps.search.kernels.shop import Extensions, Shop

ITERATIONS_PER_OPERATION = 25
GRACE = 4  # a run goes on for its length over this after each new best


class State(NamedTuple):
    """All that a run changes. `search` can be left and entered again with it."""

    graph: Graph
    memory: TabuMemory
    way_changes: WayChanges | None


@helper
def _critical_user(extensions: Extensions, graph: Graph, memory: TabuMemory, finish: int) -> int:
    """The first operation of a part through which the longest path from this finish goes on."""
    node, ties, chosen = graph.nodes[finish], 0, nothing(graph)
    for arc in range(
        extensions.first_assembly[node.part], extensions.first_assembly[node.part + 1]
    ):
        first = first_of(graph, extensions.assembly[arc])
        if part_tail(graph.nodes[first]) == node.tail:
            ties += 1
            if below(memory.stream, ties) == 0:
                chosen = first
    return chosen


@helper
def _draw_critical_path(
    shop: Shop, extensions: Extensions | None, graph: Graph, memory: TabuMemory
) -> None:
    """Put one longest path, drawn at random, into memory."""
    nodes = graph.nodes
    makespan, ties, operation = -1, 0, nothing(graph)
    for part in range(len(shop.release)):
        first = nodes[np.uint32(len(graph.order) + 1 + part)].part_after
        length = shop.release[part] + part_tail(nodes[first])
        if length >= makespan:
            ties = 1 if length > makespan else ties + 1
            makespan = length
            if below(memory.stream, ties) == 0:
                operation = first
    count = 0
    while operation != nothing(graph):
        memory.path[count] = operation
        count += 1
        node = nodes[operation]
        lead = machine_tail(extensions, nodes[node.machine_after]) - remainder(shop, nodes, node)
        by_machine = lead > 0 or (lead == 0 and below(memory.stream, 2) == 0)
        operation = node.machine_after if by_machine else node.part_after
        if extensions is not None and operation > nothing(graph):
            operation = _critical_user(extensions, graph, memory, operation)
    memory.choice[0].makespan, memory.choice[0].path_length = makespan, count


@subroutine
def _choose_move(
    shop: Shop, extensions: Extensions | None, graph: Graph, memory: TabuMemory
) -> bool:
    """Offer every move on the critical path; say whether there was one."""
    nodes, path, choice = graph.nodes, memory.path, memory.choice[0]
    choice.score, choice.ties, choice.tabu_seen = np.inf, 0, 0
    first, length = 0, choice.path_length
    for place in range(length):
        if place + 1 == length or nodes[path[place]].machine_after != path[place + 1]:
            if place > first:
                consider_block_moves(shop, extensions, graph, memory, first, place)
            first = place + 1
        elif extensions is not None and nodes[path[place + 1]].setup:
            consider_bridge(shop, extensions, graph, memory, path[place + 1])
    for place in range(length):
        if choice.path_share >= 1 or fraction(memory.stream) < choice.path_share:
            consider_insertions(shop, extensions, graph, memory, path[place])
    return bool(choice.ties + choice.tabu_seen)


@kernel
def search(
    shop: Shop,
    extensions: Extensions | None,
    graph: Graph,
    memory: TabuMemory,
    way_changes: WayChanges | None,
    best: OperationList,
    budget: Budget,
) -> None:
    nodes, choice = graph.nodes, memory.choice[0]
    while True:
        if not choice.path_length:
            _draw_critical_path(shop, extensions, graph, memory)
        if choice.makespan < choice.aspiration:
            choice.aspiration = budget.best[0] = choice.makespan
            choice.improved_at, choice.best_weighted_work = choice.iteration, choice.weighted_work
        if (
            choice.makespan == choice.aspiration
            and choice.weighted_work <= choice.best_weighted_work
        ):
            choice.best_weighted_work = choice.weighted_work
            for index in range(len(graph.order)):
                best.order[index], best.option[index] = graph.order[index], nodes[index].option
        patience = max(budget.length, choice.improved_at + budget.length // GRACE)
        if choice.iteration >= patience or must_end(budget, choice.iteration, choice.evaluations):
            return
        choice.iteration += 1
        swapped = False
        if way_changes is not None and choice.iteration >= way_changes.round[0].due:
            swapped = try_way_changes(shop, extensions, graph, memory, way_changes)  # type: ignore[arg-type]
        if not swapped and _choose_move(shop, extensions, graph, memory):
            operation, option = choice.operation, choice.option
            old_option = nodes[operation].option
            choice.weighted_work += shop.weighted_time[option] - shop.weighted_time[old_option]
            chosen = Move(operation, option, choice.machine_before, choice.part_before)
            forbid_undoing(shop, graph, memory, chosen)
            move(shop, extensions, graph, chosen)
        choice.path_length = 0


def begin(
    prepared: PreparedInstance,
    solution: OperationList,
    random: np.random.Generator,
    parameters: SearchParameters,
    remembers: bool = True,
) -> State:
    shop, extensions = prepared.shop, prepared.extensions
    graph = new_graph(shop, extensions)
    load(shop, extensions, graph, solution)
    memory = new_memory(shop, new_stream(random), parameters, remembers)
    way_changes = (
        None if prepared.choices is None else new_way_changes(shop, prepared.choices, graph)
    )
    return State(graph, memory, way_changes)


def improve(
    prepared: PreparedInstance,
    solution: OperationList,
    random: np.random.Generator,
    budget: Budget,
    parameters: SearchParameters = DEFAULT_PARAMETERS,
    remembers: bool = True,
) -> tuple[int, int]:
    """Replace `solution` by the best solution met; return the iterations and evaluations."""
    state = begin(prepared, solution, random, parameters, remembers)
    search(prepared.shop, prepared.extensions, *state, solution, budget)
    choice = state.memory.choice[0]
    return int(choice["iteration"]), int(choice["evaluations"])
