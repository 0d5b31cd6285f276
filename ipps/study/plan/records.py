"""One run: the order that a worker gets, and the record that it sends back."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from ipps.model.instance import Instance

Improvement = tuple[float, int | None, float]  # seconds, evaluations, value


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
    warm_start: float | None = None  # the value that the solver was handed; see `Result`
    history: tuple[Improvement, ...] = ()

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
