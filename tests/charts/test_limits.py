"""Down time, resources, travel and the clock in the charts."""

from dataclasses import replace

import pytest

import ipps
from ipps import Clock, Cycle, Machine, Resource
from ipps.charts.gantt import gantt
from ipps.charts.loads import machine_loads
from ipps.charts.time_labels import TimeLabels
from ipps.model.schedule import Schedule
from ipps.study.report.comparison_tables import differences_table
from tests.housings import BY_THE_HOUR, HOUSINGS, SCHEDULE


def bars(figure, name):
    """The row, start and end of each."""
    return sorted(
        (round(row), start, start + length)
        for trace in figure.to_dict()["data"]
        if trace.get("name") == name
        for row, start, length in zip(trace["y"], trace["base"], trace["x"], strict=True)
    )


def test_the_chart_shades_down_time_and_draws_pauses_journeys_and_who_holds_the_fixture():
    assert ipps.check(HOUSINGS, SCHEDULE) == []
    figure = gantt(HOUSINGS, SCHEDULE)
    assert bars(figure, "Down") == [(0, 4, 7), (2, 6, 8)]
    assert bars(figure, "Operations")[2:] == [(2, 4, 6), (2, 8, 9), (2, 9, 11)]
    assert bars(figure, "Paused") == [(2, 4, 9)]
    assert bars(figure, "Travel") == [(0, 3, 4), (1, 6, 8)]
    assert bars(figure, "Resources held") == [(3, 0, 3), (3, 3, 6)]
    assert figure.layout.yaxis.ticktext[3] == "<i>Fixture (1)</i>"
    by_part = gantt(HOUSINGS, SCHEDULE, by_part=True)
    assert (bars(by_part, "Down"), bars(by_part, "Resources held")) == ([], [(2, 0, 3), (2, 3, 6)])


def test_several_units_show_how_many_are_in_use():
    shop = replace(HOUSINGS, resources=[Resource("Fixture", 2)])
    figure = gantt(shop, Schedule([SCHEDULE[0], replace(SCHEDULE[1], start=1, end=4)]))
    assert bars(figure, "Some in use") == [(3, 0, 1), (3, 3, 4)]
    assert bars(figure, "All in use") == [(3, 1, 3)]


def test_down_time_too_frequent_to_draw_is_said_and_not_unrolled():
    flickering = Machine("Lathe", cycle=Cycle(0.002, [(0.001, 0.002)]), pauses=True)
    shop = replace(HOUSINGS, machines=[HOUSINGS.machines[0], flickering, HOUSINGS.machines[2]])
    figure = gantt(shop, Schedule(SCHEDULE[:1]), until=1000)
    assert bars(figure, "Down too often to draw") == [(1, 0, 1000)]
    assert len(bars(figure, "Down")) == 1 + 125


def test_loads_leave_out_pauses_and_count_down_time_apart():
    figure = machine_loads(HOUSINGS, SCHEDULE)
    assert bars(figure, "Operations")[2:] == [(2, 0, 3), (2, 3, 5)]
    assert bars(figure, "Idle") == [(0, 3, 8), (1, 3, 11), (2, 5, 9)]
    assert bars(figure, "Down") == [(0, 8, 11), (1, 11, 11), (2, 9, 11)]


def test_with_a_clock_the_axis_and_the_hover_texts_have_dates():
    figure = gantt(BY_THE_HOUR, SCHEDULE, until=12)
    assert list(figure.layout.xaxis3.range) == ["2031-03-03T17:50:38", "2031-03-04T06:09:22"]
    text = "Mon 3 Mar 22:00 to Tue 4 Mar 03:00<br>works for 3 h, pauses for 2 h"
    assert any(text in hover for trace in figure.data for hover in trace.hovertext or ())


@pytest.mark.parametrize(
    ("clock", "time", "moment", "duration"),
    [
        (None, 90.5, "90.5", "90.5"),
        (Clock(start="2031-03-03"), 90, "90", "90"),
        (Clock(unit="minute"), 90.5, "1 h 30 min 30 s", "1 h 30 min 30 s"),
        (Clock("2031-12-30", "hour"), 49, "Thu 1 Jan 2032 01:00", "2 d 1 h"),
        (Clock("2031-03-03", "minute"), -30, "Sun 2 Mar 23:30", "-30 min"),
        (Clock("2031-03-03", "day"), 10**9, "1000000000 d", "1000000000 d"),
    ],
)
def test_a_time_is_told_by_as_much_of_a_clock_as_there_is(clock, time, moment, duration):
    assert (TimeLabels(clock).moment(time), TimeLabels(clock).duration(time)) == (moment, duration)


def test_two_schedules_differ_in_work_that_leaves_out_pauses():
    result = replace(ipps.solve(HOUSINGS, "dispatching"), schedule=SCHEDULE)
    on_the_lathe = Schedule([replace(SCHEDULE[0], machine="Lathe", end=4), *SCHEDULE[1:]])
    [row] = differences_table(HOUSINGS, result, replace(result, schedule=on_the_lathe)).rows
    assert (row[0], row[3], row[5]) == ("Left", 6, 7)
