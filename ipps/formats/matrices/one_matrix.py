"""One matrix of times, by job or by machine, as a flow shop or an open shop."""

from dataclasses import replace

from ipps.errors import InputError, Problem
from ipps.formats.matrices import labels, pair_rows, two_matrices
from ipps.formats.matrices.blocks import PADDING, Block, Matrices, counts_up
from ipps.formats.matrices.finding import matrices
from ipps.formats.matrices.labels import MACHINES, TIMES
from ipps.formats.matrices.shop import Shop
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.opening.opened_files import Fit, OpenedFiles
from ipps.formats.opening.options import (
    ANY_ORDER,
    SAME_ORDER,
    Offer,
    Question,
    offer,
    several,
)
from ipps.formats.tables.columns import find_column, is_machine, is_numbered_machine
from ipps.formats.tables.header_words import INSTANCE_ROLES, claims, machine_name
from ipps.formats.tables.instances import reader as tables
from ipps.model.instance import Instance

FLOW_SHOP, OPEN_SHOP = "flow-shop", "open-shop"


def fit_flow_shop(opened_files: OpenedFiles) -> Fit:
    found = matrices(opened_files)
    if not (block := _block(found)) or found.labelled(MACHINES) is block:
        return Fit.NO
    if _is_taillards(found):
        return Fit.LIKELY
    if min(len(block.rows), block.width) == 1 and not (block.heading or found.counts):
        return Fit.NO  # A list of numbers is no matrix.
    # A second matrix of the same size, or headers of other things, say that it is more than this.
    twins = [b for b in found.main if (b.sheet, b.size) == (block.sheet, block.size)]
    named = all(is_machine(header) or header[-1:].isdigit() for header in block.header)
    is_plain = named or _rows_are(found, block) == "machines"
    return Fit.OFFER if is_plain and len(twins) == 1 else Fit.NO


def fit_open_shop(opened_files: OpenedFiles) -> Fit:
    return min(fit_flow_shop(opened_files), Fit.OFFER)


def flow_shop_offers(opened_files: OpenedFiles) -> list[Offer]:
    found = matrices(opened_files)
    block = _block(found)
    usual = _rows_are(found, block) if block else None
    # Two bare counts may stand in either order.
    is_said = not (found.counts and found.counts.row) or (
        block and (block.heading or block.names[0])
    )
    if opened_files.options.rows or (usual and is_said):
        return [offer(SAME_ORDER, layout=FLOW_SHOP)]
    usual, other = ("machines", "jobs") if usual == "machines" else ("jobs", "machines")
    return [
        offer(f"{SAME_ORDER}; each row is a {usual[:-1]}", layout=FLOW_SHOP),
        offer(f"{SAME_ORDER}; each row is a {other[:-1]}", layout=FLOW_SHOP, rows=other),
    ]


def open_shop_offers(_: OpenedFiles) -> list[Offer]:
    return [offer(ANY_ORDER, layout=OPEN_SHOP)]


def read_flow_shop(opened_files: OpenedFiles) -> Instance:
    if tables.has_orders(opened_files):
        return tables.read(opened_files, FLOW_SHOP)
    shop = _filled(opened_files)
    if shop.machine_names:
        return shop.instance(usual_first=1)
    routes = [[list(times) for _, times in job.steps] for job in shop.jobs]
    for job, route in zip(shop.jobs, routes, strict=True):
        if route != routes[0]:
            job.row.refuse("in a flow shop every job has the same route, but this one's differs")
    return shop.instance(usual_first=1)


def read_open_shop(opened_files: OpenedFiles) -> Instance:
    if tables.has_orders(opened_files):
        flow = tables.read(opened_files, FLOW_SHOP)
        free = (
            replace(p, operations=[replace(o, after=()) for o in p.operations]) for p in flow.parts
        )
        return replace(flow, parts=list(free))
    return _filled(opened_files).instance(usual_first=1, ordered=False)


def _filled(opened_files: OpenedFiles) -> Shop:
    """The jobs of the one matrix, unless the file gives their machines too."""
    if pair_rows.fit(opened_files) >= Fit.LIKELY:
        return pair_rows.filled(opened_files)
    if two_matrices.fit(opened_files) >= Fit.LIKELY and not two_matrices.has_only_times(
        opened_files
    ):
        return two_matrices.filled(opened_files)
    shop = Shop(opened_files)
    if not (block := _block(shop.found)):
        raise InputError("there is no matrix of numbers")
    block = _by_job(shop, block)
    names = [machine_name(header) for header in block.header]
    if not all(names) or not names or counts_up(names):
        names = (
            [f"M{name}" for name in names]
            if names and all(names)
            else [f"M{n + 1}" for n in range(block.width)]
        )
    if len(set(names)) < len(names):
        raise InputError(Problem(block.place, "two of its machines have the same name"))
    shop.machine_names = names
    for row in block.rows:
        if len(row.cells) != block.width:
            row.refuse(f"this row has {len(row.cells)} times, where others have {block.width}")
        shop.add_job(row)
        for index, (name, text) in enumerate(zip(names, row.cells, strict=True)):
            if text.casefold() in PADDING:
                shop.notes.add("A blank, a dash or -1 says that a job does not visit the machine.")
            else:
                shop.add_step(
                    (row, index), name, (row, index), "".join(block.header[index : index + 1])
                )
    return shop


def _block(found: Matrices) -> Block | None:
    return found.labelled(TIMES) or next(iter(found.main), None)


def _is_taillards(found: Matrices) -> bool:
    labelled = found.labelled(TIMES) and not found.labelled(MACHINES)
    return bool(labelled and found.counts and found.counts.numbers == 5)


def _rows_are(found: Matrices, block: Block) -> str | None:
    """'jobs' or 'machines', if the names or the counts say which."""
    corner = claims(block.heading.cells[:1], INSTANCE_ROLES) if block.heading else {}
    if labels.are_machines(block.header) or labels.are_jobs(block.names):
        return "jobs"
    if labels.are_machines(block.names) or block.has_jobs_across or "machine" in corner:
        return "machines"
    if _is_taillards(found):
        return "machines"
    if (counts := found.counts) and counts.machines != counts.jobs:
        by_machine = block.width == counts.jobs and (
            counts.machines or len(block.rows) != counts.jobs
        )
        return "machines" if by_machine else "jobs"
    return "jobs" if block.heading else None


def _by_job(shop: Shop, block: Block) -> Block:
    """The matrix with a row for each job."""
    said = shop.opened_files.options.rows
    said = "machines" if said == "operations" else said  # In a flow shop they are the same.
    rows_are = said or _rows_are(shop.found, block) or "jobs"
    rows = block.rows
    if counts := shop.counts:
        sizes = [
            (c.jobs, c.machines)[:: 1 if rows_are == "jobs" else -1]
            for c in (counts.orders() if said else [counts])
        ]
        fitting = [
            h or len(rows)
            for h, w in sizes
            if (w or block.width) == len(rows[0].cells) and (h or 0) <= len(rows)
        ]
        if not fitting:
            announced = f"{counts.jobs:,} jobs" + f" and {counts.machines} machines" * bool(
                counts.machines
            )
            raise InputError(
                Problem(counts.place, f"it announces {announced}, but there are {block.size}")
            )
        rows = rows[: fitting[0]]
    shop.take(
        f"Times: a row for each {rows_are[:-1]}", block, rows if len(rows) < len(block.rows) else ()
    )
    shop.refuse_further_job(rows[-1], lambda row: len(row.cells) == len(rows[0].cells))
    other = "machines" if rows_are == "jobs" else "jobs"
    hint = "" if said or block.heading else f" If they are {other}, use --rows {other}."
    shop.notes.add(f"The rows of the matrix are {rows_are}.{hint}")
    block = block.with_rows(rows)
    if rows_are == "machines":
        for row in rows:
            if len(row.cells) != block.width:
                row.refuse(f"this row has {len(row.cells)} times, where others have {block.width}")
        return block.transposed()
    _ask_about_outsiders(shop.opened_files, block)
    return block


def _ask_about_outsiders(opened_files: OpenedFiles, block: Block) -> None:
    """Beside M1 and M2, a column of another name need not be a machine."""
    given = several(opened_files.options.columns, "machine_time")
    vouched = {find_column(block.header, column) for column in given}
    others = [
        h
        for c, h in enumerate(block.header)
        if h and not (is_machine(h) or h[-1].isdigit() or c in vouched)
    ]
    if others and sum(map(is_numbered_machine, block.header)) > 1:
        offers = [
            offer("not a machine", columns={"ignore": others}),
            offer("a machine's times", columns={"machine_time": others}),
        ]
        cause = (
            f"the numbers under {listed(list(map(quoted, others)))} may not be times on a machine"
        )
        raise Question(Problem(block.place, cause), offers)
