"""Each answer is worked out again from only what the student sees."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import permutations
from math import prod

import pytest

import ipps
from ipps import InputError, Instance, Machine, Operation, Part
from ipps.formats import examples
from ipps.formats.workspace import Workspace
from ipps.search.task import Monitor
from ipps.teaching.quiz import view
from ipps.teaching.quiz.bank import KINDS, Bank
from ipps.teaching.quiz.moments import Decider, decider, worksheet_seed, worksheet_span
from ipps.teaching.worksheet import worksheet
from tests.teaching.support import text_of

BIKE = examples.load("bike-workshop")


@cache
def drawn(kind):
    return Bank(1, [kind]).take(30)


def right(question):
    return question.options[question.answer].text.replace("\xa0", " ")


def rows(question):
    found = re.findall("<tr>(.*?)</tr>", question.picture)
    return [[text_of(cell) for cell in re.findall("<t[hd].*?</t[hd]>", row)] for row in found]


def numbers(text):
    return [int(number) for number in re.findall(r"\b\d+\b", text)]


def chart(question):
    """Each operation's machine, start and end; and each part's operations."""
    spoken = re.search('aria-label="(.*?)"', question.picture)[1]
    bars = {
        int(number): (machine, int(start), int(end))
        for machine, lane in re.findall(r"(M\d): (.*?)\.", spoken)
        for number, start, end in re.findall(r"(\d+) from (\d+) to (\d+)", lane)
    }
    legend = re.findall(r"(P\d): ([\d, ]+)", text_of(question.picture))
    return bars, {part: numbers(operations) for part, operations in legend}


def test_the_move_is_the_one_best_allowed_candidate():
    for question in drawn("move"):
        state, allowed = dict(rows(question)), {}
        assert question.aspiration == int(state["Aspiration level"])
        for index, option in enumerate(question.options):
            entry, value = option.text.replace("\xa0", " ").split(", with makespan ")
            assert (option.value, option.tabu) == (
                int(value),
                entry in state["Tabu list"].split("; "),
            )
            if not option.tabu or option.value < question.aspiration:
                allowed[index] = option.value
        assert [i for i in allowed if allowed[i] == min(allowed.values())] == [question.answer]


def test_no_habit_wins_the_moves_however_many_are_asked():
    least = least_free = 0
    for count, question in enumerate(drawn("move"), 1):
        value = question.options[question.answer].value
        least += value == min(option.value for option in question.options)
        least_free += value == min(option.value for option in question.options if not option.tabu)
        assert count < 4 or max(least, least_free) <= 0.65 * count


def test_only_the_least_that_is_not_tabu_is_said_to_forget_aspiration():
    told = [(q, o) for q in drawn("move") for o in q.options if "forgets aspiration" in o.mistake]
    assert told
    for question, option in told:
        assert option.value == min(each.value for each in question.options if not each.tabu)


def test_the_tabu_list_is_first_in_first_out_and_forbids_the_way_back():
    for question in drawn("tabu-list"):
        old, length, move = (value for _, value in rows(question))
        entry = re.sub(r"→ \w+, away from", "→", move)
        assert right(question).split("; ") == [*old.split("; "), entry][-int(length) :]


def test_the_level_is_the_best_makespan_so_far():
    for question in drawn("aspiration"):
        _, level, move, _ = (numbers(value)[-1] for _, value in rows(question))
        assert int(right(question)) == min(level, move)


def test_an_operation_starts_when_its_machine_and_its_part_are_free():
    for question in drawn("start"):
        bars, parts = chart(question)
        part, machine = re.search(r"of (P\d), .* on (M\d)", question.text).groups()
        ends = [end for n, (on, _, end) in bars.items() if on == machine or n in parts[part]]
        assert int(right(question)) == max(ends)


def test_the_critical_operations_are_those_whose_delay_lengthens_the_schedule():
    for question in drawn("critical"):
        bars, parts = chart(question)
        part_of = {number: part for part in parts for number in parts[part]}
        makespans = {}
        for late in bars:
            free = Counter()
            for number in sorted(bars, key=lambda number: bars[number][1]):
                machine, start, end = bars[number]
                begin = max(free[machine], free[part_of[number]]) + (number == late) / 2
                free[machine] = free[part_of[number]] = begin + end - start
            makespans[late] = max(free.values())
        usual = max(end for _, _, end in bars.values())
        assert numbers(right(question)) == sorted(n for n in bars if makespans[n] > usual)


def test_a_rule_picks_by_the_table():
    for question in drawn("rule"):
        keys = {
            int(number): {
                "SPT": int(time),
                "LPT": -int(time),
                "MWKR": -int(work),
                "EDD": float(due),
                "Least slack": float(due) - int(work),
            }[re.search("rule is (.*?):", question.text)[1]]
            for number, _, time, work, due in rows(question)[1:]
        }
        assert numbers(right(question)) == [n for n in keys if keys[n] == min(keys.values())]


def test_plans_and_routes_are_counted_from_the_picture():
    for question in drawn("plans"):
        operations, arrows = re.search('aria-label="(.*?): (.*?)"', question.picture).groups()
        pairs = [numbers(arrow) for arrow in arrows.split(", ")]
        orders = permutations(numbers(operations))
        count = sum(all(order.index(a) < order.index(b) for a, b in pairs) for order in orders)
        assert int(right(question)) == count
    for question in drawn("routes"):
        assert int(right(question)) == prod(len(row[1].split(",")) for row in rows(question)[1:])


@pytest.mark.parametrize("kind", KINDS)
def test_options_differ_are_shuffled_and_name_their_mistakes(kind):
    for question in drawn(kind):
        assert len({option.text for option in question.options}) == len(question.options) >= 3
        for index, option in enumerate(question.options):
            assert bool(option.mistake) == (index != question.answer)
            assert option.mistake in question.explanation
            assert text_of(option.mistake) in text_of(view.answered(question, 1, index))
    assert max(Counter(question.answer for question in drawn(kind)).values()) <= 0.6 * 30


@pytest.mark.parametrize("kind", ["start", "aspiration", "plans", "routes"])
def test_no_rank_wins_among_numbers(kind):
    ranks = Counter(
        sum(int(option.text) < int(right(question)) for option in question.options)
        for question in Bank(2, [kind]).take(60)
    )
    assert max(ranks.values()) <= 0.6 * 60


def test_a_seed_fixes_the_questions():
    assert Bank(3).take(8) == Bank(3).take(8) != Bank(4).take(8)


@pytest.mark.parametrize(
    "example", ["bike-workshop", "pump-factory", "slotted-levers", "garden-cart"]
)
def test_an_instance_gives_every_kind_or_says_what_it_lacks(example):
    bank = Bank(0, instance=examples.load(example))
    kinds = {question.kind for question in bank.take(8)}
    assert {"start", "tabu-list"} <= kinds
    assert [kind for kind in KINDS if kind not in kinds and kind not in " ".join(bank.notes)] == []


def test_a_start_states_the_transport_that_it_depends_on():
    questions = Bank(0, ["start"], examples.load("pump-factory")).take(20)
    away = [question for question in questions if "on Subcontractor" in question.text]
    assert away
    assert all("is 2 away from the shop" in question.picture for question in away)


def test_an_instance_without_the_moment_is_named():
    tiny = Instance("Tiny", [Machine("M")], [Part("P", [Operation("a", {"M": 1})])])
    with pytest.raises(InputError, match="kind routes: a search of 'Tiny' found no small part"):
        Bank(0, ["routes"], tiny).next()
    with pytest.raises(InputError, match="Only 0 different questions"):
        Bank(0, instance=tiny).next()
    with pytest.raises(InputError, match="Ask for fewer"):
        Bank(0, ["routes"], BIKE).take(9)
    with pytest.raises(InputError, match="up to 30 operations"):
        Bank(0, instance=ipps.generate(operations=31))


def test_a_search_for_questions_can_be_stopped():
    (monitor := Monitor()).stop()
    with pytest.raises(InputError, match="stopped"):
        Bank(0).next(monitor)


def test_names_stay_text():
    parts = [replace(part, name=f'"><x>{part.name}') for part in BIKE.parts]
    questions = Bank(0, instance=Instance("<x>", BIKE.machines, parts)).take(8)
    html = "".join(view.answered(question, 1, 0) for question in questions)
    assert "<x>" not in html
    assert "&lt;x&gt;" in html


def test_a_worksheet_has_both_a_refusal_and_an_aspiration_and_only_its_key_has_the_seed():
    seed = worksheet_seed(Workspace(BIKE), 700_000, Monitor())
    whole = list(ipps.trace(BIKE, seed=seed))
    first, last = worksheet_span(whole)
    run = whole[first - 1 : last + 1]
    assert len(run) == 7
    assert {Decider.TABU_LIST, Decider.ASPIRATION} <= set(map(decider, run[1:]))
    question = drawn("move")[0]
    sheet, key = (text_of(worksheet(run, "Makespan", seed, a, [question])) for a in (False, True))
    for secret in (str(seed), "aspirated ✓ taken", question.reason.replace("\xa0", " ")):
        assert secret in key
        assert secret not in sheet
    assert re.search(r"Sheet \w+", sheet)[0] in key
