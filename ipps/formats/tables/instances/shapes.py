"""Settle what each column of a table is for, and so its shape. Ask where that is a guess."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from ipps.formats.opening.grid import Grid
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.opening.numerals import is_number
from ipps.formats.opening.options import ANY_ORDER, SAME_ORDER, Offer, Options, offer
from ipps.formats.tables import joint_ids
from ipps.formats.tables.columns import (
    is_machine,
    is_numbered_machine,
    is_plain_remark,
    is_remark,
    names_orders,
)
from ipps.formats.tables.header_row import Heading, starts_with_counts
from ipps.formats.tables.header_words import SCHEDULE_ROLES, claims, header_key, header_words
from ipps.formats.tables.instances import route_table
from ipps.formats.tables.instances.long_table import LongTimes, OneMachine
from ipps.formats.tables.instances.wide_table import WideTimes
from ipps.formats.tables.predecessors import split_names
from ipps.formats.tables.table import Table
from ipps.formats.tables.table_times import TimeColumns
from ipps.formats.tables.ways import split_ways
from ipps.model.limits import MAX_OPERATIONS

LONG, WIDE, ROUTES = SHAPES = ("long-table", "wide-table", "route-table")
FLOW = "flow-shop"  # a column for each machine, which each part visits in turn
_NAMES = ("part", "operation", "machine", "route", "family")


def settle(table: Table, shape: str | None) -> tuple[TimeColumns, Mapping[str, str]]:
    """What reads the table's machines and times, and the part of each id that holds both."""
    if (
        "time" not in table.columns
        and {"start", "end"} <= claims(table.headers, SCHEDULE_ROLES).keys()
    ):
        raise table.question(
            "it has starts and ends but no times, like a schedule; `ipps check` reads those"
        )
    _drop_false_claims(table)
    table.refuse_if_too_long()
    _settle_orders_of_products(table)
    _settle_rivals(table)
    table.rivals.pop("quantity", None)  # The first is taken, and a note says so.
    if not table.answers:
        _ask_if_headless(table)
    routes = (
        None if shape in (WIDE, FLOW) else route_table.find(table, shape == ROUTES, shape == LONG)
    )
    part_of = _find_parts(table, routes is not None)
    _settle_route_column(table)
    _settle_order_column(table)
    columns = table.columns
    if "operation" not in columns and "step" in columns:
        columns["operation"] = columns.pop("step")
    if routes:
        table.require("part")
        times: TimeColumns = routes
    elif shape == FLOW:
        table.require("part")
        times = WideTimes(table, in_turn=True)
    elif shape == ROUTES:
        raise table.question("no column holds a whole route, such as 'M2[6] -> M1[4]'")
    elif shape == LONG or (shape != WIDE and columns.keys() & {"machine", "time"}):
        times = _long(table)
    else:
        times = _wide(table, shape == WIDE)
    table.leave_out(table.other_columns())
    return times, part_of


def may_be_headless(heading: Heading) -> bool:
    """True of rows of three or four numbers, in which the first is a job's that has several."""
    rows = heading.grid.top[starts_with_counts(heading.grid.top) :]
    if len(rows) < 4 or {row.filled for row in rows} not in ({3}, {4}):
        return False
    runs = [len(list(run)) for _, run in groupby(row.cells[0] for row in rows)]
    return len(runs) == len({row.cells[0] for row in rows}) <= len(rows) / 2


def first_of_numbered_rows(grids: Sequence[Grid]) -> Heading | None:
    """Between spaces such rows may be a matrix, unless their first column counts the jobs."""
    for grid in (grid for grid in grids if grid.delimiter == " " and grid.top):
        rows = grid.top[starts_with_counts(grid.top) :]
        jobs = list(dict.fromkeys(row.cells[0] for row in rows))
        counted = jobs in ([str(first + n) for n in range(len(jobs))] for first in (0, 1))
        if counted and jobs[1:] and may_be_headless(heading := Heading(grid, rows[0], {})):
            return heading
    return None


def _ask_if_headless(table: Table) -> None:
    heading = Heading(table.grid, table.grid.top[0], {})
    if not table.columns and is_number(table.headers[-1]) and may_be_headless(heading):
        roles = ["part", *["operation"] * (len(table.headers) > 3), "machine", "time"]
        options = Options(columns={role: c for c, role in enumerate(roles)}, header_row=0)
        cause = f"these are rows of {len(roles)} values under no header"
        raise table.question(cause, [Offer(f"if they are {listed(roles)}", options)])


def _drop_false_claims(table: Table) -> None:
    """Headers that are common words count only above the right kind of cells."""
    columns = table.columns
    false = {
        "when": "when" in columns and not any(map(split_ways, table.sample(columns["when"]))),
        "choice": "route" not in columns,
    }
    for role in (role for role in false if false[role] and role not in table.answers):
        columns.pop(role, None)
        table.rivals.pop(role, None)


def _settle_orders_of_products(table: Table) -> None:
    """Where several orders of one product each list its operations, the orders are the parts."""
    columns, rivals = table.columns, table.rivals.get("part", [])
    products = rivals or [column for role, column in columns.items() if role == "part"]
    products = [column for column in products if not names_orders(table.headers[column])]
    free = {*table.other_columns(), *rivals, columns.get("step")}
    orders = [c for c, header in enumerate(table.headers) if c in free and names_orders(header)]
    if not (products and orders) or table.answers.keys() & {"part", "step"}:
        return
    step = columns.get("operation", columns.get("machine"))
    rows = {(row.get(orders[0]), row.get(products[0]), row.get(step)) for row in table.rows()}
    names = {row[0] for row in rows}
    is_shared = len({row[1:] for row in rows}) < len(rows)
    is_one_each = len(names) == len({row[:2] for row in rows}) < len(rows)
    if "" not in names and is_one_each and (is_shared or not all(map(is_number, names))):
        table.columns = {r: c for r, c in columns.items() if c != orders[0]} | {"part": orders[0]}
        table.rivals = {
            r: own for r, own in table.rivals.items() if r != "part" and orders[0] not in own
        }
        table.notes.add(f"Each {table.shown(orders[0])} is a part, whatever its product.")


def _settle_rivals(table: Table) -> None:
    """Of an id and a name for the same things, either gives the same problem."""
    for role in _NAMES:
        if len(rivals := table.rivals.get(role, [])) != 2:
            continue
        scope = table.columns.get("part") if role in ("operation", "route") else None
        rows = {(r.get(scope), r.get(rivals[0]), r.get(rivals[1])) for r in table.rows()}
        name, number = sorted(rivals, key=lambda c: "name" not in table.headers[c].casefold())
        counts = {
            c: len({(row[0], row[place]) for row in rows}) for place, c in enumerate(rivals, 1)
        }
        links = [table.columns[link] for link in ("after", "before") if link in table.columns]
        if role == "operation" and counts[number] == len(rows):
            if links:
                ids = {row[rivals.index(number) + 1] for row in rows}
                named = (
                    n for text in table.sample(links[0]) for n in split_names(text, lambda _: None)
                )
                name = number if ids.intersection(named) else name
            elif "step" not in table.columns and all(map(is_number, table.sample(number))):
                table.columns["step"] = number
            elif "step" not in table.columns and counts[name] < len(rows):
                name = number
        elif set(counts.values()) != {len(rows)}:
            continue
        table.columns[role] = name
        del table.rivals[role]


def _find_parts(table: Table, has_routes: bool) -> Mapping[str, str]:
    """Without a part column, the parts may be in the operations' ids or under a blank corner."""
    columns = table.columns
    given = columns.get("part_operation")
    if given is None and ("part" in columns or "part" in table.answers):
        return {}
    first = next((c for c in table.other_columns() if table.sample(c)), None)
    if first is not None and (
        first > min(columns.values(), default=first) or is_machine(table.headers[first])
    ):
        first = None
    for column in [given] if given is not None else [columns.get("operation"), first]:
        if column is not None and (part_of := _joint_ids(table, column)):
            columns["part"] = columns["operation"] = column
            columns["part_operation"] = columns.pop("part_operation", column)
            text, part = next(iter(part_of.items()))
            table.notes.add(
                f"An id such as {quoted(text)} names a part, {part}, and its operation."
            )
            return part_of
    if given is not None:
        cause = f"{table.shown(given)} does not hold ids of a part and a step, such as J2-1 or O21"
        raise table.question(cause)
    is_corner = first is not None and not table.headers[first]
    if (
        first is not None
        and is_corner
        and (has_routes or not all(map(is_number, table.sample(first))))
    ):
        columns["part"] = first
    return {}


def _joint_ids(table: Table, column: int) -> dict[str, str] | None:
    ids: dict[str, None] = {}
    for row in table.rows():
        ids[row.get(column)] = None
        if len(ids) > MAX_OPERATIONS + 1:
            break
    return joint_ids.parts_of([text for text in ids if text], "part_operation" in table.columns)


def _settle_route_column(table: Table) -> None:
    """A 'route' that counts a part's rows may well be their order."""
    columns = table.columns
    if "route" not in columns or "route" in table.answers or "machine" not in columns:
        return
    rows = [(row.get(columns.get("part")), row.get(columns["route"])) for row in table.top]
    names = [(row.get(columns.get("part")), row.get(columns.get("operation"))) for row in table.top]
    lone = len(set(rows)) == len(rows) > len({part for part, _ in rows})
    unnamed = "operation" not in columns or len(set(names)) == len(names)
    unordered = not (columns.keys() & {"step", "whole_route"} or table.pairs)
    if lone and unnamed and unordered and all(is_number(route) for _, route in rows):
        offers = [
            table.answer("the order of a part's operations", step=columns["route"]),
            table.answer("routes of one operation, of which one is taken", route=columns["route"]),
        ]
        cause = f"{table.shown(columns['route'])} has another number on each row of a part"
        raise table.question(cause, offers)


def _settle_order_column(table: Table) -> None:
    """An 'order' that is the same on all rows of a part may be a customer's, and no step."""
    column = table.columns.get("step")
    if (
        column is None
        or "step" in table.answers
        or header_key(table.headers[column])[:5] != "order"
    ):
        return
    steps = _by_part(table, column)
    linked = table.columns.keys() & {"after", "before"}
    if not linked and any(s[1:] for s in steps) and all(len(set(s)) == 1 for s in steps):
        offers = [
            table.answer("it is no step number", ignore=[column]),
            table.answer("steps of one number go in any order", step=column),
        ]
        raise table.question(f"{table.shown(column)} is the same on all rows of a part", offers)


def _may_name_operations(table: Table, column: int) -> bool:
    """True if reading it so would join some rows into one operation, or change their order."""
    parts = _by_part(table, column)
    if not all(cells[0] for cells in parts):
        return False
    numbers = [
        [int(text) for text in cells if text.isdecimal() and len(text) < 9] for cells in parts
    ]
    counted = all(n and max(n) - min(n) in (len(n) - 1, 10 * len(n) - 10) for n in numbers)
    shuffled = counted and any(n != sorted(n) for n in numbers)
    return shuffled or any("" in cells or len(set(cells)) < len(cells) for cells in parts)


def _by_part(table: Table, column: int) -> list[list[str]]:
    """A column's first cells, for each part."""
    cells: dict[str, list[str]] = {}
    part = ""
    for row in table.top:
        part = row.get(table.columns.get("part")) or part
        cells.setdefault(part, []).append(row.get(column))
    return list(cells.values())


def _shared(table: Table) -> list[int]:
    """The columns of names that recur from part to part, as a machine's type or a stage does."""
    found = []
    for column in (*table.other_columns(), table.columns.get("operation")):
        if column is not None and not is_plain_remark(table.headers[column]):
            parts = [set(cells) for cells in _by_part(table, column)]
            names = set[str]().union(*parts)
            if "" not in names and 1 < len(names) < sum(map(len, parts)):
                found.append(column)
    return found


def _long(table: Table) -> TimeColumns:
    columns, others = table.columns, table.other_columns()
    free = [c for c in others if table.headers[c] and not is_remark(table.headers[c])]
    if "time" in columns and "machine" not in columns and "part" in columns:
        if "machine" in table.answers:
            return OneMachine(table)
        if not free:
            plain = [c for c in others if "machine" in header_words(table.headers[c])]
            shared = (plain or _shared(table))[:3]
            offers = [table.answer("it names the machines", machine=c) for c in shared]
            offers.append(table.answer("all of the work is on one machine", machine=None))
            raise table.question("there are times, but no column says on which machine", offers)
    named = [columns[role] for role in ("machine", "time") if role in columns]
    if (
        "part" in columns
        and len(named) == 1
        and sum(is_machine(table.headers[c]) for c in free) > 1
    ):
        cause = f"beside {table.shown(named[0])} there seems to be a column for each machine"
        raise table.question(cause, [table.answer("by those columns alone", ignore=named)])
    table.require("part", "machine", "time")
    free = [column for column in free if _may_name_operations(table, column)]
    if "operation" not in columns and "operation" not in table.answers and free:
        offers = [table.answer("if it names the operations", operation=c) for c in free[:3]]
        offers.append(table.answer("each row is an operation of its own", operation=None))
        unknown = listed(list(map(table.shown, free)))
        raise table.question(f"no column was recognised as operation among {unknown}", offers)
    if table.pairs:
        table.notes.add("Each pair of machine and time columns is a machine that can do the row.")
    return LongTimes(table, table.pairs or [(columns["machine"], columns["time"])])


def _wide(table: Table, chosen: bool) -> TimeColumns:
    table.require("part")
    times = WideTimes(table)
    if chosen or times.routes or "operation" in table.columns or "operation" in table.answers:
        return times
    parts = [row.get(table.columns["part"]) for row in table.top]
    if all(parts) and len(set(parts)) == len(parts):
        offers = [
            offer(SAME_ORDER, layout="flow-shop"),
            offer(ANY_ORDER, layout="open-shop"),
        ]
        if not all(is_numbered_machine(part) and part[1:] and not part.isdigit() for part in parts):
            offers.append(offer("each job is one operation, on any one machine", layout=WIDE))
        if part_of := _joint_ids(table, column := table.columns["part"]):
            meaning = f"an id such as {quoted(next(iter(part_of)))} names a part and its operation"
            raise table.question(
                "there is no column of operations",
                [table.answer(meaning, part_operation=column), *offers],
            )
        raise table.question("each job has one row, with a time for each machine", offers)
    return times
