"""One run of tabu search on the makespan."""

import numpy as np

from ipps.search.critical_path.allowance import must_end
from ipps.search.critical_path.chance import below, fraction, new_stream
from ipps.search.critical_path.graph import (
    Graph,
    load,
    move,
    new_graph,
    nothing,
    part_tail,
    remainder,
)
from ipps.search.critical_path.neighbourhood import Memory, choose_move, new_memory, scan_pairs
from ipps.search.kernels.compiling import helper, kernel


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


@kernel
def _search(shop, graph, memory, best, allowance):
    nodes, choice = graph.nodes, memory.choice[0]
    T = shop.tune
    choice.aspiration = 2**62
    burden = best_burden = 0.0
    improved_at = 0
    while True:
        makespan, length = _critical_path(graph, memory)
        if makespan < choice.aspiration or (
            makespan == choice.aspiration and burden <= best_burden
        ):
            if makespan < choice.aspiration:
                improved_at = choice.iteration
            choice.aspiration, best_burden = makespan, burden
            allowance.best[0] = makespan
            for operation in range(len(graph.order)):
                best.order[operation] = graph.order[operation]
                best.option[operation] = nodes[operation].option
        stalled = choice.iteration >= max(allowance.length, improved_at + allowance.length // 4)
        if stalled or must_end(allowance, choice.iteration, choice.evaluations):
            return choice.iteration, choice.evaluations
        choice.iteration += 1
        if not choose_move(shop, graph, memory, length):
            continue
        now, node = choice.iteration, nodes[choice.operation]
        if choice.option != node.option:
            memory.option_tabu[node.option] = (
                now + 1 + int((T[3] + T[4] * length) * (1 + T[9] * fraction(memory.stream)))
            )
            burden += shop.option_burden[choice.option] - shop.option_burden[node.option]
            memory.frozen[choice.operation] = (
                now + 1 + int((T[7] + T[8] * length) * (1 + T[9] * fraction(memory.stream)))
            )
        else:
            memory.frozen[choice.operation] = (
                now + 1 + int((T[10] + T[11] * length) * (1 + T[9] * fraction(memory.stream)))
            )
        until = now + 1 + int((T[5] + T[6] * length) * (1 + T[9] * fraction(memory.stream)))
        scan_pairs(
            shop,
            graph,
            memory,
            choice.operation,
            choice.option,
            choice.machine_before,
            choice.part_before,
            until,
        )
        move(
            shop, graph, choice.operation, choice.option, choice.machine_before, choice.part_before
        )


def improve(shop, listing, random, allowance):
    graph = new_graph(shop)
    load(shop, graph, listing)
    T = shop.tune
    memory = new_memory(
        shop, new_stream(random), T[13] * T[16] ** random.uniform(-1, 1), random.random() < T[1]
    )
    return _search(shop, graph, memory, listing, allowance)
