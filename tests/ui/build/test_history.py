"""The Build page's tables, without a browser."""

from dataclasses import replace
from typing import get_args

from hypothesis import given
from hypothesis import strategies as st

import ipps
from ipps import Machine
from ipps.formats import files
from ipps.formats.tables.table_export import TEMPLATE
from ipps.ui.build import draft_copy, sheets
from ipps.ui.build.actions import Edit
from ipps.ui.build.checking import check
from ipps.ui.build.draft import COLUMNS, Extra, from_instance
from ipps.ui.build.history import DraftHistory
from tests.formats.support import outline
from tests.formats.test_properties import AWKWARD, awkward_instances
from tests.housings import HOUSINGS
from tests.support import extended_instances
from tests.ui.build.support import paste, problems, put

PART, NAME, AFTER, SAW = range(4)


@given(awkward_instances() | extended_instances(max_operations=6))
def test_the_tables_hold_all_of_an_instance(instance):
    assert check(from_instance(instance)) == (instance, [])


def test_a_rename_reaches_every_use_even_by_way_of_a_repeated_name(history):
    put(history, 0, NAME, "Face")
    assert "the name is used 2 times" in problems(history)[0]
    put(history, 0, NAME, "Slice")
    put(history, 1, 0, "Router", "machines")
    put(history, 0, 0, "Plate", "parts")
    assert outline(history.instance)[1] == "Plate/Face Router:4 Lathe:6 <Slice"
    assert outline(history.instance)[5] == "Shaft/Turn Lathe:5 <Cut"
    assert history.instance.name == "template (edited)"


def test_deleting_takes_along_what_refers_to_it(history):
    history.apply(Edit("delete", "operations", 1))
    assert outline(history.instance)[2] == "Bracket/Deburr Lathe:1 <Drill <Cut"
    history.apply(Edit("delete", "machines", 3))
    assert outline(history.instance)[1] == "Bracket/Drill Mill:2.5 <Cut"
    history.apply(Edit("delete", "parts", 0))
    assert outline(history.instance) == outline(TEMPLATE)[4:]
    assert history.notes == ["Bracket was deleted with its 3 operations. Undo brings it back."]


def test_invalid_edits_are_all_shown_and_kept_while_the_last_valid_instance_stays(history):
    put(history, 0, AFTER, "Face")
    put(history, 4, SAW, "soon")
    put(history, 5, AFTER, "Polish")
    put(history, 1, 1, "-4", "parts")
    assert problems(history) == [
        "part Bracket: its operations form a cycle: Cut → Face → Cut",
        "part Shaft: the release date is negative (-4)",
        "part Shaft, operation Cut: for the time on Saw, 'soon' is not a number",
        "part Shaft, operation Turn: it comes after Polish, which is not an operation of this part",
    ]
    assert [list(found.cells) for found in history.problems][::2] == [
        [(0, AFTER), (1, AFTER)],
        [(4, SAW)],
    ]
    assert history.draft.cells("operations", 4)[SAW] == "soon"
    assert history.instance == TEMPLATE


def test_a_predecessor_may_be_named_before_it_exists(blank):
    paste(blank, "P\tB\tA\t1")
    assert blank.problems
    paste(blank, "\tA\t\t\t2", row=1)
    assert outline(blank.instance) == ["P/B M1:1 <A", "P/A M2:2"]


def test_undo_and_redo_bring_back_the_instance_that_was_in_force(history):
    put(history, 0, SAW, "7")
    valid = history.instance
    put(history, 0, SAW, "x1")
    put(history, 0, SAW, "8")
    history.apply(Edit("undo"))
    assert (history.instance, len(history.problems)) == (valid, 1)
    for _ in range(3):
        history.apply(Edit("undo"))
    assert (history.instance, history.can_undo) == (TEMPLATE, False)
    history.apply(Edit("redo"))
    assert history.instance == valid
    put(history, 0, SAW, "9")
    assert not history.can_redo


def test_an_instance_chosen_elsewhere_does_not_lose_the_draft(history):
    put(history, 0, SAW, "half typed")
    history.follow(TEMPLATE)
    assert history.problems
    history.follow(replace(TEMPLATE, name="other"))
    assert not history.problems
    history.apply(Edit("undo"))
    assert history.draft.cells("operations", 0)[SAW] == "half typed"


def test_a_transport_time_makes_a_machine_external_and_no_undoes_it(history):
    put(history, 0, 2, "1,5", "machines")
    assert history.instance.machines[0] == Machine("Saw", True, 1.5)
    put(history, 0, 1, "no", "machines")
    assert history.instance.machines[0] == Machine("Saw")


def test_a_block_of_cells_grows_the_table(blank):
    paste(blank, "A\tCut\t\t1\t\t\t2,5\r\n\tBore\tcut\t-\t۳\t\t\r\n\r\n")
    assert outline(blank.instance) == ["A/Cut M1:1 M4:2.5", "A/Bore M2:3 <Cut"]


def test_a_table_with_headers_is_read_like_a_file(history):
    paste(history, "Time\tMachine\tTask\tJob\n3\tsaw\t2\tShaft\n4\tKiln\t1\tShaft\n")
    assert outline(history.instance) == ["Shaft/1 Kiln:4", "Shaft/2 Saw:3 <1"]
    assert history.instance.parts[0].due == 10
    assert "replaced the operations" in " ".join(history.notes)


def test_a_table_with_problems_is_pasted_to_be_mended(blank):
    paste(blank, "Job\tOp\tAfter\tSaw\nP\tA\tB\t1\nP\tB\tA\t2\n")
    assert problems(blank) == ["part P: its operations form a cycle: A → B → A"]
    put(blank, 0, AFTER, "")
    assert outline(blank.instance) == ["P/A Saw:1", "P/B Saw:2 <A"]


def test_pasted_dates_go_to_the_parts_that_they_name(history):
    paste(history, "Job\tDue date\nshaft\t20\nBracket\t30\n", table="parts")
    assert [(p.name.lower(), p.due) for p in history.instance.parts] == [
        ("bracket", 30),
        ("shaft", 20),
    ]


def test_a_paste_past_the_limits_changes_nothing(history):
    paste(history, "P\tO\t\t1\n" * 10_002)
    assert "past the limit" in history.notes[1]
    assert not history.can_undo


TEXTBOOK = ["J1\ta\t\t3", "\tb\t\t\t2", "\tc\t\t\t\t2", "J2\ta\t\t2", "\tb\t\t\t\t1"]
TEXTBOOK += ["\tc\t\t\t4", "J3\ta\t\t\t4", "\tb\t\t\t\t3"]


def test_a_job_shop_typed_row_by_row_keeps_its_order_until_any_order_is_chosen(blank):
    for row, line in enumerate(TEXTBOOK):
        for column, text in enumerate(line.split("\t")):
            put(blank, row, column, text)
    typed = blank.instance
    assert ipps.solve(typed, method="cpsat").value == 11
    for part in range(3):
        put(blank, part, 5, "any order", "parts")
    assert ipps.solve(blank.instance, method="cpsat").value == 10
    assert DraftHistory(blank.instance).draft.cells("parts", 0)[5] == "any order"
    blank.start_blank()
    paste(blank, "\n".join(TEXTBOOK))
    assert blank.instance == typed


def test_a_row_follows_the_one_above_in_the_part_that_it_ends_up_in(history):
    put(history, 6, SAW, "1")
    assert outline(history.instance)[6] == "Shaft/O3 Saw:1 <Turn"
    put(history, 6, PART, "Bracket")
    assert outline(history.instance)[4] == "Bracket/O3 Saw:1 <Deburr"
    put(history, 6, AFTER, "none")
    assert outline(history.instance)[4] == "Bracket/O3 Saw:1"


def test_pasting_reads_an_order_as_importing_does(blank):
    for text in (
        "Job\tOp\tSaw\nP\tA\t1\nP\tB\t2\n",
        "Job\tOp\tAfter\tSaw\nP\tA\t\t1\nP\tB\t\t2\nQ\tA\t\t1\nQ\tB\tA\t2\n",
        "Job,Op,After,Saw\nP,A,,1\nP,B,,2\nP,C,A,2\n",
        "2 2\n2 1 1 5 1 2 1\n1 1 2 4\n",
    ):
        paste(blank, text)
        assert blank.instance.parts == files.read_bytes(text.encode(), "file").parts
    blank.start_blank()
    paste(blank, "P\tA\t\t1\nP\tB\t\t2\nP\tC\tA\t2\n")
    assert outline(blank.instance) == ["P/A M1:1", "P/B M1:2", "P/C M1:2 <A"]


def test_a_paste_that_the_reader_would_ask_about_is_not_guessed_at(blank):
    paste(blank, "Job\tM1\tM2\nA\t1\t2\nB\t3\t4\n")
    assert "press File" in blank.notes[-1]
    assert not blank.draft.operations


def test_times_of_0_are_pointed_out_and_can_be_left_out(blank):
    paste(blank, "P\tA\t\t1\t0\nP\tB\t\t\t0,0\nP\tC\t\t0\t-\nP\tD\t\t2\nQ\tA\t\t0\n")
    assert (
        "4 operations have a time of 0" in sheets.tables(blank, sheets.View())[0]["offer"]["text"]
    )
    blank.apply(Edit("leave out zeros"))
    assert outline(blank.instance) == ["P/A M1:1", "P/D M1:2 <A"]
    assert not sheets.tables(blank, sheets.View())[0]["offer"]


def test_a_copy_that_no_edits_could_have_made_is_refused(history):
    data = draft_copy.to_bytes(draft_copy.DraftCopy(history.draft, "", False, {}))
    part = history.draft.parts[0].id
    for old, new in (
        (f'"part":{part}', '"part":999'),
        ('"times":{"1"', '"times":{"999"'),
        ('"due"', '"colour"'),
        ('"id":2,', '"id":1,'),
        ('"version":2', '"version":3'),
        ("}]", ""),
    ):
        assert draft_copy.from_bytes(data.replace(old.encode(), new.encode())) is None


WORDS = ["", "", "0", "3", "4", "P1", "O1", "yes", "job", "op", "time", "c: w", "any order", "red"]
CELLS = st.sampled_from([*AWKWARD, *WORDS, *get_args(Extra), "1-2", "2 x P1", "2031-03-04"])
BLOCKS = st.lists(st.lists(CELLS, max_size=6).map("\t".join), max_size=4).map("\n".join)
HEADERS = st.sampled_from(["", "job\top\t", "job\top\tmachine\ttime\n", "name\tdue\n"])
PLACES = st.sampled_from(list(COLUMNS)), st.integers(0, 7), st.integers(0, 6)
MACHINES = st.sampled_from([None, None, 0])
ON_ROWS = ["another way", "further way", "next step", "join", "leave", "name way", "name choice"]
ON_TRAVEL = ["type", "paste", "delete"]
OTHERS = ["delete", "add machine", "undo", "redo", "toggle", "order", "leave out zeros"]
EDITS = (
    st.builds(Edit, st.just("type"), *PLACES, CELLS, MACHINES)
    | st.builds(Edit, st.just("paste"), *PLACES, st.builds(str.__add__, HEADERS, BLOCKS), MACHINES)
    | st.builds(Edit, st.sampled_from(ON_TRAVEL), *PLACES, CELLS | BLOCKS, travel=st.just(True))
    | st.builds(Edit, st.sampled_from(ON_ROWS), *PLACES[:2], st.integers(0, 1), CELLS)
    | st.builds(Edit, st.sampled_from(OTHERS), *PLACES, CELLS)
)


@given(
    st.sampled_from([TEMPLATE, HOUSINGS]) | extended_instances(),
    st.lists(EDITS, min_size=5, max_size=15),
)
def test_any_edits_leave_a_valid_instance_and_can_be_shown_kept_and_undone(instance, edits):
    history = DraftHistory(instance)
    for edit in edits:
        history.apply(edit)
        assert history.problems or check(history.draft)[0] == history.instance
        for table in sheets.tables(history, sheets.View()):
            assert all(len(row["cells"]) == len(table["columns"]) for row in table["rows"])
        copy = draft_copy.DraftCopy(history.draft, "", False, {})
        assert draft_copy.from_bytes(draft_copy.to_bytes(copy)) == copy
    while history.can_undo:
        history.apply(Edit("undo"))
    assert history.instance == instance
