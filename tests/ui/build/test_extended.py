"""Ways, set-ups and assemblies in the Build page's tables."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ipps.formats import files
from ipps.model import choices
from ipps.ui.build import sheets
from ipps.ui.build.actions import Edit
from ipps.ui.build.history import DraftHistory
from tests.support import extended_instances
from tests.ui.build.support import paste, problems, put


def menu(history, name, entry):
    """Choose from the menu of the operation with this name, as the browser would."""
    rows = sheets.tables(history, sheets.View())[0]["rows"]
    offered = next(row["menu"] for row in rows if row["cells"][1] == name)
    history.apply(Edit(**next(item["edit"] for item in offered if entry in item["label"])))


def fill_in(history, name):
    row = [row.id for row in history.draft.operations].index(history.new_row)
    put(history, row, 1, name)
    put(history, row, len(history.draft.columns("operations")), "1")


def routes(history):
    """Each selection of ways as its one order of operations."""
    assert problems(history) == []
    part, found = history.instance.parts[0], set()
    for picked in choices.selections(part):
        after, route = choices.network(part, picked), []
        while after:
            [ready] = [name for name in after if set(after[name]) <= set(route)]
            route.append(ready)
            del after[ready]
        found.add(" ".join(route))
    return found


@pytest.fixture(params=["blank", "written"])
def chain(blank, request):
    """Its After cells are blank as typed, or written out as in a file."""
    paste(blank, "P\tCut\t\t1\n\tMill\t\t1\n\tFile\t\t1\n\tPaint\t\t1\n")
    return blank if request.param == "blank" else DraftHistory(blank.instance)


def test_ways_are_added_extended_nested_and_taken_away(chain):
    menu(chain, "Mill", "Another way")
    assert problems(chain) == ["part P, operation O5: give it a time on at least one machine"]
    fill_in(chain, "Broach")
    assert routes(chain) == {"Cut Mill File Paint", "Cut Broach File Paint"}
    menu(chain, "File", "only in Mill: way 1")
    assert routes(chain) == {"Cut Mill File Paint", "Cut Broach Paint"}
    menu(chain, "Broach", "A step after")
    fill_in(chain, "Deburr")
    menu(chain, "Deburr", "Another way")
    fill_in(chain, "Tumble")
    nested = {"Cut Broach Deburr Paint", "Cut Broach Tumble Paint"}
    assert routes(chain) == {"Cut Mill File Paint", *nested}
    assert chain.instance.choices[1].within == ("Mill", "way 2")

    chain.apply(Edit("further way", row=1))
    fill_in(chain, "Burn")
    assert routes(chain) == {"Cut Mill File Paint", "Cut Burn Paint", *nested}
    chain.apply(Edit("delete", row=5))
    assert routes(chain) == {"Cut Mill File Paint", "Cut Burn Paint", "Cut Broach Deburr Paint"}
    menu(chain, "File", "in every way")
    menu(chain, "Broach", "in every way")
    assert routes(chain) == {f"Cut Broach {way} File Paint" for way in ("Mill", "Deburr", "Burn")}


def test_a_new_last_row_follows_every_way_above_it(chain):
    menu(chain, "Paint", "Another way")
    fill_in(chain, "Dip")
    paste(chain, "P\tPack\t\t1", row=5)
    assert routes(chain) == {"Cut Mill File Paint Pack", "Cut Mill File Dip Pack"}


def test_ways_are_renamed_and_can_be_written_as_text(chain):
    menu(chain, "Mill", "Another way")
    fill_in(chain, "Broach")
    chain.apply(Edit("name choice", row=1, text="slot: deep"))
    chain.apply(Edit("name way", row=1, text="way 2"))
    assert "has a way 'way 2' already" in chain.notes[1]
    menu(chain, "Mill", "as a column")
    put(chain, 3, 3, chain.draft.cells("operations", 2)[3])
    assert routes(chain) == {"Cut Mill Paint", "Cut Broach File Paint"}
    put(chain, 0, 3, "stock: bar")
    assert "the choice stock has only one way" in problems(chain)[0]
    assert chain.problems[0].cells == ((0, 3),)


def test_set_ups_are_out_of_the_way_until_wanted_and_follow_renames(history):
    assert [table["name"] for table in sheets.tables(history, sheets.View())][3:] == []
    history.apply(Edit("toggle", text="setups"))
    assert not history.edited
    put(history, 0, 3, "2", "machines")
    put(history, 0, 2, "soon", machine=0)
    assert problems(history) == [
        "machine Saw: for the set-up time from Bracket to Shaft, 'soon' is not a number"
    ]
    paste(history, "\tshaft\tBracket\nBracket\t5\t\nShaft\t\t1,5\n", machine=0)
    put(history, 0, 0, "Plate", "parts")
    saw = history.instance.machines[0]
    assert (saw.setup, saw.setups) == (2, {"Plate": {"Shaft": 5}, "Shaft": {"Plate": 1.5}})
    for name in ("Shaft", "Tab"):  # By way of a name that is in use.
        put(history, 0, 0, name, "parts")
    families = history.instance.families
    assert history.instance.machines[0].setup_between(families[0], families[-1]) == 5
    put(history, 0, 0, "flat", machine=0)
    assert history.instance.machines[0].setups["flat"] == {"Shaft": 5}
    assert history.instance.families[0] == "flat"
    paste(history, "1\t2\t3\n", column=1, machine=0)
    assert "has room for 2 by 2" in history.notes[1]


def test_needs_are_named_checked_and_handed_on(history):
    history.apply(Edit("toggle", text="needs"))
    paste(history, "Cart\tFit\t\t1", row=6)
    put(history, 2, 6, "shaft; Wheel", "parts")
    put(history, 1, 6, "Cart", "parts")
    assert problems(history) == [
        "part Cart: it needs Wheel, which is not a part",
        "part Shaft: its needs form a circle: Shaft needs Cart needs Shaft",
    ]
    put(history, 1, 6, "Bracket", "parts")
    put(history, 2, 6, "Shaft", "parts")
    put(history, 0, 0, "Plate", "parts")
    history.apply(Edit("delete", "parts", 1))
    assert history.instance.parts[1].needs == ("Plate",)


@given(extended_instances(max_operations=5), st.data())
def test_an_edit_drops_no_when_family_set_up_or_need(instance, data):
    history, row = DraftHistory(instance), data.draw(st.integers(0, instance.tor - 1))
    put(history, row, 1, "Renamed")
    put(history, 0, 0, "Other", "machines")
    put(history, 0, 1, "99", "parts")
    put(history, 0, 0, "Piece", "parts")
    put(history, 0, 0, instance.parts[0].name, "parts")
    put(history, 0, 1, str(instance.parts[0].release), "parts")
    put(history, 0, 0, instance.machines[0].name, "machines")
    put(history, row, 1, instance.operations[row][1].name)
    assert replace(history.instance, name=instance.name) == instance

    history.start_blank()
    paste(history, files.to_bytes(instance, "json").decode())
    assert (history.instance.parts, history.instance.machines) == (
        instance.parts,
        instance.machines,
    )
