"""A row for each job, with a machine and a time for each operation, as in the OR-Library."""

from ipps.errors import InputError, Problem
from ipps.formats.matrices.blocks import (
    PADDING,
    Block,
    BlockRow,
    Counts,
    Matrices,
    is_value,
    machine_score,
    whole,
)
from ipps.formats.matrices.finding import matrices
from ipps.formats.matrices.shop import Shop
from ipps.formats.opening.numerals import is_number
from ipps.formats.opening.opened_files import Fit, OpenedFiles
from ipps.formats.opening.options import JOBS_ACROSS, Offer, Question, offer
from ipps.formats.tables.route_cells import like_machine_numbers
from ipps.model.instance import Instance

NAME, LABEL = "or-library", "rows of machine and time pairs (OR-Library)"


def fit(opened_files: OpenedFiles) -> Fit:
    found = matrices(opened_files)
    if not found.main or found.are_two_labelled:
        return Fit.NO
    counts, block = _counts(found), found.main[0]
    rows = _without_counts(block.rows[: min(counts.jobs, 20) if counts else 20])
    first, is_array = _machine_side(rows, counts), not block.rows[0].columns
    most = counts.machines if counts else None
    scores = [machine_score(r.cells[first::2], most) * (1 - len(r.cells) % 2) for r in rows]
    if counts and counts.machines:
        full = [
            score and len(r.cells) == 2 * counts.machines
            for score, r in zip(scores, rows, strict=True)
        ]
        if sum(full) >= len(rows) / 2 and not found.is_one_matrix:
            return Fit.LIKELY
    if not all(scores):
        return Fit.NO
    machines = [m for row in rows for cell in row.cells[first::2] for m in cell.split("|")]
    machines = [machine for machine in machines if machine not in PADDING]
    if counts and counts.machines:
        is_matrix = {len(row.cells) for row in block.rows} in ({counts.jobs}, {counts.machines})
        uses_most = len(set(machines)) > counts.machines / 2 or len(rows) < counts.jobs
        ends = all(row.apart for row in block.rows[counts.jobs :][:1])
        is_plain = uses_most and ends and not is_matrix and not first
        return (
            Fit.MAYBE if is_plain or block.has_pairs or (is_array and not is_matrix) else Fit.OFFER
        )
    are_names = block.has_pairs and not any(map(is_number, machines))
    is_one_line = not is_array and not counts and len(rows) == 1
    if (
        not (are_names or like_machine_numbers(machines))
        or block.header
        or found.main[1:]
        or is_one_line
    ):
        return Fit.NO
    routes = {frozenset(row.cells[first::2]) for row in rows}
    is_plain = len(routes) == 1 and min(scores) == 2 and block.width > 4 and len(rows) > 1
    is_no_matrix = block.has_pairs or (is_array and any(len(r.cells) < block.width for r in rows))
    return Fit.MAYBE if is_plain or (is_no_matrix and block.meaning != "times") else Fit.OFFER


def offers(opened_files: OpenedFiles) -> list[Offer]:
    found = matrices(opened_files)
    by_row = offer(LABEL, layout=NAME)
    if found.counts or not found.main or not found.main[0].rows[0].columns:
        return [by_row]
    is_full = {len(row.cells) for row in found.main[0].rows} == {found.main[0].width} != {2}
    return [by_row, *[offer(JOBS_ACROSS, layout=NAME, rows="operations")] * is_full]


def read(opened_files: OpenedFiles) -> Instance:
    return filled(opened_files).instance(usual_first=0)


def filled(opened_files: OpenedFiles) -> Shop:
    shop = Shop(opened_files)
    if not shop.found.main:
        raise InputError("there are no rows of numbers")
    block = shop.found.main[0]
    rows = block.rows
    if opened_files.options.rows == "operations":
        shop.take("Operations: a machine and a time for each job", block)
        return _by_column(shop, rows)
    if counts := _counts(shop.found):
        shop.use_counts(counts)
        if len(rows := rows[: counts.jobs]) < counts.jobs:
            counts.refuse_rows(len(rows), "machines and times")
    else:
        shop.notes.add("No line counts the jobs and machines, so each row was read as a job.")
    if len(rows[0].cells) == 1:
        rows[0].refuse(
            "one number stands above the jobs; if it counts factories, ipps does not model those"
        )
    shop.take("Jobs: a machine and a time for each operation", block, rows)
    shop.refuse_further_job(rows[-1], lambda row: len(row.cells) % 2 == 0 and len(row.cells) > 2)
    rows = _without_counts(rows)
    if (first := _machine_side(rows[:20], counts)) == 1:
        shop.notes.add("In each pair the time comes first, and then the machine.")
    for row in rows:
        if len(row.cells) % 2:
            row.refuse(
                f"each operation needs a machine and a time, but there are {len(row.cells)} numbers"
            )
        shop.add_job(row)
        for index in range(0, len(row.cells), 2):
            shop.add_step((row, index + first), row.cells[index + first], (row, index + 1 - first))
    if counts and counts.machines and rows[0].columns:
        _note_lengths(shop, rows, counts, block)
    return shop


def _by_column(shop: Shop, rows: list[BlockRow]) -> Shop:
    first, width = _machine_side(rows[:20], None), max(len(row.cells) for row in rows)
    shop.notes.add(f"The file was read so that {JOBS_ACROSS}.")
    for row in (row for row in rows if len(row.cells) % 2):
        row.refuse(f"each job needs a machine and a time, but there are {len(row.cells)} numbers")
    for index in range(0, width, 2):
        shop.add_job(rows[0]._replace(name="", place=f"column {index + 1} from {rows[0].place} on"))
        for row in (row for row in rows if index < len(row.cells)):
            shop.add_step((row, index + first), row.cells[index + first], (row, index + 1 - first))
    return shop


def _counts(found: Matrices) -> Counts | None:
    """The file's counts, the other way round if only that fits."""
    if not found.counts:
        return None
    block = found.main[0]
    size = len(block.rows), block.width
    exact = [c for c in found.counts.orders() if size == (c.jobs, 2 * (c.machines or 0))]
    return exact[0] if exact else found.counts


def _without_counts(rows: list[BlockRow]) -> list[BlockRow]:
    """Some files start each job with its number of operations."""
    if all(len(row.cells) == 2 * (whole(row.cells[0]) or 0) + 1 > 1 for row in rows):
        return [row._replace(cells=row.cells[1:], columns=row.columns[1:] or ()) for row in rows]
    return rows


def _machine_side(rows: list[BlockRow], counts: Counts | None) -> int:
    """0 where each pair starts with its machine, as is usual."""

    def plausible(side: int) -> bool:
        cells = [m for row in rows for cell in row.cells[side::2] for m in cell.split("|")]
        if counts and counts.machines:
            scores = [machine_score(row.cells[side::2], counts.machines) for row in rows]
            return sum(map(bool, scores)) >= len(rows) / 2
        return like_machine_numbers(cell for cell in cells if cell not in PADDING)

    def repeats(side: int) -> bool:
        cells = (cell.split("|") for row in rows for cell in row.cells[side::2])
        return any(len(set(machines)) < len(machines) for machines in cells)

    if rows and not is_value(rows[0].cells[0].partition("|")[0]):
        return 0
    # Where both could be machines, a 0 in every job is rather a machine than a time.
    left, right = (
        [{m for cell in row.cells[side::2] for m in cell.split("|")} for row in rows]
        for side in (0, 1)
    )
    from_zero = all("0" in job for job in right) and not any("0" in job for job in left)
    from_zero = from_zero and len(set[str]().union(*right)) < len(set[str]().union(*left))
    return int(plausible(1) and not repeats(1) and (not plausible(0) or repeats(0) or from_zero))


def _note_lengths(shop: Shop, rows: list[BlockRow], counts: Counts, block: Block) -> None:
    full = 2 * (counts.machines or 0)
    other = [row for row in rows if len(row.cells) != full and row.cells[-1] not in PADDING]
    if (
        other == [block.rows[-1]]
        and rows[1:]
        and len(other[0].cells) < full
        and not shop.opened_files.options.layout
    ):
        cause = "every other job visits each machine, but this last one is shorter; was it cut off?"
        raise Question(
            Problem(other[0].place, cause), [offer("the job is that short", layout=NAME)]
        )
    if other:
        odd_one_out = "Warning: the" if len(other) <= len(rows) / 4 else "The"
        shop.opened_files.found.doubt(
            f"{odd_one_out} jobs differ in length, first on {other[0].place}."
        )
    if counts.numbers == 3:
        shop.opened_files.found.doubt(f"The third number on {counts.place} is not used.")
