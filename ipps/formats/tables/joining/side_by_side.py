"""A table in which each job has the same few columns of its own, under its name."""

import re
from itertools import islice

from ipps.errors import Problem
from ipps.formats.opening.opened_files import OpenedFiles
from ipps.formats.opening.options import JOBS_ACROSS, JOBS_DOWN, Question, offer
from ipps.formats.tables.header_row import Heading
from ipps.formats.tables.header_words import INSTANCE_ROLES, claims, header_key
from ipps.formats.tables.joining.relations import Relation, cells_of, named

_A_STEP = re.compile(r"(o|op|operation|step|task|stage|alt\w*|option|m|machine)\d+")
_MOST_ROWS = 20_000


def groups(heading: Heading) -> list[tuple[str, range]]:
    """Each name in the row above the header, with the columns under it, if those repeat."""
    headers = heading.row.cells
    above = next((row for row in heading.grid.top if row.number == heading.row.number - 1), None)
    repeated = [c for c, text in enumerate(headers[:2000]) if text and headers.count(text) > 1]
    size = len({headers[column] for column in repeated})
    if not above or size < 2 or len(repeated) % size or "part" in heading.claims:
        return []
    spans = [range(first, first + size) for first in repeated[::size]]
    names = [{above.get(column) for column in span} - {""} for span in spans]
    if len({tuple(headers[span.start : span.stop]) for span in spans}) > 1:
        return []
    found = {min(own): span for own, span in zip(names, spans, strict=True) if len(own) == 1}
    is_of_jobs = len(found) == len(spans) and not any(
        _A_STEP.fullmatch(header_key(n)) for n in found
    )
    return list(found.items()) if is_of_jobs else []


def stacked(heading: Heading, opened_files: OpenedFiles) -> Relation | None:
    """The groups of columns below each other. Bare numbers above them may also count the steps."""
    if not (found := groups(heading)):
        return None
    grid, header, said = heading.grid, heading.row, opened_files.options.rows
    if not said and all(name.isdigit() for name, _ in found):
        offers = [offer(JOBS_ACROSS, rows="operations"), offer(JOBS_DOWN, rows="jobs")]
        cause = f"the numbers above the {len(found)} groups of columns may count jobs or operations"
        raise Question(Problem(grid.place(header.number - 1), cause), offers)
    shared = [column for column in range(found[0][1].start) if header.get(column)]
    rows = [row for row in islice(grid.rows(), _MOST_ROWS) if row.number > header.number]
    cells = [(n, row, name, span) for name, span in found for n, row in enumerate(rows, 1)]
    records = [
        named(f"P{n}" if said == "jobs" else name, grid, row.number)
        + cells_of(grid, row, [*shared, *span])
        for n, row, name, span in (
            sorted(cells, key=lambda each: each[0]) if said == "jobs" else cells
        )
        if any(map(row.get, span))
    ]
    top = named("part", grid, header.number) + cells_of(grid, header, [*shared, *found[0][1]])
    opened_files.notes.add(
        f"The table was read so that {JOBS_DOWN if said == 'jobs' else JOBS_ACROSS}."
    )
    roles = {}
    if len(found[0][1]) == 2 and not claims(top.cells[-2:], INSTANCE_ROLES):
        roles = {"machine": len(top.cells) - 2, "time": len(top.cells) - 1}
        opened_files.notes.add(
            "In each pair of columns the machine comes first, and then its time."
        )
    return Relation(top, records, roles)
