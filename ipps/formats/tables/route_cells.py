"""Machines with their times in one cell: 'M2[6] -> M1[4]', '(0, 3), (1, 2)' or 'M1: 3; M2: 4'."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_NAME = r"""['"]?([^\W_](?:[\w.\u200c]|-(?!>)| (?!(?:or|then) )){0,80}?)['"]?"""
_TIME = r"(-?\d[\d.]{0,20})"
_ITEM = re.compile(
    rf"[(\[{{] ?{_NAME} ?[,;:] ?{_NAME} ?[)\]}}]"
    rf"|{_NAME} ?[(\[] ?(-?[\w.,]{{1,20}}) ?[)\]]"
    rf"|{_NAME} ?[:=] ?{_TIME}(?![\w:])"
)
_BARE_ITEM = re.compile(rf"([^\W\d_]+\d+)[ ,/-] ?{_TIME}(?= ?(?:[-=]*>|→|$))")  # M1 3 -> M2 4
_GAP = re.compile(r"[\s,;>→⇒=|/\]})-]|(?:or|then)\b|[\[{(]")
ARROW = re.compile(r"[-=]*>|[→⇒]|\bthen\b")
_OR = re.compile(r"[|/]|or")
_NEXT_LIST = re.compile(r"[\]}].*[\[{]")
_LIST_SEPARATORS = (ARROW, re.compile("[;|]"), re.compile(","), re.compile("[-–]"), re.compile(" "))


class Item(NamedTuple):
    """`gap` is what stands between it and the item before."""

    gap: str
    machine: str
    time: str


def items(text: str) -> list[Item] | None:
    """None if the text is anything but machines with times."""
    found: list[Item] = []
    position = start = 0
    bare = ARROW.search(text)
    while position < len(text):
        word = text.startswith(("or ", "then "), position) and found
        item = None if word else _ITEM.match(text, position)
        if item := item or (_BARE_ITEM.match(text, position) if bare else None):
            machine, time = (group for group in item.groups() if group is not None)
            if not _is_time(time):
                machine, time = time, machine  # 3(M1)
            if not _is_time(time):
                return None
            found.append(Item(text[start:position], machine, time))
            position = start = item.end()
        elif gap := _GAP.match(text, position):
            position = gap.end()
        else:
            return None
    return found or None


def steps(route: Sequence[Item], bars_mean_or: bool) -> list[list[Item]]:
    """A route's operations, each with its alternatives: 'M1[3] | M2[4] -> M3[2]' has two."""
    nested = any(_NEXT_LIST.search(item.gap) for item in route[1:])
    grouped: list[list[Item]] = []
    for item in route:
        is_or = "or" in item.gap or (bars_mean_or and _OR.search(item.gap))
        if grouped and (not _NEXT_LIST.search(item.gap) if nested else is_or):
            grouped[-1].append(item)
        else:
            grouped.append([item])
    return grouped


def bars_mean_or(routes: Iterable[Sequence[Item]]) -> bool:
    """Not where a bar or a slash is all that ever parts two operations."""
    return any(not _OR.search(item.gap) for route in routes for item in route[1:])


def split_list(text: str) -> list[str]:
    """The entries of '[2, 1, 3]', 'M2-M1-M3' or 'Saw > Mill'."""
    inner = text.strip("[](){} ")
    separator = next((mark for mark in _LIST_SEPARATORS if mark.search(inner)), _LIST_SEPARATORS[1])
    return [piece for entry in separator.split(inner) if (piece := entry.strip(" '\""))]


def like_machine_numbers(texts: Iterable[str]) -> bool:
    """True of whole numbers from 0 or 1 on, with few gaps."""
    distinct = set(texts)
    if not distinct or not all(
        text.isascii() and text.isdigit() and len(text) < 5 for text in distinct
    ):
        return False
    numbers = set(map(int, distinct))
    return min(numbers) <= 1 and len(numbers) >= 0.75 * max(numbers)


def _is_time(text: str) -> bool:
    return bool(re.fullmatch(r"-?\d[\d.,]*", text))
