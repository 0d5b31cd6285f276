"""The rule and the windows that large shops get, tried on small ones."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ipps
from ipps.model.objectives import Objective, measure
from ipps.search.critical_path.budget import UNLIMITED, new_budget
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.sums import windows
from ipps.search.critical_path.sums.initial import RuleBuilder
from ipps.search.task import Monitor
from tests.support import WHOLE_TIMES, extended_instances, instances

SUMS = [Objective.FLOW_TIME, Objective.TARDINESS]
WIDER = {"alternatives": 2, "max_setup": 4, "assemblies": 20, "external_machines": 1}


def checked_value(prepared, solution):
    schedule = prepared.schedule(solution)
    assert ipps.check(prepared.instance, schedule) == []
    return measure(prepared.instance, schedule).value(prepared.goal.objective)


@given(
    instances(5, 4, WHOLE_TIMES) | extended_instances(5, 5),
    st.sampled_from(SUMS),
    st.integers(0, 9),
)
def test_the_rule_and_narrow_windows_keep_every_constraint(instance, objective, seed):
    prepared, random = PreparedInstance(instance, objective), np.random.default_rng(seed)
    solution = RuleBuilder(prepared).by_rule(random)
    first = checked_value(prepared, solution)
    budget = new_budget(3000, UNLIMITED, UNLIMITED, -1, Monitor().halt)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(windows, "_width", lambda _: 4 + seed)
        windows.improve(prepared, solution, random, budget)
    assert checked_value(prepared, solution) == prepared.goal.value(budget.best[0]) <= first


def test_a_full_shop_starts_near_its_lower_bound():
    instance = ipps.generate(parts=500, operations=4000, machines=8)
    result = ipps.solve(instance, "critical-path", "flow-time", max_iterations=0)
    assert result.gap < 5


@pytest.mark.parametrize("features", [{}, WIDER])
def test_windows_improve_a_shop_whose_parts_arrive_over_time(features):
    shape = {"parts": 150, "operations": 1200, "machines": 10, "max_release": 600}
    instance = ipps.generate(**shape, **features)
    assert windows.suits(instance, Objective.FLOW_TIME)
    runs = [
        ipps.solve(instance, "critical-path", "flow-time", max_iterations=200_000, workers=workers)
        for workers in (1, 2)
    ]
    assert runs[0].schedule == runs[1].schedule
    assert runs[0].value < 0.98 * runs[0].history[0].best
