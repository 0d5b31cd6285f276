"""Made-up files of the kinds that planners keep, each with the outcome that expected.csv lists."""

import csv
import json
import shlex
from datetime import datetime
from pathlib import Path

import pytest

import ipps
from ipps import Clock, Cycle
from ipps.cli import main
from tests.formats.support import outline, routes

PLANNERS = Path(__file__).with_name("planners")
ROWS = list(csv.DictReader((PLANNERS / "expected.csv").read_text("utf-8").splitlines()))
SIZES = ("parts", "machines", "operations", "total_min_time")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['flags']}".strip())
def test_each_file_has_its_outcome(row, capsys, monkeypatch):
    monkeypatch.chdir(PLANNERS)

    def inspect(flags=""):
        status = main(["inspect", row["file"], "--json", *shlex.split(f"{row['flags']} {flags}")])
        output = capsys.readouterr()
        sizes = None if status else [str(json.loads(output.out)[size]) for size in SIZES]
        return sizes, output.out + output.err

    right, (sizes, said) = [row[size] for size in SIZES], inspect()
    assert row["says"] in said.casefold()
    offers = [line.split("  ")[1] for line in said.splitlines() if line.startswith("  --")]
    if sizes or row["outcome"] == "read":
        assert sizes == right
    elif offers or row["outcome"] == "read-or-ask":
        assert right in [inspect(flags)[0] for flags in offers]


def test_the_workshop_is_read_whole():
    shop = ipps.read(PLANNERS / "workshop.xlsx", start="2031-03-03")
    assert shop.clock == Clock(datetime(2031, 3, 3), "minute")
    assert outline(shop)[:2] == ["W1/Cut Saw:20", "W1/Turn Lathe 1:300 Lathe 2:300 <Cut"]
    assert [part.due for part in shop.parts] == [36 * 60, 15 * 60, 17 * 60]
    nights = [(day * 1440 + 960, day * 1440 + 1920) for day in range(4)]
    assert shop.machines[0].cycle == Cycle(10080, [(0, 480), *nights, (6720, 10080)])
    assert shop.machines[2].cycle.down[:3] == ((0, 480), (720, 780), (1020, 1920))
    assert all(machine.pauses for machine in shop.machines)
    assert not [note for note in shop.notes if note.startswith("Warning")]


def test_what_the_counts_do_not_show():
    def read(name, *more, **options):
        return ipps.read(*(PLANNERS / each for each in (name, *more)), **options)

    def dues(instance):
        return [part.due for part in instance.parts]

    assert dues(read("calendar_due_dates.xlsx", start="2031-03-03")) == [48, 96]
    assert dues(read("due_day_month.csv", start="2031-01-27", unit="hour")) == [48, 192]
    assert dues(read("negative_due.csv")) == [-3, 5]
    assert [m.setup for m in read("setup_in_other_unit.csv").machines] == [30, 15]
    assert read("machine_calendar.csv").machines[0].down == ((3, 8),)
    assert read("ideographic_comma.csv").parts[0].operations[2].after == ("1", "2")
    setups = read("setup_long_ops.csv", "setup_long_table.csv").machines[0].setups
    assert (setups["red"]["blue"], setups["blue"]["red"]) == (3, 6)
    assert routes(read("parallel_machine_counts.xlsx")).startswith("1:7|2:7 3:4 / 3:5 1:9|2:9")
    joined = ["A/101 M1:4 M2:6", "A/102 M2:5 <101", "B/103 M1:7 M2:3"]
    assert outline(read("relational_operations.csv", "relational_times.csv")) == joined
    assert outline(read("relational_times.csv", "relational_operations.csv")) == joined
    assert read("orders_list.csv", "orders_routings.csv").parts == (
        read("orders_routings.csv", "orders_list.csv").parts
    )
    for name in ("jobs_side_by_side.csv", "jobs_side_by_side.xlsx"):
        layout = "or-library" if name.endswith("csv") else None
        assert routes(read(name, rows="operations", layout=layout)).startswith(
            "1:12 2:14 3:13 1:21"
        )
