import pytest

import ipps
from ipps.formats import examples
from ipps.formats.workspace import Workspace
from ipps.room.next_move import move_poll, next_choice
from ipps.teaching.predicting import judge
from tests.room.support import whole_run


def polls(frames):
    places = {next_choice(frames, "run", place) for place in range(len(frames.records("run")))}
    assert places - {None}
    return [(place - 1, *move_poll(frames, "run", place)) for place in places - {None}]


@pytest.mark.parametrize("parameters", [{}, {"aspiration": False}, {"tabu_length": 30}])
@pytest.mark.parametrize("shop", ["bike-workshop", "slotted-levers", 3])
def test_the_room_judges_each_option_as_predict_the_move_does(shop, parameters):
    instance = ipps.generate(shop) if shop == 3 else examples.load(shop)
    frames = whole_run(Workspace(instance, seed=20, parameters={"tabu": parameters}))
    for place, poll, candidates in polls(frames):
        before, now = frames.records("run")[place : place + 2]
        assert candidates[poll.question.answer] == now.chosen
        assert 2 <= len(candidates) <= 8
        for option, candidate in enumerate(candidates):
            is_right = judge(before, now, candidate).right
            assert poll.is_right(option) == is_right
            assert bool(poll.question.options[option].mistake) != is_right


@pytest.mark.parametrize("method", ["hierarchical", "dispatching", "critical-path"])
def test_every_method_that_steps_can_be_asked_about(method):
    frames = whole_run(Workspace(examples.load("gearbox"), method=method))
    for place, poll, candidates in polls(frames):
        assert candidates[poll.question.answer] == frames.records("run")[place + 1].chosen
        assert (
            poll.question.options[poll.question.answer].text.split(":")[0] in poll.question.reason
        )
