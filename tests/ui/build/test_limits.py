"""Down time, resources, travel and the clock in the Build page's tables."""

from dataclasses import replace

import pytest

from ipps import Clock, Cycle, Resource
from ipps.formats import files
from ipps.ui.build import sheets
from ipps.ui.build.actions import Edit
from ipps.ui.build.history import DraftHistory
from tests.housings import BY_THE_HOUR, HOUSINGS
from tests.ui.build.support import paste, problems, put


def table(history, name):
    return next((t for t in sheets.tables(history, sheets.View()) if t["name"] == name), None)


def write(history, name, row, label, text):
    """Type under a column's heading, and give the cell."""
    column = [each["label"] for each in table(history, name)["columns"]].index(label)
    if name == "travel":
        history.apply(Edit("type", "machines", row, column, text, travel=True))
    else:
        put(history, row, column, text, name)
    return row, column


def test_each_limit_is_behind_a_link_and_a_shop_can_be_typed_with_all_three(blank):
    assert [t["name"] for t in sheets.tables(blank, sheets.View())][3:] == []
    assert len(table(blank, "machines")["columns"]) == 3
    for row, name in enumerate(["Mill", "Lathe", "Oven"]):
        put(blank, row, 0, name, "machines")
    for link in table(blank, "machines")["buttons"][1:]:
        blank.apply(Edit(**link["edit"]))
    write(blank, "resources", 0, "Resource", "Fixture")
    paste(blank, "Left\tBore\t\tfixture\t3\t4\n\tHarden\t\t\t\t\t3")
    paste(blank, "Right\tBore\t\t1 x Fixture\t2\t3\n\tHarden\t\t\t\t\t2", row=2)
    write(blank, "machines", 0, "Down", "4-7")
    write(blank, "machines", 2, "Down in each cycle", "6 to 8")
    write(blank, "machines", 2, "Cycle", "8")
    write(blank, "machines", 2, "Pauses", "yes")
    blank.apply(Edit("paste", "machines", 0, 0, "\tOven\nlathe\t2\nMill\t1", travel=True))
    assert problems(blank) == []
    assert replace(blank.instance, name="Housings") == HOUSINGS


@pytest.mark.parametrize(
    ("name", "row", "label", "text", "says"),
    [
        ("machines", 0, "Down", "1-2; 7 to 4", "machine Mill: in its down time, the window '7 to"),
        ("machines", 0, "Down", "4", "'4' is not a window"),
        ("machines", 0, "Down", "4-7,9-11", "is not a window"),
        ("machines", 0, "Down", "-4 to 7", "'-4' is negative"),
        ("machines", 0, "Down", "2031-03-04", "the instance has no clock"),
        ("machines", 2, "Down in each cycle", "6-9", "past the cycle's length of 8"),
        ("machines", 2, "Cycle", "", "write after how long"),
        ("machines", 2, "Cycle", "0", "write after how long"),
        ("machines", 2, "Pauses", "often", "write yes or no"),
        ("operations", 0, "Uses", "Jig", "operation Bore: it uses Jig, which is not in the table"),
        ("operations", 0, "Uses", "Fixture: 2", "it uses 2 of Fixture, whose capacity is only 1"),
        ("operations", 0, "Uses", "Fixture; fixture", "lists Fixture twice"),
        ("resources", 0, "Capacity", "1.5", "resource Fixture: the capacity must be a whole"),
        ("travel", 1, "to Mill", "-1", "machine Lathe: the travel time to Mill is negative"),
        ("travel", 1, "to Lathe", "2", "to itself must be 0"),
    ],
)
def test_a_mistake_is_marked_in_its_cell(name, row, label, text, says):
    history = DraftHistory(HOUSINGS)
    cell = write(history, name, row, label, text)
    [problem] = table(history, name)["problems"]
    assert says in problem["text"]
    assert list(problem["cells"]) == [cell]
    assert history.instance == HOUSINGS


def test_an_operation_that_fits_no_shift_is_marked_in_its_row():
    history = DraftHistory(HOUSINGS)
    write(history, "machines", 2, "Pauses", "")
    write(history, "operations", 3, "Oven", "7")
    [problem] = table(history, "operations")["problems"]
    assert "fits no shift" in problem["text"]
    assert list(problem["cells"]) == [(3, 1)]


def test_renaming_and_deleting_reach_uses_and_travel():
    history = DraftHistory(BY_THE_HOUR)
    write(history, "operations", 1, "Uses", "2 × Crew")
    write(history, "resources", 1, "Resource", "Crew")
    write(history, "resources", 1, "Capacity", "3")
    write(history, "resources", 0, "Resource", "Jig; large")
    write(history, "travel", 2, "From", "Kiln")
    shop = history.instance
    assert shop.resources == (Resource("Jig; large"), Resource("Crew", 3))
    assert [dict(op.uses) for op in shop.parts[0].operations] == [{"Jig; large": 1}, {"Crew": 2}]
    assert (dict(shop.machines[0].travel), shop.clock) == ({"Kiln": 1}, BY_THE_HOUR.clock)
    write(history, "travel", 0, "to Lathe", "5")
    history.apply(Edit("delete", "machines", 1))
    history.apply(Edit("delete", "resources", 0))
    assert history.notes == ["Jig; large was deleted with its 2 uses. Undo brings it back."]
    assert dict(history.instance.machines[0].travel) == {"Kiln": 1}
    assert not history.instance.parts[0].operations[0].uses


def test_with_a_clock_times_are_dates_and_a_day_alone_means_the_whole_day():
    history = DraftHistory(BY_THE_HOUR)
    assert "2031-03-03 22:00 to 2031-03-04 01:00" in table(history, "machines")["rows"][0]["cells"]
    write(history, "parts", 0, "Release", "2031-03-04")
    write(history, "parts", 0, "Due", "2031-03-04")
    write(history, "parts", 1, "Due", "2031-03-03 17:30")
    write(history, "machines", 1, "Down", "2031-03-05; 1-2")
    left, right = history.instance.parts
    assert (left.release, left.due, right.due) == (6, 30, -0.5)
    assert history.instance.machines[1].down == ((30, 54), (1, 2))
    write(history, "parts", 0, "Release", "2031-03-03")
    assert problems(history) == ["part Left: the release date is before the clock's start"]


def test_pasting_keeps_the_limits_and_brings_its_own(blank):
    history = DraftHistory(BY_THE_HOUR)
    paste(history, "Part\tOperation\tMill\tOven\nLid\tCut\t1\t\nLid\tBake\t\t2\n")
    shop = history.instance
    assert (shop.machines[0], shop.machines[1].cycle) == (HOUSINGS.machines[0], Cycle(8, [(6, 8)]))
    assert (shop.resources, shop.clock) == (HOUSINGS.resources, BY_THE_HOUR.clock)
    paste(blank, files.to_bytes(BY_THE_HOUR, "json").decode())
    assert replace(blank.instance, name="Housings") == BY_THE_HOUR
    in_minutes = replace(HOUSINGS, clock=Clock(unit="minute"))
    paste(blank, files.to_bytes(in_minutes, "json").decode(), row=4)
    assert "counts time in minutes, and these tables do not" in blank.notes[-1]
