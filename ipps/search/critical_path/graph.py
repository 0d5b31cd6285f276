"""The disjunctive graph of a solution, in which each part is a resource like a machine.

Every operation lies on two chains, its machine's and its part's. After the operations come one
node that stands for "nothing", and one for each part that ends when the part is released.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.search.critical_path.shop import Indices, Listing, Shop
from ipps.search.kernels.compiling import helper, kernel

_NODE = np.dtype(
    [
        ("end", np.int64),  # the longest path up to the node's end: its head plus its time
        ("tail", np.int64),  # the longest path from the node's start
        ("time", np.int64),
        ("transport", np.int64),
        ("machine_before", np.uint32),
        ("machine_after", np.uint32),
        ("part_before", np.uint32),
        ("part_after", np.uint32),
        ("option", np.uint32),
        ("slot", np.uint32),  # its index in `Graph.queue`
        ("rank", np.uint32),  # its index in `Graph.order`
        ("follows_moved", np.uint32),
    ],
    align=True,
)
Nodes = NDArray[Any]
Node = Any


class Graph(NamedTuple):
    nodes: Nodes
    order: Indices  # a topological order of the operations
    queue: Indices  # each machine's operations in turn, with "nothing" before and after them
    queue_start: Indices  # by machine: the slot of the "nothing" before
    queue_end: Indices  # and of the one after
    spare: Indices


def new_graph(shop: Shop) -> Graph:
    count = len(shop.part_of)
    room = np.bincount(shop.option_machine, minlength=len(shop.transport)) + 2
    start = (np.cumsum(room) - room).astype(np.uint32)
    nodes = np.zeros(count + 1 + len(shop.release), _NODE)
    nodes["end"][count + 1 :] = shop.release
    nodes["part_after"] = count
    queue = np.full(room.sum(), count, np.uint32)
    return Graph(
        nodes,
        np.zeros(count, np.uint32),
        queue,
        start,
        start + 1,
        np.zeros(count + len(shop.release), np.uint32),
    )


@helper
def nothing(graph: Graph) -> int:
    return np.uint32(len(graph.order))  # type: ignore[return-value]


@helper
def part_free(node: Node) -> int:
    """When the part is back in the shop after this node."""
    return int(node.end + node.transport)


@helper
def part_tail(node: Node) -> int:
    """The longest path from the moment that the part sets out for this node."""
    return int(node.tail + node.transport)


@helper
def arrival(nodes: Nodes, node: Node) -> int:
    """The earliest start that the node's part allows."""
    return int(part_free(nodes[node.part_before]) + node.transport)


@helper
def remainder(nodes: Nodes, node: Node) -> int:
    """The longest path from the node's end that goes on through its part."""
    return int(part_tail(nodes[node.part_after]) + node.transport)


@helper
def may_reach(graph: Graph, source: int, target: int) -> bool:
    """False only where no path leads from one to the other. Zero times do not mislead it."""
    first, last = graph.nodes[source], graph.nodes[target]
    return bool(
        (source < nothing(graph))
        & (target < nothing(graph))
        & (
            (source == target)
            | (first.rank < last.rank)
            & (first.end <= last.end - last.time)
            & (first.tail - first.time >= last.tail)
        )
    )


@kernel
def load(shop: Shop, graph: Graph, listing: Listing) -> None:
    """Fill a new graph with a solution."""
    nodes, count = graph.nodes, len(graph.order)
    last_of_part = graph.spare
    for part in range(len(shop.release)):
        last_of_part[part] = count + 1 + part
    for rank in range(count):
        operation = listing.order[rank]
        option, part = listing.option[operation], shop.part_of[operation]
        graph.order[rank], nodes[operation].rank = operation, rank
        last = graph.queue[graph.queue_end[shop.option_machine[option]] - 1]
        _link(shop, graph, operation, option, last, last_of_part[part])
        last_of_part[part] = operation
    _update_paths(graph, 0, count - 1)


@kernel
def move(
    shop: Shop, graph: Graph, operation: int, option: int, machine_before: int, part_before: int
) -> None:
    """Put the operation after these two nodes. The caller has ruled out a cycle."""
    _unlink(shop, graph, operation)
    _link(shop, graph, operation, option, machine_before, part_before)
    first, last = _reorder(graph, operation)
    _update_paths(graph, first, last)


@helper
def _unlink(shop: Shop, graph: Graph, operation: int) -> None:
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


@helper
def _link(
    shop: Shop, graph: Graph, operation: int, option: int, machine_before: int, part_before: int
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


@helper
def _reorder(graph: Graph, operation: int) -> tuple[int, int]:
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
    moved.follows_moved = 1
    graph.spare[0] = operation
    rank, behind = first, 1
    for old_rank in range(first, last + 1):
        other = graph.order[old_rank]
        node = nodes[other]
        if other == operation:
            continue
        if nodes[node.machine_before].follows_moved | nodes[node.part_before].follows_moved:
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
def _update_paths(graph: Graph, first: int, last: int) -> None:
    """Nothing ranked before `first` can have a new head, and nothing after `last` a new tail."""
    nodes = graph.nodes
    for rank in range(first, len(graph.order)):
        node = nodes[graph.order[np.uint32(rank)]]
        node.end = max(nodes[node.machine_before].end, arrival(nodes, node)) + node.time
    for rank in range(last, -1, -1):
        node = nodes[graph.order[np.uint32(rank)]]
        node.tail = max(nodes[node.machine_after].tail, remainder(nodes, node)) + node.time
