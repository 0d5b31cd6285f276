"""Down time, resources and travel in the decoder's words, the player and the exercises."""

import re
from dataclasses import replace

import pytest

import ipps
from ipps.formats.workspace import Workspace
from ipps.model.schedule import Solution
from ipps.search.decoding import decode, random_solution
from ipps.teaching.decoder_steps import decoder_steps
from ipps.teaching.frames import pictures
from ipps.teaching.frames.keys import RUN
from ipps.teaching.frames.sources import frame_source, steppable
from ipps.teaching.lesson import first_iterations
from ipps.teaching.quiz.bank import Bank
from ipps.teaching.worksheet import worksheet
from tests.housings import BY_THE_HOUR, HOUSINGS, SCHEDULE


def told(instance, solution):
    steps = decoder_steps(instance, solution, decode(instance, solution))
    return [re.sub("<[^>]*>", "", step.sentence).replace("&nbsp;", " ") for step in steps]


def test_the_decoder_explains_a_fixture_a_journey_a_pause_and_a_break():
    _, fixture, journey, _ = told(HOUSINGS, Solution.from_schedule(HOUSINGS, SCHEDULE))
    assert "a resource, Fixture, which is freed when 1 Bore ends at 3, so it runs from 3" in fixture
    assert journey.endswith(
        "the travel from Mill takes 1, so it runs from 4 to 9, and pauses for 2 while Oven is down."
    )
    on_the_mill = Solution([4, 2, 3, 1], ["Mill", "Oven", "Mill", "Oven"])
    too_late = (
        "could start at 3, but Mill cannot pause it, and is not up for 2 in one stretch until 7"
    )
    assert too_late in told(HOUSINGS, on_the_mill)[1]
    on_the_lathe = replace(on_the_mill, machines=["Lathe", "Oven", "Mill", "Oven"])
    assert (
        "Mon 3 Mar 22:00, but Mill is down until Tue 4 Mar 01:00"
        in told(BY_THE_HOUR, on_the_lathe)[1]
    )


def test_the_decoder_blames_only_what_it_has_placed_and_calls_no_wait_free():
    limits = {"breaks": 2, "resources": 1, "capacity": 3, "max_travel": 2, "max_time": 3}
    for seed in range(40):
        shop = ipps.generate(1, seed=seed, max_setup=seed % 3, pauses=seed % 2 == 1, **limits)
        solution, placed = random_solution(shop, seed), set()
        for step in decoder_steps(shop, solution, decode(shop, solution)):
            placed.add(str(step.ready[0]))
            assert set(re.findall(r'data-op="(\d+)"', step.sentence)) <= placed
            assert ("both free" in step.sentence) == (step.entry.start == 0)


def test_the_players_picture_has_the_pauses_and_journeys():
    picture = pictures.picture(HOUSINGS, SCHEDULE)
    assert picture["paused"] == {2: {"time": 3, "gaps": [[6, 8]]}}
    assert picture["journeys"] == {2: [3, 4, 0], 4: [6, 8, 1]}
    assert picture["critical"] == [1, 2, 4]


@pytest.mark.parametrize("method", ["tabu", "hierarchical", "two-stage", "dispatching"])
def test_the_player_has_a_first_frame_of_each_method(method):
    frames = frame_source(steppable(Workspace(BY_THE_HOUR, method)), workers=1)
    assert frames.header()["shop"]["resources"] == [{"name": "Fixture", "capacity": 1}]
    last = frames.frame(RUN, len(frames.records(RUN)) - 1)
    assert len(last["picture"]["bars"]) == 4
    assert last["picture"]["end"] >= 11


def test_the_quiz_says_which_kinds_leave_out_the_limits():
    said = "such questions leave out down time, shared resources and travel times, which 'Housings'"
    for kind in ("start", "critical"):
        with pytest.raises(ipps.InputError, match=said):
            Bank(0, [kind], HOUSINGS).next()


def test_a_worksheet_gives_all_that_is_needed_to_decode():
    records = first_iterations(steppable(Workspace(HOUSINGS)), 2, seconds=60)
    sheet = worksheet(records, "Makespan", 0, answers=False)
    text = re.sub("<[^>]*>", "", sheet)
    for fact in (
        "Mill is down from 4 to 7. It cannot pause an operation.",
        "Oven is down from 6 to 8 in every cycle of 8. It pauses an operation meanwhile.",
        "Travel from Lathe takes 2 to Oven.",
        "Fixture has 1 unit.",
    ):
        assert fact in text
    assert 'class="down"' in sheet
    assert 'class="use"' not in sheet
    assert 'class="use"' in worksheet(records, "Makespan", 0, answers=True)
