"""What long and wide tables share: their machines, and the words for yes, no and not eligible."""

from ipps.formats.opening.names import Spellings
from ipps.formats.tables.predecessors import NOTHING
from ipps.formats.tables.table import Cell, Table
from ipps.model.validation import name_problem, size_problems

NOT_ELIGIBLE = NOTHING | {"x", "×", "*", ".", "inf", "infinity", "∞"}
YES = frozenset(
    {"yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "sí", "بله", "external"}
)
NO = NOTHING | {"no", "n", "false", "0", "nein", "falsch", "non", "faux", "خیر", "internal"}


class TimeColumns:
    """The machines that a table names, in order of appearance."""

    def __init__(self, table: Table) -> None:
        self._table, self._names = table, Spellings(table.notes)
        self._machines: dict[str, None] = {}

    def _machine(self, cell: Cell) -> str:
        name = self._names.add(cell.text)
        if name not in self._machines:
            self._machines[name] = None
            if cause := name_problem(name):
                self._table.complain(cell, cause)
            for problem in size_problems(0, len(self._machines)):
                self._table.complain(cell, problem.cause)
                self._table.raise_problems()
        return name
