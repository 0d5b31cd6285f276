"""Valuing all candidates of an inner iteration at once.

An inner loop never changes the dispatch order, and each candidate differs from the current
solution in one machine. So WIDTH candidates are decoded side by side, one in each lane: every
step is the same in all lanes, except that one lane sends its own operation to another machine.
Each lane does exactly the decoder's arithmetic, so the values are exact.
"""

from typing import Any, NamedTuple

import numpy as np

from ipps.search.kernels.compiling import helper
from ipps.search.kernels.decoder import FLOW_TIME, MAKESPAN, Decoding, Indices, Shop
from ipps.search.two_loop.kernels.lanes import (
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
from ipps.search.two_loop.kernels.workspace import BLOCKS, ROW, Records, Workspace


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
        ready_row[part] = (machines + parts + part) * ROW
    lane = 0
    for position in range(len(options)):
        operation, step = decoding.order[position], work.steps[position]
        part = shop.part_of[operation]
        step.ready_row = ready_row[part]
        step.part_row = ready_row[part] = (machines + part) * ROW
        step.lane = len(work.drawn) - 1
        alternatives = shop.first_option[operation + 1] - shop.first_option[operation] - 1
        if alternatives:
            step.lane = lane
            work.operation[lane] = operation
            work.first_option[lane] = shop.first_option[operation]
            work.alternatives[lane] = alternatives
            lane += 1
        work.position[operation] = position
        assign(work, operation, options[operation])


class _Step(NamedTuple):
    """A step held in registers. From memory it would be read again after every store."""

    ready_row: int
    machine_row: int
    part_row: int
    time: Any
    transport: Any


@helper
def _shared_step(clock: Records, step: _Step, column: int) -> None:
    """Place an operation on its current machine, in every lane of one block."""
    machine = step.machine_row + column
    arrival = add(load(clock, step.ready_row + column), step.transport)
    finish = add(maximum(arrival, load(clock, machine)), step.time)
    store(clock, machine, finish)
    store(clock, step.part_row + column, add(finish, step.transport))


@helper
def _parting_step(clock: Records, step: _Step, column: int, own: Any, other: Any) -> None:
    """The same, except that the operation's `own` lane places it on the `other` machine."""
    machine, other_machine = step.machine_row + column, other.machine_row + column
    free, other_free = load(clock, machine), load(clock, other_machine)
    transport = where(own, other.transport, step.transport)
    arrival = add(load(clock, step.ready_row + column), transport)
    time = where(own, other.time, step.time)
    finish = add(maximum(arrival, where(own, other_free, free)), time)
    # A maximum, because LLVM turns `where` into a masked store, which the next load waits for.
    store(clock, other_machine, maximum(other_free, where(own, finish, 0)))
    store(clock, machine, where(own, free, finish))
    store(clock, step.part_row + column, add(finish, transport))


@helper
def _costs(shop: Shop, work: Workspace, column: int) -> Any:
    clock, first = work.clock, len(shop.transport)
    if shop.kind == MAKESPAN:
        latest = like(clock, 0)
        for part in range(len(shop.due)):
            latest = maximum(latest, load(clock, (first + part) * ROW + column))
        return like(work.cost, latest)
    total = like(work.cost, 0)
    if shop.kind == FLOW_TIME:
        releases = 0
        for part in range(len(shop.due)):
            total = add(total, load(clock, (first + part) * ROW + column))
            releases += shop.due[part]
        return add(total, -releases)
    for part in range(len(shop.due)):
        late = maximum(add(load(clock, (first + part) * ROW + column), -shop.due[part]), 0)
        total = add(total, multiply(like(work.cost, late), shop.weight[part]))
    return total


@helper
def decode_candidates(shop: Shop, work: Workspace, iteration: int) -> None:
    """Fill `work.cost` and `work.is_tabu` for the options in `work.drawn`."""
    clock, lanes = work.clock, len(work.drawn) - 1
    for first_lane in range(0, lanes, ROW):
        blocks = min(ROW, lanes - first_lane) // WIDTH
        for machine in range(len(shop.transport)):
            for block in range(BLOCKS):
                store(clock, machine * ROW + block * WIDTH, 0)
        for position in range(len(work.steps)):
            stored = work.steps[position]
            lane = stored.lane
            time, transport = like(clock, stored.time), like(clock, stored.transport)
            step = _Step(stored.ready_row, stored.machine_row, stored.part_row, time, transport)
            own_block = (lane - first_lane) // WIDTH
            for block in range(BLOCKS):
                if block == blocks:
                    break
                if block == own_block:
                    option = np.uint32(work.drawn[lane])
                    own = only(lane % WIDTH)
                    _parting_step(clock, step, block * WIDTH, own, work.choices[option])
                    work.is_tabu[lane] = work.tabu_until[option] >= iteration
                else:
                    _shared_step(clock, step, block * WIDTH)
        for block in range(blocks):
            store(work.cost, first_lane + block * WIDTH, _costs(shop, work, block * WIDTH))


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
