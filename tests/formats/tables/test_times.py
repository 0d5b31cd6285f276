"""Durations, dates and quantities."""

from datetime import datetime

import pytest

from ipps import Clock
from tests.formats.support import HEADER, noted, offered, outline, read, refusal, routes, sheets

DUE = "part,operation,machine,time (h),release,due\nA,1,M,1,,{}\nB,1,M,1,,{}\n"
START = "2031-03-03"


def work(*cells, header="time"):
    rows = "".join(f'A,{number},M,"{cell}"\n' for number, cell in enumerate(cells))
    return HEADER.replace("time", header) + rows


def times(instance):
    return [operation.times["M"] for _, operation in instance.operations]


@pytest.mark.parametrize(
    ("header", "cells", "unit", "expected"),
    [
        ("time", ["2:30", "26:00", "0:45:00", "0"], "minute", [150, 1560, 45, 0]),
        ("time", ["90 min", "1h 30min", "1,5 Std.", "1h30", "2 days"], "minute", [90] * 4 + [2880]),
        ("time", ["1.5h", "2 hours"], "hour", [1.5, 2]),
        ("time", ["0:01:30", "0 days 01:00:00"], "second", [90, 3600]),
        ("time (min)", ["2:30", "4"], "second", [150, 240]),
        ("time_h", ["30 min", "2"], "minute", [30, 120]),
        ("加工时间", ["1小时30分钟", "۴۵ دقیقه"], "minute", [90, 45]),
    ],
)
def test_durations_are_converted_to_the_smallest_unit(header, cells, unit, expected):
    instance = read(work(*cells, header=header))
    assert (times(instance), instance.clock) == (expected, Clock(unit=unit))
    assert noted(instance, f"All times are in {unit}s")


def test_one_unit_in_a_header_changes_nothing():
    assert read(work(3, 4, header="time (min)")) == read(work(3, 4))


def test_a_plain_number_among_durations_is_asked_about():
    assert offered(work("2 h", 45)) == ["--unit minute", "--unit hour"]
    assert times(read(work("2 h", 45), unit="minute")) == [120, 45]
    assert times(read(work("2:30", 45), unit="second")) == [150, 45]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Job,Op,Saw (h),Mill (min)\nA,1,1,\nA,2,,30\n", {}),
        ("Job,Op,Saw,Mill\n,,h,min\nA,1,1,\nA,2,,30\n", {}),
        ("Job,Op,Saw,Mill\nA,1,1:00,\nA,2,,0:30\n", {}),
        ("Job,Saw (h),Mill (min)\nA,1,30\n", {"layout": "flow-shop"}),
        ("Job,Machine 1,Time 1 (h),Machine 2,Time 2 (min)\nA,Saw,1,Mill,30\n", {}),
    ],
    ids=range(5),
)
def test_every_shape_heeds_units(content, options):
    assert routes(read(content, **options)) == "1:60 2:30"


def test_a_route_may_still_write_a_machine_and_its_time_with_a_colon():
    assert routes(read("Job,Step 1,Step 2\nA,2:30,1:45\nB,1:10,2:15\n")) == "2:30 1:45 / 1:10 2:15"


def test_rounding_is_offered_and_never_done_unasked():
    for content in (work(1 / 3), "1 1 1.0\n1 1 1 0.33333\n"):
        assert offered(content) == ["--round-times"]
        assert read(content, round_times=True).total_min_time == 0.333
    assert "--round-times" in offered('{"times": [[1.23456, 2], [3, 4]]}', layout="flow-shop")


@pytest.mark.parametrize(
    "cells",
    [
        ("2031-03-04", "2031-03-14 12:00"),
        ("4.3.2031", "14.03.31 12:00"),
        ("3/4/2031", "3/14/2031 12:00 PM"),
        ("4 March 2031", '"Fri, Mar 14, 2031 12 pm"'),
        ("4-Mar", "14.03. 12:00"),
        ("2031年3月4日", "2031/3/14 12:00:00"),
        ("2031-03-04 24:00", "2031-03-14T12:00:00Z"),
    ],
)
def test_dates_are_read_as_people_type_them(cells):
    instance = read(DUE.format(*cells), start=START)
    assert [part.due for part in instance.parts] == [48, 276]
    assert instance.clock == Clock(datetime(2031, 3, 3), "hour")


def test_time_zero_is_the_earliest_release_unless_it_is_given():
    content = DUE.replace(",,", ",{},").format("2031-03-04", "2031-03-04", "2031-03-03 18:00", "")
    assert [(p.release, p.due) for p in read(content).parts] == [(6, 30), (0, None)]
    late = read(content, start=datetime(2031, 3, 6))
    assert [(p.release, p.due) for p in late.parts] == [(0, -24), (0, None)]


def test_what_dates_leave_open_is_asked():
    swappable = DUE.format("04/03/2031", "05/03/2031")
    assert offered(swappable) == ["--dates day-first", "--dates month-first"]
    assert read(swappable, start=START, dates="month-first").parts[0].due == 32 * 24
    for numbers in (("28.03", "29.03"), ("47935", "47936"), ("20310328", "20310329")):
        content = DUE.replace("due", "due date").format(*numbers)
        assert offered(content) == ["--dates day-first", "--dates none"]
        assert read(content, start=START, dates="day-first").parts[0].due == 26 * 24
        assert read(content, dates="none").parts[0].due == float(numbers[0])


@pytest.mark.parametrize(
    ("cells", "start", "message"),
    [
        (("25/03/2031", "03/26/2031"), START, "line 3, column F: '03/26/2031' has the month first"),
        (("31.02.2031", ""), START, "line 2, column F: '31.02.2031' is not a number, nor a date"),
        (("1409/12/05", ""), START, "nor a date of the Gregorian calendar"),
        (("March 2031", ""), START, "line 2, column F: 'March 2031' is not a number"),
        (("2031-03-04", ""), "soon", "start: 'soon' is not a date"),
        (("2031-03-04", ""), "3/4/2031", "start: day and month could be swapped"),
    ],
    ids=range(6),
)
def test_a_false_date_is_named(cells, start, message):
    assert message in refusal(DUE.format(*cells), start=start)


def test_dates_are_read_in_a_table_of_parts_and_beside_a_matrix():
    plan = "Job,Op,Machine,Time (h)/A,1,M,1"
    assert read(sheets(Plan=plan, Jobs="Job,Due/A,2031-03-04"), start=START).parts[0].due == 48
    matrix = "Job,M1 (h),M2 (h),Deadline\nA,1,2,2031-03-04\nB,3,4,2031-03-05\n"
    instance = read(matrix, layout="flow-shop", start=START)
    assert [part.due for part in instance.parts] == [48, 72]
    assert noted(instance, "Warning: 'Deadline' was read as a due date, which a schedule may miss")


@pytest.mark.parametrize(
    "header", ["Time per piece", "min/pc", "Run time (min per unit)", "time_per_unit", "Unit time"]
)
def test_a_header_that_says_per_piece_multiplies(header):
    instance = read(f"Job,Op,Machine,{header},Qty\nA,1,M,0.25,10\nA,2,M,2,\nB,1,M,1,3\n")
    assert times(instance) == [2.5, 20, 3]


def test_a_quantity_counts_elsewhere_only_when_asked():
    book = sheets(Plan="Job,Op,Machine,Time/A,1,M,2/B,1,M,3", Jobs="Job,Qty,Due/B,5,9/A,4,7")
    assert outline(read(book)) == ["A/1 M:2", "B/1 M:3"]
    assert noted(read(book), "use --per-piece")
    lots = read(book, per_piece=True)
    assert (times(lots), [part.due for part in lots.parts]) == ([8, 15], [7, 9])
    matrix = "Job,Quantity,M1,M2\nA,10,1,2\nB,2,3,4\n"
    assert routes(read(matrix, layout="flow-shop", per_piece=True)) == "1:10 2:20 / 1:6 2:8"
    assert noted(read(work(3), per_piece=True), "Warning: --per-piece changes nothing")
    assert "line 2, column E: the quantity is missing" in refusal(
        "Job,Op,Machine,Time,Qty\nA,1,M,2,\nB,1,M,2,1\n", per_piece=True
    )
