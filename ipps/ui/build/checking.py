"""From a draft to an instance, or to all of its problems, each with the cell that holds it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import networkx as nx

from ipps.errors import InputError, Problem
from ipps.formats.tables.predecessors import NOTHING
from ipps.formats.tables.table_times import NO, NOT_ELIGIBLE, YES
from ipps.model.choices import choice_faults
from ipps.model.elements import ByName
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.numbers import chained
from ipps.model.validation import name_problem
from ipps.ui.build import setups
from ipps.ui.build.cell_reading import Cell, CellProblem, CellReader
from ipps.ui.build.draft import Draft, TableName
from ipps.ui.build.limits.checking import LimitChecker
from ipps.ui.build.rows import Links, OperationRow, Record

_PART, _NAME, _AFTER = range(3)


def check(draft: Draft, untimed: str = "") -> tuple[Instance | None, list[CellProblem]]:
    """`untimed` names a stand-in machine for operations that have no time yet."""
    checker = _Checker(draft, untimed)
    machines, resources = list(checker.machines()), list(checker.limits.resources())
    parts = list(checker.parts())
    machines += [Machine(untimed)] if untimed else []
    if checker.problems:
        return None, checker.problems
    try:
        return Instance(draft.name, machines, parts, (), resources, draft.clock), []
    except InputError as error:  # what no single cell is to blame for
        return None, list(_in_their_rows(draft, error.problems))


def _in_their_rows(draft: Draft, problems: Sequence[Problem]) -> Iterator[CellProblem]:
    """A problem that names a machine or an operation is marked at that name."""
    places: dict[str, tuple[TableName, Cell]] = {}
    for row, machine in enumerate(draft.machines):
        places[f"machine {machine.name}"] = "machines", (row, 0)
    for row, operation in enumerate(draft.operations):
        place = f"part {draft.names.get(operation.part)}, operation {operation.name}"
        places[place] = "operations", (row, _NAME)
    for problem in problems:
        found = places.get(problem.place)
        yield CellProblem(problem, found[0], [found[1]]) if found else CellProblem(problem)


class _Checker:
    def __init__(self, draft: Draft, untimed: str) -> None:
        self._draft, self._untimed, self._cells = draft, untimed, CellReader(draft)
        self.problems, self.limits = self._cells.problems, LimitChecker(draft, self._cells)
        self._keys = draft.columns("operations")
        self._columns = {m.id: column for column, m in enumerate(draft.machines, len(self._keys))}

    def machines(self) -> Iterator[Machine]:
        for row, place, record in self._cells.records("machines"):
            answer = record.fields.get("external", "").casefold()
            transport = self._cells.field("machines", row, place, record, "transport") or 0
            if answer not in YES | NO:
                self._cells.flag(place, "under External, write yes or no", "machines", (row, 1))
            elif transport and answer in NO:
                self._cells.flag(
                    place, "it has a transport time but is not external", "machines", (row, 1)
                )
            setup = self._cells.field("machines", row, place, record, "setup") or 0
            machine = Machine(
                record.name, answer in YES, transport, setup, self._setups(row, place)
            )
            if "down" in self._draft.in_use:
                machine = self.limits.with_down_time(machine, row, place, record)
            yield (
                replace(machine, travel=self.limits.travel(row, place))
                if record.travel
                else machine
            )

    def _setups(self, position: int, place: str) -> dict[str, Mapping[str, float]]:
        machine, table = self._draft.machines[position], dict[str, Mapping[str, float]]()
        for earlier, row in machine.setups.items():
            if isinstance(row, ByName):  # as an instance had it
                table[earlier] = row
                continue
            table[earlier] = times = dict[str, float]()
            for later, time in row.items():
                if str(time).casefold() in NOTHING:
                    continue
                what = f"set-up time from {earlier} to {later}"
                times[later], cause = (
                    self._cells.read(time, what) if isinstance(time, str) else (time, "")
                )
                if cause:
                    names = setups.families(self._draft, machine)
                    cell = names.index(earlier), names.index(later) + 1
                    self.problems.append(
                        CellProblem(Problem(place, cause), "machines", [cell], position)
                    )
        return table

    def parts(self) -> Iterator[Part]:
        rows: dict[int | None, dict[int, OperationRow]] = defaultdict(dict)
        for position, operation in enumerate(self._draft.operations):
            if not operation.blank:
                rows[operation.part][position] = operation
        for position in rows[None]:
            self._cells.flag(
                f"row {position + 1}", "the part is missing", "operations", (position, _PART)
            )
        for row, place, record in self._cells.records("parts"):
            values = {
                key: self._cells.field("parts", row, place, record, key) for key in record.fields
            }
            if not rows[record.id]:
                self._cells.flag(place, "it has no operations", "parts", (row, 0))
            operations = list(self._operations(place, rows[record.id]))
            self._cycles(place, rows[record.id])
            given = {key: value for key, value in values.items() if value is not None}
            part = Part(record.name, operations, **given, needs=self._needs(row, place, record))
            self._choices(place, part, rows[record.id])
            yield part
        self._circles()

    def _needs(self, row: int, place: str, part: Record) -> list[str]:
        for link in part.needs:
            if isinstance(link, str):
                cell = row, self._draft.columns("parts").index("needs")
                self._cells.flag(place, f"it needs {link}, which is not a part", "parts", cell)
        return [self._draft.names[link] for link in part.needs if isinstance(link, int)]

    def _circles(self) -> None:
        parts = self._draft.parts
        for cycle in _cycles({row: (part.id, part.needs) for row, part in enumerate(parts)}):
            path = chained([parts[row].name for row in [cycle[0], *reversed(cycle)]], "needs")
            cells = [(row, self._draft.columns("parts").index("needs")) for row in cycle]
            place = f"part {parts[cycle[0]].name}"
            self._cells.flag(place, f"its needs form a circle: {path}", "parts", *cells)

    def _choices(self, place: str, part: Part, rows: dict[int, OperationRow]) -> None:
        column = self._keys.index("when") if "when" in self._keys else _NAME
        cells = [(position, column) for position, row in rows.items() if row.when]
        known = len(self.problems)
        for cell in cells:
            row = rows[cell[0]]
            causes = (name_problem(name) for way in row.when for name in way)
            cause = next(filter(None, causes), None)
            if not all(name for way in row.when for name in way):
                cause = "write a choice and its way, such as cutting: by hand"
            elif len(dict(row.when)) < len(row.when):
                cause = "it names two ways of one choice"
            if cause:
                self._cells.flag(
                    f"{place}, operation {row.name}", f"under When, {cause}", "operations", cell
                )
        for cause in choice_faults(part) if cells and len(self.problems) == known else ():
            named = [c for c in cells if any(f" {n} " in cause for n, _ in rows[c[0]].when)]
            self._cells.flag(place, cause, "operations", *named)

    def _operations(self, part: str, rows: dict[int, OperationRow]) -> Iterator[Operation]:
        names, uses = self._draft.names, Counter(row.name for row in rows.values())
        for position, row in rows.items():
            place = f"{part}, operation {row.name or f'in row {position + 1}'}"
            self._cells.name(place, row.name, uses, "operations", (position, _NAME))
            if row.family and (cause := name_problem(row.family)):
                cell = position, self._keys.index("family")
                self._cells.flag(place, f"in its family, {cause}", "operations", cell)
            for link in row.links:
                if isinstance(link, str):
                    cause = f"it comes after {link}, which is not an operation of this part"
                    self._cells.flag(place, cause, "operations", (position, _AFTER))
            times = {}
            for machine, text in row.times.items():
                if text.casefold() not in NOT_ELIGIBLE:
                    what, cell = f"time on {names[machine]}", (position, self._columns[machine])
                    times[names[machine]] = (
                        self._cells.number(text, place, what, "operations", cell) or 0
                    )
            if not times and self._untimed:
                times[self._untimed] = 0
            elif not times:
                cells = [(position, column) for column in list(self._columns.values())[:20]]
                self._cells.flag(
                    place, "give it a time on at least one machine", "operations", *cells
                )
            after = [names[link] for link in self._draft.after[row.id] if isinstance(link, int)]
            held = self.limits.uses(position, place, row)
            yield Operation(row.name, times, after, dict(row.when), row.family or None, held)

    def _cycles(self, place: str, rows: dict[int, OperationRow]) -> None:
        for cycle in _cycles({p: (row.id, self._draft.after[row.id]) for p, row in rows.items()}):
            path = chained([rows[position].name for position in [*cycle, cycle[0]]], "→")
            cells = [(position, _AFTER) for position in cycle]
            self._cells.flag(place, f"its operations form a cycle: {path}", "operations", *cells)


def _cycles(rows: Mapping[int, tuple[int, Links]]) -> Iterator[list[int]]:
    """Of rows with an id and links: a cycle from each tangle, so that mending uncovers no more."""
    positions: dict[int | str, int] = {own: position for position, (own, _) in rows.items()}
    arcs = [
        (positions[n], row) for row, (_, links) in rows.items() for n in links if n in positions
    ]
    if all(earlier < later for earlier, later in arcs):
        return
    network: nx.DiGraph[int] = nx.DiGraph(arcs)
    for tangle in sorted(nx.strongly_connected_components(network), key=min):
        if len(tangle) > 1 or network.has_edge(min(tangle), min(tangle)):
            yield [arc[0] for arc in nx.find_cycle(network.subgraph(tangle), min(tangle))]
