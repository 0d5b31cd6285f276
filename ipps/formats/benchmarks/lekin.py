"""LEKIN's files: the jobs in a .job file, and the work centres' machines in a .mch file."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NoReturn

from ipps.errors import InputError, Problem
from ipps.formats.opening.grid import Row
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.opening.numerals import NumberError, Numerals
from ipps.formats.opening.opened_file import OpenedFile
from ipps.formats.opening.opened_files import Fit, OpenedFiles
from ipps.formats.opening.text import tidy
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.validation import number_problem, size_problems

_JOBS = re.compile(r"(?mi)\A(?!\s*Schedule:)(?s:.*?)^[ \t]*Oper:[^\n;]*;")
_SCHEDULE = re.compile(r"(?mi)\A\s*Schedule:(?s:.*?)^[ \t]*Oper:")
_MACHINES = re.compile(r"(?mi)^[ \t]*Workcenter:")
_LINE = re.compile(r"(?m)^.*$")
_FIELDS = {"release": "release", "due": "due", "weight": "tardiness_weight"}
_UNMODELLED = {
    "release": ("0", "machines that become free later"),
    "batch": ("1", "batches"),
    "speed": ("1", "machine speeds"),
}


@dataclass(frozen=True)
class _Entry:
    place: str
    key: str
    value: str

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(Problem(self.place, cause))

    def number(self, numerals: Numerals, text: str) -> float:
        try:
            value = numerals.read(text.strip())
        except NumberError as error:
            self.refuse(str(error))
        if cause := number_problem(value):
            self.refuse(f"{quoted(text)} {cause}")
        return value


@dataclass
class _Centre:
    machines: list[str] = field(default_factory=list)
    setups: dict[str, dict[str, float]] = field(default_factory=dict)
    statuses: set[str] = field(default_factory=set)  # in which its machines start


def fit(opened_files: OpenedFiles) -> Fit:
    is_lekin = any(_file(opened_files, mark) for mark in (_JOBS, _MACHINES, _SCHEDULE))
    return Fit.SURE if is_lekin else Fit.NO


def read(opened_files: OpenedFiles) -> Instance:
    if not (jobs := _file(opened_files, _JOBS)):
        if _file(opened_files, _MACHINES):
            raise InputError(
                "this is LEKIN's list of machines; open it together with its .job file"
            )
        if _file(opened_files, _SCHEDULE):
            raise InputError("this is a schedule of LEKIN's; the instance is in its .job file")
        raise InputError("there is no line such as 'Oper: Saw;4;A'")
    numerals = Numerals(opened_files.notes, tuple)
    shop = _file(opened_files, _MACHINES)
    centres = _centres(opened_files, shop, numerals) if shop else {}
    parts = _parts(opened_files, jobs, centres, numerals, fixed=bool(shop))
    if not shop:
        opened_files.notes.add(
            "Without its .mch file, each work centre is one machine and has no set-up times."
        )
    machines, statuses = [], defaultdict[str, set[str | None]](set)
    for operation in (operation for part in parts for operation in part.operations):
        statuses[next(iter(operation.times))].add(operation.family)
    for name, centre in centres.items():
        names = centre.machines or [name]
        used = statuses[names[0]]
        setups = {
            earlier: {later: time for later, time in row.items() if later in used and time}
            for earlier, row in centre.setups.items()
        }
        if any(setups.get(status) for status in centre.statuses):
            opened_files.notes.add(
                "Warning: LEKIN sets a machine up from its initial status. Here there is no set-up "
                "before a machine's first operation."
            )
        machines += [
            Machine(n, setups={a: r for a, r in setups.items() if a in used}) for n in names
        ]
    if not any(machine.setups for machine in machines):
        parts = [
            replace(p, operations=[replace(o, family=None) for o in p.operations]) for p in parts
        ]
    return Instance(opened_files.name, machines, parts)


def _file(opened_files: OpenedFiles, mark: re.Pattern[str]) -> OpenedFile | None:
    texts = (file for file in opened_files.files if file.text and not file.json)
    return next((file for file in texts if mark.search(file.text or "", 0, 5000)), None)


def _entries(opened_files: OpenedFiles, file: OpenedFile, meaning: str) -> Iterator[_Entry]:
    def lines() -> Iterator[Row]:
        for number, line in enumerate(_LINE.finditer(file.text or ""), 1):
            if line[0].strip():
                yield Row(number, list(map(tidy, line[0].partition(":")[::2])))

    opened_files.found.sheets[opened_files.title(file)] = None
    opened_files.found.show(meaning, lines())
    for number, (key, value) in lines():
        yield _Entry(f"{opened_files.prefix(file)}line {number}", key.casefold(), value)


def _centres(opened_files: OpenedFiles, file: OpenedFile, numerals: Numerals) -> dict[str, _Centre]:
    centres: dict[str, _Centre] = {}
    centre, count = _Centre(), 0
    for entry in _entries(opened_files, file, "Work centres and their machines"):
        if entry.key == "workcenter":
            if entry.value in centres:
                entry.refuse(f"the work centre {quoted(entry.value)} is listed twice")
            centre = centres[entry.value] = _Centre()
        elif entry.key == "machine":
            centre.machines.append(entry.value)
            count += 1
        elif entry.key == "status":
            centre.statuses.add(entry.value)
        elif entry.key == "setup":
            for triple in entry.value.split():
                if len(pieces := triple.split(";")) != 3:
                    entry.refuse(
                        f"a set-up is two statuses and a time, as in A;B;1, not {quoted(triple)}"
                    )
                centre.setups.setdefault(pieces[0], {})[pieces[1]] = entry.number(
                    numerals, pieces[2]
                )
        elif entry.key in _UNMODELLED and entry.value != _UNMODELLED[entry.key][0]:
            lacking = f"ipps does not model {_UNMODELLED[entry.key][1]}"
            opened_files.notes.add(
                f"Warning: {entry.place} is not used, since {lacking}.", entry.key
            )
        for problem in size_problems(0, max(count, len(centres))):
            entry.refuse(problem.cause)
    return centres


def _parts(
    opened_files: OpenedFiles,
    file: OpenedFile,
    centres: dict[str, _Centre],
    numerals: Numerals,
    fixed: bool,
) -> list[Part]:
    """Unless the `centres` are `fixed`, those that the jobs name are added."""
    jobs: list[tuple[str, list[Operation], dict[str, float]]] = []
    visits, count, unknown = Counter[str](), 0, dict[str, None]()
    for entry in _entries(opened_files, file, "Jobs and their operations"):
        if entry.key == "job":
            jobs.append((entry.value, [], {}))
            visits.clear()
        elif (entry.key in _FIELDS or entry.key == "oper") and not jobs:
            entry.refuse("no line 'Job:' stands above this")
        elif entry.key in _FIELDS:
            jobs[-1][2][_FIELDS[entry.key]] = entry.number(numerals, entry.value)
        elif entry.key == "oper":
            name, time, status, *_ = [*map(str.strip, entry.value.split(";")), "", ""]
            if fixed and name not in centres:
                entry.refuse(f"the .mch file has no work centre {quoted(name)}")
            machines = centres.setdefault(name, _Centre()).machines or [name]
            times = dict.fromkeys(machines, entry.number(numerals, time))
            visits[name], count, earlier = visits[name] + 1, count + 1, jobs[-1][1]
            own = name if visits[name] == 1 else f"{name} ({visits[name]})"
            earlier.append(
                Operation(own, times, [op.name for op in earlier[-1:]], family=status or "A")
            )
        elif entry.key not in ("shop", "rgb", "comment"):
            unknown[quoted(entry.key)] = None
        for problem in size_problems(max(count, len(jobs)), len(centres)):
            entry.refuse(problem.cause)
    if unknown:
        opened_files.notes.add(
            f"Warning: the lines that start with {listed(list(unknown))} are not used."
        )
    return [Part(name, operations, **fields) for name, operations, fields in jobs]  # type: ignore[arg-type]
