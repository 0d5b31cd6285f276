"""Every method with down time, shared resources and travel, among all other features."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ortools.sat.python import cp_model

import ipps
from ipps import Cycle, Instance, Machine, Operation, Part, Schedule, Solution
from ipps.exact import down_time, setups
from ipps.exact.intervals import IntervalModel
from ipps.exact.proving import Parameters, Proof
from ipps.model.objectives import Objective, measure
from ipps.model.scaled import scaled
from ipps.model.waiting import Cause, critical_path, setups_in, waits
from ipps.search.critical_path.operation_list import decode
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.sweeps import cut
from ipps.search.dispatching.rules import BUILT_IN
from ipps.search.kernels.compiling import kernel
from ipps.search.kernels.shop import new_clocks
from ipps.search.task import Monitor, Task
from ipps.search.two_loop import readable
from tests.exact.test_solvers import alone, assert_proven
from tests.exhaustive import optimum
from tests.model.test_shop_limits import BEST, HOUSINGS
from tests.reference import hierarchical_lines, lines
from tests.support import CASES, FRACTIONAL_TIMES, WHOLE_TIMES, known_optima, limited_instances

objectives, seeds = st.sampled_from(Objective), st.integers(0, 99)
MOSTLY_ZERO = st.sampled_from([0, 0, 0, 1, 5])
small = st.one_of(
    limited_instances(parts, operations, times)
    for parts, operations in [(3, 2), (2, 3)]
    for times in (WHOLE_TIMES, MOSTLY_ZERO)
).filter(lambda instance: instance.tor <= 5)
larger = st.one_of(limited_instances(4, 4, t) for t in (WHOLE_TIMES, MOSTLY_ZERO, FRACTIONAL_TIMES))
ALL_THREE = {"breaks": 2, "shift": 30, "resources": 2, "capacity": 2, "max_travel": 4}


@pytest.mark.parametrize(("case", "objective", "value"), known_optima(CASES / "limits", Objective))
def test_the_cases_are_solved_and_proven(case, objective, value):
    instance = ipps.read(CASES / "limits" / f"{case}.json")
    found = ipps.solve(instance, "critical-path", objective, max_iterations=100_000)
    assert found.value == pytest.approx(value, abs=1e-4)
    assert_proven(alone(instance, "cpsat", objective), value)


@settings(max_examples=120)
@given(small, objectives)
def test_the_methods_agree_with_trying_everything(instance, objective):
    least = optimum(instance, objective)
    found = ipps.solve(instance, "critical-path", objective, max_iterations=40_000, workers=1)
    assert found.lower_bound <= least == found.value
    assert_proven(alone(instance, "cpsat", objective), least)


@given(larger, seeds)
def test_the_decoder_follows_the_plain_python_one_and_never_waits_for_nothing(instance, seed):
    solution = ipps.random_solution(instance, seed)
    schedule = ipps.decode(instance, solution)
    measures, data = measure(instance, schedule), scaled(instance)
    expected = readable.decode(instance, solution)
    assert measures.completion == {name: float(time) for name, time in expected.items()}
    assert measures.makespan <= data.horizon / data.scale
    assert ipps.evaluate(instance, Solution.from_schedule(instance, schedule)) <= measures.makespan
    assert Cause.NOTHING not in {wait.cause for wait in waits(instance, schedule).values()}


@settings(max_examples=15)
@given(limited_instances(2, 3).filter(lambda instance: instance.tor > 1), objectives, seeds)
def test_the_papers_search_follows_the_plain_python_one(instance, objective, seed):
    search = readable.Search(instance, objective, seed, stall_limit=2)
    for method, expected in [
        ("tabu", lines(search.outer_loop())),
        ("hierarchical", hierarchical_lines(search)),
    ]:
        traced = ipps.trace(instance, method, objective, seed, stall_limit=2)
        assert [record.to_dict() for record in traced] == expected


@given(larger, st.sampled_from(["non-delay", "active"]))
def test_a_rule_starts_each_operation_as_the_decoder_would(instance, kind):
    schedule = ipps.solve(instance, "dispatching", schedule=kind).schedule
    taken = {instance.index_of(entry): rank for rank, entry in enumerate(schedule, 1)}
    order = sorted(range(instance.tor), key=lambda index: -taken.get(index, 0))
    priorities = [order.index(index) + 1 for index in range(instance.tor)]
    solution = replace(Solution.from_schedule(instance, schedule), priorities=priorities)
    assert ipps.decode(instance, solution) == schedule


@given(small, objectives)
def test_the_hint_is_a_whole_solution_of_the_model(instance, objective):
    start = ipps.random_solution(instance, 0)
    task = Task(instance, objective, Parameters(warm_start=False), start=start)
    solver = cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.num_workers = 1
    assert solver.solve(IntervalModel(Proof(task, Monitor())).model) == cp_model.OPTIMAL


def test_cpsat_claims_no_optimum_without_the_limits_that_are_too_large_for_it(monkeypatch):
    shop = ipps.generate(parts=3, operations=7, density=0, **ALL_THREE)
    proven = ipps.solve(shop, "cpsat")
    monkeypatch.setattr(down_time, "MOST_FLAGS", 0)
    monkeypatch.setattr(setups, "MOST_ARCS", 0)
    result = alone(shop, "cpsat", "makespan")
    assert proven.optimal
    assert result.lower_bound <= proven.value < result.value
    assert "The down time and the travel would make" in result.notes[0]


def test_work_passes_a_billion_cycles_at_once():
    machine = Machine("M", down=[(5, 9)], cycle=Cycle(2, [(1, 2)]), pauses=True)
    shop = Instance("Flicker", [machine], [Part("P", [Operation("O", {"M": 10**9})])])
    result = ipps.solve(shop, "critical-path")
    assert (result.value, result.optimal) == (2 * 10**9 + 3, True)


def test_a_schedule_is_read_with_its_limits():
    schedule = Schedule(BEST)
    waited = waits(HOUSINGS, schedule)
    causes = [Cause.RELEASE, Cause.TRAVEL, Cause.RESOURCE, Cause.MACHINE]
    assert [waited[entry].cause for entry in BEST] == causes
    assert (waited[BEST[2]].on, waited[BEST[2]].resource) == (BEST[0], "Fixture")
    assert critical_path(HOUSINGS, schedule) == [BEST[0], BEST[1], BEST[3]]
    measures = measure(HOUSINGS, schedule)
    assert (measures.loads["Oven"], measures.held) == (5, {"Fixture": 6})
    assert measures.up_times == {"Mill": 8, "Lathe": 11, "Oven": 9}
    assert measures.utilisation("Oven") == 5 / 9


def test_the_critical_path_goes_on_through_down_time():
    parts = [Part(name, [Operation("O", {"M": 3})]) for name in "AB"]
    shop = Instance("Break", [Machine("M", setup=1, down=[(6, 8)])], parts)
    first, second = schedule = ipps.decode(shop, Solution([2, 1], ["M", "M"]))
    wait = waits(shop, schedule)[second]
    assert (wait.cause, wait.on, wait.ready, second.start) == (Cause.DOWN_TIME, first, 4, 8)
    assert critical_path(shop, schedule) == [first, second]
    assert [setup.start for setup in setups_in(shop, schedule)] == [5]


@pytest.mark.parametrize(
    ("limits", "bound"), [({"resources": 1}, 100), ({"shift": 10, "flexibility": 1}, 145)]
)
def test_the_bound_sees_a_limit_that_is_the_bottleneck(limits, bound):
    machines = 1 if "shift" in limits else 6
    shop = ipps.generate(machines=machines, min_time=5, max_time=5, **limits)
    result = ipps.solve(shop, "dispatching")
    assert result.lower_bound == bound == result.value


def test_the_generators_limits_leave_the_rest_of_a_seeds_shop_alone():
    plain, limited = ipps.generate(1, seed=4), ipps.generate(1, seed=4, **ALL_THREE)
    assert [op.times for _, op in limited.operations] == [op.times for _, op in plain.operations]
    assert all(len(m.down) == 2 and m.cycle and len(m.travel) == 5 for m in limited.machines)
    assert {name for _, op in limited.operations for name in op.uses} == {"R1", "R2"}
    with pytest.raises(ipps.InputError, match="fits no shift of 9"):
        ipps.generate(shift=9)


@given(larger, seeds)
def test_every_cut_tells_whether_the_schedule_meets_a_deadline(instance, seed):
    # The backward schedule is exact only without operations of time 0, and without resources.
    def plain(operation):
        return replace(operation, times={m: t or 1 for m, t in operation.times.items()}, uses={})

    parts = [replace(p, operations=list(map(plain, p.operations))) for p in instance.parts]
    shop = replace(instance, parts=parts)
    schedule = ipps.decode(shop, ipps.random_solution(shop, seed))
    prepared = PreparedInstance(shop, Objective.MAKESPAN)
    solution, count = prepared.solution(schedule), len(schedule)
    makespan = round(measure(shop, schedule).makespan * prepared.data.scale)
    mirror = prepared.mirror.for_one_run()
    for place in range(1, count):
        front, rest = new_clocks(prepared.shop), cut.new_rest(prepared.shop, count)
        head = solution._replace(order=solution.order[:place])
        decode(prepared.shop, prepared.extensions, head, front)
        begun = np.unique(prepared.shop.part_of[head.order])
        given = prepared.shop, prepared.extensions, mirror, solution, count, place
        assert lateness_at(*given, makespan, begun, front, rest) <= 0
        if len(begun) == len(parts):
            assert lateness_at(*given, makespan - 1, begun, front, rest) > 0


@kernel
def lateness_at(shop, extensions, mirror, solution, count, place, deadline, parts, front, rest):
    cut.decode_backwards(mirror, solution, count, deadline, (place, count), rest)
    cut.advance_cut(shop, solution, 0, place, 0, rest)
    return cut.lateness(shop, extensions, mirror, parts, front, rest.clocks, 0)[0]


def test_the_search_beats_every_rule_on_a_shop_of_many_windows():
    shop = ipps.generate(parts=20, operations=200, max_setup=3, assemblies=3, **ALL_THREE)
    by_rule = min(ipps.solve(shop, "dispatching", rule=rule).value for rule in BUILT_IN)
    one, two = (ipps.solve(shop, "critical-path", max_iterations=10**5, workers=n) for n in (1, 2))
    assert one.schedule == two.schedule
    assert one.value < 0.95 * by_rule
