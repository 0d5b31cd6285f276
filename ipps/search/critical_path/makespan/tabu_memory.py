"""What the tabu search forbids, and its choice among the moves that it is offered.

A move that takes an operation off a machine forbids its return there for a while. One that
reverses the order of two operations, on a machine or in a plan, forbids restoring it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints
from ipps.search.critical_path.budget import UNLIMITED
from ipps.search.critical_path.makespan.graph import Graph, Move, nothing
from ipps.search.critical_path.makespan.parameters import SearchParameters
from ipps.search.critical_path.random_numbers import Stream, below, fraction
from ipps.search.kernels.compiling import helper, subroutine
from ipps.search.kernels.shop import Indices, Shop

# A tenure is a constant plus a share of the critical path's operations, stretched at random.
_MACHINE_TENURE = 1.5, 0.15
_ORDER_TENURE = 2.0, 0.09
_MOST_STRETCH = 1.5
_SETUP_PENALTY = 1.0
_MOST_PAIR_SLOTS = 2**18  # Past 511 operations pairs share slots, which only forbids a move more.

_RUN_STATE = np.dtype(
    [
        ("iteration", np.int64),
        ("aspiration", np.int64),  # the run's best makespan
        ("evaluations", np.int64),
        ("improved_at", np.int64),
        ("makespan", np.int64),
        ("path_length", np.int64),  # 0 until the critical path of this solution is drawn
        ("weighted_work", np.float64),  # beyond that of the run's first solution
        ("best_weighted_work", np.float64),
        ("pair_stride", np.int64),
        ("pair_mask", np.int64),
        ("noted", np.int64),  # entries of `TabuMemory.candidates_seen`
        *((name, np.float64) for name in SearchParameters._fields),
        ("setup_penalty", np.float64),
        ("score", np.float64),
        ("ties", np.int64),  # admissible moves with that score
        ("tabu_seen", np.int64),
        ("remembers", np.int64),  # 0 makes every tenure 0, so that nothing is forbidden
        ("operation", np.uint32),
        ("option", np.uint32),
        ("machine_before", np.uint32),
        ("part_before", np.uint32),
    ],
    align=True,
)


CANDIDATE = np.dtype(
    [
        ("estimate", np.int64),
        ("penalty", np.float64),
        *((field, np.uint32) for field in Move._fields),
    ],
    align=True,
)


class TabuMemory(NamedTuple):
    choice: NDArray[Any]  # one record: the run's state, and the best move of this iteration so far
    option_tabu: Ints  # each of these three holds the iteration at which a ban ends
    pair_tabu: Ints
    frozen_until: Ints  # an operation that has just changed machine stays where it is
    path: Indices
    stream: Stream
    candidates_seen: NDArray[Any]  # for whoever watches; otherwise it has no room


def new_memory(
    shop: Shop, stream: Stream, parameters: SearchParameters, remembers: bool = True
) -> TabuMemory:
    choice, count = np.zeros(1, _RUN_STATE), len(shop.part_of)
    slots = min(_MOST_PAIR_SLOTS, 1 << (count * (count + 1)).bit_length())
    for name, value in parameters._asdict().items():
        choice[name] = value
    choice["aspiration"], choice["remembers"] = UNLIMITED, remembers
    choice["pair_stride"], choice["pair_mask"] = count | 1, slots - 1
    choice["setup_penalty"] = _SETUP_PENALTY * parameters.load_penalty
    sizes = len(shop.option_time), slots, count
    option_tabu, pair_tabu, frozen_until = (np.zeros(size, np.int64) for size in sizes)
    path = np.zeros(count, np.uint32)
    return TabuMemory(
        choice, option_tabu, pair_tabu, frozen_until, path, stream, np.zeros(0, CANDIDATE)
    )


@helper
def _reverse(memory: TabuMemory, earlier: int, later: int, until: int) -> bool:
    """With `until`, forbid this order up to then. With 0, say whether the opposite is forbidden."""
    stride, mask = memory.choice[0].pair_stride, memory.choice[0].pair_mask
    if until:
        memory.pair_tabu[np.uint32((earlier * stride + later) & mask)] = until
        return False
    ban_ends = memory.pair_tabu[np.uint32((later * stride + earlier) & mask)]
    return bool(ban_ends > memory.choice[0].iteration)


@subroutine
def _reverse_all(
    option_machine: Indices, graph: Graph, memory: TabuMemory, move: Move, until: int
) -> bool:
    """`_reverse` the moved operation and each one that it passes, up to the first True."""
    nodes, operation = graph.nodes, move.operation
    node = nodes[operation]
    if move.option == node.option:
        target = np.int64(nodes[move.machine_before].slot)
        if move.machine_before == nothing(graph):
            target = graph.queue_start[option_machine[move.option]]
        for slot in range(node.slot + 1, target + 1):
            if _reverse(memory, operation, graph.queue[slot], until):
                return True
        for slot in range(target + 1, node.slot):
            if _reverse(memory, graph.queue[slot], operation, until):
                return True
    if move.part_before < nothing(graph) and nodes[move.part_before].rank > node.rank:
        other = operation
        while other != move.part_before:
            other = nodes[other].part_after
            if _reverse(memory, operation, other, until):
                return True
    else:
        other = node.part_before
        while other != move.part_before:
            if _reverse(memory, other, operation, until):
                return True
            other = nodes[other].part_before
    return False


@helper
def _is_tabu(shop: Shop, graph: Graph, memory: TabuMemory, move: Move) -> bool:
    node, now = graph.nodes[move.operation], memory.choice[0].iteration
    rerouted = move.option != node.option
    if memory.frozen_until[move.operation] > now or (
        rerouted and memory.option_tabu[move.option] > now
    ):
        return True
    if rerouted and move.part_before == node.part_before:
        return False
    return _reverse_all(shop.option_machine, graph, memory, move, np.int64(0))  # type: ignore[arg-type]


@helper
def consider_move(
    shop: Shop, graph: Graph, memory: TabuMemory, move: Move, estimate: int, penalty: float
) -> None:
    """Keep the admissible move with the least score, or a random tabu one while there is none."""
    choice, score = memory.choice[0], estimate + penalty
    choice.evaluations += 1
    if choice.noted < len(memory.candidates_seen):
        note = memory.candidates_seen[choice.noted]
        note.estimate, note.penalty = estimate, penalty
        note.operation, note.option, note.machine_before, note.part_before = move
        choice.noted += 1
    if score > choice.score:
        return
    if estimate >= choice.aspiration and _is_tabu(shop, graph, memory, move):
        choice.tabu_seen += 1
        if choice.ties or below(memory.stream, choice.tabu_seen):
            return
    else:
        choice.ties = 1 if score < choice.score else choice.ties + 1
        choice.score = score
        if below(memory.stream, choice.ties):
            return
    choice.operation, choice.option, choice.machine_before, choice.part_before = move


@helper
def _ban_end(memory: TabuMemory, tenure: float) -> int:
    stretch = 1 + _MOST_STRETCH * fraction(memory.stream)
    return int(memory.choice[0].iteration + 1 + tenure * stretch * memory.choice[0].remembers)


@helper
def forbid_undoing(shop: Shop, graph: Graph, memory: TabuMemory, move: Move) -> None:
    """Call this before the move is made."""
    node, choice = graph.nodes[move.operation], memory.choice[0]
    if move.option != node.option:
        tenure = _MACHINE_TENURE[0] + _MACHINE_TENURE[1] * choice.path_length
        memory.option_tabu[node.option] = _ban_end(memory, tenure)
        memory.frozen_until[move.operation] = _ban_end(memory, choice.tabu_tenure)
    tenure = (_ORDER_TENURE[0] + _ORDER_TENURE[1] * choice.path_length) * choice.order_tenure
    _reverse_all(shop.option_machine, graph, memory, move, _ban_end(memory, tenure))
