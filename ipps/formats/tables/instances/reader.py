"""Read an instance from a table: long, wide, or with a row for each part's whole route."""

from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.numerals import is_number
from ipps.formats.opening.opened_files import Fit, OpenedFiles
from ipps.formats.opening.options import Question
from ipps.formats.opening.scripts import assigns_arrays
from ipps.formats.tables.columns import left_out, unmodelled
from ipps.formats.tables.header_row import Heading, find_heading, heading_at
from ipps.formats.tables.header_words import INSTANCE_ROLES
from ipps.formats.tables.instances import route_table, setup_tables, shapes, side_tables
from ipps.formats.tables.instances.grouping import RowGrouper
from ipps.formats.tables.instances.parts import build_parts
from ipps.formats.tables.table import Table
from ipps.model.instance import Instance


def fit(opened_files: OpenedFiles) -> Fit:
    if not (heading := opened_files.once(_heading)):
        return Fit.NO
    named = opened_files.options.columns.keys() - {"ignore"}
    if heading.lists_operations or named:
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


def read(opened_files: OpenedFiles, shape: str | None = None) -> Instance:
    """`shape` is one of `shapes.SHAPES`, or None to go by the columns."""
    if not (heading := opened_files.once(_heading)):
        raise InputError("there is no table here: no row has two or more columns")
    opened_files.found.sheets[heading.grid.sheet] = None
    table = Table(heading, INSTANCE_ROLES, opened_files.options.columns, opened_files.notes)
    table.ends_at = setup_tables.begins
    try:
        instance = _instance(opened_files, table, shape)
    except InputError as error:
        lacking = {unmodelled(table.headers[c]) for c, r in table.marks.items() if r == "ignore"}
        if "workers" in lacking and not isinstance(error, Question):
            cause = "the table has a column of workers, which ipps does not model"
            raise InputError([Problem("", cause), *error.problems]) from None
        raise
    finally:
        opened_files.found.excerpts.insert(0, table.excerpt("Operations"))
    if isinstance(document := opened_files.files[0].document, dict):
        arrays = [key for key, value in document.items() if isinstance(value, list) and value]
        if unread := [
            quoted(key) for key in arrays if key not in opened_files.sheets and heading.grid.sheet
        ]:
            opened_files.notes.add(left_out(unread, "keys"))
    return side_tables.added(opened_files, instance, table)


def _instance(opened_files: OpenedFiles, table: Table, shape: str | None) -> Instance:
    """Gather the cells first: what a number or a name means can depend on later rows."""
    times, part_of = shapes.settle(table, shape)
    gathered = RowGrouper(table, times, part_of, opened_files.options.repeats)
    for row in table.rows():
        gathered.add(row)
    table.raise_problems()
    if not gathered.parts:
        raise InputError("the table has no operations under its header")
    parts = build_parts(table, times, gathered)
    machines = times.machines()
    table.raise_problems()
    return Instance(opened_files.name, machines, parts)


def _heading(opened_files: OpenedFiles) -> Heading | None:
    grids = [grid for grid in opened_files.grids if opened_files.sheet in (None, grid.sheet)]
    if (number := opened_files.options.header_row) is not None and grids:
        return heading_at(grids, INSTANCE_ROLES, number)
    heading = find_heading(grids, INSTANCE_ROLES)
    is_first = heading and heading.lists_operations and heading.row == heading.grid.top[0]
    if not is_first and assigns_arrays(opened_files.text):
        heading = None  # A line of a program may well speak of jobs and machines.
    if opened_files.text and grids and not (heading and heading.claims):
        lines = route_table.heading_of_lines(opened_files.text, grids[0])
        return lines or heading or shapes.first_of_numbered_rows(grids)
    return heading
