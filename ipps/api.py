"""The public functions whose modules are too slow to load with every `import ipps`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ipps.model.instance import Instance
from ipps.model.schedule import Schedule, Solution
from ipps.search.solving import Budget

if TYPE_CHECKING:
    from ipps.search.records import Iteration


def trace(
    instance: Instance,
    method: str = "tabu",
    objective: str = "makespan",
    seed: int = 0,
    *,
    max_iterations: int | None = None,
    inner: tuple[int, int] | None = None,
    workers: int | None = None,
    start: Solution | str | None = None,
    **parameters: Any,
) -> Iterator["Iteration"]:
    """The iterations of the run that `solve` makes with the same arguments, as they are needed.

    `inner=(iteration, candidate)` gives that candidate's inner loop instead.
    """
    from ipps.search import tracing

    budget = Budget(seed, max_iterations=max_iterations, workers=workers)
    stepper = tracing.make_stepper(instance, method, objective, budget, start, parameters)
    return tracing.inner_iterations(stepper, *inner) if inner else tracing.iterations(stepper)


def decode(instance: Instance, solution: Solution) -> Schedule:
    """The checked schedule of a two-row solution, in the order in which it was decoded."""
    from ipps.search import decoding

    return decoding.decode(instance, solution)
