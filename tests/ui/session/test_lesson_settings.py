"""A lesson's settings hold on the Step page, and nowhere else."""

from dataclasses import replace

import ipps
from ipps.formats import examples
from ipps.formats.workspace import Position, Workspace
from ipps.ui.session import addresses, browser_copy
from ipps.ui.session.visitors import Visitor

BIKE = examples.load("bike-workshop")
OWN = Workspace(BIKE, "genetic", "flow-time", 7, {"tabu": {"tabu_length": 5}})
LESSON = Workspace(
    BIKE,
    seed=30,
    parameters={"tabu": {"inner_memory": False}},
    start=ipps.random_solution(BIKE, 1),
    position=Position(1, 2, 3),
)


def in_lesson(own=OWN):
    visitor = Visitor(own)
    visitor.open_lesson(LESSON)
    assert visitor.workspace == LESSON
    return visitor


def left(visitor):
    visitor.leave_lesson()
    return visitor.workspace


def test_leaving_brings_the_visitors_own_settings_back_even_after_a_second_lesson():
    visitor = in_lesson()
    visitor.open_lesson(replace(LESSON, method="dispatching"))
    assert left(visitor) == OWN
    assert "lesson" not in addresses.query_of(visitor, "step")


def test_what_the_visitor_changes_within_a_lesson_is_their_own():
    visitor = in_lesson()
    visitor.change(seed=9, parameters={"tabu": {"inner_memory": False, "candidates": 2}})
    addresses.follow(visitor, addresses.query_of(visitor, "step") | {"step": "2"}, "step")
    mine = {"tabu": {"tabu_length": 5, "candidates": 2}}
    assert left(visitor) == replace(OWN, seed=9, parameters=mine)


def test_another_instance_is_opened_without_the_lessons_settings():
    visitor, shop = in_lesson(), ipps.generate(5)
    visitor.open_instance(shop)
    assert visitor.workspace == replace(OWN, instance=shop)


def test_an_instance_that_a_lesson_sets_aside_keeps_its_settings_and_its_first_solution():
    shop = ipps.generate(1)
    own = replace(OWN, instance=shop, start=ipps.random_solution(shop, 0))
    visitor = in_lesson(own)
    assert (left(visitor), visitor.set_aside) == (OWN, [own])


def test_back_and_a_restarted_server_return_to_the_lesson_as_a_lesson():
    visitor = in_lesson()
    address, copy = addresses.query_of(visitor, "step"), browser_copy.parts(visitor)
    visitor.leave_lesson()
    for returning in (visitor, browser_copy.restore(copy)[0]):
        addresses.follow(returning, address, "step")
        assert returning.workspace == LESSON
        assert left(returning) == OWN


def test_an_ordinary_links_settings_stay():
    visitor = in_lesson()
    addresses.follow(visitor, {"v": "1", "set.inner_memory": "false"}, "step")
    assert left(visitor).parameters == {"tabu": {"inner_memory": False}}
