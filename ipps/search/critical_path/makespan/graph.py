"""The disjunctive graph of a solution, in which each part is a resource like a machine.

Every operation lies on two chains, its machine's and its part's. After the operations come one
node that stands for "nothing", and then each part's gate, which ends when the part may set out.
A chain ends in "nothing", but that of a part which others need ends in its finish. These nodes
come last, and their tails run on through the gates of those parts.

A skipped operation is on no chain. The rank of "nothing" is the number of operations that are done.

Travel lies on the part's arcs. A node's time includes what down time now adds to it, so tails and
estimates take that delay as fixed. The graph knows no shared resources.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.search.critical_path.operation_list import SKIPPED, OperationList
from ipps.search.kernels.compiling import helper
from ipps.search.kernels.limits import Limits, travel_between
from ipps.search.kernels.setups import NO_FAMILY, setup_time
from ipps.search.kernels.shop import Extensions, Indices, Shop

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
_EXTENDED_NODE = np.dtype(
    [
        ("setup", np.int64),  # on the arc from `machine_before`
        ("family", np.int32),
        ("part", np.uint32),
        *_NODE.descr,  # last, or Numba would take this record for a subtype, and warn
    ],
    align=True,
)
_LIMITED_NODE = np.dtype(
    [
        ("travel", np.int64),  # on the arc from `part_before`
        ("machine", np.uint64),  # one past the last for a node that is no operation
        *_EXTENDED_NODE.descr,
    ],
    align=True,
)
Nodes = NDArray[Any]
Node = Any


class Move(NamedTuple):
    """Give an operation this option, and put it after these two nodes."""

    operation: int
    option: int
    machine_before: int
    part_before: int


class Graph(NamedTuple):
    nodes: Nodes
    order: Indices  # a topological order of the operations
    queue: Indices  # each machine's operations in turn, with "nothing" before and after them
    queue_start: Indices  # by machine: the slot of the "nothing" before
    queue_end: Indices  # and of the one after
    spare: Indices

    def copy(self) -> "Graph":
        return Graph(*(array.copy() for array in self))

    def solution(self) -> OperationList:
        return OperationList(self.order.copy(), self.nodes["option"][: len(self.order)].copy())


def new_graph(shop: Shop, extensions: Extensions | None) -> Graph:
    count, parts = len(shop.part_of), np.arange(len(shop.release))
    room = np.bincount(shop.option_machine, minlength=len(shop.transport)) + 2
    start = (np.cumsum(room) - room).astype(np.uint32)
    gates = count + 1 + parts
    if extensions is None:
        nodes = np.zeros(count + 1 + len(parts), _NODE)
        nodes["part_after"] = count
    else:
        nodes = np.zeros(
            count + 1 + 2 * len(parts), _LIMITED_NODE if shop.limits else _EXTENDED_NODE
        )
        if shop.limits:
            nodes["machine"] = len(shop.transport)
        nodes["part_after"][gates] = np.where(
            np.diff(extensions.first_assembly), gates + len(parts), count
        )
        nodes["option"], nodes["family"] = SKIPPED, NO_FAMILY
        nodes["family"][:count] = extensions.setups.family_of
        nodes["part"] = np.concatenate([shop.part_of, [0], parts, parts])
    nodes["end"][gates] = shop.release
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
def travel_into(limits: Limits | None, node: Node) -> int:
    if limits is not None:
        return int(node.travel)
    return 0


@helper
def travel_around(
    limits: Limits | None, before: Node, machine: int, after: Node
) -> tuple[int, int]:
    """The travel to the machine and from it, if a part went there between these two."""
    if limits is not None:
        there = travel_between(limits, before.machine, machine)
        return there, travel_between(limits, machine, after.machine)
    return 0, 0


@helper
def arrival(shop: Shop, nodes: Nodes, node: Node) -> int:
    """The earliest start that the node's part allows."""
    return int(part_free(nodes[node.part_before]) + travel_into(shop.limits, node) + node.transport)


@helper
def remainder(shop: Shop, nodes: Nodes, node: Node) -> int:
    """The longest path from the node's end that goes on through its part."""
    after = nodes[node.part_after]
    return int(part_tail(after) + travel_into(shop.limits, after) + node.transport)


@helper
def setup(extensions: Extensions | None, machine: int, earlier: Node, later: Node) -> int:
    """The set-up if the machine did these two in a row."""
    if extensions is not None:
        families: Any = np.int64(earlier.family), np.int64(later.family)
        return setup_time(extensions.setups, machine, families[0], families[1])
    return 0


@helper
def setup_added(extensions: Extensions, machine: int, before: Node, node: Node, after: Node) -> int:
    """What the set-ups grow by if `node` comes between the two. It can be negative."""
    both = setup(extensions, machine, before, node) + setup(extensions, machine, node, after)
    return both - setup(extensions, machine, before, after)


@helper
def setup_freed(extensions: Extensions, nodes: Nodes, machine: int, node: Node) -> int:
    """What they shrink by if `node` leaves its machine. That can be negative too."""
    before, after = nodes[node.machine_before], nodes[node.machine_after]
    return int(node.setup + after.setup - setup(extensions, machine, before, after))


@helper
def bypass(shop: Shop, extensions: Extensions | None, nodes: Nodes, node: Node) -> int:
    """The longest path through the arc that closes when the node leaves its machine."""
    before, after = nodes[node.machine_before], nodes[node.machine_after]
    gap = setup(extensions, shop.option_machine[node.option], before, after)
    return int(before.end + gap + after.tail)


@helper
def machine_tail(extensions: Extensions | None, node: Node) -> int:
    """The longest path from the moment that the machine is free for this node."""
    if extensions is not None:
        return int(node.tail + node.setup)
    return int(node.tail)


@helper
def first_of(graph: Graph, part: int) -> int:
    return graph.nodes[len(graph.order) + 1 + part].part_after  # type: ignore[no-any-return]


@helper
def last_of(graph: Graph, part: int) -> int:
    """Only for a part that another needs."""
    first_finish = (len(graph.nodes) + len(graph.order) + 1) // 2
    return graph.nodes[first_finish + part].part_before  # type: ignore[no-any-return]


@helper
def _may_lead(graph: Graph, source: int, target: int) -> bool:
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


@helper
def may_reach(graph: Graph, extensions: Extensions | None, source: int, target: int) -> bool:
    """False only where no path leads from one to the other.

    Ranks, heads and tails all change one way along a path, whatever its times and set-ups. The
    source may be a finish, or else the target a gate.
    """
    found = _may_lead(graph, source, target)
    if extensions is not None:
        if source > nothing(graph):
            part = graph.nodes[source].part
            for arc in range(extensions.first_assembly[part], extensions.first_assembly[part + 1]):
                found |= _may_lead(graph, first_of(graph, extensions.assembly[arc]), target)
        elif target > nothing(graph):
            part = graph.nodes[target].part
            for arc in range(
                extensions.first_component[part], extensions.first_component[part + 1]
            ):
                found |= _may_lead(graph, source, last_of(graph, extensions.component[arc]))
    return found
