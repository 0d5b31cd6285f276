"""A workspace: the instance, the settings of a run, and a moment in that run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import msgspec

from ipps.errors import InputError, Problem
from ipps.formats.opening import documents
from ipps.formats.opening.notes import Notes, with_notes
from ipps.formats.opening.text import decode
from ipps.formats.own import instance_json
from ipps.model.instance import Instance
from ipps.model.limits import MAX_FILE_BYTES
from ipps.model.schedule import Solution

FORMAT = "ipps-workspace"
VERSION = instance_json.VERSION  # A file has its instance's version.
Parameters = Mapping[str, bool | int | float | str]


@dataclass(frozen=True)
class Position:
    """A step of a run, and perhaps an iteration of one of its candidates' inner loops.

    Steps count through both stages of the hierarchical method; otherwise they are iterations.
    """

    step: int = 0
    candidate: int | None = None
    inner: int = 0


@dataclass(frozen=True)
class Workspace:
    """`parameters` holds, by method, those that differ from the defaults."""

    instance: Instance
    method: str = "tabu"
    objective: str = "makespan"
    seed: int = 0
    parameters: Mapping[str, Parameters] = field(default_factory=dict)
    start: Solution | None = None
    position: Position = field(default_factory=Position)


class _Start(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    priorities: list[int]
    machines: list[str]
    ways: list[str] = []


class _Position(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    step: int = 0
    candidate: int | None = None
    inner: int = 0


class _Document(msgspec.Struct, forbid_unknown_fields=True):
    format: str
    version: int
    instance: dict[str, Any]
    method: str = "tabu"
    objective: str = "makespan"
    seed: int = 0
    parameters: dict[str, dict[str, bool | int | float | str]] = {}
    start: _Start | None = None
    position: _Position = msgspec.field(default_factory=_Position)


def to_bytes(workspace: Workspace) -> bytes:
    start, position = workspace.start, workspace.position
    document = _Document(
        FORMAT,
        instance_json.version_for(workspace.instance),
        instance_json.to_document(workspace.instance),
        workspace.method,
        str(workspace.objective),
        workspace.seed,
        {method: dict(values) for method, values in workspace.parameters.items() if values},
        _Start(list(start.priorities), list(start.machines), list(start.ways)) if start else None,
        _Position(position.step, position.candidate, position.inner),
    )
    return msgspec.json.encode(document) + b"\n"


def from_bytes(data: bytes) -> Workspace:
    """Read a file that may hold anything. The method and its parameters are not judged here."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is past the limit of {MAX_FILE_BYTES // 10**6} MB")
    notes = Notes()
    document = documents.parse(decode(data, notes))
    documents.check_version(document, FORMAT, VERSION)
    typed = documents.convert(document, _Document, notes)
    start = typed.start and Solution(typed.start.priorities, typed.start.machines, typed.start.ways)
    position = Position(typed.position.step, typed.position.candidate, typed.position.inner)
    instance = with_notes(instance_json.from_document(typed.instance), notes)
    run = typed.method, typed.objective, typed.seed, typed.parameters
    return checked(Workspace(instance, *run, start or None, position))


def checked(workspace: Workspace) -> Workspace:
    if workspace.start:
        workspace.start.validate(workspace.instance)
    position = workspace.position
    if not all(0 <= n <= 10**9 for n in (position.step, position.candidate or 0, position.inner)):
        raise InputError(Problem("position", "its numbers must be from 0 to 1,000,000,000"))
    return workspace
