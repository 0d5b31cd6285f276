"""With a fixed number of evaluations the search repeats, so its quality can be held by a test."""

import pytest

import ipps

SHOP = {"parts": 10, "operations": 60, "machines": 6, "flexibility": 2, "max_time": 60}
SHOP |= {"min_operations": 6, "max_operations": 6, "density": 1}
SMALL = {"parts": 6, "operations": 24, "machines": 4, "flexibility": 2, "max_time": 30}
EXTENDED = {"alternatives": 1, "max_setup": 12, "families": 4, "assemblies": 1}
EVALUATIONS = 300_000  # After 20,000, most of these are still above their optimum.


@pytest.mark.parametrize(
    ("settings", "objective", "seed", "optimum"),  # `cpsat` has proven each optimum.
    [
        (SHOP, "makespan", 0, 248),
        (SHOP, "makespan", 3, 294),
        (SHOP | EXTENDED, "makespan", 0, 209),
        (SMALL, "flow-time", 0, 419 / 6),
        (SMALL, "flow-time", 3, 394 / 6),
        (SMALL | {"due_factor": 1.1}, "tardiness", 2, 69),
        (SMALL | {"due_factor": 1.1}, "tardiness", 3, 31),
    ],
)
def test_it_reaches_the_proven_optimum(settings, objective, seed, optimum):
    shop = ipps.generate(seed=seed, **settings)
    assert (
        ipps.solve(shop, "critical-path", objective, max_evaluations=EVALUATIONS).value == optimum
    )
