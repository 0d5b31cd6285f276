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
from ipps.search.critical_path.budget import UNLIMITED
from ipps.search.critical_path.makespan.graph import (
    Graph,
    Move,
    first_of,
    nothing,
    part_free,
    part_tail,
)
from ipps.search.critical_path.makespan.insertions import PlanGap, best_place
from ipps.search.critical_path.makespan.moving import (
    move,
    unlink,
    update_finish,
    update_gate,
    update_paths,
)
from ipps.search.critical_path.makespan.tabu_memory import TabuMemory
from ipps.search.critical_path.operation_list import SKIPPED
from ipps.search.critical_path.precedence import is_ancestor
from ipps.search.critical_path.random_numbers import Stream, below, fraction
from ipps.search.critical_path.ways import (
    NO_WAY,
    Choices,
    draw_way_change,
    is_dropped,
    plan_way_change,
)
from ipps.search.kernels.compiling import helper, kernel, subroutine
from ipps.search.kernels.shop import Extensions, Shop

TRIALS = 3
_PERIOD = 20  # the mean number of iterations from one round of trials to the next
_TENURE = 2.0  # in periods, stretched at random up to twice
_TOLERANCE = 0.3  # the mean cost of a swap that is made all the same, in mean operation times
_OFF_PATH_CHANCE = 0.25  # A lighter way elsewhere leaves room, or bridges a set-up.

_TRIAL = np.dtype(
    [
        ("seed", np.uint64),  # the random state that picks the ways inside
        ("left", np.int64),
        ("way", np.int64),
        ("makespan", np.int64),
        ("penalty", np.float64),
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


class WayChanges(NamedTuple):
    choices: Choices
    scratch: Graph
    way_tabu: Ints  # the iteration at which the ban on a way ends
    round: NDArray[Any]  # one record
    trials: NDArray[Any]
    stream: Stream


def new_way_changes(shop: Shop, choices: Choices, graph: Graph) -> WayChanges:
    state, ways = np.zeros(1, _ROUND), len(choices.weighted_work)
    state["due"] = 0 if ways else UNLIMITED
    state["tolerance"] = _TOLERANCE * max(1, shop.option_time.mean())
    state["period"] = _PERIOD
    tabu, trials = np.zeros(ways, np.int64), np.zeros(TRIALS, _TRIAL)
    return WayChanges(choices.copy(), graph.copy(), tabu, state, trials, np.zeros(1, np.uint64))


@helper
def _take_out(
    shop: Shop, extensions: Extensions, graph: Graph, choices: Choices, way: int
) -> float:
    """Skip what the swap drops; return the weighted work that this frees."""
    nodes, part = graph.nodes, choices.ways.part[choices.ways.choice[way]]
    kept, dropped, freed = 0, 0, 0.0
    for rank in range(nodes[nothing(graph)].rank):
        operation = graph.order[rank]
        node = nodes[operation]
        if node.part == part and is_dropped(choices, way, operation):
            unlink(shop, extensions, graph, operation)
            freed += shop.weighted_time[node.option]
            node.option, graph.spare[dropped] = SKIPPED, operation
            dropped += 1
        else:
            graph.order[kept], node.rank = operation, kept
            kept += 1
    for index in range(dropped):
        operation = graph.spare[index]
        graph.order[kept + index], nodes[operation].rank = operation, kept + index
    nodes[nothing(graph)].rank = kept
    update_paths(shop, extensions, graph, np.int64(0), kept - 1)  # type: ignore[arg-type]
    # A part that is empty for now has no operation that would bring these two up to date.
    update_gate(shop, extensions, graph, nodes[len(graph.order) + 1 + part])
    if first_of(graph, part) > nothing(graph):
        update_finish(extensions, graph, nodes[first_of(graph, part)])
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
    shop: Shop,
    extensions: Extensions,
    graph: Graph,
    memory: TabuMemory,
    operation: int,
    pending: int,
) -> Move:
    """The best machine and places for a skipped operation, with `pending` work still to follow.

    A place that suits the topological order is never taken for a cycle, so the widest search
    finds one.
    """
    nodes, choice = graph.nodes, memory.choice[0]
    first: Any = np.uint32(len(graph.order) + 1 + nodes[operation].part)
    other = nodes[first].part_after
    while other < nothing(graph):
        if is_ancestor(extensions, other, operation):
            first = other
        other = nodes[other].part_after
    best, least, widening = Move(operation, first, first, first), np.inf, 0
    while least == np.inf:
        before = first
        while True:
            after = nodes[before].part_after
            free, rest = part_free(nodes[before]), part_tail(nodes[after]) + pending
            gap_in_plan = PlanGap(before, after, free, rest, 0)
            for index in range(shop.first_option[operation], shop.first_option[operation + 1]):
                option: Any = np.uint32(index)
                machine, penalty = shop.option_machine[option], shop.weighted_time[option]
                penalty *= choice.load_penalty
                if free + shop.option_time[option] + rest + penalty >= least:
                    continue
                margin = extensions.longest_setup[machine] + widening
                price = choice.setup_penalty * extensions.machine_weight[machine]
                path, neighbour, added = best_place(
                    shop, extensions, graph, operation, option, gap_in_plan, margin, price
                )
                if path < UNLIMITED and path + penalty + price * added < least:
                    least = path + penalty + price * added
                    best = Move(operation, option, neighbour, before)
            if after >= nothing(graph) or is_ancestor(extensions, operation, after):
                break
            before = after
        widening = UNLIMITED // 2
    return best


@kernel
def change_way(
    shop: Shop,
    extensions: Extensions,
    graph: Graph,
    memory: TabuMemory,
    way_changes: WayChanges,
    trial: int,
) -> float:
    """Make this trial's swap; return the weighted work that it adds."""
    nodes, choices, way = graph.nodes, way_changes.choices, way_changes.trials[trial].way
    way_changes.stream[0] = way_changes.trials[trial].seed
    count = plan_way_change(choices, way_changes.stream, way)
    weighted_work, pending = -_take_out(shop, extensions, graph, choices, way), 0
    for index in range(count):
        pending += _least_time(shop, choices.incoming[index])
    for index in range(count):
        operation = choices.incoming[index]
        pending -= _least_time(shop, operation)
        entry = _best_entry(shop, extensions, graph, memory, operation, pending)
        weighted_work += shop.weighted_time[entry.option]
        rank, old_rank = nodes[nothing(graph)].rank, nodes[operation].rank
        other = graph.order[rank]
        graph.order[old_rank], nodes[other].rank = other, old_rank
        graph.order[rank], nodes[operation].rank = operation, rank
        nodes[nothing(graph)].rank += 1
        move(shop, extensions, graph, entry)
    return weighted_work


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
def _draw_trials(graph: Graph, memory: TabuMemory, way_changes: WayChanges) -> int:
    """Draw different swaps, most of them around critical operations; return their number."""
    stream, ways, count = memory.stream, way_changes.choices.ways, 0
    for _ in range(4 * TRIALS):
        operation = memory.path[below(stream, memory.choice[0].path_length)]
        if fraction(stream) < _OFF_PATH_CHANCE:
            operation = graph.order[below(stream, graph.nodes[nothing(graph)].rank)]
        if count == TRIALS or ways.of_operation[operation] == NO_WAY:
            continue
        trial, is_new = way_changes.trials[count], True
        trial.left, trial.way = draw_way_change(ways, stream, operation)
        trial.seed = below(stream, 2**31) * 2**31
        for earlier in range(count):
            is_new &= way_changes.trials[earlier].way != trial.way
        count += is_new
    return count


@subroutine
def try_way_changes(
    shop: Shop, extensions: Extensions, graph: Graph, memory: TabuMemory, way_changes: WayChanges
) -> bool:
    """Try a few swaps, and make the best one that is allowed if it costs little enough."""
    choice, state = memory.choice[0], way_changes.round[0]
    state.due = choice.iteration + 1 + below(memory.stream, 2 * state.period)
    state.trials, state.made = _draw_trials(graph, memory, way_changes), -1
    least = choice.makespan - state.tolerance * math.log(fraction(memory.stream))
    for index in range(state.trials):
        trial = way_changes.trials[index]
        _copy(graph, way_changes.scratch)
        trial.penalty = choice.load_penalty * change_way(
            shop, extensions, way_changes.scratch, memory, way_changes, index
        )
        trial.makespan = _makespan(shop, way_changes.scratch)
        choice.evaluations += 1
        is_tabu = way_changes.way_tabu[trial.way] > choice.iteration
        if trial.makespan + trial.penalty < least and (
            trial.makespan < choice.aspiration or not is_tabu
        ):
            least, state.made = trial.makespan + trial.penalty, index
    if state.made < 0:
        return False
    choice.weighted_work += change_way(shop, extensions, graph, memory, way_changes, state.made)
    tenure = _TENURE * state.period * (1 + fraction(memory.stream)) * choice.remembers
    way_changes.way_tabu[way_changes.trials[state.made].left] = choice.iteration + 1 + int(tenure)
    return True
