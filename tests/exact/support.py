"""Instances at the edges of the exact models."""

from itertools import pairwise

from hypothesis import assume

from ipps import InputError, Instance, Machine, Operation, Part
from ipps.model.objectives import Objective
from ipps.model.scaled import scaled


def assume_it_adds_up(instance, objective):
    """Huge times with fractional weights are refused before any method sees them."""
    try:
        scaled(instance).goal(Objective(objective))
    except InputError:
        assume(False)


def chain(name, *times, **dates):
    names = [f"O{step}" for step in range(len(times))]
    after = {later: [earlier] for earlier, later in pairwise(names)}
    steps = zip(names, times, strict=True)
    return Part(name, [Operation(step, each, after.get(step, [])) for step, each in steps], **dates)


_SHOP = [Machine("A"), Machine("B"), Machine("X", True, 4), Machine("Far", True, 1000)]
DEGENERATE = {
    name: Instance(name, _SHOP, parts)
    for name, parts in {
        "one operation": [chain("P", {"A": 5, "X": 1}, due=2)],
        "no time at all": [chain(name, {"A": 0}, {"A": 0, "B": 0}, due=0) for name in "PQ"],
        "one machine": [chain(f"P{t}", {"A": t}, release=6 - t, due=7) for t in (1, 2, 3, 5)],
        "only outsourced": [chain(name, {"X": 2}, {"X": 3}, due=9) for name in "PQ"],
        "a machine too far to use": [chain(n, {"A": 3, "Far": 1}, {"B": 2}, due=4) for n in "PQ"],
        "an instant inside a long operation": [
            chain("P", {"A": 10}, due=10),
            chain("Q", {"B": 4}, {"A": 0}, {"B": 4}, due=8),
        ],
        "no network": [
            Part(name, [Operation("a", {"A": 2}), Operation("b", {"B": 3})], due=4)
            for name in "PQR"
        ],
        "thousandths": [
            chain("P", {"A": 0.001, "B": 0.002}, {"B": 0.007}, due=0.003, tardiness_weight=0.001),
            chain("Q", {"A": 0.003}, {"B": 0.001, "A": 0.004}, release=0.001, due=0.002),
        ],
    }.items()
}
