import pytest
from hypothesis import given
from hypothesis import strategies as st

import ipps
from ipps.model.objectives import Objective, measure
from ipps.search.decoding import random_solution
from tests.reference import value_of
from tests.support import CASES, instances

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
