import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ipps
from ipps.model.objectives import measure
from ipps.search.decoding import decode, random_solution
from ipps.search.task import Monitor
from tests.support import (
    CASES,
    OBJECTIVES,
    extended_instances,
    extended_optima,
    instances,
    known_optima,
)

MEDIUM = ipps.generate(4, seed=1)


def solve(instance=MEDIUM, objective="flow-time", **settings):
    return ipps.solve(instance, "genetic", objective, **settings)


@pytest.mark.parametrize(("case", "objective", "optimum"), known_optima() + extended_optima())
def test_it_finds_the_optimum_of_small_cases(case, objective, optimum):
    result = solve(ipps.read(CASES / f"{case}.json"), objective, max_evaluations=20_000)
    assert result.value == pytest.approx(optimum, abs=1e-4)


@settings(max_examples=30)
@given(
    instances() | extended_instances(3, 5), st.sampled_from(OBJECTIVES), st.sampled_from([2, 3, 30])
)
def test_the_reported_best_is_the_value_of_a_feasible_schedule(instance, objective, population):
    try:
        result = solve(instance, objective, max_evaluations=200, population=population)
    except ipps.InputError as error:
        assert "too large" in str(error)  # noqa: PT017
        return
    assert not ipps.check(instance, result.schedule)
    assert result.history[-2].best == result.value


def test_a_seed_fixes_the_run():
    first, again, other = (solve(seed=seed, max_evaluations=3000) for seed in (1, 1, 2))
    assert first.schedule == again.schedule != other.schedule


def test_it_begins_at_the_shared_start():
    start = random_solution(MEDIUM, 7)
    assert solve(start=start, max_evaluations=1).schedule == decode(MEDIUM, start)
    assert (
        solve(seed=7, max_evaluations=0).value == measure(MEDIUM, decode(MEDIUM, start)).flow_time
    )


def test_budgets_are_used_up_exactly_even_after_a_stall():
    result = solve(max_evaluations=12_345, stall_generations=2)
    assert (result.evaluations, result.stop_reason) == (12_345, "evaluation-limit")
    result = solve(max_iterations=7, population=10)
    assert (result.iterations, result.evaluations) == (7, 80)
    assert result.stop_reason == "iteration-limit"
    assert solve(time_limit=0.05, stall_generations=2).stop_reason == "time-limit"


def test_without_a_budget_it_ends_when_it_stalls():
    result = solve(population=10, stall_generations=20)
    assert result.stop_reason == "stalled"
    assert result.evaluations == result.history[-2].evaluations + 200


def test_stop_keeps_the_best_so_far():
    monitor = Monitor(lambda progress: progress.evaluations > 500 and monitor.stop())
    result = solve(time_limit=60, monitor=monitor)
    assert result.stop_reason == "stopped"
    assert result.value == monitor.progress.best < result.history[0].best


def test_breeding_beats_fresh_populations_at_equal_evaluations():
    bred, only_founded = (
        [solve(seed=seed, max_evaluations=2000, population=size).value for seed in range(5)]
        for size in (20, 2000)
    )
    assert max(bred) < min(only_founded)
