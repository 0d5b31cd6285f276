import json
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ipps
from ipps.model.objectives import Objective, measure
from ipps.search.critical_path import Parameters, Stepper
from ipps.search.critical_path.budget import UNLIMITED, new_budget
from ipps.search.critical_path.construction import Builder
from ipps.search.critical_path.elite import Member
from ipps.search.critical_path.evolution import run_random
from ipps.search.critical_path.makespan import tabu
from ipps.search.critical_path.makespan.parameters import DEFAULT_PARAMETERS
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.decoding import decode, random_solution
from ipps.search.task import Monitor, Task
from tests.support import WHOLE_TIMES, extended_instances, instances

SHAPE = {"parts": 8, "operations": 48, "machines": 5, "flexibility": 2, "max_time": 30}
PLAIN = ipps.generate(**SHAPE, seed=2)
WIDER = ipps.generate(**SHAPE, alternatives=2, max_setup=9, families=3, assemblies=2)


def steps(instance, count, **options):
    return list(ipps.trace(instance, "critical-path", max_iterations=count, **options))


def by_number(instance, schedule):
    return {instance.index_of(entry) + 1: entry for entry in schedule}


def forbids(ban, move):
    if ban.kind == "way" or move.kind == "way":
        return ban.way == move.way
    return {
        "order": ban.operations[::-1] in move.turned,
        "rest": ban.operations == (move.operation,),
        "machine": (ban.operations, ban.machine, "machine")
        == ((move.operation,), move.machine, move.kind),
    }[ban.kind]


def assert_it_follows_its_rules(instance, run):
    for before, now in pairwise(run):
        assert now.value == measure(instance, now.schedule).makespan
        assert now.best == min(before.best, now.value)
        for move in now.candidates:
            is_banned = any(forbids(ban, move) for ban in before.tabu_list)
            verdict = "aspirated" if move.estimate < before.best else "tabu"
            assert move.status == (verdict if is_banned else "admissible")
            assert move.value == measure(instance, move.schedule).makespan
        if now.chosen is None:
            continue
        made = now.candidates[now.chosen]
        assert set(made.schedule) == set(now.schedule)
        rivals = [m for m in now.candidates if (m.kind == "way") == (made.kind == "way")]
        open_scores = [move.score for move in rivals if move.status != "tabu"]
        assert now.forced == (not open_scores)
        assert now.forced or made.score == min(open_scores)
        assert now.new_bans
        assert all(ban.until > now.iteration for ban in now.tabu_list)
        old, new = by_number(instance, now.before), by_number(instance, now.schedule)
        for first, second in made.turned:
            assert old[first].end <= old[second].start
            assert new[second].end <= new[first].start
        if made.kind == "way":
            assert made.estimate == made.value
            assert instance.ways_in(now.schedule)[made.way.part, made.way.choice] == made.way.way


@given(instances(4, 4, WHOLE_TIMES) | extended_instances(4, 5), st.integers(0, 99))
def test_every_step_follows_the_rules_that_it_shows(instance, seed):
    run = steps(instance, 12, seed=seed, start=random_solution(instance, seed))
    assert run[-1].stop_reason
    assert_it_follows_its_rules(instance, run)


@pytest.mark.parametrize(("instance", "more"), [(PLAIN, set()), (WIDER, {"way"})])
def test_a_longer_run_shows_every_kind_of_move_and_status(instance, more):
    run = steps(instance, 200, start=random_solution(instance, 1))
    assert_it_follows_its_rules(instance, run[:40])
    assert {m.status for step in run for m in step.candidates} == {
        "admissible",
        "tabu",
        "aspirated",
    }
    made = {step.candidates[step.chosen].kind for step in run[1:]}
    assert made == {"shift", "machine", "plan"} | more
    line = json.loads(json.dumps(run[5].to_dict()))
    assert line["candidates"][line["chosen"]]["value"] == line["value"]


def test_the_path_runs_without_a_pause_from_the_start_to_the_makespan():
    for step in steps(PLAIN, 20):
        entries = by_number(PLAIN, step.before)
        path = [entries[operation] for operation in step.path]
        assert [0, *(e.end for e in path)] == [*(e.start for e in path), step.origin.value]
        assert all(len({entries[o].machine for o in block}) == 1 for block in step.blocks)


@pytest.mark.parametrize("instance", [PLAIN, WIDER])
def test_watching_does_not_change_the_run(instance):
    run, halt = steps(instance, 300, seed=4), Monitor().halt
    prepared = PreparedInstance(instance, Objective.MAKESPAN)
    solution = Member.of(prepared, Builder(prepared).first(None, 4, halt)).solution
    state = tabu.begin(prepared, solution, run_random(4, 0), DEFAULT_PARAMETERS)
    budget = new_budget(2000, 300, UNLIMITED, prepared.bound, halt)
    tabu.search(prepared.shop, prepared.extensions, *state, solution, budget)
    assert set(prepared.schedule(state.graph.solution())) == set(run[-1].schedule)
    assert state.memory.choice["evaluations"][0] == run[-1].evaluations
    assert (
        run[0].schedule == ipps.solve(instance, "critical-path", seed=4, max_iterations=0).schedule
    )


def test_it_goes_on_from_any_record_and_begins_from_a_given_solution():
    start = random_solution(WIDER, 1)
    stepper = Stepper(Task(WIDER, Objective.MAKESPAN, Parameters(), start=start))
    run = [stepper.first()]
    for _ in range(30):
        run.append(stepper.after(run[-1], Monitor()))
    assert set(run[0].schedule) == set(decode(WIDER, start))
    assert stepper.after(run[9], Monitor()).to_dict() == run[10].to_dict()


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"objective": "flow-time"}, "makespan only"), ({"inner": (1, 0)}, "no inner")],
)
def test_it_refuses_what_it_cannot_show(options, cause):
    with pytest.raises(ipps.InputError, match=cause):
        steps(WIDER, 3, **options)


@pytest.mark.parametrize("instance", [PLAIN, WIDER])
def test_without_its_list_nothing_is_tabu_in_a_trace_or_a_run(instance):
    run = steps(instance, 150, memory=False)
    assert not any(step.tabu_list for step in run)
    assert {move.status for step in run for move in step.candidates} == {"admissible"}
    assert [step.value for step in run] != [step.value for step in steps(instance, 150)]
    solved = [
        ipps.solve(instance, "critical-path", max_iterations=300, memory=memory)
        for memory in (False, True)
    ]
    assert solved[0].value <= run[-1].best
    assert solved[0].evaluations != solved[1].evaluations
