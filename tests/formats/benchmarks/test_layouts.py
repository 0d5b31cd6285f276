import csv

import pytest

import ipps
from ipps.formats.library import list_library
from ipps.model.bounds import lower_bound
from tests.formats.support import noted, outline, read, refusal
from tests.support import SHARED, needs_shared

FJS = "2 3 1.5\n2 2 1 4 3 6 1 2 3\n1 1 3 0\n"
JOB_SHOP = ["P1/O1 M{0}:5", "P1/O2 M{1}:4 <O1", "P2/O1 M{1}:3", "P2/O2 M{0}:7 <O1"]


@pytest.mark.parametrize(
    "content",
    [
        FJS,
        FJS.replace(" 1.5", ""),
        FJS.replace("1.5", "1,5"),
        FJS.replace(" ", "\t").replace("\n", "\t\r\n\r\n"),
        FJS.replace(" ", ","),
        FJS.replace(" ", "\xa0").encode("utf-16"),
        FJS.replace("4", "۴").replace("6", "6.0"),
        "# a comment\n" + FJS.replace("\n", " // another\n; and one more\n"),
        "My first instance\n" + FJS,
        FJS.replace(" 6 ", " 6\n"),
    ],
)
def test_an_fjs_file_reads_however_it_is_laid_out(content):
    instance = read(content, "shop.xlsx")
    assert outline(instance) == ["P1/O1 M1:4 M3:6", "P1/O2 M2:3 <O1", "P2/O1 M3:0"]


def test_machines_may_count_from_zero():
    instance = read("1 2\n1 2 0 4 1 5\n")
    assert outline(instance) == ["P1/O1 M0:4 M1:5"]
    assert noted(instance, "count from 0")


def test_a_block_after_the_jobs_is_a_warning():
    assert noted(
        read(FJS + "\n0 1 2 4\n3 0 1 4\n"), "Warning: the block after the jobs, from line 5"
    )


@pytest.mark.parametrize(
    ("content", "first", "kind"),
    [
        ("2 2\n0 5 1 4\n1 3 0 7\n", 0, "OR-Library"),
        (" +++\n instance two\n +++\n 2 2\n 0 5 1 4\n 1 3 0 7\n +++\n", 0, "OR-Library"),
        ("2 2\n1 5 2 4 -1 -1\n2 3 1 7 -1 -1\n", 1, "OR-Library"),
        ("Jobs, machines\n2 2 1 1 0 0\nTimes\n5 4\n3 7\nMachines\n1 2\n2 1\n", 1, "Taillard"),
        ("2 2\n5 4\n3 7\n1 2\n2 1\n", 1, "Taillard"),
    ],
)
def test_job_shop_files_are_recognised_by_their_shape(content, first, kind):
    instance = read(content, "shop.fjs")
    assert outline(instance) == [line.format(first, first + 1) for line in JOB_SHOP]
    assert noted(instance, kind)
    assert not noted(instance, "Warning")


def test_in_an_arc_list_a_part_is_a_connected_component():
    instance = read("4 2 2\n0 3\n2 3\n1 0 3\n2 0 2 1 4\n1 1 5\n1 1 6\n")
    assert outline(instance) == [
        "P1/O0 M0:3",
        "P1/O2 M1:5",
        "P1/O3 M1:6 <O0 <O2",
        "P2/O1 M0:2 M1:4",
    ]
    assert noted(instance, "one machine at a time")


def test_numbers_that_fit_two_formats_are_never_guessed():
    content = "1 3\n1 2 2 5 3 6\n"
    assert "fit both" in refusal(content)
    assert (read(content, "a.fjs").tor, read(content, "a.jsp").tor) == (1, 3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FJS[:-3], "line 3: the line ends inside operation 1 of 1"),
        (FJS.replace("2 3 1.5", "3 3"), "line 3: line 1 announces 3 jobs, but only 2 follow"),
        (FJS + "1 1 1 5\n", "line 4: this is one more job than the 2"),
        (FJS.replace("3 0", "3 0 7"), "line 3: numbers are left over"),
        (FJS.replace("3 0", "9 1"), "line 3: machine 9 is used, but the header announces 3"),
        (FJS.replace("3 0", "0 1"), "machine 3 is used here and machine 0 on line 3"),
        (FJS.replace("3 0", "3 x"), "line 3: 'x' is not a number"),
        (FJS.replace("3 0", "3 -1"), "line 3: a time is negative"),
        (FJS.replace("3 6", "1 6"), "line 2: operation 1 of 2 lists machine 1 twice"),
        ("2 1 1\n0 2\n1 0 3\n1 0 2\n", "line 2: there is no operation 2"),
        ("2 2 1\n0 1\n1 0\n1 0 3\n1 0 2\n", "cycle: O0 → O1 → O0"),
        ("2 2 1 1 0\nprocessing times :\n1 2\n3 4\n".replace(" 0\n", " 0 0\n"), "flow shop"),
    ],
)
def test_a_broken_file_is_refused_by_line(content, message):
    assert message in refusal(content)


@needs_shared
def test_the_reference_inputs_read_as_expected():
    rows = list(csv.reader((SHARED / "inputs" / "expected.csv").read_text("utf-8").splitlines()))
    assert len(rows) > 1
    for name, *sizes, _ in rows[1:]:
        data = (SHARED / "inputs" / name).read_bytes()
        if not sizes[0]:
            assert refusal(data).startswith(("part P1: its operations form a cycle", "line 3: "))
            continue
        instance = read(data)
        found = len(instance.parts), len(instance.machines), instance.tor, instance.total_min_time
        assert list(map(str, found)) == sizes, name


@needs_shared
def test_the_public_benchmarks_read_and_write_back_number_for_number(tmp_path):
    library = list_library(SHARED / "benchmarks")
    assert library.entries
    for entry in library.entries:
        ipps.write(entry.load(), copy := tmp_path / "copy.fjs")
        ours, theirs = (path.read_text().split("\n", 1)[1].split() for path in (copy, entry.path))
        assert ours == theirs, entry.name
        assert lower_bound(entry.load()) <= entry.best_known
