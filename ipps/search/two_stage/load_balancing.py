"""Spreading the work over the machines, quickly and at any size.

Each operation and choice in turn takes what adds least to the sum of exp(load / softness). When
soft, that sum is nearly the total work; when hard, nearly the largest load. Hardening it slowly
moves first the operations that lose least by moving.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints, Scaled
from ipps.search.kernels.compiling import helper, is_set, kernel, subroutine
from ipps.search.kernels.shop import Indices, first_options

_HARDENING = 0.8
_SWEEPS = 3  # at each softness, at most
_HARDEST = 0.2  # of an operation's mean time
_STEEPEST = 300.0  # keeps the exponentials finite


class _Plan(NamedTuple):
    """Entries and options are those of `kernels.shop`. Ways are numbered from 1."""

    operations: int
    first_option: Ints
    option_machine: Ints
    option_time: Ints
    trip: Ints  # by machine: out and back
    first_member: Ints
    members: Ints  # the entries directly inside each way; way 0 holds those always in force
    options: Ints
    load: Ints  # by machine, with its trip while it is in use
    users: Ints  # by machine: its operations
    work: Ints
    listed: Ints  # scratch: the entries of a sweep, and after them those of one way


class _Penalty(NamedTuple):
    """With a softness of 0, the total work, plus a wall at the load `level`."""

    level: int
    softness: float


@helper
def _shift(plan: _Plan, option: int, sign: int) -> None:
    machine = plan.option_machine[option]
    was_used = plan.users[machine] > 0
    plan.users[machine] += sign
    trips = int(plan.users[machine] > 0) - int(was_used)
    plan.load[machine] += sign * plan.option_time[option] + trips * plan.trip[machine]
    plan.work[0] += sign * (plan.option_time[option] + plan.trip[machine])


@subroutine
def _price(plan: _Plan, penalty: _Penalty, option: int) -> float:
    """What it would add to take this option."""
    machine, time = plan.option_machine[option], plan.option_time[option]
    above = plan.load[machine] - penalty.level
    added = time + (0 if plan.users[machine] else plan.trip[machine])
    if not penalty.softness:
        return math.inf if above + added > 0 else float(time + plan.trip[machine])
    after = math.exp(min((above + added) / penalty.softness, _STEEPEST))
    return after - math.exp(min(above / penalty.softness, _STEEPEST))


@helper
def _list_members(plan: _Plan, way: int, at: int) -> int:
    for member in range(plan.first_member[way], plan.first_member[way + 1]):
        plan.listed[at] = plan.members[member]
        at += 1
    return at


@helper
def _list(plan: _Plan, way: int, at: int) -> int:
    """Write the entries in force inside `way` to `listed`, from `at`. Returns their end."""
    end, read = at, at
    while True:
        end = _list_members(plan, way, end)
        while read < end and plan.listed[read] < plan.operations:
            read += 1
        if read == end:
            return end
        way = plan.options[plan.listed[read]] + 1 - len(plan.option_time)
        read += 1


@subroutine
def _put(plan: _Plan, penalty: _Penalty, operation: int) -> float:
    """Add an operation on its cheapest machine, keeping its last one on a tie."""
    least = _price(plan, penalty, plan.options[operation])
    for option in range(plan.first_option[operation], plan.first_option[operation + 1]):
        price = _price(plan, penalty, option)
        if price < least:
            least, plan.options[operation] = price, option
    _shift(plan, plan.options[operation], 1)
    return least


@subroutine
def _switch(plan: _Plan, penalty: _Penalty, option: int, on: bool) -> float:
    """Add or remove all that is done inside a way. Returns the price of adding it."""
    price, scratch = 0.0, len(plan.options)
    for index in range(scratch, _list(plan, option + 1 - len(plan.option_time), scratch)):
        entry = plan.listed[index]
        if entry < plan.operations:
            if on:
                price += _put(plan, penalty, entry)
            else:
                _shift(plan, plan.options[entry], -1)
    return price


@kernel
def _sweep(plan: _Plan, penalty: _Penalty, halt: Ints) -> None:
    """Decide each entry in force afresh, a choice before what lies inside it."""
    end = _list_members(plan, 0, 0)
    index = 0
    while index < end and not is_set(halt):
        entry = plan.listed[index]
        index += 1
        if entry < plan.operations:
            _shift(plan, plan.options[entry], -1)
            _put(plan, penalty, entry)
            continue
        _switch(plan, penalty, plan.options[entry], False)
        least = math.inf
        for option in range(plan.first_option[entry], plan.first_option[entry + 1]):
            price = _switch(plan, penalty, option, True)
            if price < least:
                least, plan.options[entry] = price, option
            _switch(plan, penalty, option, False)
        _switch(plan, penalty, plan.options[entry], True)
        end = _list_members(plan, plan.options[entry] + 1 - len(plan.option_time), end)


def _first_plan(data: Scaled) -> _Plan:
    first_option, machines = first_options(data), len(data.transport)
    required_ways = np.concatenate([data.ways.of_operation, data.ways.within]) + 1
    members = np.argsort(required_ways, kind="stable")
    done = data.first_option[:-1][data.ways.done(data.ways.first_way[:-1])]
    on, times, trip = data.option_machine[done], data.option_time[done], 2 * data.transport
    users = np.bincount(on, minlength=machines).astype(np.int64)
    load = trip * (users > 0)
    np.add.at(load, on, times)
    return _Plan(
        operations=len(data.part_of),
        first_option=first_option,
        option_machine=data.option_machine,
        option_time=data.option_time,
        trip=trip,
        first_member=np.searchsorted(required_ways[members], np.arange(len(data.ways.choice) + 2)),
        members=members,
        options=first_option[:-1].copy(),
        load=load,
        users=users,
        work=np.array([(times + trip[on]).sum()]),
        listed=np.zeros(2 * len(required_ways), np.int64),
    )


def spread(data: Scaled, halt: Ints) -> Indices:
    """A row of options with a low largest load, and little total work below that load."""
    plan = _first_plan(data)

    def settle(penalty: _Penalty) -> None:
        for _ in range(_SWEEPS):
            before = plan.options.copy()
            _sweep(plan, penalty, halt)
            if np.array_equal(before, plan.options):
                return

    def noted() -> tuple[int, int, NDArray[np.int64]]:
        return int(plan.load.max()), int(plan.work[0]), plan.options.copy()

    settle(_Penalty(data.horizon, 0.0))  # the least work, whatever the loads
    best = noted()
    softness, hardest = float(best[0]), _HARDEST * best[1] / plan.operations
    while softness > hardest and not halt[0]:
        settle(_Penalty(int(plan.load.max()), softness))
        balanced = [array.copy() for array in (plan.options, plan.load, plan.users, plan.work)]
        settle(_Penalty(int(plan.load.max()), 0.0))
        best = min(best, noted(), key=lambda found: found[:2])
        plan.options[:], plan.load[:], plan.users[:], plan.work[:] = balanced
        softness *= _HARDENING
    return best[2].astype(np.uint32)
