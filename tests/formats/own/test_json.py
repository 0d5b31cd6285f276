import json

import pytest

import ipps
from ipps import Instance, Machine, Operation, Part
from ipps.formats import schedules
from tests.formats.support import noted, read, refusal
from tests.support import ROOT

RELEASED = ROOT / "tests" / "released"
SMALLEST = """{"machines": [{"name": "M"}],
"parts": [{"name": "P", "operations": [{"name": "//O", "times": {"M": 3}}]}]}"""
BRACKET = [
    Operation("Cut", {"Saw": 3}),
    Operation("Face", {"Mill": 4, "Lathe": 6}, ["Cut"]),
    Operation("Drill", {"Mill": 2.5, "Subcontractor": 1}, ["Cut"]),
    Operation("Deburr", {"Lathe": 1}, ["Face", "Drill"]),
]
SHAFT = [Operation("Cut", {"Saw": 2}), Operation("Turn", {"Lathe": 5}, ["Cut"])]
VERSION_1 = Instance(
    "Two parts",
    [Machine("Saw"), Machine("Mill"), Machine("Lathe"), Machine("Subcontractor", True, 2)],
    [Part("Bracket", BRACKET, 0, 15, 2, 0.5), Part("Shaft", SHAFT, 1, 10)],
)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_files_of_version_1_still_open(suffix):
    assert read((RELEASED / f"instance-1.{suffix}").read_bytes(), "Two parts") == VERSION_1
    data = (RELEASED / f"schedule-1.{suffix}").read_bytes()
    schedule, notes = schedules.read_bytes(data, VERSION_1)
    assert schedule[2] == ipps.ScheduledOperation("Bracket", "Drill", "Mill", 7, 9.5)
    assert (ipps.check(VERSION_1, schedule), notes) == ([], [])


def test_what_is_left_out_has_its_default():
    part = Part("P", [Operation("//O", {"M": 3}, [])], 0, None, 1, 0)
    assert read(SMALLEST, "a.txt") == Instance("a", [Machine("M", False, 0)], [part])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SMALLEST.replace("3", '"3"').replace("{", '{"version": "1",', 1), "stored as text"),
        (SMALLEST.replace("3", "3,"), "commas after a last item"),
        (SMALLEST.replace("]}]}", "],\n  }]}"), "commas after a last item"),
        ("// week 12\n" + SMALLEST.replace("3", "3 /* min */"), "Comments"),
        (f"```json\n{SMALLEST}\n```", "```"),
    ],
)
def test_json_edited_by_hand_is_read_with_a_note(content, words):
    assert read(content) == read(SMALLEST)
    assert noted(read(content), words)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps({"version": 4, "new": 1}), "version 4 is newer"),
        (json.dumps({"format": "ipps-schedule"}), "it is 'ipps-schedule', not 'ipps-instance'"),
        (SMALLEST.replace('"P",', '"P", "deu": 4,'), "part P: the key 'deu' is unknown"),
        (SMALLEST.replace('"name": "P",', ""), "part number 1: the key 'name' is missing"),
        (SMALLEST.replace("3", "true"), "part P, operation //O, times: expected a number"),
        (SMALLEST.replace("3", "NaN"), "the time on M is not a number"),
        (SMALLEST.replace("3", '3, "M": 4'), "the key 'M' is given twice"),
        (SMALLEST.replace('"M": 3', '"N": 3'), "there is no machine N"),
        (SMALLEST[:-2], "line 2, column 76: this is not valid JSON"),
        (SMALLEST.replace("3", "9" * 5000), "too long"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=range(11),
)
def test_broken_json_is_refused_by_place(content, message):
    assert message in refusal(content)
