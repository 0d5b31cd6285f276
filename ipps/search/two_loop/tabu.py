"""The paper's integrated two-loop tabu search."""

from ipps.search.task import Monitor, Outcome, Task
from ipps.search.two_loop.outer import OuterLoop
from ipps.search.two_loop.parameters import TabuParameters

Parameters = TabuParameters
Stepper = OuterLoop


def prepare(task: Task[TabuParameters]) -> None:
    search = OuterLoop(task)
    search.inner_loops.compile(search.first().rows)


def run(task: Task[TabuParameters], monitor: Monitor) -> Outcome:
    search = OuterLoop(task)
    return search.finish(search.first(), monitor)
