"""Changes to a draft, each with what follows from it in the other tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from ipps.errors import InputError
from ipps.formats.opening.names import Spellings, name_key
from ipps.formats.opening.notes import Notes, listed
from ipps.formats.opening.text import tidy
from ipps.formats.tables.predecessors import split_names
from ipps.formats.tables.table_times import NO
from ipps.model.limits import MAX_NAME_LENGTH
from ipps.model.numbers import counted
from ipps.model.validation import size_problems
from ipps.ui.build.draft import COLUMNS, Draft, OperationRow, Record, TableName


class Editor:
    """A working copy for one edit. `notes` tell the user what changed beside what they touched."""

    def __init__(self, draft: Draft) -> None:
        self.before, self.notes = draft, Notes()
        self.records = {"machines": list(draft.machines), "parts": list(draft.parts)}
        self.operations = list(draft.operations)
        self._ids = count(max(filter(None, draft.names), default=0) + 1)
        self._by_name = {
            table: {name_key(r.name): r.id for r in records} | {r.name: r.id for r in records}
            for table, records in self.records.items()
        }

    def finish(self) -> Draft:
        machines, parts = self.records["machines"], self.records["parts"]
        if problems := list(size_problems(max(len(self.operations), len(parts)), len(machines))):
            raise InputError(problems)
        emptied = {row.part for row in self.before.operations} - {r.part for r in self.operations}
        parts = [part for part in parts if part.fields or part.id not in emptied]
        return Draft(self.before.name, tuple(machines), tuple(parts), _linked(self.operations))

    def type_cell(self, table: TableName, position: int, column: int, text: str) -> None:
        if table != "operations":
            self.set_fields(
                table, position, dict(zip(COLUMNS[table][column:], [text], strict=False))
            )
        elif column == 0 and (part := self._part_to_rename(position, tidy(text))) is not None:
            self.set_fields("parts", part, {"name": text})
        else:
            self.set_operations(position, column, [[text]])

    def set_fields(self, table: str, position: int, values: Mapping[str, str]) -> None:
        """Change a machine or a part. A position past the last one adds a row."""
        records = self.records[table]
        values = {key: tidy(text) for key, text in values.items()}
        if position >= len(records):
            if not any(values.values()):
                return
            position = len(records)
            values["name"] = values.get("name") or self._next_name(table)
            records.append(Record(next(self._ids)))
        old = records[position]
        fields = {**old.fields, **values}
        if values.get("transport", "").strip("0") and not fields.get("external"):
            fields["external"] = "yes"
        elif "transport" not in values and values.get("external", "yes").casefold() in NO:
            fields["transport"] = ""
        name = fields.pop("name", old.name)
        records[position] = Record(old.id, name, {k: text for k, text in fields.items() if text})

    def set_operations(self, position: int, column: int, block: Sequence[Sequence[str]]) -> None:
        """Write a block of cells. The table grows to hold it, by rows and by machines."""
        first_time = len(COLUMNS["operations"])
        machines = self.records["machines"]
        width = column + max(map(len, block))
        if problems := list(size_problems(position + len(block), width - first_time)):
            raise InputError(problems)
        if added := [self.add_machine() for _ in range(width - first_time - len(machines))]:
            self.notes.add(f"The extra columns became the new machines {listed(added)}.")
        taken: dict[int | None, set[str]] = defaultdict(set)
        for row in self.operations:
            taken[row.part].add(row.name)
        for place, texts in enumerate(block, min(position, len(self.operations))):
            cells = dict(enumerate(map(tidy, texts), column))
            if place == len(self.operations):
                self.operations.append(OperationRow(next(self._ids)))
            row = self.operations[place]
            new = row.blank and any(cells.values())
            times = {**row.times}
            times |= {machines[c - first_time].id: t for c, t in cells.items() if c >= first_time}
            part = row.part
            if cells.get(0):
                part = self.find_or_add("parts", cells[0])
            elif new or (0 in cells and len(texts) > 1):  # A blank part repeats the one above.
                above = self.operations[place - 1].part if place else None
                part = above or self.find_or_add("parts", self._next_name("parts"))
            elif 0 in cells:
                part = None
            name = cells.get(1, row.name) or (_unused("O", taken[part]) if new else "")
            taken[part].add(name)
            after = tuple(filter(None, [cells[2]])) if 2 in cells else row.after
            times = {machine: text for machine, text in times.items() if text}
            self.operations[place] = OperationRow(row.id, part, name, after, times)

    def add_machine(self) -> str:
        name = self._next_name("machines")
        self.records["machines"].append(Record(next(self._ids), name))
        return name

    def find_or_add(self, table: str, name: str) -> int:
        """The id of the machine or part of this name, which is added if there is none."""
        known = self._by_name[table]
        if not (found := known.get(name) or known.get(name_key(name))):
            found = known[name_key(name)] = next(self._ids)
            self.records[table].append(Record(found, name))
        return found

    def add_operation(self, part: str, name: str, after: str, times: Mapping[int, str]) -> None:
        owner = self.find_or_add("parts", part) if part else None
        links = (after,) if after else ()
        self.operations.append(OperationRow(next(self._ids), owner, name, links, times))

    def delete(self, table: TableName, position: int) -> None:
        if position >= self.before.size(table):
            return
        if table == "operations":
            self._delete_operation(self.operations.pop(position))
            return
        gone = self.records[table].pop(position)
        used = sum(row.part == gone.id or gone.id in row.times for row in self.operations)
        self.operations = [
            replace(row, times={m: time for m, time in row.times.items() if m != gone.id})
            if gone.id in row.times
            else row
            for row in self.operations
            if row.part != gone.id
        ]
        if used:
            what = counted(used, "operation" if table == "parts" else "time")
            self.notes.add(f"{gone.name} was deleted with its {what}. Undo brings it back.")

    def _delete_operation(self, gone: OperationRow) -> None:
        """Its successors take over its predecessors, so that a chain stays a chain."""
        for position, row in enumerate(self.operations):
            if gone.id in row.after:
                after = (
                    link for link in (*row.after, *gone.after) if link not in (gone.id, row.id)
                )
                self.operations[position] = replace(row, after=tuple(dict.fromkeys(after)))
                earlier = self.before.after_text(gone)
                change = f"now comes after {earlier}" if earlier else "no longer waits for it"
                self.notes.add(f"{gone.name} was deleted. What came after it {change}.")

    def _part_to_rename(self, position: int, name: str) -> int | None:
        """A new name on a part's only operation renames the part, which keeps its dates."""
        if position >= len(self.operations) or not name or name_key(name) in self._by_name["parts"]:
            return None
        part = self.operations[position].part
        if part is None or sum(row.part == part for row in self.operations) > 1:
            return None
        return [record.id for record in self.records["parts"]].index(part)

    def _next_name(self, table: str) -> str:
        return _unused(table[0].upper(), {record.name for record in self.records[table]})


def marked_as_edited(draft: Draft) -> Draft:
    """So that a changed example or benchmark is not taken for the original."""
    mark = " (edited)"
    return replace(draft, name=draft.name.removesuffix(mark)[: MAX_NAME_LENGTH - len(mark)] + mark)


def _unused(letter: str, taken: set[str]) -> str:
    return next(
        name for number in count(len(taken) + 1) if (name := f"{letter}{number}") not in taken
    )


def _linked(rows: Sequence[OperationRow]) -> tuple[OperationRow, ...]:
    """Turn names into ids where they match, and ids into names where a row has left the part."""
    by_id = {row.id: row for row in rows}
    siblings: dict[int | None, dict[str, int]] = defaultdict(dict)
    for row in rows:
        siblings[row.part].setdefault(row.name, row.id)
    spellings: dict[int | None, Spellings] = {}

    def links(row: OperationRow, link: int | str) -> list[int | str]:
        if isinstance(link, int):
            if by_id[link].part == row.part:
                return [link]
            link = by_id[link].name
        if row.part not in spellings:
            spellings[row.part] = Spellings(Notes())
            for name in filter(None, siblings[row.part]):
                spellings[row.part].keep(name)
        names = split_names(link, spellings[row.part].find)
        return [siblings[row.part].get(name, name) for name in names if name]

    def linked(row: OperationRow) -> OperationRow:
        after = tuple(dict.fromkeys(found for link in row.after for found in links(row, link)))
        return row if after == row.after else replace(row, after=after)

    return tuple(map(linked, rows))
