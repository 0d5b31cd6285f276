"""Planners' tables that are easy to read as something that they do not say."""

from datetime import datetime

import pytest

from ipps import Cycle
from tests.formats.support import noted, read, read_files, refusal, sheets

WORK = "part,operation,machine,time (h)\nA,Cut,Saw,2\nA,Bore,Mill,3\n"
START = "2031-03-03"  # a Monday
SHIFTS = "machine,days,shift from,shift to"


def below(*tables):
    return "\n".join([WORK, *(table.replace("|", "\n") + "\n" for table in tables)])


def book(**tables):
    return sheets(Work=WORK.strip().replace("\n", "/"), **tables)


def mill(instance):
    return next(machine for machine in instance.machines if machine.name == "Mill")


def week(*shifts):
    edges = [0, *(edge for shift in shifts for edge in shift), 168]
    return Cycle(168, list(zip(edges[::2], edges[1::2], strict=True)))


@pytest.mark.parametrize("hours", ["08:00,12:00", ","])
def test_overtime_beside_weekly_shifts_is_refused(hours):
    dated = f"machine,date,shift from,shift to|Mill,2031-03-08,{hours}"
    said = refusal(below(f"{SHIFTS}|Mill,Mon-Fri,08:00,16:00", dated), start=START)
    assert "line 9" in said
    assert "cannot add a shift on one date" in said


def test_the_last_dated_shift_ends_at_a_date():
    shop = read(below("machine,date,shift from,shift to|Mill,2031-03-08,8:00,12:00"), start=START)
    assert noted(shop, "last shift, at 2031-03-08 12:00")


@pytest.mark.parametrize(
    ("corner", "time"), [("to \\ from", 7), ("To/From", 7), ("from/to", 9), ("to → from ↓", 9)]
)
def test_a_corner_gives_the_direction_of_a_matrix(corner, time):
    shop = read(below(f"Travel|{corner},Saw,Mill|Saw,0,7|Mill,9,0"))
    assert mill(shop).travel["Saw"] == time
    assert noted(shop, "Mill to Saw takes 7" if time == 7 else "Saw to Mill takes 7")


@pytest.mark.parametrize("header", ["Weight (kg)", "weight [t]", "Weight in lbs"])
def test_a_mass_is_no_tardiness_weight(header):
    shop = read(f"part,operation,machine,time,due,{header}\nA,Cut,Saw,2,9,250\n")
    assert shop.parts[0].tardiness_weight != 250
    assert noted(shop, f"not used: '{header}'")


@pytest.mark.parametrize("title", ["Shifts", "Shifts_and_breaks"])
@pytest.mark.parametrize(
    "table",
    [
        "shift,days,from,to/Early,Mon,8:00,16:00/Lunch break,Mon,12:00,13:00",
        "shift,days,from,to/Early,Mon,8:00,16:00/Early shift break (60 min),Mon,12:00,13:00",
        "machine,days,from,to,type/Mill,Mon,8:00,16:00,work/Mill,Mon,12:00,13:00,break",
        "shift,days,from,to/Before lunch,Mon,8:00,12:00/After lunch,Mon,13:00,16:00/Off,Sun,,",
        "machine,days,from,to,break/Mill,Mon,8:00,16:00,12:00-13:00",
        "machine,days,from,to,break from,break to/Mill,Mon,8:00,16:00,12:00,13:00",
    ],
)
def test_a_break_among_shifts_is_no_working_time(title, table):
    assert mill(read(book(**{title: table}))).cycle == week((8, 12), (13, 16))


def test_a_break_in_the_night_is_on_the_next_day():
    shop = read(below(f"{SHIFTS},break|Mill,Mon,22:00,6:00,2:00-3:00"))
    assert mill(shop).cycle == week((22, 26), (27, 30))


@pytest.mark.parametrize(
    "content",
    [
        below("plan start|2031-03-05 06:00"),
        below(f"{SHIFTS}|Mill,Mon,8:00,16:00", "Plan start,2031-03-05 06:00"),
        below("plan start|2031-03-05 06:00", f"{SHIFTS}|Mill,Mon,8:00,16:00"),
        f"Plan start,2031-03-05 06:00\n\n{WORK}",
        f"Plan start\n2031-03-05 06:00\n\n{WORK}",
        sheets(
            Routings="product,step,machine,time (h)/P,1,Saw,2",
            Orders="Plan start:,2031-03-05 06:00//order,product,qty/W1,P,3",
        ),
    ],
    ids=range(6),
)
def test_the_plan_start_is_found_wherever_it_stands(content):
    shop = read(content)
    assert shop.clock.start == datetime(2031, 3, 5, 6)
    assert not noted(shop, "stands above the header")


def test_a_quantity_that_may_be_thousands_is_refused():
    said = refusal("part,operation,machine,min/pc,qty\nA,Cut,Saw,0.5,2.500\n")
    assert "could be 2500 or 2.5 pieces" in said
    shop = read_files(work_csv="part;operation;machine;min/pc;qty\nA;Cut;Saw;0,5;2.500\n")
    assert shop.parts[0].operations[0].times["Saw"] == 1250


@pytest.mark.parametrize(
    ("own", "shifts"),
    [("Mon,8:00,12:00", [(8, 12), (32, 40)]), ("Wed,8:00,12:00", [(8, 16), (32, 40), (56, 60)])],
)
def test_a_machines_own_shift_goes_before_those_for_all(own, shifts):
    shop = read(below(f"{SHIFTS}|all,Mon-Tue,8:00,16:00|Mill,{own}"))
    assert mill(shop).cycle == week(*shifts)
    assert shop.machines[0].cycle == week((8, 16), (32, 40))


@pytest.mark.parametrize(
    ("table", "down"),
    [
        ("machine,down from,down to|Mill,2031-03-04 10:00,14:00", (34, 38)),
        ("machine,down from,down to|Mill,2031-03-04 22:00,2:00", (46, 50)),
        ("machine,date,from,to,reason|Mill,2031-03-04,10:00,12:00,maintenance", (34, 36)),
        ("holiday,date|Carnival,2031-03-04", (24, 48)),
    ],
)
def test_down_time_as_planners_write_it(table, down):
    assert mill(read(below(table), start=START)).down == (down,)


def test_a_column_for_each_weekday_below_the_operations():
    shop = read(below("machine,Mon,Tue,Wed|Mill,8:00-16:00,off,8:00-12:00"))
    assert mill(shop).cycle == week((8, 16), (56, 60))


def test_a_point_may_stand_for_a_colon():
    shop = read("part,operation,machine,time (h.mm)\nA,Cut,Saw,1.3\nB,Cut,Saw,0.45\nC,Cut,Saw,2\n")
    assert [op.times["Saw"] for _, op in shop.operations] == [90, 45, 120]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (below("machine,down from,down to|Mill,1,2|,3,4"), "the machine above or every machine"),
        (below(f"{SHIFTS},break|Mill,Mon,8:00,16:00,30"), "does not say from when to when"),
        (below("order,product,qty|W1,A,10"), "needs a sheet or a file of its own"),
        ("part,operation,machine,time,uses\nA,Cut,Saw,2,Jig or Vice\n", "is a choice"),
        ("part,operation,machine,time,uses\nA,Cut,Saw,2,yes\n", "does not say what is used"),
        (
            "part,operation,machine,time (h),due\nA,Cut,Saw,2,5\nB,Cut,Saw,2,2031-03-09\n",
            "5 stands among dates",
        ),
    ],
    ids=range(6),
)
def test_what_is_not_plain_is_refused_with_its_cause(content, cause):
    assert cause in refusal(content, start=START)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (below("from,to,distance (m)|Saw,Mill,40"), "it holds distances"),
        (below("Distance in metres|,Saw,Mill|Saw,0,15|Mill,20,0"), "it holds distances"),
        (book(Travel="from,to,distance (m)/Saw,Mill,40"), "it holds distances"),
        (below("shift,days,from,to|Break for tea,Mon,8:00,9:00"), "was read as working time"),
        (below("machine,hours per day|Mill,8"), "its headers are not known"),
        ("part,operation,machine,time,uses\nA,Cut,Saw,2,Jig; Vice\n", "each: 'Jig' and 'Vice'"),
        ("part,operation,machine,time (min)\nA,Cut,Saw,1:30\n", "as minutes and seconds"),
        ("part,operation,machine,time (min)\nA,Cut,Saw,1:30:00\n", "as hours, minutes and"),
    ],
    ids=range(8),
)
def test_a_note_says_what_was_assumed_or_left_out(content, note):
    shop = read(content)
    assert noted(shop, note)
    assert not any(machine.travel for machine in shop.machines)
