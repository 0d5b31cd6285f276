from itertools import count

import pytest
from msgspec.structs import replace

from ipps.study.execution.estimate import Estimate
from tests.study.support import request

STUDY = request(
    classes=(5,), samples=10, starts=10, methods=("tabu",), objectives=("makespan",)
).study()
RUNS = [replace(STUDY.order(key).blank, seconds=1.0) for key in STUDY.places()]


@pytest.mark.parametrize("interval", [1, 10])
def test_the_time_left_follows_the_wall_clock(interval):
    estimate = Estimate(STUDY, 1, clock=count(step=interval).__next__)
    for run in RUNS[:50]:
        estimate.add(run)
    assert estimate.share_done == pytest.approx(0.5)
    assert estimate.seconds_left == pytest.approx(50 * interval, rel=0.15)


def test_runs_done_earlier_and_more_workers_shorten_the_estimate():
    whole = Estimate(STUDY, 1).seconds_left
    assert Estimate(STUDY, 1, RUNS[:50]).seconds_left == pytest.approx(whole / 2, rel=0.1)
    assert Estimate(STUDY, 2).seconds_left == pytest.approx(whole / 2, rel=0.1)


def test_the_papers_search_is_expected_to_be_far_slower_without_its_vector_lanes():
    plain, limited = (
        Estimate(request(classes=(3,), methods=("tabu",), generator=changes).study(), 1).total
        for changes in ({}, {"breaks": 1})
    )
    assert limited > 10 * plain
