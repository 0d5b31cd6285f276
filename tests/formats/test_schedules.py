import io
import json
from dataclasses import astuple, replace
from datetime import datetime

import pytest
from openpyxl import load_workbook

import ipps
from ipps import InputError
from ipps.formats import schedules
from tests.charts import test_gantt
from tests.formats.support import read
from tests.housings import BY_THE_HOUR, SCHEDULE
from tests.model.test_extended import BEST, CART
from tests.model.test_extended import schedule as schedule_of

SHOP = read("2 2\n2 1 1 3 1 2 2.5\n1 1 2 4\n", "shop.fjs")
ROWS = [("P1", "O1", "M1", 0, 3), ("P1", "O2", "M2", 4, 6.5), ("P2", "O1", "M2", 0, 4)]
KEYS = ("part", "operation", "machine", "start", "end")
TOP = "job,op,machine,start,end\n"


def rows(text, **options):
    schedule, notes = schedules.read_bytes(text.encode(), SHOP, **options)
    return list(map(astuple, schedule)), " ".join(notes)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (
            "Job;Task;Resource;Begin;Finish\np1;O1;M1;0;3\n;O2;m2;4;6,5\nP2;O1;M2;0;4",
            "'m2' is 'M2'",
        ),
        ("job,op,machine,start,duration\nP1,O1,M1,0,3\nP1,O2,M2,4,2.5\nP2,O1,M2,0,4", "duration"),
        (TOP + "1,1,1,0,3\n1,2,2,4,6.5\n2,1,2,0,4", "'1' is 'P1'"),
        (TOP + "0,0,0,0,3\n0,1,1,4,6.5\n1,0,1,0,4", "'0' is 'P1'"),
        (json.dumps([dict(zip(KEYS, row, strict=True)) for row in ROWS]), ""),
    ],
)
def test_a_schedule_made_elsewhere_takes_the_instances_names(text, note):
    found, notes = rows(text)
    assert found == ROWS
    assert note in notes


def test_an_unknown_name_is_left_for_the_check():
    assert rows(TOP + "P1,O1,M9,0,3")[0] == [("P1", "O1", "M9", 0, 3)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TOP + "P1,O1,M1,soon,3", "line 2, column D: 'soon' is not a number"),
        (TOP + "P1,O1,M1,0,", "line 2, column E: the end is missing"),
        ("job,op,machine,end\nP1,O1,M1,3", "no column was recognised as start"),
        ('{"format": "ipps-schedule", "version": 2}', "version 2 is newer"),
        ('[{"part": null}]', "entry number 1, part: expected text, not null"),
        (TOP + "P1,O1,M1,0,3\n" * 10_001, "limit of 10,000 operations"),
    ],
    ids=range(6),
)
def test_a_broken_schedule_is_refused_by_place(text, message):
    with pytest.raises(InputError, match=message):
        rows(text)


@pytest.mark.parametrize("format_name", schedules.FORMATS)
def test_a_schedule_of_a_wider_instance_comes_back_and_passes_the_check(format_name):
    best = schedule_of(BEST)
    back, _ = schedules.read_bytes(schedules.to_bytes(CART, best, format_name), CART)
    assert (back, ipps.check(CART, back)) == (best, [])


def test_the_workbook_has_lists_to_print_and_still_reads_back():
    data = schedules.to_bytes(test_gantt.CART, test_gantt.SCHEDULE, "xlsx")
    assert schedules.read_bytes(data, test_gantt.CART) == (test_gantt.SCHEDULE, [])
    book = load_workbook(io.BytesIO(data))
    assert list(book["By machine"].values)[1:4] == [
        ("Booth", 100, 101, "Lid", "Paint", 1),
        ("Booth", 101, 103, None, "Set-up from white to <b>", 2),
        ("Booth", 103, 106, "Frame", "Paint", 3),
    ]
    late = replace(BY_THE_HOUR, parts=[replace(part, due=10) for part in BY_THE_HOUR.parts])
    book = load_workbook(io.BytesIO(schedules.to_bytes(late, SCHEDULE, "xlsx")))
    assert [row[2:] for row in book["By part"].values] == [
        ("Complete", "Due", "Late by (hours)"),
        (datetime(2031, 3, 4, 3), datetime(2031, 3, 4, 4), 0),
        (datetime(2031, 3, 4, 5), datetime(2031, 3, 4, 4), 1),
    ]
