import csv
import subprocess
import sys
import threading
import time

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import ipps
from ipps.exact import cpsat, milp
from ipps.exact.proving import Halted, Parameters, Proof
from ipps.model.objectives import Objective, measure
from ipps.search.decoding import random_solution
from ipps.search.task import Monitor, Task
from tests.exact.support import DEGENERATE, assume_it_adds_up, chain
from tests.exhaustive import optimum
from tests.support import (
    CASES,
    FRACTIONAL_TIMES,
    OBJECTIVES,
    ROOT,
    SHARED,
    WHOLE_TIMES,
    instances,
    known_optima,
    needs_shared,
)

both = pytest.mark.parametrize("method", ["cpsat", "milp"])
HARD = ipps.generate(3, seed=1)


def alone(instance, method, objective="makespan", **settings):
    """Without the warm start, which would find most small optima by itself."""
    return ipps.solve(instance, method, objective, warm_start=False, workers=1, **settings)


def assert_proven(result, value):
    assert result.value == pytest.approx(value, rel=1e-12, abs=1e-4)
    assert (result.optimal, result.stop_reason) == (True, "optimal")
    assert result.lower_bound == result.value


@both
@pytest.mark.parametrize(("case", "objective", "value"), known_optima())
def test_it_proves_the_optimum_of_the_small_cases(method, case, objective, value):
    assert_proven(alone(ipps.read(CASES / f"{case}.json"), method, objective), value)


@both
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_warm_start_leads_to_the_same_proof(method, objective):
    value = next(row[2] for row in known_optima() if row[:2] == ("small-1", objective))
    result = ipps.solve(ipps.read(CASES / "small-1.json"), method, objective)
    assert_proven(result, value)
    assert result.evaluations is None


@needs_shared
@both
def test_it_proves_the_published_optima(method):
    folder = SHARED / "benchmarks"
    rows = csv.DictReader((folder / "best-known.csv").read_text().splitlines())
    published = {row["instance"]: int(row["best_known"]) for row in rows}
    for name in [f"kacem{n}" for n in range(1, 4)] + [f"fattahi{n}" for n in range(1, 11)]:
        assert_proven(ipps.solve(ipps.read(folder / f"{name}.fjs"), method), published[name])


@both
@pytest.mark.parametrize("name", DEGENERATE)
def test_it_agrees_with_trying_everything_on_degenerate_instances(method, name):
    for objective in OBJECTIVES:
        instance = DEGENERATE[name]
        assert_proven(alone(instance, method, objective), optimum(instance, objective))


@given(instances(3, 2), st.sampled_from(OBJECTIVES))
def test_cpsat_agrees_with_trying_everything(instance, objective):
    assume(instance.tor <= 5)
    assume_it_adds_up(instance, objective)
    assert_proven(alone(instance, "cpsat", objective), optimum(instance, objective))


@settings(max_examples=40)
@given(
    instances(3, 2, WHOLE_TIMES) | instances(2, 3, FRACTIONAL_TIMES), st.sampled_from(OBJECTIVES)
)
def test_milp_agrees_with_trying_everything(instance, objective):
    assume(instance.tor <= 5)
    assert_proven(alone(instance, "milp", objective), optimum(instance, objective))


def test_huge_times_are_exact_in_cpsat_and_refused_by_milp():
    big = 10**9
    parts = [chain(f"P{n}", {"A": big - n, "B": big - 0.001}, {"B": big - 7 * n}) for n in (1, 2)]
    instance = ipps.Instance("huge", [ipps.Machine("A"), ipps.Machine("B")], parts)
    assert alone(instance, "cpsat").value == optimum(instance, "makespan")
    with pytest.raises(ipps.InputError, match=r"floating point.*use cpsat"):
        ipps.solve(instance, "milp")


@both
def test_a_run_cut_short_keeps_a_schedule_and_a_bound_and_claims_no_more(method):
    result = alone(HARD, method, "flow-time", time_limit=0.3)
    assert (result.optimal, result.stop_reason) == (False, "time-limit")
    assert 0 < result.lower_bound < ipps.solve(HARD, "critical-path", "flow-time", 0, 0.1).value


@both
@pytest.mark.parametrize("warm_start", [True, False])
def test_no_time_at_all_still_gives_a_schedule(method, warm_start):
    result = ipps.solve(HARD, method, "flow-time", time_limit=0, warm_start=warm_start)
    assert (len(result.schedule), result.stop_reason) == (HARD.tor, "time-limit")


@both
def test_stop_ends_a_run_that_has_no_limit(method, capfd):
    monitor = Monitor()
    threading.Timer(0.5, monitor.stop).start()
    result = alone(HARD, method, "flow-time", monitor=monitor)
    assert (result.optimal, result.stop_reason) == (False, "stopped")
    assert capfd.readouterr() == ("", "")


def test_a_solver_that_is_deaf_to_stop_is_left_behind_and_changes_nothing_later():
    monitor, release = Monitor(), threading.Event()
    proof = Proof(Task(HARD, Objective.FLOW_TIME, Parameters(warm_start=False)), monitor)
    monitor.stop()
    with pytest.raises(Halted):
        proof.supervise(release.wait, lambda: time.sleep(0), grace=0.01)
    release.set()
    bound = proof.outcome().lower_bound
    proof.raise_bound(proof.cost)
    assert monitor.progress.lower_bound == bound


@pytest.mark.parametrize("module", [cpsat, milp])
def test_stop_is_obeyed_while_the_model_is_being_built(module, monkeypatch):
    monkeypatch.setattr(Proof, "supervise", lambda *_: pytest.fail("the solver was started"))
    monitor = Monitor()
    monitor.stop()
    outcome = module.run(Task(HARD, Objective.FLOW_TIME, Parameters(warm_start=False)), monitor)
    assert outcome.stop_reason == "stopped"


@pytest.mark.parametrize(("method", "paper_class", "budget"), [("cpsat", 3, 200), ("milp", 2, 0)])
def test_an_iteration_budget_repeats_on_any_number_of_workers(method, paper_class, budget):
    instance = ipps.generate(paper_class, seed=1)
    one, four = (
        ipps.solve(instance, method, "flow-time", max_iterations=budget, workers=n) for n in (1, 4)
    )
    assert one.stop_reason == "iteration-limit"
    assert (one.schedule, one.lower_bound) == (four.schedule, four.lower_bound)


def test_cpsat_caps_its_workers(monkeypatch):
    from ortools.sat.python.cp_model import CpSolver

    workers, solve = [], CpSolver.solve

    def spy(solver, *arguments):
        workers.append(solver.parameters.num_workers)
        return solve(solver, *arguments)

    monkeypatch.setattr(CpSolver, "solve", spy)
    ipps.solve(ipps.read(CASES / "small-1.json"), "cpsat", warm_start=False, workers=200)
    assert workers == [cpsat.MOST_WORKERS]


def test_or_tools_is_not_imported_until_a_solver_runs():
    modules = "sys, ipps.exact.cpsat, ipps.exact.milp"
    command = [sys.executable, "-c", f"import {modules}; print('ortools' in sys.modules)"]
    assert subprocess.check_output(command, cwd=ROOT, text=True).strip() == "False"


@both
def test_a_result_says_what_the_solver_added_to_its_warm_start(method):
    cut = ipps.solve(HARD, method, "flow-time", time_limit=0)
    assert cut.warm_start == cut.value
    assert "The solver itself found nothing better, and did not raise" in cut.notes[0]
    proven = ipps.solve(ipps.read(CASES / "small-1.json"), method, "flow-time")
    assert proven.notes[0].endswith("found nothing better, and proved it optimal.")
    assert "was not needed" in ipps.solve(DEGENERATE["one operation"], method).notes[0]
    unaided = alone(HARD, method, "flow-time", time_limit=0)
    assert unaided.warm_start is None
    assert unaided.notes == ("The solver found no schedule, so this is the random first solution.",)


def test_a_solver_gets_the_credit_for_improving_on_its_warm_start(monkeypatch):
    instance = ipps.read(CASES / "small-1.json")
    poor = ipps.decode(instance, random_solution(instance, 0))
    monkeypatch.setattr(Proof, "_warm_start", lambda _: poor)
    result = ipps.solve(instance, "cpsat")
    assert result.warm_start == measure(instance, poor).makespan > result.value
    assert (
        f"{result.warm_start}. The solver itself improved that to {result.value}" in result.notes[0]
    )
