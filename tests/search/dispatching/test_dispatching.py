import json
import math
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ipps
from ipps import Instance, Machine, Operation, Part
from ipps.model.objectives import Objective
from ipps.search.dispatching import Parameters, Stepper, first_solution
from ipps.search.dispatching.rules import BUILT_IN, MACHINE_RULES
from ipps.search.task import Monitor, Task
from tests.exhaustive import optimum
from tests.support import CASES, FRACTIONAL_TIMES, OBJECTIVES, extended_instances, instances

KINDS = st.sampled_from(["non-delay", "active"])
SETTINGS = st.fixed_dictionaries(
    {
        "rule": st.sampled_from(BUILT_IN),
        "machine_rule": st.sampled_from(MACHINE_RULES),
        "schedule": KINDS,
    }
)
EXAMPLE = ipps.read(CASES / "worked-example.json")
JOBS = st.lists(
    st.tuples(st.integers(1, 9), st.integers(0, 25), st.integers(1, 4)), min_size=1, max_size=5
)


def dispatch(instance, rule="spt", objective="makespan", **settings):
    return ipps.solve(instance, "dispatching", objective, rule=rule, **settings)


def one_machine(jobs):
    parts = [
        Part(f"P{n}", [Operation("O", {"M": time})], due=due, tardiness_weight=weight)
        for n, (time, due, weight) in enumerate(jobs)
    ]
    return Instance("one machine", [Machine("M")], parts)


@settings(max_examples=30)
@given(JOBS, KINDS)
def test_on_one_machine_the_rules_are_optimal_for_what_theory_says(jobs, kind):
    def figures(order):
        ends = [sum(job[0] for job in order[: place + 1]) for place in range(len(order))]
        pairs = list(zip(order, ends, strict=True))
        return {
            "spt": sum(ends),
            "edd": max(end - due for (_, due, _), end in pairs),
            "wspt": sum(weight * end for (_, _, weight), end in pairs),
        }

    every = [figures(order) for order in permutations(jobs)]
    for rule in ("spt", "edd", "wspt"):
        schedule = dispatch(one_machine(jobs), rule, schedule=kind).schedule
        order = [jobs[int(entry.part[1:])] for entry in schedule]
        assert figures(order)[rule] == min(each[rule] for each in every)


@pytest.mark.parametrize("rule", BUILT_IN)
def test_ties_go_to_file_order(rule):
    schedule = dispatch(one_machine([(2, 9, 1)] * 4), rule).schedule
    assert [entry.part for entry in schedule] == ["P0", "P1", "P2", "P3"]


def textbook_value(rule, one, waiting):
    slack = one.due - one.start - one.remaining_work
    if rule == "atc":
        if not one.weight or one.due == math.inf:
            return 0
        mean = sum(each.time for each in waiting) / len(waiting)
        return one.weight / one.time * math.exp(-max(0, slack) / 2 / mean) if one.time else math.inf
    per_weight = one.time / one.weight if one.weight else math.inf
    values = one.time, one.time, one.arrival, one.due, per_weight, one.remaining_work, slack
    return values[BUILT_IN.index(rule)]


@settings(max_examples=120)
@given(
    extended_instances(4, 4) | instances(times=FRACTIONAL_TIMES),
    SETTINGS,
    st.sampled_from(OBJECTIVES),
)
def test_the_trace_is_the_run_and_its_winners_have_the_best_textbook_value(instance, given, goal):
    result = ipps.solve(instance, "dispatching", goal, **given)
    start, *steps = ipps.trace(instance, "dispatching", goal, **given)
    assert (start.schedule, steps[-1].schedule) == ((), result.schedule)
    assert (steps[-1].value, steps[-1].stop_reason) == (result.value, "finished")
    assert [step.clock for step in steps] == sorted(step.clock for step in steps)
    for step, entry in zip(steps, result.schedule, strict=True):
        values = [textbook_value(given["rule"], each, step.waiting) for each in step.waiting]
        assert [each.value for each in step.waiting] == pytest.approx(values)
        best = (max if given["rule"] in ("lpt", "mwkr", "atc") else min)(values)
        assert step.winner.value == pytest.approx(best)
        assert (step.winner.name, step.winner.start) == (entry.operation, entry.start)
        part = next(part for part in instance.parts if part.name == entry.part)
        left = {e.operation for e in result.schedule[step.iteration - 1 :] if e.part == entry.part}
        work = sum(min(op.times.values()) for op in part.operations if op.name in left)
        assert step.winner.remaining_work == pytest.approx(work)
        assert entry.machine in step.explanation
        json.dumps(step.to_dict(), allow_nan=False)
    rows = ipps.Solution.from_schedule(instance, result.schedule)
    assert set(ipps.decode(instance, rows)) == set(result.schedule)


@settings(max_examples=40)
@given(st.integers(0, 999), SETTINGS)
def test_no_operation_can_start_earlier_in_the_way_that_its_kind_forbids(seed, given):
    instance = ipps.generate(parts=4, operations=12, machines=3, max_release=6, seed=seed)
    schedule = ipps.solve(instance, "dispatching", **given).schedule
    for entry in schedule:
        part, operation = instance.operations[instance.index_of(entry)]
        own = [other for other in schedule if other.part == entry.part]
        ready = max([part.release, *(e.end for e in own if e.operation in operation.after)])
        rivals = {*own, *(other for other in schedule if other.machine == entry.machine)} - {entry}
        room = entry.end - entry.start if given["schedule"] == "active" else 1
        for moment in range(ready, entry.start):
            assert any(e.start < moment + room and moment < e.end for e in rivals)


def test_an_active_schedule_waits_for_the_urgent_part():
    long, urgent = Operation("O", {"M": 9}), Operation("O", {"M": 1})
    parts = [Part("Long", [long], due=20), Part("Urgent", [urgent], release=1, due=2)]
    instance = Instance("wait", [Machine("M")], parts)
    assert dispatch(instance, "edd", "tardiness").value == 8
    assert dispatch(instance, "edd", "tardiness", schedule="active").value == 0


@pytest.mark.parametrize(
    ("machine_rule", "machines"),
    [
        ("earliest-end", "BBAB"),
        ("fastest", "BBBB"),
        ("least-work", "ABBB"),
        ("shortest-queue", "ABAB"),
    ],
)
def test_the_machine_rule_picks_the_queue(machine_rule, machines):
    parts = [Part(f"P{n}", [Operation("O", {"A": 5, "B": 2})]) for n in range(4)]
    instance = Instance("two", [Machine("A"), Machine("B")], parts)
    plans = dispatch(instance, machine_rule=machine_rule).schedule.by_part()
    assert "".join(plans[part.name][0].machine for part in parts) == machines


@settings(max_examples=25)
@given(extended_instances(1, 5, setups=False))
def test_a_part_alone_takes_its_quickest_ways(instance):
    assert dispatch(instance, machine_rule="fastest").value == optimum(instance, "makespan")


def test_a_stepper_goes_on_from_any_record_and_stops_at_a_limit():
    stepper = Stepper(Task(EXAMPLE, Objective.MAKESPAN, Parameters("mwkr")))
    steps = list(ipps.trace(EXAMPLE, "dispatching", rule="mwkr"))
    for number in (3, 1, 2, 0):
        assert stepper.after(steps[number], Monitor()).to_dict() == steps[number + 1].to_dict()
    cut = list(ipps.trace(EXAMPLE, "dispatching", max_iterations=2))
    assert [step.stop_reason for step in cut] == [None, None, "iteration-limit"]


@pytest.mark.parametrize("method", ["tabu", "genetic", "critical-path", "cpsat"])
def test_a_rules_schedule_starts_a_search(method):
    instance = ipps.generate(1, seed=3)
    by_rule = dispatch(instance, "mwkr").value
    result = ipps.solve(instance, method, start="mwkr", max_iterations=3)
    assert result.value <= by_rule
    assert f"the rule mwkr, with {by_rule}" in result.notes[0]
    first = next(ipps.trace(instance, start="mwkr"))
    assert (first.solution, first.value) == (first_solution(instance, "mwkr"), by_rule)


def test_a_key_function_is_a_rule():
    instance = ipps.generate(2, seed=1)
    assert dispatch(instance, lambda w: -w.time).schedule == dispatch(instance, "lpt").schedule
    steps = list(ipps.trace(instance, "dispatching", rule=lambda w: (w.time, -w.operation)))
    assert not any(step.tied for step in steps)
    assert all(each.value == each.time for step in steps for each in step.waiting)


def test_a_slow_key_function_can_be_stopped_and_the_result_says_so():
    monitor = Monitor()
    result = dispatch(EXAMPLE, lambda _: monitor.stop() or 0, monitor=monitor)
    assert (result.stop_reason, len(result.schedule)) == ("stopped", EXAMPLE.tor)
    assert "FIFO placed the rest" in result.notes[0]


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        (lambda w: w.deadline, r"(?s)test_dispatching.py, line \d+:.*w.deadline.*AttributeError"),
        (lambda w: None, "(?s)lambda w: None.*must return a number"),
        (lambda w: math.nan, "not nan"),
    ],
)
def test_a_mistake_in_a_key_function_shows_its_line(key, cause):
    with pytest.raises(ipps.InputError, match=cause):
        dispatch(EXAMPLE, key)


def test_a_start_that_is_lost_or_unusable_is_named():
    instance = ipps.generate(5, seed=1)
    result = ipps.solve(instance, "hierarchical", start="mwkr", max_iterations=0)
    assert result.value > result.warm_start
    assert result.notes[0].endswith("which is worse.")
    for method, start in (("dispatching", "spt"), ("tabu", "sptt"), ("tabu", [1, 2])):
        with pytest.raises(ipps.InputError, match=r"no first solution|not one of spt|a Solution"):
            ipps.solve(instance, method, start=start)
