"""From a draft to an instance, or to all of its problems, each with the cell that holds it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import networkx as nx

from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import Notes
from ipps.formats.opening.numerals import NumberError, Numerals
from ipps.formats.tables.predecessors import NOTHING
from ipps.formats.tables.table_times import NO, NOT_ELIGIBLE, YES
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.validation import name_problem, number_problem
from ipps.ui.build.draft import COLUMNS, Draft, OperationRow, Record, TableName

Cell = tuple[int, int]  # row and column, from 0
_PART, _NAME, _AFTER, _FIRST_TIME = range(4)
_CALLED = {
    "transport": "transport time",
    "release": "release date",
    "due": "due date",
    "tardiness_weight": "tardiness weight",
    "earliness_weight": "earliness weight",
}


@dataclass(frozen=True)
class Flaw:
    problem: Problem
    table: TableName = "operations"
    cells: Sequence[Cell] = ()


def check(draft: Draft) -> tuple[Instance | None, list[Flaw]]:
    checker = _Checker(draft)
    machines, parts = list(checker.machines()), list(checker.parts())
    if checker.flaws:
        return None, checker.flaws
    try:
        return Instance(draft.name, machines, parts), []
    except InputError as error:  # what no single cell is to blame for
        return None, [Flaw(problem) for problem in error.problems]


class _Checker:
    def __init__(self, draft: Draft) -> None:
        self._draft, self.flaws = draft, list[Flaw]()
        self._numerals = Numerals(Notes(), list)
        self._columns = {m.id: column for column, m in enumerate(draft.machines, _FIRST_TIME)}

    def machines(self) -> Iterator[Machine]:
        for row, place, record in self._records("machines"):
            answer = record.fields.get("external", "").casefold()
            transport = self._field("machines", row, place, record, "transport") or 0
            if answer not in YES | NO:
                self._flag(place, "under External, write yes or no", "machines", (row, 1))
            elif transport and answer in NO:
                self._flag(
                    place, "it has a transport time but is not external", "machines", (row, 1)
                )
            yield Machine(record.name, answer in YES, transport)

    def parts(self) -> Iterator[Part]:
        rows: dict[int | None, dict[int, OperationRow]] = defaultdict(dict)
        for position, operation in enumerate(self._draft.operations):
            if not operation.blank:
                rows[operation.part][position] = operation
        for position in rows[None]:
            self._flag(
                f"row {position + 1}", "the part is missing", "operations", (position, _PART)
            )
        for row, place, record in self._records("parts"):
            values = {key: self._field("parts", row, place, record, key) for key in record.fields}
            if not rows[record.id]:
                self._flag(place, "it has no operations", "parts", (row, 0))
            operations = list(self._operations(place, rows[record.id]))
            self._cycles(place, rows[record.id])
            given = {key: value for key, value in values.items() if value is not None}
            yield Part(record.name, operations, **given)

    def _records(self, table: TableName) -> Iterator[tuple[int, str, Record]]:
        records: Sequence[Record] = getattr(self._draft, table)
        uses = Counter(record.name for record in records)
        for row, record in enumerate(records):
            place = f"{table.removesuffix('s')} {record.name or f'in row {row + 1}'}"
            self._name(place, record.name, uses, table, (row, 0))
            yield row, place, record

    def _operations(self, part: str, rows: dict[int, OperationRow]) -> Iterator[Operation]:
        names, uses = self._draft.names, Counter(row.name for row in rows.values())
        for position, row in rows.items():
            place = f"{part}, operation {row.name or f'in row {position + 1}'}"
            self._name(place, row.name, uses, "operations", (position, _NAME))
            for link in row.after:
                if isinstance(link, str):
                    cause = f"it comes after {link}, which is not an operation of this part"
                    self._flag(place, cause, "operations", (position, _AFTER))
            times = {}
            for machine, text in row.times.items():
                if text.casefold() not in NOT_ELIGIBLE:
                    what, cell = f"time on {names[machine]}", (position, self._columns[machine])
                    times[names[machine]] = self._number(text, place, what, "operations", cell) or 0
            if not times:
                cells = [(position, column) for column in list(self._columns.values())[:20]]
                self._flag(place, "give it a time on at least one machine", "operations", *cells)
            after = [names[link] for link in row.after if isinstance(link, int)]
            yield Operation(row.name, times, after)

    def _cycles(self, place: str, rows: dict[int, OperationRow]) -> None:
        """One cycle from each tangle, so that mending one does not just uncover the next."""
        positions = {row.id: position for position, row in rows.items()}
        arcs = [
            (positions[link], position)
            for position, row in rows.items()
            for link in row.after
            if isinstance(link, int)
        ]
        if all(earlier < later for earlier, later in arcs):
            return
        network: nx.DiGraph[int] = nx.DiGraph(arcs)
        for tangle in sorted(nx.strongly_connected_components(network), key=min):
            if len(tangle) > 1 or network.has_edge(min(tangle), min(tangle)):
                cycle = [arc[0] for arc in nx.find_cycle(network.subgraph(tangle), min(tangle))]
                path = " → ".join(rows[position].name for position in [*cycle, cycle[0]])
                cells = [(position, _AFTER) for position in cycle]
                self._flag(place, f"its operations form a cycle: {path}", "operations", *cells)

    def _name(
        self, place: str, name: str, uses: Counter[str], table: TableName, cell: Cell
    ) -> None:
        repeated = f"the name is used {uses[name]} times" if uses[name] > 1 else None
        if cause := name_problem(name) or repeated:
            self._flag(place, cause, table, cell)

    def _field(
        self, table: TableName, row: int, place: str, record: Record, key: str
    ) -> float | None:
        if (text := record.fields.get(key, "")).casefold() in NOTHING:
            return None
        return self._number(text, place, _CALLED[key], table, (row, COLUMNS[table].index(key)))

    def _number(
        self, text: str, place: str, what: str, table: TableName, cell: Cell
    ) -> float | None:
        try:
            value = self._numerals.read(text)
        except NumberError as error:
            self._flag(place, f"for the {what}, {error}", table, cell)
            return None
        if cause := number_problem(value):
            self._flag(place, f"the {what} {cause}", table, cell)
        return value

    def _flag(self, place: str, cause: str, table: TableName, *cells: Cell) -> None:
        self.flaws.append(Flaw(Problem(place, cause), table, cells))
