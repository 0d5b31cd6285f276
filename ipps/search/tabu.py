"""The paper's integrated two-loop tabu search."""

from ipps.search.outer import OuterLoop
from ipps.search.parameters import TabuParameters
from ipps.search.task import Monitor, Outcome, Task

Parameters = TabuParameters
Stepper = OuterLoop


def prepare(task: Task[TabuParameters]) -> None:
    search = OuterLoop(task)
    search.inner_loops.compile(search.first().rows)


def run(task: Task[TabuParameters], monitor: Monitor) -> Outcome:
    search = OuterLoop(task)
    return search.finish(search.first(), monitor)
