"""Changes to a draft's cells, each with what follows from it in the other tables."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count

from ipps.errors import InputError
from ipps.formats.opening.names import Spellings, name_key
from ipps.formats.opening.notes import Notes, listed, quoted
from ipps.formats.opening.text import tidy
from ipps.formats.tables.predecessors import NOTHING, split_names
from ipps.formats.tables.table_times import NO
from ipps.model.choices import Way
from ipps.model.limits import MAX_NAME_LENGTH
from ipps.model.validation import size_problems
from ipps.ui.build import setups
from ipps.ui.build.draft import ANY_ORDER, IN_ORDER, ORDERS, Draft, TableName
from ipps.ui.build.limits import travel, uses
from ipps.ui.build.rows import Links, OperationRow, Record, Use, settled


class Editor:
    """A working copy for one edit. `notes` tell the user what changed beside what they touched."""

    def __init__(self, draft: Draft) -> None:
        self.before, self.notes, self.extras = draft, Notes(), draft.shown
        self.records: dict[str, list[Record]] = {
            table: list(getattr(draft, table)) for table in ("machines", "parts", "resources")
        }
        self.operations, self.clock = list(draft.operations), draft.clock
        self.loose: set[int] = set()  # rows whose After is to be blank, where that means the same
        self.focus: int | None = None  # a new row, for the cursor to go to
        self.ids = count(max(filter(None, draft.names), default=0) + 1)
        self._by_name = {
            table: {name_key(r.name): r.id for r in records} | {r.name: r.id for r in records}
            for table, records in self.records.items()
        }

    def finish(self) -> Draft:
        machines, parts, resources = self.records.values()
        sizes = max(len(self.operations), len(parts)), len(machines), len(resources)
        if problems := list(size_problems(*sizes)):
            raise InputError(problems)
        emptied = {row.part for row in self.before.operations} - {r.part for r in self.operations}
        emptied -= {link for part in parts for link in part.needs}
        parts = _needs_linked([p for p in parts if p.fields or p.needs or p.id not in emptied])
        rows = uses.linked(_linked(self.operations), resources)
        rows = settled(rows, parts, self.loose)[0] if self.loose else rows
        tables = tuple(travel.among(machines)), tuple(parts), tuple(rows)
        draft = Draft(self.before.name, *tables, self.extras, tuple(resources), self.clock)
        return setups.following_renames(self.before, draft)

    def spell_out(self) -> None:
        """Before rows come and go: write out the blank Afters, for `finish` to blank again."""
        self.loose |= {row.id for row in self.operations if row.after is None}
        self.operations = [replace(r, after=self.before.after[r.id]) for r in self.operations]

    def type_cell(self, table: TableName, position: int, column: int, text: str) -> None:
        if table != "operations":
            keys = self.before.columns(table)[column:]
            self.set_fields(table, position, dict(zip(keys, [text], strict=False)))
        elif column == 0 and (part := self._part_to_rename(position, tidy(text))) is not None:
            self.set_fields("parts", part, {"name": text})
        else:
            self.set_operations(position, column, [[text]])

    def set_fields(self, table: str, position: int, values: Mapping[str, str]) -> None:
        """Change a machine, a part or a resource. A position past the last one adds a row."""
        records = self.records[table]
        values = {key: tidy(text) for key, text in values.items()}
        if position >= len(records):
            if not any(values.values()):
                return
            position = len(records)
            values["name"] = values.get("name") or self._next_name(table)
            records.append(Record(next(self.ids)))
        record = records[position]
        if "needs" in values:
            record = replace(record, needs=tuple(filter(None, [values.pop("needs")])))
        if order := values.pop("order", ""):
            record = self._ordered(record, order.casefold())
        fields = {**record.fields, **values}
        if values.get("transport", "").strip("0") and not fields.get("external"):
            fields["external"] = "yes"
        elif "transport" not in values and values.get("external", "yes").casefold() in NO:
            fields["transport"] = ""
        name = fields.pop("name", record.name)
        records[position] = replace(
            record, name=name, fields={k: t for k, t in fields.items() if t}
        )

    def set_operations(self, position: int, column: int, block: Sequence[Sequence[str]]) -> None:
        """Write a block of cells. The table grows to hold it, by rows and by machines."""
        keys, machines = self.before.columns("operations"), self.records["machines"]
        wanted = column + max(map(len, block)) - len(keys)
        if problems := list(size_problems(position + len(block), wanted)):
            raise InputError(problems)
        if added := [self.add_machine() for _ in range(wanted - len(machines))]:
            self.notes.add(f"The extra columns became the new machines {listed(added)}.")
        places: list[str | int] = [*keys, *(machine.id for machine in machines)]
        rows = [dict(zip(places[column:], map(tidy, texts), strict=False)) for texts in block]
        # As in a file: where a table gives predecessors, a blank among them means none.
        gives_order = len(rows) > 1 and any(cells.get("after") for cells in rows)
        taken: dict[int | None, set[str]] = defaultdict(set)
        for row in self.operations:
            taken[row.part].add(row.name)
        for place, cells in enumerate(rows, min(position, len(self.operations))):
            if place == len(self.operations):
                self.operations.append(OperationRow(next(self.ids)))
            row = self.operations[place]
            new = row.blank and any(cells.values())
            part = self._part_of(place, cells, new)
            name = cells.get("name", row.name) or (unused("O", taken[part]) if new else "")
            taken[part].add(name)
            after = row.after
            if "after" in cells:
                after = (cells["after"],) if cells["after"] else () if gives_order else None
                self.loose |= {row.id} if after == () else set()
            times = {**row.times} | {m: text for m, text in cells.items() if isinstance(m, int)}
            times = {machine: text for machine, text in times.items() if text}
            when = self.read_when(cells["when"], part) if "when" in cells else row.when
            family = cells.get("family", row.family)
            held = self.read_uses(cells["uses"]) if "uses" in cells else row.uses
            own = row.id, part, name, after, times, when, family, held
            self.operations[place] = OperationRow(*own)

    def read_uses(self, text: str) -> tuple[Use, ...]:
        return uses.read_uses(text, self.records["resources"]) if text else ()

    def read_when(self, text: str, part: int | None) -> tuple[Way, ...]:
        """'cutting: by hand; finish: grind'. The part's own names may hold either mark."""
        rows = self.before.operations if text else ()
        known = {way for row in rows if row.part == part for way in row.when}
        ways: list[Way] = []
        while text := text.strip("; ") * (text.casefold() not in NOTHING):
            fitting = [way for way in known if f"{text};".startswith(f"{way[0]}: {way[1]};")]
            if fitting:
                ways.append(max(fitting, key=lambda way: len(way[0] + way[1])))
                text = text[len(": ".join(ways[-1])) :]
            else:
                piece, _, text = text.partition(";")
                choice, _, way = piece.partition(":")
                ways.append((choice.strip(), way.strip()))
        return tuple(dict.fromkeys(ways))

    def add_machine(self) -> str:
        name = self._next_name("machines")
        self.records["machines"].append(Record(next(self.ids), name))
        return name

    def find_or_add(self, table: str, name: str) -> int:
        """The id of the record of this name, which is added if there is none."""
        known = self._by_name[table]
        if not (found := known.get(name) or known.get(name_key(name))):
            found = known[name_key(name)] = next(self.ids)
            self.records[table].append(Record(found, name))
        return found

    def _part_of(self, place: int, cells: Mapping[str | int, str], new: bool) -> int | None:
        if cells.get("part"):
            return self.find_or_add("parts", cells["part"])
        if new or ("part" in cells and len(cells) > 1):  # A blank part repeats the one above.
            above = self.operations[place - 1].part if place else None
            return above or self.find_or_add("parts", self._next_name("parts"))
        return None if "part" in cells else self.operations[place].part

    def _ordered(self, part: Record, order: str) -> Record:
        if order not in ORDERS:
            raise InputError(f"an order is '{IN_ORDER}' or '{ANY_ORDER}', not {quoted(order)}")
        if part.any_order == (any_order := order == ANY_ORDER):
            return part
        for place, row in enumerate(self.operations):
            if row.part == part.id and (any_order or not row.after):
                self.operations[place] = replace(row, after=None)
                if row.after:
                    self.notes.add(
                        f"The After cells of {part.name} were cleared. Undo refills them."
                    )
        return replace(part, any_order=any_order)

    def _part_to_rename(self, position: int, name: str) -> int | None:
        """A new name on a part's only operation renames the part, which keeps its dates."""
        if position >= len(self.operations) or not name or name_key(name) in self._by_name["parts"]:
            return None
        part = self.operations[position].part
        if part is None or sum(row.part == part for row in self.operations) > 1:
            return None
        return [record.id for record in self.records["parts"]].index(part)

    def _next_name(self, table: str) -> str:
        return unused(table[0].upper(), {record.name for record in self.records[table]})


def marked_as_edited(draft: Draft) -> Draft:
    """So that a changed example or benchmark is not taken for the original."""
    mark = " (edited)"
    return replace(draft, name=draft.name.removesuffix(mark)[: MAX_NAME_LENGTH - len(mark)] + mark)


def unused(stem: str, taken: Collection[str]) -> str:
    return next(
        name for number in count(len(taken) + 1) if (name := f"{stem}{number}") not in taken
    )


class _Siblings:
    """Rows that may name each other."""

    def __init__(self, rows: Sequence[OperationRow | Record]) -> None:
        self.ids, self._spellings = dict[str, int](), Spellings(Notes())
        for row in rows:
            self.ids.setdefault(row.name, row.id)
        for name in filter(None, self.ids):
            self._spellings.keep(name)

    def linked(self, links: Links) -> Links:
        """Names become ids where they match."""
        found: list[int | str] = []
        for link in links:
            names = [] if isinstance(link, int) else split_names(link, self._spellings.find)
            found += [link] if isinstance(link, int) else [self.ids.get(n, n) for n in names if n]
        return tuple(dict.fromkeys(found))


def _has_text(links: Links) -> bool:
    return any(isinstance(link, str) for link in links)


def _needs_linked(parts: list[Record]) -> list[Record]:
    if not any(_has_text(part.needs) for part in parts):
        return parts
    siblings = _Siblings(parts)
    return [replace(part, needs=siblings.linked(part.needs)) for part in parts]


def _linked(rows: Sequence[OperationRow]) -> list[OperationRow]:
    """Turn names into ids where they match, and ids into names where a row has left the part."""
    by_id, by_part = {row.id: row for row in rows}, defaultdict(list)
    for row in rows:
        by_part[row.part].append(row)
    siblings: dict[int | None, _Siblings] = {}

    def linked(row: OperationRow) -> OperationRow:
        links = tuple(
            by_id[link].name if isinstance(link, int) and by_id[link].part != row.part else link
            for link in row.links
        )
        if not _has_text(links):
            return row
        if row.part not in siblings:
            siblings[row.part] = _Siblings(by_part[row.part])
        return replace(row, after=siblings[row.part].linked(links))

    return list(map(linked, rows))
