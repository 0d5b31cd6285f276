"""The assumptions made while reading a file, each said once."""

from collections.abc import Iterable, Iterator, Sequence

from ipps.model.instance import Instance

_MOST_LISTED = 5


class Notes:
    def __init__(self) -> None:
        self._by_kind: dict[str, str] = {}

    def add(self, note: str, kind: str = "") -> None:
        """Of several notes of one `kind`, the first stands for them all."""
        self._by_kind.setdefault(kind or note, note)

    def __contains__(self, kind: object) -> bool:
        return kind in self._by_kind

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_kind.values())


def with_notes(instance: Instance, notes: Iterable[str]) -> Instance:
    """Put notes in front of those of an instance that a reader has just built."""
    # Notes take no part in equality, and `replace` would validate everything again.
    object.__setattr__(instance, "notes", (*notes, *instance.notes))
    return instance


def quoted(text: object, longest: int = 40) -> str:
    """A piece of a file, short and printable enough for a message."""
    whole = str(text)
    shown = "".join(c if c.isprintable() or c == "\u200c" else "?" for c in whole[:longest])
    return f"'{shown}{'…' if len(whole) > longest else ''}'"


def listed(items: Sequence[object], most: int | None = _MOST_LISTED) -> str:
    """'a, b and c', cut short where there are more than `most`."""
    words = [str(item) for item in items[:most]]
    if len(items) > len(words):
        words.append(f"{len(items) - len(words):,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def unused_sheets(sheets: Iterable[str], used: Sequence[str]) -> str:
    """A warning that names the sheets which were not read, if there are any."""
    if not (others := [quoted(sheet) for sheet in dict.fromkeys(sheets) if sheet not in used]):
        return ""
    names = listed(list(map(quoted, used)))
    read = f"the sheet {names} was" if len(used) == 1 else f"the sheets {names} were"
    return f"Warning: only {read} read, and not {listed(others)}."


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
