"""Each example shows what its summary says."""

from dataclasses import replace

from ipps.formats import examples
from ipps.model.restricting import restricted
from ipps.search.decoding import random_solution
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
