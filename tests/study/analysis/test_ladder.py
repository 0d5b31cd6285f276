from ipps import Instance, Machine, Operation, Part
from ipps.formats import examples
from ipps.search.task import Monitor
from ipps.study.analysis.ladder import Freedom, ladder
from tests.exhaustive import optimum


def test_each_rung_is_proven_and_the_top_is_the_optimum():
    instance = examples.load("slotted-levers")
    rungs = list(ladder(instance, "flow-time", 30))
    values = [rung.result.value for rung in rungs]
    assert [rung.freedom for rung in rungs] == list(Freedom)
    assert [rung.frees_something for rung in rungs] == [True, False, True, True]
    assert all(rung.result.optimal for rung in rungs)
    assert values == sorted(values, reverse=True)
    assert values[-1] == optimum(instance, "flow-time")


def test_the_lowest_rung_does_the_operations_as_listed():
    steps = [Operation("a", {"A": 2}), Operation("b", {"B": 2})]
    instance = Instance("open", [Machine("A"), Machine("B")], [Part(n, steps) for n in "PQ"])
    assert [rung.result.value for rung in ladder(instance, "makespan", 30)] == [6, 4, 4]


def test_stop_ends_the_climb():
    monitors = []

    def new_monitor():
        monitors.append(Monitor())
        return monitors[-1]

    climb = ladder(examples.load("gearbox"), "makespan", 30, new_monitor=new_monitor)
    next(climb)
    monitors[-1].stop()
    assert list(climb) == []
