from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ipps
from ipps import Instance, Machine, Operation, Part
from ipps.exact.formulation import Formulation
from ipps.exact.plans import model_size, process_plans
from ipps.model.objectives import Objective, measure
from ipps.search.decoding import random_solution
from tests.exact.support import chain
from tests.support import (
    CASES,
    FRACTIONAL_TIMES,
    WHOLE_TIMES,
    extended_instances,
    extended_optima,
    instances,
    known_optima,
)

EXAMPLE = ipps.read(CASES / "worked-example.json")
small = instances(times=WHOLE_TIMES) | instances(times=FRACTIONAL_TIMES)
small |= extended_instances(2, 4, setups=False, needs=False)
objectives = st.sampled_from(Objective)


def broken(programme, values):
    """The names of the constraints that these values do not meet."""
    names = []
    for name, terms, sense, limit in programme.constraints:
        excess = sum(values[variable] * weight for variable, weight in terms.items()) - limit
        if {">=": -excess, "<=": excess, "=": abs(excess)}[sense] > 1e-9:
            names.append(name)
    return names


def test_the_plans_are_the_orders_that_the_network_allows():
    fork = [Operation("a", {"M": 1}), *(Operation(name, {"M": 1}, ["a"]) for name in "bc")]
    instance = Instance("fork", [Machine("M")], [Part("P", fork), chain("Q", {"M": 1}, {"M": 1})])
    assert process_plans(instance) == (((0, 1, 2), (0, 2, 1)), ((3, 4),))


@settings(max_examples=25)
@given(small, objectives)
def test_the_counts_are_those_of_the_model_that_is_built(instance, objective):
    programme, size = Formulation(instance, objective).programme, model_size(instance, objective)
    assert Counter(name.split("_")[0] for name in programme.is_binary) == +Counter(size.variables)
    equations = Counter(row.name.split("_")[0].removeprefix("eq") for row in programme.constraints)
    assert equations == +Counter(size.constraints)


@settings(max_examples=25)
@given(small, objectives, st.integers(0, 99))
def test_every_schedule_is_a_solution_of_the_model_with_its_own_value(instance, objective, seed):
    formulation = Formulation(instance, objective)
    schedule = ipps.decode(instance, random_solution(instance, seed))
    values, programme = formulation.values(schedule), formulation.programme
    assert not broken(programme, values)
    cost = sum(values[name] * weight for name, weight in programme.objective.items())
    assert cost == pytest.approx(measure(instance, schedule).value(objective))


def test_no_operation_of_a_decoded_schedule_can_finish_earlier_in_the_model():
    formulation = Formulation(EXAMPLE, Objective.MAKESPAN)
    values = formulation.values(ipps.decode(EXAMPLE, random_solution(EXAMPLE, 0)))
    used = [each.finish for each in formulation.every_placement() if values[each.x]]
    assert len(used) == EXAMPLE.tor
    for finish in used:
        assert broken(formulation.programme, values | {finish: values[finish] - 0.5})


@pytest.mark.parametrize("form", ["lp", "mps"])
@pytest.mark.parametrize(
    ("case", "objective", "optimum"), known_optima()[:3] + extended_optima()[:1]
)
def test_another_reader_solves_the_exported_file_to_the_optimum(
    form, case, objective, optimum, tmp_path
):
    programme = Formulation(ipps.read(CASES / f"{case}.json"), Objective(objective)).programme
    path = tmp_path / f"model.{form}"
    path.write_text(programme.to_lp() if form == "lp" else programme.to_mps())
    highs = pytest.importorskip("scipy.optimize._highspy._core")._Highs()
    highs.readModel(str(path))
    assert (highs.getNumCol(), highs.getNumRow()) == (
        len(programme.is_binary),
        len(programme.constraints),
    )
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum, abs=1e-4)


def test_exported_numbers_keep_all_their_digits():
    instance = Instance("long", [Machine("M")], [chain("P", {"M": 123_456_789.012})])
    programme = Formulation(instance, Objective.MAKESPAN).programme
    assert "123456789.012 " in programme.to_lp()
    assert "123456789.012\n" in programme.to_mps()


def test_too_many_plans_are_refused_by_the_name_of_the_part():
    loose = Part("Frame", [Operation(f"O{n}", {"M": 1}) for n in range(30)])
    instance = Instance("loose", [Machine("M")], [chain("Axle", {"M": 1}), loose])
    with pytest.raises(ipps.InputError, match=r"part Frame alone has at least .*use cpsat"):
        ipps.solve(instance, "milp")


def test_too_many_pairs_on_a_machine_are_refused_too():
    instance = Instance("queue", [Machine("M")], [chain(f"P{n}", {"M": 1}) for n in range(600)])
    with pytest.raises(ipps.InputError, match=r"363,000 constraints.*use cpsat"):
        ipps.solve(instance, "milp")
