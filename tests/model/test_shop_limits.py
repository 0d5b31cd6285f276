"""Down time, shared resources, travel and the clock in the model, the check and the files."""

import json
import pickle
import random
from dataclasses import replace
from datetime import datetime
from itertools import count

import pytest

import ipps
from ipps import Clock, Cycle, InputError, Instance, Machine, Operation, Part
from ipps import ScheduledOperation as Entry
from ipps.formats import zero_times
from ipps.formats.own.instance_json import from_document, to_document
from ipps.model import limits
from ipps.model.shop_limits import usage
from ipps.model.shop_limits.calendars import Calendar
from tests import housings

HOUSINGS = replace(housings.HOUSINGS, clock=Clock("2031-03-03T06:00", "hour"))
BEST = [
    Entry("Left", "Bore", "Mill", 0, 3),
    Entry("Left", "Harden", "Oven", 4, 9),
    Entry("Right", "Bore", "Lathe", 3, 6),
    Entry("Right", "Harden", "Oven", 9, 11),
]


def test_an_instance_survives_json_and_pickling():
    document = json.loads(json.dumps(to_document(HOUSINGS)))
    assert document["version"] == 3
    assert document["clock"] == {"start": "2031-03-03T06:00", "unit": "hour"}
    assert document["machines"][2]["cycle"] == {"length": 8, "down": [[6, 8]]}
    assert from_document(document) == HOUSINGS == pickle.loads(pickle.dumps(HOUSINGS))
    assert HOUSINGS.clock.start == datetime(2031, 3, 3, 6)
    assert zero_times.dropped(HOUSINGS) == HOUSINGS
    assert replace(HOUSINGS, clock=Clock()).clock is None


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("machines 0 down", [[7, 4]], "machine Mill: window 1 of its down time ends at 4, before"),
        ("machines 0 down", [[1, 2], [4, 4]], "machine Mill: window 2 of its down time is empty"),
        ("machines 0 down", [[1, 2, 3]], "machine Mill: window 1 .* must be two times"),
        ("machines 0 down", [4, 7], "machine Mill.*expected a list"),
        ("machines 0 down", [[-1, 2]], "the start of window 1 of its down time is negative"),
        ("machines 0 down", [[0, 1]] * limits.MAX_WINDOWS, "limit of 50,000 windows"),
        ("machines 2 cycle length", 7, "machine Oven: .* past the cycle's length of 7"),
        ("machines 2 cycle length", 0, "machine Oven: the length of its cycle is 0"),
        ("machines 2 cycle down", [[0, 5], [5, 8]], "machine Oven: it is never up"),
        ("machines 0 cycle", {"length": 4, "down": [[1, 3]]}, "Left, operation Bore: .* no shift"),
        ("machines 0 travel", {"Kiln": 1}, "machine Mill: .* no machine Kiln"),
        ("machines 0 travel", {"Mill": 1}, "machine Mill: the travel time to itself"),
        ("machines 0 travel", {"Oven": -1}, "machine Mill: the travel time to Oven is negative"),
        ("resources 0 capacity", 1.5, "resource Fixture: its capacity must be a whole number"),
        ("resources 0 capacity", 1001, "resource Fixture: its capacity is past the limit"),
        ("resources", [{"name": "Fixture"}] * 2, "resource Fixture: the name is used 2 times"),
        ("resources", [], "part Left, operation Bore: .* no resource Fixture"),
        ("parts 1 operations 0 uses Fixture", 2, "part Right, operation Bore: .* is only 1"),
        ("clock unit", "week", "clock: its unit 'week' is unknown"),
        ("clock start", "Monday", "clock: its start 'Monday' is not a date"),
        ("clock start", "2031-03-03T06:00+01:00", "clock: its start has a time zone"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_is_named_with_its_place(path, value, message):
    document = inner = to_document(HOUSINGS)
    *steps, last = (int(step) if step.isdigit() else step for step in path.split())
    for step in steps:
        inner = inner[step]
    inner[last] = value
    with pytest.raises(InputError, match=message):
        from_document(document)


def test_a_shift_may_run_over_the_end_of_its_cycle():
    def shop(time):
        night = Machine("M", cycle=Cycle(24, [(6, 22)]))
        return Instance("Night", [night], [Part("P", [Operation("O", {"M": time})])])

    assert ipps.check(shop(8), [Entry("P", "O", "M", 22, 30)]) == []
    with pytest.raises(InputError, match="is up for 8 at most"):
        shop(8.001)


def test_work_that_down_time_stretches_past_all_counting_is_refused():
    rare = Machine("M", cycle=Cycle(10**9, [(1, 10**9)]), pauses=True)
    with pytest.raises(InputError, match="could last past the limit"):
        Instance("Rare", [rare], [Part("P", [Operation("O", {"M": 10**9})])])


@pytest.mark.parametrize(
    ("index", "machine", "start", "end", "message"),
    [
        (2, "Mill", 3, 5, "Mill is down within that time and does not pause"),
        (2, "Mill", 4, 6, "it starts at 4, when Mill is down"),
        (1, "Oven", 4, 7, "it works for 2, but its time on Oven is 3"),
        (3, "Oven", 12, 15, "its work was done before Oven went down"),
        (2, "Lathe", 2, 5, "2 are held at 2, but its capacity is 1"),
        (2, "Lathe", 5, 8, "too little time for the travel of 2"),
    ],
)
def test_the_check_knows_the_limits(index, machine, start, end, message):
    assert ipps.check(HOUSINGS, BEST) == []
    broken = list(BEST)
    broken[index] = replace(BEST[index], machine=machine, start=start, end=end)
    [problem] = ipps.check(HOUSINGS, broken)
    assert message in problem.cause


def test_a_set_up_needs_up_time_and_may_be_split():
    parts = [Part(name, [Operation("O", {"M": 1})]) for name in "AB"]
    shop = Instance("Split", [Machine("M", setup=2, down=[(2, 5)])], parts)
    first = Entry("A", "O", "M", 0, 1)
    assert ipps.check(shop, [first, Entry("B", "O", "M", 6, 7)]) == []
    [problem] = ipps.check(shop, [first, Entry("B", "O", "M", 5, 6)])
    assert "too little up time for the set-up" in problem.cause


def test_usage_over_time():
    oven = HOUSINGS.machines[2]
    assert list(usage.down_windows(oven, 7, 22.5)) == [(7, 8), (14, 16), (22, 22.5)]
    assert list(usage.up_windows(oven, 4, 9)) == [(4, 6), (8, 9)]
    assert usage.up_time(oven, 4, 8 * 10**8) == 6 * 10**8 - 4
    assert usage.resource_use(HOUSINGS, BEST) == {"Fixture": [(0, 1), (6, 0)]}


@pytest.mark.parametrize("seed", range(40))
def test_a_calendar_agrees_with_counting_ticks(seed):
    draw = random.Random(seed)
    length = draw.randint(4, 12)
    once = [(a := draw.randrange(40), a + draw.randint(1, 9)) for _ in range(draw.randrange(4))]
    repeated = [(a := draw.randrange(length), a + 1) for _ in range(draw.randrange(4))]
    calendar = Calendar(once, length, repeated)
    up = [
        not any(a <= t < b for a, b in once) and not any(a <= t % length < b for a, b in repeated)
        for t in range(400)
    ]
    down = [t for a, b in calendar.down_between(3, 70) for t in range(a, b)]
    assert down == [t for t in range(3, 70) if not up[t]]
    for time in range(60):
        assert calendar.up_before(time) == sum(up[:time])
        assert calendar.after_up(time, 5) == next(t for t in count(time) if sum(up[time:t]) == 5)
        need = calendar.longest_shift() or 6
        fits = next(t for t in count(time) if all(up[t : t + need]))
        assert calendar.first_start(time, need) == fits < 300
