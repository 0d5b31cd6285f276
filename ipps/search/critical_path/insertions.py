"""Moves that give a critical operation another machine, another place in its plan, or both."""

from typing import Any, NamedTuple

import numpy as np

from ipps.search.critical_path.allowance import UNLIMITED
from ipps.search.critical_path.graph import Graph, may_reach, nothing, part_free, part_tail
from ipps.search.critical_path.memory import Memory, Move, offer
from ipps.search.critical_path.shop import Shop, must_precede
from ipps.search.kernels.compiling import helper, subroutine

_LONGEST_PLAN_SHIFT = 12


class _Opening(NamedTuple):
    """A place in a part's plan, between two nodes."""

    before: int
    after: int
    free: int  # when the part could set out
    rest: int  # the longest path from its return
    floor: int  # the longest of the paths that the move makes elsewhere


@helper
def _last_done_by(graph: Graph, machine: int, moment: int) -> int:
    """The slot of the machine's last operation that ends by then, by bisection."""
    slot: Any = np.int64(graph.queue_start[machine])
    span = graph.queue_end[machine] - slot
    while span > 1:
        half = span >> 1
        slot += half * (graph.nodes[graph.queue[np.uint32(slot + half)]].end <= moment)
        span -= half
    return int(slot)


@subroutine
def _offer_each_machine(
    shop: Shop, graph: Graph, memory: Memory, operation: int, opening: _Opening
) -> None:
    """Offer the best place on each machine.

    It lies after all that ends before the part arrives, and before all whose tail is no longer
    than the part's own.
    """
    nodes, node, choice = graph.nodes, graph.nodes[operation], memory.choice[0]
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        if option == node.option and opening.before == node.part_before:
            continue
        machine, time = shop.option_machine[option], shop.option_time[option]
        head, tail = opening.free + shop.transport[machine], opening.rest + shop.transport[machine]
        waste = choice.thrift * (shop.option_burden[option] - shop.option_burden[node.option])
        if max(opening.floor, head + time + tail) + waste > choice.score:
            continue
        slot = _last_done_by(graph, machine, head)
        best, best_before = UNLIMITED, nothing(graph)
        while True:
            before, after = graph.queue[np.uint32(slot)], graph.queue[np.uint32(slot + 1)]
            if before == operation:
                before = node.machine_before
            if after == operation:
                after = node.machine_after
            estimate = max(head, nodes[before].end) + time + max(tail, nodes[after].tail)
            if estimate < best and not (
                may_reach(graph, opening.after, before) | may_reach(graph, after, opening.before)
            ):
                best, best_before = estimate, before
            if nodes[after].tail <= tail:
                break
            slot += 1
        if best < UNLIMITED:
            move = Move(operation, np.uint32(option), best_before, opening.before)  # type: ignore[arg-type]
            offer(shop, graph, memory, move, max(best, opening.floor), waste)


@helper
def _offer_later(shop: Shop, graph: Graph, memory: Memory, operation: int, here: _Opening) -> None:
    """Walk down the plan as far as the network allows. What is passed starts earlier."""
    nodes, node = graph.nodes, graph.nodes[operation]
    over, free, floor = here.after, here.free, here.floor
    for _ in range(_LONGEST_PLAN_SHIFT):
        if over == nothing(graph) or must_precede(shop, operation, over):
            break
        other = nodes[over]
        before = node.machine_before if other.machine_before == operation else other.machine_before
        end = max(nodes[before].end, free + other.transport) + other.time
        free, floor = end + other.transport, max(floor, end + nodes[other.machine_after].tail)
        opening = _Opening(over, other.part_after, free, part_tail(nodes[other.part_after]), floor)
        _offer_each_machine(shop, graph, memory, operation, opening)
        over = other.part_after


@helper
def _offer_sooner(shop: Shop, graph: Graph, memory: Memory, operation: int, here: _Opening) -> None:
    """Walk up the plan as far as the network allows. What is passed gets a shorter tail."""
    nodes, node = graph.nodes, graph.nodes[operation]
    over, rest, floor = here.before, here.rest, here.floor
    for _ in range(_LONGEST_PLAN_SHIFT):
        if over > nothing(graph) or must_precede(shop, over, operation):
            break
        other = nodes[over]
        after = node.machine_after if other.machine_after == operation else other.machine_after
        tail = max(nodes[after].tail, rest + other.transport) + other.time
        rest, floor = tail + other.transport, max(floor, tail + nodes[other.machine_before].end)
        free = part_free(nodes[other.part_before])
        opening = _Opening(other.part_before, over, free, rest, floor)
        _offer_each_machine(shop, graph, memory, operation, opening)
        over = other.part_before


@helper
def offer_insertions(shop: Shop, graph: Graph, memory: Memory, operation: int) -> None:
    nodes, node = graph.nodes, graph.nodes[operation]
    here = _Opening(
        node.part_before,
        node.part_after,
        part_free(nodes[node.part_before]),
        part_tail(nodes[node.part_after]),
        nodes[node.machine_before].end + nodes[node.machine_after].tail,
    )
    if shop.first_option[operation + 1] - shop.first_option[operation] > 1:
        _offer_each_machine(shop, graph, memory, operation, here)
    _offer_later(shop, graph, memory, operation, here)
    _offer_sooner(shop, graph, memory, operation, here)
