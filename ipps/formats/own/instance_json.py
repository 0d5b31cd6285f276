"""Our own instance format, which holds everything that an instance can."""

from dataclasses import MISSING, fields, replace
from datetime import datetime
from typing import Any

import msgspec
from msgspec.structs import asdict

from ipps.errors import InputError
from ipps.formats.opening import documents
from ipps.formats.opening.notes import Notes
from ipps.model.elements import ByName
from ipps.model.features import LATEST_VERSION
from ipps.model.instance import Clock, Cycle, Instance, Machine, Operation, Part, Resource
from ipps.model.validation import size_problems

FORMAT = "ipps-instance"
VERSION = LATEST_VERSION


class _Cycle(msgspec.Struct, forbid_unknown_fields=True):
    length: int | float
    down: list[list[int | float]]


class _Resource(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    capacity: int | float = 1


class _Clock(msgspec.Struct, forbid_unknown_fields=True):
    start: str | None = None
    unit: str | None = None


class _Machine(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    external: bool = False
    transport: int | float = 0
    setup: int | float = 0
    setups: dict[str, dict[str, int | float]] = {}
    down: list[list[int | float]] = []
    cycle: _Cycle | None = None
    pauses: bool = False
    travel: dict[str, int | float] = {}


class _Operation(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    times: dict[str, int | float]
    after: tuple[str, ...] = ()
    when: dict[str, str] = {}
    family: str | None = None
    uses: dict[str, int | float] = {}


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
    resources: list[_Resource] = []
    clock: _Clock | None = None


def version_for(instance: Instance) -> int:
    """The oldest version that holds the instance."""
    return max((feature.version for feature in instance.features), default=1)


def to_document(instance: Instance) -> dict[str, Any]:
    """Plain lists and dicts, without the values that are defaults."""
    return {
        "format": FORMAT,
        "version": version_for(instance),
        "name": instance.name,
        **({"clock": _plain(instance.clock)} if instance.clock else {}),
        **({"resources": list(map(_named, instance.resources))} if instance.resources else {}),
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
    machines = list(map(_machine, typed.machines))
    parts = [
        replace(Part(**asdict(part)), operations=[Operation(**asdict(o)) for o in part.operations])
        for part in typed.parts
    ]
    resources = [Resource(**asdict(resource)) for resource in typed.resources]
    clock = Clock(**asdict(typed.clock)) if typed.clock else None
    name = name if typed.name is None else typed.name
    instance = Instance(name, machines, parts, list(notes), resources, clock)
    if slips := instance.family_notes():
        return replace(instance, notes=[*notes, *slips])
    return instance


def _machine(typed: _Machine) -> Machine:
    cycle = Cycle(**asdict(typed.cycle)) if typed.cycle else None
    return replace(Machine(**asdict(typed)), cycle=cycle)


def _named(item: Machine | Operation | Part | Resource, **required: Any) -> dict[str, Any]:
    optional = (field for field in fields(item) if field.default is not MISSING)
    values = {f.name: value for f in optional if (value := getattr(item, f.name)) != f.default}
    return {"name": item.name} | required | {key: _plain(value) for key, value in values.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, ByName):
        return {name: _plain(inner) for name, inner in value.items()}
    if isinstance(value, Cycle | Clock):
        return {key: _plain(inner) for key, inner in vars(value).items() if inner is not None}
    if isinstance(value, datetime):
        return value.isoformat(timespec="auto" if value.second or value.microsecond else "minutes")
    return list(map(_plain, value)) if isinstance(value, tuple) else value


def _operation(operation: Operation) -> dict[str, Any]:
    return _named(operation, times=dict(operation.times.items()))
