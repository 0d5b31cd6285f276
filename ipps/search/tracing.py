"""`trace`: the same run as `solve`, one iteration at a time."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Protocol, cast

from ipps.errors import InputError, Problem
from ipps.model.instance import Instance
from ipps.model.schedule import Solution
from ipps.search.methods import METHODS, find_method
from ipps.search.records import Iteration, LoopKind
from ipps.search.solving import Budget, make_task
from ipps.search.task import Monitor


class Stepper(Protocol):
    """What the module of a steppable method provides, as `Stepper(task)`."""

    def first(self) -> Iteration: ...

    def after(self, now: Iteration, monitor: Monitor) -> Iteration:
        """The next iteration. Raises `Interrupted` if the monitor stops it."""

    def inner(self, before: Iteration, now: Iteration, candidate: int) -> Iterator[Iteration]: ...


def ends_run(record: Iteration) -> bool:
    """The end of the levelling stage is only half way."""
    return record.stop_reason is not None and record.loop.kind is not LoopKind.LEVELLING


def make_stepper(
    instance: Instance,
    method: str,
    objective: str,
    budget: Budget,
    start: Solution | None,
    parameters: dict[str, Any],
) -> Stepper:
    chosen = find_method(method)
    if not chosen.steppable:
        names = " and ".join(name for name, row in METHODS.items() if row.steppable)
        raise InputError(Problem("method", f"{method} cannot be traced; {names} can"))
    task = make_task(instance, chosen, objective, budget, start, parameters)
    return cast(Stepper, cast(Any, chosen.load()).Stepper(task))


def iterations(stepper: Stepper) -> Iterator[Iteration]:
    monitor, now = Monitor(), stepper.first()
    yield now
    while not ends_run(now):
        now = stepper.after(now, monitor)
        yield now


def inner_iterations(stepper: Stepper, iteration: int, candidate: int) -> Iterator[Iteration]:
    if iteration < 1:
        raise InputError(Problem("inner", "inner loops start with iteration 1"))
    last = 0
    for before, now in pairwise(iterations(stepper)):
        if now.iteration == iteration:
            return stepper.inner(before, now, candidate)
        last = now.iteration
    raise InputError(Problem("inner", f"the run ends with iteration {last}, before {iteration}"))
