"""Whatever is written reads back, and whatever is read ends in an instance or a message."""

from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ipps import InputError, Instance, Operation, Schedule, ScheduledOperation
from ipps.formats import files, schedules
from ipps.formats.opening.names import name_key
from ipps.formats.opening.text import tidy
from ipps.formats.tables.table_export import TEMPLATE
from ipps.model.validation import name_problem
from tests.formats.benchmarks.test_layouts import FJS
from tests.formats.support import read
from tests.formats.tables.test_tables import SAME_SHOP
from tests.formats.test_quirks import CLEAN
from tests.support import instances

AWKWARD = (
    *("=SUM(A1)", "'=1", '="a"', "+1", "@a", "<b>x</b>", "#N/A", "_x0041_", "'a", '"', '"a"'),
    *("a,b", "a;b", "M1/M2", "M1 M2", "M1 or M2", "[a]", "(1)", "a and b", "a", "b", "M1", "M2"),
    *("-", "---", "none", "0", "1", "007", "1,0", "2,0", "1.5", "Total", "part", "min", "```"),
    *("برش", "نیم\u200cساخته", "# note", "TRUE"),
)
NAMES = st.sampled_from(AWKWARD) | st.text(max_size=6).map(tidy).filter(
    lambda name: not name_problem(name)
)


@st.composite
def awkward_instances(draw):
    def renaming(items):
        size = len(items)
        names = draw(st.lists(NAMES, min_size=size, max_size=size, unique_by=name_key))
        return {item.name: name for item, name in zip(items, names, strict=True)}

    plain = draw(instances())
    machines, parts = renaming(plain.machines), renaming(plain.parts)

    def renamed(part):
        own = renaming(part.operations)
        operations = [
            Operation(
                own[o.name], {machines[m]: t for m, t in o.times.items()}, map(own.get, o.after)
            )
            for o in part.operations
        ]
        return replace(part, name=parts[part.name], operations=operations)

    shop = [replace(machine, name=machines[machine.name]) for machine in plain.machines]
    return Instance(plain.name, shop, map(renamed, plain.parts))


@pytest.mark.parametrize("format_name", ["json", "csv", "tsv", "xlsx"])
@given(instance=awkward_instances())
def test_an_instance_comes_back_as_it_was_written(format_name, instance):
    assume(not files.losses(instance, format_name))
    assert read(files.to_bytes(instance, format_name), instance.name) == instance


@given(instances())
def test_fjs_keeps_every_time_and_says_when_it_loses_anything(instance):
    back = read(files.to_bytes(instance, "fjs"), "random.fjs")

    def times(shop):
        return [
            sorted([(shop.machine_index[m], t) for m, t in op.times.items()] for op in p.operations)
            for p in shop.parts
        ]

    assert times(back) == times(instance)
    assert files.losses(instance, "fjs") or back == instance
    assert files.losses(back, "fjs") == []
    assert read(files.to_bytes(back, "fjs"), "random.fjs") == back


@pytest.mark.parametrize("format_name", schedules.FORMATS)
@given(instance=awkward_instances(), start=st.integers(0, 10**7))
def test_a_schedule_comes_back_as_it_was_written(format_name, instance, start):
    assume(not files.losses(instance, "csv"))
    schedule = Schedule(
        ScheduledOperation(part.name, op.name, machine, start / 1000, time)
        for part, op in instance.operations
        for machine, time in list(op.times.items())[:1]
    )
    data = schedules.to_bytes(instance, schedule, format_name)
    assert schedules.read_bytes(data, instance)[0] == schedule


ONE_ROW = Schedule([ScheduledOperation("Shaft", "Cut", "Saw", 1, 3)])
SAMPLES = [
    *(files.to_bytes(TEMPLATE, name) for name in files.FORMATS),
    *(schedules.to_bytes(TEMPLATE, ONE_ROW, name) for name in ("csv", "json")),
    *(text.encode() for text in (CLEAN, FJS, *SAME_SHOP.values())),
    CLEAN.encode("utf-16"),
    CLEAN.encode("cp1252"),
    b"2 2\n0 5 1 4\n1 3 0 7\n",
    b"2 2 1 1 0 0\nTimes\n5 4\n3 7\nMachines\n1 2\n2 1\n",
    b"3 1 2\n0 2\n1 0 3\n2 0 2 1 4\n1 1 5\n",
]
PIECES = st.binary(max_size=3) | st.sampled_from(
    [*AWKWARD, *'\n\t ,;"{}[]:²۲', "", "1e999", "-0", "9" * 30, "null", "\\ud800", "time", "step"]
).map(str.encode)


@st.composite
def damaged_files(draw):
    data = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 4))):
        place = draw(st.integers(0, len(data)))
        data = data[:place] + draw(PIECES) + data[place + draw(st.integers(0, 6)) :]
    return data


ANSWERS = st.dictionaries(
    st.sampled_from(["part", "operation", "machine", "time"]), st.none() | st.integers(0, 5)
)


@settings(max_examples=settings().max_examples * 15)
@given(damaged_files() | st.lists(PIECES).map(b"".join), st.just({}) | ANSWERS)
def test_no_file_ends_in_a_traceback(data, columns):
    with suppress(InputError):
        instance = read(data, columns=columns)
        assert read(files.to_bytes(instance, "json")) == instance
    with suppress(InputError):
        schedules.read_bytes(data, TEMPLATE, columns=columns)
