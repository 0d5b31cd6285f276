"""The shop floor under a rule: operations join machines' queues, and one at a time is taken."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints
from ipps.search.kernels.compiling import helper, kernel, subroutine
from ipps.search.kernels.setups import Setups, setup_time

Floats = NDArray[np.float64]
SPT, LPT, FIFO, EDD, WSPT, MWKR, SLACK, ATC = range(8)
EARLIEST_END, FASTEST, LEAST_WORK, SHORTEST_QUEUE = range(4)
PLACED, QUEUED, CONTENDING, CLOCK = range(4)  # the entries of `Floor.count`
_NEVER = 2**62


class Orders(NamedTuple):
    """What is to be made, and how it is dispatched. Times are in ticks; see `Scaled`.

    The network's nodes are the operations and then, for each part, its opening and its
    completion. Only operations that are `done` take time; the other nodes pass precedence on.
    """

    rule: int
    machine_rule: int
    active: bool
    look_ahead: float
    done: NDArray[np.bool_]  # by node, like the next two
    part_of: Ints
    first_successor: Ints
    successors: Ints
    first_option: Ints
    option_machine: Ints
    option_time: Ints
    least_time: Ints  # by operation
    transport: Ints
    due: Floats  # by part; infinite if there is none
    weight: Floats
    has_setups: bool
    setups: Setups


class Floor(NamedTuple):
    """The state of a run. `order`, `option` and `start` are its output."""

    count: Ints
    order: Ints
    option: Ints  # by operation, like the next four; set when it joins a queue
    machine: Ints
    time: Ints
    start: Ints  # while it waits, the earliest possible
    log_ratio: Floats  # of weight to time
    queue: Ints  # all machines' waiting operations, in no order
    contenders: Ints
    scores: Floats  # by contender; the smallest wins
    blocked: Ints  # by node: its predecessors that are not finished
    freed: Ints  # scratch: nodes that are blocked no longer
    part_free: Ints
    remaining_work: Ints  # by part, like the next
    remaining_operations: Ints
    machine_free: Ints
    family: Ints  # by machine, like the next two: that of its last operation
    queued_work: Ints
    queue_length: Ints


@helper
def _setup(orders: Orders, floor: Floor, operation: int, machine: int) -> int:
    if not orders.has_setups:
        return 0
    family = orders.setups.family_of[operation]
    return setup_time(orders.setups, machine, floor.family[machine], family)


@helper
def _earliest_start(
    orders: Orders, floor: Floor, operation: int, machine: int, backlog: int
) -> int:
    arrival = floor.part_free[orders.part_of[operation]] + orders.transport[machine]
    free = floor.machine_free[machine] + backlog + _setup(orders, floor, operation, machine)
    return int(max(arrival, free))


@helper
def _join_queue(orders: Orders, floor: Floor, operation: int) -> None:
    """The machine rule picks the queue. Ties go to the machine that is listed first."""
    part, best, least = orders.part_of[operation], 0, _NEVER
    for option in range(orders.first_option[operation], orders.first_option[operation + 1]):
        machine, time = orders.option_machine[option], orders.option_time[option]
        backlog, trip = floor.queued_work[machine], orders.transport[machine]
        if orders.machine_rule == EARLIEST_END:
            score = _earliest_start(orders, floor, operation, machine, backlog) + time + trip
        elif orders.machine_rule == FASTEST:
            score = time + 2 * trip
        elif orders.machine_rule == LEAST_WORK:
            score = backlog + max(0, floor.machine_free[machine] - floor.part_free[part])
        else:
            in_work = floor.machine_free[machine] > floor.part_free[part]
            score = floor.queue_length[machine] + in_work
        if score < least:
            best, least = option, score
    machine, time = orders.option_machine[best], orders.option_time[best]
    floor.option[operation], floor.machine[operation], floor.time[operation] = best, machine, time
    floor.start[operation] = _earliest_start(orders, floor, operation, machine, 0)
    counts = orders.weight[part] > 0 and orders.due[part] < math.inf
    floor.log_ratio[operation] = math.log(orders.weight[part] / time) if counts else -math.inf
    floor.queued_work[machine] += time
    floor.queue_length[machine] += 1
    floor.queue[floor.count[QUEUED]] = operation
    floor.count[QUEUED] += 1


@subroutine
def _finish(orders: Orders, floor: Floor, node: int) -> None:
    """Free what waited for a node, also beyond nodes of no work, and queue it in file order."""
    floor.freed[0], seen, found = node, 0, 1
    while seen < found:
        earlier = floor.freed[seen]
        if seen == 0 or not orders.done[earlier]:
            for arc in range(orders.first_successor[earlier], orders.first_successor[earlier + 1]):
                later = orders.successors[arc]
                part, free = orders.part_of[later], floor.part_free[orders.part_of[earlier]]
                floor.part_free[part] = max(floor.part_free[part], free)
                floor.blocked[later] -= 1
                if floor.blocked[later] == 0:
                    floor.freed[found] = later
                    found += 1
        seen += 1
    ready = 0
    for seen in range(1, found):  # An insertion sort: they are nearly in order.
        operation, place = floor.freed[seen], ready
        if orders.done[operation]:
            while place > 0 and floor.freed[place - 1] > operation:
                floor.freed[place] = floor.freed[place - 1]
                place -= 1
            floor.freed[place] = operation
            ready += 1
    for place in range(ready):
        _join_queue(orders, floor, floor.freed[place])


@kernel
def open_shop(orders: Orders, floor: Floor) -> None:
    operations, parts = len(floor.start), len(floor.part_free)
    for opening in range(operations, operations + parts):
        if floor.blocked[opening] == 0:
            _finish(orders, floor, opening)


@helper
def _find_contenders(orders: Orders, floor: Floor) -> None:
    """Non-delay: those that can start first. Active, after Giffler and Thompson: the operation
    that can end first, and those that would start before then on its machine or its part."""
    clock, first, found = _NEVER, 0, 0
    for place in range(floor.count[QUEUED]):
        operation = floor.queue[place]
        moment = floor.start[operation] + (floor.time[operation] if orders.active else 0)
        if moment < clock or (moment == clock and operation < first):
            clock, first = moment, operation
    machine, part = floor.machine[first], orders.part_of[first]
    for place in range(floor.count[QUEUED]):
        operation = floor.queue[place]
        if orders.active:
            rival = floor.machine[operation] == machine or orders.part_of[operation] == part
            contends = operation == first or (rival and floor.start[operation] < clock)
        else:
            contends = floor.start[operation] == clock
        floor.contenders[found] = operation
        found += contends
    floor.count[CONTENDING], floor.count[CLOCK] = found, clock


@helper
def _score(orders: Orders, floor: Floor, operation: int, horizon: float) -> float:
    """The rule's value, negated where the largest wins. ATC's is a logarithm, as it gets tiny."""
    part, time, rule = orders.part_of[operation], floor.time[operation], orders.rule
    if rule == SPT:
        return float(time)
    if rule == LPT:
        return float(-time)
    if rule == FIFO:
        return float(floor.part_free[part] + orders.transport[floor.machine[operation]])
    if rule == EDD:
        return float(orders.due[part])
    if rule == WSPT:
        return float(time / orders.weight[part]) if orders.weight[part] else math.inf
    if rule == MWKR:
        return float(-floor.remaining_work[part])
    slack = float(orders.due[part] - floor.start[operation] - floor.remaining_work[part])
    if rule == SLACK:
        return slack
    if time == 0 or slack <= 0:
        return float(-floor.log_ratio[operation])
    return float(slack / horizon - floor.log_ratio[operation])


@kernel
def choose(orders: Orders, floor: Floor) -> int:
    """Fill in the contenders and their scores, and return the winner."""
    _find_contenders(orders, floor)
    count, work = floor.count[CONTENDING], 0
    if orders.rule == ATC:
        for place in range(count):
            work += floor.time[floor.contenders[place]]
    horizon = orders.look_ahead * work / count
    winner, least = _NEVER, math.inf
    for place in range(count):
        operation = floor.contenders[place]
        score = floor.scores[place] = _score(orders, floor, operation, horizon)
        if score < least or (score == least and operation < winner):
            winner, least = operation, score
    return winner


@kernel
def take(orders: Orders, floor: Floor, winner: int) -> None:
    """Start the winner as early as it can, which delays others on its machine and its part."""
    part, machine = orders.part_of[winner], floor.machine[winner]
    floor.order[floor.count[PLACED]] = winner
    floor.count[PLACED] += 1
    floor.machine_free[machine] = floor.start[winner] + floor.time[winner]
    floor.family[machine] = orders.setups.family_of[winner]
    floor.queued_work[machine] -= floor.time[winner]
    floor.queue_length[machine] -= 1
    floor.part_free[part] = floor.machine_free[machine] + orders.transport[machine]
    floor.remaining_work[part] -= orders.least_time[winner]
    floor.remaining_operations[part] -= 1
    kept = 0
    for place in range(floor.count[QUEUED]):
        operation = floor.queue[place]
        if operation != winner:
            floor.queue[kept] = operation
            kept += 1
            own = floor.machine[operation]
            if own == machine or orders.part_of[operation] == part:
                floor.start[operation] = _earliest_start(orders, floor, operation, own, 0)
    floor.count[QUEUED] = kept
    _finish(orders, floor, winner)


@kernel
def take_all(orders: Orders, floor: Floor) -> None:
    while floor.count[QUEUED]:
        take(orders, floor, choose(orders, floor))
