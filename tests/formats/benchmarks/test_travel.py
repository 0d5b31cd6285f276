"""An arc list that a matrix of travel times follows."""

import pytest

from tests.formats.support import read, refusal

ARCS = "3 1 2\n0 1 J1\n1 0 4\n2 0 3 1 5\n1 1 2\n"


@pytest.mark.parametrize("layout", [None, "assembly"])
def test_the_row_is_the_earlier_machine(layout):
    instance = read(ARCS + "0 7\n2.5 0\n", layout=layout)
    assert [dict(machine.travel) for machine in instance.machines] == [{"M1": 7}, {"M0": 2.5}]
    assert instance.parts == read(ARCS, layout=layout).parts


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("0 7\n", "line 6: the travel times of 2 machines take 2 rows, but there are 1"),
        ("0 7\n2 0\n1 1\n", "line 8: the travel times of 2 machines take 2 rows, but there are 3"),
        ("0 7\n2 0 1\n", "line 7: there are 3 travel times for 2 machines"),
        ("0 7\n2 1\n", "line 7: the travel time from M1 to itself must be 0"),
        ("0 -7\n2 0\n", "line 6: a travel time"),
        ("1 1 2\n", "line 6: this is more than the 3 operations"),
    ],
)
def test_a_broken_matrix_is_refused_with_its_line(rest, message):
    assert message in refusal(ARCS + rest)
