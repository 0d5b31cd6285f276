"""A matrix of times with a matrix of machines, as in Taillard's job shops."""

from collections.abc import Iterator
from typing import NamedTuple

from ipps.errors import InputError, Problem
from ipps.formats.matrices import labels
from ipps.formats.matrices.blocks import (
    PADDING,
    Block,
    Counts,
    Matrices,
    counts_up,
    machine_score,
    whole,
)
from ipps.formats.matrices.finding import matrices
from ipps.formats.matrices.labels import MACHINES, TIMES
from ipps.formats.matrices.shop import Shop
from ipps.formats.opening.names import name_key
from ipps.formats.opening.opened_files import Fit, OpenedFiles
from ipps.formats.opening.options import Question, offer
from ipps.formats.tables.header_words import machine_name
from ipps.model.instance import Instance
from ipps.model.validation import size_problems

BY_STEP, BY_MACHINE, STEP_MATRIX = "taillard", "times-by-machine", "step-matrix"


class _Pair(NamedTuple):
    """`score` is the mean `machine_score` of the rows of machines."""

    times: Block
    machines: Block
    counts: Counts | None
    score: float


def fit(opened_files: OpenedFiles) -> Fit:
    found = matrices(opened_files)
    if found.are_two_labelled:
        return Fit.LIKELY
    if not found.main or found.is_one_matrix:
        return Fit.NO
    pair, counts = max(_pairs(found), key=lambda pair: pair.score, default=None), found.counts
    if (counts and counts.numbers == 6 and "seed" in found.words) or _lacks_machines(found):
        return Fit.LIKELY
    if not pair or pair.score < (1 if counts else 2) * 0.6:
        return Fit.NO
    return Fit.LIKELY if counts or pair.score == 2 else Fit.NO


def has_only_times(opened_files: OpenedFiles) -> bool:
    found = matrices(opened_files)
    return not (
        found.are_two_labelled or _lacks_machines(found) or any(p.score for p in _pairs(found))
    )


def read(opened_files: OpenedFiles, indexing: str | None = None) -> Instance:
    shop = filled(opened_files, indexing)
    words = shop.found.words
    if not opened_files.options.layout and "machine seed" in words and "processing times" in words:
        offers = [
            offer("each job's operations go in any order", layout="open-shop"),
            offer("each job visits its machines in the order given", layout=BY_STEP),
        ]
        raise Question("the labels are those of Taillard's open shop files", offers)
    return shop.instance(usual_first=1)


def filled(opened_files: OpenedFiles, indexing: str | None = None) -> Shop:
    """`indexing` says what the columns are. None goes by their headers and their gaps."""
    shop = Shop(opened_files)
    times, machines = _chosen(shop)
    for problem in size_problems(sum(len(_gaps(row.cells)) for row in times.rows), 0):
        raise InputError(Problem(times.place, problem.cause))
    if opened_files.options.rows in ("machines", "operations") or (
        not opened_files.options.rows and _by_column(times, machines)
    ):
        shop.notes.add("Each job is a column of the two matrices.")
        times, machines = times.transposed(), machines.transposed()
    if len(times.rows) != len(machines.rows):
        cause = (
            f"there are {len(machines.rows)} rows of machines for {len(times.rows)} rows of times"
        )
        raise InputError(Problem(machines.place, cause))
    if (counts := shop.counts) and len(times.rows) != counts.jobs:
        fitting = [order for order in counts.orders() if order.jobs == len(times.rows)]
        shop.use_counts(fitting[0] if fitting else counts.refuse_rows(len(times.rows), "times"))
    if all(times.names) and sorted(times.names) == sorted(machines.names):
        by_name = dict(zip(machines.names, machines.rows, strict=True))
        machines = machines.with_rows([by_name[name] for name in times.names])
    indexing = indexing or _indexing(shop, times, machines)
    if indexing == BY_STEP:
        _by_step(shop, times, machines)
    else:
        _by_machine(shop, times, _inverted(machines) if indexing == STEP_MATRIX else machines)
    return shop


def _pairs(found: Matrices) -> Iterator[_Pair]:
    """The ways in which unlabelled rows can be two matrices, the usual one first."""
    for one, other, counts in _halves(found):
        for times, machines in ((one, other), (other, one)):
            mislabelled = times.meaning == MACHINES or machines.meaning == TIMES
            if not (mislabelled and one.meaning != other.meaning) and (
                machines.width > 1 or counts
            ):
                yield _Pair(times, machines, counts, _score(times, machines, counts))


def _halves(found: Matrices) -> Iterator[tuple[Block, Block, Counts | None]]:
    """Two blocks, or one cut in the middle, or its even and its odd rows."""
    first, rows = found.main[0], found.main[0].rows
    for other in found.main[1:2]:
        if len(other.rows) == len(rows):
            yield first, other, found.counts
    sizes: list[tuple[int, Counts | None]]
    if found.counts:
        # The counts are turned round only for an exact fit.
        turned = found.counts.orders()[1:]
        exact = [c for c in turned if (2 * c.jobs, c.machines) == (len(rows), first.width)]
        sizes = [(counts.jobs, counts) for counts in (found.counts, *exact)]
    else:
        gap = next((position for position, row in enumerate(rows) if position and row.apart), 0)
        sizes = [(gap, None), (0 if len(rows) % 2 else len(rows) // 2, None)]
    for size, counts in sizes:
        if 0 < 2 * size <= len(rows):
            both = rows[: 2 * size]
            yield first.with_rows(both[:size]), first.with_rows(both[size:]), counts
            yield first.with_rows(both[::2]), first.with_rows(both[1::2]), counts


def _score(times: Block, machines: Block, counts: Counts | None) -> float:
    most = machines.width
    if counts and counts.machines:
        most = max(order.machines or 0 for order in counts.orders())
    scores = [
        machine_score(route.cells, most)
        if len(row.cells) == len(route.cells) and len({row.name, route.name} - {""}) < 2
        else 0
        for row, route in zip(times.rows[:50], machines.rows, strict=False)
    ]
    return sum(scores) / len(scores)


def _lacks_machines(found: Matrices) -> bool:
    """True where rows of machines follow the times, but too few of them."""
    if not (counts := found.counts) or counts.machines is None or counts.machines < 3:
        return False
    rows = found.main[0].rows
    routes = [
        len(r.cells) == counts.machines and machine_score(r.cells, counts.machines) == 2
        for r in rows[counts.jobs :]
    ]
    return 0 < len(routes) < counts.jobs and all(routes)


def _chosen(shop: Shop) -> tuple[Block, Block]:
    found, counts = shop.found, shop.counts
    times, machines = found.labelled(TIMES), found.labelled(MACHINES)
    if times and machines and found.are_two_labelled:
        size = len(times.rows)
        if counts and machines.rows[size:] and len(machines.rows[size].cells) != machines.width:
            machines = machines.with_rows(machines.rows[:size])  # The next instance follows.
        _take(shop, times, machines)
        return times, machines
    pairs = sorted(_pairs(found), key=lambda pair: -pair.score) if found.main else []
    if not pairs:
        if counts and found.main:
            counts.refuse_rows(len(found.main[0].rows), "times and machines together")
        raise InputError("there are not two matrices of the same size, of times and of machines")
    times, machines, counts, score = pairs[0]
    rivals = (p for p in pairs[1:] if p.score == score and len(p.times.rows) == len(times.rows))
    if any(other.machines.rows != machines.rows for other in rivals):
        shop.notes.add(
            f"Warning: the times could be machines as well. Those from {times.place} on were read "
            "as the times; to be sure, write Times and Machines above the matrices."
        )
    elif not machines.meaning:
        shop.notes.add(f"The times start on {times.place}, and the machines on {machines.place}.")
    _take(shop, times, machines)
    last = max(times.rows[-1], machines.rows[-1], key=lambda row: row.number)
    shop.refuse_further_job(last, lambda row: len(row.cells) == len(last.cells))
    return times, machines


def _take(shop: Shop, times: Block, machines: Block) -> None:
    both = {"Times": times, "Machines": machines}
    for meaning in sorted(both, key=lambda meaning: both[meaning].rows[0].number):
        block = both[meaning]
        shop.take(meaning, block, () if block in shop.found.blocks else block.rows)


def _by_column(times: Block, machines: Block) -> bool:
    if times.has_jobs_across:
        return True
    if len(machines.rows) < 3 or any(len(row.cells) != machines.width for row in machines.rows):
        return False
    by_row = (machine_score(row.cells, None) for row in machines.rows)
    by_column = (machine_score(row.cells, len(machines.rows)) for row in machines.transposed().rows)
    return machines.width > 1 and max(by_row) == 1 and min(by_column) == 2


def _indexing(shop: Shop, times: Block, machines: Block) -> str:
    numbered = whole(machines.rows[0].cells[0]) is not None
    if labels.are_machines(machines.header) and numbered:
        offers = [
            offer(
                "row by row, it lists the machines in order; the times are by machine",
                layout=BY_MACHINE,
            ),
            offer(
                "it says at which step each machine is visited; the times are by machine",
                layout=STEP_MATRIX,
            ),
            offer("despite the headers, the columns of both are a job's steps", layout=BY_STEP),
        ]
        raise Question(
            Problem(machines.place, "the matrix of the order has a column for each machine"), offers
        )
    visited = {
        name_key(cell)
        for row in machines.rows
        for cell in row.cells
        if cell.casefold() not in PADDING
    }
    by_name = visited <= {name_key(machine_name(header)) for header in times.header}
    if labels.are_machines(times.header) or (by_name and not numbered):
        return BY_MACHINE
    gaps = [
        [_gaps(a.cells), _gaps(b.cells, zero=False)]
        for a, b in zip(times.rows, machines.rows, strict=True)
    ]
    if any(a != b for a, b in gaps) and all(
        len(a) == len(b) < times.width or a == b for a, b in gaps
    ):
        return BY_MACHINE
    if times.label.startswith("param"):
        offers = [
            offer("a column of the times is a machine", layout=BY_MACHINE),
            offer("a column of the times is a job's step", layout=BY_STEP),
        ]
        cause = "only the model says what the columns of this parameter are"
        raise Question(Problem(times.place, cause), offers)
    is_taillard = (
        "seed" in shop.found.words
        or not times.rows[0].columns
        or times.label.casefold() in ("", "times")
    )
    if (
        not is_taillard
        and not times.header
        and all(machine_score(r.cells, times.width) == 2 for r in machines.rows)
    ):
        shop.notes.add(
            "A job's first time is that of its first operation. If it is the time on the first "
            f"machine instead, use --layout {BY_MACHINE}."
        )
    return BY_STEP


def _gaps(cells: list[str], zero: bool = True) -> list[int]:
    """The positions that hold something. Times by machine differ in them from their route."""
    return [
        i
        for i, cell in enumerate(cells)
        if cell.casefold() not in PADDING and not (zero and cell == "0")
    ]


def _by_step(shop: Shop, times: Block, machines: Block) -> None:
    for time_row, route in zip(times.rows, machines.rows, strict=True):
        shop.add_job(time_row if time_row.name else time_row._replace(name=route.name))
        for index in range(max(len(route.cells), len(time_row.cells))):
            machine = route.cells[index] if index < len(route.cells) else ""
            shop.add_step((route, index), machine, (time_row, index))


def _by_machine(shop: Shop, times: Block, machines: Block) -> None:
    shop.notes.add("Each column of the times is a machine, and the other matrix gives the order.")
    names = [machine_name(header) for header in times.header]
    written = {
        cell for row in machines.rows for cell in row.cells if cell.casefold() not in PADDING
    }
    first = 0 if "0" in written and str(times.width) not in written else 1
    columns = {
        str(number): column for column, number in enumerate(range(first, first + times.width))
    }
    if (
        all(names)
        and names
        and not counts_up(names)
        and not any(n[:1] in "oO" and n[-1].isdigit() for n in names)
    ):
        shop.machine_names = names
        columns |= {name_key(name): column for column, name in enumerate(names)}
    for time_row, route in zip(times.rows, machines.rows, strict=True):
        shop.add_job(time_row)
        unvisited = set(_gaps(time_row.cells))
        for index, text in enumerate(route.cells):
            if text.casefold() in PADDING or (text == "0" and first):
                continue
            if (column := columns.get(name_key(text))) is None:
                route.refuse(f"the times have no column for machine {text}", index)
            unvisited.discard(column)
            shop.add_step(
                (route, index),
                names[column] if shop.machine_names else text,
                (time_row, column),
                "".join(times.header[column : column + 1]),
            )
        for column in sorted(unvisited):
            time_row.refuse("the job has a time on a machine that is not on its route", column)


def _inverted(steps: Block) -> Block:
    """From each machine's step to each step's machine."""
    from_zero = all("0" in row.cells for row in steps.rows)
    rows = []
    for row in steps.rows:
        visits = {c: whole(row.cells[c]) for c in _gaps(row.cells, zero=not from_zero)}
        if None in visits.values() or len(set(visits.values())) < len(visits):
            row.refuse("a job's steps must be different whole numbers")
        order = sorted(visits, key=lambda column: visits[column] or 0)
        rows.append(row._replace(cells=[str(column + 1) for column in order], columns=()))
    return steps.with_rows(rows)
