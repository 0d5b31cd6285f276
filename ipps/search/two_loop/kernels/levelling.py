"""The hierarchical method's first cost: how unevenly the machines are loaded."""

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.kernels.compiling import helper
from ipps.search.kernels.decoder import Decoding, mark_taken
from ipps.search.kernels.shop import Extensions, Indices, Shop
from ipps.search.two_loop.kernels.workspace import Workspace


@helper
def _imbalance(loads: Ints) -> int:
    """The sum of |load - mean load|, times the number of machines to keep it whole."""
    total = cost = 0
    for machine in range(len(loads)):
        total += loads[machine]
    for machine in range(len(loads)):
        cost += abs(len(loads) * loads[machine] - total)
    return cost


@helper
def load_imbalance(
    shop: Shop, extensions: Extensions | None, options: Indices, decoding: Decoding
) -> int:
    """The loads are left in `decoding.clocks.machine`."""
    loads = decoding.clocks.machine
    for machine in range(len(loads)):
        loads[machine] = 0
    if extensions is not None:
        mark_taken(shop, extensions, options, decoding.taken)
    for operation in range(len(shop.part_of)):
        if extensions is not None and not decoding.taken[extensions.required_way[operation]]:
            continue
        loads[shop.option_machine[options[operation]]] += shop.option_time[options[operation]]
    return _imbalance(loads)


@helper
def weigh_candidates(
    shop: Shop, extensions: Extensions | None, decoding: Decoding, work: Workspace, iteration: int
) -> None:
    """Like `decode_candidates`, with the imbalance of the machine loads as the cost."""
    lanes, loads = work.state[0].lanes, decoding.clocks.machine
    operation_lanes = lanes - (len(work.options) - len(shop.part_of))
    if extensions is not None:
        for lane in range(operation_lanes, lanes):
            entry = work.operation[lane]
            work.options[entry] = work.drawn[lane]
            work.cost[lane] = load_imbalance(shop, extensions, work.options, decoding)
            work.options[entry] = work.current[lane]
    load_imbalance(shop, extensions, work.options, decoding)
    for lane in range(operation_lanes):
        old, new = np.uint32(work.current[lane]), np.uint32(work.drawn[lane])
        loads[shop.option_machine[old]] -= shop.option_time[old]
        loads[shop.option_machine[new]] += shop.option_time[new]
        work.cost[lane] = _imbalance(loads)
        loads[shop.option_machine[new]] -= shop.option_time[new]
        loads[shop.option_machine[old]] += shop.option_time[old]
        work.is_tabu[lane] = work.tabu_until[new] >= iteration
