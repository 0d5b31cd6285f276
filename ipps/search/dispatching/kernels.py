"""The shop floor under a rule: operations join machines' queues, and one at a time is taken."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints
from ipps.search.kernels.compiling import helper, kernel, subroutine
from ipps.search.kernels.limits import after_work, holds_resources
from ipps.search.kernels.shop import (
    Clocks,
    Extensions,
    Floats,
    Indices,
    Shop,
    arrival,
    commit,
    earliest_after,
    end_of,
    part_ready,
    reset,
)

SPT, LPT, FIFO, EDD, WSPT, MWKR, SLACK, ATC = range(8)
EARLIEST_END, FASTEST, LEAST_WORK, SHORTEST_QUEUE = range(4)
PLACED, QUEUED, CONTENDING, CLOCK = range(4)  # the entries of `Floor.counts`
_NEVER = 2**62


class RuleData(NamedTuple):
    """How the shop is dispatched. Times are in ticks; see `Scaled`.

    The network's nodes are the operations and then, for each part, its opening and its
    completion. Only operations that are `done` take time; the other nodes pass precedence on.
    """

    rule: int
    machine_rule: int
    active: bool
    look_ahead: float
    done: NDArray[np.bool_]  # by node, like the next
    first_successor: Ints
    successors: Ints
    least_time: Ints  # by operation
    due: Floats  # by part; infinite if there is none
    weight: Floats


class Queue(NamedTuple):
    """All machines' waiting operations, in no order. Each step scans them, so they lie packed."""

    operation: Indices
    part: Indices
    machine: Indices
    time: Ints
    start: Ints  # the earliest possible
    end: Ints
    static_score: Floats  # what of the rule's score does not change while the operation waits
    arrival: Ints  # when its part could be at the machine


class Floor(NamedTuple):
    """The state of a run. `order`, `option` and `clocks.start` are its output."""

    counts: Ints
    order: Ints
    option: Indices  # by operation
    clocks: Clocks
    queue: Queue
    contenders: Indices  # places in the queue
    scores: Floats  # by contender; the smallest wins
    blocked: Ints  # by node: its predecessors that are not finished
    freed: Ints  # scratch: nodes that are blocked no longer
    remaining_work: Ints  # by part, like the next
    remaining_operations: Ints
    queued_work: Ints  # by machine, like the next
    queue_length: Ints


@helper
def _static_score(rule_data: RuleData, part: int, time: int) -> float:
    rule, weight, due = rule_data.rule, float(rule_data.weight[part]), float(rule_data.due[part])
    if rule == SPT:
        return float(time)
    if rule == LPT:
        return float(-time)
    if rule == WSPT:
        return time / weight if weight else math.inf
    if rule == ATC:
        return -math.log(weight / time) if weight and due < math.inf else math.inf
    return due


@helper
def _update_after(
    shop: Shop, extensions: Extensions | None, floor: Floor, place: int, free: int, family: int
) -> None:
    """Its machine is `free` then, and set up for `family`."""
    queue, clocks = floor.queue, floor.clocks
    operation, there = queue.operation[place], queue.arrival[place]
    option, machine, time = floor.option[operation], queue.machine[place], queue.time[place]
    start = earliest_after(shop, extensions, clocks, operation, option, there, free, family)
    queue.start[place] = start
    queue.end[place] = after_work(shop.limits, clocks.limits, machine, start, time)


@helper
def _update_times(shop: Shop, extensions: Extensions | None, floor: Floor, place: int) -> None:
    """When the operation at that place would start and end, given its arrival."""
    machine, clocks = floor.queue.machine[place], floor.clocks
    _update_after(shop, extensions, floor, place, clocks.machine[machine], clocks.family[machine])


@helper
def _join_queue(
    shop: Shop, extensions: Extensions | None, rule_data: RuleData, floor: Floor, operation: int
) -> None:
    """The machine rule picks the queue. Ties go to the machine that is listed first."""
    clocks, part, least = floor.clocks, shop.part_of[operation], _NEVER
    ready = part_ready(shop, extensions, clocks, part)
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        machine, time = shop.option_machine[option], shop.option_time[option]
        free, backlog = clocks.machine[machine], floor.queued_work[machine]
        if rule_data.machine_rule == EARLIEST_END:
            there = arrival(shop, extensions, clocks, operation, machine)
            free = after_work(shop.limits, clocks.limits, machine, free, backlog)
            family = clocks.family[machine]
            start = earliest_after(shop, extensions, clocks, operation, option, there, free, family)
            score = end_of(shop, clocks, option, start) + shop.transport[machine]
        elif rule_data.machine_rule == FASTEST:
            score = time + 2 * shop.transport[machine]
        elif rule_data.machine_rule == LEAST_WORK:
            score = backlog + max(0, free - ready)
        else:
            score = floor.queue_length[machine] + (free > ready)
        if score < least:
            floor.option[operation], least = option, score
    best = floor.option[operation]
    machine, time = shop.option_machine[best], shop.option_time[best]
    queue, place = floor.queue, floor.counts[QUEUED]
    queue.operation[place], queue.part[place] = operation, part
    queue.machine[place], queue.time[place] = machine, time
    queue.arrival[place] = arrival(shop, extensions, clocks, operation, machine)
    _update_times(shop, extensions, floor, place)
    queue.static_score[place] = _static_score(rule_data, part, time)
    floor.queued_work[machine] += time
    floor.queue_length[machine] += 1
    floor.counts[QUEUED] += 1


@subroutine
def _finish(
    shop: Shop, extensions: Extensions | None, rule_data: RuleData, floor: Floor, node: int
) -> None:
    """Free what waited for a node, also beyond nodes of no work, and queue it in file order."""
    floor.freed[0], seen, found = node, 0, 1
    while seen < found:
        earlier = floor.freed[seen]
        if seen == 0 or not rule_data.done[earlier]:
            for arc in range(
                rule_data.first_successor[earlier], rule_data.first_successor[earlier + 1]
            ):
                later = rule_data.successors[arc]
                floor.blocked[later] -= 1
                if floor.blocked[later] == 0:
                    floor.freed[found] = later
                    found += 1
        seen += 1
    ready = 0
    for seen in range(1, found):  # An insertion sort: they are nearly in order.
        operation, place = floor.freed[seen], ready
        if rule_data.done[operation]:
            while place > 0 and floor.freed[place - 1] > operation:
                floor.freed[place] = floor.freed[place - 1]
                place -= 1
            floor.freed[place] = operation
            ready += 1
    for place in range(ready):
        _join_queue(shop, extensions, rule_data, floor, floor.freed[place])


@kernel
def open_shop(shop: Shop, extensions: Extensions | None, rule_data: RuleData, floor: Floor) -> None:
    reset(shop, extensions, floor.clocks)
    operations, parts = len(shop.part_of), len(shop.release)
    for opening in range(operations, operations + parts):
        if floor.blocked[opening] == 0:
            _finish(shop, extensions, rule_data, floor, opening)


@helper
def _find_non_delay(floor: Floor) -> None:
    """The contenders are those that can start first."""
    starts, clock, found = floor.queue.start, _NEVER, 0
    for place in range(floor.counts[QUEUED]):
        clock = min(clock, starts[place])
    for place in range(floor.counts[QUEUED]):
        floor.contenders[np.uint32(found)] = place
        found += starts[place] == clock
    floor.counts[CONTENDING], floor.counts[CLOCK] = found, clock


@helper
def _find_active(floor: Floor) -> None:
    """After Giffler and Thompson: the operation that can end first, and those that could start
    before then on its machine or its part."""
    queue, clock, first, found = floor.queue, _NEVER, 0, 0
    for place in range(floor.counts[QUEUED]):
        end = queue.end[place]
        if end <= clock and (end < clock or queue.operation[place] < queue.operation[first]):
            clock, first = end, place
    machine, part = queue.machine[first], queue.part[first]
    for place in range(floor.counts[QUEUED]):
        rival = (queue.machine[place] == machine) | (queue.part[place] == part)
        floor.contenders[np.uint32(found)] = place
        found += (place == first) | (rival & (queue.start[place] < clock))
    floor.counts[CONTENDING], floor.counts[CLOCK] = found, clock


@helper
def _score(rule_data: RuleData, floor: Floor, place: int, discount: float) -> float:
    """The rule's value, negated where the largest wins. ATC's is a logarithm, as it gets tiny."""
    queue, rule, part = floor.queue, rule_data.rule, floor.queue.part[place]
    if rule == FIFO:
        return float(queue.arrival[place])
    if rule == MWKR:
        return float(-floor.remaining_work[part])
    if rule < SLACK:
        return float(queue.static_score[place])
    slack = float(rule_data.due[part] - queue.start[place] - floor.remaining_work[part])
    return slack if rule == SLACK else float(queue.static_score[place] + max(0.0, slack) * discount)


@kernel
def choose(rule_data: RuleData, floor: Floor) -> int:
    """Fill in the contenders and their scores, and return the winner's place in the queue."""
    if rule_data.active:
        _find_active(floor)
    else:
        _find_non_delay(floor)
    queue, count, work = floor.queue, floor.counts[CONTENDING], 0
    if rule_data.rule == ATC:
        for index in range(count):
            work += queue.time[floor.contenders[index]]
    discount = count / (rule_data.look_ahead * max(1, work))
    winner, least = floor.contenders[0], math.inf
    for index in range(count):
        place = floor.contenders[index]
        score = floor.scores[index] = _score(rule_data, floor, place, discount)
        if score <= least and (score < least or queue.operation[place] < queue.operation[winner]):
            winner, least = place, score
    return int(winner)


@helper
def _leave_queue(floor: Floor, place: int) -> None:
    floor.counts[QUEUED] -= 1
    queue, last = floor.queue, floor.counts[QUEUED]
    queue.operation[place], queue.part[place] = queue.operation[last], queue.part[last]
    queue.machine[place], queue.time[place] = queue.machine[last], queue.time[last]
    queue.start[place], queue.static_score[place] = queue.start[last], queue.static_score[last]
    queue.arrival[place], queue.end[place] = queue.arrival[last], queue.end[last]


@kernel
def take(
    shop: Shop, extensions: Extensions | None, rule_data: RuleData, floor: Floor, winner: int
) -> None:
    """Start the operation at that place, which delays others on its machine, part and resources."""
    queue, clocks = floor.queue, floor.clocks
    operation, part, machine = queue.operation[winner], queue.part[winner], queue.machine[winner]
    floor.order[floor.counts[PLACED]] = operation
    floor.counts[PLACED] += 1
    commit(shop, extensions, clocks, operation, floor.option[operation], queue.start[winner])
    floor.queued_work[machine] -= queue.time[winner]
    floor.queue_length[machine] -= 1
    floor.remaining_work[part] -= rule_data.least_time[operation]
    floor.remaining_operations[part] -= 1
    _leave_queue(floor, winner)
    # Starts are worked out afresh: with another set-up, one may even be earlier.
    for place in range(floor.counts[QUEUED] if floor.remaining_operations[part] else 0):
        if queue.part[place] == part:
            other = queue.operation[place]
            queue.arrival[place] = arrival(shop, extensions, clocks, other, queue.machine[place])
            _update_times(shop, extensions, floor, place)
    holds = holds_resources(shop.limits, operation)
    free, family = clocks.machine[machine], clocks.family[machine]
    for place in range(floor.counts[QUEUED]):
        if queue.machine[place] == machine:
            _update_after(shop, extensions, floor, place, free, family)
        elif holds and holds_resources(shop.limits, queue.operation[place]):
            _update_times(shop, extensions, floor, place)
    _finish(shop, extensions, rule_data, floor, np.int64(operation))  # type: ignore[arg-type]


@kernel
def take_all(shop: Shop, extensions: Extensions | None, rule_data: RuleData, floor: Floor) -> None:
    while floor.counts[QUEUED]:
        take(shop, extensions, rule_data, floor, choose(rule_data, floor))
