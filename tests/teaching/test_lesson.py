"""The lesson's words hold only if its runs do what they say."""

import ipps
from ipps.formats import examples
from ipps.model.objectives import measure
from ipps.search.records import Event
from ipps.search.task import Monitor
from ipps.teaching import lesson_excerpts, trajectories
from ipps.teaching.frames.keys import RUN, Key
from ipps.teaching.lesson import (
    critical_run,
    lesson,
    rule_run,
    way_change,
)
from ipps.teaching.timeline import Timeline
from tests.teaching.support import text_of


def test_the_opening_run_is_short_and_has_every_kind_of_move_early_in_its_outer_loop():
    walk = lesson().outer
    assert len(walk.records) <= 15
    assert walk.first_rejection <= 6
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
        (lesson_excerpts.descent(), ("admissible", "tabu", "aspirat")),
        (lesson_excerpts.cycling(), ("admissible", "tabu", "aspirat")),
        (lesson_excerpts.tabu_list(), ("aspirat",)),
    ]:
        for place in range(excerpt.track(RUN)["known"]):
            frame = excerpt.item(Key("frame", RUN, place))
            shown = text_of(frame["story"]) + str(frame["candidates"]["rows"])
            assert not [word for word in early if word in shown]


def test_the_decoding_chapter_points_out_a_gap_that_stays_empty():
    steps = lesson_excerpts.decoding().item(Key("decoder"))
    assert any("never fills gaps" in step["story"] for step in steps)


def test_the_second_part_has_a_slower_way_a_short_sighted_rule_and_a_turning_arc():
    before, now = way_change().records[:2]
    assert (before.ways, now.ways) == (("milled",), ("broached",))
    assert now.value < before.value
    assert rule_run().recording.records[-1].value > lesson().outer.records[-1].best
    assert "turns round" in critical_run().item(Key("frame", RUN, 1))["story"]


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
