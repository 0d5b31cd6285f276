"""The shop floor under a rule: operations join machines' queues, and one at a time is taken."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints
from ipps.search.kernels.compiling import helper, kernel, subroutine
from ipps.search.kernels.setups import Setups, setup_time

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]
SPT, LPT, FIFO, EDD, WSPT, MWKR, SLACK, ATC = range(8)
EARLIEST_END, FASTEST, LEAST_WORK, SHORTEST_QUEUE = range(4)
PLACED, QUEUED, CONTENDING, CLOCK = range(4)  # the entries of `Floor.tally`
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
    has_table: NDArray[np.bool_]  # by machine: whether it lists set-ups for pairs of families
    setups: Setups


class Queue(NamedTuple):
    """All machines' waiting operations, in no order. Each step scans them, so they lie packed."""

    operation: Ints
    part: Indices
    machine: Indices
    time: Ints
    start: Ints  # the earliest possible
    merit: Floats  # what of the rule's score does not change while the operation waits
    family: Ints
    arrival: Ints  # when its part could be at the machine


class Floor(NamedTuple):
    """The state of a run. `order`, `option` and `start` are its output."""

    tally: Ints
    order: Ints
    option: Ints  # by operation, like the next
    start: Ints
    queue: Queue
    contenders: Indices  # places in the queue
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
def _earliest_start(
    orders: Orders, floor: Floor, part: int, family: int, machine: int, backlog: int
) -> int:
    free = floor.machine_free[machine] + backlog
    free += setup_time(orders.setups, machine, floor.family[machine], family)
    return int(max(floor.part_free[part] + orders.transport[machine], free))


@helper
def _merit(orders: Orders, part: int, time: int) -> float:
    rule, weight, due = orders.rule, float(orders.weight[part]), float(orders.due[part])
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
def _join_queue(orders: Orders, floor: Floor, operation: int) -> None:
    """The machine rule picks the queue. Ties go to the machine that is listed first."""
    part, best, least = orders.part_of[operation], 0, _NEVER
    family = orders.setups.family_of[operation]
    for option in range(orders.first_option[operation], orders.first_option[operation + 1]):
        machine, time = orders.option_machine[option], orders.option_time[option]
        backlog, trip = floor.queued_work[machine], orders.transport[machine]
        if orders.machine_rule == EARLIEST_END:
            score = _earliest_start(orders, floor, part, family, machine, backlog) + time + trip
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
    floor.option[operation] = best
    queue, place = floor.queue, floor.tally[QUEUED]
    queue.operation[place], queue.part[place], queue.family[place] = operation, part, family
    queue.machine[place], queue.time[place] = machine, time
    queue.start[place] = _earliest_start(orders, floor, part, family, machine, 0)
    queue.arrival[place] = floor.part_free[part] + orders.transport[machine]
    queue.merit[place] = _merit(orders, part, time)
    floor.queued_work[machine] += time
    floor.queue_length[machine] += 1
    floor.tally[QUEUED] += 1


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
def _find_non_delay(floor: Floor) -> None:
    """The contenders are those that can start first."""
    starts, clock, found = floor.queue.start, _NEVER, 0
    for place in range(floor.tally[QUEUED]):
        clock = min(clock, starts[place])
    for place in range(floor.tally[QUEUED]):
        floor.contenders[np.uint32(found)] = place
        found += starts[place] == clock
    floor.tally[CONTENDING], floor.tally[CLOCK] = found, clock


@helper
def _find_active(floor: Floor) -> None:
    """After Giffler and Thompson: the operation that can end first, and those that could start
    before then on its machine or its part."""
    queue, clock, first, found = floor.queue, _NEVER, 0, 0
    for place in range(floor.tally[QUEUED]):
        end = queue.start[place] + queue.time[place]
        if end <= clock and (end < clock or queue.operation[place] < queue.operation[first]):
            clock, first = end, place
    machine, part = queue.machine[first], queue.part[first]
    for place in range(floor.tally[QUEUED]):
        rival = (queue.machine[place] == machine) | (queue.part[place] == part)
        floor.contenders[np.uint32(found)] = place
        found += (place == first) | (rival & (queue.start[place] < clock))
    floor.tally[CONTENDING], floor.tally[CLOCK] = found, clock


@helper
def _score(orders: Orders, floor: Floor, place: int, discount: float) -> float:
    """The rule's value, negated where the largest wins. ATC's is a logarithm, as it gets tiny."""
    queue, rule, part = floor.queue, orders.rule, floor.queue.part[place]
    if rule == FIFO:
        return float(queue.arrival[place])
    if rule == MWKR:
        return float(-floor.remaining_work[part])
    if rule < SLACK:
        return float(queue.merit[place])
    slack = float(orders.due[part] - queue.start[place] - floor.remaining_work[part])
    return slack if rule == SLACK else float(queue.merit[place] + max(0.0, slack) * discount)


@kernel
def choose(orders: Orders, floor: Floor) -> int:
    """Fill in the contenders and their scores, and return the winner's place in the queue."""
    if orders.active:
        _find_active(floor)
    else:
        _find_non_delay(floor)
    queue, count, work = floor.queue, floor.tally[CONTENDING], 0
    if orders.rule == ATC:
        for index in range(count):
            work += queue.time[floor.contenders[index]]
    discount = count / (orders.look_ahead * max(1, work))
    winner, least = floor.contenders[0], math.inf
    for index in range(count):
        place = floor.contenders[index]
        score = floor.scores[index] = _score(orders, floor, place, discount)
        if score <= least and (score < least or queue.operation[place] < queue.operation[winner]):
            winner, least = place, score
    return int(winner)


@helper
def _leave_queue(floor: Floor, place: int) -> None:
    floor.tally[QUEUED] -= 1
    queue, last = floor.queue, floor.tally[QUEUED]
    queue.operation[place], queue.part[place] = queue.operation[last], queue.part[last]
    queue.machine[place], queue.time[place] = queue.machine[last], queue.time[last]
    queue.start[place], queue.merit[place] = queue.start[last], queue.merit[last]
    queue.family[place], queue.arrival[place] = queue.family[last], queue.arrival[last]


@helper
def _wait_for_machine(orders: Orders, floor: Floor, machine: int) -> None:
    """Its queue's starts are worked out afresh: with another set-up, one may even be earlier."""
    queue, free, last = floor.queue, floor.machine_free[machine], floor.family[machine]
    usual, has_table = orders.setups.usual[machine], orders.has_table[machine]
    for place in range(floor.tally[QUEUED]):
        if queue.machine[place] == machine:
            family = queue.family[place]
            if has_table:
                setup = setup_time(orders.setups, machine, last, family)
            else:
                setup = usual * (family != last)
            queue.start[place] = max(queue.arrival[place], free + setup)


@kernel
def take(orders: Orders, floor: Floor, winner: int) -> None:
    """Start the operation at that place, which delays others on its machine and its part."""
    queue = floor.queue
    operation, part, machine = queue.operation[winner], queue.part[winner], queue.machine[winner]
    floor.order[floor.tally[PLACED]], floor.start[operation] = operation, queue.start[winner]
    floor.tally[PLACED] += 1
    end = floor.machine_free[machine] = queue.start[winner] + queue.time[winner]
    floor.family[machine] = queue.family[winner]
    floor.queued_work[machine] -= queue.time[winner]
    floor.queue_length[machine] -= 1
    back = floor.part_free[part] = end + orders.transport[machine]
    floor.remaining_work[part] -= orders.least_time[operation]
    floor.remaining_operations[part] -= 1
    _leave_queue(floor, winner)
    if floor.remaining_operations[part]:
        for place in range(floor.tally[QUEUED]):
            if queue.part[place] == part:
                queue.arrival[place] = back + orders.transport[queue.machine[place]]
                queue.start[place] = max(queue.start[place], queue.arrival[place])
    _wait_for_machine(orders, floor, machine)
    _finish(orders, floor, operation)


@kernel
def take_all(orders: Orders, floor: Floor) -> None:
    while floor.tally[QUEUED]:
        take(orders, floor, choose(orders, floor))
