"""One run of tabu search on the makespan."""

from typing import NamedTuple

import numpy as np

from ipps.search.critical_path.allowance import Allowance, must_end
from ipps.search.critical_path.chance import below, fraction, new_stream
from ipps.search.critical_path.listing import Listing
from ipps.search.critical_path.makespan.blocks import offer_block_moves, offer_bridge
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
from ipps.search.critical_path.makespan.insertions import offer_insertions
from ipps.search.critical_path.makespan.memory import Memory, forbid_undoing, new_memory
from ipps.search.critical_path.makespan.moving import load, move
from ipps.search.critical_path.makespan.swaps import Swaps, new_swaps, try_swaps
from ipps.search.critical_path.makespan.temper import USUAL, Temper
from ipps.search.critical_path.problem import Problem
from ipps.search.kernels.compiling import helper, kernel, subroutine
from ipps.search.kernels.shop import Shop, Wider

ITERATIONS_PER_OPERATION = 25
GRACE = 4  # a run goes on for its length over this after each new best


class State(NamedTuple):
    """All that a run changes. `search` can be left and entered again with it."""

    graph: Graph
    memory: Memory
    swaps: Swaps | None


@helper
def _critical_user(wider: Wider, graph: Graph, memory: Memory, finish: int) -> int:
    """The first operation of a part through which the longest path from this finish goes on."""
    node, ties, chosen = graph.nodes[finish], 0, nothing(graph)
    for arc in range(wider.first_user[node.part], wider.first_user[node.part + 1]):
        first = first_of(graph, wider.user[arc])
        if part_tail(graph.nodes[first]) == node.tail:
            ties += 1
            if below(memory.stream, ties) == 0:
                chosen = first
    return chosen


@helper
def _draw_critical_path(shop: Shop, wider: Wider | None, graph: Graph, memory: Memory) -> None:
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
        lead = machine_tail(wider, nodes[node.machine_after]) - remainder(nodes, node)
        by_machine = lead > 0 or (lead == 0 and below(memory.stream, 2) == 0)
        operation = node.machine_after if by_machine else node.part_after
        if wider is not None and operation > nothing(graph):
            operation = _critical_user(wider, graph, memory, operation)
    memory.choice[0].makespan, memory.choice[0].path_length = makespan, count


@subroutine
def _choose_move(shop: Shop, wider: Wider | None, graph: Graph, memory: Memory) -> bool:
    """Offer every move on the critical path; say whether there was one."""
    nodes, path, choice = graph.nodes, memory.path, memory.choice[0]
    choice.score, choice.ties, choice.tabu_seen = np.inf, 0, 0
    first, length = 0, choice.path_length
    for place in range(length):
        if place + 1 == length or nodes[path[place]].machine_after != path[place + 1]:
            if place > first:
                offer_block_moves(shop, wider, graph, memory, first, place)
            first = place + 1
        elif wider is not None and nodes[path[place + 1]].setup:
            offer_bridge(shop, wider, graph, memory, path[place + 1])
    for place in range(length):
        if choice.attention >= 1 or fraction(memory.stream) < choice.attention:
            offer_insertions(shop, wider, graph, memory, path[place])
    return bool(choice.ties + choice.tabu_seen)


@kernel
def search(
    shop: Shop,
    wider: Wider | None,
    graph: Graph,
    memory: Memory,
    swaps: Swaps | None,
    best: Listing,
    allowance: Allowance,
) -> None:
    nodes, choice = graph.nodes, memory.choice[0]
    while True:
        if not choice.path_length:
            _draw_critical_path(shop, wider, graph, memory)
        if choice.makespan < choice.aspiration:
            choice.aspiration = allowance.best[0] = choice.makespan
            choice.improved_at, choice.best_burden = choice.iteration, choice.burden
        if choice.makespan == choice.aspiration and choice.burden <= choice.best_burden:
            choice.best_burden = choice.burden
            for index in range(len(graph.order)):
                best.order[index], best.option[index] = graph.order[index], nodes[index].option
        patience = max(allowance.length, choice.improved_at + allowance.length // GRACE)
        if choice.iteration >= patience or must_end(
            allowance, choice.iteration, choice.evaluations
        ):
            return
        choice.iteration += 1
        swapped = False
        if swaps is not None and choice.iteration >= swaps.round[0].due:
            swapped = try_swaps(shop, wider, graph, memory, swaps)  # type: ignore[arg-type]
        if not swapped and _choose_move(shop, wider, graph, memory):
            operation, option = choice.operation, choice.option
            old_option = nodes[operation].option
            choice.burden += shop.option_burden[option] - shop.option_burden[old_option]
            chosen = Move(operation, option, choice.machine_before, choice.part_before)
            forbid_undoing(shop, graph, memory, chosen)
            move(shop, wider, graph, chosen)
        choice.path_length = 0


def begin(problem: Problem, listing: Listing, random: np.random.Generator, temper: Temper) -> State:
    shop, wider = problem.shop, problem.wider
    graph = new_graph(shop, wider)
    load(shop, wider, graph, listing)
    memory = new_memory(shop, new_stream(random), temper)
    swaps = None if problem.choices is None else new_swaps(shop, problem.choices, graph)
    return State(graph, memory, swaps)


def improve(
    problem: Problem,
    listing: Listing,
    random: np.random.Generator,
    allowance: Allowance,
    temper: Temper = USUAL,
) -> tuple[int, int]:
    """Replace `listing` by the best solution met; return the iterations and evaluations."""
    state = begin(problem, listing, random, temper)
    search(problem.shop, problem.wider, *state, listing, allowance)
    choice = state.memory.choice[0]
    return int(choice["iteration"]), int(choice["evaluations"])
