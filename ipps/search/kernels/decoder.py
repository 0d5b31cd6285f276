"""The decoder: from a solution's rows to a dispatch order, start times and a cost.

The row of options has an entry for each operation, its machine, and then one for each choice,
its way. A search can so change a way just as it changes a machine.

Numba drops a branch on `wider is not None` when it compiles for an instance without the wider
problem, which therefore pays nothing for it.
"""

from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.scaled import Ints, Scaled, scaled
from ipps.search.kernels.compiling import helper, kernel, trailing_zeros
from ipps.search.kernels.setups import NO_FAMILY, Setups, setup_time, setups_of

Indices = NDArray[np.uint32]  # Unsigned, so that Numba does not test for negative indices.

# What a cost measures. IMBALANCE is the hierarchical method's first stage.
MAKESPAN, FLOW_TIME, TARDINESS, IMBALANCE = range(4)
KINDS = dict(zip(Objective, (MAKESPAN, FLOW_TIME, TARDINESS), strict=True))


class Wider(NamedTuple):
    """Alternatives, set-ups and assemblies. Ways are numbered from 1 here; 0 is always taken."""

    guard: Indices  # by entry: the way that must be taken for it to count
    choice_part: Indices
    first_operation: Indices  # by part
    need_count: Indices
    first_user: Indices
    users: Indices  # the parts that need each part
    has_setups: bool
    setups: Setups


class Shop(NamedTuple):
    """An instance and objective for kernels; see `Scaled` and `Goal` for the fields."""

    kind: int
    part_of: Indices
    predecessor_count: Indices
    first_successor: Indices
    successors: Indices
    first_option: Indices  # by entry
    option_machine: Indices
    option_time: Ints
    transport: Ints
    release: Ints
    due: Ints
    weight: Ints
    wider: Wider | None


class Decoding(NamedTuple):
    """One thread's scratch space. `order` and `start` are the decoder's output."""

    order: Indices
    start: Ints
    waiting: Indices  # predecessors not yet placed
    by_rank: Indices  # the operation with the highest priority comes first
    ready: NDArray[np.uint64]  # a bit for each rank
    part_free: Ints
    machine_free: Ints
    family: Ints  # by machine: that of its last operation
    taken: NDArray[np.bool_]  # by way
    unplaced: Indices  # by part, like the next two: its operations not yet dispatched
    blocked: Indices  # the parts that it needs and that are not yet dispatched
    last: Indices  # its last operation in the order


def indices(values: Any) -> Indices:
    return np.array(values, np.uint32)


@lru_cache(maxsize=32)
def first_options(data: Scaled) -> Ints:
    """By entry, and one past the last. The ways are numbered on after the machines' options."""
    return np.concatenate([data.first_option[:-1], len(data.option_time) + data.ways.first_way])


def _wider(data: Scaled) -> Wider:
    users: list[list[int]] = [[] for _ in data.needs]
    for part, needed in enumerate(data.needs):
        for component in needed:
            users[component].append(part)
    return Wider(
        guard=indices(np.concatenate([data.ways.of_operation, data.ways.within]) + 1),
        choice_part=indices(data.ways.part),
        first_operation=indices(data.first_operation),
        need_count=indices([len(needed) for needed in data.needs]),
        first_user=indices(list(accumulate(map(len, users), initial=0))),
        users=indices([part for parts in users for part in parts]),
        has_setups=data.instance.has_setups,
        setups=setups_of(data.instance),
    )


@lru_cache(maxsize=32)
def shop_of(instance: Instance, objective: Objective) -> Shop:
    data = scaled(instance)
    goal = data.goal(objective)
    # All the parts that its part needs count as one more predecessor.
    is_assembly = indices([bool(needed) for needed in data.needs])[data.part_of]
    return Shop(
        kind=KINDS[objective],
        part_of=indices(data.part_of),
        predecessor_count=indices([len(earlier) for earlier in data.predecessors]) + is_assembly,
        first_successor=indices(list(accumulate(map(len, data.successors), initial=0))),
        successors=indices([operation for later in data.successors for operation in later]),
        first_option=indices(first_options(data)),
        option_machine=indices(data.option_machine),
        option_time=data.option_time,
        transport=data.transport,
        release=data.release,
        due=goal.due,
        weight=goal.weight,
        wider=_wider(data) if instance.is_wider else None,
    )


def new_decoding(shop: Shop) -> Decoding:
    count, parts = len(shop.part_of), len(shop.release)
    return Decoding(
        order=np.zeros(count, np.uint32),
        start=np.zeros(count, np.int64),
        waiting=np.zeros(count, np.uint32),
        by_rank=np.zeros(count, np.uint32),
        ready=np.zeros(count // 64 + 1, np.uint64),
        part_free=np.zeros(parts, np.int64),
        machine_free=np.zeros(len(shop.transport), np.int64),
        family=np.zeros(len(shop.transport), np.int64),
        taken=np.ones(1 + int(shop.first_option[-1]) - len(shop.option_time), bool),
        unplaced=np.zeros(parts, np.uint32),
        blocked=np.zeros(parts, np.uint32),
        last=np.zeros(parts, np.uint32),
    )


@helper
def _mark_ready(ready: NDArray[np.uint64], rank: int, is_ready: bool) -> None:
    ready[np.uint32(rank >> 6)] |= np.uint64(is_ready) << np.uint64(rank & 63)


@helper
def _lift(priorities: Indices, work: Decoding, operation: int) -> None:
    """One of the operation's predecessors has been placed."""
    work.waiting[operation] -= 1
    _mark_ready(work.ready, len(priorities) - priorities[operation], work.waiting[operation] == 0)


@helper
def _unblock_users(wider: Wider, priorities: Indices, work: Decoding, part: int) -> None:
    for arc in range(wider.first_user[part], wider.first_user[part + 1]):
        user = wider.users[arc]
        work.blocked[user] -= 1
        if work.blocked[user] == 0:
            for operation in range(wider.first_operation[user], wider.first_operation[user + 1]):
                _lift(priorities, work, operation)


@helper
def dispatch(shop: Shop, wider: Wider | None, priorities: Indices, work: Decoding) -> None:
    """Fill `work.order`: again and again, take the ready operation with the highest priority.

    The order holds skipped operations too, so it does not depend on the ways.
    """
    count = len(priorities)
    if wider is not None:
        for part in range(len(shop.release)):
            work.unplaced[part] = wider.first_operation[part + 1] - wider.first_operation[part]
            work.blocked[part] = wider.need_count[part]
    for operation in range(count):
        rank = count - priorities[operation]
        work.by_rank[rank] = operation
        work.waiting[operation] = shop.predecessor_count[operation]
        _mark_ready(work.ready, rank, shop.predecessor_count[operation] == 0)
    for position in range(count):
        word = 0
        while work.ready[word] == 0:
            word += 1
        bits = work.ready[word]
        work.ready[word] = bits & (bits - np.uint64(1))
        taken = work.by_rank[word * 64 + np.uint32(trailing_zeros(bits))]
        work.order[position] = taken
        for arc in range(shop.first_successor[taken], shop.first_successor[taken + 1]):
            _lift(priorities, work, shop.successors[arc])
        if wider is not None:
            owner = shop.part_of[taken]
            work.last[owner] = taken
            work.unplaced[owner] -= 1
            if work.unplaced[owner] == 0:
                _unblock_users(wider, priorities, work, owner)


@helper
def mark_taken(shop: Shop, wider: Wider, options: Indices, taken: NDArray[np.bool_]) -> None:
    """A way is taken if it is picked, and the way around its choice is taken."""
    for entry in range(len(shop.part_of), len(options)):
        for option in range(shop.first_option[entry], shop.first_option[entry + 1]):
            way = option + 1 - len(shop.option_time)
            taken[way] = option == options[entry] and taken[wider.guard[entry]]


@helper
def _place_one(
    shop: Shop, wider: Wider | None, operation: int, option: int, work: Decoding
) -> None:
    part, machine = shop.part_of[operation], shop.option_machine[option]
    free = work.machine_free[machine]
    if wider is not None and wider.has_setups:
        family = wider.setups.family_of[operation]
        free += setup_time(wider.setups, machine, work.family[machine], family)
        work.family[machine] = family
    work.start[operation] = start = max(work.part_free[part] + shop.transport[machine], free)
    work.machine_free[machine] = start + shop.option_time[option]
    work.part_free[part] = work.machine_free[machine] + shop.transport[machine]


@helper
def _place_wider(shop: Shop, wider: Wider, options: Indices, work: Decoding) -> None:
    mark_taken(shop, wider, options, work.taken)
    for machine in range(len(shop.transport)):
        work.family[machine] = NO_FAMILY
    for operation in work.order:
        part = shop.part_of[operation]
        if work.taken[wider.guard[operation]]:
            _place_one(shop, wider, operation, options[operation], work)
        else:  # This keeps the starts of a part's operations in the order of its plan.
            work.start[operation] = work.part_free[part]
        if operation == work.last[part]:
            for arc in range(wider.first_user[part], wider.first_user[part + 1]):
                user = wider.users[arc]
                work.part_free[user] = max(work.part_free[user], work.part_free[part])


@helper
def place(shop: Shop, wider: Wider | None, options: Indices, work: Decoding) -> int:
    """Start each operation of `work.order` as early as its part and machine allow."""
    for part in range(len(shop.release)):
        work.part_free[part] = shop.release[part]
    for machine in range(len(shop.transport)):
        work.machine_free[machine] = 0
    if wider is None:
        for operation in work.order:
            _place_one(shop, None, operation, options[operation], work)
    else:
        _place_wider(shop, wider, options, work)
    cost = 0
    for part in range(len(shop.release)):
        if shop.kind == MAKESPAN:
            cost = max(cost, work.part_free[part])
        else:
            cost += shop.weight[part] * max(0, work.part_free[part] - shop.due[part])
    return cost


@kernel
def decode_rows(shop: Shop, priorities: Indices, options: Indices, work: Decoding) -> int:
    dispatch(shop, shop.wider, priorities, work)
    return place(shop, shop.wider, options, work)
