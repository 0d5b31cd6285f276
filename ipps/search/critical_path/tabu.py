"""One run of tabu search on the makespan."""

import numpy as np

from ipps.search.critical_path.allowance import UNLIMITED, Allowance, must_end
from ipps.search.critical_path.blocks import offer_block_moves
from ipps.search.critical_path.chance import below, new_stream
from ipps.search.critical_path.graph import (
    Graph,
    load,
    move,
    new_graph,
    nothing,
    part_tail,
    remainder,
)
from ipps.search.critical_path.insertions import offer_insertions
from ipps.search.critical_path.memory import Memory, Move, forbid_undoing, new_memory
from ipps.search.critical_path.shop import Listing, Shop
from ipps.search.kernels.compiling import helper, kernel, subroutine

ITERATIONS_PER_OPERATION = 35
_THRIFT = 0.5


@helper
def _critical_path(graph: Graph, memory: Memory) -> tuple[int, int]:
    """Put one longest path, drawn at random, into memory; return its length and node count."""
    nodes = graph.nodes
    makespan, ties, operation = -1, 0, nothing(graph)
    for release in range(len(graph.order) + 1, len(nodes)):
        first = nodes[np.uint32(release)].part_after
        length = nodes[np.uint32(release)].end + part_tail(nodes[first])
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
        lead = nodes[node.machine_after].tail - remainder(nodes, node)
        by_machine = lead > 0 or (lead == 0 and below(memory.stream, 2) == 0)
        operation = node.machine_after if by_machine else node.part_after
    return makespan, count


@subroutine
def _choose_move(shop: Shop, graph: Graph, memory: Memory, length: int) -> bool:
    """Offer every move on the critical path; say whether there was one."""
    nodes, path, choice = graph.nodes, memory.path, memory.choice[0]
    choice.score, choice.ties, choice.tabu_seen = np.inf, 0, 0
    first = 0
    for place in range(length):
        if place + 1 == length or nodes[path[place]].machine_after != path[place + 1]:
            if place > first:
                offer_block_moves(shop, graph, memory, first, place)
            first = place + 1
    for place in range(length):
        offer_insertions(shop, graph, memory, path[place])
    return bool(choice.ties + choice.tabu_seen)


@kernel
def _search(shop: Shop, graph: Graph, memory: Memory, best: Listing, allowance: Allowance) -> None:
    nodes, choice = graph.nodes, memory.choice[0]
    choice.aspiration, improved_at = UNLIMITED, 0
    burden = best_burden = 0.0
    while True:
        makespan, length = _critical_path(graph, memory)
        if makespan < choice.aspiration:
            choice.aspiration = allowance.best[0] = makespan
            improved_at, best_burden = choice.iteration, burden
        if makespan == choice.aspiration and burden <= best_burden:
            best_burden = burden
            for index in range(len(graph.order)):
                best.order[index], best.option[index] = graph.order[index], nodes[index].option
        stalled = choice.iteration >= max(allowance.length, improved_at + allowance.length // 4)
        if stalled or must_end(allowance, choice.iteration, choice.evaluations):
            return
        choice.iteration += 1
        if _choose_move(shop, graph, memory, length):
            operation, option = choice.operation, choice.option
            burden += shop.option_burden[option] - shop.option_burden[nodes[operation].option]
            chosen = Move(operation, option, choice.machine_before, choice.part_before)
            forbid_undoing(shop, graph, memory, chosen, length)
            move(shop, graph, operation, option, chosen.machine_before, chosen.part_before)


def improve(
    shop: Shop, listing: Listing, random: np.random.Generator, allowance: Allowance
) -> tuple[int, int]:
    """Replace `listing` by the best solution met; return the iterations and evaluations."""
    graph = new_graph(shop)
    load(shop, graph, listing)
    # No one thrift suits every instance, so each run draws its own.
    memory = new_memory(shop, new_stream(random), _THRIFT * 3 ** random.uniform(-1, 1))
    _search(shop, graph, memory, listing, allowance)
    return int(memory.choice["iteration"][0]), int(memory.choice["evaluations"][0])
