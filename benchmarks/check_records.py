"""Check the schedules in benchmarks/records against a folder of .fjs files. Needs only Python.

python benchmarks/check_records.py FOLDER [RECORDS]

FOLDER may hold a best-known.csv with the columns instance and best_known, to compare with.
"""

import csv
import json
import sys
from itertools import pairwise
from pathlib import Path


def read_jobs(path: Path) -> list[list[dict[int, int]]]:
    """Each job's operations in order, as {machine: time}."""
    header, body = path.read_text("utf-8").strip().split("\n", 1)
    numbers = map(int, body.split())
    return [
        [{next(numbers): next(numbers) for _ in range(next(numbers))} for _ in range(next(numbers))]
        for _ in range(int(header.split()[0]))
    ]


def makespan(jobs: list[list[dict[int, int]]], machines: list[int], starts: list[int]) -> int:
    """Raises ValueError if the schedule breaks a rule."""
    if not len(machines) == len(starts) == sum(map(len, jobs)):
        raise ValueError("it does not have one machine and one start for each operation")
    busy, placed = [], zip(machines, starts, strict=True)
    for job, operations in enumerate(jobs, 1):
        free = 0
        for step, times in enumerate(operations, 1):
            machine, start = next(placed)
            if machine not in times:
                raise ValueError(f"operation {step} of job {job} cannot use machine {machine}")
            if not start >= free:
                raise ValueError(f"operation {step} of job {job} starts before {free}")
            free = start + times[machine]
            busy.append((machine, start, free))
    for (machine, _, end), (next_machine, start, _) in pairwise(sorted(busy)):
        if machine == next_machine and start < end:
            raise ValueError(f"machine {machine} does two operations at {start}")
    return max(end for _, _, end in busy)


def main(folder: Path, records: Path = Path(__file__).parent / "records") -> int:
    listing = folder / "best-known.csv"
    rows = csv.DictReader(listing.read_text("utf-8").splitlines() if listing.exists() else [])
    listed = {row["instance"]: row["best_known"] for row in rows}
    paths, faults = sorted(records.glob("*.json")), 0
    for path in paths:
        try:
            record = json.loads(path.read_text("utf-8"))
            jobs = read_jobs(folder / f"{path.stem}.fjs")
            value = makespan(jobs, record["machines"], record["starts"])
            if value != record["makespan"]:
                raise ValueError(f"its makespan is {value}, not {record['makespan']}")
            print(f"{path.stem}: feasible, makespan {value}, listed {listed.get(path.stem, '?')}")
        except (OSError, ValueError, KeyError, TypeError, StopIteration) as error:
            print(f"{path.stem}: FAILED: {error!r}")
            faults += 1
    print(f"{len(paths) - faults} of {len(paths)} records hold.")
    return int(faults > 0 or not paths)


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])) if len(sys.argv) in (2, 3) else __doc__)
