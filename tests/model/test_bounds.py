from itertools import permutations, product

import pytest
from hypothesis import assume, given

import ipps
from ipps import Instance, Machine, Operation, Part
from ipps.model.bounds import lower_bound
from ipps.model.objectives import Objective
from tests.reference import value_of
from tests.support import CASES, instances, known_optima


@pytest.mark.parametrize(("case", "objective", "optimum"), known_optima())
def test_no_bound_passes_a_known_optimum(case, objective, optimum):
    assert round(lower_bound(ipps.read(CASES / f"{case}.json"), Objective(objective)), 4) <= optimum


@given(instances(max_parts=3, max_operations=2))
def test_no_bound_passes_the_optimum_found_by_enumeration(instance):
    routes = list(product(*(operation.times for _, operation in instance.operations)))
    assume(instance.tor <= 4 and len(routes) <= 16)
    solutions = list(product(permutations(range(instance.tor)), routes))
    for objective in Objective:
        best = min(value_of(instance, objective, *rows) for rows in solutions)
        assert lower_bound(instance, objective) <= float(best)


def test_the_bounds_are_tight_on_a_single_machine():
    parts = [Part(f"P{time}", [Operation("A", {"M": time})]) for time in (1, 2, 6)]
    instance = Instance("queue", [Machine("M")], parts)
    assert lower_bound(instance) == 9
    assert lower_bound(instance, Objective.FLOW_TIME) == 13 / 3
