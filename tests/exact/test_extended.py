"""The exact methods with alternatives, set-ups and assemblies."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ipps
from ipps import Instance, Machine, Operation, Part
from ipps.exact import setups
from ipps.exact.formulation import Formulation
from ipps.exact.intervals import IntervalModel
from ipps.exact.proving import Parameters, Proof
from ipps.model.objectives import Objective
from ipps.search.decoding import random_solution
from ipps.search.task import Monitor, Task
from tests.exact.support import chain
from tests.exact.test_solvers import alone, assert_proven
from tests.exhaustive import optimum
from tests.support import CASES, OBJECTIVES, WHOLE_TIMES, extended_instances, extended_optima

objectives = st.sampled_from(OBJECTIVES)
MOSTLY_ZERO = st.sampled_from([0, 0, 0, 1, 5])
small = st.one_of(
    extended_instances(parts, operations, times)
    for parts, operations in [(3, 2), (2, 4)]
    for times in (WHOLE_TIMES, MOSTLY_ZERO)
).filter(lambda instance: instance.tor <= 6)


@pytest.mark.parametrize(("case", "objective", "value"), extended_optima())
def test_they_prove_the_optima_of_the_wider_cases(case, objective, value):
    instance = ipps.read(CASES / f"{case}.json")
    for method in ("cpsat", "milp") if "alternatives" in case else ("cpsat",):
        assert_proven(alone(instance, method, objective), value)


@settings(max_examples=150)
@given(small, objectives)
def test_cpsat_agrees_with_trying_everything(instance, objective):
    assert_proven(alone(instance, "cpsat", objective), optimum(instance, objective))


@settings(max_examples=30)
@given(extended_instances(2, 4, setups=False, needs=False).filter(lambda i: i.tor <= 6), objectives)
def test_milp_agrees_with_trying_everything(instance, objective):
    assert_proven(alone(instance, "milp", objective), optimum(instance, objective))


@given(small, objectives)
def test_the_hint_is_a_whole_solution_of_the_model(instance, objective):
    from ortools.sat.python import cp_model

    start = random_solution(instance, 0)
    task = Task(instance, Objective(objective), Parameters(warm_start=False), start=start)
    model = IntervalModel(Proof(task, Monitor())).model
    solver = cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL


def painted(*steps, **machine):
    """One part whose steps, each (family, time), follow each other on one machine."""
    operations = [
        Operation(f"O{n}", {"M": time}, [f"O{n - 1}"][:n], family=family)
        for n, (family, time) in enumerate(steps)
    ]
    return Instance("painted", [Machine("M", **machine)], [Part("P", operations)])


def test_only_neighbours_get_a_set_up():
    instance = painted(("a", 1), ("b", 1), ("c", 1), setups={"a": {"c": 50}, "b": {"a": 1}})
    assert_proven(alone(instance, "cpsat"), 3)


def test_operations_of_no_time_cannot_save_a_set_up_by_running_backwards():
    instance = painted(("a", 0), ("b", 0), setups={"a": {"b": 7}})
    assert_proven(alone(instance, "cpsat"), 7)
    assert_proven(alone(instance, "cpsat", "flow-time"), 7)


def test_too_many_set_ups_are_relaxed_and_the_result_says_so(monkeypatch):
    monkeypatch.setattr(setups, "MOST_ARCS", 0)
    instance = ipps.read(CASES / "wider" / "setups-1.json")
    for case, objective, value in extended_optima():
        if case == "wider/setups-1":
            result = alone(instance, "cpsat", objective)
            assert result.lower_bound - 1e-4 <= value <= result.value + 1e-4
            assert result.optimal == (result.stop_reason == "optimal")
            assert "only the least set-up" in result.notes[-1]


@pytest.mark.parametrize(
    ("case", "cause"),
    [("setups-1", r"set-up times \(machine"), ("assembly-1", r"assemblies \(part")],
)
def test_milp_and_its_export_refuse_what_the_papers_model_lacks(case, cause):
    instance = ipps.read(CASES / "wider" / f"{case}.json")
    for attempt in (ipps.solve, lambda *_: Formulation(instance, Objective.MAKESPAN)):
        with pytest.raises(ipps.InputError, match=f"has no {cause}.*use cpsat"):
            attempt(instance, "milp")


def test_thirty_choices_are_refused_by_milp_and_solved_by_cpsat():
    operations = [
        Operation(f"{way}{n}", {"M": time}, [f"a{n - 1}", f"b{n - 1}"][: 2 * n], {f"c{n}": way})
        for n in range(30)
        for way, time in (("a", 2), ("b", 1))
    ]
    instance = Instance("many", [Machine("M")], [chain("Axle", {"M": 1}), Part("Hub", operations)])
    with pytest.raises(ipps.InputError, match="part Hub alone has 1,073,741,824"):
        ipps.solve(instance, "milp")
    assert_proven(alone(instance, "cpsat"), 31)


@pytest.mark.parametrize(("case", "objective", "value"), extended_optima()[-3:])
def test_a_warm_start_leads_to_the_same_proof(case, objective, value):
    result = ipps.solve(ipps.read(CASES / f"{case}.json"), "cpsat", objective)
    assert_proven(result, value)
    assert result.warm_start >= result.value
