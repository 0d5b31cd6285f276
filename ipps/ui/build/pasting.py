"""Cells pasted from a spreadsheet. A whole table is read like a file; a block goes by place."""

import csv
import io
from contextlib import suppress
from dataclasses import replace

from ipps.charts.time_labels import TimeLabels
from ipps.errors import InputError, Problem
from ipps.formats import files
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import Notes, listed, quoted
from ipps.formats.opening.options import Question
from ipps.formats.opening.text import tidy
from ipps.formats.tables.header_words import INSTANCE_ROLES, Role, claims, header_key
from ipps.model.limits import MAX_MACHINES, MAX_OPERATIONS
from ipps.ui.build import setups
from ipps.ui.build.checking import check
from ipps.ui.build.draft import BLANK, COLUMNS, Draft, TableName, from_instance
from ipps.ui.build.editing import Editor
from ipps.ui.build.rows import OperationRow

Block = list[list[str]]
_TOO_LARGE = f"the paste is past the limit of {MAX_OPERATIONS:,} rows and {MAX_MACHINES} machines"
_HEADER_WITHIN = 10  # rows, below a title and such
_ROLES = {key: Role(key, key) for key in ("when", "family", "needs", "setup")} | INSTANCE_ROLES
_OWN_ROLES = {
    "order": Role("Order", "order"),
    "resource": Role("Resource", "resource tool"),
    "capacity": Role("Capacity", "capacity units"),
    "down": Role("Down", "down downtime"),
    "cycle": Role("Cycle", "cycle"),
    "cycle_down": Role("Down in each cycle", "downineachcycle"),
    "pauses": Role("Pauses", "pauses"),
}
_MENDABLE = {"part", "operation", "after", "machine", "time", "when", "family"}


def paste(editor: Editor, table: TableName, position: int, column: int, text: str) -> None:
    if table == "operations" and (whole := _whole(editor, text, column)):
        _merge(editor, whole, replacing=position == 0)
    elif block := block_of(text):
        if table != "operations":
            _paste_records(editor, table, position, column, block)
            return
        editor.set_operations(position, column, block)
        after = COLUMNS[table].index("after") - column
        cells = [row[after] for row in block if 0 <= after < len(row)]
        if any(cells) and not all(cells[1:]):
            editor.notes.add("As in a file, a blank among the pasted predecessors means none.")


def paste_setups(editor: Editor, machine: int, row: int, column: int, text: str) -> None:
    """A block with the families along both edges goes by name, and one of times by place."""
    machines, block = editor.records["machines"], block_of(text)
    known = setups.families(editor.before, machines[machine])
    if not block:
        return
    if column < 0 or (len(block) > 1 and any(c.isalpha() for line in block for c in line[0])):
        known_as = {name_key(n): n for n in map(editor.before.family_of, editor.operations)}
        edges = [line[0] for line in block[1:]], block[0][1:]
        if not all(edge and all(edge) for edge in edges):
            raise InputError("a from-to table needs its families above it and to its left")
        rows, columns = ([known_as.get(name_key(n), n) for n in edge] for edge in edges)
        block = [line[1:] for line in block[1:]]
    else:
        rows, columns = known[row:], known[column:]
        if len(block) > len(rows) or len(block[0]) > len(columns):
            raise InputError(
                f"the paste has {len(block)} by {len(block[0])} times, "
                f"and from here the table has room for {len(rows)} by {len(columns)}"
            )
    times = (
        (earlier, later, time)
        for earlier, line in zip(rows, block, strict=False)
        for later, time in zip(columns, line, strict=False)
    )
    machines[machine] = setups.with_times(machines[machine], times)


def block_of(text: str, delimiter: str = "\t") -> Block:
    """The rows, without the empty rows and columns that a generous selection ends in."""
    text = text.rstrip()
    if text.count("\n") > MAX_OPERATIONS or text.count("\t") > MAX_OPERATIONS * MAX_MACHINES:
        raise InputError(_TOO_LARGE)
    try:
        lines = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        rows = [list(map(tidy, row)) for row in lines]
    except csv.Error:
        raise InputError("a pasted cell is far too long") from None
    width = max((c + 1 for row in rows for c, cell in enumerate(row) if cell), default=0)
    if width > MAX_MACHINES + len(COLUMNS["operations"]):
        raise InputError(_TOO_LARGE)
    return [(row + [""] * width)[:width] for row in rows] if width else []


def _paste_records(
    editor: Editor, table: TableName, position: int, column: int, block: Block
) -> None:
    """A row that names a machine or part which exists goes to that one, wherever it stands."""
    own = (_ROLES | _OWN_ROLES)[table.removesuffix("s")]
    roles = {"name": Role(own.label, f"{own.headers} name")}
    roles |= {key: (_ROLES | _OWN_ROLES)[key] for key in COLUMNS[table][1:]}
    named = {columns[0]: key for key, columns in claims(block[0], roles).items()}
    if len(named) > 1 or header_key(block[0][0]) in (table, table[:-1], *COLUMNS[table]):
        keys, unused = named, [text for c, text in enumerate(block[0]) if c not in named]
        block = block[1:]
    else:
        keys = dict(enumerate(editor.before.columns(table)[column:]))
        unused = [text for row in block for text in row[len(keys) :]]
    if unused := [quoted(text) for text in unused if text]:
        editor.notes.add(f"Warning: this table has no column for {listed(unused)}.")

    rows = [{key: row[c] for c, key in keys.items() if c < len(row)} for row in block]
    known = {name_key(record.name): p for p, record in enumerate(editor.records[table])}
    targets = [known.pop(name_key(row["name"]), None) if "name" in row else None for row in rows]
    claimed = set(targets)
    for place, (row, target) in enumerate(zip(rows, targets, strict=True), position):
        if target is None:
            target = len(editor.records[table]) if place in claimed else place
        editor.set_fields(table, target, row)


def _whole(editor: Editor, text: str, column: int) -> Draft | None:
    """The instance in a table with headers, or in the text of a file. None for a block of cells."""
    notes, delimiter = editor.notes, "\t" if "\t" in text else max(",;", key=text.count)
    top = [line.split(delimiter) for line in text.splitlines()[:_HEADER_WITHIN]]
    header = next((place for place, cells in enumerate(top) if _is_header(cells)), None)
    if header is None and (column or ("\t" in text and _fits_by_place(editor.before, text))):
        return None
    try:
        instance = files.read_bytes(text.encode(errors="replace"), "pasted")
    except InputError as error:
        if header is None and not text.lstrip().startswith("{"):
            return None
        if isinstance(error, Question) and error.offers:  # Its own message names flags.
            choose = Problem("", "To choose how it is read, press File above and paste it there")
            raise InputError([*error.seen[:4], choose]) from None
        if header is None:
            raise
        draft, remarks = None, Notes()
        with suppress(InputError):
            draft = _as_it_stands(block_of(text, delimiter)[header:], remarks)
        # If the tables can show nothing wrong with it, they would only hide the reader's doubt.
        if not draft or check(draft)[0]:
            raise
        notes.add(f"Warning: the table was pasted as it stands, because of {error.problems[0]}.")
    else:
        draft, remarks = from_instance(instance), Notes()
        for note in instance.notes:
            remarks.add(note)
    for note in remarks:
        notes.add(note)
    return draft


def _fits_by_place(draft: Draft, text: str) -> bool:
    """Whether these are cells for our own columns, and not a file that happens to have tabs."""
    block, empty = block_of(text), replace(BLANK, extras=draft.shown, resources=draft.resources)
    if not block or len(block[0]) <= len(empty.columns("operations")):
        return all(" " not in cell or not cell[0].isdigit() for row in block for cell in row)
    trial = Editor(empty)
    trial.set_operations(0, 0, block)
    return bool(check(trial.finish())[0])


def _is_header(cells: list[str]) -> bool:
    """'Job 1' and 'Op 2' are names, so only cells without a digit count."""
    words = [tidy(cell).strip('"') for cell in cells[: MAX_MACHINES * 2]]
    roles = claims([word for word in words if not any(map(str.isdigit, word))], _ROLES).keys()
    has_times = any(word.replace(".", "").replace(",", "").isdigit() for word in words)
    leads = bool(roles & {"part", "operation"}) and len(words) > 1
    return leads and (len(roles) > 1 or not has_times)


def _as_it_stands(block: Block, notes: Notes) -> Draft | None:
    """A table that the reader refuses, to be mended here."""
    headers = block[0] if block else []
    columns = {role: found[0] for role, found in claims(headers, _ROLES).items()}
    if not {"part", "operation"} <= columns.keys() or columns.keys() & {"route", "step", "before"}:
        return None
    others = {c: text for c, text in enumerate(headers) if text and c not in columns.values()}
    long, editor = "machine" in columns, Editor(Draft("pasted", ()))
    rows, part, name = editor.operations, "", ""
    for line in filter(any, block[1:]):
        cells = {role: line[column] for role, column in columns.items()}
        times = {cells["machine"]: cells.get("time", "")} if long else {}
        times = times or {header: line[column] for column, header in others.items()}
        by_id = {editor.find_or_add("machines", machine): text for machine, text in times.items()}
        by_id = {machine: text for machine, text in by_id.items() if text}
        after = tuple(filter(None, [cells["after"]])) if "after" in cells else None
        same = long and rows and cells["part"] in ("", part) and cells["operation"] in ("", name)
        if same and not by_id.keys() & rows[-1].times.keys():
            links = None if after is None else (*rows[-1].links, *after)
            rows[-1] = replace(rows[-1], after=links, times={**rows[-1].times, **by_id})
        else:
            part, name = cells["part"] or part, cells["operation"]
            owner = editor.find_or_add("parts", part) if part else None
            labels = editor.read_when(cells.get("when", ""), owner), cells.get("family", "")
            rows.append(OperationRow(next(editor.ids), owner, name, after, by_id, *labels))
        if rows[-1].part and not same:
            _take_fields(editor, rows[-1].part, cells)
    if others and not long:
        notes.add(f"These columns were taken for machines: {listed(list(others.values()))}.")
    left = [
        headers[c] for role, c in columns.items() if role not in {*_MENDABLE, *COLUMNS["parts"]}
    ]
    if left := left + list(others.values()) * long:
        notes.add(f"Warning: these columns were left out: {listed(list(map(quoted, left)))}.")
    return editor.finish()


def _take_fields(editor: Editor, part: int, cells: dict[str, str]) -> None:
    if values := {key: cells[key] for key in COLUMNS["parts"][1:] if cells.get(key)}:
        editor.set_fields("parts", [p.id for p in editor.records["parts"]].index(part), values)


def _merge(editor: Editor, incoming: Draft, replacing: bool) -> None:
    """Machines and parts that are there already keep what the pasted table does not give."""
    _take_clock(editor, incoming, replacing)
    if replacing:
        if editor.operations:
            editor.notes.add("The pasted table replaced the operations. Undo brings them back.")
        editor.operations.clear()
    ids: dict[int | str | None, int] = {row.id: next(editor.ids) for row in incoming.operations}
    for table, records in editor.records.items():
        ids |= {r.id: editor.find_or_add(table, r.name) for r in getattr(incoming, table)}
        by_id, continued = {r.id: r for r in records}, {row.part for row in editor.operations}
        for record in getattr(incoming, table):
            old = by_id[ids[record.id]]
            by_id[old.id] = replace(
                old,
                fields={**old.fields, **record.fields},
                any_order=old.any_order if old.id in continued else record.any_order,
                needs=tuple(ids.get(link, link) for link in record.needs) or old.needs,
                setups=record.setups or old.setups,
                travel={**old.travel, **{ids[m]: time for m, time in record.travel.items()}},
            )
        pasted = dict.fromkeys(ids[r.id] for r in getattr(incoming, table))
        kept = pasted if replacing and table != "resources" else by_id
        records[:] = [by_id[own] for own in kept]
    _name_absent_needs(editor)
    unordered = {part.id for part in incoming.parts if part.any_order}
    for row in incoming.operations:
        after = row.after and tuple(ids.get(link, link) for link in row.after)
        if row.after == () or (row.after is None and row.part in unordered):
            after = ()
            editor.loose.add(ids[row.id])
        times = {ids[machine]: text for machine, text in row.times.items()}
        own = replace(row, id=ids[row.id], part=ids.get(row.part), after=after, times=times)
        held = tuple((ids.get(link, link), units) for link, units in row.uses)
        editor.operations.append(replace(own, uses=held))


def _take_clock(editor: Editor, incoming: Draft, replacing: bool) -> None:
    """Dates stand in the cells as dates, so they keep their meaning under another start."""
    old, new = editor.clock, incoming.clock
    if not new or new == old:
        return
    counted_in = f"The pasted table counts {TimeLabels(new).axis_title.replace('T', 't', 1)}"
    if not old or replacing:
        editor.clock = new
        editor.notes.add(f"{counted_in}. So do all the tables now: check the times that were here.")
    elif (
        new.unit != old.unit or not old.start or any("cycle" in m.fields for m in incoming.machines)
    ):
        raise InputError(f"{counted_in}, and these tables do not; paste it in the first row")


def _name_absent_needs(editor: Editor) -> None:
    """A need of a part that the paste has replaced stays, as a name to be mended."""
    parts = editor.records["parts"]
    present = {part.id for part in parts}
    for place, part in enumerate(parts):
        needs = (
            n if isinstance(n, str) or n in present else editor.before.names[n] for n in part.needs
        )
        parts[place] = replace(part, needs=tuple(needs))
