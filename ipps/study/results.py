"""The results file: JSON Lines, with the study on the first line and then a run on each."""

import codecs
import gzip
import io
import platform
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from itertools import islice
from pathlib import Path
from typing import BinaryIO, TypeVar

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from ipps.capacity import available_cores
from ipps.errors import InputError, Problem
from ipps.formats.source import naming
from ipps.study.plan.presets import reference_entrant
from ipps.study.plan.protocol import MOST_RUNS, Study
from ipps.study.plan.records import Key, Run
from ipps.version import __version__

FORMAT = "ipps-results"
VERSION = 3
MOST_BYTES = 500_000_000
_CHUNK = 10_000_000
_OPENING = b'{"format":"%s"' % FORMAT.encode()
_GZIP = b"\x1f\x8b"
_UTF_16 = codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE

T = TypeVar("T")


class _Stamp(Struct, frozen=True):
    format: str
    version: int


class Header(_Stamp, frozen=True, omit_defaults=True):
    ipps: str
    created: str
    machine: str
    command: str
    study: Study
    note: str = ""  # what its reader should know, shown wherever the results are

    @classmethod
    def new(cls, study: Study, command: str = "") -> "Header":
        today = datetime.now(UTC).date().isoformat()
        machine = f"{platform.system()} {platform.machine()}, {available_cores()} cores"
        return cls(FORMAT, VERSION, __version__, today, machine, command, study)


@dataclass(frozen=True, eq=False)
class Results:
    """A study and the runs that have ended, at most one for each key."""

    header: Header
    runs: tuple[Run, ...] = ()

    @classmethod
    def of(cls, header: Header, runs: Iterable[Run]) -> "Results":
        """Put the runs in the study's order. A retry replaces the failure before it."""
        latest: dict[Key, Run] = {run.key: run for run in runs}
        return cls(header, tuple(latest[key] for key in header.study.places() if key in latest))

    @property
    def study(self) -> Study:
        return self.header.study

    @property
    def failures(self) -> list[Run]:
        return [run for run in self.runs if run.error is not None]

    @property
    def finished(self) -> list[Run]:
        return [run for run in self.runs if run.error is None]

    @property
    def complete(self) -> bool:
        return len(self.finished) == self.study.size

    def with_reference(self, seconds: float) -> "Results":
        """The same runs in a study that also has CP-SAT's, which are still to be done."""
        study = replace(self.study, entrants=(*self.study.compared, reference_entrant(seconds)))
        command = f"{self.header.command} --cpsat-reference {seconds:g}"
        return Results(replace(self.header, study=study, command=command), self.runs)

    def to_bytes(self) -> bytes:
        return _line(self.header) + b"".join(map(_line, self.runs))


def _line(record: Header | Run) -> bytes:
    return msgspec.json.encode(record) + b"\n"


def read_results(path: str | Path) -> Results:
    with Path(path).open("rb") as file:
        return parse_results(file.read(MOST_BYTES + 1), str(path))


def parse_results(
    content: bytes, name: str, most_bytes: int = MOST_BYTES, most_runs: int = MOST_RUNS
) -> Results:
    """Read a results file, gzipped or not. A last line that was cut off is left out."""
    if content.startswith(_GZIP):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(most_bytes + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError(Problem(name, "the gzip file is damaged")) from None
    if len(content) > most_bytes:
        raise InputError(Problem(name, f"it holds more than {most_bytes // 10**6} MB"))
    first, *lines = _whole_lines(_as_written(content)).splitlines() or [b""]
    header = _parse_header(first, name)
    if header.study.size > most_runs:
        cause = f"its study has {header.study.size:,} runs, past the limit here of {most_runs:,}"
        raise InputError(Problem(name, cause))
    places = set(header.study.places())
    runs = []
    for number, line in enumerate(lines, 2):
        if line.strip():
            place = f"{name}, line {number}"
            runs.append(run := _decode(line, Run, place))
            if run.key not in places:
                key = ", ".join(f"{field} {x!r:.40}" for field, x in run.key._asdict().items())
                raise InputError(Problem(place, f"this run is no part of the file's study: {key}"))
            numbers = run.value, run.initial, run.lower_bound, run.seconds
            if run.error is None and any(n is None or n < 0 for n in numbers):
                raise InputError(Problem(place, "this run has neither a result nor an error"))
            if run.history and (run.history[-1][2] != run.value or min(run.history)[0] < 0):
                cause = "this run's history has a negative time, or does not end at its value"
                raise InputError(Problem(place, cause))
    return Results.of(header, runs)


def _as_written(content: bytes) -> bytes:
    """Undo what an editor or a Windows shell does to a text file that passes through it."""
    if content.startswith(_UTF_16):
        content = content.decode("utf-16", "replace").encode()
    return content.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _whole_lines(content: bytes) -> bytes:
    whole, newline, rest = content.rpartition(b"\n")
    try:
        msgspec.json.decode(rest)
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        return whole + newline
    return content


def _parse_header(line: bytes, name: str) -> Header:
    try:
        stamp = _decode(line, _Stamp, f"{name}, line 1")
    except InputError:
        if line.startswith(_OPENING):
            raise
        stamp = None
    if stamp is None or stamp.format != FORMAT:
        raise InputError(Problem(name, "this is not a results file of ipps experiment"))
    if stamp.version > VERSION:
        cause = f"its format is version {stamp.version}; this ipps reads up to version {VERSION}"
        raise InputError(Problem(name, cause))
    return _decode(line, Header, f"{name}, line 1")


def _decode(line: bytes, kind: type[T], place: str) -> T:
    try:
        return msgspec.json.decode(line, type=kind)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(Problem(place, f"the line is damaged: {error}")) from None


@dataclass(frozen=True)
class Journal:
    """An open results file. `earlier` is what it held."""

    file: BinaryIO
    earlier: Results

    def add(self, run: Run) -> None:
        _append(self.file, _line(run))


def _append(file: BinaryIO, data: bytes) -> None:
    """Add all of `data` or, if the disk is full, none of it."""
    with naming(file.name, "it could not be written"):
        size = file.seek(0, io.SEEK_END)
        try:
            while data:
                data = data[file.write(data) :]
        except OSError:
            file.truncate(size)
            raise


@contextmanager
def open_journal(path: Path, header: Header) -> Iterator[Journal]:
    """Begin a results file, or continue one that has the same study."""
    with path.open("a+b", buffering=0) as file:
        _lock(file, path)
        file.seek(0)
        content = b"".join(islice(iter(partial(file.read, _CHUNK), b""), MOST_BYTES // _CHUNK + 1))
        if content.startswith(_GZIP):
            raise InputError(Problem(str(path), "a gzipped file cannot be continued; unpack it"))
        if content.startswith(_UTF_16) or re.search(rb"\r[^\n]", content):
            parse_results(content, str(path))
            cause = "it cannot be continued as it is; save it as UTF-8 with ordinary line ends"
            raise InputError(Problem(str(path), cause))
        whole = _whole_lines(content)
        if not whole and _OPENING.startswith(content[: len(_OPENING)]):
            earlier, addition = Results(header), _line(header)
        else:
            earlier = parse_results(content, str(path))
            addition = b"" if whole.endswith(b"\n") else b"\n"
            if differences := _differences(earlier.study, header.study):
                cause = f"it was made with other settings ({'; '.join(differences)})"
                advice = "Repeat its settings to resume it, or choose another file"
                raise InputError(Problem(str(path), f"{cause}. {advice}"))
        file.truncate(len(whole))
        _append(file, addition)
        yield Journal(file, earlier)


def _differences(stored: Study, asked: Study) -> list[str]:
    found = []
    for name in Study.__struct_fields__:
        old, new = getattr(stored, name), getattr(asked, name)
        if old == new:
            continue
        if isinstance(old, tuple):
            old, new = (
                ", ".join(str(x if isinstance(x, str) else x.name) for x in side)
                for side in (old, new)
            )
        noun = {"groups": "instances", "entrants": "methods"}.get(name, name)
        found.append(f"{noun}: {old}, not {new}" if old != new else f"the {noun} are set otherwise")
    return found


def _lock(file: BinaryIO, path: Path) -> None:
    """Two writers would double the runs. The system frees the lock when its holder ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(2 * MOST_BYTES)  # Past the data, which others may still read.
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InputError(Problem(str(path), "another experiment is writing to it")) from None
    except OSError:
        pass  # This file system has no locks.
