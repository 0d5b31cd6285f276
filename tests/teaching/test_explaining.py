from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ipps
from ipps.formats import examples
from ipps.formats.workspace import Position, Workspace
from ipps.search.task import Monitor
from ipps.teaching import panels
from ipps.teaching.decoder_steps import decoder_step, describe
from ipps.teaching.explaining import explain
from ipps.teaching.predicting import judge
from ipps.teaching.pseudocode import Line, deciding_line
from ipps.teaching.timeline import END, Timeline
from tests.support import CASES, instances
from tests.teaching.support import text_of

BIKE = Workspace(examples.load("bike-workshop"), seed=20)


def moment_at(*place, run=BIKE):
    timeline = Timeline(run)
    return timeline.moment(timeline.reach(Position(*place), Monitor()))


def board(moment):
    before, now = moment.before, moment.now
    return "".join(
        [
            explain(moment, "makespan"),
            panels.candidates(now),
            panels.tabu_list(before, now),
            panels.levels(before, now, "Makespan"),
            panels.solution_change(before, now),
        ]
    )


@pytest.mark.parametrize(
    ("place", "words", "line"),
    [
        ((0,), "first solution with makespan 19", Line.START),
        ((1,), "the aspiration level drops from 19 to 14", Line.IMPROVE),
        (
            (4,),
            "2↔5, is tabu for the last time, but its 13 beats the aspiration level 14",
            Line.ASPIRE,
        ),
        (
            (6,),
            "2↔5, is tabu for 1 more iteration and its 13 does not beat the aspiration level 13, "
            "so the search takes 4↔5 with 14. That is uphill from 13",
            Line.SET_ASIDE,
        ),
        ((7,), "downhill from 14, but no better than the best so far, 13", Line.SET_ASIDE),
        ((END,), "After 7 iterations with no new best, the search ends. Its best is 13", Line.STOP),
        ((1, 1, 0), "To value the swap 2↔3", Line.START),
        ((1, 1, 3), "The best move, 4→Mill, is tabu for 2 more iterations", Line.SET_ASIDE),
    ],
)
def test_the_explanation_and_the_pseudo_code_say_what_decided(place, words, line):
    moment = moment_at(*place)
    assert words in text_of(explain(moment, "makespan"))
    assert deciding_line(moment.now) is line


def test_sideways_steps_are_told_from_swaps_that_change_nothing():
    seen = set()
    for step in (2, 3, 5, 8, 9, 10):
        moment = moment_at(step)
        same = set(moment.before.schedule) == set(moment.now.schedule)
        assert ("the schedule does not" if same else "sideways") in explain(moment, "makespan")
        seen.add(same)
    assert seen == {True, False}


def test_a_forced_move_is_called_forced():
    run = replace(BIKE, parameters={"tabu": {"inner_tabu_length": 50}})
    forced = next(r for r in moment_at(1, 0, 0, run=run).loop if r.forced)
    assert "is forced" in explain(moment_at(1, 0, forced.iteration, run=run), "makespan")


def test_the_tabu_list_shows_what_entered_what_left_and_how_long_each_stays():
    moment = moment_at(5)
    shown = text_of(panels.tabu_list(moment.before, moment.now))
    assert "3↔5 + in3 more2↔5 2 more5↔6 1 more2↔7 − out free again" in shown


@settings(max_examples=25)
@given(instances(), st.sampled_from(["tabu", "hierarchical"]))
def test_every_moment_of_any_run_can_be_shown(instance, method):
    timeline = Timeline(Workspace(instance, method))
    for step in range(timeline.reach(Position(END), Monitor()).step + 1):
        for position in (Position(step), Position(step, 0, 1)):
            assert "Stall count" in board(timeline.moment(timeline.reach(position, Monitor())))


def test_names_stay_text():
    evil = '<img src=x onerror="a">'
    operations = [ipps.Operation(evil + end, {evil: 1, "M": 2}) for end in "12"]
    shop = ipps.Instance(
        evil, [ipps.Machine(evil), ipps.Machine("M")], [ipps.Part(evil, operations)]
    )
    markup = board(moment_at(1, 0, 1, run=Workspace(shop)))
    assert "<img" not in markup
    assert evil in text_of(markup)


@pytest.mark.parametrize(
    ("step", "pick", "right", "words"),
    [
        (6, 0, True, "The search takes 4↔5"),
        (6, 6, True, "a tie goes to the earliest, 4↔5"),
        (6, 1, False, "2↔5 is tabu for 1 more iteration, and its 13 is not below"),
        (6, 2, False, "3↔4 gives 17, but 4↔5 gives 14"),
        (4, 0, False, "is allowed although tabu"),
    ],
)
def test_a_prediction_is_judged_with_its_reason(step, pick, right, words):
    moment = moment_at(step)
    verdict = judge(moment.before, moment.now, pick)
    assert verdict.right is right
    assert words in text_of(verdict.reason)


def test_a_question_hides_the_verdicts():
    shown = panels.candidates(moment_at(4).now, asking=True)
    assert not [word for word in ("aspirated", "admissible", "taken", "chosen") if word in shown]


def test_the_decoder_steps_show_the_ready_set_and_what_the_start_waited_for():
    instance = ipps.read(CASES / "worked-example.json")
    rows = ipps.Solution([5, 2, 6, 1, 4, 3], ["M1", "M2", "X1", "M1", "M1", "X1"])
    schedule = ipps.decode(instance, rows)
    steps = [decoder_step(instance, rows, schedule, step) for step in range(1, 7)]
    assert steps[1].ready == [2, 4, 1]
    assert all(s.entry.start == max(s.part_arrives, s.machine_free) for s in steps)
    assert "runs from 5 to 6" in text_of(describe(instance, rows, steps[1]))
