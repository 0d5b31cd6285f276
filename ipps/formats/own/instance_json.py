"""Our own instance format, which holds everything that an instance can."""

from dataclasses import MISSING, fields
from typing import Any

import msgspec

from ipps.errors import InputError
from ipps.formats.opening import documents
from ipps.formats.opening.notes import Notes
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.validation import size_problems

FORMAT = "ipps-instance"
VERSION = 1


class _Machine(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    external: bool = False
    transport: int | float = 0


class _Operation(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    times: dict[str, int | float]
    after: tuple[str, ...] = ()


class _Part(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    operations: list[_Operation]
    release: int | float = 0
    due: int | float | None = None
    tardiness_weight: int | float = 1
    earliness_weight: int | float = 0


class _Document(msgspec.Struct, forbid_unknown_fields=True):
    machines: list[_Machine]
    parts: list[_Part]
    name: str | None = None
    format: str = FORMAT
    version: int = VERSION


def to_document(instance: Instance) -> dict[str, Any]:
    """Plain lists and dicts, without the values that are defaults."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": instance.name,
        "machines": [_named(machine) for machine in instance.machines],
        "parts": [
            _named(part) | {"operations": [_operation(op) for op in part.operations]}
            for part in instance.parts
        ],
    }


def from_document(document: Any, name: str = "instance") -> Instance:
    """The instance in a parsed document, which may hold anything. `name` is the default name."""
    documents.check_version(document, FORMAT, VERSION)
    notes = Notes()
    typed = documents.convert(document, _Document, notes)
    operations = sum(len(part.operations) for part in typed.parts)
    if problems := list(size_problems(max(operations, len(typed.parts)), len(typed.machines))):
        raise InputError(problems)
    machines = [Machine(m.name, m.external, m.transport) for m in typed.machines]
    parts = [
        Part(
            part.name,
            [Operation(op.name, op.times, op.after) for op in part.operations],
            part.release,
            part.due,
            part.tardiness_weight,
            part.earliness_weight,
        )
        for part in typed.parts
    ]
    return Instance(name if typed.name is None else typed.name, machines, parts, list(notes))


def _named(item: Machine | Part) -> dict[str, Any]:
    optional = (field for field in fields(item) if field.default is not MISSING)
    values = {f.name: value for f in optional if (value := getattr(item, f.name)) != f.default}
    return {"name": item.name} | values


def _operation(operation: Operation) -> dict[str, Any]:
    after = {"after": list(operation.after)} if operation.after else {}
    return {"name": operation.name, "times": dict(operation.times.items())} | after
