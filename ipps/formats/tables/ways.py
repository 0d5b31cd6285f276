"""An operation's ways in one cell, as in 'cutting: by hand; finish: grind'."""

import re
from collections.abc import Mapping

_QUOTED = r'"(?:[^"]|"")*+"'
_WAY = re.compile(
    rf"\s*({_QUOTED}|[^:=;]++)\s*[:=]\s*({_QUOTED}|(?:[^;,:=]|,(?![^,;:=]*+[:=]))++)\s*(?:[;,]|$)"
)


def join_ways(when: Mapping[str, str]) -> str:
    """The cell that `split_ways` reads back."""
    return "; ".join(f"{_written(choice)}: {_written(way)}" for choice, way in when.items())


def split_ways(text: str) -> list[tuple[str, str]] | None:
    """Each choice with its way, or None if the text is no such list."""
    found, position = [], 0
    while position < len(text):
        if not (way := _WAY.match(text, position)):
            return None
        found.append((_read(way[1]), _read(way[2])))
        position = way.end()
    return found


def _written(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if re.search('[:=;,"]', name) else name


def _read(text: str) -> str:
    text = text.strip()
    return text[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, text) else text
