"""The Uses cell: the resources that an operation holds, such as 'Fixture; 2 × Operators'."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ipps.formats.opening.names import name_key
from ipps.formats.tables.predecessors import join_names, needs_quotes, split_names
from ipps.ui.build.rows import OperationRow, Record, Use

_WITH_UNITS = (
    re.compile(r"(?P<units>-?[\d.]+)(\s*[×*]\s*|\s*x\s+|\s+)(?P<name>.+)"),
    re.compile(r"(?P<name>.+?)(\s*[:=×*]|\s+x)\s*(?P<units>-?[\d.]+)"),
)


def uses_text(uses: Iterable[Use], names: Mapping[int | None, str]) -> str:
    items = [
        f"{units} × " * (units != "1") + (names[link] if isinstance(link, int) else link)
        for link, units in uses
    ]
    return join_names(items, needs_quotes(filter(None, items)))


def read_uses(text: str, resources: Sequence[Record]) -> tuple[Use, ...]:
    """A name that matches no resource stays text, until there is one."""
    ids = _ids(resources)

    def read(item: str) -> Use:
        readings = [(item, "1")]
        readings += [(m["name"], m["units"]) for form in _WITH_UNITS if (m := form.fullmatch(item))]
        for name, units in readings:
            if found := ids.get(name) or ids.get(name_key(name)):
                return found, units
        return readings[-1] if "×" in item else readings[0]

    items = split_names(text, lambda item: item if isinstance(read(item)[0], int) else None)
    return tuple(map(read, items))


def linked(rows: list[OperationRow], resources: Sequence[Record]) -> list[OperationRow]:
    """Read again each cell that named a resource which was not there."""
    names: dict[int | None, str] = {resource.id: resource.name for resource in resources}
    return [
        replace(row, uses=read_uses(uses_text(row.uses, names), resources))
        if row.uses and any(isinstance(link, str) for link, _ in row.uses)
        else row
        for row in rows
    ]


def _ids(resources: Sequence[Record]) -> dict[str, int]:
    return {name_key(r.name): r.id for r in resources} | {r.name: r.id for r in resources}
