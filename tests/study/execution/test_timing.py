import time

import pytest
from msgspec.structs import replace

from ipps.study.execution.dispatch import run_study
from ipps.study.execution.pools import OneThread
from ipps.study.execution.timing import tick_of
from ipps.study.plan.protocol import Budget
from tests.study.support import results_of, tiny

EQUAL_TIME = tiny(methods=("tabu", "genetic"), objectives=("makespan",), budget=Budget.TIME)


def rounded(tick, clock=time.process_time):
    return lambda: clock() // tick * tick


def test_the_tick_is_measured():
    readings = iter([0, 0, 0.0156, 0.0156, 0.0156, 0.0312])
    assert tick_of(lambda: next(readings)) == pytest.approx(0.0156)


@pytest.mark.parametrize("tick", [0.015625, 10**6])
def test_a_coarse_clock_times_no_run_at_zero_and_gives_none_a_limit_of_zero(tick, monkeypatch):
    monkeypatch.setattr(time, "process_time", rounded(tick))
    runs = results_of(EQUAL_TIME).runs
    assert all(run.seconds > 0 for run in runs)
    assert [run.time_limit for run in runs[1::2]] == [run.seconds for run in runs[::2]]


def test_resuming_repeats_a_pair_that_was_timed_at_zero():
    results = results_of(EQUAL_TIME)
    first, second, *rest = results.runs
    earlier = [replace(first, seconds=0.0), replace(second, time_limit=0.0), *rest]
    again = list(run_study(results.study, OneThread(), earlier))
    assert [run.key for run in again] == [first.key, second.key]
    assert again[1].time_limit > 0
