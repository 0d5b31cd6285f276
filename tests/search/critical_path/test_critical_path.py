import threading

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import ipps
from ipps.model.objectives import Objective
from ipps.search.critical_path import prepared as problem_module
from ipps.search.critical_path.budget import UNLIMITED, new_budget
from ipps.search.critical_path.construction import Builder
from ipps.search.critical_path.elite import Member, PathRelinking, survivors
from ipps.search.critical_path.makespan import tabu
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.sums import annealing
from ipps.search.decoding import decode, random_solution
from ipps.search.task import Monitor
from tests.exact.support import DEGENERATE, assume_it_adds_up
from tests.exhaustive import optimum
from tests.support import (
    CASES,
    OBJECTIVES,
    extended_instances,
    extended_optima,
    instances,
    known_optima,
)

NEVER = np.zeros(1, np.int64)
HARD = ipps.generate(parts=20, operations=200, machines=12, flexibility=2, max_time=50)
SEARCHES = {"makespan": tabu, "flow-time": annealing, "tardiness": annealing}


def solve(instance, objective="makespan", **options):
    return ipps.solve(instance, "critical-path", objective, **options)


@pytest.mark.parametrize(("case", "objective", "best"), known_optima() + extended_optima())
def test_it_finds_the_known_optima(case, objective, best):
    result = solve(ipps.read(CASES / f"{case}.json"), objective, runs=8)
    assert result.value == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("name", DEGENERATE)
def test_it_finds_the_optimum_of_degenerate_instances(name, objective):
    instance = DEGENERATE[name]
    assert solve(instance, objective, runs=4).value == pytest.approx(optimum(instance, objective))


@given(instances(max_parts=2), st.sampled_from(OBJECTIVES))
def test_the_optimum_lies_between_its_bound_and_its_value(instance, objective):
    assume_it_adds_up(instance, objective)
    result, best = solve(instance, objective, runs=2), optimum(instance, objective)
    assert result.lower_bound <= best * (1 + 1e-12)
    assert best <= result.value * (1 + 1e-12)


@given(extended_instances(max_operations=4), st.sampled_from(OBJECTIVES))
def test_it_finds_the_optimum_with_ways_setups_and_needs_together(instance, objective):
    assume(instance.tor <= 8)
    result, best = solve(instance, objective, runs=12, workers=1), optimum(instance, objective)
    assert result.lower_bound <= best * (1 + 1e-12)
    assert result.value == pytest.approx(best)


@given(
    instances(max_parts=5, max_operations=5) | extended_instances(max_parts=5, max_operations=7),
    st.sampled_from(OBJECTIVES),
    st.integers(0, 99),
)
def test_a_child_and_its_local_search_are_feasible_and_know_their_cost(instance, objective, seed):
    assume_it_adds_up(instance, objective)
    prepared, random = PreparedInstance(instance, Objective(objective)), np.random.default_rng(seed)
    builder = Builder(prepared)
    parents = builder.build(random, NEVER), builder.build_as_flow(random, NEVER)
    solution = PathRelinking(prepared).relink(*parents, random)
    assert not ipps.check(instance, prepared.schedule(solution))
    before, budget = (
        Member.of(prepared, solution).cost,
        new_budget(500, UNLIMITED, UNLIMITED, -1, NEVER),
    )
    SEARCHES[objective].improve(prepared, solution, random, budget)
    assert not ipps.check(instance, prepared.schedule(solution))
    assert Member.of(prepared, solution).cost == budget.best[0] <= before


def test_a_flow_begins_with_the_parts_that_are_light_on_the_first_machine():
    def part(name, first, second):
        steps = ipps.Operation("A", {"M": first}), ipps.Operation("B", {"N": second}, ["A"])
        return ipps.Part(name, steps)

    parts = [part("heavy", 9, 1), part("light", 1, 9)]
    instance = ipps.Instance("flow", [ipps.Machine("M"), ipps.Machine("N")], parts)
    prepared = PreparedInstance(instance, Objective.MAKESPAN)
    solution = Builder(prepared).build_as_flow(np.random.default_rng(0), NEVER)
    assert Member.of(prepared, solution).cost == 11


def test_thirty_choices_of_a_part_are_picked_without_listing_its_plans():
    instance = ipps.generate(parts=2, operations=240, alternatives=30, machines=8)
    result = solve(instance, runs=2)
    assert len(instance.ways_in(result.schedule)) == len(instance.choices) == 60
    assert result.value <= 1.05 * result.lower_bound


@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
def test_one_run_swaps_a_bad_way_with_the_choice_inside_it(objective):
    steps = [
        ipps.Operation("Slow", {"M": 20}, when={"cut": "slow"}),
        ipps.Operation("Saw", {"M": 2, "N": 9}, when={"cut": "fast"}),
        ipps.Operation("File", {"N": 8}, ["Saw"], {"cut": "fast", "edge": "file"}),
        ipps.Operation("Grind", {"N": 1}, ["Saw"], {"cut": "fast", "edge": "grind"}),
        ipps.Operation("Paint", {"M": 1}, ["Slow", "File", "Grind"]),
    ]
    instance = ipps.Instance("cut", [ipps.Machine("M"), ipps.Machine("N")], [ipps.Part("P", steps)])
    prepared = PreparedInstance(instance, Objective(objective))
    start = ipps.Solution([5, 4, 3, 2, 1], ["M", "N", "N", "N", "M"], ["slow", "file"])
    solution, search = prepared.solution(decode(instance, start)), SEARCHES[objective]
    search.improve(
        prepared, solution, np.random.default_rng(0), new_budget(99, 99, UNLIMITED, -1, NEVER)
    )
    assert [entry.operation for entry in prepared.schedule(solution)] == ["Saw", "Grind", "Paint"]


def test_the_elite_holds_no_twins_while_there_are_others():
    prepared, random = PreparedInstance(HARD, Objective.MAKESPAN), np.random.default_rng(0)
    members = [Member.of(prepared, Builder(prepared).build(random, NEVER)) for _ in range(3)]
    members.sort(key=lambda member: member.cost)
    twin = Member.of(prepared, members[0].solution)
    assert survivors([*members, twin], 3, spacing=0) == members


@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
def test_an_iteration_budget_gives_one_result_on_any_number_of_workers(objective):
    one, *others = (solve(HARD, objective, max_iterations=120_000, workers=n) for n in (1, 2, 5))
    assert (one.stop_reason, one.iterations) == ("iteration-limit", 120_000)
    for other in others:
        assert (other.schedule, other.evaluations) == (one.schedule, one.evaluations)
    assert solve(HARD, objective, seed=1, max_iterations=120_000).schedule != one.schedule


def test_it_stops_at_the_lower_bound():
    result = solve(ipps.generate(7), time_limit=600)
    assert (result.stop_reason, result.optimal) == ("optimal", True)


@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
def test_stop_keeps_the_best_so_far(objective):
    monitor = Monitor(lambda now: now.iteration and threading.Thread(target=monitor.stop).start())
    result = solve(HARD, objective, time_limit=600, monitor=monitor)
    assert result.stop_reason == "stopped"
    assert result.value == min(step.best for step in result.history) < result.history[0].best


def test_no_time_at_all_still_gives_a_schedule():
    result = solve(HARD, time_limit=0)
    assert result.stop_reason == "time-limit"
    assert not ipps.check(HARD, result.schedule)


@pytest.mark.parametrize("time_limit", [0, 600])
def test_a_clock_that_has_not_ticked_divides_nothing_by_zero(time_limit):
    class Frozen(Monitor):
        seconds = 0.0

        def stop(self, reason=None):
            """The alarm is late, too."""

        def report(self, best, iteration=None, *others):
            if iteration > 40_000:
                super().stop()

    assert solve(HARD, time_limit=time_limit, monitor=Frozen()).stop_reason == "stopped"


def test_an_evaluation_limit_ends_a_search_that_has_no_move(monkeypatch):
    monkeypatch.setattr(problem_module, "cost_bound", lambda *_: 0)
    operations = [ipps.Operation("A", {"M": 1}), ipps.Operation("B", {"N": 1}, ["A"])]
    chain = ipps.Instance(
        "chain", [ipps.Machine("M"), ipps.Machine("N")], [ipps.Part("P", operations)]
    )
    assert solve(chain, max_evaluations=10_000).stop_reason == "evaluation-limit"


@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
@pytest.mark.parametrize("limit", [{"max_iterations": 50}, {"max_evaluations": 30_000}])
def test_it_never_returns_worse_than_its_start_and_repeats_itself(objective, limit):
    good = solve(HARD, objective, runs=2)
    rank = {
        (e.part, e.operation): (place, e.machine) for place, e in enumerate(good.schedule[::-1], 1)
    }
    rows = [rank[part.name, operation.name] for part, operation in HARD.operations]
    start = ipps.Solution(*zip(*rows, strict=True))
    one, other = (solve(HARD, objective, start=start, workers=n, **limit) for n in (1, 3))
    assert one.value <= good.value
    assert one.schedule == other.schedule


def test_it_begins_from_a_given_solution():
    start = random_solution(HARD, 3)
    assert set(solve(HARD, start=start, max_iterations=0).schedule) == set(decode(HARD, start))
