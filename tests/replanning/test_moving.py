from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ipps
from ipps import InputError, Instance, Machine, Operation, Part, Solution
from ipps.model.schedule import in_time_order
from ipps.replanning.moving import moved
from tests.support import limited_instances

SHOP = Instance(
    "Shop",
    [Machine("Saw"), Machine("Drill")],
    [
        Part(
            "A", [Operation("Cut", {"Saw": 2}), Operation("Trim", {"Saw": 2, "Drill": 5}, ["Cut"])]
        ),
        Part("B", [Operation("Cut", {"Saw": 6})]),
    ],
)
FIRST = Solution([3, 2, 1], ["Saw"] * 3)  # A Cut 0-2, A Trim 2-4, B Cut 4-10


def starts(index, machine, at):
    solution = moved(SHOP, FIRST, ipps.decode(SHOP, FIRST), index, machine, at)
    return [entry.start for entry in sorted(ipps.decode(SHOP, solution), key=SHOP.index_of)]


def test_a_bar_passes_another_once_its_leading_edge_is_past_the_middle():
    assert starts(1, "Saw", 4.9) == [0, 2, 4]
    assert starts(1, "Saw", 5.1) == [0, 8, 2]
    assert starts(2, "Saw", 2.9) == [0, 8, 2]
    assert starts(2, "Saw", 0) == [6, 8, 0]
    assert starts(1, "Drill", 0) == [0, 2, 2]


@pytest.mark.parametrize(
    ("move", "reason"),
    [
        ((0, "Drill", 0), "A Cut cannot run on Drill. It needs Saw."),
        ((1, "Saw", 0), "A Trim cannot go before A Cut, which must be done first."),
        ((0, "Saw", 9), "A Cut cannot go after A Trim, which needs it done first."),
    ],
)
def test_a_move_that_cannot_be_is_refused_with_the_reason(move, reason):
    with pytest.raises(InputError) as refusal:
        starts(*move)
    assert str(refusal.value) == reason


@given(limited_instances(times=st.integers(1, 9)), st.integers(0, 99), st.data())
def test_the_others_keep_their_machines_and_their_order_on_the_target(instance, seed, data):
    solution = ipps.random_solution(instance, seed)
    before = ipps.decode(instance, solution)
    entry = data.draw(st.sampled_from(before))
    index = instance.index_of(entry)
    assert set(
        ipps.decode(instance, moved(instance, solution, before, index, entry.machine, entry.start))
    ) == set(before)

    machine = data.draw(st.sampled_from(list(instance.operations[index][1].times)))
    with suppress(InputError):
        changed = moved(instance, solution, before, index, machine, data.draw(st.integers(0, 40)))
        on_target = [
            [instance.index_of(e) for e in in_time_order(schedule) if e.machine == machine]
            for schedule in (before, ipps.decode(instance, changed))
        ]
        on_target[1].remove(index)
        assert on_target[1] == [other for other in on_target[0] if other != index]
