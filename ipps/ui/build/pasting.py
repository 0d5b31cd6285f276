"""Cells pasted from a spreadsheet. With a header row they are matched by header, not by place."""

import csv
import io
from dataclasses import replace

from ipps.errors import InputError
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import Notes, listed, quoted
from ipps.formats.opening.text import tidy
from ipps.formats.source import Source
from ipps.formats.tables import instance_table
from ipps.formats.tables.header_row import Heading
from ipps.formats.tables.header_words import INSTANCE_ROLES, Role, claims, header_key
from ipps.formats.tables.table import Table
from ipps.model.limits import MAX_MACHINES, MAX_OPERATIONS
from ipps.ui.build.draft import COLUMNS, Draft, TableName, from_instance
from ipps.ui.build.editing import Editor

_TOO_LARGE = f"the paste is past the limit of {MAX_OPERATIONS:,} rows and {MAX_MACHINES} machines"


def paste(editor: Editor, table: TableName, position: int, column: int, text: str) -> None:
    source = Source(text.encode(errors="replace"))
    heading = source.heading(INSTANCE_ROLES) if table == "operations" else None
    if heading and heading.certain:
        _merge(editor, _read(heading, editor.notes), replacing=position == 0)
    elif block := _block(source.text or ""):
        if table != "operations":
            _paste_records(editor, table, position, column, block)
            return
        editor.set_operations(position, column, block)
        first_time = max(0, len(COLUMNS[table]) - column)
        if any("0" in row[first_time:] for row in block):
            editor.notes.add("0 is a time of zero. Where a machine cannot be used, leave a blank.")


def _block(text: str) -> list[list[str]]:
    """The rows, without the empty rows and columns that a generous selection ends in."""
    text = text.rstrip()
    if text.count("\n") > MAX_OPERATIONS or text.count("\t") > MAX_OPERATIONS * MAX_MACHINES:
        raise InputError(_TOO_LARGE)
    try:
        rows = [list(map(tidy, row)) for row in csv.reader(io.StringIO(text), delimiter="\t")]
    except csv.Error:
        raise InputError("a pasted cell is far too long") from None
    width = max((c + 1 for row in rows for c, cell in enumerate(row) if cell), default=0)
    if width > MAX_MACHINES + len(COLUMNS["operations"]):
        raise InputError(_TOO_LARGE)
    return [(row + [""] * width)[:width] for row in rows] if width else []


def _paste_records(
    editor: Editor, table: TableName, position: int, column: int, block: list[list[str]]
) -> None:
    """A row that names a machine or part which exists goes to that one, wherever it stands."""
    own = INSTANCE_ROLES[table.removesuffix("s")]
    roles = {"name": Role(own.label, f"{own.headers} name")}
    roles |= {key: INSTANCE_ROLES[key] for key in COLUMNS[table][1:]}
    named = {columns[0]: key for key, columns in claims(block[0], roles).items()}
    if len(named) > 1 or header_key(block[0][0]) in (table, table[:-1], *COLUMNS[table]):
        keys, unused = named, [text for c, text in enumerate(block[0]) if c not in named]
        block = block[1:]
    else:
        keys = dict(enumerate(COLUMNS[table][column:]))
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


def _read(heading: Heading, notes: Notes) -> Draft:
    """A whole table, read like a file. One with problems is taken as it stands, to be mended."""
    reading = Notes()
    try:
        instance = instance_table.read(Table(heading, INSTANCE_ROLES, {}, reading), "pasted", {})
    except InputError as error:
        if not {"part", "operation"} <= heading.claims.keys():
            raise
        draft = _as_it_stands(heading, notes)
        notes.add(f"Warning: the table was pasted as it stands, because of {error.problems[0]}.")
        return draft
    for note in reading:
        notes.add(note)
    return from_instance(instance)


def _as_it_stands(heading: Heading, notes: Notes) -> Draft:
    columns = {role: found[0] for role, found in heading.claims.items()}
    headers = heading.row.cells
    others = {c: text for c, text in enumerate(headers) if text and c not in columns.values()}
    long = "machine" in columns
    editor = Editor(Draft("pasted", ()))
    part = name = ""
    for row in heading.grid.rows():
        if row.number <= heading.row.number:
            continue
        cells = {role: row.get(column) for role, column in columns.items()}
        times = {cells["machine"]: cells.get("time", "")} if long else {}
        times = times or {header: row.get(column) for column, header in others.items()}
        by_id = {editor.find_or_add("machines", machine): text for machine, text in times.items()}
        by_id = {machine: text for machine, text in by_id.items() if text}
        same_part = cells["part"] in ("", part)
        latest = editor.operations[-1] if editor.operations and same_part else None
        alternative = latest and long and cells["operation"] in ("", name)
        if latest and alternative and not by_id.keys() & latest.times.keys():
            after = (*latest.after, *filter(None, [cells.get("after")]))
            editor.operations[-1] = replace(latest, after=after, times={**latest.times, **by_id})
        else:
            after_text = cells.get("after", name if latest else "")
            part, name = cells["part"] or part, cells["operation"]
            editor.add_operation(part, name, after_text, by_id)
        if (
            len(editor.operations) > MAX_OPERATIONS
            or len(editor.records["machines"]) > MAX_MACHINES
        ):
            raise InputError(_TOO_LARGE)
    taken = ("part", "operation", "after", "machine", "time")
    left = [headers[column] for role, column in columns.items() if role not in taken]
    if left := left + list(others.values()) * long:
        notes.add(f"Warning: these columns were left out: {listed(list(map(quoted, left)))}.")
    if "after" not in columns:
        notes.add("With no predecessor column, a part is a chain in order of rows.")
    return editor.finish()


def _merge(editor: Editor, incoming: Draft, replacing: bool) -> None:
    """Machines and parts that are there already keep what the pasted table does not give."""
    if replacing:
        if editor.operations:
            editor.notes.add("The pasted table replaced the operations. Undo brings them back.")
        editor.operations.clear()
    ids = {}
    for table, records in editor.records.items():
        pasted = [(editor.find_or_add(table, r.name), r) for r in getattr(incoming, table)]
        by_id = {record.id: record for record in records}
        for own, record in pasted:
            ids[record.id] = own
            by_id[own] = replace(by_id[own], fields={**by_id[own].fields, **record.fields})
        records[:] = [by_id[own] for own in (dict(pasted) if replacing else by_id)]
    for row in incoming.operations:
        times = {ids[machine]: text for machine, text in row.times.items()}
        part = incoming.names.get(row.part, "")
        editor.add_operation(part, row.name, incoming.after_text(row), times)
