"""An unfinished draft as bytes for the browser's copy, and such bytes, which may hold anything."""

import hashlib
from typing import Any

import msgspec

from ipps.model.elements import SECONDS_IN, Clock
from ipps.model.validation import size_problems
from ipps.ui.build.draft import COLUMNS, Draft

VERSION = 2


class DraftCopy(msgspec.Struct):
    draft: Draft | None
    beside: str  # the fingerprint of the instance that was in force
    begun_anew: bool
    confirmed: dict[str, int]  # so that no edit that the browser repeats is made twice
    version: int = VERSION


def to_bytes(copy: DraftCopy) -> bytes:
    def plain(mapping: Any) -> dict[str, Any]:
        return dict(mapping.items())

    return msgspec.json.encode(copy, enc_hook=plain)


def fingerprint(draft: Draft) -> str:
    return hashlib.sha256(to_bytes(DraftCopy(draft, "", False, {}))).hexdigest()[:12]


def from_bytes(data: bytes) -> DraftCopy | None:
    try:
        copy = msgspec.json.decode(data, type=DraftCopy)
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        return None
    return copy if copy.version <= VERSION and (not copy.draft or _is_sound(copy.draft)) else None


def _is_sound(draft: Draft) -> bool:
    """Whether edits could have made it. Its cells may still hold any text."""
    machines, parts, rows, resources = (
        {r.id for r in t} for t in (draft.machines, draft.parts, draft.operations, draft.resources)
    )
    clock = draft.clock or Clock()
    owners = {row.id: row.part for row in draft.operations}
    plain = {table: set(keys) - {"name", "order", "needs"} for table, keys in COLUMNS.items()}
    return (
        not any(size_problems(max(len(rows), len(parts)), len(machines), len(resources)))
        and len(draft.names) == sum(map(draft.size, COLUMNS))
        and min(machines | parts | rows | resources, default=1) > 0
        and all(m.fields.keys() <= plain["machines"] and not m.needs for m in draft.machines)
        and all(machine.travel.keys() <= machines for machine in draft.machines)
        and all(r.fields.keys() <= plain["resources"] and not r.needs for r in draft.resources)
        and clock.unit in (None, *SECONDS_IN)
        and not (clock.start and clock.start.tzinfo)
        and all(part.fields.keys() <= plain["parts"] for part in draft.parts)
        and all(isinstance(n, str) or n in parts for part in draft.parts for n in part.needs)
        and all(
            (row.part is None or row.part in parts)
            and row.times.keys() <= machines
            and all(isinstance(n, str) or n in resources for n, _ in row.uses)
            and all(isinstance(n, str) or owners.get(n, 0) == row.part for n in row.links)
            for row in draft.operations
        )
    )
