import pytest

from ipps import InputError, Instance, Machine, Operation, Part
from ipps.model.limits import MAX_NESTING

MACHINES = [Machine("M")]


def nested(depth):
    """Each choice is between stopping here and going on to the next choice."""
    operations = []
    for level in range(depth):
        around = {f"c{outer}": "on" for outer in range(level)}
        operations.append(Operation(f"stop {level}", {"M": 1}, when=around | {f"c{level}": "stop"}))
    last = Operation("last", {"M": 1}, when={f"c{level}": "on" for level in range(depth)})
    return Instance("deep", MACHINES, [Part("P", [*operations, last])])


def test_choices_nest_up_to_the_limit():
    assert len(nested(MAX_NESTING).choices) == MAX_NESTING
    with pytest.raises(
        InputError, match=r"^part P, operation stop 100: .* limit of 100 nested choices$"
    ):
        nested(MAX_NESTING + 1)


def test_a_long_circle_is_told_by_its_ends():
    count = 5000
    work = [Operation("O", {"M": 1})]
    parts = [Part(f"P{n}", work, needs=[f"P{(n + 1) % count}"]) for n in range(count)]
    steps = [Operation(f"O{n}", {"M": 1}, [f"O{(n + 1) % count}"]) for n in range(count)]
    for circular, ends in (
        (parts, "P0 needs P1 .* P4999 needs P0"),
        ([Part("P", steps)], "O0 → .* → O0"),
    ):
        with pytest.raises(InputError, match=ends) as caught:
            Instance("circle", MACHINES, circular)
        assert "… (4,992 more)" in str(caught.value)
        assert len(str(caught.value)) < 200


def test_a_message_never_repeats_something_huge_in_full():
    with pytest.raises(InputError, match=r"which is not a part$") as caught:
        Instance("typo", MACHINES, [Part("P", [Operation("O", {"M": 1})], needs=["x" * 10**6])])
    assert len(str(caught.value)) <= 4000
