"""An instance as a long table, which holds all of it but its name."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from ipps.errors import InputError, Problem
from ipps.formats.opening.names import name_key, plain_name
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.text import tidy
from ipps.formats.tables.beside import writing
from ipps.formats.tables.beside.resources import join_uses
from ipps.formats.tables.header_words import PART_FIELDS
from ipps.formats.tables.predecessors import NO_FAMILY, join_names, needs_quotes
from ipps.formats.tables.table_times import may_be_list, usual_order
from ipps.formats.tables.ways import join_ways
from ipps.model.instance import Instance, Machine, Operation, Part

_BASIC = ("part", "operation", "machine", "time", "after")
_DEFAULTS = dict(zip(PART_FIELDS, (0, None, 1, 0), strict=True))

TEMPLATE = Instance(
    "template",
    [Machine("Saw"), Machine("Mill"), Machine("Lathe"), Machine("Subcontractor", True, 2)],
    [
        Part(
            "Bracket",
            [
                Operation("Cut", {"Saw": 3}),
                Operation("Face", {"Mill": 4, "Lathe": 6}, ["Cut"]),
                Operation("Drill", {"Mill": 2.5, "Subcontractor": 1}, ["Cut"]),
                Operation("Deburr", {"Lathe": 1}, ["Face", "Drill"]),
            ],
            due=15,
            tardiness_weight=2,
        ),
        Part(
            "Shaft",
            [Operation("Cut", {"Saw": 2}), Operation("Turn", {"Lathe": 5}, ["Cut"])],
            release=1,
            due=10,
        ),
    ],
)


def sheets(instance: Instance) -> dict[str, list[Sequence[Any]]]:
    """The table of operations, and those beside it that the instance needs."""
    return {"Instance": _rows(instance)} | writing.sheets(instance)


def rows(instance: Instance) -> list[Sequence[Any]]:
    """The same in one file, with an empty row between the tables."""
    return [row for table in sheets(instance).values() for row in ((), *table)][1:]


def _rows(instance: Instance) -> list[Sequence[Any]]:
    """The header and the rows. A column in which everything is the default is left out."""
    refuse_lookalikes(instance)
    records = list(_records(instance))
    extras = ("when", "family", "uses", *PART_FIELDS, "needs", "external", "transport", "setup")
    header = [*_BASIC, *(name for name in extras if any(name in record for record in records))]
    return [header, *([record.get(column) for column in header] for record in records)]


def losses(instance: Instance) -> list[str]:
    names = (name for _, group in _name_groups(instance) for name in group)
    changed = next((name for name in names if plain_name(tidy(name)) != name), None)
    blank = (op.family for _, op in instance.operations if op.family in NO_FAMILY)
    lost = {"the exact spelling of names": changed, "a family with a name": next(blank, None)}
    return [f"{what} such as {quoted(name)}" for what, name in lost.items() if name is not None]


def _records(instance: Instance) -> Iterator[dict[str, Any]]:
    details = {
        m.name: {"machine": m.name}
        | ({"external": "yes", "transport": m.transport} if m.external else {})
        | ({"setup": m.setup} if m.setup else {})
        for m in instance.machines
    }
    used = list(dict.fromkeys(name for _, op in instance.operations for name in op.times))
    if usual_order(used) != list(details) or any(map(may_be_list, details)):
        yield from details.values()
    resources = [resource.name for resource in instance.resources]
    quoted_parts = needs_quotes(part.name for part in instance.parts)
    for part in instance.parts:
        fields = {f: v for f in PART_FIELDS if (v := getattr(part, f)) != _DEFAULTS[f]}
        for field in fields.keys() & {"release", "due"}:
            fields[field] = writing.moment(instance.clock, fields[field], is_end=field == "due")
        fields |= {"needs": join_names(part.needs, quoted_parts)} if part.needs else {}
        quotes = needs_quotes(operation.name for operation in part.operations)
        for operation in part.operations:
            names = {"part": part.name, "operation": operation.name}
            names |= {"when": join_ways(operation.when)} if operation.when else {}
            names |= {} if operation.family is None else {"family": operation.family}
            names |= {"uses": join_uses(operation.uses, resources)} if resources else {}
            after = join_names(operation.after, quotes)
            for machine, time in operation.times.items():
                yield names | {"time": time, "after": after} | details[machine] | fields
                fields = {}


def _name_groups(instance: Instance) -> Iterator[tuple[str, list[str]]]:
    yield "machines", [machine.name for machine in instance.machines]
    yield "resources", [resource.name for resource in instance.resources]
    yield "parts", [part.name for part in instance.parts]
    for part in instance.parts:
        yield f"part {part.name}", [operation.name for operation in part.operations]
    for part_name, choices in groupby(instance.choices, attrgetter("part")):
        yield f"part {part_name}", [choice.name for choice in choices]
    for choice in instance.choices:
        yield f"part {choice.part}", list(choice.ways)
    listed = (set(m.setups).union(*m.setups.values()) for m in instance.machines)
    yield "families", sorted(set(instance.families).union(*listed))


def refuse_lookalikes(instance: Instance) -> None:
    """Names that differ only in case or spaces would come back from a table as one."""
    for kind, names in _name_groups(instance):
        seen = {"": ""}
        for name in names:
            if (twin := seen.setdefault(name_key(tidy(name)), name)) != name:
                cause = f"a table cannot tell {quoted(name)} from {quoted(twin)}"
                raise InputError(Problem(kind, f"{cause}; rename it or use JSON"))
