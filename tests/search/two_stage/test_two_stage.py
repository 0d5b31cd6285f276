from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp

import ipps
from ipps import Instance, Machine, Operation, Part
from ipps.model.scaled import scaled
from ipps.search.task import Monitor
from ipps.search.two_loop.readable import Search
from ipps.search.two_stage import BEST_FOR_ROUTES, routing
from ipps.search.two_stage.load_balancing import spread
from tests.exhaustive import operation_sets
from tests.reference import lines, solution_of
from tests.support import OBJECTIVES, extended_instances, instances


def load_and_work(instance, placed):
    """The largest load and the total work of (machine, time) pairs."""
    trips = {name: 2 * transport for name, transport in instance.transport.items()}
    loads = {m: trips[m] + sum(time for other, time in placed if other == m) for m, _ in placed}
    return max(loads.values()), sum(time + trips[machine] for machine, time in placed)


def routed(instance):
    schedule = ipps.solve(instance, "two-stage", max_iterations=0).schedule
    return load_and_work(instance, [(entry.machine, entry.end - entry.start) for entry in schedule])


@given(extended_instances(2, 4, setups=False))
def test_stage_one_has_the_least_largest_load_and_then_the_least_work(instance):
    every = []
    for names in product(*map(operation_sets, instance.parts)):
        parts = zip(instance.parts, names, strict=True)
        rows = [op.times.items() for p, done in parts for op in p.operations if op.name in done]
        every += [load_and_work(instance, placed) for placed in product(*rows)]
    assert routed(instance) == min(every)


@pytest.mark.parametrize("paper_class", [3, 5, 7])
def test_stage_one_agrees_with_another_solver_on_the_papers_classes(paper_class):
    instance = ipps.generate(paper_class, seed=1)
    data = scaled(instance)
    owner = np.repeat(np.arange(instance.tor), np.diff(data.first_option))
    once = np.c_[owner == np.arange(instance.tor)[:, None], np.zeros(instance.tor)]
    loads = np.c_[(data.option_machine == np.arange(6)[:, None]) * data.option_time, -np.ones(6)]
    rules = [LinearConstraint(once, 1, 1), LinearConstraint(loads, ub=0)]
    least = milp([0] * len(owner) + [1], constraints=rules, integrality=1, bounds=Bounds(0))
    assert routed(instance)[0] == round(least.fun)


def test_a_large_shop_is_spread_nearly_evenly_without_a_solver():
    instance = ipps.generate(parts=250, operations=2000, machines=10, alternatives=2)
    data = scaled(instance)
    largest, _ = routing.load_and_work(data, spread(data, Monitor().halt))
    assert largest <= 1.02 * instance.total_min_time / 10


def test_a_fast_machine_that_is_far_away_is_not_worth_the_trip():
    parts = [Part(name, [Operation("Cut", {"Near": 4, "Far": 1})]) for name in "PQ"]
    shops = [Instance("s", [Machine("Near"), Machine("Far", True, t)], parts) for t in (1, 5)]
    assert [ipps.solve(shop, "two-stage").value for shop in shops] == [4, 8]


@given(instances() | extended_instances(), st.sampled_from(OBJECTIVES), st.integers(0, 99))
def test_stage_two_is_the_papers_outer_loop_on_frozen_routes(instance, objective, seed):
    assume(instance.tor > 1)
    records = [record.to_dict() for record in ipps.trace(instance, "two-stage", objective, seed)]
    expected = Search(instance, objective, seed).outer_loop(solution_of(records[0]), frozen=True)
    assert records == lines(expected, stage=2)
    assert ipps.solve(instance, "two-stage", objective, seed).value == records[-1]["best"]


def test_an_optimum_for_the_frozen_routes_is_not_called_optimal():
    # The loads are least with B, at 3, but the part then takes 5 and not 4.
    steps = [Operation("First", {"A": 2}), Operation("Second", {"A": 2, "B": 3}, ["First"])]
    instance = Instance("chain", [Machine("A"), Machine("B")], [Part("P", steps)])
    result = ipps.solve(instance, "two-stage", second_stage="critical-path")
    assert (result.value, result.lower_bound, result.optimal) == (5, 4, False)
    assert (result.stop_reason, result.notes) == ("no-moves", (BEST_FOR_ROUTES,))
    assert all((step.lower_bound or 0) <= 4 for step in result.history)
