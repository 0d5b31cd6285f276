"""`trace`: the same run as `solve`, one iteration at a time."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Protocol, TypeVar, cast

from ipps.errors import InputError, Problem
from ipps.model.instance import Instance
from ipps.model.schedule import Solution
from ipps.search.methods import METHODS, find_method
from ipps.search.records import Iteration, LoopKind
from ipps.search.solving import Budget, make_task
from ipps.search.task import Monitor
from ipps.search.task import Record as Record

R = TypeVar("R", bound=Record)


class Stepper(Protocol[R]):
    """What the module of a steppable method provides, as `Stepper(task)`."""

    def first(self) -> R: ...

    def after(self, now: R, monitor: Monitor) -> R:
        """The next iteration. May raise `Interrupted` if the monitor stops it."""

    def inner(self, before: R, now: R, candidate: int) -> Iterator[R]:
        """A candidate's inner loop. A method that has none raises `InputError`."""


def ends_run(record: Record) -> bool:
    """The end of the levelling stage is only half way."""
    half_way = isinstance(record, Iteration) and record.loop.kind is LoopKind.LEVELLING
    return record.stop_reason is not None and not half_way


def make_stepper(
    instance: Instance,
    method: str,
    objective: str,
    budget: Budget,
    start: Solution | str | None,
    parameters: dict[str, Any],
) -> Stepper[Any]:
    chosen = find_method(method)
    if not chosen.steppable:
        names = ", ".join(name for name, row in METHODS.items() if row.steppable)
        raise InputError(Problem("method", f"{method} cannot be traced; these can: {names}"))
    task = make_task(instance, chosen, objective, budget, start, parameters)
    return cast(Stepper[Any], cast(Any, chosen.load()).Stepper(task))


def iterations(stepper: Stepper[R]) -> Iterator[R]:
    monitor, now = Monitor(), stepper.first()
    yield now
    while not ends_run(now):
        now = stepper.after(now, monitor)
        yield now


def inner_iterations(stepper: Stepper[R], iteration: int, candidate: int) -> Iterator[R]:
    if iteration < 1:
        raise InputError(Problem("inner", "inner loops start with iteration 1"))
    last = 0
    for before, now in pairwise(iterations(stepper)):
        if now.iteration == iteration:
            return stepper.inner(before, now, candidate)
        last = now.iteration
    raise InputError(Problem("inner", f"the run ends with iteration {last}, before {iteration}"))
