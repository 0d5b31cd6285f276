"""Cut the rows of a text or a sheet into labelled blocks, and find the counts above them."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, takewhile

from ipps.formats.matrices import labels
from ipps.formats.matrices.blocks import (
    Block,
    BlockRow,
    Counts,
    Matrices,
    counts_up,
    is_value,
    whole,
)
from ipps.formats.matrices.labels import MACHINES, TIMES
from ipps.formats.matrices.text_rows import COMMENT
from ipps.formats.opening.grid import Row
from ipps.formats.tables.header_words import INSTANCE_ROLES, claims

_MOST_CELLS, _MOST_WORDY_ROWS = 120_000, 25_000  # far more than 10,000 operations take


class _Cutter:
    def __init__(
        self, sheet: str, label: str, prefix: str, unit: str, header_row: int | None
    ) -> None:
        self._header_row = header_row
        self._sheet, self._prefix, self._unit = sheet, prefix, unit
        self.blocks: list[Block] = []
        self.said: dict[str, tuple[int, str]] = {}  # counts among words, with their places
        self.titles: list[tuple[int, str]] = []
        self._label, self._meaning = (label, labels.meaning(label)) if label else ("", "")
        self._open: Block | None = None
        self._wordy: list[Row] = []  # rows of words: a header, or machines by name
        self._inline: dict[str, Block] = {}
        self._previous = 0

    def add(self, row: Row) -> None:
        apart, self._previous = row.number > self._previous + 1, row.number
        left = next(column for column, cell in enumerate(row.cells) if cell)
        first, rest = row.cells[left], [cell for cell in row.cells[left + 1 : left + 200] if cell]
        is_data = sum(map(is_value, rest)) >= len(rest) / 2 if rest else is_value(first)
        if not is_value(first) and len(rest) < 5 and self._note_counts(row):
            is_data = False
            row = Row(row.number, [" ".join(filter(None, row.cells))])
        if is_data and not self._is_header(row, left, apart):
            self._add_numbers(row, left, apart)
        elif row.filled > 1:
            if apart:
                self._settle_words()
            self._wordy.append(row)
        else:
            self._add_label(row.number, "".join(row.cells))

    def finish(self) -> None:
        self._settle_words()

    def _place(self, number: int) -> str:
        return f"{self._prefix}{self._unit} {number}"

    def _note_counts(self, row: Row) -> bool:
        if len(self.blocks) > 3 or labels.names_one(next(filter(None, row.cells))):
            return False
        found = labels.counts_in(" ".join(filter(None, row.cells)))
        if row.filled > 1 + 2 * len(found) or (row.filled > 2 and len(found) < 2):
            return False
        for kind, count in found.items():
            self.said.setdefault(kind, (count, self._place(row.number)))
        return bool(found)

    def _is_header(self, row: Row, left: int, apart: bool) -> bool:
        """True of ',1,2,3' and 'Job,1,2,3' above a block."""
        if self._header_row is not None:
            return row.number == self._header_row
        if self._wordy or (self._open and not apart) or row.filled < 2:
            return False
        cells = [cell for cell in row.cells[left:] if cell]
        if is_value(cells[0]):
            return left == 1 and counts_up(cells) and not self._open and not self._inline
        named = claims(cells[:1], INSTANCE_ROLES).keys() & {"part", "operation"}
        in_sheet = not self._inline and self._unit == "row"
        titled = in_sheet and labels.meaning(cells[0]) in (TIMES, MACHINES)
        return bool(named or titled or set("/\\") & set(cells[0])) and counts_up(cells[1:])

    def _add_label(self, number: int, text: str) -> None:
        self._settle_words()
        is_comment, text = text.startswith(COMMENT), text.lstrip(COMMENT).strip(" :")
        self.titles.append((number, text))
        meaning = labels.meaning(text)
        per_job = labels.are_jobs([text])
        if (is_comment or per_job) and (not meaning or meaning == self._meaning):
            self._previous = 0
        else:
            self._open, self._label, self._meaning = None, text, meaning

    def _add_numbers(self, row: Row, left: int, apart: bool) -> None:
        name = "" if is_value(row.cells[left]) else row.cells[left].strip(" :")
        heading = self._wordy.pop() if self._wordy else None
        self._settle_words()
        meaning = labels.meaning(name) if name[1:] and not (heading or name[-1].isdigit()) else ""
        in_table = self._open and self._open.heading and meaning in (TIMES, MACHINES)
        if meaning and not in_table:  # as in 'Due dates: 60 70'
            if meaning not in self._inline:
                self._inline[meaning] = Block(name, meaning, [], self._sheet)
                self.blocks.append(self._inline[meaning])
            self._inline[meaning].rows.append(self._row(row, "", left + 1, apart))
            return
        block = self._open
        if heading or not block or (not block.heading and bool(name) != bool(block.rows[0].name)):
            block = self._start(heading)
        start = left + bool(name)
        if not name and block.rows and block.heading and not block.rows[0].name:
            start = min(left, block.rows[0].columns[0])
        block.rows.append(self._row(row, name, start, apart))

    def _start(self, heading: Row | None) -> Block:
        if heading and (own := labels.meaning(" ".join(heading.cells[:1]))) == TIMES:
            self._meaning = self._meaning or own
        if heading:
            self.titles.append((heading.number, " ".join(heading.cells[:8])))
        self._open = Block(self._label, self._meaning, [], self._sheet, heading=heading)
        self.blocks.append(self._open)
        if heading:  # Otherwise the label may be meant for the rows below a line of counts.
            self._label = self._meaning = ""
        return self._open

    def _row(self, row: Row, name: str, start: int, apart: bool) -> BlockRow:
        end = max(column for column, cell in enumerate(row.cells) if cell) + 1
        place = self._place(row.number)
        return BlockRow(place, row.number, name, row.cells[start:end], apart, range(start, end))

    def _settle_words(self) -> None:
        """Rows of words that head no numbers may be routes, with their machines by name."""
        rows, self._wordy = self._wordy, []
        for row in rows[:3]:
            self.titles.append((row.number, " ".join(row.cells[:8])))
        if not rows:
            return
        later = {cell for row in rows[1:] for cell in row.cells if cell}
        heading = None if later.intersection(rows[0].cells[1:]) or not rows[1:] else rows.pop(0)
        cells = [[cell for cell in row.cells if cell] for row in rows]
        inner = [cell for row in cells for cell in row[1:]]
        if self._meaning != MACHINES and not (labels.are_machines(inner[:50]) and rows[1:]):
            return
        named = not {row[0] for row in cells} & set(inner) and not labels.are_machines(cells[0][:1])
        block = self._start(heading)
        block.meaning, self._open = MACHINES, None
        for row, filled in zip(rows, cells, strict=True):
            start = row.cells.index(filled[0]) + named
            block.rows.append(self._row(row, filled[0] if named else "", start, False))


def add_rows(
    found: Matrices,
    rows: Iterable[Row],
    sheet: str,
    label: str,
    prefix: str,
    unit: str,
    header_row: int | None,
) -> None:
    """Add a sheet's blocks. `label` is its own, and `unit` what a row of it is called."""
    rows = iter(rows)
    top = list(islice(rows, 40))
    spans = _side_by_side(top)
    cutters = [_Cutter(sheet, label, prefix, unit, header_row) for _ in spans]
    cells = 0
    for count, row in enumerate(chain(top, rows)):
        if (cells := cells + len(row.cells)) > _MOST_CELLS or count > _MOST_WORDY_ROWS:
            found.is_cut = True
            break
        for cutter, (start, end) in zip(cutters, spans, strict=True):
            own = Row(row.number, [""] * start + row.cells[start:end]) if spans[1:] else row
            if any(own.cells):
                cutter.add(own)
    for cutter in cutters:
        cutter.finish()
        if len(cutter.blocks) == 1:
            cutter.blocks = _without_job_heads(cutter.blocks[0])
        counts = _take_counts(cutter, found)
        found.counts = found.counts or counts
        found.blocks += [block for block in cutter.blocks if block.rows]
        found.words += " ".join(text for _, text in cutter.titles[:50]).casefold()


def _side_by_side(top: list[Row]) -> list[tuple[int, int | None]]:
    """The columns of tables that stand beside each other, with an empty column between."""
    filled = {column for row in top for column, cell in enumerate(row.cells[:2000]) if cell}
    starts = [c for c in sorted(filled) if c - 1 not in filled and c + 1 in filled]
    if not 1 < len(starts) <= 6:
        return [(0, None)]
    return list(zip([0, *starts[1:]], [*starts[1:], None], strict=True))


def _without_job_heads(block: Block) -> list[Block]:
    """Below the counts, each row of times may follow its job's number and due date, a line each."""
    jobs = whole(block.rows[0].cells[0]) or 0
    start = len(block.rows) - 3 * jobs
    if jobs < 2 or start not in (2, 3):
        return [block]
    numbers, dates, times = (block.rows[start + line :: 3] for line in range(3))
    single = all(len(row.cells) == 1 for row in (*block.rows[:start], *numbers, *dates))
    if not (single and counts_up([row.cells[0] for row in numbers]) and times[0].cells[1:]):
        return [block]
    due = Block("The number above each row", "due", dates, block.sheet)
    return [block.with_rows([*block.rows[:start], *times]), due]


def _take_counts(cutter: _Cutter, found: Matrices) -> Counts | None:
    """The counts, which leave the blocks. Whatever stands above them is a title."""
    blocks = cutter.blocks
    titles = list(takewhile(lambda b: len(b.rows) == 1 and _is_title(b), blocks))
    rows = list(islice(_rows_from(blocks[len(titles) :]), 6))
    numbers = list(takewhile(lambda row: len(row.cells) == 1, rows))
    if 0 < len(numbers) < len(rows) and len(numbers) < 4 and not blocks[len(titles)].heading:
        taken = numbers
    elif rows and not rows[0].name and _are_counts(blocks[len(titles) :]):
        taken = rows[:1]
    else:
        return _said(cutter, titles)
    values = [whole(cell) for row in taken for cell in row.cells]
    if not all(values[:2]):
        return _said(cutter, titles)
    above = " ".join(text for number, text in cutter.titles if number <= taken[-1].number)
    if labels.names_machines_first(above[-120:]) and values[1:] and not labels.counts_in(above):
        values[:2] = values[1::-1]
    if titles or (above and not (cutter.said or "job" in above.casefold())):
        found.notes.append(f"The text above {taken[0].place} is a title and is not used.")
    del blocks[: len(titles)]
    for block in blocks[:4]:
        block.rows = [row for row in block.rows if not any(row is gone for gone in taken)]
    return Counts(taken[0].place, values[0] or 0, values[1] if values[1:] else None, row=taken[0])


def _said(cutter: _Cutter, titles: list[Block]) -> Counts | None:
    if len(titles) < len(cutter.blocks):
        strays = [block for block in titles if len(block.rows[0].cells) == 1]
        cutter.blocks = [block for block in cutter.blocks if block not in strays]
    if "jobs" not in cutter.said:
        return None
    jobs, place = cutter.said["jobs"]
    return Counts(place, jobs, cutter.said.get("machines", (None,))[0], named=True)


def _is_title(block: Block) -> bool:
    """True of a line such as 'instance 5'."""
    name = block.rows[0].name
    return bool(name) and not block.heading and not labels.names_one(name)


def _rows_from(blocks: list[Block]) -> Iterator[BlockRow]:
    return (row for block in blocks for row in block.rows)


def _are_counts(blocks: list[Block]) -> bool:
    first, (row, *below) = blocks[0], blocks[0].rows
    a, b = [*map(whole, row.cells), None][:2]
    if not (a and b) or len(row.cells) > 6:
        return False
    if not below:
        is_matrix = first.meaning in (TIMES, MACHINES) and not first.heading
        return bool(blocks[1:]) and not (is_matrix and blocks[1].meaning not in ("", first.meaning))
    twins = (other for other in blocks[1:3] if len(other.rows) == len(first.rows))
    if any({first.meaning, twin.meaning} == {TIMES, MACHINES} for twin in twins):
        return False
    width, height = max(len(other.cells) for other in below[: min(a, b)]), len(below)
    if (
        first.heading
        and len(first.heading.cells) >= width
        and "job" not in first.heading.cells[0].casefold()
    ):
        return False
    if any(len(other.cells) != len(row.cells) for other in below[:a]):
        return len(row.cells) <= 3 or (width in (a, b, 2 * b, b + 1) and height >= min(a, b))
    if width == 2:
        return (b in (1, 2) and (height == a or height >= 2 * a)) or (a, b) == (2, height)
    return width in (5, 6) and (height, width) in ((2 * a, b), (b, a))
