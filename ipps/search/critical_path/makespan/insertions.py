"""Moves that give a critical operation another machine, another place in its plan, or both."""

from typing import Any, NamedTuple

import numpy as np

from ipps.search.critical_path.budget import UNLIMITED
from ipps.search.critical_path.makespan.graph import (
    Graph,
    Move,
    bypass,
    machine_tail,
    may_reach,
    nothing,
    part_free,
    part_tail,
    setup,
    setup_freed,
    travel_around,
    travel_into,
)
from ipps.search.critical_path.makespan.tabu_memory import TabuMemory, consider_move
from ipps.search.critical_path.precedence import must_precede
from ipps.search.kernels.compiling import helper, subroutine
from ipps.search.kernels.limits import earliest_end
from ipps.search.kernels.shop import Extensions, Shop

_LONGEST_PLAN_SHIFT = 12


class PlanGap(NamedTuple):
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


@helper
def best_place(
    shop: Shop,
    extensions: Extensions | None,
    graph: Graph,
    operation: int,
    option: int,
    gap_in_plan: PlanGap,
    margin: int,
    setup_price: float,
) -> tuple[int, int, int]:
    """The longest path at the best place on the option's machine, the node before, and the
    set-up time that it adds there. The path is `UNLIMITED` if no place is safe from a cycle.

    That place lies after all that ends before the part arrives, and before all whose tail is no
    longer than the part's own. Set-ups blur both limits, by a margin.
    """
    nodes, node = graph.nodes, graph.nodes[operation]
    machine, time = shop.option_machine[option], shop.option_time[option]
    there, onward = travel_around(
        shop.limits, nodes[gap_in_plan.before], machine, nodes[gap_in_plan.after]
    )
    head = gap_in_plan.free + there + shop.transport[machine]
    tail = gap_in_plan.rest + onward + shop.transport[machine]
    slot = _last_done_by(graph, machine, head - margin)
    least, best, best_before, best_added = UNLIMITED, UNLIMITED, nothing(graph), 0
    while True:
        before, after = graph.queue[np.uint32(slot)], graph.queue[np.uint32(slot + 1)]
        if before == operation:
            before = node.machine_before
        if after == operation:
            after = node.machine_after
        entering = setup(extensions, machine, nodes[before], node)
        leaving = setup(extensions, machine, node, nodes[after])
        start = max(head, nodes[before].end + entering)
        end = earliest_end(shop.limits, machine, start, time)
        estimate = score = end + max(tail, leaving + nodes[after].tail)
        added = 0
        if extensions is not None:
            added = entering + leaving - setup(extensions, machine, nodes[before], nodes[after])
            score += int(setup_price * added)
        if score < least and not (
            may_reach(graph, extensions, gap_in_plan.after, before)
            | may_reach(graph, extensions, after, gap_in_plan.before)
        ):
            least, best, best_before, best_added = score, estimate, before, added
        if nodes[after].tail + margin <= tail or (
            extensions is not None and after == nothing(graph)
        ):
            return best, best_before, best_added
        slot += 1


@subroutine
def _consider_each_machine(
    shop: Shop,
    extensions: Extensions | None,
    graph: Graph,
    memory: TabuMemory,
    operation: int,
    gap_in_plan: PlanGap,
) -> None:
    node, choice = graph.nodes[operation], memory.choice[0]
    closing, saving = bypass(shop, extensions, graph.nodes, node), 0.0
    if extensions is not None:
        machine = shop.option_machine[node.option]
        freed = setup_freed(extensions, graph.nodes, machine, node)
        saving = choice.setup_penalty * extensions.machine_weight[machine] * freed
    for index in range(shop.first_option[operation], shop.first_option[operation + 1]):
        option: Any = np.uint32(index)
        if option == node.option and gap_in_plan.before == node.part_before:
            continue
        machine, floor = shop.option_machine[option], max(gap_in_plan.floor, closing)
        penalty = choice.load_penalty * (
            shop.weighted_time[option] - shop.weighted_time[node.option]
        )
        margin, price = 0, 0.0
        if extensions is not None:
            margin = extensions.longest_setup[machine]
            price, penalty = (
                choice.setup_penalty * extensions.machine_weight[machine],
                penalty - saving,
            )
            if option == node.option:
                floor = gap_in_plan.floor  # It may keep its place, and then no arc closes.
        alone = (
            gap_in_plan.free
            + 2 * shop.transport[machine]
            + shop.option_time[option]
            + gap_in_plan.rest
        )
        if max(floor, alone) + penalty > choice.score:
            continue
        path, before, added = best_place(
            shop, extensions, graph, operation, option, gap_in_plan, margin, price
        )
        if path < UNLIMITED:
            if extensions is not None and before != node.machine_before:
                floor = max(floor, closing)
            move = Move(operation, option, before, gap_in_plan.before)
            consider_move(shop, graph, memory, move, max(path, floor), penalty + price * added)


@helper
def _consider_later(
    shop: Shop,
    extensions: Extensions | None,
    graph: Graph,
    memory: TabuMemory,
    operation: int,
    here: PlanGap,
) -> None:
    """Walk down the plan as far as the network allows. What is passed starts earlier."""
    nodes, node = graph.nodes, graph.nodes[operation]
    over, free, floor = here.after, here.free, here.floor
    for _ in range(_LONGEST_PLAN_SHIFT):
        if over >= nothing(graph) or must_precede(shop, extensions, operation, over):
            break
        other = nodes[over]
        before = node.machine_before if other.machine_before == operation else other.machine_before
        gap = setup(extensions, shop.option_machine[other.option], nodes[before], other)
        free += travel_into(shop.limits, other)
        end = max(nodes[before].end + gap, free + other.transport) + other.time
        free = end + other.transport
        floor = max(floor, end + machine_tail(extensions, nodes[other.machine_after]))
        gap_in_plan = PlanGap(
            over, other.part_after, free, part_tail(nodes[other.part_after]), floor
        )
        _consider_each_machine(shop, extensions, graph, memory, operation, gap_in_plan)
        over = other.part_after


@helper
def _consider_sooner(
    shop: Shop,
    extensions: Extensions | None,
    graph: Graph,
    memory: TabuMemory,
    operation: int,
    here: PlanGap,
) -> None:
    """Walk up the plan as far as the network allows. What is passed gets a shorter tail."""
    nodes, node = graph.nodes, graph.nodes[operation]
    over, rest, floor = here.before, here.rest, here.floor
    for _ in range(_LONGEST_PLAN_SHIFT):
        if over > nothing(graph) or must_precede(shop, extensions, over, operation):
            break
        other = nodes[over]
        after = node.machine_after if other.machine_after == operation else other.machine_after
        gap = setup(extensions, shop.option_machine[other.option], other, nodes[after])
        rest += travel_into(shop.limits, nodes[other.part_after])
        tail = max(gap + nodes[after].tail, rest + other.transport) + other.time
        head = nodes[other.machine_before].end
        if extensions is not None:
            head += other.setup
        rest, floor = tail + other.transport, max(floor, head + tail)
        free = part_free(nodes[other.part_before])
        gap_in_plan = PlanGap(other.part_before, over, free, rest, floor)
        _consider_each_machine(shop, extensions, graph, memory, operation, gap_in_plan)
        over = other.part_before


@helper
def consider_insertions(
    shop: Shop, extensions: Extensions | None, graph: Graph, memory: TabuMemory, operation: int
) -> None:
    nodes, node = graph.nodes, graph.nodes[operation]
    here = PlanGap(
        node.part_before,
        node.part_after,
        part_free(nodes[node.part_before]),
        part_tail(nodes[node.part_after]),
        0,
    )
    if shop.first_option[operation + 1] - shop.first_option[operation] > 1:
        _consider_each_machine(shop, extensions, graph, memory, operation, here)
    _consider_later(shop, extensions, graph, memory, operation, here)
    _consider_sooner(shop, extensions, graph, memory, operation, here)
