"""Down times, shifts, resources and travel in tables."""

import json
from dataclasses import replace
from datetime import datetime

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ipps import Clock, Cycle, InputError, Instance, Machine, Operation, Part, Resource
from ipps.formats import files, schedules
from ipps.formats.opening.names import name_key
from ipps.formats.opening.options import Options
from ipps.model.schedule import Schedule, ScheduledOperation
from ipps.model.shop_limits.usage import up_windows
from tests.formats.support import noted, offered, outline, read, read_files, refusal, sheets
from tests.formats.test_properties import NAMES
from tests.support import limited_instances
from tests.test_manual import blocks

WORK = "part,operation,machine,time (h)\nA,Bore,Mill,3\nA,Harden,Oven,2\n"
PLAN = "part,operation,machine,time (h)/A,Bore,Mill,3/A,Harden,Oven,2"
USES = "part,operation,machine,time,uses\nA,Bore,Mill,3,{}\nB,Bore,Mill,2,\n"
CREW = "\nresource,capacity\nFixture,1\nOperator,3\n"
HOUSINGS = """part,operation,machine,time,after,uses
Left,Bore,Mill,3,,Fixture
Left,Bore,Lathe,4,,Fixture
Left,Harden,Oven,3,Bore,

resource,capacity
Fixture,1

from,to,travel
Mill,Oven,1
Lathe,Oven,2

machine,down from,down to,repeats every,pauses
Mill,4,7,,
Oven,6,8,8,yes
"""


def hours_up(machine, until=168):
    return list(up_windows(machine, 0, until))


def test_one_file_holds_all_three():
    bore = Operation("Bore", {"Mill": 3, "Lathe": 4}, uses={"Fixture": 1})
    machines = [
        Machine("Mill", down=[(4, 7)], travel={"Oven": 1}),
        Machine("Lathe", travel={"Oven": 2}),
        Machine("Oven", cycle=Cycle(8, [(6, 8)]), pauses=True),
    ]
    parts = [Part("Left", [bore, Operation("Harden", {"Oven": 3}, ["Bore"])])]
    assert read(HOUSINGS) == Instance("shop", machines, parts, resources=[Resource("Fixture")])


@pytest.mark.parametrize(
    "content",
    [
        WORK + "\nmachine,unavailable from,unavailable until\nMill,4,7",
        WORK + "\nMaintenance\nMachine,Start,Duration\nMill,4,3",
        WORK + "machine,down from (min),down to (min)\nMill,240,420",
        sheets(Down_time="Machine,From,To,Reason/Mill,4,7,Oil change", Plan=PLAN),
        sheets(Plan=PLAN, Maintenance="Machine,Task,From,To,Hours/Mill,Oil,4,7,3"),
        sheets(
            Plan=PLAN,
            Clock="Plan start,2031-03-03 06:00",
            Breaks="Machine,Date,From,To/Mill,2031-03-03,10:00,13:00",
        ),
    ],
    ids=range(6),
)
def test_a_down_time_is_read_however_it_is_written(content):
    mill, oven = (instance := read(content)).machines
    scale = 60 if instance.clock == Clock(unit="minute") else 1
    assert (mill.down, oven.down, mill.pauses) == (((4 * scale, 7 * scale),), (), False)


def test_a_calendar_says_of_each_day_whether_it_is_worked():
    days = "Date,Working day/2031-03-03,yes/2031-03-04,no/2031-03-05,yes"
    mill = read(sheets(Plan=PLAN, Calendar=days), start="2031-03-03").machines[0]
    assert hours_up(mill, 72) == [(0, 24), (48, 72)]
    hours = "Machine,Date,Available hours/Mill,2031-03-03,8"
    assert noted(read(sheets(Plan=PLAN, Calendar=hours)), "and not 'Calendar'")


def test_a_holiday_is_a_whole_day_on_every_machine():
    book = sheets(Plan=PLAN, Holidays="Date,Name/2031-03-05,Founding day/2031-01-01,New year")
    assert [m.down for m in read(book, start="2031-03-03").machines] == [((48, 72),)] * 2


@pytest.mark.parametrize(
    "shifts",
    [
        "Machine,Days,From,To/Mill,Mon-Tue,8:00,12:00/,Mon-Tue,13:00,16:30",
        "Machine,Days,Start,End/Mill,Monday; Tuesday,8 am,12 pm/Mill,Mo to Tu,1 pm,4:30 pm",
        "Machine,Days,Hours/Mill,Mon-Tue,8:00-12:00; 13:00-16:30",
        "Machine,Mon,Tue,Wed/Mill,8-12; 13-16:30,8:00 - 12:00; 13:00 - 16:30,off",
        "Machine,Mon,Tue,Wed,From,To/Mill,x,x,,8:00,12:00/Mill,yes,yes,no,13:00,16:30",
        "Machine,Days,From,To/Mill,Mo-Di,8:00,16:30//Breaks/Machine,From,To/Mill,12:00,13:00",
    ],
    ids=range(6),
)
def test_weekly_shifts_are_read_however_they_are_written(shifts):
    mill, oven = read(sheets(Plan=PLAN, Shifts=shifts)).machines
    assert hours_up(mill) == [(8, 12), (13, 16.5), (32, 36), (37, 40.5)]
    assert (mill.cycle.length, mill.pauses, oven.cycle) == (168, True, None)


def test_shifts_count_from_the_start_and_may_pass_midnight():
    book = sheets(Plan=PLAN, Shifts="Machine,Days,From,To,Pauses/Mill,Sun,22:00,6:00,no")
    mill = read(book, start="2031-03-05 10:00").machines[0]  # a Wednesday
    assert (hours_up(mill), mill.pauses) == ([(108, 116)], False)
    assert hours_up(read(book).machines[0]) == [(0, 6), (166, 168)]


def test_a_machine_works_the_shifts_that_it_names():
    machines = "Machine,Count,Shift/Mill,2,Early; Late/Oven,1,Late"
    shifts = "Shift,From,To/Early,6:00,14:00/Late,14:00,22:00"
    instance = read(sheets(Plan=PLAN, Machines=machines, Shifts=shifts))
    assert [hours_up(machine, 24) for machine in instance.machines] == [[(6, 22)]] * 2 + [
        [(14, 22)]
    ]


def test_a_shift_that_no_hour_says_exactly_makes_the_unit_minutes():
    instance = read(sheets(Plan=PLAN, Shifts="Machine,From,To/all,8:20,16:00"))
    assert (instance.clock.unit, instance.total_min_time) == ("minute", 300)


def test_windows_that_may_be_shifts_or_down_time_are_asked_about():
    content = WORK + "\nmachine,from,to\nMill,4,9"
    assert offered(content) == ["--column down-from=from", "--column up-from=from"]
    assert read(content, columns={"down_from": "from"}).machines[0].down == ((4, 9),)
    assert read(content, columns={"up_from": "from"}).machines[0].down == ((0, 4),)
    unitless = sheets(Plan=PLAN.replace(" (h)", ""), Shifts="Machine,From,To/all,8:00,16:00")
    assert offered(unitless) == ["--unit minute", "--unit hour"]


@pytest.mark.parametrize(
    "cell",
    [
        "Fixture; Operator: 2",
        "fixture + 2 operators",
        "Fixture; 2 x Operator",
        "Fixture;Operator (2)",
    ],
)
def test_a_uses_cell_lists_resources_with_their_units(cell):
    instance = read(USES.format(cell) + CREW)
    assert [dict(op.uses) for _, op in instance.operations] == [{"Fixture": 1, "Operator": 2}, {}]
    assert instance.resources == (Resource("Fixture"), Resource("Operator", 3))


def test_a_column_of_tools_counts_if_a_table_lists_them():
    work = "part,operation,machine,time,Tool,Operators\nA,Bore,Mill,3,Fixture,2\n"
    assert dict(read(work + CREW).operations[0][1].uses) == {"Fixture": 1, "Operator": 2}
    assert noted(read(work), "--column uses=")
    assert read(work, columns={"uses": "Tool"}).resources == (Resource("Fixture"),)
    assert noted(read(WORK + CREW), "Warning: the resources from line 5 on are not used")


@pytest.mark.parametrize(
    "travel",
    [
        {"Travel": "from,to,time/Mill,Oven,1/Oven,Mill,2"},
        {"Travel_times": ",Mill,Oven/Mill,0,1/Oven,2,-"},
        {"Sheet2": "From\\To,Mill,Oven/Mill,,1/Oven,2,"},
        {"Sheet2": "From machine,To machine,Transport time (h)/mill,oven,1/oven,mill,2"},
        {"Transport": ",LU,Mill,Oven/LU,0,4,4/Mill,4,0,1/Oven,4,2,0"},
    ],
    ids=range(5),
)
def test_a_from_to_table_over_machines_is_travel(travel):
    instance = read(sheets(Plan=PLAN, **travel))
    assert [dict(machine.travel) for machine in instance.machines] == [{"Oven": 1}, {"Mill": 2}]
    assert not instance.has_setups


def test_the_tables_also_stand_beside_a_benchmark_file():
    instance = read_files(
        Options(unit="hour"),
        a_fjs="1 2 1.0\n2 1 1 3 1 2 4\n",
        travel_csv="from,to,travel (min)\n1,2,30\n",
        stops_csv="machine,down from,down to\nM2,1,2\n",
    )
    assert outline(instance) == ["P1/O1 M1:180", "P1/O2 M2:240 <O1"]
    assert (dict(instance.machines[0].travel), instance.machines[1].down) == (
        {"M2": 30},
        ((60, 120),),
    )


DOWN, SHIFTS = WORK + "\nmachine,down from,down to\n", WORK + "\nmachine,days,from,to,pauses\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (DOWN + "Mill,7,4", "line 6, column C: the window ends at 4, before it starts at 7"),
        (DOWN + "Mill,7,", "line 6, column C: a window needs a start and an end"),
        (DOWN + "Mill,-1,4", "line 6, column B: the window's start is negative"),
        (DOWN + "Drill,1,4", "line 6, column A: there is no machine 'Drill'"),
        (SHIFTS + "Mill,Mon-Fry,8:00,16:00,", "line 6, column B: 'Mon-Fry' is not days"),
        (SHIFTS + "Mill,Mon,8:00,25:00,", "line 6, column D: '25:00' is not a time of day"),
        (
            SHIFTS + "Mill,Mon,8:00,10:00,no",
            "part A, operation Bore: its time of 3 on Mill fits no",
        ),
        (USES.format("Crane") + CREW, "line 2, column E: there is no resource 'Crane'"),
        (
            USES.format("Operator: 4") + CREW,
            "line 2, column E: it uses 4 of Operator, whose capacity",
        ),
        (USES.format("Jig") + "A,Bore,Saw,3,Vice", "line 4, column E: the operation uses other"),
        (USES.format("Jig") + "\ntool,count\nJig,0", "line 6, column B: a capacity is a whole"),
        (WORK + "\nfrom,to,travel\nMill,Saw,1", "line 6, column C: there is no machine 'Saw'"),
        (WORK + "\nfrom,to,travel\nMill,Mill,1", "line 6, column C: the travel time from Mill to"),
        (WORK + "\nmachine,count\nMill,500", "line 6, column B: with these, the shop is past"),
    ],
    ids=range(14),
)
def test_a_fault_is_named_with_its_place(content, message):
    assert message in refusal(content)


STARTS = st.sampled_from([None, datetime(2031, 3, 3), datetime(2031, 3, 6, 7, 20, 5)])


@st.composite
def on_a_clock(draw):
    """With awkward names for its resources, and cycles of a day or a week among the others."""
    shop = draw(limited_instances())
    size = len(shop.resources)
    names = draw(st.lists(NAMES, min_size=size, max_size=size, unique_by=name_key))
    new = {resource.name: name for resource, name in zip(shop.resources, names, strict=True)}
    assume({*map(name_key, names)}.isdisjoint(name_key(machine.name) for machine in shop.machines))

    def machine(old):
        length = draw(st.sampled_from([None, 24, 168]))
        edges = sorted(draw(st.sets(st.integers(0, length or 1), max_size=6)))
        cycle = Cycle(length, list(zip(edges[::2], edges[1::2], strict=False))) if length else None
        down = [
            *old.down,
            *draw(st.lists(st.sampled_from([(24, 48), (30, 72), (1.5, 24)]), max_size=1)),
        ]
        return replace(old, cycle=cycle or old.cycle, down=down)

    def part(old):
        uses = ({new[name]: units for name, units in op.uses.items()} for op in old.operations)
        operations = [replace(op, uses=own) for op, own in zip(old.operations, uses, strict=True)]
        return replace(old, operations=operations, due=draw(st.sampled_from([old.due, 48, -2])))

    try:
        return Instance(
            shop.name,
            list(map(machine, shop.machines)),
            list(map(part, shop.parts)),
            resources=[replace(each, name=new[each.name]) for each in shop.resources],
            clock=Clock(draw(STARTS), draw(st.sampled_from([None, "hour", "hour", "minute"]))),
        )
    except InputError:
        return assume(False)


@pytest.mark.parametrize("format_name", ["csv", "xlsx"])
@settings(max_examples=40)
@given(instance=on_a_clock())
def test_an_instance_with_limits_comes_back_as_it_was_written(format_name, instance):
    assume(not files.losses(instance, format_name))
    assert read(files.to_bytes(instance, format_name), instance.name) == instance


def test_shifts_and_dates_are_written_as_a_planner_would():
    book = sheets(Plan=PLAN, Shifts="Machine,Days,From,To/Mill,Mon-Fri,8:00,16:00")
    instance = read(book, start="2031-03-05 06:00")
    instance = replace(instance, parts=[replace(instance.parts[0], due=42)])
    lines = files.to_bytes(instance, "csv").decode().splitlines()
    assert {"Mill,Mon-Fri,08:00,16:00", "A,Bore,Mill,3,,2031-03-06"} <= set(lines)


def test_the_manuals_example_is_read_as_it_says():
    instance = read(blocks("docs/planning.md", "csv")[0])
    first, second, oven = instance.machines
    assert (first.down, second.down, dict(second.travel)) == ((), ((1680, 1800),), {"Oven": 15})
    assert (oven.pauses, instance.total_min_time, noted(instance, "Warning")) == (True, 720, False)


@pytest.mark.parametrize("format_name", ["fjs", "ipps"])
def test_other_formats_say_what_they_lose(format_name):
    lost = files.losses(read(HOUSINGS, unit="hour"), format_name)
    assert {"down time", "shared resources", "travel times"} < set(lost)


@pytest.mark.parametrize("format_name", schedules.FORMATS)
def test_a_schedule_has_dates_on_a_clock_and_comes_back(format_name):
    instance = read(WORK, start="2031-03-03 21:00")
    entries = ("A", "Bore", "Mill", 0, 3), ("A", "Harden", "Oven", 3.001, 5.001)
    schedule = Schedule(ScheduledOperation(*entry) for entry in entries)
    data = schedules.to_bytes(instance, schedule, format_name)
    assert schedules.read_bytes(data, instance)[0] == schedule
    if format_name == "csv":
        assert b"A,Bore,Mill,2031-03-03 21:00,2031-03-04 00:00" in data
    if format_name == "json":
        assert json.loads(data)["schedule"][0]["end"] == 3
