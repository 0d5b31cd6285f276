"""Every feature against every method, objective and format: a checked result, a stated loss, or a
refusal by name. A new feature needs a row in `WITH`, and a new objective needs nothing."""

import warnings
from dataclasses import MISSING, fields, replace
from functools import cache

import pytest

import ipps
from ipps import Clock, Cycle, InputError, Instance, Machine, Operation, Part, Resource
from ipps.formats.own import instance_json
from ipps.formats.writers import WRITERS
from ipps.model.features import Feature
from ipps.model.objectives import Objective
from ipps.model.scope import Scope
from ipps.search.critical_path import prepared
from ipps.search.methods import METHODS
from ipps.search.two_loop.kernels import workspace
from ipps.study.analysis.ladder import ladder
from ipps.study.plan.presets import Request
from ipps.ui.build import checking, draft
from tests.exhaustive import optimum

BARE = Instance(
    "Bare",
    [Machine("M1"), Machine("M2")],
    [
        Part("P1", [Operation("O1", {"M1": 3, "M2": 4}), Operation("O2", {"M2": 2}, ["O1"])]),
        Part("P2", [Operation("O1", {"M1": 2}), Operation("O2", {"M1": 5, "M2": 3}, ["O1"])]),
    ],
)


def machine(shop, **changes):
    return replace(shop, machines=[shop.machines[0], replace(shop.machines[1], **changes)])


def part(shop, **changes):
    return replace(shop, parts=[shop.parts[0], replace(shop.parts[1], **changes)])


def operations(shop, *changes):
    changed = zip(shop.parts[1].operations, changes, strict=True)
    return part(shop, operations=[replace(operation, **change) for operation, change in changed])


WITH = {
    Feature.TRANSPORT: lambda shop: machine(shop, external=True, transport=2),
    Feature.RELEASE_DATES: lambda shop: part(shop, release=4),
    Feature.DUE_DATES: lambda shop: part(shop, due=3),
    Feature.WEIGHTS: lambda shop: part(shop, tardiness_weight=2),
    Feature.WAYS: lambda shop: operations(shop, {"when": {"c": "a"}}, {"when": {"c": "b"}}),
    Feature.SETUPS: lambda shop: machine(shop, setup=3),
    Feature.FAMILIES: lambda shop: operations(shop, {}, {"family": "red"}),
    Feature.ASSEMBLIES: lambda shop: part(shop, needs=["P1"]),
    Feature.DOWN_TIME: lambda shop: machine(shop, down=[(1, 3)], cycle=Cycle(7, [(5, 7)])),
    Feature.RESOURCES: lambda shop: operations(
        replace(shop, resources=[Resource("Jig")]), {"uses": {"Jig": 1}}, {"uses": {"Jig": 1}}
    ),
    Feature.TRAVEL: lambda shop: replace(
        shop, machines=[replace(shop.machines[0], travel={"M2": 2}), shop.machines[1]]
    ),
    Feature.CLOCK: lambda shop: replace(shop, clock=Clock("2031-03-03T06:00", "hour")),
    Feature.OVERDUE: lambda shop: part(shop, due=-3),
}
SHOPS = {feature.name: WITH[feature](BARE) for feature in Feature} | {"ALL": BARE}
for add in WITH.values():
    SHOPS["ALL"] = add(SHOPS["ALL"])
best = cache(optimum)


def test_every_optional_field_belongs_to_a_feature():
    optional = {
        (owner, field.name)
        for owner in (Instance, Machine, Part, Operation)
        for field in fields(owner)
        if field.default is not MISSING
    }
    in_table = {(feature.owner, name) for feature in Feature for name in feature.fields}
    known_by_their_own_class = {(Instance, "resources"), (Operation, "uses"), (Instance, "clock")}
    assert optional - in_table - known_by_their_own_class == {
        (Instance, "notes"),
        (Operation, "after"),
    }


@pytest.mark.parametrize("feature", Feature)
def test_a_feature_is_noticed_and_sets_the_version(feature):
    implied = {Feature.DUE_DATES} if feature is Feature.OVERDUE else set()
    assert (BARE.features, SHOPS[feature.name].features) == (set(), {feature} | implied)
    assert instance_json.to_document(SHOPS[feature.name])["version"] == feature.version


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("method", list(METHODS))
def test_a_method_gives_a_checked_result_or_refuses_by_name(method, objective):
    scope = METHODS[method].scope
    for name, shop in SHOPS.items():
        if not scope.covers(shop, objective):
            with pytest.raises(InputError) as refusal:
                ipps.solve(shop, method, objective)
            named = [feature.label for feature in shop.features - scope.features] or [objective]
            assert all(label in str(refusal.value) for label in named)
            continue
        result = ipps.solve(shop, method, objective, max_iterations=200, workers=1)
        least = float(best(shop, objective))
        assert ipps.check(shop, result.schedule) == [], name
        assert result.lower_bound <= least <= result.value, name
        assert result.value == least or not METHODS[method].exact, name


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize("feature", Feature)
def test_a_format_keeps_a_feature_or_says_that_it_is_lost(feature, suffix, tmp_path):
    shop, path = SHOPS[feature.name], tmp_path / f"shop.{suffix}"
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        ipps.write(shop, path)
    back = ipps.read(path)
    is_told = any(feature.label in str(warning.message) for warning in told)
    assert is_told or feature in back.features
    assert is_told or all(best(back, each) == best(shop, each) for each in Objective)


@pytest.mark.parametrize("name", SHOPS)
def test_build_keeps_every_feature(name):
    assert checking.check(draft.from_instance(SHOPS[name])) == (SHOPS[name], [])


def test_a_study_and_the_ladder_refuse_an_objective_before_any_run(monkeypatch):
    narrowed = replace(METHODS["cpsat"], scope=Scope(objectives={Objective.MAKESPAN}))
    monkeypatch.setitem(METHODS, "cpsat", narrowed)
    with pytest.raises(InputError, match="cpsat: its model has no objective flow-time"):
        next(ladder(BARE, "flow-time", 1))
    with pytest.raises(InputError, match="cpsat: its model has no objective flow-time"):
        Request("paper", classes=[1], cpsat_reference=1).study()


MIXED = {"alternatives": 1, "max_setup": 4, "families": 3, "assemblies": 1}
DATED = {"external_machines": 1, "max_release": 6, "due_factor": 1.2}


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("method", ["tabu", "hierarchical"])
@pytest.mark.parametrize("features", [DATED, DATED | MIXED], ids=["plain", "extended"])
def test_the_papers_search_is_the_same_on_the_general_decoder(
    features, method, objective, monkeypatch
):
    shop = ipps.generate(1, seed=3, **features)

    def trace():
        return [step.to_dict() for step in ipps.trace(shop, method, objective, max_iterations=5)]

    in_lanes = trace()
    monkeypatch.setattr(workspace, "LANES", Scope(objectives=set()))
    assert workspace.valuation_for(shop, objective) == workspace.DECODER
    assert trace() == in_lanes


@pytest.mark.parametrize("features", [DATED, DATED | MIXED], ids=["plain", "extended"])
def test_critical_path_finds_the_makespan_without_its_graph(features, monkeypatch):
    shop = ipps.generate(1, seed=3, **features)
    proven = ipps.solve(shop, "cpsat")
    monkeypatch.setattr(Scope, "covers", lambda scope, *_: scope is not prepared.GRAPH)
    assert not prepared.PreparedInstance(shop, Objective.MAKESPAN).on_graph
    assert proven.optimal
    assert ipps.solve(shop, "critical-path", max_evaluations=400_000).value == proven.value
