"""`critical-path`: a modern search on the disjunctive graph, inside an elite population."""

from dataclasses import dataclass

from ipps.model.features import PLAIN, SHOP_LIMITS
from ipps.model.generator import generate
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.settings import Settings, setting
from ipps.search.critical_path.evolution import Evolution, run_length
from ipps.search.critical_path.prepared import GRAPH
from ipps.search.critical_path.sums import initial
from ipps.search.critical_path.watching.stepper import Stepper as Stepper
from ipps.search.decoding import random_solution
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
    memory: bool = setting(
        "Tabu list",
        "Without its tabu list the search for the makespan forbids nothing, and can go round in "
        "circles. The other objectives are annealed, and have no list.",
        bool,
        True,
    )


def prepare(task: Task[Parameters]) -> None:
    """Compile the kernels, by a search of no length on a tiny instance."""
    instance = task.instance
    tiny = generate(
        parts=2,
        operations=4,
        due_factor=1,
        alternatives=int(bool(instance.choices)),
        max_setup=int(not instance.features <= PLAIN | SHOP_LIMITS),
        max_travel=int(instance.has_down_time or instance.has_travel),
        resources=int(instance.has_limits),
    )
    start = random_solution(tiny, 0) if task.start else None
    search = Evolution(Task(tiny, task.objective, Parameters(), start=start), Monitor())
    search.prepared.on_graph = GRAPH.covers(task.instance, task.objective)
    search.compile_kernels()
    if not search.prepared.is_makespan and task.instance.tor >= initial.LARGE:
        initial.compile_kernels(search.prepared)


def run(task: Task[Parameters], monitor: Monitor) -> Outcome:
    return Evolution(task, monitor).search()


def iterations_for(instance: Instance, objective: Objective, runs: int) -> int:
    """The iteration budget that this many runs of local search need."""
    return runs * run_length(instance, objective)
