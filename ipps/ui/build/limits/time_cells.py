"""Cells that hold a time, or windows of down time. With a clock, a time is written as a date."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta

from ipps.charts.time_labels import TimeLabels
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.numerals import NumberError
from ipps.model.elements import SECONDS_IN, Clock
from ipps.model.numbers import show

_DATE = re.compile(r"\d{4}-\d\d-\d\d(?P<hour>[ T]\d\d:\d\d(:\d\d)?)?")
_BETWEEN_WINDOWS = re.compile(r"[;؛]|,\s")
_BETWEEN_EDGES = re.compile(r"\s+to\s+|\s+-\s+|[–—]"), re.compile("-")


def time_text(clock: Clock | None, time: float) -> str:
    """A date only where it reads back as the same time."""
    if date := TimeLabels(clock).date(time):
        text = date.isoformat(" ", "seconds" if date.second else "minutes")
        if read_date(clock, text) == time:
            return text
    return show(time)


def read_date(clock: Clock | None, text: str, *, day_ends: bool = False) -> float | None:
    """None unless the text is a date. With `day_ends`, a day without an hour means its end."""
    if not (written := _DATE.fullmatch(text)):
        return None
    if not (clock and clock.start and clock.unit):
        raise NumberError(f"{quoted(text)} is a date, but the instance has no clock")
    try:
        since = datetime.fromisoformat(text) - clock.start
    except ValueError:
        raise NumberError(f"{quoted(text)} is not in the calendar") from None
    since += timedelta(days=day_ends and not written["hour"])
    return round(since.total_seconds() / SECONDS_IN[clock.unit], 3)


def windows_text(clock: Clock | None, windows: Iterable[Sequence[float]]) -> str:
    return "; ".join(" to ".join(time_text(clock, time) for time in window) for window in windows)


def read_windows(text: str, read: Callable[[str, bool], float]) -> list[tuple[float, float]]:
    """'4 to 7; 20-22'. `read` takes the text of an edge, and whether it ends its window."""
    windows = []
    for item in filter(None, map(str.strip, _BETWEEN_WINDOWS.split(text))):
        splits = (mark.split(item) for mark in _BETWEEN_EDGES)
        edges = (
            [item, item] if _DATE.fullmatch(item) else next((e for e in splits if len(e) == 2), [])
        )
        if not edges or not all(edges):
            raise NumberError(f"{quoted(item)} is not a window; write windows as 4 to 7; 20 to 22")
        start, end = read(edges[0].strip(), False), read(edges[1].strip(), True)
        if end <= start:
            fault = "is empty" if end == start else "ends before it starts"
            raise NumberError(f"the window {quoted(item)} {fault}")
        windows.append((start, end))
    return windows
