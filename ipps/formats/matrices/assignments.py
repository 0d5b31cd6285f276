"""Arrays assigned to names, as in MiniZinc and OPL data or in a Python script."""

import math
import re
from typing import Any

from ipps.errors import InputError, Problem
from ipps.formats.matrices import labels
from ipps.formats.opening.scripts import COMMENT
from ipps.model.limits import MAX_OPERATIONS

_TOKEN = re.compile(
    r"(?P<range>-?\d+ *\.\. *\d+)|(?P<number>-?\d[\d.]*(?![\w.]))"
    r"|(?P<name>[^\W\d]\w*+)(?:\[[\w.]++\]){0,3} *=(?!=)|array\dd *\((?P<sets>[^\[]{0,300})"
    r"|(?P<open>[\[({]|<(?=[^<>\n]{1,200}>))|(?P<close>[\])}>])|(?P<mark>[|;:\n])"
    r"""|"(?P<text>[^"\n]*+)"|'(?P<quote>[^'\n]*+)'|(?P<word>[\w.]++)"""
)
_WRAPPER = re.compile(r"(?i)(array|tensor|matrix|list|frame)$")  # as in np.array([...])
_MOST_TOKENS, _DEEPEST = 150_000, 8
_ROW, _LINE, _COLON = object(), object(), object()
_MARKS = {"|": _ROW, ";": _ROW, "\n": _LINE, ":": _COLON}


def parse(text: str) -> dict[str, Any]:
    """Each name's value: a text, a range, or nested lists of them. What is computed is left out."""
    text = COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    values: dict[str, Any] = {}
    index_sets: dict[str, str] = {}
    name: str | None = "data"
    open_lists: list[list[Any]] = []  # each starts with its bracket
    line = opened_on = 1
    for count, token in enumerate(_TOKEN.finditer(text)):
        if count > _MOST_TOKENS or len(open_lists) > _DEEPEST:
            cause = f"the arrays are past the limit of {MAX_OPERATIONS:,} operations"
            raise InputError(
                Problem(
                    f"line {line}", cause if count > _MOST_TOKENS else "too many brackets are open"
                )
            )
        kind = token.lastgroup
        value: Any = None
        if kind == "name":
            if open_lists and all(items[0] != "(" for items in open_lists):
                break
            name, open_lists = token["name"], []
        elif kind == "word" and (token[0] == "for" or not open_lists):
            name, open_lists = name if _WRAPPER.search(token[0]) else None, []
        elif kind == "sets" and name:
            index_sets[name], line = token["sets"], line + token[0].count("\n")
        elif kind == "open" and name:
            opened_on = opened_on if open_lists else line
            open_lists.append([token[0]])
        elif kind == "close" and open_lists and (token[0] != ">" or open_lists[-1][0] == "<"):
            value = _closed(open_lists.pop(), keep_lines=name in index_sets)
        elif kind == "mark":
            line += token[0] == "\n"
            if open_lists:
                open_lists[-1].append(_MARKS[token[0]])
        elif kind == "range":
            low, high = (int(end[:12]) for end in token[0].split(".."))
            value = range(low, high + 1)
        elif kind and kind != "close" and (open_lists or kind == "number"):
            value = token[kind]
        if value is not None and open_lists:
            open_lists[-1].append(value)
        elif value is not None and name and (name != "data" or not isinstance(value, str)):
            values[name], name = value or values.get(name, value), None
    if open_lists:
        raise InputError(Problem(f"line {opened_on}", f"the bracket of {name} is never closed"))
    return {
        n: _shaped(n, v, index_sets[n], values) if n in index_sets else v for n, v in values.items()
    }


def _closed(opened: list[Any], keep_lines: bool) -> list[Any] | dict[str, Any]:
    bracket, *items = (item for item in opened if keep_lines or item is not _LINE)
    if bracket == "{" and items[1:2] == [_COLON] and items.count(_COLON) * 3 == len(items):
        return dict(zip(map(str, items[::3]), items[2::3], strict=True))
    items = [item for item in items if item is not _COLON]
    if any(item is _ROW for item in items):
        return _split(items, _ROW)
    is_call = bracket == "(" and len(items) == 1 and isinstance(items[0], list)
    return list(items[0]) if is_call else items


def _split(items: list[Any], mark: object) -> list[Any]:
    rows: list[list[Any]] = [[]]
    for item in items:
        if item is mark:
            rows.append([])
        elif item is not _LINE:
            rows[-1].append(item)
    return [row for row in rows if row]


def _shaped(name: str, items: Any, index_sets: str, values: dict[str, Any]) -> Any:
    """The list of array2d(jobs, tasks, [...]) as rows."""
    if not isinstance(items, list):
        return items
    flat = [item for item in items if item is not _LINE]
    sizes = [_size(text.strip(), values) for text in index_sets.split(",") if text.strip()]
    known = math.prod(size for size in sizes if size)
    if len(sizes) < 2 or not flat:
        return flat
    if not sizes[0] and not all(sizes[1:]):
        return _split(items, _LINE)
    if len(flat) % known or (all(sizes) and len(flat) != known):
        shape = " by ".join(str(size or "?") for size in sizes)
        raise InputError(
            Problem(name, f"its {len(flat):,} numbers do not fill an array of {shape}")
        )
    for size in reversed(sizes[1:]):
        size = size or len(flat) // (sizes[0] or 1)
        flat = [flat[start : start + size] for start in range(0, len(flat), max(size, 1))]
    return flat


def _size(index_set: str, values: dict[str, Any]) -> int | None:
    def number(word: str) -> int | None:
        value = values.get(word.strip(), word.strip())
        return int(value) if isinstance(value, str) and re.fullmatch("[0-9]{1,9}", value) else None

    if isinstance(named := values.get(index_set), range):
        return len(named) or None
    if ".." in index_set:
        low, high = map(number, index_set.split("..", 1))
        return None if low is None or high is None or high < low else high - low + 1
    kind = labels.count_named(f"n{index_set}")
    counts = (number(key) for key in values if kind and labels.count_named(key) == kind)
    return next(filter(None, counts), None) if kind == "jobs" or index_set[:1] in "mM" else None
