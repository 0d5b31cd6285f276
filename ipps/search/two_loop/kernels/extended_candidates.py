"""Valuing an inner iteration's candidates with alternatives, set-ups and assemblies.

As in `candidates`, each lane decodes one candidate. The dispatch order holds every operation, so
all lanes still take the same steps; a lane whose ways skip an operation leaves its clocks alone.
"""

from typing import Any

import numpy as np

from ipps.search.kernels.compiling import helper, subroutine
from ipps.search.kernels.decoder import Decoding, mark_taken
from ipps.search.kernels.setups import NO_FAMILY, Setups, setup_time
from ipps.search.kernels.shop import Extensions, Shop
from ipps.search.two_loop.kernels.candidates import block_costs
from ipps.search.two_loop.kernels.lanes import (
    WIDTH,
    add,
    equal,
    like,
    load,
    maximum,
    only,
    smallest,
    store,
    where,
)
from ipps.search.two_loop.kernels.workspace import ROW, Workspace

_LOOKED_UP = 2**31 - 1


@helper
def _own_lane(lane: int, first_lane: int) -> int:
    """A lane's place in the block that is being decoded, or WIDTH if it is in another."""
    return lane - first_lane if first_lane <= lane < first_lane + WIDTH else WIDTH


@helper
def _take_ways(shop: Shop, extensions: Extensions, work: Workspace, first_lane: int) -> None:
    """`mark_taken` in every lane: a choice's own lane picks the way that was drawn."""
    store(work.taken, 0, 1)
    for entry in range(len(shop.part_of), len(work.options)):
        lane = work.steps[entry].lane
        own = only(_own_lane(lane, first_lane))
        picked = where(own, work.drawn[lane], like(work.drawn, work.options[entry]))
        in_force = load(work.taken, extensions.required_way[entry] * WIDTH)
        for option in range(shop.first_option[entry], shop.first_option[entry + 1]):
            way = option + 1 - len(shop.option_time)
            store(work.taken, way * WIDTH, where(equal(picked, option), in_force, 0))


@helper
def _setup_times(setups: Setups, work: Workspace, machine: int, family: int) -> Any:
    """The lanes differ in few operations, so look each distinct last family up once."""
    times, last = like(work.clock, 0), load(work.family, machine * WIDTH)
    earlier = smallest(last)
    while earlier != _LOOKED_UP:
        same = equal(last, earlier)
        times = where(same, setup_time(setups, machine, earlier, family), times)
        last = where(same, _LOOKED_UP, last)
        earlier = smallest(last)
    return times


@helper
def _place(
    shop: Shop, extensions: Extensions, work: Workspace, operation: int, option: Any, does: Any
) -> None:
    """Place an operation by `option`, in the lanes where `does` is not 0."""
    clock, placement, skips = work.clock, work.placements[option], equal(does, 0)
    part_row = (len(shop.transport) + shop.part_of[operation]) * ROW
    free, ready = load(clock, placement.machine_row), load(clock, part_row)
    prepared = free
    if extensions.setups.families:
        machine, family = shop.option_machine[option], extensions.setups.family_of[operation]
        prepared = add(free, _setup_times(extensions.setups, work, machine, family))
        last = load(work.family, machine * WIDTH)
        store(work.family, machine * WIDTH, where(skips, last, family))
    finish = add(maximum(add(ready, placement.transport), prepared), placement.time)
    store(clock, placement.machine_row, where(skips, free, finish))
    store(clock, part_row, where(skips, ready, add(finish, placement.transport)))


@subroutine
def decode_extended_candidates(
    shop: Shop, extensions: Extensions, decoding: Decoding, work: Workspace
) -> None:
    """Fill `work.cost` for the options in `work.drawn`."""
    clock, machines = work.clock, len(shop.transport)
    for first_lane in range(0, len(work.drawn) - 1, WIDTH):
        for machine in range(machines):
            store(clock, machine * ROW, 0)
            store(work.family, machine * WIDTH, NO_FAMILY)
        for index in range(len(shop.release)):
            store(clock, (machines + index) * ROW, shop.release[index])
        _take_ways(shop, extensions, work, first_lane)
        for position in range(len(decoding.order)):
            operation, lane = decoding.order[position], work.steps[position].lane
            does = load(work.taken, extensions.required_way[operation] * WIDTH)
            if _own_lane(lane, first_lane) < WIDTH:
                own = only(lane - first_lane)
                drawn = np.uint32(work.drawn[lane])
                _place(shop, extensions, work, operation, drawn, where(own, does, 0))
                does = where(own, 0, does)
            _place(shop, extensions, work, operation, work.options[operation], does)
            part = shop.part_of[operation]
            if operation == decoding.last[part]:
                complete = load(clock, (machines + part) * ROW)
                for arc in range(
                    extensions.first_assembly[part], extensions.first_assembly[part + 1]
                ):
                    assembly_row = (machines + extensions.assembly[arc]) * ROW
                    store(clock, assembly_row, maximum(load(clock, assembly_row), complete))
        store(work.cost, first_lane, block_costs(shop, work, 0))


@helper
def drop_skipped_candidates(
    shop: Shop, extensions: Extensions, decoding: Decoding, work: Workspace, iteration: int
) -> int:
    """Fill `work.is_tabu`, and count the candidates.

    A skipped operation, or a choice that is not in force, has none: its cost is out of reach.
    """
    mark_taken(shop, extensions, work.options, decoding.taken)
    count = 0
    for lane in range(work.state[0].lanes):
        work.is_tabu[lane] = work.tabu_until[work.drawn[lane]] >= iteration
        if decoding.taken[extensions.required_way[work.operation[lane]]]:
            count += 1
        else:
            work.cost[lane] = work.state[0].unreachable
    return count
