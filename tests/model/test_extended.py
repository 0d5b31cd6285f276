"""Alternatives, set-ups and assemblies in the model."""

from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import assume, given

import ipps
from ipps import InputError, Instance, Machine, Operation, Part, Schedule, ScheduledOperation
from ipps.formats.own import instance_json
from ipps.model.bounds import lower_bound
from ipps.model.counting import Count, count_plans, count_routes
from ipps.model.objectives import Objective, measure
from ipps.model.waiting import critical_path, setups_in, waits
from tests.exhaustive import ancestors, operation_sets, optimum
from tests.support import CASES, extended_instances, extended_optima

HAND, LASER = {"cutting": "by hand"}, {"cutting": "by laser"}
FRAME = [
    Operation("Saw", {"Bench": 2}, when=HAND),
    Operation("Deburr", {"Bench": 3}, ["Saw"], HAND),
    Operation("Burn", {"Laser": 4}, when=LASER),
    Operation("Paint", {"Booth": 2}, ["Deburr", "Burn"], family="black"),
]
LID = [Operation("Burn", {"Laser": 3}), Operation("Paint", {"Booth": 1}, ["Burn"], family="white")]
CART = Instance(
    "Cart",
    [Machine("Bench"), Machine("Laser"), Machine("Booth", setup=2, setups={"black": {"white": 5}})],
    [
        Part("Frame", FRAME),
        Part("Lid", LID),
        Part("Cart", [Operation("Fit", {"Bench": 1})], needs=["Frame", "Lid"]),
    ],
)
BEST = (
    "Frame Saw Bench 0 2, Frame Deburr Bench 2 5, Lid Burn Laser 0 3, Lid Paint Booth 3 4, "
    "Frame Paint Booth 6 8, Cart Fit Bench 8 9"
)


def schedule(text):
    rows = (row.split() for row in text.split(", "))
    return Schedule(ScheduledOperation(*row[:3], *map(int, row[3:])) for row in rows)


def shop(*parts, machine=None):
    return Instance("shop", [machine or Machine("M")], parts)


def step(name, after=(), time=1, family=None, **when):
    return Operation(name, {"M": time}, after, when, family)


def test_the_cart_is_read_back_from_its_best_schedule():
    best = schedule(BEST)
    assert ipps.check(CART, best) == []
    assert (optimum(CART, "makespan"), CART.total_min_time) == (9, 11)
    assert CART.ways_in(best) == {("Frame", "cutting"): "by hand"}
    assert measure(CART, best).setups == {"Bench": 0, "Laser": 0, "Booth": 2}
    assert [(setup.start, setup.time) for setup in setups_in(CART, best)] == [(4, 2)]
    path = critical_path(CART, best)
    assert [entry.end for entry in path] == [3, 4, 8, 9]
    assert [waits(CART, best)[e].cause for e in path] == ["release", "part", "set-up", "component"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Frame Deburr Bench 2 5, ", "", "Deburr: .* only some of the way by hand"),
        ("Frame Deburr Bench 2 5", "Frame Burn Laser 3 7", "part Frame: it mixes ways"),
        ("Frame Saw Bench 0 2, Frame Deburr Bench 2 5, ", "", "part Frame: it takes none"),
        ("Booth 6 8", "Booth 5 7", "machine Booth: .* set-up of 2 from white to black"),
        ("Bench 8 9", "Bench 7 8", "Fit: .* needs Frame, which is complete only at 8"),
    ],
)
def test_the_check_names_what_is_broken(old, new, message):
    with pytest.raises(InputError, match=message):
        raise InputError(ipps.check(CART, schedule(BEST.replace(old, new))))


def test_precedence_passes_through_a_skipped_operation():
    steps = [step("A"), step("B", "A", c="x"), step("C", "B"), step("D", c="y")]
    [problem] = ipps.check(shop(Part("P", steps)), schedule("P C M 0 1, P A M 1 2, P D M 2 3"))
    assert "its predecessor A allows 2" in problem.cause


def test_instants_that_start_together_are_set_up_in_the_order_listed():
    parts = [Part(name, [step("A", time=0)]) for name in "PQ"]
    instance = shop(*parts, machine=Machine("M", setups={"P": {"Q": 1}}))
    assert ipps.check(instance, schedule("Q A M 0 0, P A M 0 0")) == []
    assert len(ipps.check(instance, schedule("P A M 0 0, Q A M 0 0"))) == 1


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([Part("P", [step("A", c="x")])], "part P: the choice c has only one way, x"),
        (
            [Part("P", [step("A", c="x", d="x"), step("B", c="y"), step("C", d="y")])],
            "part P: the choices c and d overlap at operation A",
        ),
        (
            [Part("P", [step("A", c="x", d="x"), step("B", c="y", d="y")])],
            "part P: the choices c and d overlap",
        ),
        ([Part("P", [step("A", c=""), step("B", c="y")])], "operation A: .* the name is empty"),
        ([Part("P", [Operation("A", {"M": 1}, when="x")])], "operation A: `when` must map"),
        ([Part("P", [step("A", family=3)])], "operation A: in its family"),
        ([Part("P", [step("A")], needs=["Z"])], "part P: it needs Z, which is not a part"),
        ([Part("P", [step("A")], needs="P")], "part P: it needs itself"),
        (
            [Part(name, [step("A")], needs=needed) for name, needed in ("PQ", "QR", "RP")],
            "circle: P needs Q needs R needs P",
        ),
    ],
)
def test_faulty_choices_and_needs_are_named_with_their_part(parts, message):
    with pytest.raises(InputError, match=message):
        shop(*parts)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"setup": -1}, "the set-up time is negative"),
        ({"setups": {"a": {"b": -2}}}, "the set-up time from a to b is negative"),
        ({"setups": {"a": 2}}, "its set-ups must have the form"),
    ],
)
def test_faulty_setups_are_named_with_their_machine(given, message):
    with pytest.raises(InputError, match=f"machine M: {message}"):
        shop(Part("P", [step("A")]), machine=Machine("M", **given))


def test_a_family_that_no_operation_has_gets_a_note():
    booth = Machine("Booth", setups={"blak": {"white": 5}})
    document = instance_json.to_document(replace(CART, machines=[*CART.machines[:2], booth]))
    [note] = instance_json.from_document(document).notes
    assert "Booth name the family blak, which no operation has" in note


@given(extended_instances())
def test_json_holds_everything(instance):
    assert instance_json.from_document(instance_json.to_document(instance)) == instance


def test_version_2_is_written_only_when_needed():
    assert [instance_json.to_document(i)["version"] for i in (ipps.generate(1), CART)] == [1, 2]


@pytest.mark.parametrize(("case", "objective", "best"), extended_optima())
def test_no_bound_passes_a_known_optimum(case, objective, best):
    assert round(lower_bound(ipps.read(CASES / f"{case}.json"), Objective(objective)), 4) <= best


@given(extended_instances())
def test_no_bound_passes_the_optimum_found_by_enumeration(instance):
    assume(instance.tor <= 6)
    for objective in Objective:
        assert lower_bound(instance, objective) <= optimum(instance, objective)


def test_the_bound_counts_the_setups_that_cannot_be_avoided():
    parts = [Part(name, [step("A")]) for name in "PQR"]
    assert lower_bound(shop(*parts, machine=Machine("M", setup=4))) == 11


@given(extended_instances(max_parts=1, max_operations=6, setups=False))
def test_the_count_of_plans_includes_the_ways(instance):
    [part] = instance.parts
    plans = sum(
        all(ancestors(part, name).isdisjoint(order[place:]) for place, name in enumerate(order))
        for names in operation_sets(part)
        for order in permutations(names)
    )
    assert count_plans(part) == Count(plans)
    assert 1 <= count_plans(part, effort=3).value <= plans


@pytest.mark.parametrize("in_a_row", [True, False])
def test_thirty_choices_are_counted_without_listing_them(in_a_row):
    steps = [
        step(f"{way}{n}", [f"a{n - 1}", f"b{n - 1}"] * (in_a_row and n > 0), **{f"c{n}": way})
        for n in range(30)
        for way in "ab"
    ]
    [part] = shop(Part("P", steps)).parts
    assert (count_plans(part), count_routes(part)) == (Count(2**30, in_a_row), Count(2**30))


@pytest.mark.parametrize("seed", range(4))
def test_the_generator_adds_each_feature_to_the_same_shop(seed):
    shape = {"parts": 5, "operations": 40, "min_operations": 4, "seed": seed, "due_factor": 2}
    plain = ipps.generate(**shape)
    wider = ipps.generate(**shape, alternatives=2, max_setup=5, families=3, assemblies=2)
    assert [op.times for _, op in wider.operations] == [op.times for _, op in plain.operations]
    assert (len(wider.choices), wider.has_setups, wider.family_notes()) == (10, True, [])
    assert [bool(part.needs) for part in wider.parts] == [False] * 3 + [True] * 2
