"""The tables beside the operations, as a planner would write them and as ipps reads them back."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Any

from ipps.formats.tables.beside import week
from ipps.formats.tables.beside.week import DAY, WEEK
from ipps.model.elements import SECONDS_IN
from ipps.model.instance import Clock, Instance, Machine
from ipps.model.numbers import THOUSAND

Rows = list[Sequence[Any]]


def sheets(instance: Instance) -> dict[str, Rows]:
    """By title, those that the instance has a use for."""
    machines, clock = instance.machines, instance.clock or Clock()
    shifts = {machine.name: _shifts(machine, clock) for machine in machines}
    cycles = {m.name: m.cycle for m in machines if m.cycle and not shifts[m.name]}
    tables: dict[str, Rows] = {
        "Set-ups": [
            ("machine", "from", "to", "setup"),
            *(
                (m.name, earlier, later, time)
                for m in machines
                for earlier, row in m.setups.items()
                for later, time in row.items()
            ),
        ],
        "Resources": [
            ("resource", "capacity"),
            *((r.name, r.capacity) for r in instance.resources),
        ],
        "Travel": [
            ("from", "to", "travel"),
            *((m.name, to, time) for m in machines for to, time in m.travel.items()),
        ],
        "Shifts": [
            ("machine", "days", "shift from", "shift to"),
            *((name, *row) for name, rows in shifts.items() for row in rows),
        ],
        "Down time": [
            ("machine", "down from", "down to", *["repeats every"] * bool(cycles)),
            *((m.name, *_window(clock, *window)) for m in machines for window in m.down),
            *((name, *window, c.length) for name, c in cycles.items() for window in c.down),
            *((name, None, None, c.length) for name, c in cycles.items() if not c.down),
        ],
        "Machines": [
            ("machine", "pauses"),
            *(
                (m.name, "yes" if m.pauses else "no")
                for m in machines
                if m.pauses or shifts[m.name]
            ),
        ],
        "Clock": [("plan start", "time unit"), *[(clock.start, clock.unit)] * bool(instance.clock)],
    }
    return {title: rows for title, rows in tables.items() if rows[1:]}


def moment(clock: Clock | None, time: float, is_end: bool = False) -> date | float:
    """The date of a time, if one says it exactly. An end at midnight is the day that ends."""
    if not (clock and clock.start and clock.unit) or clock.start.microsecond:
        return time
    seconds = Fraction(str(time)) * SECONDS_IN[clock.unit]
    room = [(datetime(year, 1, 2) - clock.start).total_seconds() for year in (1901, 9999)]
    if seconds % 1 or not room[0] < seconds < room[1]:
        return time
    at = clock.start + timedelta(seconds=int(seconds))
    return at.date() - timedelta(days=1) if is_end and _is_midnight(at) else at


def _is_midnight(at: object) -> bool:
    return isinstance(at, datetime) and at.time() == datetime.min.time()


def _window(clock: Clock, start: float, end: float) -> tuple[date | float, date | float]:
    first = moment(clock, start)
    last = moment(clock, end, is_end=_is_midnight(first))
    return (first, last) if isinstance(first, date) and isinstance(last, date) else (start, end)


def _shifts(machine: Machine, clock: Clock) -> list[tuple[str | None, str, str]]:
    """The machine's cycle as shifts, if those give the very same cycle back."""
    if not (machine.cycle and clock.unit):
        return []
    times = [machine.cycle.length, *(time for window in machine.cycle.down for time in window)]
    exact = [Fraction(str(time)) * SECONDS_IN[clock.unit] for time in times]
    length, *edges = map(int, exact)
    if length not in (DAY, WEEK) or any(seconds % 1 for seconds in exact):
        return []
    start = int(((clock.start or datetime.min) - datetime.min).total_seconds()) % length
    down = list(zip(edges[::2], edges[1::2], strict=True))
    up = week.between(week.shifted(down, start, length), length)
    if not down or week.down_in_cycle(up, [], start, length) != down:
        return []
    days: dict[tuple[int, int], list[int]] = {}
    for day, first, last in _by_day(up):
        if any((edge - start) * THOUSAND % SECONDS_IN[clock.unit] for edge in (first, last)):
            return []  # Such a time of day would be read in a smaller unit.
        days.setdefault((first, last), []).append(day)
    return [
        (week.days_text(own) if length == WEEK else None, _time_of_day(first), _time_of_day(last))
        for (first, last), own in days.items()
    ]


def _by_day(windows: Sequence[tuple[int, int]]) -> Iterator[tuple[int, int, int]]:
    """Each window's day and hours. One of a day or more is cut at midnight."""
    for start, end in windows:
        if end - start < DAY:
            yield start // DAY, start % DAY, (end - 1) % DAY + 1
            continue
        for day in range(start // DAY, (end - 1) // DAY + 1):
            yield day, max(start - day * DAY, 0), min(end - day * DAY, DAY)


def _time_of_day(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + f":{seconds % 60:02}" * bool(
        seconds % 60
    )
