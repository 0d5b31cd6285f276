"""Building the graph and moving an operation in it, with every head and tail kept exact."""

import numpy as np

from ipps.search.critical_path.makespan.graph import (
    Graph,
    Move,
    Node,
    Nodes,
    arrival,
    first_of,
    last_of,
    machine_tail,
    nothing,
    part_free,
    part_tail,
    remainder,
    setup,
)
from ipps.search.critical_path.operation_list import SKIPPED, OperationList
from ipps.search.kernels.compiling import helper, kernel
from ipps.search.kernels.limits import Limits, earliest_end, travel_between
from ipps.search.kernels.shop import Extensions, Shop


@kernel
def load(shop: Shop, extensions: Extensions | None, graph: Graph, solution: OperationList) -> None:
    """Fill a new graph with a solution."""
    nodes, count = graph.nodes, len(graph.order)
    last_of_part = graph.spare
    for part in range(len(shop.release)):
        last_of_part[part] = count + 1 + part
    for rank in range(count):
        operation = solution.order[rank]
        option, part = solution.option[operation], shop.part_of[operation]
        graph.order[rank], nodes[operation].rank = operation, rank
        if option != SKIPPED:
            last = graph.queue[graph.queue_end[shop.option_machine[option]] - 1]
            link(shop, extensions, graph, operation, option, last, last_of_part[part])
            last_of_part[part] = operation
            nodes[count].rank = rank + 1
    update_paths(shop, extensions, graph, np.int64(0), nodes[count].rank - 1)  # type: ignore[arg-type]


@kernel
def move(shop: Shop, extensions: Extensions | None, graph: Graph, change: Move) -> None:
    """Move an operation, or put in one that is ranked last. The caller has ruled out a cycle."""
    operation, option, machine_before, part_before = change
    if graph.nodes[operation].option != SKIPPED:
        unlink(shop, extensions, graph, operation)
    link(shop, extensions, graph, operation, option, machine_before, part_before)
    first, last = _reorder(extensions, graph, operation)
    update_paths(shop, extensions, graph, first, last)


@helper
def _note_travel(limits: Limits | None, nodes: Nodes, node: Node) -> None:
    if limits is not None:
        node.travel = travel_between(limits, nodes[node.part_before].machine, node.machine)


@helper
def _note_machine(limits: Limits | None, nodes: Nodes, node: Node, machine: int) -> None:
    if limits is not None:
        node.machine, node.end = machine, -1  # So `_set_end` does not take the old one for true.
        _note_travel(limits, nodes, node)
        _note_travel(limits, nodes, nodes[node.part_after])


@helper
def _set_end(shop: Shop, limits: Limits | None, node: Node, ready: int) -> None:
    if limits is not None and limits.has_down_time and node.end - node.time != ready:
        time = shop.option_time[node.option]
        node.time = earliest_end(limits, np.uint32(node.machine), ready, time) - ready  # type: ignore[arg-type]
    node.end = ready + node.time


@helper
def _times_vary(limits: Limits | None) -> bool:
    if limits is not None:
        return limits.has_down_time
    return False


@helper
def unlink(shop: Shop, extensions: Extensions | None, graph: Graph, operation: int) -> None:
    nodes, node = graph.nodes, graph.nodes[operation]
    nodes[node.machine_before].machine_after = node.machine_after
    nodes[node.machine_after].machine_before = node.machine_before
    nodes[node.part_before].part_after = node.part_after
    nodes[node.part_after].part_before = node.part_before
    machine = shop.option_machine[node.option]
    for slot in range(node.slot, graph.queue_end[machine]):
        graph.queue[slot] = graph.queue[slot + 1]
        nodes[graph.queue[slot]].slot = slot
    graph.queue_end[machine] -= 1
    _note_travel(shop.limits, nodes, nodes[node.part_after])
    if extensions is not None:
        after = nodes[node.machine_after]
        after.setup = setup(extensions, machine, nodes[node.machine_before], after)


@helper
def link(
    shop: Shop,
    extensions: Extensions | None,
    graph: Graph,
    operation: int,
    option: int,
    machine_before: int,
    part_before: int,
) -> None:
    nodes, node = graph.nodes, graph.nodes[operation]
    machine = shop.option_machine[option]
    node.option, node.time = option, shop.option_time[option]
    node.transport = shop.transport[machine]
    slot = np.int64(graph.queue_end[machine])
    graph.queue_end[machine] += 1
    graph.queue[slot + 1] = nothing(graph)
    while graph.queue[slot - 1] != machine_before:
        graph.queue[slot] = graph.queue[slot - 1]
        nodes[graph.queue[slot]].slot = slot
        slot -= 1
    graph.queue[slot], node.slot = operation, slot
    node.machine_before, node.machine_after = machine_before, graph.queue[slot + 1]
    node.part_before, node.part_after = part_before, nodes[part_before].part_after
    nodes[node.machine_before].machine_after = nodes[node.machine_after].machine_before = operation
    nodes[node.part_before].part_after = nodes[node.part_after].part_before = operation
    _note_machine(shop.limits, nodes, node, machine)
    if extensions is not None:
        after = nodes[node.machine_after]
        node.setup = setup(extensions, machine, nodes[machine_before], node)
        after.setup = setup(extensions, machine, node, after)


@helper
def _reorder(extensions: Extensions | None, graph: Graph, operation: int) -> tuple[int, int]:
    """Mend the topological order around a moved operation; return the ranks that were touched.

    Within that stretch, the operation's descendants go behind it and all others before it.
    """
    nodes, moved = graph.nodes, graph.nodes[operation]
    first = last = np.int64(moved.rank)
    for later in (moved.machine_after, moved.part_after):
        if later < nothing(graph):
            first = min(first, nodes[later].rank)
    for earlier in (moved.machine_before, moved.part_before):
        if earlier < nothing(graph):
            last = max(last, nodes[earlier].rank)
    if extensions is not None:
        if moved.part_after > nothing(graph):
            for arc in range(
                extensions.first_assembly[moved.part], extensions.first_assembly[moved.part + 1]
            ):
                first = min(first, nodes[first_of(graph, extensions.assembly[arc])].rank)
        if moved.part_before > nothing(graph):
            for arc in range(
                extensions.first_component[moved.part], extensions.first_component[moved.part + 1]
            ):
                last = max(last, nodes[last_of(graph, extensions.component[arc])].rank)
    moved.follows_moved = 1
    graph.spare[0] = operation
    rank, behind = first, 1
    for old_rank in range(first, last + 1):
        other = graph.order[old_rank]
        node = nodes[other]
        if other == operation:
            continue
        follows = nodes[node.machine_before].follows_moved | nodes[node.part_before].follows_moved
        if extensions is not None and node.part_before > nothing(graph):
            for arc in range(
                extensions.first_component[node.part], extensions.first_component[node.part + 1]
            ):
                follows |= nodes[last_of(graph, extensions.component[arc])].follows_moved
        if follows:
            node.follows_moved, graph.spare[behind] = 1, other
            behind += 1
        else:
            graph.order[rank], node.rank = other, rank
            rank += 1
    for index in range(behind):
        other = graph.spare[index]
        graph.order[rank + index], nodes[other].rank = other, rank + index
        nodes[other].follows_moved = 0
    return first, last  # type: ignore[return-value]


@helper
def update_gate(shop: Shop, extensions: Extensions, graph: Graph, gate: Node) -> None:
    gate.end = shop.release[gate.part]
    for arc in range(
        extensions.first_component[gate.part], extensions.first_component[gate.part + 1]
    ):
        gate.end = max(gate.end, part_free(graph.nodes[last_of(graph, extensions.component[arc])]))


@helper
def update_finish(extensions: Extensions, graph: Graph, finish: Node) -> None:
    finish.tail = 0
    for arc in range(
        extensions.first_assembly[finish.part], extensions.first_assembly[finish.part + 1]
    ):
        finish.tail = max(
            finish.tail, part_tail(graph.nodes[first_of(graph, extensions.assembly[arc])])
        )


@helper
def update_paths(
    shop: Shop, extensions: Extensions | None, graph: Graph, first: int, last: int
) -> None:
    """Nothing ranked before `first` can have a new head, and nothing after `last` a new tail.

    With down time, a new head can change a node's time, and so any tail.
    """
    nodes = graph.nodes
    for rank in range(first, nodes[nothing(graph)].rank):
        node = nodes[graph.order[np.uint32(rank)]]
        machine_free = nodes[node.machine_before].end
        if extensions is not None:
            machine_free += node.setup
            if len(extensions.component) and node.part_before > nothing(graph):
                update_gate(shop, extensions, graph, nodes[node.part_before])
        _set_end(shop, shop.limits, node, max(machine_free, arrival(shop, nodes, node)))
    if _times_vary(shop.limits):
        last = np.int64(nodes[nothing(graph)].rank) - 1  # type: ignore[assignment]
    for rank in range(last, -1, -1):
        node = nodes[graph.order[np.uint32(rank)]]
        if extensions is not None and node.part_after > nothing(graph):
            update_finish(extensions, graph, nodes[node.part_after])
        by_machine = machine_tail(extensions, nodes[node.machine_after])
        node.tail = max(by_machine, remainder(shop, nodes, node)) + node.time
