"""The rows of the tables, and what a blank After means: the row follows the one above."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ipps.model.choices import Way

Links = tuple[int | str, ...]  # ids, and as text those names that match no row
Use = tuple[int | str, str]  # a resource, likewise, and how many units of it
_FURTHEST_BACK = 500  # rows searched for the ends of a choice's ways


@dataclass(frozen=True)
class Record:
    """A machine, a part or a resource. `fields` holds the plain cells that are not blank."""

    id: int
    name: str = ""
    fields: Mapping[str, str] = field(default_factory=dict)
    any_order: bool = False
    needs: Links = ()
    # From family to family. The times that were not typed here stay numbers: they may be millions.
    setups: Mapping[str, Mapping[str, str | int | float]] = field(default_factory=dict)
    travel: Mapping[int, str | int | float] = field(default_factory=dict)  # likewise, by machine


@dataclass(frozen=True)
class OperationRow:
    """`after` is None where the cell is blank, and empty where it says "none"."""

    id: int
    part: int | None = None
    name: str = ""
    after: Links | None = None
    times: Mapping[int, str] = field(default_factory=dict)
    when: tuple[Way, ...] = ()
    family: str = ""
    uses: tuple[Use, ...] = ()

    @property
    def blank(self) -> bool:
        filled = self.name or self.after or self.times or self.when or self.family or self.uses
        return self.part is None and not filled

    @property
    def links(self) -> Links:
        return self.after or ()

    def excludes(self, other: "OperationRow") -> bool:
        """Whether the two lie in different ways of one choice."""
        ways = dict(other.when)
        return any(ways.get(choice, way) != way for choice, way in self.when)


def settled(
    rows: Sequence[OperationRow], parts: Iterable[Record], loose: Collection[int] = ()
) -> tuple[list[OperationRow], dict[int, Links]]:
    """The rows, and what each comes after. A `loose` row is left blank if that means the same."""
    unordered = {None, *(part.id for part in parts if part.any_order)}
    above: dict[int | None, list[OperationRow]] = defaultdict(list)
    after: dict[int, Links] = {}
    awaited: set[int | str] = set()  # Following the row that waits for it would be a cycle.
    result = []
    for row in rows:
        if row.after is None or row.id in loose:
            free = row.part in unordered or row.id in awaited
            usual = () if free else _ends(row, above[row.part], after)
            if row.after is not None and set(row.after) == set(usual):
                row = replace(row, after=None)
        after[row.id] = usual if row.after is None else row.after
        awaited.update(after[row.id])
        above[row.part].append(row)
        result.append(row)
    return result, after


def _ends(row: OperationRow, above: Sequence[OperationRow], after: Mapping[int, Links]) -> Links:
    """The row above; or, below a choice, the last row of each way that can lead here."""
    if above and not above[-1].when:
        return (above[-1].id,)
    ends: list[int] = []
    passed: set[int | str] = set()
    for other in reversed(above[-_FURTHEST_BACK:]):
        if other.id in passed or not row.excludes(other):
            ends += [] if other.id in passed else [other.id]
            passed.update(after[other.id])
            if set(other.when) <= set(row.when):
                break
    return tuple(reversed(ends))
