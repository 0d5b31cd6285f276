"""How fast files are read as they grow, and how fast those past the limits are refused.

python -m benchmarks.reading

Times are the best of three, from bytes in memory, with the libraries already imported. Memory is
the peak that Python traces, beyond the file's bytes. Exits with 1 if a target is missed.
"""

import io
import random
import sys
import time
import tracemalloc
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import ipps
from ipps.formats import files, template
from ipps.formats.spreadsheet_export import to_csv, to_xlsx
from ipps.model.limits import MAX_FILE_BYTES, MAX_OPERATIONS
from tests.formats.shapes import FLOW_SHOPS, JOB_SHOPS

SIZES = (2500, MAX_OPERATIONS)
MOST_READING_SECONDS, MOST_GROWTH = 2, 1.5
MOST_REFUSAL_SECONDS, MOST_REFUSAL_MEGABYTES = 1, 100
MOST_SETUP_MEMORY = 1.2
_MACHINES = 20
_BILLION = 10**9


def _shop(operations: int) -> ipps.Instance:
    """Ten operations a part, each on one to three of twenty machines."""
    parts = operations // 10
    return ipps.generate(parts=parts, operations=operations, machines=_MACHINES, density=0.3)


def _wide(operations: int) -> list[Sequence[object]]:
    instance = _shop(operations)
    names = [machine.name for machine in instance.machines]
    return [
        ["part", "operation", "after", *names],
        *(
            [part.name, op.name, "; ".join(op.after), *map(op.times.get, names)]
            for part, op in instance.operations
        ),
    ]


def _lines(*lines: str) -> bytes:
    return "\n".join(lines).encode()


def _arc_list(operations: int) -> bytes:
    arcs = [f"{number - 1} {number}" for number in range(operations) if number % 10]
    return _lines(f"{operations} {len(arcs)} 2", *arcs, *["2 0 4 1 5"] * operations)


def _jobs(operations: int, in_order: bool = False) -> list[list[tuple[int, int]]]:
    """Ten operations a job, on ten machines."""
    draws = random.Random(0)
    orders = (
        range(1, 11) if in_order else draws.sample(range(1, 11), 10)
        for _ in range(operations // 10)
    )
    return [[(machine, draws.randint(1, 99)) for machine in order] for order in orders]


def _shaped(shape: str, operations: int) -> bytes:
    write: Callable[[object], bytes] = (JOB_SHOPS | FLOW_SHOPS)[shape]
    return write(_jobs(operations, in_order=shape in FLOW_SHOPS))


def _extended(format_name: str, operations: int) -> bytes:
    instance = ipps.generate(
        parts=operations // 10,
        operations=operations,
        machines=_MACHINES,
        density=0.3,
        alternatives=1,
        max_setup=9,
        families=5,
        assemblies=operations // 50,
    )
    return files.to_bytes(instance, format_name)


def _written(format_name: str, operations: int) -> bytes:
    return files.to_bytes(_shop(operations), format_name)


def _workshop(operations: int, steps: int = 10) -> bytes:
    """The template, with dated orders for fifty products."""
    draws, first = random.Random(0), datetime(2031, 3, 3)
    orders = [
        (f"W{n}", f"P{n % 50}", draws.randint(1, 50), day, day + timedelta(days=9))
        for n in range(operations // steps)
        for day in [first + timedelta(minutes=draws.randrange(500_000))]
    ]
    routings = [
        (f"P{n}", step, f"O{step}", machine, draws.randint(1, 40) / 4, "Vice" * (step % 3 == 0))
        for n in range(50)
        for step in range(steps)
        for machine in ("Saw", "Lathe", "Mill")[step % 3 :][:2]
    ]
    filled: dict[str, Sequence[Sequence[object]]] = {"Orders": orders, "Routings": routings}
    sheets = template.SHEETS
    return to_xlsx(sheets | {title: [sheets[title][0], *rows] for title, rows in filled.items()})


WRITERS: dict[str, Callable[[int], bytes]] = {
    "JSON": partial(_written, "json"),
    ".fjs": partial(_written, "fjs"),
    "arc list": _arc_list,
    "CSV, long": partial(_written, "csv"),
    "CSV, wide": lambda size: to_csv(_wide(size)),
    "CSV, one chain": lambda size: _rows(size, 1),
    "xlsx, long": partial(_written, "xlsx"),
    "xlsx, wide": lambda size: to_xlsx({"Sheet": _wide(size)}),
    "CSV, extended": partial(_extended, "csv"),
    "xlsx, extended": partial(_extended, "xlsx"),
    "xlsx, joined": _workshop,
    ".ipps": partial(_extended, "ipps"),
    **{shape: partial(_shaped, shape) for shape in (*JOB_SHOPS, *FLOW_SHOPS)},
}


def _rows(operations: int, machines: int) -> bytes:
    rows = (f"P,{op},M{machine},5" for op in range(operations) for machine in range(machines))
    return _lines("part,operation,machine,time", *rows)


def _swollen_workbook() -> bytes:
    buffer = io.BytesIO(to_xlsx({"Sheet": [["part"]]}))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", b" " * 200_000_000)
    return buffer.getvalue()


def past_the_limits() -> Iterator[tuple[str, bytes]]:
    yield "a billion jobs in the header", _lines(f"{_BILLION} 5", "1 1 1 5")
    yield "a billion machines in the header", _lines(f"1 {_BILLION}", "1 1 1 5")
    yield "a billion operations in a job", _lines("1 5", f"{_BILLION} 1 1 5")
    yield "a billion arcs in the header", _lines(f"2 {_BILLION} 1", "0 1", "1 0 5", "1 0 5")
    yield "a time of ten billion", _lines("1 1", f"1 1 1 {10 * _BILLION}")
    yield "a file of 11 MB", b"1 " * 5_500_000
    yield "9 MB of .fjs jobs", _lines("9000 5", *["160" + " 1 1 5" * 160] * 9000)
    yield "9 MB of CSV operations", _rows(600_000, 1)
    yield "9 MB of CSV machines", _rows(1, 600_000)
    yield "10,001 operations in CSV, 3 rows each", _rows(MAX_OPERATIONS + 1, 3)
    yield "10,001 operations in CSV, 60 rows each", _rows(MAX_OPERATIONS + 1, 60)
    operation = '{"name": "O", "times": {"M": 1}},'
    yield "9 MB of JSON operations", f'{{"parts": [{{"operations": [{operation * 280_000}'.encode()
    yield "9 MB of JSON brackets", b"[" * (MAX_FILE_BYTES - 10**6)
    for shape in ("OR-Library", "Taillard", "MiniZinc", "route in a cell", "JSON records", "LEKIN"):
        yield f"100,000 operations: {shape}", _shaped(shape, 100_000)
    yield "a million operations after a join", _workshop(1_000_000, steps=200)
    yield "a workbook that unpacks to 200 MB", _swollen_workbook()
    for operations, machines in ((30_000, 1), (MAX_OPERATIONS + 1, 3)):
        rows = [line.split(",") for line in _rows(operations, machines).decode().splitlines()]
        yield f"{operations:,} operations in {len(rows) - 1:,} xlsx rows", to_xlsx({"Sheet": rows})


def _read(data: bytes, operations: int, layout: str | None = None) -> None:
    if files.read_bytes(data, "file", layout=layout).tor != operations:
        raise AssertionError("the file was misread")


def _refuse(data: bytes) -> None:
    with suppress(ipps.InputError):
        files.read_bytes(data, "file")
        raise AssertionError("the file was not refused")


def _seconds(work: Callable[[], None]) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _megabytes(work: Callable[[], None]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _reading() -> Iterator[bool]:
    print(f"{'operations':<20}{''.join(f'{size:>9,}' for size in SIZES)}   growth")
    for name, write in WRITERS.items():
        layout = "flow-shop" if name in FLOW_SHOPS else None
        times = [_seconds(partial(_read, write(size), size, layout)) for size in SIZES]
        # The time per operation in the largest file over that in the smallest: 1 is linear.
        growth = times[-1] / SIZES[-1] / (times[0] / SIZES[0])
        print(f"{name:<20}{''.join(f'{seconds:>7.2f} s' for seconds in times)}{growth:>9.2f}")
        yield times[-1] <= MOST_READING_SECONDS and growth <= MOST_GROWTH


def _refusing() -> Iterator[bool]:
    for name, data in past_the_limits():
        seconds = _seconds(partial(_refuse, data))
        megabytes = _megabytes(partial(_refuse, data))
        print(f"{name:<42}{seconds:>8.3f} s{megabytes:>8.1f} MB")
        yield seconds <= MOST_REFUSAL_SECONDS and megabytes <= MOST_REFUSAL_MEGABYTES


def _setups() -> Iterator[bool]:
    """The largest .fjs matrices that are in use, and the memory that set-ups add."""
    jobs = ["10" + " 1 1 5" * 10] * 30
    data = _lines("30 10", *jobs, *[" ".join(["17"] * 300)] * 3000)
    seconds = _seconds(partial(_read, data, 300))
    print(f"300 operations with ten full set-up matrices: {seconds:.2f} s")
    yield seconds <= MOST_READING_SECONDS
    plain = _shop(MAX_OPERATIONS)
    changing = replace(plain, machines=[replace(machine, setup=3) for machine in plain.machines])
    peaks = [_megabytes(partial(_read, files.to_bytes(i, "csv"), i.tor)) for i in (plain, changing)]
    print(
        f"10,000 operations: {peaks[0]:.1f} MB, and {peaks[1]:.1f} MB with a set-up on each machine"
    )
    yield peaks[1] <= MOST_SETUP_MEMORY * peaks[0]


if __name__ == "__main__":
    missed = [*_reading(), *_setups(), *_refusing()].count(False)
    print(f"Targets missed: {missed}")
    sys.exit(1 if missed else 0)
