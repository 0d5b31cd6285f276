from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ipps
from ipps import Solution
from ipps.model.objectives import Objective, measure
from ipps.model.waiting import waits
from ipps.search.decoding import random_solution
from ipps.search.kernels.setups import setups_of
from tests.reference import value_of
from tests.support import CASES, extended_instances, instances

WORKED = ipps.read(CASES / "worked-example.json")
ROWS = ipps.Solution([5, 2, 6, 1, 4, 3], ["M1", "M2", "X1", "M1", "M1", "X1"])


def test_the_worked_example_decodes_as_published():
    schedule = ipps.decode(WORKED, ROWS)
    expected = [("A", 0, 3), ("C", 5, 6), ("E", 3, 7), ("F", 9, 11), ("B", 8, 10), ("D", 10, 12)]
    assert [(entry.operation, entry.start, entry.end) for entry in schedule] == expected
    assert [entry.operation for entry in schedule.by_part()["P1"]] == ["A", "C", "B", "D"]
    measures = measure(WORKED, schedule)
    assert (measures.makespan, measures.flow_time, measures.tardiness) == (13, 12, 3)


@given(instances(), st.integers(0, 99))
def test_any_solution_decodes_to_a_feasible_schedule_with_the_plain_values(instance, seed):
    rows = random_solution(instance, seed)
    schedule = ipps.decode(instance, rows)
    assert ipps.check(instance, schedule) == []
    for objective in Objective:
        expected = value_of(instance, objective, rows.priorities, rows.machines)
        assert measure(instance, schedule).value(objective) == float(expected)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (ipps.Solution([1, 2], ["M1", "M1"]), "each row needs 6"),
        (ipps.Solution([1, 1, 2, 3, 4, 5], ROWS.machines), "once each"),
        (ipps.Solution(ROWS.priorities, ["M9", *ROWS.machines[1:]]), "operation A: it cannot run"),
    ],
)
def test_rows_that_do_not_fit_are_refused(rows, message):
    with pytest.raises(ipps.InputError, match=message):
        ipps.decode(WORKED, rows)


@given(extended_instances(4, 5), st.integers(0, 99))
def test_a_wider_schedule_gives_back_rows_that_decode_to_it(instance, seed):
    schedule = ipps.decode(instance, random_solution(instance, seed))
    assert set(ipps.decode(instance, Solution.from_schedule(instance, schedule))) == set(schedule)


def test_many_families_are_looked_up_without_a_slot_for_each_pair():
    drawn = ipps.generate(parts=300, operations=900, max_setup=9)
    names = [part.name for part in drawn.parts]
    table = {
        a: {b: (n + m) % 20 for m, b in enumerate(names[::3])} for n, a in enumerate(names[::4])
    }
    instance = replace(drawn, machines=[replace(m, setups=table) for m in drawn.machines])
    assert 0 < len(setups_of(instance).times) < 300**2 * 3
    schedule = ipps.decode(instance, random_solution(instance, 0))
    assert all(wait.cause != "nothing" for wait in waits(instance, schedule).values())


def test_a_solution_needs_a_way_for_each_choice():
    instance = ipps.generate(parts=1, operations=2, alternatives=1)
    rows = random_solution(instance, 0)
    for ways, message in (((), "has 1 choice, but"), (["C"], "choice 1: it has no way C")):
        with pytest.raises(ipps.InputError, match=message):
            ipps.decode(instance, replace(rows, ways=ways))
