"""Days of the week in a cell, and the cycle that weekly shifts and breaks make."""

import re
from collections.abc import Collection, Iterable, Sequence

from ipps.formats.opening.names import name_key
from ipps.model.shop_limits.calendars import Span, merged

DAY, WEEK = 86_400, 7 * 86_400  # in seconds
_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lunes martes miércoles jueves viernes sábado domingo",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "segunda terça quarta quinta sexta sábado domingo",
    "周一 周二 周三 周四 周五 周六 周日",
    "دوشنبه سه\u200cشنبه چهارشنبه پنجشنبه جمعه شنبه یکشنبه",
)
_SHORT = [name[:3].capitalize() for name in _NAMES[0].split()]
_GROUPS = {
    r"daily|all( days)?|every ?day|täglich": range(7),
    r"(week|work(ing)?) ?days|werktags": range(5),
    r"weekends?": range(5, 7),
}
_THROUGH = re.compile(r" ?(?:[-–—~至]|\.\.|\b(?:to|through|bis|a|à|تا)\b) ?")


def weekday(text: str) -> int | None:
    """0 for Monday, 'Mon' or 'Mo'."""
    key = name_key(text[:20]).rstrip(".")
    for names in _NAMES if len(key) > 1 else ():
        for day, name in enumerate(names.split()):
            if name.startswith(key) or key == f"{name}s":
                return day
    return None


def weekdays(text: str) -> list[int] | None:
    """The days in 'Mon-Fri', 'Sat, Sun' or 'daily', or None if that is not what it says."""
    days: list[int] = []
    if re.fullmatch(r"[0-7]( ?[-,;|/ ] ?[0-7])+", text):  # Monday is 0 if 0 is there, or else 1.
        text = re.sub(r"\d", lambda day: _SHORT[(int(day[0]) - ("0" not in text)) % 7], text)
    spaced = _THROUGH.sub("-", text.casefold()[:200])
    for pattern, group in _GROUPS.items():
        spaced = re.sub(rf"\b({pattern})\b", f"{_SHORT[group[0]]}-{_SHORT[group[-1]]}", spaced)
    for piece in filter(None, re.split(r"[,;|/&+、، ]|\band\b", spaced)):
        ends = [weekday(end) for end in piece.split("-")]
        if len(ends) > 2 or (first := ends[0]) is None or (last := ends[-1]) is None:
            return None
        days += [(first + step) % 7 for step in range((last - first) % 7 + 1)]
    return days or None


def days_text(days: Collection[int]) -> str:
    runs = merged((day, day + 1) for day in days)
    return ", ".join("-".join(dict.fromkeys([_SHORT[a], _SHORT[b - 1]])) for a, b in runs)


def shifted(windows: Iterable[Span], by: int, length: int) -> list[Span]:
    """The windows moved within a cycle. One that passes its end goes on at its beginning."""
    pieces = []
    for start, end in windows:
        first = (start + by) % length
        last = first + min(end - start, length)
        pieces += [(first, min(last, length)), *[(0, last - length)] * (last > length)]
    return merged(pieces)


def between(windows: Sequence[Span], length: int) -> list[Span]:
    """The rest of a cycle, around windows that are merged."""
    edges = [0, *(edge for window in windows for edge in window), length]
    return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]


def down_in_cycle(up: Sequence[Span], down: Sequence[Span], start: int, length: int) -> list[Span]:
    """The down time of a cycle that begins `start` seconds after the windows' own 0."""
    closed = between(shifted(up, -start, length), length) if up else []
    return merged([*closed, *shifted(down, -start, length)])
