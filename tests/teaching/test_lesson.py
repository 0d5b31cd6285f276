"""The lesson's words hold only if its runs do what they say."""

from dataclasses import replace

import pytest

import ipps
from ipps.formats import examples
from ipps.formats.workspace import Position
from ipps.model.objectives import measure
from ipps.search.records import Event, Status
from ipps.search.task import Monitor
from ipps.teaching import lesson as runs
from ipps.teaching import trajectories
from ipps.teaching.frames.keys import RUN, Key
from ipps.teaching.lesson import (
    critical_run,
    excerpts,
    lesson,
    questions,
    rule_run,
    way_change,
)
from ipps.teaching.timeline import Timeline
from tests.teaching.support import text_of


def test_the_opening_run_is_short_and_has_every_kind_of_move_early_in_its_outer_loop():
    walk = lesson().outer
    assert len(walk.records) <= 15
    assert (walk.first_with(Event.ASPIRATION), walk.first_rejection) == (4, 6)
    assert walk.first_with(Event.UPHILL) == 6
    assert all(walk.first_with(event) <= 6 for event in Event)


def test_descent_sticks_where_every_possible_move_is_worse():
    records = lesson().inner_without_memory.records
    stuck = trajectories.bottom(records)
    moves = records[stuck + 1].candidates
    assert stuck >= 2
    assert len(moves) == sum(len(op.times) - 1 for _, op in records[0].loop.instance.operations)
    assert all(move.value > records[stuck].value for move in moves)


def test_the_walk_cycles_without_memory_and_escapes_with_it():
    without, walk = lesson().inner_without_memory.records, lesson().inner
    stuck = trajectories.bottom(without)
    assert trajectories.revisits(without)[stuck + 2] == stuck
    assert trajectories.parting(without, walk.records) == walk.first_rejection == stuck + 1
    assert walk.records[walk.best].value < without[-1].best == without[stuck].value


def test_the_escape_needs_no_tabu_move():
    walk = lesson().inner
    taken = [r.candidate(r.chosen) for r in walk.records[1 : walk.best + 1]]
    assert {move.status for move in taken} == {Status.ADMISSIBLE}


def test_the_first_chapter_opens_on_the_fastest_machines_which_are_not_the_best():
    instance, rows = lesson().outer.workspace.instance, runs.first_part_rows()
    hub = instance.parts[0]
    assert len(set(rows)) == 8
    assert list(rows[0].machines[:3]) == [min(op.times, key=op.times.get) for op in hub.operations]
    values = [runs.makespan(instance, one) for one in rows]
    assert (values[0], min(values[:2]), min(values)) == (15, 15, 13)


def test_the_best_swap_looks_bad_until_its_inner_loop_has_run():
    walk = runs.with_rerouting()
    now, timeline = walk.records[walk.best], runs.reel_of(walk.workspace).timeline
    old = runs.with_old_machines(walk, walk.best)
    assert old == [timeline.inner_loop(walk.best, n).records[0].value for n in range(len(old))]
    assert (old[now.chosen], now.value) == (19, 13)
    assert now.candidate(old.index(min(old))).value > now.value


@pytest.mark.parametrize(
    ("chapter", "answer"),
    [
        ("plans", "Lathe"),
        ("decoding", "14"),
        ("descent", "Yes"),
        ("cycling", "16"),
        ("tabu_list", "22"),
        ("two_loops", "14"),
        ("aspiration", "No"),
        ("integration", "Two-stage"),
        ("step_page", "9"),
        ("ways", "Mill"),
        ("rules", "Hub Drill"),
        ("critical_path", "4 Cut"),
    ],
)
def test_each_chapters_question_has_one_right_option_among_several(chapter, answer):
    question = getattr(questions, chapter)()
    assert question.answer == answer
    assert question.options.count(answer) == 1 < len(question.options)


def test_the_swap_in_the_step_pages_question_is_tabu_up_to_its_answer():
    records, last = lesson().outer.records, int(questions.step_page().answer)
    swap = records[6].tabu_list[-1]
    assert [swap in records[n - 1].tabu_list for n in (last, last + 1)] == [True, False]


@pytest.mark.parametrize("example", [examples.DEFAULT, "slotted-levers", examples.BEATABLE])
def test_what_if_opens_on_an_inner_loop_that_ends_better_with_its_tabu_list(example):
    run = runs.example_run(example)
    inside = replace(run, position=Position(1, runs.where_memory_matters(run)))
    without = replace(inside, parameters={"tabu": {"inner_memory": False}})
    assert runs.trajectory(inside).records[-1].best < runs.trajectory(without).records[-1].best


def test_hierarchical_planning_loses_by_choosing_slow_machines():
    ends = [walk.records[walk.best] for walk in (lesson().hierarchical, lesson().outer)]
    in_turn, together = (measure(end.loop.instance, end.schedule) for end in ends)
    assert in_turn.makespan > together.makespan
    assert sum(in_turn.loads.values()) > sum(together.loads.values())


def test_integration_beats_the_fair_opponent_by_cutting_on_a_slower_machine():
    fair, ours = (walk.records[walk.best] for walk in (lesson().two_stage, lesson().outer))
    slower, faster = trajectories.other_machine(ours.schedule, fair.schedule)
    assert ours.value < fair.value
    assert sum(a != b for a, b in zip(ours.machines, fair.machines, strict=True)) == 1
    assert slower.operation == "Cut"
    assert slower.end - slower.start > faster.end - faster.start


def test_no_chapter_uses_a_word_before_it_is_explained():
    for excerpt, early in [
        (excerpts.descent(), ("admissible", "tabu", "aspirat")),
        (excerpts.cycling(), ("admissible", "tabu", "aspirat")),
        (excerpts.tabu_list(), ("aspirat",)),
        (excerpts.two_loops(), ("aspirat",)),
    ]:
        for place in range(excerpt.track(RUN)["known"]):
            frame = excerpt.item(Key("frame", RUN, place))
            shown = text_of(frame["story"]) + str(frame["candidates"]["rows"])
            assert not [word for word in early if word in shown]


def test_the_decoding_chapter_points_out_a_gap_that_stays_empty():
    steps = excerpts.decoding().item(Key("decoder"))
    assert any("never fills gaps" in step["story"] for step in steps)


def test_the_second_part_has_a_slower_way_a_short_sighted_rule_and_a_turning_arc():
    before, now = way_change().records[:2]
    assert (before.ways, now.ways) == (("milled",), ("broached",))
    assert now.value < before.value
    assert rule_run().recording.records[-1].value > lesson().outer.records[-1].best
    story = critical_run().item(Key("frame", RUN, 1))["story"]
    assert "turns round" in story
    assert "another path is now longer" in story


def test_every_link_lands_on_the_iteration_that_the_lesson_shows():
    for walk in vars(lesson()).values():
        workspace = walk.at(walk.best)
        timeline = Timeline(workspace)
        moment = timeline.moment(timeline.reach(workspace.position, Monitor()))
        assert moment.now.to_dict() == walk.records[walk.best].to_dict()


def test_the_pump_factory_gains_from_outsourcing():
    schedule = ipps.solve(examples.load("pump-factory")).schedule
    assert "Subcontractor" in {entry.machine for entry in schedule}


def test_the_gearbox_gains_from_choosing_its_plans():
    instance = examples.load("gearbox")
    chains = []
    for part in instance.parts:
        names = [[], *([operation.name] for operation in part.operations)]
        steps = zip(part.operations, names, strict=False)
        chains.append(ipps.Part(part.name, [ipps.Operation(o.name, o.times, a) for o, a in steps]))
    fixed_plans = ipps.solve(ipps.Instance("chains", instance.machines, chains), "cpsat")
    assert ipps.solve(instance).value < fixed_plans.lower_bound
