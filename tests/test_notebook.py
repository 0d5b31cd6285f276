from dataclasses import replace
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ipps
from ipps import Instance, Machine, Operation, Part
from ipps.model.objectives import Objective, measure
from tests.support import CASES, FRACTIONAL_TIMES, extended_instances, instances

NAME = "<script>$x$ & co"
ODD = Instance(NAME, [Machine(NAME)], [Part(NAME, [Operation(NAME, {NAME: 2.5})], due=0)], [NAME])


def words(thing):
    page = ElementTree.fromstring(thing._repr_html_().replace("<br>", "<br/>"))
    assert page.find(".//script") is None
    return "".join(page.itertext())


@given(instances(times=FRACTIONAL_TIMES) | extended_instances(), st.sampled_from(Objective))
def test_evaluate_is_the_value_of_the_decoded_schedule(instance, objective):
    solution = ipps.random_solution(instance)
    value = measure(instance, ipps.decode(instance, solution)).value(objective)
    assert ipps.evaluate(instance, solution, objective.value) == value


def test_evaluate_refuses_rows_that_do_not_fit():
    instance = ipps.read(CASES / "wider" / "alternatives-1.json")
    rows = ipps.random_solution(instance)
    for change in (
        {"priorities": rows.priorities[1:]},
        {"priorities": [0, *rows.priorities[1:]]},
        {"priorities": [*rows.priorities, 1]},
        {"machines": ["nowhere", *rows.machines[1:]]},
        {"machines": rows.machines + rows.ways, "ways": ()},
        {"ways": ()},
        {"ways": ["none"] * len(rows.ways)},
    ):
        with pytest.raises(ipps.InputError):
            ipps.evaluate(instance, replace(rows, **change))


def test_a_result_is_a_frame_a_chart_and_a_summary():
    result = ipps.solve(ODD)
    row = {"part": NAME, "operation": NAME, "machine": NAME, "start": 0, "end": 2.5}
    assert result.to_frame().to_dict("records") == [row]
    assert "Makespan 2.5 (proven optimal)" in words(result)
    assert NAME in words(result)
    for drawn in (result, result.schedule, list(result.schedule), ipps.random_solution(ODD)):
        assert any(2.5 in trace.x for trace in ipps.gantt(ODD, drawn).data if trace.type == "bar")
    with pytest.raises(ipps.InputError, match="no such operation"):
        ipps.gantt(ipps.generate(1), result)


def test_an_instance_shows_the_columns_that_it_uses_and_stays_short():
    assert f"{NAME}: 1 part, 1 machine, 1 operation" in words(ODD)
    assert ("Due" in words(ODD), "When" in words(ODD)) == (True, False)
    assert "When" in words(ipps.read(CASES / "wider" / "alternatives-1.json"))
    assert "and 70 more operations" in words(ipps.generate(7))
