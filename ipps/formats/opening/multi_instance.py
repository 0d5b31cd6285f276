"""Files that hold several instances, each of which `--sheet` can choose."""

import re
from itertools import islice
from typing import Any

_MOST = 2000
_COUNTS_BELOW = (
    r"(?=.*\n(?:[^\n\d]*+\n|[^\n\w]*+[^\W\d].*+\n){0,5}? *(\d+)(?:[ \t]+[\d.]+){1,5}\s*\n)"
)
# What stands above each instance of a text, with its name if it has one.
_STARTS = [
    re.compile(rf"(?im)^[ \t#%]*+{start}{_COUNTS_BELOW}")
    for start in (
        r"(?:inst[aâ]n(?:ce|cia|z)[ :_]++|(?:data|problem)[ ._]?(?=\d))(\w[\w-]{0,40}+)",
        r"(?:number|nb) of jobs, ()",
    )
]
_JOB_COUNT = re.compile(r"(?:n|nb|num|number)?_?(?:of_)?jobs", re.IGNORECASE)


def of_json(document: Any) -> dict[str, Any]:
    """An object with the same arrays under each key, or a list whose entries count their jobs."""
    if isinstance(document, list):
        is_list = all(map(_counts_its_jobs, document))
        return {str(n): entry for n, entry in enumerate(document[:_MOST], 1)} if is_list else {}
    values = list(document.values()) if isinstance(document, dict) else []
    if len(values) < 2 or not all(isinstance(value, dict) for value in values):
        return {}
    shared = set(values[0]).intersection(*values[1:])
    matrices = [key for key in shared if _is_matrix(values[0][key])]
    return dict(document) if len(matrices) > 1 else {}


def of_text(text: str) -> dict[str, slice]:
    """Where each instance stands, by its name or else its number."""
    for pattern in (pattern for pattern in _STARTS if pattern.search(text, 0, 20_000)):
        by_counts: dict[int, re.Match[str]] = {}  # Two titles may stand above the same counts.
        for start in islice(pattern.finditer(text), _MOST):
            by_counts.setdefault(start.start(2), start)
        names = [start[1] or str(number) for number, start in enumerate(by_counts.values(), 1)]
        if len(set(names)) == len(names) > 1:
            cuts = [0, *[start.start() for start in by_counts.values()][1:], len(text)]
            return dict(zip(names, map(slice, cuts, cuts[1:]), strict=True))
    return {}


def _counts_its_jobs(entry: Any) -> bool:
    return (
        isinstance(entry, dict)
        and any(_JOB_COUNT.fullmatch(key) and isinstance(entry[key], int) for key in entry)
        and any(map(_is_matrix, entry.values()))
    )


def _is_matrix(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], list)
