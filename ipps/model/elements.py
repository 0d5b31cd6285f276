"""What an instance is made of: machines, resources, parts and a clock. None is judged here."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from numbers import Integral, Real
from typing import Any, TypeVar

from ipps.model.numbers import THOUSAND, ticks
from ipps.model.shop_limits.calendars import Calendar

V = TypeVar("V")
SECONDS_IN = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}


def _plain(value: Any) -> Any:
    """NumPy numbers and whole floats as Python's own. Validation judges everything else."""
    if type(value) is int or isinstance(value, bool) or not isinstance(value, Real):
        return value
    return int(float(value)) if isinstance(value, Integral) or value % 1 == 0 else float(value)


class ByName(Mapping[str, V]):
    """A mapping that is read-only and hashable."""

    __slots__ = ("_values",)

    def __init__(self, values: Mapping[str, V]) -> None:
        self._values: dict[str, V] = {name: _plain(value) for name, value in values.items()}

    def __getitem__(self, name: str) -> V:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)

    def items(self) -> Any:
        return self._values.items()

    def values(self) -> Any:
        return self._values.values()


NOTHING: ByName[Any] = ByName({})


def _by_name(values: Any) -> Any:
    """What is not a mapping is kept, for validation to name."""
    if values is None or values is NOTHING:
        return NOTHING
    if isinstance(values, ByName) or not hasattr(values, "items"):
        return values
    return ByName(values) or NOTHING


def _names(names: Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def _windows(windows: Any) -> Any:
    """What is not a list of lists is kept, for validation to name."""
    with suppress(TypeError):
        return () if windows is None else tuple(tuple(map(_plain, each)) for each in windows)
    return windows


@dataclass(frozen=True)
class Cycle:
    """Windows (from, to) within 0 to `length`, which repeat for ever from time 0, as shifts do."""

    length: float
    down: Sequence[Sequence[float]]

    def __post_init__(self) -> None:
        object.__setattr__(self, "length", _plain(self.length))
        object.__setattr__(self, "down", _windows(self.down))


@dataclass(frozen=True)
class Resource:
    """A tool, a fixture or a crew of like operators, of which there are `capacity`."""

    name: str
    capacity: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "capacity", _plain(self.capacity))


@dataclass(frozen=True)
class Clock:
    """The local date and time of time 0, and the unit: `second`, `minute`, `hour` or `day`.

    Either may be missing. Text such as `2031-03-03T06:00` is taken for the `start` too.
    """

    start: datetime | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        if self.start is not None:
            with suppress(ValueError):
                object.__setattr__(self, "start", datetime.fromisoformat(str(self.start)))


@dataclass(frozen=True)
class Machine:
    """A machine. An external one is `transport` away from the shop, each way.

    A change of family takes `setup`, unless `setups` lists that pair as `{from: {to: time}}`.
    It is down in the windows (from, to) of `down` and of its `cycle`. If it `pauses`, an operation
    may stop for a window and go on afterwards. `travel` is the time from it to other machines.
    """

    name: str
    external: bool = False
    transport: float = 0
    setup: float = 0
    setups: Mapping[str, Mapping[str, float]] = NOTHING
    down: Sequence[Sequence[float]] = ()
    cycle: Cycle | None = None
    pauses: bool = False
    travel: Mapping[str, float] = NOTHING

    def __post_init__(self) -> None:
        table = _by_name(self.setups)
        if isinstance(table, ByName):
            rows = ((family, _by_name(row)) for family, row in table.items())
            table = _by_name({family: row for family, row in rows if row is not NOTHING})
        object.__setattr__(self, "transport", _plain(self.transport))
        object.__setattr__(self, "setup", _plain(self.setup))
        object.__setattr__(self, "setups", table)
        object.__setattr__(self, "down", _windows(self.down))
        object.__setattr__(self, "travel", _by_name(self.travel))

    @cached_property
    def calendar(self) -> Calendar:
        """When it is up, in thousandths of a unit of time."""
        return self.calendar_in(THOUSAND)

    def calendar_in(self, scale: int) -> Calendar:
        """When it is up, at `scale` ticks to a unit of time."""
        cycle = self.cycle or Cycle(1, ())
        once, repeated = (
            [(ticks(start, scale), ticks(end, scale)) for start, end in windows]
            for windows in (self.down, cycle.down)
        )
        return Calendar(once, ticks(cycle.length, scale), repeated)

    def down_times(self) -> list[float]:
        """Every time that its windows and its cycle name."""
        cycle = [[self.cycle.length], *self.cycle.down] if self.cycle else []
        return [time for window in (*self.down, *cycle) for time in window]

    def setup_between(self, earlier: str, later: str) -> float:
        """The set-up time from one family to the next."""
        usual = 0 if earlier == later else self.setup
        return self.setups[earlier].get(later, usual) if earlier in self.setups else usual


@dataclass(frozen=True)
class Operation:
    """A step of a part: its time on each eligible machine, and the steps it comes `after`.

    It is done `when` each choice named there takes the way named. Its `family` decides its
    set-up times, and is by default its part's name. It holds so many units of each resource that
    it `uses`, from its start to its end.
    """

    name: str
    times: Mapping[str, float]
    after: Sequence[str] = ()
    when: Mapping[str, str] = NOTHING
    family: str | None = None
    uses: Mapping[str, int] = NOTHING

    def __post_init__(self) -> None:
        object.__setattr__(self, "times", ByName(self.times))
        object.__setattr__(self, "after", _names(self.after))
        object.__setattr__(self, "when", _by_name(self.when))
        object.__setattr__(self, "uses", _by_name(self.uses))


@dataclass(frozen=True)
class Part:
    """Operations that are done one at a time, once the parts that it `needs` are complete."""

    name: str
    operations: Sequence[Operation]
    release: float = 0
    due: float | None = None
    tardiness_weight: float = 1
    earliness_weight: float = 0
    needs: Sequence[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "operations", tuple(self.operations))
        object.__setattr__(self, "needs", _names(self.needs))
        for name in ("release", "due", "tardiness_weight", "earliness_weight"):
            object.__setattr__(self, name, _plain(getattr(self, name)))

    def family_of(self, operation: Operation) -> str:
        return self.name if operation.family is None else operation.family
