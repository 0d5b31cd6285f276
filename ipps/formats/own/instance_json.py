"""Our own instance format, which holds everything that an instance can."""

from dataclasses import MISSING, fields, replace
from typing import Any

import msgspec
from msgspec.structs import asdict

from ipps.errors import InputError
from ipps.formats.opening import documents
from ipps.formats.opening.notes import Notes
from ipps.model.elements import ByName
from ipps.model.features import LATEST_VERSION
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.validation import size_problems

FORMAT = "ipps-instance"
VERSION = LATEST_VERSION


class _Machine(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    external: bool = False
    transport: int | float = 0
    setup: int | float = 0
    setups: dict[str, dict[str, int | float]] = {}


class _Operation(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    times: dict[str, int | float]
    after: tuple[str, ...] = ()
    when: dict[str, str] = {}
    family: str | None = None


class _Part(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    operations: list[_Operation]
    release: int | float = 0
    due: int | float | None = None
    tardiness_weight: int | float = 1
    earliness_weight: int | float = 0
    needs: tuple[str, ...] = ()


class _Document(msgspec.Struct, forbid_unknown_fields=True):
    machines: list[_Machine]
    parts: list[_Part]
    name: str | None = None
    format: str = FORMAT
    version: int = VERSION


def version_for(instance: Instance) -> int:
    """The oldest version that holds the instance."""
    return max((feature.version for feature in instance.features), default=1)


def to_document(instance: Instance) -> dict[str, Any]:
    """Plain lists and dicts, without the values that are defaults."""
    return {
        "format": FORMAT,
        "version": version_for(instance),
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
    machines = [Machine(**asdict(machine)) for machine in typed.machines]
    parts = [
        replace(Part(**asdict(part)), operations=[Operation(**asdict(o)) for o in part.operations])
        for part in typed.parts
    ]
    instance = Instance(name if typed.name is None else typed.name, machines, parts, list(notes))
    if slips := instance.family_notes():
        return replace(instance, notes=[*notes, *slips])
    return instance


def _named(item: Machine | Operation | Part, **required: Any) -> dict[str, Any]:
    optional = (field for field in fields(item) if field.default is not MISSING)
    values = {f.name: value for f in optional if (value := getattr(item, f.name)) != f.default}
    return {"name": item.name} | required | {key: _plain(value) for key, value in values.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, ByName):
        return {name: _plain(inner) for name, inner in value.items()}
    return list(value) if isinstance(value, tuple) else value


def _operation(operation: Operation) -> dict[str, Any]:
    return _named(operation, times=dict(operation.times.items()))
