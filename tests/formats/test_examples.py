"""Each example shows what its summary says."""

from dataclasses import replace

import ipps
from ipps.charts.gantt import gantt
from ipps.formats import examples
from ipps.model.restricting import restricted
from ipps.search.decoding import random_solution
from ipps.study.analysis.ladder import ladder
from ipps.teaching.frames import pictures
from tests.exhaustive import optimum


def test_the_faster_way_to_make_the_slot_is_not_the_better():
    levers = examples.load("slotted-levers")
    rows = [replace(random_solution(levers, 0), ways=[way]) for way in ("milled", "broached")]
    milled, broached = (restricted(levers, solution) for solution in rows)
    assert milled.total_min_time < broached.total_min_time
    assert optimum(milled, "makespan") > optimum(broached, "makespan")


def test_painting_the_cart_by_colour_keeps_its_assembly_waiting():
    cart = examples.load("garden-cart")

    def with_one_change(barred):
        booth = replace(cart.machines[-1], setups={barred[0]: {barred[1]: 99}})
        return optimum(replace(cart, machines=[*cart.machines[:-1], booth]), "makespan")

    grouped = min(map(with_one_change, [("red", "black"), ("black", "red")]))
    assert optimum(cart, "makespan") < grouped


def test_the_carts_bars_name_their_colours():
    cart = examples.load("garden-cart")
    figure = gantt(cart, ipps.solve(cart).schedule).to_json()
    assert '"red","Paint"' in figure
    assert '"black","Paint"' in figure
    assert {op["family"] for op in pictures.shop(cart)["operations"]} == {"", "red", "black"}


def test_each_freedom_shortens_the_hinges_makespan():
    rungs = list(ladder(examples.load("door-hinges"), "makespan", 60, workers=1))
    assert [rung.result.value for rung in rungs] == [19, 16, 15, 13]
    assert all(rung.result.optimal for rung in rungs)


def test_the_search_can_be_beaten_on_the_toys_but_not_on_the_bikes():
    toys, bikes = map(examples.load, (examples.BEATABLE, examples.DEFAULT))
    seed = examples.EXAMPLES[examples.DEFAULT].seed  # which Beat the search opens with
    found = [ipps.solve(toys, seed=each, workers=1).value for each in range(100)]
    assert next(ipps.trace(toys, seed=seed)).value == 21
    assert found[seed] == found[examples.EXAMPLES[examples.BEATABLE].seed] == 18
    assert min(found) == optimum(toys, "makespan") == 17
    assert 40 <= found.count(17) <= 60
    assert ipps.solve(bikes, seed=seed).value == optimum(bikes, "makespan")


def test_one_more_fixture_helps_the_valve_shop_and_one_more_of_any_machine_does_not():
    valves = examples.load("valve-shop")

    def with_another(name):
        def also_there(op):
            return (
                replace(op, times={**op.times, "Twin": op.times[name]}) if name in op.times else op
            )

        parts = [replace(p, operations=list(map(also_there, p.operations))) for p in valves.parts]
        return replace(valves, machines=[*valves.machines, ipps.Machine("Twin")], parts=parts)

    assert optimum(valves, "makespan") == 12
    assert [optimum(with_another(m.name), "makespan") for m in valves.machines] == [12, 12, 12]
    assert optimum(replace(valves, resources=[ipps.Resource("Fixture", 2)]), "makespan") == 7
