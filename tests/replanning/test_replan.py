import json
from dataclasses import replace
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ipps
from ipps import InputError, Instance, Machine, Operation, Part, ScheduledOperation
from ipps.cli import main
from ipps.formats import schedules
from ipps.model.choices import network, selections
from ipps.model.objectives import Objective, measure
from ipps.replanning import replan as replanning
from ipps.replanning.situation import Situation, key_of
from tests.support import OBJECTIVES, limited_instances

SHOP = Instance(
    "Two saws",
    [Machine("Saw"), Machine("Spare"), Machine("Drill")],
    [
        Part(
            "A",
            [Operation("Cut", {"Saw": 4, "Spare": 5}), Operation("Bore", {"Drill": 2}, ["Cut"])],
        ),
        Part("B", [Operation("Cut", {"Saw": 3, "Spare": 4})]),
        Part("C", [Operation("Bore", {"Drill": 1})]),
    ],
)
PLAN = [
    ScheduledOperation("A", "Cut", "Saw", 0, 4),
    ScheduledOperation("A", "Bore", "Drill", 4, 6),
    ScheduledOperation("B", "Cut", "Saw", 4, 7),
    ScheduledOperation("C", "Bore", "Drill", 6, 7),
]
RUSH = Instance("Rush", [Machine("Drill")], [Part("R", [Operation("Bore", {"Drill": 2})], due=4)])


def spans(schedule):
    return {key_of(entry): (entry.machine, entry.start, entry.end) for entry in schedule}


def test_a_breakdown_moves_what_it_must_and_nothing_else():
    result = ipps.replan(SHOP, PLAN, 3, down=[("Saw", 4, 10)])
    assert (result.pushed, result.value, result.optimal, result.moved) == (13, 7, True, 1)
    assert spans(result.schedule) == spans(PLAN) | {("B", "Cut"): ("Spare", 3, 7)}


@pytest.mark.parametrize(("pauses", "span"), [(True, ("Saw", 0, 6)), (False, ("Saw", 4, 8))])
def test_interrupted_work_pauses_or_is_done_again(pauses, span):
    shop = replace(SHOP, machines=[Machine("Saw", pauses=pauses), *SHOP.machines[1:]])
    result = ipps.replan(shop, PLAN, 2, down=[("Saw", 2, 4)])
    assert spans(result.pushed_schedule)["A", "Cut"] == span
    assert any("done again" in note for note in result.notes) != pauses


def test_a_rush_order_goes_last_when_pushed_and_first_when_planned():
    result = ipps.replan(SHOP, PLAN, 1.5, add=RUSH, objective="tardiness")
    assert (result.pushed, result.value, result.moved) == (5, 0, 0)
    assert spans(result.schedule)["R", "Bore"][1] >= 1.5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"at": 8}, "outside the schedule, which ends at 7"),
        ({"at": 1, "down": [("Saw", 40, 50)]}, "40 lies outside the schedule"),
        ({"at": -1}, "0 or more"),
        ({"at": float("nan")}, "not a time"),
        ({"at": 1, "down": [("Sawe", 1, 2)]}, "no machine 'Sawe'"),
        ({"at": 1, "down": [("Saw", 3, 2)]}, "not after its start"),
        ({"at": 1, "down": ("Saw", 1, 2)}, "a list of"),
        (
            {"at": 5, "down": [("Saw", 1, 2)]},
            "A Cut on Saw is interrupted.*Replan from an earlier time",
        ),
        ({"at": 1, "add": SHOP}, "already has a part"),
        ({"at": 1, "add": ipps.generate(1)}, "no machine 'M"),
        ({"at": 1, "schedule": PLAN[1:]}, "another instance"),
    ],
)
def test_what_cannot_be_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        ipps.replan(SHOP, **{"schedule": PLAN} | arguments)


def best_by_enumeration(situation, objective):
    instance, values = situation.instance, []
    for picks in product(*map(selections, instance.parts)):
        options = [
            [ScheduledOperation(part.name, op.name, machine, 0, 0) for machine in op.times]
            for part, picked in zip(instance.parts, picks, strict=True)
            for op in part.operations
            if op.name in network(part, picked) and (part.name, op.name) not in situation.begun
        ]
        for order in (o for chosen in product(*options) for o in permutations(chosen)):
            if not ipps.check(instance, schedule := situation.timed(order)):
                values.append(measure(instance, schedule).value(objective))
    return min(values)


@settings(max_examples=40)
@given(limited_instances(2, 2), st.sampled_from(OBJECTIVES), st.integers(0, 99), st.data())
def test_the_past_stays_and_the_rest_is_optimal(instance, objective, seed, data):
    plan = ipps.decode(instance, ipps.random_solution(instance, seed))
    now = data.draw(st.integers(0, int(measure(instance, plan).makespan)))
    start = min(now + data.draw(st.integers(0, 3)), int(measure(instance, plan).makespan))
    down = data.draw(st.sampled_from(instance.machines)).name, start, start + 4
    result = ipps.replan(
        instance, plan, now, [down], objective=objective, time_limit=600, workers=1
    )

    old, new = spans(plan), spans(result.schedule)
    assert ipps.check(result.instance, result.schedule) == []
    for key, (machine, begin, end) in old.items():
        is_hit = machine == down[0] and end > start
        if begin < now and not is_hit:
            assert new[key] == old[key]
    assert all(span[1] >= now or span[:2] == old[key][:2] for key, span in new.items())
    assert result.moved == sum(new.get(key, ())[:2] != span[:2] for key, span in old.items())
    assert result.value <= result.pushed
    best = best_by_enumeration(Situation(result.instance, plan, now), Objective(objective))
    assert (result.value, result.optimal) == (best, True)


def test_a_shop_too_large_for_the_solver_is_searched(monkeypatch):
    monkeypatch.setattr(replanning, "_MOST_FOR_THE_SOLVER", 0)
    result = ipps.replan(SHOP, PLAN, 3, down=[("Saw", 4, 10)], time_limit=60)
    assert (result.value, result.moved, result.optimal) == (7, 1, True)


def test_the_command_gives_the_fields_of_solve_and_two_more(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    ipps.write(SHOP, "shop.json"), ipps.write(RUSH, "rush.json")
    (tmp_path / "plan.csv").write_bytes(schedules.to_bytes(SHOP, PLAN, "csv"))
    assert main(["solve", "shop.json", "--json"]) == 0
    solved = json.loads(capsys.readouterr().out)
    words = "replan shop.json plan.csv --at 3 --down Saw 4 10 --add rush.json"
    assert main([*words.split(), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert set(found) == {*solved, "pushed", "moved"}
    assert (found["pushed"], found["value"], len(found["schedule"])) == (13, 8, 5)
    assert main(words.replace("--at 3", "--at noon").split()) == 2
    assert "--at: 'noon' is not a number" in capsys.readouterr().err
