"""Down time for kernels. A machine's time is walked one stretch of up time after another."""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from ipps.model.scaled import Ints
from ipps.model.shop_limits.calendars import Calendar, Span
from ipps.search.kernels.compiling import helper, subroutine

NEVER = 2**62
FROM, TO = 0, 1  # the columns of a span
_FIRST_WINDOW, _FIRST_SHIFT, _END, _LENGTH, _UP_PER_CYCLE, _PAUSES = range(6)


class Calendars(NamedTuple):
    """Each machine has its windows of down time among the spans, and then its cycle's shifts.

    Both lists end in a span that every search stops at: one that never comes, and the first shift
    of the next cycle.
    """

    machines: Ints  # a row for each
    spans: Ints


def calendars_of(calendars: Sequence[Calendar], pauses: Sequence[bool]) -> Calendars:
    lists = [spans for each in calendars for spans in ([*each.once, (NEVER, NEVER)], _shifts(each))]
    edges = list(accumulate(map(len, lists), initial=0))
    rows = [
        (*edges[2 * index : 2 * index + 3], each.length, each.up_per_cycle, pauses[index])
        for index, each in enumerate(calendars)
    ]
    return Calendars(np.array(rows, np.int64), np.array(list(chain(*lists)), np.int64))


def _shifts(calendar: Calendar) -> list[Span]:
    if not calendar.repeated:
        return []
    (start, end), length = calendar.shifts[0], calendar.length
    if start == 0 and calendar.shifts[-1][1] == length:
        return [*calendar.shifts[:-1], (calendar.shifts[-1][0], length + end)]
    return [*calendar.shifts, (length + start, length + end)]


@helper
def _first_ending_after(spans: Ints, low: int, end: int, time: int) -> int:
    count = end - low
    while count > 1:
        half = count >> 1
        low += half * (spans[np.uint32(low + half - 1), TO] <= time)
        count -= half
    return np.uint32(low)  # type: ignore[return-value]


@helper
def _next_window(calendars: Calendars, machine: int, time: int) -> int:
    machines = calendars.machines
    first, end = machines[machine, _FIRST_WINDOW], machines[machine, _FIRST_SHIFT]
    return _first_ending_after(calendars.spans, first, end, time)


@helper
def _up_stretch(calendars: Calendars, machine: int, time: int) -> tuple[int, int]:
    """The first time from `time` on at which the machine is up, and when it next goes down."""
    machines, spans = calendars
    first, end = machines[machine, _FIRST_SHIFT], machines[machine, _END]
    while True:
        until = NEVER
        if first < end:
            rest = time % machines[machine, _LENGTH]
            shift, began = _first_ending_after(spans, first, end, rest), time - rest
            time, until = max(time, began + spans[shift, FROM]), began + spans[shift, TO]
        window = _next_window(calendars, machine, time)
        if time < spans[window, FROM]:
            return time, min(until, spans[window, FROM])
        time = spans[window, TO]


@helper
def least_unbroken(calendars: Calendars, machine: int, time: int) -> int:
    """For how long from its start an operation of this time needs the machine to stay up."""
    return 1 if calendars.machines[machine, _PAUSES] else max(1, time)


@helper
def first_stretch(calendars: Calendars, machine: int, time: int, ticks: int) -> tuple[int, int]:
    """Like `_up_stretch`, for the first that has so many ticks, at least 1."""
    until = time
    while time + ticks > until:
        time, until = _up_stretch(calendars, machine, until)
    return time, until


@subroutine
def after_up(calendars: Calendars, machine: int, time: int, ticks: int) -> int:
    """The first time by which the machine has been up for so many ticks, at least 1, since."""
    length, up = calendars.machines[machine, _LENGTH], calendars.machines[machine, _UP_PER_CYCLE]
    while True:
        time, until = _up_stretch(calendars, machine, time)
        if time + ticks <= until:
            return time + ticks
        ticks, time = ticks - (until - time), until
        if up < min(ticks, length):  # Whole cycles are passed at once, up to the next window.
            clear = calendars.spans[_next_window(calendars, machine, time), FROM] - time
            cycles = max(0, min((ticks - 1) // up, clear // length))
            ticks, time = ticks - cycles * up, time + cycles * length
