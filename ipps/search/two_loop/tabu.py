"""The paper's integrated two-loop tabu search."""

from collections.abc import Callable

from ipps.model.scaled import scaled
from ipps.search.kernels.shop import kernel_variant
from ipps.search.task import Monitor, Outcome, Task
from ipps.search.two_loop.kernels.workspace import LANES, integer_types
from ipps.search.two_loop.outer import OuterLoop
from ipps.search.two_loop.parameters import TabuParameters

Parameters = TabuParameters
Stepper = OuterLoop
_compiled: set[object] = set()  # On a small shop, the trial call costs a tenth of a run.


def compile_once(
    task: Task[TabuParameters], stage: object, compile_kernels: Callable[[], object]
) -> None:
    """Call `compile_kernels`, unless this stage's kernels are ready for such an instance."""
    data = scaled(task.instance)
    variant = stage, kernel_variant(task.instance), integer_types(data, data.goal(task.objective))
    if variant not in _compiled:
        compile_kernels()
        _compiled.add(variant)


def prepare(task: Task[TabuParameters]) -> None:
    def compile_kernels() -> None:
        search = OuterLoop(task)
        search.inner_loops.compile(search.first().rows)

    compile_once(task, LANES.covers(task.instance, task.objective), compile_kernels)


def run(task: Task[TabuParameters], monitor: Monitor) -> Outcome:
    search = OuterLoop(task)
    return search.finish(search.first(), monitor)
