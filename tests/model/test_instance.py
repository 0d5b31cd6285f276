import pickle

import numpy as np
import pytest

from ipps import InputError, Instance, Machine, Operation, Part


def build(*operations, machines=None, **part):
    return Instance("shop", machines or [Machine("M")], [Part("P", operations, **part)])


def test_all_problems_are_named_at_once_by_part_and_operation():
    with pytest.raises(InputError) as caught:
        build(
            Operation("A", {"M": -1}, ["B"]),
            Operation("B", {"Z": 1.2345}, ["A", "Q"]),
            Operation("C", {}),
            release=-2,
        )
    assert [str(problem) for problem in caught.value.problems] == [
        "part P: the release date is negative (-2)",
        "part P, operation A: the time on M is negative (-1)",
        "part P, operation B: there is no machine Z",
        "part P, operation B: the time on Z has more than 3 decimals (1.2345)",
        "part P, operation B: it comes after Q, which is not an operation of this part",
        "part P, operation C: it has no eligible machine; give it a time on at least one",
        "part P: its operations form a cycle: A → B → A",
    ]


@pytest.mark.parametrize("time", [float("nan"), float("inf"), 10**9 + 1, "3", True, None])
def test_a_time_must_be_a_number_within_the_limit(time):
    with pytest.raises(InputError, match="operation A: the time on M"):
        build(Operation("A", {"M": time}))


def test_only_an_external_machine_has_transport():
    with pytest.raises(InputError, match=r"machine M: .* not external"):
        build(Operation("A", {"M": 1}), machines=[Machine("M", transport=2)])


def test_names_are_unique_within_a_part():
    with pytest.raises(InputError, match="used 2 times"):
        build(Operation("A", {"M": 1}), Operation("A", {"M": 2}))


def test_the_number_of_operations_is_limited():
    with pytest.raises(InputError, match="10,001 is past the limit"):
        build(*[Operation("A", {"M": 1})] * 10_001)


def test_equal_instances_are_equal_however_they_were_written():
    plain, numpy = build(Operation("A", {"M": 2})), build(Operation("A", {"M": np.float64(2)}))
    assert len({plain, numpy, pickle.loads(pickle.dumps(plain))}) == 1


def test_total_min_time_adds_decimals_exactly():
    assert build(Operation("A", {"M": 0.1}), Operation("B", {"M": 0.2})).total_min_time == 0.3
