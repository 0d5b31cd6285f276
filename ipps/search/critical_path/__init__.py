"""`critical-path`: a modern search on the disjunctive graph, inside an elite population."""

from dataclasses import dataclass

from ipps.model.generator import generate
from ipps.model.settings import Settings, setting
from ipps.search.critical_path.evolution import Evolution
from ipps.search.task import Monitor, Outcome, Task


@dataclass(frozen=True)
class Parameters(Settings):
    runs: int | None = setting(
        "Local searches",
        "Stop after this many runs of local search, each from a new solution. "
        "Empty means that the search uses all of its time.",
        int,
        low=1,
    )


def prepare(task: Task[Parameters]) -> None:
    """Compile the kernels, by a search of no length on a tiny instance."""
    tiny = generate(parts=2, operations=4, due_factor=1)
    Evolution(Task(tiny, task.objective, Parameters()), Monitor()).rehearse()


def run(task: Task[Parameters], monitor: Monitor) -> Outcome:
    return Evolution(task, monitor).search()


def iterations_for(instance, objective, runs):
    return runs * max(2000, 50 * instance.tor)
