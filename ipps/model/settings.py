"""Settings that describe and validate themselves, so that flags and forms are built from them."""

from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, field, fields
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any, Self

from ipps.errors import InputError, Problem


@dataclass(frozen=True)
class Spec:
    """One setting. `kind` is int, float, bool or str; a None default means 'automatic'."""

    label: str
    help: str
    kind: type
    default: Any = None
    low: float = 0
    high: float = 10**9
    choices: tuple[str, ...] = ()

    def problem(self, value: Any) -> str | None:
        if value is None and self.default is None:
            return None
        if self.kind is bool:
            return None if isinstance(value, bool) else f"{value!r} is not true or false"
        if self.kind is str:
            known = value in self.choices
            return None if known else f"{value!r} is not one of {', '.join(self.choices)}"
        if isinstance(value, bool) or not isinstance(value, Integral if self.kind is int else Real):
            return f"{value!r} is not a {'whole ' if self.kind is int else ''}number"
        number: Any = value
        if not self.low <= number <= self.high:
            return f"{value} is not between {self.low:,} and {self.high:,}"
        return None


def setting(label: str, help: str, kind: type, default: Any = None, **limits: Any) -> Any:
    """A field of a `Settings` dataclass; see `Spec`."""
    return field(default=default, metadata={"spec": Spec(label, help, kind, default, **limits)})


@dataclass(frozen=True)
class Settings:
    """The base of every validated group of settings."""

    def __post_init__(self) -> None:
        problems = []
        for name, spec in self.specs().items():
            value = getattr(self, name)
            if cause := spec.problem(value):
                problems.append(Problem(name, cause))
            elif value is not None:
                object.__setattr__(self, name, spec.kind(value))
        if problems := problems or list(self.conflicts()):
            raise InputError(problems)

    def conflicts(self) -> Iterator[Problem]:
        """Problems between settings that are each valid alone."""
        return iter(())

    @classmethod
    def specs(cls) -> dict[str, Spec]:
        return {f.name: f.metadata["spec"] for f in fields(cls) if f.default is not MISSING}

    @classmethod
    def from_mapping(cls, values: Mapping[str, Any]) -> Self:
        """Like the constructor, but an unknown name is the user's error."""
        known = list(cls.specs())
        for name in values:
            if name not in known:
                choices = ", ".join(get_close_matches(name, known, 1) or known)
                hint = f"; try {choices}" if choices else ""
                raise InputError(Problem(name, f"there is no such setting here{hint}"))
        return cls(**values)

    def changed(self) -> dict[str, Any]:
        """The settings that differ from their defaults."""
        values = {name: getattr(self, name) for name in self.specs()}
        return {name: v for name, v in values.items() if v != self.specs()[name].default}
