"""A mixed-integer linear programme as plain data, and its text in the LP and MPS formats.

OR-Tools writes these formats too, but rounds every number to six digits.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal, NamedTuple

_TERMS_PER_LINE = 6


class Constraint(NamedTuple):
    name: str
    terms: Mapping[str, float]  # the coefficient of each variable
    sense: Literal[">=", "<=", "="]
    limit: float


@dataclass
class Programme:
    """Minimise `objective`. A variable is binary, or else continuous and not negative."""

    is_binary: dict[str, bool] = field(default_factory=dict)
    constraints: list[Constraint] = field(default_factory=list)
    objective: dict[str, float] = field(default_factory=dict)

    def to_lp(self) -> str:
        lines = ["Minimize", f" cost: {_sum(self.objective)}", "Subject To"]
        for name, terms, sense, limit in self.constraints:
            lines.append(f" {name}: {_sum(terms)} {sense} {limit:.15g}")
        lines += ["Binaries", *(f" {name}" for name, binary in self.is_binary.items() if binary)]
        return "\n".join([*lines, "End", ""])

    def to_mps(self) -> str:
        """Free MPS, since the names are longer than the fixed format's eight characters."""
        letters = {">=": "G", "<=": "L", "=": "E"}
        lines = ["NAME ipps", "ROWS", " N cost"]
        lines += [f" {letters[row.sense]} {row.name}" for row in self.constraints]
        lines += ["COLUMNS", *self._columns(), "RHS"]
        lines += [f" rhs {row.name} {row.limit:.15g}" for row in self.constraints if row.limit]
        lines += ["BOUNDS", *(f" BV bound {name}" for name, b in self.is_binary.items() if b)]
        return "\n".join([*lines, "ENDATA", ""])

    def _columns(self) -> Iterator[str]:
        entries: dict[str, list[str]] = {name: [] for name in self.is_binary}
        rows = ((constraint.name, constraint.terms) for constraint in self.constraints)
        for row, terms in [("cost", self.objective), *rows]:
            for name, coefficient in terms.items():
                entries[name].append(f" {name} {row} {coefficient:.15g}")
        binary = self.is_binary.__getitem__
        for is_binary, names in groupby(sorted(entries, key=binary), binary):
            if is_binary:
                yield " marker 'MARKER' 'INTORG'"
            yield from (line for name in names for line in entries[name])
            if is_binary:
                yield " marker 'MARKER' 'INTEND'"


def _sum(terms: Mapping[str, float]) -> str:
    """Broken into lines, whose length some readers limit."""
    words = [f"{coefficient:+.15g} {name}" for name, coefficient in terms.items()]
    starts = range(0, len(words), _TERMS_PER_LINE)
    return "\n  ".join(" ".join(words[start : start + _TERMS_PER_LINE]) for start in starts)
