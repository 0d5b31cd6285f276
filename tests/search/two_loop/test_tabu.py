from itertools import pairwise

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import ipps
from ipps import Instance, Machine, Operation, Part
from ipps.search.task import Monitor
from ipps.search.two_loop.outer import draw_pairs
from ipps.search.two_loop.readable import Search, swapped
from tests.reference import hierarchical_lines, lines, solution_of
from tests.support import (
    CASES,
    OBJECTIVES,
    ROOT,
    extended_instances,
    extended_optima,
    instances,
    known_optima,
)

objectives, seeds = st.sampled_from(OBJECTIVES), st.integers(0, 2**63 - 1)
LENGTHS = ("tabu_length", "stall_limit", "inner_tabu_length", "inner_stall_limit", "candidates")
SWITCHES = ("memory", "aspiration", "inner_memory", "inner_aspiration", "inner_loop")
parameters = st.fixed_dictionaries(
    {}, optional=dict.fromkeys(LENGTHS, st.integers(1, 5)) | dict.fromkeys(SWITCHES, st.booleans())
)


def traced(instance, *arguments, **options):
    return [record.to_dict() for record in ipps.trace(instance, *arguments, **options)]


@given(instances(max_parts=2) | extended_instances(max_parts=2), objectives, seeds, parameters)
def test_both_loops_follow_the_plain_python_method(instance, objective, seed, chosen):
    assume(instance.tor > 1)
    reference = Search(instance, objective, seed, **chosen)
    expected = lines(reference.outer_loop())
    assert traced(instance, "tabu", objective, seed, **chosen) == expected

    before, now = expected[-2:]
    place = now["iteration"], len(now["candidates"]) - 1
    start = swapped(solution_of(before), now["candidates"][-1]["swap"])
    inner = traced(instance, "tabu", objective, seed, inner=place, **chosen)
    assert inner == lines(reference.inner_loop(start, *place))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_an_inner_loop_over_several_blocks_of_lanes_follows_it_on_the_wider_problem(objective):
    features = {"alternatives": 2, "max_setup": 6, "families": 4, "assemblies": 3}
    dated = {"external_machines": 1, "max_release": 9, "due_factor": 1.2}
    instance = ipps.generate(parts=8, operations=40, **features, **dated)
    reference = Search(instance, objective, 1, inner_stall_limit=2)
    start = swapped(reference.start, draw_pairs(1, 1, 40, 40)[0])
    inner = ipps.trace(instance, "tabu", objective, 1, inner=(1, 0), inner_stall_limit=2)
    records = [record.to_dict() for record in inner]
    assert len(records[1]["candidates"]) > 32
    assert records == lines(reference.inner_loop(start, 1, 0))


def test_the_teaching_run_follows_the_plain_python_method():
    instance = ipps.read(ROOT / "data" / "examples" / "bike-workshop.json")
    expected = lines(Search(instance, "makespan", 20).outer_loop())
    assert traced(instance, seed=20) == expected


@given(instances() | extended_instances(max_operations=5), objectives, seeds, parameters)
def test_the_hierarchical_stages_follow_the_plain_python_method(instance, objective, seed, chosen):
    assume(instance.tor > 1)
    expected = hierarchical_lines(Search(instance, objective, seed, **chosen))
    assert traced(instance, "hierarchical", objective, seed, **chosen) == expected


def assert_rules_hold(records, length):
    for before, now in pairwise(records):
        candidates = now.candidates
        for candidate in candidates:
            status = "aspirated" if candidate.value < before.aspiration else "tabu"
            assert candidate.status == (
                status if candidate.entry in before.tabu_list else "admissible"
            )
        allowed = [candidate for candidate in candidates if candidate.status != "tabu"]
        assert now.forced == (not allowed)
        assert candidates[now.chosen] is min(allowed or candidates, key=lambda c: c.value)
        assert now.value == candidates[now.chosen].value
        assert now.aspiration == now.best == min(before.best, now.value)
        assert now.stall == (0 if now.best < before.best else before.stall + 1)
        assert now.tabu_list == (*before.tabu_list, now.tabu_list[-1])[-length:]
        assert ipps.check(now.loop.instance, now.schedule) == []


@given(instances(max_parts=4) | extended_instances(4, 5), objectives, seeds)
def test_the_tabu_and_aspiration_rules_hold_at_every_iteration(instance, objective, seed):
    assume(instance.tor > 1)
    for inner in (None, (1, 0)):
        records = list(ipps.trace(instance, "tabu", objective, seed, inner=inner))
        assert_rules_hold(records, instance.tor // 2)


@given(
    instances(max_parts=4) | extended_instances(4, 5),
    st.sampled_from(["tabu", "hierarchical"]),
    objectives,
    seeds,
)
def test_stepping_equals_solving(instance, method, objective, seed):
    *_, last = ipps.trace(instance, method, objective, seed)
    result = ipps.solve(instance, method, objective, seed)
    assert (result.value, result.evaluations) == (last.best, last.evaluations)
    assert result.schedule == last.best_rows.schedule(instance)
    assert result.lower_bound <= result.value


def test_the_worker_count_does_not_change_the_run():
    instance = ipps.generate(5, seed=1)
    runs = [traced(instance, max_iterations=2, workers=workers) for workers in (1, 3)]
    assert runs[0] == runs[1]


@pytest.mark.parametrize(("case", "objective", "optimum"), known_optima() + extended_optima())
def test_a_few_seeds_reach_the_known_optimum(case, objective, optimum):
    instance = ipps.read(CASES / f"{case}.json")
    best = min(ipps.solve(instance, "tabu", objective, seed).value for seed in range(25))
    assert round(best, 4) == optimum


@pytest.mark.parametrize(("operations", "wanted", "count"), [(2, 2, 1), (3, 3, 3), (9, 9, 9)])
def test_the_swaps_of_an_iteration_are_distinct_pairs(operations, wanted, count):
    pairs = draw_pairs(4, 1, operations, wanted)
    assert len(set(pairs)) == len(pairs) == count
    assert all(1 <= a < b <= operations for a, b in pairs)


def shop(*parts):
    listed = [
        Part(f"P{p}", [Operation(f"O{o}", times) for o, times in enumerate(part)])
        for p, part in enumerate(parts)
    ]
    return Instance("degenerate", [Machine("A"), Machine("B")], listed)


def test_one_operation_runs_the_inner_loop_once_and_stops():
    for seed in range(6):
        result = ipps.solve(shop([{"A": 5, "B": 2}]), seed=seed)
        assert (result.value, result.stop_reason, result.iterations) == (2, "no-moves", 1)


def test_without_flexibility_an_inner_loop_is_one_decode():
    instance = shop([{"A": 2}, {"B": 3}], [{"B": 1}, {"A": 4}])
    assert len(traced(instance, inner=(1, 0))) == 1
    result = ipps.solve(instance)
    assert result.evaluations == 1 + instance.tor * result.iterations


@pytest.mark.parametrize("method", ["tabu", "hierarchical"])
def test_zero_times_give_a_zero_makespan(method):
    result = ipps.solve(shop([{"A": 0, "B": 0}, {"B": 0}], [{"A": 0}]), method)
    assert (result.value, result.optimal, result.gap) == (0, True, 0)


def test_a_time_limit_ends_even_the_first_iteration():
    instance = ipps.generate(parts=100, operations=2000, flexibility=4)
    result = ipps.solve(instance, time_limit=0.05)
    assert (result.stop_reason, result.iterations) == ("time-limit", 0)
    assert ipps.check(instance, result.schedule) == []


def test_stop_keeps_the_best_so_far():
    instance = ipps.generate(3)
    monitor = Monitor(lambda progress: progress.iteration == 2 and monitor.stop())
    result = ipps.solve(instance, monitor=monitor)
    assert result.stop_reason == "stopped"
    assert result.value == ipps.solve(instance, max_iterations=2).value


def test_a_given_start_is_iteration_zero():
    instance = shop([{"A": 2, "B": 9}, {"B": 3}])
    start = ipps.Solution([1, 2], ["B", "B"])
    assert next(ipps.trace(instance, start=start)).solution == start


def test_hierarchical_planning_says_when_there_are_external_machines():
    [note] = ipps.solve(ipps.read(CASES / "worked-example.json"), "hierarchical").notes
    assert "external machines" in note
    assert not ipps.solve(ipps.generate(1), "hierarchical").notes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "magic"}, "method: 'magic' is unknown"),
        ({"objective": "cost"}, "objective: 'cost' is unknown"),
        ({"tabu_length": 0}, "tabu_length: 0 is not between 1"),
        ({"tabu_lenght": 3}, "try tabu_length"),
        ({"seed": -1}, "seed: -1 is not between"),
        ({"time_limit": float("nan")}, "time_limit"),
    ],
)
def test_bad_settings_are_refused_by_name(options, message):
    with pytest.raises(ipps.InputError, match=message):
        ipps.solve(shop([{"A": 1}]), **options)


@pytest.mark.parametrize("method", ["tabu", "hierarchical"])
def test_without_the_inner_loop_the_machines_stay_as_at_the_start(method):
    instance = ipps.generate(seed=1)
    assert len({record.machines for record in ipps.trace(instance, method)}) > 1
    assert len({record.machines for record in ipps.trace(instance, method, inner_loop=False)}) == 1
