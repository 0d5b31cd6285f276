"""What an instance is made of: machines, and parts with their operations. None is judged here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, TypeVar

V = TypeVar("V")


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


@dataclass(frozen=True)
class Machine:
    """A machine. An external one is `transport` away from the shop, each way.

    A change of family takes `setup`, unless `setups` lists that pair as `{from: {to: time}}`.
    """

    name: str
    external: bool = False
    transport: float = 0
    setup: float = 0
    setups: Mapping[str, Mapping[str, float]] = NOTHING

    def __post_init__(self) -> None:
        table = _by_name(self.setups)
        if isinstance(table, ByName):
            rows = ((family, _by_name(row)) for family, row in table.items())
            table = _by_name({family: row for family, row in rows if row is not NOTHING})
        object.__setattr__(self, "transport", _plain(self.transport))
        object.__setattr__(self, "setup", _plain(self.setup))
        object.__setattr__(self, "setups", table)

    def setup_between(self, earlier: str, later: str) -> float:
        """The set-up time from one family to the next."""
        usual = 0 if earlier == later else self.setup
        return self.setups[earlier].get(later, usual) if earlier in self.setups else usual


@dataclass(frozen=True)
class Operation:
    """A step of a part: its time on each eligible machine, and the steps it comes `after`.

    It is done `when` each choice named there takes the way named. Its `family` decides its
    set-up times, and is by default its part's name.
    """

    name: str
    times: Mapping[str, float]
    after: Sequence[str] = ()
    when: Mapping[str, str] = NOTHING
    family: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "times", ByName(self.times))
        object.__setattr__(self, "after", _names(self.after))
        object.__setattr__(self, "when", _by_name(self.when))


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
