"""Read an instance from a table: long, wide, or with a row for each part's whole route."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from ipps.errors import InputError, Problem
from ipps.formats.opening.grid import Grid
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.numerals import is_number
from ipps.formats.opening.opened_files import Findings, Fit, OpenedFiles
from ipps.formats.opening.options import Question
from ipps.formats.opening.scripts import assigns_arrays
from ipps.formats.tables.beside import finding, resources, side_tables
from ipps.formats.tables.beside.machine_list import MachineList
from ipps.formats.tables.beside.side_tables import SideTables
from ipps.formats.tables.columns import is_remark, left_out, topic
from ipps.formats.tables.header_row import Heading, find_heading, heading_at
from ipps.formats.tables.header_words import INSTANCE_ROLES, PART_FIELDS, claims
from ipps.formats.tables.instances import route_table, shapes
from ipps.formats.tables.instances.grouping import RowGrouper
from ipps.formats.tables.instances.parts import build_parts
from ipps.formats.tables.instances.quantities import Quantities
from ipps.formats.tables.joining import side_by_side
from ipps.formats.tables.joining.joins import Joins
from ipps.formats.tables.table import Table
from ipps.model.instance import Instance

_OF_LINKS = {"operation", "after", "before"}
_OF_ORDERS = {"part", "quantity", "family", "needs", *PART_FIELDS}


def fit(opened_files: OpenedFiles) -> Fit:
    if not (heading := opened_files.once(_heading)):
        return Fit.NO
    named = opened_files.options.columns.keys() & {*INSTANCE_ROLES, "machine_time"}
    unknown = opened_files.options.columns.keys() - side_tables.ROLES - {"ignore"}
    if heading.lists_operations or named or unknown or side_by_side.groups(heading):
        return Fit.SURE
    cells = [cell for cell in heading.row.cells if cell]
    is_headed = heading.claims or sum(map(is_number, cells)) <= len(cells) / 2
    below = (row for row in heading.grid.top if row.number > heading.row.number)
    has_numbers = any(
        cell[:1].isdigit() or cell[-1:] in (*"0123456789])",) for row in below for cell in row.cells
    )
    return (
        Fit.LAST
        if (is_headed and (has_numbers or heading.certain)) or shapes.may_be_headless(heading)
        else Fit.NO
    )


def has_orders(opened_files: OpenedFiles) -> bool:
    """Whether another sheet has orders for a matrix's rows, so that it is read as a table."""
    if not (opened_files.sheets[1:] and (heading := opened_files.once(_heading))):
        return False
    found, opened_files.found = opened_files.found, Findings(opened_files.options)
    try:
        return "part" in heading.claims and "part" in Joins(opened_files, heading).roles
    finally:
        opened_files.found = found


def read(opened_files: OpenedFiles, shape: str | None = None) -> Instance:
    """`shape` is one of those in `shapes`, or None to go by the columns."""
    if not (heading := opened_files.once(_heading)):
        raise InputError("there is no table here: no row has two or more columns")
    found = opened_files.found
    joins = Joins(opened_files, heading)
    answers = {**joins.roles, **side_tables.for_operations(opened_files, joins.heading.row.cells)}
    table = Table(joins.heading, INSTANCE_ROLES, answers, found.notes, found.timing)
    table.ends_at, table.used_above = finding.begins, finding.clock_above(joins.heading)
    try:
        instance = _instance(opened_files, table, joins, shape)
    except InputError as error:
        lacking = {topic(table.headers[c]) for c, r in table.marks.items() if r == "ignore"}
        if "workers" in lacking and table.problems and not isinstance(error, Question):
            cause = (
                "the table has a column of workers. Where a time depends on the worker, give "
                "each worker a way of their own, with that worker under 'uses'"
            )
            raise InputError([Problem("", cause), *error.problems]) from None
        raise
    finally:
        excerpt = table.excerpt("Operations, joined" if joins.is_joined else "Operations")
        found.excerpts.insert(0, replace(excerpt, is_joined=joins.is_joined))
    if isinstance(document := opened_files.files[0].document, dict):
        arrays = [key for key, value in document.items() if isinstance(value, list) and value]
        if unread := [
            quoted(key) for key in arrays if key not in opened_files.sheets and heading.grid.sheet
        ]:
            opened_files.notes.add(left_out(unread, "keys"))
    return instance


def _instance(opened_files: OpenedFiles, table: Table, joins: Joins, shape: str | None) -> Instance:
    """Gather the cells first: what a number or a name means can depend on later rows."""
    beside = SideTables(opened_files, list(opened_files.found.sheets))
    if heading := opened_files.once(_heading):
        beside.add_clock_above(heading)
    for grid, rows in joins.further:
        beside.add(grid, rows, "")
    looks_ahead = any(resources.may_name_resources(table.headers[c]) for c in table.other_columns())
    if looks_ahead:  # The resources may stand below the table.
        deque(table.rows(), maxlen=0)
        beside.add(table.grid, table.further, "")
    resources.mark_uses(table, beside.resource_names())
    times, part_of = shapes.settle(table, shape)
    quantities = Quantities(table, opened_files.options.per_piece)
    gathered = RowGrouper(table, times, part_of, opened_files.options.repeats)
    for row in table.rows():
        gathered.add(row)
        quantities.gather(row)
    table.raise_problems()
    if not gathered.parts:
        raise InputError("the table has no operations under its header")
    if not looks_ahead:
        beside.add(table.grid, table.further, "")
    machines = times.machines()
    capacities = beside.capacities(MachineList(machines, joins.idle, table.notes), table)
    shared = resources.Resources(table, capacities)
    parts = build_parts(table, times, gathered, quantities, shared)
    table.raise_problems()
    return beside.instance(machines, parts, shared.resources(), joins.idle)


def _heading(opened_files: OpenedFiles) -> Heading | None:
    grids = [grid for grid in opened_files.grids if opened_files.sheet in (None, grid.sheet)]
    if opened_files.sheets[1:]:
        grids = [
            replace(grid, prefix=grid.prefix or f"sheet {grid.sheet}, " * (not grid.keys))
            for grid in grids
        ]
        grids = [grid for grid in grids if _may_hold_operations(opened_files, grid.sheet)] or grids
    if (number := opened_files.options.header_row) is not None and grids:
        return heading_at(grids, INSTANCE_ROLES, number)
    heading = find_heading(grids, INSTANCE_ROLES)
    is_first = heading and heading.lists_operations and heading.row == heading.grid.top[0]
    if not is_first and assigns_arrays(opened_files.text):
        heading = None  # A line of a program may well speak of jobs and machines.
    if opened_files.text and grids and not (heading and heading.claims):
        lines = route_table.heading_of_lines(opened_files.text, grids[0])
        heading = lines or heading or shapes.first_of_numbered_rows(grids)
    return heading if heading and heading.lists_operations else _on_its_side(grids) or heading


def _may_hold_operations(opened_files: OpenedFiles, sheet: str) -> bool:
    """Not a table of orders or of predecessors, which has no column left for the work."""
    if finding.is_beside(opened_files, sheet):
        return False
    if not (section := finding.further_sheets(opened_files).get(sheet)):
        return True
    named, headers = section.heading.claims, section.heading.row.cells
    is_of_orders = _OF_ORDERS >= named.keys() > {"part"} or len(named.get("part", ())) > 1 == len(
        named
    )
    if not (is_of_orders or _OF_LINKS >= named.keys() - {"part"} > {"operation"}):
        return True
    taken = {column for columns in named.values() for column in columns}
    free = [text for c, text in enumerate(headers) if text and c not in taken]
    return any(not is_remark(text) and not claims([text], INSTANCE_ROLES) for text in free)


def _on_its_side(grids: Sequence[Grid]) -> Heading | None:
    """A table whose first column holds its headers, and each further one an operation."""
    for grid in (grid for grid in grids if grid.delimiter != " " and 2 < len(grid.top) < 15):
        named = claims([row.get(0) for row in grid.top], INSTANCE_ROLES)
        rows = [grid.top[named[role][0]] for role in ("part", "machine", "time") if role in named]
        is_full = len(rows) == 3 and len({len(row.cells) for row in rows}) == 1 < rows[0].filled - 1
        if is_full and len(named) == len(grid.top):
            turned = grid.turned()
            return Heading(turned, turned.top[0], named)
    return None
