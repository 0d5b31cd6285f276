"""The paper's integrated two-loop tabu search."""

from ipps.model.scaled import scaled
from ipps.search.task import Monitor, Outcome, Task
from ipps.search.two_loop.kernels.workspace import integer_types
from ipps.search.two_loop.outer import OuterLoop
from ipps.search.two_loop.parameters import TabuParameters

Parameters = TabuParameters
Stepper = OuterLoop
_compiled: set[object] = set()  # On a small shop, a rehearsal costs a tenth of a whole run.


def prepare(task: Task[TabuParameters]) -> None:
    data = scaled(task.instance)
    variant = task.instance.is_wider, integer_types(data, data.goal(task.objective))
    if variant not in _compiled:
        search = OuterLoop(task)
        search.inner_loops.compile(search.first().rows)
        _compiled.add(variant)


def run(task: Task[TabuParameters], monitor: Monitor) -> Outcome:
    search = OuterLoop(task)
    return search.finish(search.first(), monitor)
