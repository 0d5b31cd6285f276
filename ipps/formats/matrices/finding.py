"""All of the matrices in the files, with the columns that are no part of them set aside."""

from dataclasses import replace

from ipps.errors import InputError
from ipps.formats.matrices import assignments, labels, text_rows
from ipps.formats.matrices.blocks import Block, Matrices, counts_up, is_value
from ipps.formats.matrices.key_blocks import add_keys
from ipps.formats.matrices.labels import MACHINES, OTHER
from ipps.formats.matrices.row_blocks import add_rows
from ipps.formats.opening.grid import Row, letter
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.opened_files import OpenedFiles
from ipps.formats.opening.options import several
from ipps.formats.opening.scripts import assigns_arrays
from ipps.formats.tables.beside import side_tables
from ipps.formats.tables.beside.finding import is_beside
from ipps.formats.tables.beside.words import SET_UP
from ipps.formats.tables.columns import find_column, is_machine, is_remark
from ipps.formats.tables.header_words import INSTANCE_ROLES, PART_FIELDS, claims

_OF_A_JOB = (*PART_FIELDS, "quantity")
COLUMN_ROLES = ("part", *_OF_A_JOB, "ignore", "machine_time")


def matrices(opened_files: OpenedFiles) -> Matrices:
    return opened_files.once(_find)


def _find(opened_files: OpenedFiles) -> Matrices:
    found, header_row = Matrices(), opened_files.options.header_row
    for file in opened_files.files:
        inner = opened_files.chosen(file)
        title, prefix = opened_files.title(file, inner), opened_files.prefix(file)
        label = file.path.stem if prefix else ""
        if is_beside(opened_files, title) and not (file.json or SET_UP.search(title)):
            continue
        if opened_files.sheet not in (None, title) and file.text and not file.json:
            continue
        if file.json:
            document = file.instances.get(inner, file.document)
            named = {label: document} if label and isinstance(document, list) else document
            add_keys(found, named, title, prefix)
        elif assigns_arrays(text := opened_files.text_of(file)):
            add_keys(found, assignments.parse(text), title, prefix)
        elif text:
            add_rows(found, text_rows.rows_of(text), title, label, prefix, "line", header_row)
        for grid in file.grids if file.text is None else ():
            sheet = opened_files.title(file, grid.sheet)
            if is_beside(opened_files, sheet) and not SET_UP.search(sheet):
                continue
            if opened_files.sheet in (None, sheet) or labels.meaning(grid.sheet) in (
                MACHINES,
                *PART_FIELDS,
            ):
                where = opened_files.prefix(file, grid.sheet) or f"sheet {grid.sheet}, " * bool(
                    file.grids[1:]
                )
                add_rows(found, grid.rows(), sheet, grid.sheet, where, "row", header_row)
    _drop_counting_rows(found, header_row)
    found.blocks = [
        piece for block in found.blocks for piece in _by_column(opened_files, found, block)
    ]
    answers = side_tables.for_operations(opened_files, ())
    for role in answers:
        for column in several(answers, role):
            known = (find_column(b.heading.cells, column) for b in found.blocks if b.heading)
            found.unknown += [column] * all(position is None for position in known)
    return found


def _drop_counting_rows(found: Matrices, header_row: int | None) -> None:
    """pandas writes 0, 1, 2 above a matrix without names."""
    blocks = [
        b for b in found.main if b.rows[0].number == 1 and b.rows[0].columns and not b.heading
    ]
    tops = [block.rows[0].cells for block in blocks]
    if header_row is not None or not blocks or found.counts or not all(map(counts_up, tops)):
        return
    if all(b.meaning == MACHINES for b in blocks) or len(tops[0]) < (3 if tops[0][0] == "0" else 5):
        return
    for block in (block for block in blocks if block.rows[1:]):
        block.heading, block.rows = Row(1, block.rows[0].cells), block.rows[1:]
        found.notes.append("A first row that just counts the columns was read as a header.")


def _by_column(opened_files: OpenedFiles, found: Matrices, block: Block) -> list[Block]:
    """The block with its names and its header, and one for each column of dates or remarks."""
    if not block.heading:
        return [_numbered_rows(found, block)]
    headers, first = block.heading.cells, block.rows[0]
    shift = 0
    if first.name and len(headers) == max(row.columns[-1] for row in block.rows if row.columns):
        shift = int(bool(headers[0]) and "part" not in claims(headers[:1], INSTANCE_ROLES))
    headers = [""] * shift + headers  # Typed text has no blank corner cell.
    block.heading = Row(block.heading.number, headers)
    columns = sorted({column for row in block.rows for column in row.columns})
    cells = [dict(zip(row.columns, row.cells, strict=True)) for row in block.rows]
    roles = _roles(opened_files, block, headers, columns, cells)
    naming = next((column for column, role in roles.items() if role == "part"), None)
    rows = [
        row._replace(name=own.get(naming, row.name) if naming is not None else row.name)
        for row, own in zip(block.rows, cells, strict=True)
    ]

    def piece(kept: list[int], label: str, meaning: str) -> Block:
        cut = [
            r._replace(cells=[own.get(c, "") for c in kept], columns=kept)
            for r, own in zip(rows, cells, strict=True)
        ]
        header = [headers[c] if c < len(headers) else "" for c in kept]
        return replace(block, label=label, meaning=meaning, rows=cut, header=header, roles=roles)

    own = [column for column in columns if roles[column] == "machine_time"]
    pieces = [piece(own, block.label, block.meaning)] if own else []
    for column in columns:
        if (role := roles[column]) not in ("machine_time", "part"):
            label = headers[column] if column < len(headers) and headers[column] else letter(column)
            aside = piece([column], label, OTHER if role == "ignore" else role)
            pieces.append(replace(aside, is_column=True))
    return pieces


def _roles(
    opened_files: OpenedFiles,
    block: Block,
    headers: list[str],
    columns: list[int],
    cells: list[dict[int, str]],
) -> dict[int, str]:
    """What each column is for. 'machine_time' stands for a column of the matrix itself."""
    named = {c: headers[c] for c in columns if c < len(headers)}
    claimed = claims(headers, INSTANCE_ROLES)
    roles = {c: role for role in _OF_A_JOB for c in claimed.get(role, ())}
    remarks = [c for c in named if c not in roles and is_remark(named[c])]
    if roles or len(remarks) < len(columns) - 1:
        roles |= dict.fromkeys(remarks, "ignore")
    for column in columns if block.meaning != MACHINES else ():
        if (
            column not in roles
            and not any(is_value(text) for own in cells[:20] if (text := own.get(column)))
            and any(own.get(column) for own in cells)
        ):
            roles[column] = "ignore"
    first = block.rows[0]
    if first.name:
        roles[first.columns[0] - 1 if first.columns else 0] = "part"
    elif columns[1:] and (corner := columns[0]) < len(headers):
        numbers = [own.get(corner, "") for own in cells]
        is_index = (
            not headers[corner]
            or is_remark(headers[corner])
            or corner in claimed.get("machine", ())
        )
        series = labels.names_one(headers[corner])
        if corner in claimed.get("part", ()) or (
            not series and counts_up(numbers) and (is_index or numbers[2:])
        ):
            roles[corner] = "part"
    given = several(opened_files.options.columns, "machine_time")
    chosen = {find_column(headers, answer) for answer in given} - {None}
    if chosen and chosen.isdisjoint(roles):  # To name columns that are in anyway leaves others out.
        others = (c for c in named if c not in chosen and c not in roles and named[c])
        roles |= {
            c: "ignore" for c in others if not (is_machine(named[c]) or named[c][-1].isdigit())
        }
    for role in COLUMN_ROLES:
        for answer in several(opened_files.options.columns, role):
            if (position := find_column(headers, answer)) is not None:
                roles = {c: "ignore" if r == role == "part" else r for c, r in roles.items()}
                roles[position] = role
    return dict.fromkeys(columns, "machine_time") | roles


def _numbered_rows(found: Matrices, block: Block) -> Block:
    """A first column that counts the rows is their names, if the counts leave no room for it."""
    rows, counts = block.rows, found.counts
    if rows[0].name or not rows[1:] or block.width < 2 or not all(row.cells for row in rows):
        return block
    if not counts_up([row.cells[0] for row in rows]):
        return block
    if counts and counts.machines:
        is_extra = {len(row.cells) - 1 for row in rows} in (
            {counts.machines},
            {2 * counts.machines},
        )
        is_extra = is_extra and block.width != counts.jobs
    else:
        is_extra = len(rows) > 3 and block.meaning != MACHINES
    if not is_extra and not (block.meaning in PART_FIELDS and block.width == 2):
        return block
    found.notes.append(f"The first number of each row from {block.place} on just counts the rows.")
    return block.with_rows([r._replace(cells=r.cells[1:], columns=r.columns[1:]) for r in rows])


def refuse_unknown_columns(found: Matrices) -> None:
    for column in found.unknown:
        raise InputError(f"there is no column {quoted(column)} above a matrix")
