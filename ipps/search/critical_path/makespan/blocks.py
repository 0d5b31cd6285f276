"""Moves within a block: a stretch of the critical path that runs on one machine.

Only a new first or last operation can shorten a block's path. So the moves take an inner
operation to either end, or an end operation inside. Each is estimated in constant time.

On a machine with set-ups, any move that saves set-up time can shorten it too.
"""

from typing import NamedTuple

import numpy as np

from ipps.search.critical_path.makespan.graph import (
    Graph,
    Move,
    Nodes,
    arrival,
    bypass,
    may_reach,
    remainder,
    setup,
    setup_added,
    setup_freed,
)
from ipps.search.critical_path.makespan.tabu_memory import TabuMemory, consider_move
from ipps.search.critical_path.operation_list import SKIPPED
from ipps.search.critical_path.random_numbers import below
from ipps.search.kernels.compiling import helper, subroutine
from ipps.search.kernels.shop import Extensions, Shop

_LONGEST_INNER_SHIFT = 20


class _Stretch(NamedTuple):
    """Operations in a row on a machine, summed up by the longest paths that meet them."""

    first: int
    last: int
    time: int  # in and out by the machine
    end: int  # in by a part, out by the machine
    tail: int  # in by the machine, out by a part
    through: int  # in and out by a part


@helper
def _alone(shop: Shop, nodes: Nodes, operation: int) -> _Stretch:
    node = nodes[operation]
    head, time, rest = arrival(shop, nodes, node), node.time, remainder(shop, nodes, node)
    return _Stretch(operation, operation, time, head + time, time + rest, head + time + rest)


@helper
def _join(
    extensions: Extensions | None, nodes: Nodes, machine: int, first: _Stretch, second: _Stretch
) -> _Stretch:
    gap = setup(extensions, machine, nodes[first.last], nodes[second.first])
    return _Stretch(
        first.first,
        second.last,
        first.time + gap + second.time,
        max(first.end + gap + second.time, second.end),
        max(first.tail, first.time + gap + second.tail),
        max(first.through, second.through, first.end + gap + second.tail),
    )


@helper
def _consider_shift(
    shop: Shop,
    extensions: Extensions | None,
    graph: Graph,
    memory: TabuMemory,
    operation: int,
    passed: _Stretch,
    later: bool,
) -> None:
    """Offer to move `operation` past the stretch that follows it if `later`, or precedes it."""
    nodes, node = graph.nodes, graph.nodes[operation]
    machine, alone = shop.option_machine[node.option], _alone(shop, nodes, operation)
    if later:
        if may_reach(graph, extensions, node.part_after, passed.last):
            return
        before, after = node.machine_before, nodes[passed.last].machine_after
        row, new_before, new_after = (
            _join(extensions, nodes, machine, passed, alone),
            passed.last,
            after,
        )
    else:
        if may_reach(graph, extensions, passed.first, node.part_before):
            return
        before, after = nodes[passed.first].machine_before, node.machine_after
        row = _join(extensions, nodes, machine, alone, passed)
        new_before, new_after = before, passed.first
    front = nodes[before].end + setup(extensions, machine, nodes[before], nodes[row.first])
    rear = nodes[after].tail + setup(extensions, machine, nodes[row.last], nodes[after])
    estimate = max(row.through, front + row.tail, row.end + rear, front + row.time + rear)
    penalty = 0.0
    if extensions is not None:
        added = setup_added(extensions, machine, nodes[new_before], node, nodes[new_after])
        added -= setup_freed(extensions, nodes, machine, node)
        penalty = memory.choice[0].setup_penalty * extensions.machine_weight[machine] * added
    move = Move(operation, node.option, new_before, node.part_before)
    consider_move(shop, graph, memory, move, estimate, penalty)


@helper
def consider_block_moves(
    shop: Shop,
    extensions: Extensions | None,
    graph: Graph,
    memory: TabuMemory,
    first: int,
    last: int,
) -> None:
    """The block lies between these two places of `memory.path`, both included."""
    nodes, path = graph.nodes, memory.path
    opener, closer = path[first], path[last]
    machine = shop.option_machine[nodes[opener].option]
    # Nothing is gained at the front of a block that starts the schedule, nor at its far end.
    front_matters = nodes[opener].end > nodes[opener].time
    rear_matters = nodes[closer].tail > nodes[closer].time
    if extensions is not None and extensions.longest_setup[machine]:
        front_matters = rear_matters = True
        _consider_savings(shop, extensions, graph, memory, first, last)
    # A move is later or sooner by a flag, so that each kind of loop is compiled once.
    for side in range(1 - front_matters, 1 + rear_matters):
        at_rear = side == 1
        step, edge = (-1, last) if at_rear else (1, first)
        passed, inner = _alone(shop, nodes, path[edge]), _alone(shop, nodes, path[edge + step])
        for distance in range(1, last - first + 1 - (at_rear and front_matters)):
            operation = path[edge + step * distance]
            _consider_shift(shop, extensions, graph, memory, operation, passed, at_rear)
            passed = _extend(shop, extensions, nodes, machine, passed, operation, not at_rear)
            if distance > 1:
                inner = _extend(shop, extensions, nodes, machine, inner, operation, not at_rear)
                _consider_shift(shop, extensions, graph, memory, path[edge], inner, not at_rear)


@helper
def _extend(
    shop: Shop,
    extensions: Extensions | None,
    nodes: Nodes,
    machine: int,
    row: _Stretch,
    operation: int,
    behind: bool,
) -> _Stretch:
    this = _alone(shop, nodes, operation)
    if behind:
        return _join(extensions, nodes, machine, row, this)
    return _join(extensions, nodes, machine, this, row)


@subroutine
def _consider_savings(
    shop: Shop, extensions: Extensions, graph: Graph, memory: TabuMemory, first: int, last: int
) -> None:
    """Offer the moves between the block's ends that save set-up time."""
    nodes, path = graph.nodes, memory.path
    machine = shop.option_machine[nodes[path[first]].option]
    for place in range(first + 1, last):
        node = nodes[path[place]]
        freed = setup_freed(extensions, nodes, machine, node)
        for step in range(-1, 2, 2):
            later, passed = step > 0, _alone(shop, nodes, path[place + step])
            room = last - place if later else place - first
            for distance in range(1, min(room, _LONGEST_INNER_SHIFT)):
                over = place + step * distance
                if distance > 1:
                    passed = _extend(shop, extensions, nodes, machine, passed, path[over], later)
                before, after = nodes[path[over + later - 1]], nodes[path[over + later]]
                # Passing one neighbour is the same move from either side.
                is_new = later or distance > 1
                if is_new and setup_added(extensions, machine, before, node, after) < freed:
                    _consider_shift(shop, extensions, graph, memory, path[place], passed, later)


@helper
def consider_bridge(
    shop: Shop, extensions: Extensions, graph: Graph, memory: TabuMemory, later: int
) -> None:
    """Offer a random operation for the critical set-up before `later`, if that shortens it.

    Without the triangle inequality, an operation that is not critical can shorten the path.
    """
    nodes, after = graph.nodes, graph.nodes[later]
    earlier, machine = after.machine_before, shop.option_machine[after.option]
    operation = graph.order[below(memory.stream, len(graph.order))]
    node, before = nodes[operation], nodes[earlier]
    if node.option == SKIPPED or operation in (earlier, later):
        return
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        if shop.option_machine[option] != machine:
            continue
        time = shop.option_time[option]
        if (
            time + setup_added(extensions, machine, before, node, after) >= 0
            or may_reach(graph, extensions, node.part_after, earlier)
            or may_reach(graph, extensions, later, node.part_before)
        ):
            return
        journey = shop.transport[machine] - node.transport
        head = max(
            arrival(shop, nodes, node) + journey,
            before.end + setup(extensions, machine, before, node),
        )
        tail = max(
            remainder(shop, nodes, node) + journey,
            after.tail + setup(extensions, machine, node, after),
        )
        estimate = max(head + time + tail, bypass(shop, extensions, nodes, node))
        move = Move(operation, np.uint32(option), earlier, node.part_before)  # type: ignore[arg-type]
        consider_move(shop, graph, memory, move, estimate, 0.0)
