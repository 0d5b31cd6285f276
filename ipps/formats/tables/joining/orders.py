"""Orders with the routings of their products: each order is a part."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ipps.errors import InputError, Problem
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import quoted
from ipps.formats.tables.beside import finding, words
from ipps.formats.tables.columns import find_column, names_orders
from ipps.formats.tables.header_words import header_key
from ipps.formats.tables.joining.relations import Record, Relation
from ipps.formats.tables.joining.sources import MOST_ROWS, Matches, Source, stem
from ipps.model.limits import MAX_OPERATIONS

_PRODUCT = re.compile(
    r"product|produkt|produto|item|part|arti[ck]|sku|model|material|type|routing|产品|零件|محصول"
)


def joined(main: Source, orders: Source, idle: list[str]) -> Relation | None:
    """None if these are no orders. Machines that only unordered products need are made `idle`."""
    if orders.heading.lists_operations or not (pair := _product_columns(main, orders)):
        return None
    key, product = pair
    routings, keys = main.by_key([product]), orders.keys([key])
    # Routings that are known by an id alone first get their products, as if those were orders.
    naming = _naming(orders) + ([] if "part" in main.roles else orders.columns("part"))
    name = next((column for column in naming if column != key), None)
    repeats = len(set(keys)) < len(keys)
    is_one_each = (
        set(keys) == routings.keys()
        and "part" in main.roles
        and (name is None or orders.columns("part") == [key])
    )
    is_of_parts = not (repeats or orders.asked_key) and (_names_orders(orders, key) or is_one_each)
    has_dates = repeats and "due" in orders.roles and "needs" not in orders.roles
    adds = "quantity" in orders.roles or has_dates or (name is not None and not is_of_parts)
    is_unrelated = routings.keys().isdisjoint(keys) and (name is None or is_of_parts or not keys)
    if is_unrelated or not (adds or orders.asked_key):
        return None
    if repeats and name is None and _names_orders(orders, key):
        if "quantity" not in orders.roles:
            return None
        again = next(r for n, r in enumerate(orders.relation.records) if keys.index(keys[n]) < n)
        raise InputError(Problem(again.place(key), f"{quoted(again.cells[key])} is listed twice"))

    notes, on = main.opened_files.notes, quoted(orders.headers[key])
    if is_of_parts:
        records, name = list(_for_each_part(main, product, orders, key)), None
        notes.add(f"{quoted(orders.sheet)} was read as a table of parts.")
    else:
        orders.refuse_unmatched([key], routings, main, "routing")
        records, routed = orders.relation.records, f"{quoted(main.sheet)} gives for its {on}"
        notes.add(f"Each row of {quoted(orders.sheet)} is a part, with the routing that {routed}.")
        kept = main.others([product])
        for unordered in routings.keys() - set(keys):
            notes.add("The routings of products that have no order are not used.")
            machines = [kept.index(column) for column in main.columns("machine") if column in kept]
            idle += filter(None, (row.cells[c] for row in routings[unordered] for c in machines))
    _refuse_if_too_large(main, product, orders, Counter(name_key(r.cells[key]) for r in records))
    orders.note_use("parts" if is_of_parts else "orders", on)

    # The product stays only as a family, so that its orders need no set-up between them.
    is_family = _has_setups(main) and "family" not in main.roles.keys() | orders.roles.keys()
    first = key if name is None else name
    own = [first, *[key] * is_family, *orders.others([first, key])]
    header = orders.relation.header.only(own) + main.relation.header.only(main.others([product]))
    rows = list(_rows(orders, records, own, key, routings))
    return Relation(header, rows, {"part": 0} | ({"family": 1} if is_family else {}))


def _rows(
    orders: Source, records: Sequence[Record], own: Sequence[int], key: int, routings: Matches
) -> Iterator[Record]:
    """Of an order with several rows, each is named by its product too."""
    names, above = [], ""
    for record in records:
        names.append(above := record.cells[own[0]] or above)
    shared, seen = Counter(map(name_key, names)), Counter[str]()
    for record, name in zip(records, names, strict=True):
        order = record.only(own)
        order.cells[0] = name
        if shared[name_key(name)] > 1:
            whole = name if own[0] == key else f"{name} {record.cells[key]}"
            seen[name_key(whole)] += 1
            order.cells[0] = whole + f" ({seen[name_key(whole)]})" * (seen[name_key(whole)] > 1)
            note = f"Each row of an order is a part of its own, as {quoted(order.cells[0])}."
            orders.opened_files.notes.add(note, "order lines")
        yield from (order + step for step in routings[(name_key(record.cells[key]),)])


def _for_each_part(main: Source, part: int, details: Source, key: int) -> Iterator[Record]:
    """A row of the table for each part, in the order of the operations. It may be blank."""
    given = dict(zip(details.keys([key]), details.relation.records, strict=True))
    names: dict[tuple[str, ...], str] = {}
    for each, record in zip(main.keys([part]), main.relation.records, strict=True):
        names.setdefault(each, record.cells[part])
    for stray in (given[each] for each in given if each not in names):
        unknown = f"{stray.place(key)} names {quoted(stray.cells[key])}"
        main.opened_files.notes.add(f"Warning: {unknown}, a part that no operation has.", "unknown")
    header = details.relation.header
    for each, name in names.items():
        record = given.get(each) or replace(header, cells=[""] * len(header.cells))
        record.cells[key] = name
        yield record


def _refuse_if_too_large(main: Source, product: int, orders: Source, times: Counter[str]) -> None:
    steps = main.columns("operation", "step", "route")
    rows = main.keys([product, *steps])
    operations = sum(times[row[0]] for row in (set(rows) if steps else rows))
    orders.refuse_past(MAX_OPERATIONS, operations, "operations")
    orders.refuse_past(MOST_ROWS, sum(times[row[0]] for row in rows), "rows")


def _has_setups(main: Source) -> bool:
    sections = finding.further_sheets(main.opened_files).items()
    texts = (" ".join([sheet, *section.heading.row.cells]) for sheet, section in sections)
    return "setup" in main.roles or bool(main.further) or any(map(words.SET_UP.search, texts))


def _names_orders(source: Source, column: int) -> bool:
    return names_orders(source.headers[column])


def _naming(orders: Source) -> list[int]:
    """The columns that may name the orders, the likeliest first."""
    columns = range(len(orders.headers))
    given = orders.columns("part") if "part" in orders.opened_files.options.columns else []
    ids = (c for c in columns if header_key(orders.headers[c]) in ("id", "no", "nr"))
    return [*given, *(c for c in columns if _names_orders(orders, c)), *ids]


def _product_columns(main: Source, orders: Source) -> tuple[int, int] | None:
    """The column of the orders and that of the routings which name the same things."""
    if orders.asked_key:
        return orders.asked_columns(main)
    taken = main.columns(*main.roles.keys() - {"part", "route", "family"})
    own = main.columns("part") or [c for c in range(len(main.headers)) if c not in taken]
    stems = list(map(stem, orders.headers))
    for column in (c for c in own if main.headers[c] and stem(main.headers[c]) in stems):
        exact = find_column(orders.headers, main.headers[column])
        return stems.index(stem(main.headers[column])) if exact is None else exact, column
    if "part" not in main.roles or not (_naming(orders) or "quantity" in orders.roles):
        return None
    products = [c for c, word in enumerate(stems) if _PRODUCT.search(word)]
    products = orders.columns("part") if _names_orders(main, own[0]) and not products else products
    known = set(main.keys(own[:1])) if products else set()
    return next(((c, own[0]) for c in products if known.intersection(orders.keys([c]))), None)
