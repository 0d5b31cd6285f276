"""The Build page's tables, without a browser."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ipps import Machine
from ipps.formats.tables.table_export import TEMPLATE
from ipps.ui.build.checking import check
from ipps.ui.build.draft import COLUMNS, from_instance
from ipps.ui.build.workbench import Edit, Workbench
from tests.formats.support import outline
from tests.formats.test_properties import AWKWARD, awkward_instances

PART, NAME, AFTER, SAW = range(4)


@pytest.fixture
def bench():
    return Workbench(TEMPLATE)


@pytest.fixture
def blank(bench):
    bench.start_blank()
    return bench


def put(bench, row, column, text, table="operations"):
    bench.apply(Edit("type", table, row, column, text))


def paste(bench, text, row=0, column=0, table="operations"):
    bench.apply(Edit("paste", table, row, column, text))


def problems(bench):
    return [str(flaw.problem) for flaw in bench.flaws]


@given(awkward_instances())
def test_the_tables_hold_all_of_an_instance(instance):
    assert check(from_instance(instance)) == (instance, [])


def test_a_rename_reaches_every_use_even_by_way_of_a_repeated_name(bench):
    put(bench, 0, NAME, "Face")
    assert "the name is used 2 times" in problems(bench)[0]
    put(bench, 0, NAME, "Slice")
    put(bench, 1, 0, "Router", "machines")
    put(bench, 0, 0, "Plate", "parts")
    assert outline(bench.instance)[1] == "Plate/Face Router:4 Lathe:6 <Slice"
    assert outline(bench.instance)[5] == "Shaft/Turn Lathe:5 <Cut"
    assert bench.instance.name == "template (edited)"


def test_deleting_takes_along_what_refers_to_it(bench):
    bench.apply(Edit("delete", "operations", 1))
    assert outline(bench.instance)[2] == "Bracket/Deburr Lathe:1 <Drill <Cut"
    bench.apply(Edit("delete", "machines", 3))
    assert outline(bench.instance)[1] == "Bracket/Drill Mill:2.5 <Cut"
    bench.apply(Edit("delete", "parts", 0))
    assert outline(bench.instance) == outline(TEMPLATE)[4:]
    assert bench.notes == ["Bracket was deleted with its 3 operations. Undo brings it back."]


def test_invalid_edits_are_all_shown_and_kept_while_the_last_valid_instance_stays(bench):
    put(bench, 0, AFTER, "Face")
    put(bench, 4, SAW, "soon")
    put(bench, 5, AFTER, "Polish")
    put(bench, 1, 2, "-4", "parts")
    assert problems(bench) == [
        "part Bracket: its operations form a cycle: Cut → Face → Cut",
        "part Shaft: the due date is negative (-4)",
        "part Shaft, operation Cut: for the time on Saw, 'soon' is not a number",
        "part Shaft, operation Turn: it comes after Polish, which is not an operation of this part",
    ]
    assert [list(flaw.cells) for flaw in bench.flaws][::2] == [[(0, AFTER), (1, AFTER)], [(4, SAW)]]
    assert bench.draft.cells("operations", 4)[SAW] == "soon"
    assert bench.instance == TEMPLATE


def test_a_predecessor_may_be_named_before_it_exists(blank):
    paste(blank, "P\tB\tA\t1")
    assert blank.flaws
    paste(blank, "\tA\t\t\t2", row=1)
    assert outline(blank.instance) == ["P/B M1:1 <A", "P/A M2:2"]


def test_undo_and_redo_bring_back_the_instance_that_was_in_force(bench):
    put(bench, 0, SAW, "7")
    valid = bench.instance
    put(bench, 0, SAW, "x1")
    put(bench, 0, SAW, "8")
    bench.apply(Edit("undo"))
    assert (bench.instance, len(bench.flaws)) == (valid, 1)
    for _ in range(3):
        bench.apply(Edit("undo"))
    assert (bench.instance, bench.can_undo) == (TEMPLATE, False)
    bench.apply(Edit("redo"))
    assert bench.instance == valid
    put(bench, 0, SAW, "9")
    assert not bench.can_redo


def test_an_instance_chosen_elsewhere_does_not_lose_the_draft(bench):
    put(bench, 0, SAW, "half typed")
    bench.follow(TEMPLATE)
    assert bench.flaws
    bench.follow(replace(TEMPLATE, name="other"))
    assert not bench.flaws
    bench.apply(Edit("undo"))
    assert bench.draft.cells("operations", 0)[SAW] == "half typed"


def test_a_transport_time_makes_a_machine_external_and_no_undoes_it(bench):
    put(bench, 0, 2, "1,5", "machines")
    assert bench.instance.machines[0] == Machine("Saw", True, 1.5)
    put(bench, 0, 1, "no", "machines")
    assert bench.instance.machines[0] == Machine("Saw")


def test_a_block_of_cells_grows_the_table(blank):
    paste(blank, "A\tCut\t\t1\t\t\t2,5\r\n\tBore\tcut\t-\t۳\t\t\r\n\r\n")
    assert outline(blank.instance) == ["A/Cut M1:1 M4:2.5", "A/Bore M2:3 <Cut"]


def test_a_table_with_headers_is_read_like_a_file(bench):
    paste(bench, "Time\tMachine\tTask\tJob\n3\tsaw\t2\tShaft\n4\tKiln\t1\tShaft\n")
    assert outline(bench.instance) == ["Shaft/1 Kiln:4", "Shaft/2 Saw:3 <1"]
    assert bench.instance.parts[0].due == 10
    assert "replaced the operations" in " ".join(bench.notes)


def test_a_table_with_problems_is_pasted_to_be_mended(blank):
    paste(blank, "Job\tOp\tAfter\tSaw\nP\tA\tB\t1\nP\tB\tA\t2\n")
    assert problems(blank) == ["part P: its operations form a cycle: A → B → A"]
    put(blank, 0, AFTER, "")
    assert outline(blank.instance) == ["P/A Saw:1", "P/B Saw:2 <A"]


def test_pasted_dates_go_to_the_parts_that_they_name(bench):
    paste(bench, "Job\tDue date\nshaft\t20\nBracket\t30\n", table="parts")
    assert [(p.name.lower(), p.due) for p in bench.instance.parts] == [
        ("bracket", 30),
        ("shaft", 20),
    ]


def test_a_paste_past_the_limits_changes_nothing(bench):
    paste(bench, "P\tO\t\t1\n" * 10_002)
    assert "past the limit" in bench.notes[0]
    assert not bench.can_undo


CELLS = st.sampled_from([*AWKWARD, "", "", "3", "4", "Cut", "Shaft", "yes", "job", "op", "time"])
BLOCKS = st.lists(st.lists(CELLS, max_size=6).map("\t".join), max_size=4).map("\n".join)
HEADERS = st.sampled_from(["", "job\top\t", "job\top\tmachine\ttime\n", "name\tdue\n"])
PLACES = st.sampled_from(list(COLUMNS)), st.integers(0, 7), st.integers(0, 6)
EDITS = (
    st.builds(Edit, st.just("type"), *PLACES, CELLS)
    | st.builds(Edit, st.just("paste"), *PLACES, st.builds(str.__add__, HEADERS, BLOCKS))
    | st.builds(Edit, st.sampled_from(["delete", "add machine", "undo", "redo"]), *PLACES)
)


@given(st.lists(EDITS, min_size=5, max_size=15))
def test_any_edits_leave_a_valid_instance_and_can_be_undone(edits):
    bench = Workbench(TEMPLATE)
    for edit in edits:
        bench.apply(edit)
        assert bench.flaws or check(bench.draft)[0] == bench.instance
        for table in COLUMNS:
            rows = [bench.draft.cells(table, row) for row in range(bench.draft.size(table))]
            assert len(set(map(len, rows))) <= 1
    while bench.can_undo:
        bench.apply(Edit("undo"))
    assert bench.instance == TEMPLATE
