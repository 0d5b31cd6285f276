"""The move that swaps a way: take its operations out, and put another way's in, one by one.

No single path tells what that does to the makespan. So it is tried only now and then, on a copy of
the graph, and its estimate is exact. The new operations rarely fit at once, so a swap that costs
a little is made by chance, and the ordinary moves then make room.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints
from ipps.search.critical_path.allowance import UNLIMITED
from ipps.search.critical_path.chance import Stream, below, fraction
from ipps.search.critical_path.listing import SKIPPED
from ipps.search.critical_path.makespan.graph import (
    Graph,
    Move,
    first_of,
    nothing,
    part_free,
    part_tail,
)
from ipps.search.critical_path.makespan.insertions import Opening, best_place
from ipps.search.critical_path.makespan.memory import Memory
from ipps.search.critical_path.makespan.moving import (
    move,
    unlink,
    update_finish,
    update_gate,
    update_paths,
)
from ipps.search.critical_path.precedence import is_ancestor
from ipps.search.critical_path.ways import NO_WAY, Choices, draw_swap, is_dropped, plan_swap
from ipps.search.kernels.compiling import helper, kernel, subroutine
from ipps.search.kernels.shop import Shop, Wider

TRIALS = 3
_PERIOD = 20  # the mean number of iterations from one round of trials to the next
_TENURE = 2.0  # in periods, stretched at random up to twice
_TOLERANCE = 0.3  # the mean cost of a swap that is made all the same, in mean operation times
_OFF_PATH_CHANCE = 0.25  # A lighter way elsewhere leaves room, or bridges a set-up.

_TRIAL = np.dtype(
    [
        ("salt", np.uint64),  # the random state that picks the ways inside
        ("left", np.int64),
        ("way", np.int64),
        ("makespan", np.int64),
        ("waste", np.float64),
    ]
)
_ROUND = np.dtype(
    [
        ("due", np.int64),  # the iteration of the next round
        ("trials", np.int64),
        ("made", np.int64),  # the trial that was made, or -1
        ("tolerance", np.float64),
        ("period", np.int64),
    ]
)


class Swaps(NamedTuple):
    choices: Choices
    scratch: Graph
    way_tabu: Ints  # the iteration at which the ban on a way ends
    round: NDArray[Any]  # one record
    trials: NDArray[Any]
    stream: Stream


def new_swaps(shop: Shop, choices: Choices, graph: Graph) -> Swaps:
    state, ways = np.zeros(1, _ROUND), len(choices.burden)
    state["due"] = 0 if ways else UNLIMITED
    state["tolerance"] = _TOLERANCE * max(1, shop.option_time.mean())
    state["period"] = _PERIOD
    tabu, trials = np.zeros(ways, np.int64), np.zeros(TRIALS, _TRIAL)
    return Swaps(choices.copy(), graph.copy(), tabu, state, trials, np.zeros(1, np.uint64))


@helper
def _take_out(shop: Shop, wider: Wider, graph: Graph, choices: Choices, way: int) -> float:
    """Skip what the swap drops; return the burden that this frees."""
    nodes, part = graph.nodes, choices.ways.part[choices.ways.choice[way]]
    kept, dropped, freed = 0, 0, 0.0
    for rank in range(nodes[nothing(graph)].rank):
        operation = graph.order[rank]
        node = nodes[operation]
        if node.part == part and is_dropped(choices, way, operation):
            unlink(shop, wider, graph, operation)
            freed += shop.option_burden[node.option]
            node.option, graph.spare[dropped] = SKIPPED, operation
            dropped += 1
        else:
            graph.order[kept], node.rank = operation, kept
            kept += 1
    for index in range(dropped):
        operation = graph.spare[index]
        graph.order[kept + index], nodes[operation].rank = operation, kept + index
    nodes[nothing(graph)].rank = kept
    update_paths(shop, wider, graph, np.int64(0), kept - 1)  # type: ignore[arg-type]
    # A part that is empty for now has no operation that would bring these two up to date.
    update_gate(shop, wider, graph, nodes[len(graph.order) + 1 + part])
    if first_of(graph, part) > nothing(graph):
        update_finish(wider, graph, nodes[first_of(graph, part)])
    return freed


@helper
def _least_time(shop: Shop, operation: int) -> int:
    least = UNLIMITED
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        away = shop.option_time[option] + 2 * shop.transport[shop.option_machine[option]]
        least = min(least, away)
    return least


@helper
def _best_entry(
    shop: Shop, wider: Wider, graph: Graph, memory: Memory, operation: int, pending: int
) -> Move:
    """The best machine and places for a skipped operation, with `pending` work still to follow.

    A place that suits the topological order is never taken for a cycle, so the widest search
    finds one.
    """
    nodes, choice = graph.nodes, memory.choice[0]
    first: Any = np.uint32(len(graph.order) + 1 + nodes[operation].part)
    other = nodes[first].part_after
    while other < nothing(graph):
        if is_ancestor(wider, other, operation):
            first = other
        other = nodes[other].part_after
    best, least, widening = Move(operation, first, first, first), np.inf, 0
    while least == np.inf:
        before = first
        while True:
            after = nodes[before].part_after
            free, rest = part_free(nodes[before]), part_tail(nodes[after]) + pending
            opening = Opening(before, after, free, rest, 0)
            for index in range(shop.first_option[operation], shop.first_option[operation + 1]):
                option: Any = np.uint32(index)
                machine, waste = shop.option_machine[option], shop.option_burden[option]
                waste *= choice.thrift
                if free + shop.option_time[option] + rest + waste >= least:
                    continue
                margin = wider.longest_setup[machine] + widening
                price = choice.setup_thrift * wider.scarcity[machine]
                path, neighbour, added = best_place(
                    shop, wider, graph, operation, option, opening, margin, price
                )
                if path < UNLIMITED and path + waste + price * added < least:
                    least = path + waste + price * added
                    best = Move(operation, option, neighbour, before)
            if after >= nothing(graph) or is_ancestor(wider, operation, after):
                break
            before = after
        widening = UNLIMITED // 2
    return best


@kernel
def swap(shop: Shop, wider: Wider, graph: Graph, memory: Memory, swaps: Swaps, trial: int) -> float:
    """Make this trial's swap; return the burden that it adds."""
    nodes, choices, way = graph.nodes, swaps.choices, swaps.trials[trial].way
    swaps.stream[0] = swaps.trials[trial].salt
    count = plan_swap(choices, swaps.stream, way)
    burden, pending = -_take_out(shop, wider, graph, choices, way), 0
    for index in range(count):
        pending += _least_time(shop, choices.incoming[index])
    for index in range(count):
        operation = choices.incoming[index]
        pending -= _least_time(shop, operation)
        entry = _best_entry(shop, wider, graph, memory, operation, pending)
        burden += shop.option_burden[entry.option]
        rank, old_rank = nodes[nothing(graph)].rank, nodes[operation].rank
        other = graph.order[rank]
        graph.order[old_rank], nodes[other].rank = other, old_rank
        graph.order[rank], nodes[operation].rank = operation, rank
        nodes[nothing(graph)].rank += 1
        move(shop, wider, graph, entry)
    return burden


@helper
def _copy(source: Graph, target: Graph) -> None:
    for index in range(len(source.nodes)):
        target.nodes[index] = source.nodes[index]
    for rank in range(len(source.order)):
        target.order[rank] = source.order[rank]
    for machine in range(len(source.queue_end)):
        target.queue_end[machine] = source.queue_end[machine]
        for slot in range(source.queue_start[machine], source.queue_end[machine] + 1):
            target.queue[slot] = source.queue[slot]


@helper
def _makespan(shop: Shop, graph: Graph) -> int:
    longest = 0
    for part in range(len(shop.release)):
        longest = max(longest, shop.release[part] + part_tail(graph.nodes[first_of(graph, part)]))
    return longest


@helper
def _draw_trials(graph: Graph, memory: Memory, swaps: Swaps) -> int:
    """Draw different swaps, most of them around critical operations; return their number."""
    stream, ways, count = memory.stream, swaps.choices.ways, 0
    for _ in range(4 * TRIALS):
        operation = memory.path[below(stream, memory.choice[0].path_length)]
        if fraction(stream) < _OFF_PATH_CHANCE:
            operation = graph.order[below(stream, graph.nodes[nothing(graph)].rank)]
        if count == TRIALS or ways.of_operation[operation] == NO_WAY:
            continue
        trial, is_new = swaps.trials[count], True
        trial.left, trial.way = draw_swap(ways, stream, operation)
        trial.salt = below(stream, 2**31) * 2**31
        for earlier in range(count):
            is_new &= swaps.trials[earlier].way != trial.way
        count += is_new
    return count


@subroutine
def try_swaps(shop: Shop, wider: Wider, graph: Graph, memory: Memory, swaps: Swaps) -> bool:
    """Try a few swaps, and make the best one that is allowed if it costs little enough."""
    choice, state = memory.choice[0], swaps.round[0]
    state.due = choice.iteration + 1 + below(memory.stream, 2 * state.period)
    state.trials, state.made = _draw_trials(graph, memory, swaps), -1
    least = choice.makespan - state.tolerance * math.log(fraction(memory.stream))
    for index in range(state.trials):
        trial = swaps.trials[index]
        _copy(graph, swaps.scratch)
        trial.waste = choice.thrift * swap(shop, wider, swaps.scratch, memory, swaps, index)
        trial.makespan = _makespan(shop, swaps.scratch)
        choice.evaluations += 1
        is_tabu = swaps.way_tabu[trial.way] > choice.iteration
        if trial.makespan + trial.waste < least and (
            trial.makespan < choice.aspiration or not is_tabu
        ):
            least, state.made = trial.makespan + trial.waste, index
    if state.made < 0:
        return False
    choice.burden += swap(shop, wider, graph, memory, swaps, state.made)
    tenure = _TENURE * state.period * (1 + fraction(memory.stream))
    swaps.way_tabu[swaps.trials[state.made].left] = choice.iteration + 1 + int(tenure)
    return True
