"""One run: the order that a worker gets, and the record that it sends back."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from ipps.errors import IppsError
from ipps.model.instance import Instance
from ipps.model.objectives import measure
from ipps.search.solving import Result, solve
from ipps.search.task import Monitor
from ipps.study.timing import ProcessorMonitor
from ipps.version import __version__


class Key(NamedTuple):
    """A run's place in its study. `sample`, `start` and `repeat` count from 1."""

    objective: str
    group: str
    sample: int
    start: int
    repeat: int
    entrant: str

    @property
    def pairing(self) -> tuple[str, str, int, int, int]:
        """What the runs of different entrants share with this one."""
        return self[:-1]


class Run(Struct, frozen=True, omit_defaults=True):
    """A line of a results file. A finished run has a `value`, and a failed one an `error`."""

    objective: str
    group: str
    sample: int
    start: int
    repeat: int
    entrant: str
    start_seed: int
    seed: int
    version: str
    time_limit: float | None = None
    max_evaluations: int | None = None
    initial: float | None = None
    value: float | None = None
    lower_bound: float | None = None
    evaluations: int | None = None
    seconds: float | None = None
    stop_reason: str | None = None
    error: str | None = None

    @property
    def key(self) -> Key:
        return Key(self.objective, self.group, self.sample, self.start, self.repeat, self.entrant)


@dataclass(frozen=True)
class Order:
    """All that a worker needs. `blank` is the record to fill in: it has the seeds and limits."""

    blank: Run
    instance: Instance
    method: str
    parameters: dict[str, Any]

    def failed(self, cause: str) -> Run:
        return replace(self.blank, error=cause)


def perform(order: Order) -> Run:
    return perform_watched(order, ProcessorMonitor())[0]


def perform_watched(order: Order, monitor: Monitor) -> tuple[Run, Result | None]:
    """Do the run on one thread. Whatever goes wrong ends up in its record."""
    from ipps.search.decoding import decode, random_solution  # Only workers need Numba.

    blank, instance = order.blank, order.instance
    try:
        start = random_solution(instance, blank.start_seed)
        result = solve(
            instance,
            order.method,
            blank.objective,
            blank.seed,
            blank.time_limit,
            max_evaluations=blank.max_evaluations,
            workers=1,
            start=start,
            monitor=monitor,
            **order.parameters,
        )
        initial = measure(instance, decode(instance, start)).value(result.objective)
    except IppsError as error:
        return order.failed(str(error)), None
    except Exception as error:
        return order.failed(f"{type(error).__name__}: {error}"), None
    run = replace(
        blank,
        version=__version__,
        initial=initial,
        value=result.value,
        lower_bound=result.lower_bound,
        evaluations=result.evaluations,
        seconds=round(result.seconds, 5),
        stop_reason=result.stop_reason.value,
    )
    return run, result
