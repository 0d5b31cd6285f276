"""Moves within a block: a stretch of the critical path that runs on one machine.

Only a new first or last operation can shorten a block's path. So the moves take an inner
operation to either end, or an end operation inside. Each is estimated in constant time.
"""

from typing import NamedTuple

from ipps.search.critical_path.graph import Graph, Nodes, arrival, may_reach, remainder
from ipps.search.critical_path.memory import Memory, Move, offer
from ipps.search.critical_path.shop import Shop
from ipps.search.kernels.compiling import helper


class _Stretch(NamedTuple):
    """Operations in a row on a machine, summed up by the longest paths that meet them."""

    time: int  # in and out by the machine
    end: int  # in by a part, out by the machine
    tail: int  # in by the machine, out by a part
    through: int  # in and out by a part


@helper
def _alone(nodes: Nodes, operation: int) -> _Stretch:
    node = nodes[operation]
    head, rest = arrival(nodes, node), remainder(nodes, node)
    return _Stretch(node.time, head + node.time, node.time + rest, head + node.time + rest)


@helper
def _join(first: _Stretch, second: _Stretch) -> _Stretch:
    return _Stretch(
        first.time + second.time,
        max(first.end + second.time, second.end),
        max(first.tail, first.time + second.tail),
        max(first.through, second.through, first.end + second.tail),
    )


@helper
def _longest(nodes: Nodes, before: int, row: _Stretch, after: int) -> int:
    """The longest path that meets a stretch between these two neighbours on the machine."""
    front, rear = nodes[before].end, nodes[after].tail
    return int(max(row.through, front + row.tail, row.end + rear, front + row.time + rear))


@helper
def _delay(
    shop: Shop, graph: Graph, memory: Memory, operation: int, over: int, passed: _Stretch
) -> None:
    """Offer to move `operation` to just after `over`, the last of the stretch `passed`."""
    nodes, node = graph.nodes, graph.nodes[operation]
    if not may_reach(graph, node.part_after, over):
        row = _join(passed, _alone(nodes, operation))
        estimate = _longest(nodes, node.machine_before, row, nodes[over].machine_after)
        move = Move(operation, node.option, over, node.part_before)
        offer(shop, graph, memory, move, estimate, 0.0)


@helper
def _advance(
    shop: Shop, graph: Graph, memory: Memory, operation: int, over: int, passed: _Stretch
) -> None:
    """Offer to move `operation` to just before `over`, the first of the stretch `passed`."""
    nodes, node = graph.nodes, graph.nodes[operation]
    if not may_reach(graph, over, node.part_before):
        before, row = nodes[over].machine_before, _join(_alone(nodes, operation), passed)
        estimate = _longest(nodes, before, row, node.machine_after)
        move = Move(operation, node.option, before, node.part_before)
        offer(shop, graph, memory, move, estimate, 0.0)


@helper
def offer_block_moves(shop: Shop, graph: Graph, memory: Memory, first: int, last: int) -> None:
    """The block lies between these two places of `memory.path`, both included."""
    nodes, path = graph.nodes, memory.path
    opener, closer = path[first], path[last]
    # Nothing is gained at the front of a block that starts the schedule, nor at its far end.
    front_matters = nodes[opener].end > nodes[opener].time
    if front_matters:
        passed, inner = _alone(nodes, opener), _alone(nodes, path[first + 1])
        for place in range(first + 1, last + 1):
            _advance(shop, graph, memory, path[place], opener, passed)
            this = _alone(nodes, path[place])
            passed = _join(passed, this)
            if place > first + 1:
                inner = _join(inner, this)
                _delay(shop, graph, memory, opener, path[place], inner)
    if nodes[closer].tail > nodes[closer].time:
        passed, inner = _alone(nodes, closer), _alone(nodes, path[last - 1])
        for place in range(last - 1, first - 1 + front_matters, -1):
            _delay(shop, graph, memory, path[place], closer, passed)
            this = _alone(nodes, path[place])
            passed = _join(this, passed)
            if place < last - 1:
                inner = _join(this, inner)
                _advance(shop, graph, memory, closer, path[place], inner)
