"""A workspace as the query of a link."""

import base64
import binascii
import hashlib
import json
import re
import zlib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import msgspec

from ipps.errors import InputError, Problem
from ipps.formats import examples
from ipps.formats.opening import documents
from ipps.formats.opening.notes import Notes, quoted
from ipps.formats.own import instance_json
from ipps.formats.workspace import Position, Workspace, checked
from ipps.model.instance import Instance
from ipps.model.schedule import Solution

VERSION = instance_json.VERSION  # A link has its instance's version.
MAX_LENGTH = 6_000  # characters; web servers and mail programs cut longer links
TOO_LARGE = "too-large"
_MAX_UNPACKED = 200_000
_SETTING = "set."


def to_query(workspace: Workspace) -> dict[str, str] | None:
    """None if the workspace is too large for a link."""
    query = _instance_query(workspace.instance) | _run_query(workspace)
    if start := workspace.start:
        machines = [workspace.instance.machine_index[name] for name in start.machines]
        query["start"] = _pack([start.priorities, machines, *filter(None, [start.ways])])
    return query if _length(query) <= MAX_LENGTH else None


def to_stub(workspace: Workspace) -> dict[str, str]:
    """For a workspace that is too large: a query that only its holder can open."""
    return {TOO_LARGE: fingerprint(workspace.instance)} | _run_query(workspace)


def from_stub(query: Mapping[str, str], held: Workspace) -> Workspace:
    return _with_run(query, held.instance, held.start)


@lru_cache(maxsize=64)
def fingerprint(instance: Instance) -> str:
    """A short name for an instance, the same in every process."""
    text = msgspec.json.encode(instance_json.to_document(instance), order="sorted")
    return hashlib.sha256(text).hexdigest()[:12]


def is_link(query: Mapping[str, str]) -> bool:
    return bool({"v", "example", "instance"} & query.keys())


def from_query(query: Mapping[str, str]) -> Workspace:
    """Read a link that may hold anything. Unknown keys, such as a tracker's, are passed over."""
    if _length(query) > 2 * MAX_LENGTH:
        raise InputError(f"the link is past the limit of {MAX_LENGTH:,} characters")
    if (version := _number(query.get("v", "1"), "v")) > VERSION:
        raise InputError(f"link version {version} is newer than this ipps reads ({VERSION})")
    if "instance" in query:
        instance = instance_json.from_document(_unpack(query["instance"], "instance"))
    else:
        instance = examples.load(query.get("example", examples.DEFAULT))
    start = _start(instance, query["start"]) if "start" in query else None
    return _with_run(query, instance, start)


def _run_query(workspace: Workspace) -> dict[str, str]:
    query = {"method": workspace.method, "objective": str(workspace.objective)}
    query["seed"] = str(workspace.seed)
    for name, value in workspace.parameters.get(workspace.method, {}).items():
        query[_SETTING + name] = value if isinstance(value, str) else json.dumps(value)
    position = workspace.position
    if position.step:
        query["step"] = str(position.step)
    if position.candidate is not None:
        query["inner"] = f"{position.candidate}.{position.inner}"
    return query


def _with_run(query: Mapping[str, str], instance: Instance, start: Solution | None) -> Workspace:
    method = query.get("method", "tabu")
    settings = {
        name.removeprefix(_SETTING): _setting(value)
        for name, value in query.items()
        if name.startswith(_SETTING)
    }
    candidate, _, inner = query.get("inner", "").partition(".")
    position = Position(
        _number(query.get("step", "0"), "step"),
        _number(candidate, "inner") if candidate else None,
        _number(inner or "0", "inner"),
    )
    run = method, query.get("objective", "makespan"), _number(query.get("seed", "0"), "seed")
    return checked(Workspace(instance, *run, {method: settings}, start, position))


@lru_cache(maxsize=64)
def _instance_query(instance: Instance) -> dict[str, str]:
    document, key = instance_json.to_document(instance), examples.key_of(instance)
    version = {"v": str(document["version"])}
    return version | ({"example": key} if key else {"instance": _pack(document)})


def _length(query: Mapping[str, str]) -> int:
    return sum(len(name) + len(value) + 2 for name, value in query.items())


def _pack(document: Any) -> str:
    text = msgspec.json.encode(document)
    if len(text) > _MAX_UNPACKED:  # It might pack small enough, but could not be opened again.
        return "-" * (MAX_LENGTH + 1)
    return base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip("=")


def _unpack(packed: str, name: str) -> Any:
    inflater = zlib.decompressobj()
    damaged = InputError(Problem(name, "the link is damaged or was cut short; ask for it again"))
    try:
        data = inflater.decompress(base64.urlsafe_b64decode(packed + "==="), _MAX_UNPACKED + 1)
        text = data.decode()
    except (binascii.Error, zlib.error, ValueError):
        raise damaged from None
    if len(data) > _MAX_UNPACKED:
        raise InputError(Problem(name, f"it unpacks past the limit of {_MAX_UNPACKED:,} bytes"))
    if not inflater.eof:
        raise damaged
    return documents.parse(text)


def _number(text: str, name: str) -> int:
    if not re.fullmatch("[0-9]{1,19}", text):
        raise InputError(Problem(name, f"{quoted(text)} is not a whole number from 0 up"))
    return int(text)


def _setting(text: str) -> bool | int | float | str:
    try:
        value: bool | int | float = msgspec.json.decode(text, type=bool | int | float)
    except (msgspec.DecodeError, UnicodeError):
        return text
    return value


def _start(instance: Instance, packed: str) -> Solution:
    rows = _unpack(packed, "start")
    if isinstance(rows, list) and len(rows) == 2:  # without ways
        rows = [*rows, []]
    priorities, machines, ways = documents.convert(
        rows, tuple[list[int], list[int], list[str]], Notes()
    )
    if not all(0 <= index < len(instance.machines) for index in machines):
        raise InputError(Problem("start", "it names a machine that the instance lacks"))
    return Solution(priorities, [instance.machines[index].name for index in machines], ways)
