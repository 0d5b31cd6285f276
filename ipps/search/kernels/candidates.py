"""Valuing all candidates of an inner iteration at once.

An inner loop never changes the dispatch order, and each candidate differs from the current
solution in one machine. So WIDTH candidates are decoded side by side, one in each lane: every
step is the same in all lanes, except that one lane sends its own operation to another machine.
Each lane does exactly the decoder's arithmetic, so the values are exact.
"""

from typing import Any

import numpy as np

from ipps.search.kernels.compiling import helper
from ipps.search.kernels.decoder import FLOW_TIME, MAKESPAN, Decoding, Indices, Shop
from ipps.search.kernels.lanes import (
    WIDTH,
    add,
    like,
    load,
    maximum,
    multiply,
    only,
    store,
    where,
)
from ipps.search.kernels.workspace import Records, Workspace


@helper
def assign(work: Workspace, operation: int, option: int) -> None:
    step, choice = work.steps[work.position[operation]], work.choices[option]
    step.machine_row, step.time, step.transport = choice.machine_row, choice.time, choice.transport
    work.options[operation] = option
    work.current[step.lane] = option


@helper
def lay_out(shop: Shop, options: Indices, decoding: Decoding, work: Workspace) -> None:
    """Write the steps for `decoding.order`, and give each flexible operation its lane."""
    machines, parts = len(shop.transport), len(shop.release)
    ready_row = decoding.part_free
    for part in range(parts):
        ready_row[part] = (machines + parts + part) * WIDTH
    lane = 0
    for position in range(len(options)):
        operation, step = decoding.order[position], work.steps[position]
        part = shop.part_of[operation]
        step.ready_row = ready_row[part]
        step.part_row = ready_row[part] = (machines + part) * WIDTH
        step.lane = len(work.drawn) - 1
        alternatives = shop.first_option[operation + 1] - shop.first_option[operation] - 1
        if alternatives:
            if lane % WIDTH == 0:
                work.first_step[lane // WIDTH] = position
            step.lane = lane
            work.operation[lane] = operation
            work.first_option[lane] = shop.first_option[operation]
            work.alternatives[lane] = alternatives
            lane += 1
        work.position[operation] = position
        assign(work, operation, options[operation])
    work.first_step[len(work.first_step) - 1] = len(options)


@helper
def _shared_steps(steps: Records, clock: Records, begin: Any, end: Any) -> None:
    for position in range(np.uint64(begin), np.uint64(end)):
        step = steps[position]
        arrival = add(load(clock, step.ready_row), step.transport)
        finish = add(maximum(arrival, load(clock, step.machine_row)), step.time)
        back = add(finish, step.transport)
        machine_row, part_row = step.machine_row, step.part_row
        store(clock, machine_row, finish)
        store(clock, part_row, back)


@helper
def _parting_steps(work: Workspace, block: int, iteration: int) -> None:
    """The steps at which one lane of this block leaves the current solution."""
    clock = work.clock
    for position in range(work.first_step[block], work.first_step[block + 1]):
        step = work.steps[position]
        lane, machine_row, part_row = step.lane, step.machine_row, step.part_row
        option = np.uint32(work.drawn[lane])
        other = work.choices[option]
        other_row = other.machine_row
        own = only(min(lane - block * WIDTH, WIDTH))

        free, other_free = load(clock, machine_row), load(clock, other_row)
        transport = where(own, other.transport, like(clock, step.transport))
        arrival = add(load(clock, step.ready_row), transport)
        time = where(own, other.time, like(clock, step.time))
        finish = add(maximum(arrival, where(own, other_free, free)), time)
        store(clock, other_row, where(own, finish, other_free))
        store(clock, machine_row, where(own, free, finish))
        store(clock, part_row, add(finish, transport))
        work.is_tabu[lane] = work.tabu_until[option] >= iteration


@helper
def _costs(shop: Shop, work: Workspace) -> Any:
    clock, first = work.clock, len(shop.transport)
    if shop.kind == MAKESPAN:
        latest = like(clock, 0)
        for part in range(len(shop.due)):
            latest = maximum(latest, load(clock, (first + part) * WIDTH))
        return like(work.cost, latest)
    total = like(work.cost, 0)
    if shop.kind == FLOW_TIME:
        releases = 0
        for part in range(len(shop.due)):
            total = add(total, load(clock, (first + part) * WIDTH))
            releases += shop.due[part]
        return add(total, -releases)
    for part in range(len(shop.due)):
        late = maximum(add(load(clock, (first + part) * WIDTH), -shop.due[part]), 0)
        total = add(total, multiply(like(work.cost, late), shop.weight[part]))
    return total


@helper
def decode_candidates(shop: Shop, work: Workspace, iteration: int) -> None:
    """Fill `work.cost` and `work.is_tabu` for the options in `work.drawn`."""
    for block in range(len(work.first_step) - 1):
        for machine in range(len(shop.transport)):
            store(work.clock, machine * WIDTH, 0)
        _shared_steps(work.steps, work.clock, 0, work.first_step[block])
        _parting_steps(work, block, iteration)
        _shared_steps(work.steps, work.clock, work.first_step[block + 1], len(work.steps))
        store(work.cost, block * WIDTH, _costs(shop, work))


@helper
def _imbalance(loads: Records) -> int:
    """The sum of |load - mean load|, times the number of machines to keep it whole."""
    total = cost = 0
    for machine in range(len(loads)):
        total += loads[machine]
    for machine in range(len(loads)):
        cost += abs(len(loads) * loads[machine] - total)
    return cost


@helper
def load_imbalance(shop: Shop, options: Indices, loads: Records) -> int:
    for machine in range(len(loads)):
        loads[machine] = 0
    for option in options:
        loads[shop.option_machine[option]] += shop.option_time[option]
    return _imbalance(loads)


@helper
def weigh_candidates(shop: Shop, loads: Records, work: Workspace, iteration: int) -> None:
    """Like `decode_candidates`, with the imbalance of the machine loads as the cost."""
    load_imbalance(shop, work.options, loads)
    for lane in range(work.state[0].lanes):
        old, new = np.uint32(work.current[lane]), np.uint32(work.drawn[lane])
        loads[shop.option_machine[old]] -= shop.option_time[old]
        loads[shop.option_machine[new]] += shop.option_time[new]
        work.cost[lane] = _imbalance(loads)
        loads[shop.option_machine[new]] -= shop.option_time[new]
        loads[shop.option_machine[old]] += shop.option_time[old]
        work.is_tabu[lane] = work.tabu_until[new] >= iteration
