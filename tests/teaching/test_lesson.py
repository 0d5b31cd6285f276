"""The lesson's words hold only if its runs do what they say."""

import ipps
from ipps.formats import examples
from ipps.model.objectives import measure
from ipps.search.records import Event
from ipps.search.task import Monitor
from ipps.teaching import walks
from ipps.teaching.lesson import lesson
from ipps.teaching.timeline import Timeline


def test_the_opening_run_is_short_and_has_every_kind_of_move_early_in_its_outer_loop():
    walk = lesson().outer
    assert len(walk.records) <= 15
    assert walk.first_rejection <= 6
    assert all(walk.first_with(event) <= 6 for event in Event)


def test_descent_sticks_where_every_possible_move_is_worse():
    records = lesson().inner_without_memory.records
    stuck = walks.bottom(records)
    moves = records[stuck + 1].candidates
    assert stuck >= 2
    assert len(moves) == sum(len(op.times) - 1 for _, op in records[0].loop.instance.operations)
    assert all(move.value > records[stuck].value for move in moves)


def test_the_walk_cycles_without_memory_and_escapes_with_it():
    without, walk = lesson().inner_without_memory.records, lesson().inner
    stuck = walks.bottom(without)
    assert walks.revisits(without)[stuck + 2] == stuck
    assert walks.parting(without, walk.records) == walk.first_rejection == stuck + 1
    assert walk.records[walk.best].value < without[-1].best == without[stuck].value


def test_hierarchical_planning_loses_by_choosing_slow_machines():
    ends = [walk.records[walk.best] for walk in (lesson().hierarchical, lesson().outer)]
    in_turn, together = (measure(end.loop.instance, end.schedule) for end in ends)
    assert in_turn.makespan > together.makespan
    assert sum(in_turn.loads.values()) > sum(together.loads.values())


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
