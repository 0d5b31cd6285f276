from dataclasses import replace

import pytest

import ipps
from ipps import Instance, Machine, Operation, Part, Schedule, ScheduledOperation
from ipps.errors import SolveError
from ipps.model.feasibility import verified
from ipps.model.objectives import measure
from ipps.model.waiting import critical_path

SHOP = Instance(
    "shop",
    [Machine("M"), Machine("N"), Machine("X", True, 2)],
    [
        Part(
            "P",
            [
                Operation("A", {"M": 3}),
                Operation("B", {"X": 1, "N": 1}, ["A"]),
                Operation("C", {"X": 2, "N": 2}),
            ],
            1,
            12,
            3,
        ),
        Part("Q", [Operation("D", {"M": 2})], due=9, earliness_weight=0.5),
    ],
)
GOOD = Schedule(
    [
        ScheduledOperation("P", "A", "M", 1, 4),
        ScheduledOperation("P", "B", "X", 6, 7),
        ScheduledOperation("P", "C", "X", 11, 13),
        ScheduledOperation("Q", "D", "M", 4, 6),
    ]
)


def with_change(index, **changes):
    return Schedule([*GOOD[:index], replace(GOOD[index], **changes), *GOOD[index + 1 :]])


def test_a_feasible_schedule_passes_and_is_measured_with_its_transport():
    assert ipps.check(SHOP, GOOD) == []
    measures = measure(SHOP, GOOD)
    assert (measures.makespan, measures.flow_time) == (15, 10)
    assert (measures.tardiness, measures.earliness) == (9, 1.5)
    assert measures.utilisation("M") == 5 / 15


def test_the_critical_path_follows_what_each_operation_waited_for():
    assert [entry.operation for entry in critical_path(SHOP, GOOD)] == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("schedule", "message"),
    [
        (GOOD[:3], "operation D: it is missing"),
        (GOOD + GOOD[3:], "more than once"),
        (with_change(3, operation="Z"), "no such operation"),
        (with_change(3, machine="N"), "cannot run on N"),
        (with_change(3, end=7), "it lasts 3"),
        (with_change(3, start=3, end=5), "machine M: P A (1 to 4 on M) and Q D"),
        (with_change(0, start=0, end=3), "before the part's release"),
        (with_change(1, start=5, end=6), "its predecessor A allows 6"),
        (with_change(2, start=7, end=9), "too little time for transport"),
        (with_change(2, machine="N", start=2, end=4), "a part is in one place at a time"),
    ],
)
def test_each_broken_constraint_is_named(schedule, message):
    assert any(message in str(problem) for problem in ipps.check(SHOP, schedule))
    with pytest.raises(SolveError):
        verified(SHOP, schedule)
