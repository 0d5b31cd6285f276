import os
import socket
import sys
import time

import psutil
import pytest

import ipps
from ipps.study.execution import pools
from ipps.study.execution.dispatch import run_study
from ipps.study.execution.pools import Cluster, OneThread, Processes
from ipps.study.plan.protocol import Budget
from tests.study.support import request, results_of, tiny, without_times

MATCHED = tiny(methods=("tabu", "hierarchical", "genetic"), budget=Budget.EVALUATIONS)
# The genetic algorithm uses up its time limit, and the hierarchical method ends at once.
ENDLESS = request(
    classes=(2,), methods=("hierarchical", "genetic"), objectives=("flow-time",), time_limit=600
)


@pytest.fixture(scope="module")
def on_one_thread():
    return results_of(MATCHED)


def worker_processes():
    children = psutil.Process().children(recursive=True)
    return [child for child in children if "ipps.study.execution.worker_process" in child.cmdline()]


def test_methods_share_their_starts_and_repeats_differ_in_seed():
    results = results_of(tiny(repeats=2, samples=1, objectives=("flow-time",)))
    assert len(results.finished) == results.study.size == 8
    assert len({(run.start, run.initial) for run in results.runs}) == 2
    assert {run.seed for run in results.runs} == {0, 1, 1000, 1001}


def test_an_opponent_gets_what_the_paired_run_spent(on_one_thread):
    for results, limit, spent in (
        (on_one_thread, "max_evaluations", "evaluations"),
        (
            results_of(tiny(methods=("tabu", "genetic"), budget=Budget.TIME)),
            "time_limit",
            "seconds",
        ),
    ):
        runs = {run.key: run for run in results.runs}
        opponents = [run for run in results.runs if run.entrant == "genetic"]
        assert len(opponents) == 8
        for run in opponents:
            assert getattr(run, limit) == getattr(runs[run.key._replace(entrant="tabu")], spent)


def test_many_processes_give_the_same_results(on_one_thread):
    assert not on_one_thread.failures
    assert without_times(results_of(MATCHED, Processes(2))) == without_times(on_one_thread)
    assert not worker_processes()


def test_a_dask_cluster_gives_the_same_results(on_one_thread):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster:
        assert cluster.scheduler_address.startswith("tcp://127.0.0.1:")
        results = results_of(MATCHED, Cluster(cluster.scheduler_address))
    assert without_times(results) == without_times(on_one_thread)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(pools, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(ipps.InputError, match=f"no Dask scheduler answers at {address}"):
            Cluster(address)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ipps.InputError, match="extra 'dask'"):
        Cluster("unused")


def test_a_run_that_fails_does_not_sink_the_rest():
    operations = [ipps.Operation(f"O{n}", {"M": 10**9}) for n in range(6)]
    part = ipps.Part("P", operations, due=0, tardiness_weight=10**9)
    too_large = ipps.Instance("too large", [ipps.Machine("M")], [part])
    results = results_of(
        tiny(
            files=[("large.json", too_large)],
            methods=("tabu", "genetic"),
            budget=Budget.EVALUATIONS,
            objectives=("tardiness",),
        )
    )
    assert len(results.finished) == 8
    causes = {run.entrant: run.error for run in results.failures}
    assert "too large to add" in causes["tabu"]
    assert "tabu, which failed" in causes["genetic"]


def test_a_dead_worker_costs_one_run_and_stop_ends_a_run_under_way():
    ended, deadline = [], time.monotonic() + 60
    for run in run_study(
        ENDLESS.study(), Processes(1), (), lambda: len(ended) == 3 or time.monotonic() > deadline
    ):
        ended.append(run)
        if len(ended) == 1:
            (worker,) = worker_processes()
            assert os.name == "nt" or worker.nice() >= 10
            worker.kill()
    assert [run.error is None for run in ended] == [True, False, True]
    assert "worker process ended" in ended[1].error
    assert not worker_processes()


def test_finished_runs_are_not_done_again(on_one_thread):
    earlier, rest = on_one_thread.runs[:10], on_one_thread.runs[10:]
    done = list(run_study(on_one_thread.study, OneThread(), earlier))
    assert sorted((run.key, run.value) for run in done) == sorted((r.key, r.value) for r in rest)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"classes": (8,)}, "8 is not one of the classes"),
        ({"classes": (1, 1)}, "Class 1 is given 2 times"),
        ({"classes": ()}, "choose at least one"),
        ({"methods": ("annealing",)}, "'annealing' is unknown"),
        ({"starts": 0}, "starts: 0 is not between"),
        ({"time_limit": float("nan")}, "time_limit: nan"),
        ({"samples": 1000, "starts": 1000}, "past the limit"),
        ({"parameters": {"tabu": {"tabu_lenght": 3}}}, "try tabu_length"),
        ({"parameters": {"genetic": {"population": 3}}}, "not among the methods"),
        ({"generator": {"machines": 2}}, "Flexibility"),
    ],
)
def test_a_bad_request_is_refused_before_any_run(changes, message):
    with pytest.raises(ipps.InputError, match=message):
        request(**changes).study()
