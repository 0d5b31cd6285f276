"""A list of operation names in one cell."""

import re
from collections.abc import Callable, Iterable, Sequence

NOTHING = frozenset({"", "-", "--", "–", "—", "−", "/", "none", "n/a", "na", "null", "nan", "#n/a"})
NO_FAMILY = NOTHING - {"none"}
MARKS = ",;|،؛、，；"
SEPARATORS = re.compile(f"[{MARKS}]")
_QUOTED = r'"(?:[^"]|"")*+"'
_ITEM = re.compile(rf"\s*({_QUOTED}(?=\s*(?:[{MARKS}]|$))|[^{MARKS}]+)")
_LOOSE = re.compile(r"\s+(?:and|und|و)\s+|[\s+&/]+")


def needs_quotes(siblings: Iterable[str]) -> bool:
    return any(SEPARATORS.search(name) or name[0] in '"([{' for name in siblings)


def join_names(names: Sequence[str], quotes: bool) -> str:
    """The cell that `split_names` reads back as `names`."""
    return "; ".join('"' + name.replace('"', '""') + '"' if quotes else name for name in names)


def split_names(text: str, find: Callable[[str], str | None]) -> list[str]:
    """The names in a cell, as `find` spells them. Those that it does not know stay as written."""
    with_zero = text.endswith(",0") and find("0")  # two names, not a number with a decimal comma
    if not text.startswith('"') and not with_zero and (whole := find(text)):
        return [whole]
    if text[:1] + text[-1:] in ("[]", "{}", "()"):  # a list as a script prints it
        text = text[1:-1].replace("'", '"')
    names = []
    for item in (found.strip() for found in _ITEM.findall(text)):
        if re.fullmatch(_QUOTED, item):
            inner = item[1:-1].replace('""', '"')
            names.append(find(inner) or find(item) or inner)
        elif name := find(item):
            names.append(name)
        elif item.casefold() not in NOTHING and item != "0":
            pieces = [find(piece) for piece in _LOOSE.split(item)]
            names += [piece for piece in pieces if piece] if all(pieces) else [item]
    return names
