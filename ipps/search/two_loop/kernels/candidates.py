"""Valuing all candidates of an inner iteration at once.

An inner loop never changes the dispatch order, and each candidate differs from the current
solution in one machine. So WIDTH candidates are decoded side by side, one in each lane: every
step is the same in all lanes, except that one lane sends its own operation to another machine.
Each lane does exactly the decoder's arithmetic, so the values are exact.
"""

from typing import Any, NamedTuple

import numpy as np

from ipps.search.kernels.compiling import helper
from ipps.search.kernels.decoder import Decoding
from ipps.search.kernels.shop import Indices, Shop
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
from ipps.search.two_loop.kernels.workspace import (
    BLOCKS,
    FLOW_TIME,
    MAKESPAN,
    ROW,
    Records,
    Workspace,
)


@helper
def assign(work: Workspace, operation: Any, option: int) -> None:
    step, placement = work.steps[work.position[operation]], work.placements[option]
    step.machine_row, step.time, step.transport = (
        placement.machine_row,
        placement.time,
        placement.transport,
    )
    work.options[operation] = option
    work.current[step.lane] = option


@helper
def lay_out(shop: Shop, options: Indices, decoding: Decoding, work: Workspace) -> None:
    """Write the steps for `decoding.order`, and give a lane to each entry that can change."""
    machines, parts = len(shop.transport), len(shop.release)
    ready_row = decoding.clocks.part
    for part in range(parts):
        ready_row[part] = (machines + parts + part) * ROW
    lane = 0
    for position in range(len(options)):
        operation, step = np.uint32(position), work.steps[position]
        if position < len(decoding.order):
            operation = decoding.order[position]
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
def _reassigning_step(clock: Records, step: _Step, column: int, own: Any, other: Any) -> None:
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
def block_costs(shop: Shop, work: Workspace, column: int) -> Any:
    clock, first = work.clock, len(shop.transport)
    if work.state[0].valuation == MAKESPAN:
        latest = like(clock, 0)
        for part in range(len(shop.reference_date)):
            latest = maximum(latest, load(clock, (first + part) * ROW + column))
        return like(work.cost, latest)
    total = like(work.cost, 0)
    if work.state[0].valuation == FLOW_TIME:
        releases = 0
        for part in range(len(shop.reference_date)):
            total = add(total, load(clock, (first + part) * ROW + column))
            releases += shop.reference_date[part]
        return add(total, -releases)
    for part in range(len(shop.reference_date)):
        late = maximum(
            add(load(clock, (first + part) * ROW + column), -shop.reference_date[part]), 0
        )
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
                    _reassigning_step(clock, step, block * WIDTH, own, work.placements[option])
                    work.is_tabu[lane] = work.tabu_until[option] >= iteration
                else:
                    _shared_step(clock, step, block * WIDTH)
        for block in range(blocks):
            store(work.cost, first_lane + block * WIDTH, block_costs(shop, work, block * WIDTH))
