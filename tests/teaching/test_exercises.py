import ipps
from ipps.formats import examples
from ipps.teaching import trajectories
from ipps.teaching.by_hand import Attempt
from ipps.teaching.worksheet import worksheet
from tests.teaching.support import text_of

BIKE = examples.load("bike-workshop")
RUN = list(ipps.trace(BIKE, seed=20))


def test_two_clicks_swap_priorities_and_one_changes_a_machine():
    start = RUN[0].solution
    attempt = Attempt(BIKE, start)
    attempt.pick("0")
    assert (attempt.held, attempt.solution) == (0, start)
    attempt.pick("3")
    assert attempt.solution.priorities[0] == start.priorities[3]
    assert attempt.moved == [0, 3]
    attempt.pick("6:1")
    assert attempt.solution.machines[6] == "Mill"
    attempt.undo()
    attempt.undo()
    assert attempt.solution == start


def test_clicks_on_nothing_change_nothing():
    attempt = Attempt(BIKE, RUN[0].solution)
    for pick in ("", "x", "99", "-1", "2", "2"):
        attempt.pick(pick)
    assert (attempt.solution, attempt.held, attempt.earlier) == (RUN[0].solution, None, [])


def test_two_settings_part_at_the_first_move_that_the_difference_decides():
    assert trajectories.parting(RUN, list(ipps.trace(BIKE, seed=20, aspiration=False))) == 4
    assert trajectories.parting(RUN, list(ipps.trace(BIKE, seed=20, memory=False))) == 6
    assert trajectories.parting(RUN, RUN) is None


def test_the_answers_are_in_the_key_and_not_in_the_worksheet():
    sheet, key = (text_of(worksheet(RUN[:5], "Makespan", 20, flag)) for flag in (False, True))
    for answer in ("Makespan: 19", "aspirated ✓ taken", "Taken: 2↔5", "Tabu list: 2↔7, 5↔6, 2↔5"):
        assert answer in key
        assert answer not in sheet
    assert "19" not in sheet
    assert "Iteration 4" in sheet


def test_a_worksheet_from_the_middle_of_a_run_gives_its_state():
    sheet = text_of(worksheet(RUN[5:7], "Makespan", 20, answers=False))
    assert "5↔6, 2↔5, 3↔5; iterations with no new best 1; aspiration level 13" in sheet


def test_a_worksheet_states_transport_and_dates_and_keeps_names_as_text():
    pump = examples.load("pump-factory")
    named = ipps.Instance("<b>x</b>", pump.machines, pump.parts)
    sheet = text_of(worksheet(list(ipps.trace(named, max_iterations=1)), "Makespan", 0, False))
    for fact in ("on <b>x</b>", "Subcontractor is 2 away", "released at 3", "due at 22"):
        assert fact in sheet


def test_a_way_can_be_changed_by_hand_and_outlasts_other_changes():
    levers = examples.load("slotted-levers")
    attempt = Attempt(levers, next(ipps.trace(levers, seed=6)).solution)
    attempt.pick("9:1")
    assert (attempt.solution.ways, attempt.moved) == (("broached",), [2, 3])
    for pick in ("9:7", "12:0", "0", "5"):
        attempt.pick(pick)
    assert attempt.solution.ways == ("broached",)
    assert "slot milledbroached" in text_of(attempt.table())


def test_a_worksheet_states_ways_set_ups_and_needs():
    for example, facts in [
        ("slotted-levers", ("Only if", "slot: broached", "Lever, slot: milled")),
        ("garden-cart", ("Family", "A set-up on Booth takes 2", "Cart must wait for all of")),
    ]:
        run = list(ipps.trace(examples.load(example), seed=6, max_iterations=1))
        sheet = text_of(worksheet(run, "Makespan", 6, answers=False))
        assert [fact for fact in facts if fact not in sheet] == []
