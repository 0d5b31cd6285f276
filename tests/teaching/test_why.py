"""Where a part's time goes, and how far an operation could slip."""

import json
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ipps
from ipps.cli import main
from ipps.formats import schedules
from ipps.model.numbers import exact_sum, thousandths
from ipps.model.objectives import measure
from ipps.model.schedule import Schedule, ScheduledOperation
from ipps.model.waiting import critical_path
from ipps.search.decoding import decode, random_solution
from ipps.teaching.why.slack import latest_starts
from ipps.teaching.why.spans import Kind, PartTimes
from ipps.teaching.why.words import Words, totals
from tests.charts import test_gantt
from tests.housings import HOUSINGS, SCHEDULE
from tests.support import extended_instances, limited_instances


def outline(instance, schedule, place):
    spans = PartTimes(instance, schedule).spans(instance.parts[place])
    return ", ".join(f"{span.kind} {span.end}" for span in spans)


def test_each_wait_has_its_cause():
    assert outline(HOUSINGS, SCHEDULE, 0) == "work 3, transport 4, work 6, down 8, work 9"
    assert outline(HOUSINGS, SCHEDULE, 1) == "resource 3, work 6, transport 8, queue 9, work 11"
    by_hand = [("Right", "Bore", "Mill", 8, 10), ("Right", "Harden", "Oven", 11, 13)]
    late = Schedule([*SCHEDULE[::2], *(ScheduledOperation(*entry) for entry in by_hand)])
    assert outline(HOUSINGS, late, 1) == "queue 3, down 7, idle 8, work 10, transport 11, work 13"
    both_on_the_mill = [
        replace(SCHEDULE[1], machine="Mill", start=1, end=3),
        replace(SCHEDULE[0], start=7, end=10),
    ]
    assert outline(HOUSINGS, Schedule(both_on_the_mill), 0) == "idle 1, queue 3, down 7, work 10"
    cart = test_gantt.CART, test_gantt.SCHEDULE
    assert outline(*cart, 1) == "queue 101, setup 103, work 106"
    assert outline(*cart, 2) == "component 106, work 107"


def test_an_operation_is_told_with_what_held_it_and_its_room():
    spans, latest = (
        PartTimes(HOUSINGS, SCHEDULE).spans(HOUSINGS.parts[1]),
        latest_starts(HOUSINGS, SCHEDULE),
    )
    text = Words(HOUSINGS).operation(SCHEDULE[1], spans, latest[SCHEDULE[1]])
    assert "from 0 to 3, when Bore waits for Fixture, until Bore of Left frees it" in text
    assert "It could start 1 later without making the schedule longer" in text


@given(limited_instances() | extended_instances(), st.integers(0, 99))
def test_the_spans_cover_each_part_and_the_latest_starts_do_no_harm(instance, seed):
    first = decode(instance, random_solution(instance, seed))
    latest = latest_starts(instance, first)

    def slipped(entry):
        work = instance.operations[instance.index_of(entry)][1].times[entry.machine]
        calendar = instance.machine_of(entry).calendar
        end = calendar.after_up(thousandths(latest[entry]), thousandths(work)) / 1000
        return replace(entry, start=latest[entry], end=end)

    last = Schedule(map(slipped, first))
    assert ipps.check(instance, last) == []
    before, after = measure(instance, first), measure(instance, last)
    assert (after.makespan, after.tardiness) == (before.makespan, before.tardiness)
    if not instance.has_limits:
        assert all(latest[entry] == entry.start for entry in critical_path(instance, first))
    for schedule, measures in ((first, before), (last, after)):
        times, work = PartTimes(instance, schedule), []
        for part in instance.parts:
            spans = times.spans(part)
            edges = [part.release, *(span.end for span in spans)]
            assert [(span.start, span.end) for span in spans] == list(pairwise(edges))
            assert edges == sorted(set(edges))
            assert edges[-1] == measures.completion[part.name]
            work.append(totals(spans).get(Kind.WORK, 0))
            if schedule is first and not instance.resources:
                assert all(a.kind != Kind.IDLE or b.kind == Kind.QUEUE for a, b in pairwise(spans))
        assert exact_sum(work) == exact_sum(measures.loads.values())


@pytest.fixture
def explain(tmp_path, capsys):
    def run(schedule, *flags, status=0):
        ipps.write(HOUSINGS, tmp_path / "shop.json")
        (tmp_path / "plan.csv").write_bytes(schedules.to_bytes(HOUSINGS, schedule, "csv"))
        paths = (str(tmp_path / name) for name in ("shop.json", "plan.csv"))
        assert main(["explain", *paths, *flags]) == status
        return capsys.readouterr()

    return run


def test_the_command_explains_a_file_or_says_why_it_cannot(explain):
    right = json.loads(explain(SCHEDULE, "--json").out)["parts"][1]
    assert (right["part"], right["release"], right["completion"]) == ("Right", 0, 11)
    assert right["spans"][0] == {"from": 0, "to": 3, "kind": "resource"} | {
        "operation": "Bore",
        "machine": "Lathe",
        "resource": "Fixture",
        "behind": {"part": "Left", "operation": "Bore"},
    }
    assert "Harden pauses while Oven is down" in explain(SCHEDULE, "--part", "Left").out
    assert "no part 'Lid'" in explain(SCHEDULE, "--part", "Lid", status=2).err
    other = Schedule([replace(SCHEDULE[0], part="Hub")])
    assert "not a feasible schedule of 'Housings'" in explain(other, status=2).err
