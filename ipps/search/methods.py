"""The table of methods. A new method is one module and one row here."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any, Protocol, cast

from ipps.errors import InputError, Problem
from ipps.model.features import PLAIN, SHOP_LIMITS, WAYS_SETUPS_ASSEMBLIES, Feature
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.scope import Scope
from ipps.model.settings import Settings
from ipps.search.task import Monitor, Outcome, Task


class MethodModule(Protocol):
    """What a method's module provides."""

    Parameters: type[Settings]

    def prepare(self, task: Task[Any]) -> None:
        """Compile or import what `run` needs. This is not counted as search time."""

    def run(self, task: Task[Any], monitor: Monitor) -> Outcome:
        """Search, reporting to the monitor, until done or until it says to stop."""


@dataclass(frozen=True)
class Method:
    """A row of the table. `module` is imported by name, and `scope` is what it takes."""

    name: str
    label: str
    summary: str
    module: str
    exact: bool = False
    steppable: bool = False  # its module also has a `Stepper`; see `ipps.search.tracing`
    takes_start: bool = True
    plugin: Any = None  # a user's own method, which stands in for a module
    scope: Scope = Scope()  # noqa: RUF009

    def load(self) -> MethodModule:
        """Import the module only now: Numba and OR-Tools are slow to load."""
        return cast(MethodModule, self.plugin or import_module(self.module))

    def require(self, instance: Instance, objective: Objective) -> None:
        """Raise `InputError`, naming what is at fault, unless the method takes this problem."""
        exact = METHODS["cpsat"].scope.covers(instance, objective)
        advice = f"use {'cpsat' if exact else 'critical-path'} instead"
        self.scope.require(instance, objective, self.name, advice)


_MODELLED = {Objective.MAKESPAN, Objective.FLOW_TIME, Objective.TARDINESS}
METHODS = {
    method.name: method
    for method in (
        Method(
            "tabu",
            "Integrated tabu search",
            "The paper's two loops: plans and order outside, machines inside.",
            "ipps.search.two_loop.tabu",
            steppable=True,
        ),
        Method(
            "hierarchical",
            "Hierarchical planning",
            "First fixes the machines by levelling their loads, then searches the order.",
            "ipps.search.two_loop.hierarchical",
            steppable=True,
        ),
        Method(
            "two-stage",
            "Two-stage planning",
            "A fair opponent: first the routes with the least largest load, then the order.",
            "ipps.search.two_stage",
            steppable=True,
        ),
        Method(
            "genetic",
            "Genetic algorithm",
            "Breeds a population of the same two-row solutions.",
            "ipps.search.genetic",
        ),
        Method(
            "critical-path",
            "Critical-path tabu search",
            "A modern search that moves the operations which hold the schedule up.",
            "ipps.search.critical_path",
            steppable=True,
        ),
        Method(
            "dispatching",
            "Dispatching rule",
            "Builds one schedule, by a rule of thumb that picks among the waiting operations.",
            "ipps.search.dispatching",
            steppable=True,
            takes_start=False,
        ),
        Method(
            "cpsat",
            "Exact: CP-SAT",
            "Constraint programming. Proves the optimum, or a bound on it.",
            "ipps.exact.cpsat",
            exact=True,
            scope=Scope(
                PLAIN | WAYS_SETUPS_ASSEMBLIES | SHOP_LIMITS | {Feature.OVERDUE}, _MODELLED
            ),
        ),
        Method(
            "milp",
            "Exact: the paper's MILP",
            "The paper's mixed-integer model. For small instances.",
            "ipps.exact.milp",
            exact=True,
            scope=Scope(PLAIN | {Feature.WAYS}, _MODELLED),
        ),
    )
}


def find_method(name: str) -> Method:
    if name not in METHODS:
        advice = f"choose from {', '.join(METHODS)}, or load the file that adds it with --plugin"
        raise InputError(Problem("method", f"{name!r} is unknown; {advice}"))
    return METHODS[name]
