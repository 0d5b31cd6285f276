"""Scheduling ranked operations so that no machine waits while it could work.

In a full shop each idle tick delays every later part. Fitting the parts in one by one leaves gaps
too short to use; here a free machine takes the best operation that can start, of whatever part.
"""

from typing import NamedTuple

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.critical_path.operation_list import SKIPPED, OperationList
from ipps.search.kernels.compiling import helper, kernel
from ipps.search.kernels.shop import (
    Clocks,
    Extensions,
    Indices,
    Shop,
    append,
    arrival,
    new_clocks,
    reset,
)

_NEVER = 2**63 - 1
_LOOK_AHEAD = 300  # how far down its queue a machine looks


class _Queues(NamedTuple):
    operation: Indices  # each machine's, best first, from its `head` to its `end`
    head: Ints
    end: Ints
    wake: Ints  # by machine: when it next looks for work
    waiting: Ints  # by operation: its predecessors that are not yet past
    unfinished: Ints  # by part: its operations that are not yet dispatched
    stack: Indices


@helper
def _arrival(
    shop: Shop,
    extensions: Extensions | None,
    queues: _Queues,
    clocks: Clocks,
    operation: int,
    machine: int,
) -> int:
    """When the operation can be at the machine, as far as that is known yet."""
    part = shop.part_of[operation]
    if queues.waiting[operation]:
        return _NEVER
    if extensions is not None:
        for arc in range(extensions.first_component[part], extensions.first_component[part + 1]):
            if queues.unfinished[extensions.component[arc]]:
                return _NEVER
    return arrival(shop, extensions, clocks, operation, machine)


@helper
def _pass_on(shop: Shop, queues: _Queues, option: Indices, clocks: Clocks, past: int) -> None:
    """Free the successors of an operation, also through skipped ones, and wake their machines."""
    queues.stack[0], depth = past, 1
    while depth:
        depth -= 1
        operation = queues.stack[depth]
        for arc in range(shop.first_successor[operation], shop.first_successor[operation + 1]):
            later = shop.successor[arc]
            queues.waiting[later] -= 1
            if queues.waiting[later] == 0 and option[later] == SKIPPED:
                queues.stack[depth] = later
                depth += 1
            elif queues.waiting[later] == 0:
                machine = shop.option_machine[option[later]]
                queues.wake[machine] = min(queues.wake[machine], clocks.machine[machine])


@kernel
def _run(
    shop: Shop,
    extensions: Extensions | None,
    queues: _Queues,
    solution: OperationList,
    roots: Ints,
    clocks: Clocks,
) -> None:
    reset(shop, extensions, clocks)
    for skipped in roots:
        _pass_on(shop, queues, solution.option, clocks, skipped)
    listed = 0
    while listed < len(queues.operation):
        machine = 0
        for other in range(len(queues.wake)):
            if queues.wake[other] < queues.wake[machine]:
                machine = other
        now, head, found = queues.wake[machine], queues.head[machine], -1
        queues.wake[machine] = _NEVER
        for index in range(head, min(queues.end[machine], head + _LOOK_AHEAD)):
            there = _arrival(shop, extensions, queues, clocks, queues.operation[index], machine)
            if there <= now:
                found = index
                break
            queues.wake[machine] = min(queues.wake[machine], there)
        if found < 0:
            continue
        solution.order[listed] = operation = queues.operation[found]
        listed += 1
        for index in range(found, head, -1):
            queues.operation[index] = queues.operation[index - 1]
        queues.head[machine] += 1
        append(shop, extensions, clocks, operation, solution.option[operation])
        queues.wake[machine] = clocks.machine[machine]
        _pass_on(shop, queues, solution.option, clocks, operation)
        part = shop.part_of[operation]
        queues.unfinished[part] -= 1
        if extensions is not None and len(extensions.component) and queues.unfinished[part] == 0:
            for other in range(len(queues.wake)):
                queues.wake[other] = min(queues.wake[other], clocks.machine[other])


class NonDelay:
    def __init__(self, shop: Shop, extensions: Extensions | None) -> None:
        self._shop, self._extensions = shop, extensions
        self._waiting = np.diff(shop.first_predecessor).astype(np.int64)

    def schedule(self, ranked: Indices, option: Indices) -> OperationList:
        """`ranked` must keep precedence and needs, so that its first can always be taken."""
        shop, machines = self._shop, len(self._shop.transport)
        machine = shop.option_machine[option[ranked]]
        sizes = np.bincount(machine, minlength=machines)
        queues = _Queues(
            ranked[np.argsort(machine, kind="stable")],
            np.cumsum(sizes) - sizes,
            np.cumsum(sizes),
            np.zeros(machines, np.int64),
            self._waiting.copy(),
            np.bincount(shop.part_of[ranked], minlength=len(shop.release)),
            np.zeros_like(option),
        )
        solution = OperationList.of(ranked, option)
        roots = np.flatnonzero((option == SKIPPED) & (self._waiting == 0))
        _run(shop, self._extensions, queues, solution, roots, new_clocks(shop))
        return solution
