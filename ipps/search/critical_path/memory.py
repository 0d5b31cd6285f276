"""What the tabu search forbids, and its choice among the moves that it is offered.

A move that takes an operation off a machine forbids its return there for a while. One that
reverses the order of two operations, on a machine or in a plan, forbids restoring it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints
from ipps.search.critical_path.chance import Stream, below, fraction
from ipps.search.critical_path.graph import Graph, nothing
from ipps.search.critical_path.shop import Indices, Shop
from ipps.search.kernels.compiling import helper, subroutine

# A tenure is a constant plus a share of the critical path's operations, stretched at random.
_MACHINE_TENURE = 1.5, 0.15
_ORDER_TENURE = 2.0, 0.09
_REST_TENURE = 1.0, 0.0
_MOST_STRETCH = 1.5
_PAIR_SLOTS = 2**13  # Pairs are hashed; a clash only forbids one more move for a while.

_CHOICE = np.dtype(
    [
        ("iteration", np.int64),
        ("aspiration", np.int64),  # the run's best makespan
        ("evaluations", np.int64),
        ("thrift", np.float64),  # how much a move's added burden counts against it
        ("score", np.float64),
        ("ties", np.int64),  # admissible moves with that score
        ("tabu_seen", np.int64),
        ("operation", np.uint32),
        ("option", np.uint32),
        ("machine_before", np.uint32),
        ("part_before", np.uint32),
    ],
    align=True,
)


class Move(NamedTuple):
    """Give an operation this option, and put it after these two nodes."""

    operation: int
    option: int
    machine_before: int
    part_before: int


class Memory(NamedTuple):
    choice: NDArray[Any]  # one record: the best move of this iteration so far
    option_tabu: Ints  # each of these three holds the iteration at which a ban ends
    pair_tabu: Ints
    resting: Ints  # an operation that has just changed machine stays where it is
    path: Indices
    stream: Stream


def new_memory(shop: Shop, stream: Stream, thrift: float) -> Memory:
    choice = np.zeros(1, _CHOICE)
    choice["thrift"] = thrift
    sizes = len(shop.option_time), _PAIR_SLOTS, len(shop.part_of)
    option_tabu, pair_tabu, resting = (np.zeros(size, np.int64) for size in sizes)
    path = np.zeros(len(shop.part_of), np.uint32)
    return Memory(choice, option_tabu, pair_tabu, resting, path, stream)


@helper
def _reverse(memory: Memory, earlier: int, later: int, until: int) -> bool:
    """With `until`, forbid this order up to then. With 0, say whether the opposite is forbidden."""
    if until:
        memory.pair_tabu[(earlier * 2731 + later) & (_PAIR_SLOTS - 1)] = until
        return False
    ban_ends = memory.pair_tabu[(later * 2731 + earlier) & (_PAIR_SLOTS - 1)]
    return bool(ban_ends > memory.choice[0].iteration)


@subroutine
def _reverse_all(shop: Shop, graph: Graph, memory: Memory, move: Move, until: int) -> bool:
    """`_reverse` the moved operation and each one that it passes, up to the first True."""
    nodes, operation = graph.nodes, move.operation
    node = nodes[operation]
    if move.option == node.option:
        target = np.int64(nodes[move.machine_before].slot)
        if move.machine_before == nothing(graph):
            target = graph.queue_start[shop.option_machine[move.option]]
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
def _is_tabu(shop: Shop, graph: Graph, memory: Memory, move: Move) -> bool:
    node, now = graph.nodes[move.operation], memory.choice[0].iteration
    rerouted = move.option != node.option
    if memory.resting[move.operation] > now or (rerouted and memory.option_tabu[move.option] > now):
        return True
    if rerouted and move.part_before == node.part_before:
        return False
    return _reverse_all(shop, graph, memory, move, np.int64(0))  # type: ignore[arg-type]


@helper
def offer(
    shop: Shop, graph: Graph, memory: Memory, move: Move, estimate: int, waste: float
) -> None:
    """Keep the admissible move with the least score, or a random tabu one while there is none."""
    choice, score = memory.choice[0], estimate + waste
    choice.evaluations += 1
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
def _ban_end(memory: Memory, tenure: tuple[float, float], path_length: int) -> int:
    stretch = 1 + _MOST_STRETCH * fraction(memory.stream)
    return int(memory.choice[0].iteration + 1 + (tenure[0] + tenure[1] * path_length) * stretch)


@helper
def forbid_undoing(shop: Shop, graph: Graph, memory: Memory, move: Move, path_length: int) -> None:
    """Call this before the move is made."""
    node = graph.nodes[move.operation]
    if move.option != node.option:
        memory.option_tabu[node.option] = _ban_end(memory, _MACHINE_TENURE, path_length)
        memory.resting[move.operation] = _ban_end(memory, _REST_TENURE, path_length)
    _reverse_all(shop, graph, memory, move, _ban_end(memory, _ORDER_TENURE, path_length))
