from dataclasses import replace

import pytest

import ipps
from ipps.formats import examples
from ipps.formats.workspace import Position, Workspace
from ipps.search.task import Monitor
from ipps.teaching.decoder_steps import decoder_steps
from ipps.teaching.explaining import explain
from ipps.teaching.predicting import judge
from ipps.teaching.pseudocode import Line, deciding_line
from ipps.teaching.timeline import END, Timeline
from tests.support import CASES
from tests.teaching.support import text_of

BIKE = Workspace(examples.load("bike-workshop"), seed=20)


def moment_at(*place, run=BIKE):
    timeline = Timeline(run)
    return timeline.moment(timeline.reach(Position(*place), Monitor()))


@pytest.mark.parametrize(
    ("place", "words", "line"),
    [
        ((0,), "first solution with makespan 19", Line.START),
        ((1,), "the aspiration level drops from 19 to 14", Line.IMPROVE),
        (
            (4,),
            "2 Turn↔5 Shape, is still tabu, but its 13 beats the aspiration level 14",
            Line.ASPIRE,
        ),
        (
            (6,),
            "2 Turn↔5 Shape, is tabu for this iteration and 1 more. Its 13 does not beat the "
            "aspiration level 13, so the search takes 4 Cut↔5 Shape with 14. That is uphill "
            "from 13",
            Line.SET_ASIDE,
        ),
        ((7,), "downhill from 14, but no better than the best so far, 13", Line.SET_ASIDE),
        ((END,), "After 7 iterations with no new best, the search ends. Its best is 13", Line.STOP),
        ((1, 1, 0), "To value the swap 2 Turn↔3 Drill", Line.START),
        (
            (1, 1, 3),
            "The best move, 4 Cut→Mill, is tabu for this iteration and 2 more",
            Line.SET_ASIDE,
        ),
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
    forced = next(
        r for r in ipps.trace(run.instance, seed=20, inner=(1, 0), inner_tabu_length=50) if r.forced
    )
    assert "is forced" in explain(moment_at(1, 0, forced.iteration, run=run), "makespan")


@pytest.mark.parametrize(
    ("step", "pick", "right", "words"),
    [
        (6, 0, True, "The search takes 4 Cut↔5 Shape"),
        (6, 6, True, "a tie goes to the first drawn, 4 Cut↔5 Shape"),
        (6, 1, False, "2 Turn↔5 Shape is tabu for this iteration and 1 more, and its 13 is not"),
        (6, 2, False, "3 Drill↔4 Cut gives 17, but 4 Cut↔5 Shape gives 14"),
        (4, 0, False, "is allowed although tabu"),
    ],
)
def test_a_prediction_is_judged_with_its_reason(step, pick, right, words):
    moment = moment_at(step)
    verdict = judge(moment.before, moment.now, pick)
    assert verdict.right is right
    assert words in text_of(verdict.reason)


def steps_of(instance, rows):
    return decoder_steps(instance, rows, ipps.decode(instance, rows))


def test_the_decoder_steps_show_the_ready_set_and_what_the_start_waited_for():
    rows = ipps.Solution([5, 2, 6, 1, 4, 3], ["M1", "M2", "X1", "M1", "M1", "X1"])
    steps = steps_of(ipps.read(CASES / "worked-example.json"), rows)
    assert steps[1].ready == [3, 5, 2]
    assert "waits for its part, P1, whose 1 A ends at 3" in text_of(steps[1].sentence)
    assert "runs from 5 to 6" in text_of(steps[1].sentence)


def test_the_decoder_names_a_machine_a_set_up_a_component_and_a_gap_that_it_leaves():
    def part(name, times, **more):
        return ipps.Part(name, [ipps.Operation("Make", times)], **more)

    parts = [part("Late", {"M": 1}, release=5), part("Early", {"M": 2}), part("Other", {"N": 9})]
    parts += [part("Next", {"N": 1}), part("Box", {"M": 1}, needs=["Next"])]
    shop = ipps.Instance("Shop", [ipps.Machine("M", setup=1), ipps.Machine("N")], parts)
    told = [text_of(s.sentence) for s in steps_of(shop, ipps.Solution([4, 3, 2, 1, 5], "MMNNM"))]
    assert "released at 5" in told[0]
    assert "set-up: 1 Make ends at 6, and M then takes 1 to change over" in told[1]
    assert "would fit the gap at time 0" in told[1]
    assert "waits for its machine, N" in told[3]
    assert "only one ready. It waits for a" in told[4]
    assert ["gap" in sentence for sentence in told] == [False, True, False, False, False]
    later = ipps.Solution([5, 1, 4, 3, 2], "MMNNM")
    assert "waits for a component, Next" in text_of(steps_of(shop, later)[3].sentence)
