import itertools
from itertools import count

import pytest

from ipps.study.plan.limits import yields_for_ever


def while_true():
    while True:
        yield 1


def counting():
    for number in itertools.count(5):
        yield number + 1


def counting_by_its_short_name():
    for number in count():
        yield number + 1


def breaking():
    for number in count():
        yield number
        if number > 3:
            break


def returning():
    for number in count():
        if number > 3:
            return
        yield number


def in_a_range():
    for number in range(5):
        yield number + 1


@pytest.mark.parametrize("function", [while_true, counting, counting_by_its_short_name])
def test_a_loop_that_nothing_leaves_is_seen(function):
    assert yields_for_ever(function)


@pytest.mark.parametrize("function", [breaking, returning, in_a_range, lambda: 1, print])
def test_a_method_that_can_end_is_not_refused(function):
    assert not yields_for_ever(function)
