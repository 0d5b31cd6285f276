import pytest

import ipps
from ipps.formats import examples
from ipps.formats.workspace import Position, Workspace
from ipps.search.records import Event, Interrupted
from ipps.search.task import Monitor
from ipps.teaching import recording
from ipps.teaching.recording import NotYet
from ipps.teaching.timeline import END, Timeline, sure_to_reach

BIKE = Workspace(examples.load("bike-workshop"), seed=20)


def whole(run):
    timeline = Timeline(run)
    timeline.reach(Position(END), Monitor())
    return timeline


def test_iterations_are_computed_only_when_needed_and_equal_the_trace():
    timeline = Timeline(BIKE)
    timeline.reach(Position(2), Monitor())
    assert len(timeline.records) == 3
    assert sure_to_reach(timeline.records) <= timeline.reach(Position(END), Monitor()).step
    traced = [record.to_dict() for record in ipps.trace(BIKE.instance, seed=20)]
    assert [record.to_dict() for record in timeline.records] == traced


def test_an_inner_loop_replays_exactly_and_returns_its_candidates_value():
    timeline = Timeline(BIKE)
    visits = []
    for candidate in (2, 0, 2):
        moment = timeline.moment(timeline.reach(Position(4, candidate, END), Monitor()))
        assert moment.now.best == moment.outer.candidate(candidate).value
        visits.append([record.to_dict() for record in timeline.inner_loop(4, candidate).records])
    assert visits[0] == visits[2] != visits[1]


def test_a_position_that_the_run_lacks_becomes_the_nearest_one():
    timeline = Timeline(BIKE)
    assert timeline.reach(Position(0, 3, 1), Monitor()) == Position(0)
    assert timeline.reach(Position(2, 99, 1), Monitor()) == Position(2)


@pytest.mark.parametrize("event", list(Event))
def test_jumps_move_forward_and_land_on_their_event(event):
    timeline, position, landings = whole(BIKE), Position(), []
    while position := timeline.find(event, position):
        assert timeline.moment(position).now.events & event
        assert position not in landings
        landings.append(position)
    assert landings[0].candidate is None
    assert timeline.ever(event)


def test_a_jump_looks_into_the_inner_loops_when_the_outer_one_has_no_such_event():
    with pytest.raises(NotYet):
        Timeline(BIKE).find(Event.UPHILL, Position())
    found = whole(BIKE).find(Event.UPHILL, Position(6))
    assert (found.step, found.candidate) == (7, 0)


def test_a_run_without_the_event_says_so():
    off = {"tabu": {"aspiration": False, "inner_aspiration": False}}
    timeline = whole(Workspace(BIKE.instance, parameters=off))
    assert timeline.find(Event.ASPIRATION, Position()) is None
    assert not timeline.ever(Event.ASPIRATION)


@pytest.mark.parametrize("method", ["tabu", "hierarchical"])
def test_an_interrupted_step_can_be_taken_again(method):
    run, stopped = Workspace(BIKE.instance, method, seed=20), Monitor()
    timeline = Timeline(run)
    timeline.reach(Position(1), Monitor())
    stopped.stop()
    with pytest.raises(Interrupted):
        timeline.reach(Position(END), stopped)
    timeline.reach(Position(END), Monitor())
    traced = [record.to_dict() for record in ipps.trace(run.instance, method, seed=20)]
    assert [record.to_dict() for record in timeline.records] == traced


def test_a_run_that_outgrows_its_memory_is_cut_short(monkeypatch):
    monkeypatch.setattr(recording, "MOST_BYTES", 6000)
    timeline = Timeline(BIKE)
    assert timeline.reach(Position(END), Monitor()).step < 5
    assert timeline.cut_short


def test_the_stepper_refuses_more_than_its_limit():
    with pytest.raises(ipps.InputError, match="limit of 500"):
        Timeline(Workspace(ipps.generate(parts=100, operations=501)))
