"""The moves of the operations on one critical path, each estimated in constant time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints
from ipps.search.critical_path.chance import Stream, below
from ipps.search.critical_path.graph import (
    Graph,
    arrival,
    may_reach,
    nothing,
    part_free,
    part_tail,
    remainder,
)
from ipps.search.critical_path.shop import Indices, Shop, must_precede
from ipps.search.kernels.compiling import helper, kernel

_PAIR_SLOTS = 2**13
_LONGEST_PLAN_SHIFT = 12

CHOICE = np.dtype(
    [
        ("iteration", np.int64),
        ("aspiration", np.int64),
        ("evaluations", np.int64),
        ("cautious", np.int64),
        ("thrift", np.float64),
        ("score", np.float64),
        ("ties", np.int64),
        ("tabu_seen", np.int64),
        ("operation", np.uint32),
        ("option", np.uint32),
        ("machine_before", np.uint32),
        ("part_before", np.uint32),
    ],
    align=True,
)


class Memory(NamedTuple):
    choice: NDArray[Any]
    option_tabu: Ints
    pair_tabu: Ints
    frozen: Ints
    path: Indices
    stream: Stream


def new_memory(shop: Shop, stream: Stream, thrift: float, cautious: bool) -> Memory:
    choice = np.zeros(1, CHOICE)
    choice["thrift"] = thrift
    choice["cautious"] = cautious
    return Memory(
        choice,
        np.zeros(len(shop.option_time), np.int64),
        np.zeros(_PAIR_SLOTS, np.int64),
        np.zeros(len(shop.part_of), np.int64),
        np.zeros(len(shop.part_of), np.uint32),
        stream,
    )


@helper
def pair(earlier: int, later: int) -> int:
    return (earlier * 2731 + later) & (_PAIR_SLOTS - 1)


@kernel
def scan_pairs(shop, graph, memory, operation, option, machine_before, part_before, until):
    """Whether the move restores a forbidden order; with `until`, forbid undoing it."""
    nodes, node = graph.nodes, graph.nodes[operation]
    now = memory.choice[0].iteration
    tabu = False
    if option == node.option:
        slot = np.int64(nodes[machine_before].slot)
        if machine_before == nothing(graph):
            slot = graph.queue_start[shop.option_machine[option]]
        for s in range(node.slot + 1, slot + 1):
            other = graph.queue[s]
            if until:
                memory.pair_tabu[pair(operation, other)] = until
            elif memory.pair_tabu[pair(other, operation)] > now:
                return True
        for s in range(slot + 1, node.slot):
            other = graph.queue[s]
            if until:
                memory.pair_tabu[pair(other, operation)] = until
            elif memory.pair_tabu[pair(operation, other)] > now:
                return True
    if part_before != node.part_before:
        if part_before < nothing(graph) and nodes[part_before].rank > node.rank:
            other = operation
            while other != part_before:
                other = nodes[other].part_after
                if until:
                    memory.pair_tabu[pair(operation, other)] = until
                elif memory.pair_tabu[pair(other, operation)] > now:
                    return True
        else:
            other = node.part_before
            while other != part_before:
                if until:
                    memory.pair_tabu[pair(other, operation)] = until
                elif memory.pair_tabu[pair(operation, other)] > now:
                    return True
                other = nodes[other].part_before
    return tabu


@helper
def _offer(shop, graph, memory, estimate, score, operation, option, machine_before, part_before):
    choice = memory.choice[0]
    choice.evaluations += 1
    if score > choice.score:
        return
    node = graph.nodes[operation]
    if estimate >= choice.aspiration and (
        (memory.option_tabu[option] > choice.iteration and option != node.option)
        or memory.frozen[operation] > choice.iteration
        or (
            (option == node.option or part_before != node.part_before)
            and scan_pairs(
                shop, graph, memory, operation, option, machine_before, part_before, np.int64(0)
            )
        )
    ):
        choice.tabu_seen += 1
        if choice.ties or below(memory.stream, choice.tabu_seen):
            return
    else:
        choice.ties = 1 if score < choice.score else choice.ties + 1
        choice.score = score
        if below(memory.stream, choice.ties):
            return
    choice.operation, choice.option = operation, option
    choice.machine_before, choice.part_before = machine_before, part_before


@helper
def _alone(nodes, node):
    """A stretch of a machine's queue as (time, end, tail, through)."""
    head, rest = arrival(nodes, node), remainder(nodes, node)
    return node.time, head + node.time, node.time + rest, head + node.time + rest


@helper
def _join(a, b):
    return a[0] + b[0], max(a[1] + b[0], b[1]), max(a[2], a[0] + b[2]), max(a[3], b[3], a[1] + b[2])


@helper
def _longest(front, s, rear):
    return max(s[3], front + s[2], s[1] + rear, front + s[0] + rear)


@helper
def _shift(shop, graph, memory, operation, over, passed, later):
    """Offer to move `operation` just beyond `over`, past the stretch `passed`."""
    nodes, node = graph.nodes, graph.nodes[operation]
    if later:
        if may_reach(graph, node.part_after, over):
            return
        before = over
        estimate = _longest(
            nodes[node.machine_before].end,
            _join(passed, _alone(nodes, node)),
            nodes[nodes[over].machine_after].tail,
        )
    else:
        if may_reach(graph, over, node.part_before):
            return
        before = nodes[over].machine_before
        estimate = _longest(
            nodes[before].end, _join(_alone(nodes, node), passed), nodes[node.machine_after].tail
        )
    _offer(
        shop,
        graph,
        memory,
        estimate,
        float(estimate),
        operation,
        node.option,
        before,
        node.part_before,
    )


@helper
def _block_moves(shop, graph, memory, first, last, front_matters, rear_matters):
    nodes, path = graph.nodes, memory.path
    if front_matters:
        passed = _alone(nodes, nodes[path[first]])
        inner = _alone(nodes, nodes[path[first + 1]])
        for index in range(first + 1, last + 1):
            _shift(shop, graph, memory, path[index], path[first], passed, False)
            this = _alone(nodes, nodes[path[index]])
            passed = _join(passed, this)
            if index > first + 1:
                inner = _join(inner, this)
                if shop.tune[0] == 0:
                    _shift(shop, graph, memory, path[first], path[index], inner, True)
    if rear_matters:
        passed = _alone(nodes, nodes[path[last]])
        inner = _alone(nodes, nodes[path[last - 1]])
        for index in range(last - 1, first - 1 + front_matters, -1):
            _shift(shop, graph, memory, path[index], path[last], passed, True)
            this = _alone(nodes, nodes[path[index]])
            passed = _join(this, passed)
            if index < last - 1:
                inner = _join(this, inner)
                if shop.tune[0] == 0:
                    _shift(shop, graph, memory, path[last], path[index], inner, False)


@kernel
def _insertions(shop, graph, memory, operation, part_before, part_after, free, rest, floor):
    nodes, node, queue = graph.nodes, graph.nodes[operation], graph.queue
    choice = memory.choice[0]
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        if option == node.option and part_before == node.part_before:
            continue
        machine, time = shop.option_machine[option], shop.option_time[option]
        head, tail = free + shop.transport[machine], rest + shop.transport[machine]
        waste = choice.thrift * (shop.option_burden[option] - shop.option_burden[node.option])
        if (
            shop.tune[15]
            and part_before == node.part_before
            and head + time + tail >= node.end - node.time + node.tail
        ):
            waste += shop.tune[15] * node.time
        if max(floor, head + time + tail) + waste > choice.score:
            continue
        slot, span = (
            np.int64(graph.queue_start[machine]),
            np.int64(graph.queue_end[machine]) - graph.queue_start[machine],
        )
        while span > 1:
            half = span >> 1
            slot += half * (nodes[queue[np.uint32(slot + half)]].end <= head)
            span -= half
        best, best_before = 2**62, nothing(graph)
        while True:
            before, after = queue[np.uint32(slot)], queue[np.uint32(slot + 1)]
            if before == operation:
                before = node.machine_before
            if after == operation:
                after = node.machine_after
            estimate = max(head, nodes[before].end) + time + max(tail, nodes[after].tail)
            if estimate < best and not (
                may_reach(graph, part_after, before) | may_reach(graph, after, part_before)
            ):
                best, best_before = estimate, before
            if nodes[after].tail <= tail:
                break
            slot += 1
        if best < 2**62:
            best = max(best, floor)
            _offer(
                shop,
                graph,
                memory,
                best,
                best + waste,
                operation,
                np.uint32(option),
                best_before,
                part_before,
            )


@helper
def _reroutes(shop, graph, memory, operation, replan):
    nodes, node = graph.nodes, graph.nodes[operation]
    floor = 0
    choice = memory.choice[0]
    if choice.cautious:
        floor = nodes[node.machine_before].end + nodes[node.machine_after].tail
    free, rest = part_free(nodes[node.part_before]), part_tail(nodes[node.part_after])
    flexible = shop.first_option[operation + 1] - shop.first_option[operation] > 1
    if flexible:
        _insertions(
            shop, graph, memory, operation, node.part_before, node.part_after, free, rest, floor
        )
    if not replan:
        return
    over = node.part_after
    for _ in range(_LONGEST_PLAN_SHIFT):
        if over == nothing(graph) or must_precede(shop, operation, over):
            break
        other = nodes[over]
        machine_before = (
            node.machine_before if other.machine_before == operation else other.machine_before
        )
        end = max(nodes[machine_before].end, free + other.transport) + other.time
        free = end + other.transport
        if shop.tune[2] == 0:
            floor = max(floor, end + nodes[other.machine_after].tail)
        _insertions(
            shop,
            graph,
            memory,
            operation,
            over,
            other.part_after,
            free,
            part_tail(nodes[other.part_after]),
            floor,
        )
        over = other.part_after
    floor = 0
    if choice.cautious:
        floor = nodes[node.machine_before].end + nodes[node.machine_after].tail
    over = node.part_before
    for _ in range(_LONGEST_PLAN_SHIFT):
        if over > nothing(graph) or must_precede(shop, over, operation):
            break
        other = nodes[over]
        machine_after = (
            node.machine_after if other.machine_after == operation else other.machine_after
        )
        tail = max(nodes[machine_after].tail, rest + other.transport) + other.time
        rest = tail + other.transport
        if shop.tune[2] == 0:
            floor = max(floor, tail + nodes[other.machine_before].end)
        _insertions(
            shop,
            graph,
            memory,
            operation,
            other.part_before,
            over,
            part_free(nodes[other.part_before]),
            rest,
            floor,
        )
        over = other.part_before


@kernel
def choose_move(shop: Shop, graph: Graph, memory: Memory, length: int) -> bool:
    nodes, path, choice = graph.nodes, memory.path, memory.choice[0]
    choice.score, choice.ties, choice.tabu_seen = np.inf, 0, 0
    first = 0
    for index in range(length):
        if index + 1 == length or nodes[path[index]].machine_after != path[index + 1]:
            if index > first:
                opener, closer = nodes[path[first]], nodes[path[index]]
                _block_moves(
                    shop,
                    graph,
                    memory,
                    first,
                    index,
                    opener.end > opener.time,
                    closer.tail > closer.time,
                )
            first = index + 1
    for index in range(length):
        _reroutes(shop, graph, memory, path[index], shop.tune[39] > 0)
    return choice.ties + choice.tabu_seen > 0
