"""What the browser shows of a draft: a page of each table, with its buttons and its problems."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ipps.charts.theme import PART_COLOURS, shortened
from ipps.charts.time_labels import TimeLabels
from ipps.model.numbers import counted, show
from ipps.ui.build import removing, setups, ways
from ipps.ui.build.cell_reading import CellProblem
from ipps.ui.build.draft import ANY_ORDER, COLUMNS, IN_ORDER, ORDERS, Draft, Extra, TableName
from ipps.ui.build.history import DraftHistory

Json = dict[str, Any]
_MOST_ROWS, _MOST_CELLS = 100, 2500  # on one page of a table
_MOST_PROBLEMS = 200
FAMILIES_ACROSS = 8
_HINTS = {
    "operations": "New rows follow the one above.",
    "parts": "Dates and weights are optional.",
    "machines": "An external one is a subcontractor's.",
    "resources": "Tools, fixtures or operators. Name them under Uses.",
}
_TIME_HELP = "The time on this machine; blank where it cannot do the operation. Click to rename."
_COLUMNS = {  # the label, the help, and what an empty cell means
    "part": ("Part", "Left blank in a new row, it repeats the one above.", ""),
    "after": (
        "After",
        "Blank follows the row above. Or name what must be done first, such as A; B, or none.",
        "",
    ),
    "when": ("When", "The ways in which it is done, such as cutting: by hand", "always"),
    "family": ("Family", "A machine is set up when the family changes. By default, the part.", ""),
    "release": ("Release", "The earliest start of the part.", "0"),
    "due": ("Due", "When the part should be complete.", "none"),
    "tardiness_weight": ("Late weight", "The cost of each unit of time past the due date.", "1"),
    "earliness_weight": ("Early weight", "The cost of each unit of time before the due date.", "0"),
    "order": ("Order", "Whether a row with a blank After follows the one above.", ""),
    "needs": ("Needs", "The parts that go into this one, such as Shaft; Gear", "none"),
    "external": ("External", "Yes or no. A part travels to an external machine and back.", "no"),
    "transport": ("Transport", "The time of the journey, one way.", "0"),
    "setup": ("Set-up", "The time for any change of family.", "0"),
    "down": ("Down", "When the machine is not there, such as 4 to 7; 20 to 22", "never"),
    "cycle": ("Cycle", "After how long its shifts repeat, such as 24 or 168.", "none"),
    "cycle_down": ("Down in each cycle", "Its breaks in every cycle, such as 0 to 6; 22 to 24", ""),
    "pauses": ("Pauses", "Yes, if an operation may stop for down time and go on afterwards.", "no"),
    "uses": ("Uses", "The resources that it holds, such as Fixture; 2 × Operators", "none"),
    "capacity": ("Capacity", "How many units of it there are.", "1"),
}
_EXTRAS: dict[TableName, dict[Extra, str]] = {
    "parts": {"needs": "Assemblies"},
    "machines": {
        "setups": "Set-up times",
        "down": "Down time",
        "resources": "Resources",
        "travel": "Travel",
    },
}


@dataclass
class View:
    """The part of each table that is on show."""

    rows: dict[str, int] = field(default_factory=dict)  # a row on the page
    machine: int | None = None  # whose from-to table it is; at first, one that has set-ups
    first_family: int = 0  # of its columns


def tables(history: DraftHistory, view: View) -> list[Json]:
    extras = history.draft.shown
    names = [table for table in COLUMNS if table != "resources" or table in extras]
    shown = [_table(history, table, view.rows.get(table, 0)) for table in names]
    if "setups" in extras and history.draft.machines:
        shown.append(_from_to(history, view))
    if "travel" in extras and history.draft.machines:
        shown.append(_travel(history, view.rows.get("travel", 0)))
    return shown


def _table(history: DraftHistory, table: TableName, focus_row: int) -> Json:
    draft, total = history.draft, history.draft.size(table)
    name = table.removesuffix("s").capitalize(), "", ""
    columns: list[Json] = [
        dict(zip(("label", "help", "empty"), _COLUMNS.get(key, name), strict=True), key=key)
        | ({"options": ORDERS} if key == "order" else {})
        for key in draft.columns(table)
    ]
    if table == "operations":
        columns += [
            {"key": "time", "label": m.name, "machine": p, "help": _TIME_HELP}
            for p, m in enumerate(draft.machines)
        ]
    page = max(10, min(_MOST_ROWS, _MOST_CELLS // len(columns)))
    first = min(focus_row, total) // page * page  # The blank row at the end counts as a row.
    shown = range(first, min(total, first + page))
    rows: list[Json] = [{"cells": draft.cells(table, position)} for position in shown]
    colours = {part.id: PART_COLOURS[p % len(PART_COLOURS)] for p, part in enumerate(draft.parts)}
    unordered = {part.id for part in draft.parts if part.any_order}
    for row, position in zip(rows, shown, strict=True):
        if table == "operations":
            part = draft.operations[position].part
            row |= {"colour": colours.get(part or 0, "")}
            row |= _operation(draft, position, position == first, part in unordered)
        elif table == "parts":
            row["colour"] = colours[draft.parts[position].id]
    problems = [
        found for found in history.problems if found.table == table and found.machine is None
    ]
    if not draft.operations and not draft.parts:  # A blank start has done nothing wrong yet.
        problems = [found for found in problems if found.cells]
    return {
        "name": table,
        "title": table.capitalize(),
        "hint": _HINTS[table],
        "remarks": _clock_remarks(draft) if table == "operations" else [],
        "buttons": list(_buttons(draft, table)),
        "offer": _zero_offer(draft) if table == "operations" else None,
        "columns": columns,
        "rows": rows,
        "first": first,
        "page": page,
        "total": total,
    } | _problems(problems)


def _button(label: str, action: str, **edit: Any) -> Json:
    return {"label": label, "edit": {"action": action, **edit}}


def _buttons(draft: Draft, table: TableName) -> Iterator[Json]:
    if table == "operations":
        yield _button("+ Machine", "add machine")
    for extra, label in _EXTRAS.get(table, {}).items():
        if extra not in draft.in_use:
            sign = "−" if extra in draft.extras else "+"
            yield _button(f"{sign} {label}", "toggle", table=table, text=extra)


def _clock_remarks(draft: Draft) -> list[str]:
    title = TimeLabels(draft.clock).axis_title
    return [f"Numbers give the t{title[1:]}."] if draft.clock else []


def _zero_offer(draft: Draft) -> Json | None:
    if not (count := len(removing.zeros(draft))):
        return None
    text = (
        f"{counted(count, 'operation')} {'has' if count == 1 else 'have'} a time of 0. "
        "That takes no time, but still waits for its machine. Does 0 mean “not visited”?"
    )
    return {"text": text} | _button("Leave them out", "leave out zeros")


def _operation(draft: Draft, position: int, opens_page: bool, any_order: bool) -> Json:
    """What a row has besides its cells: their defaults, the ways that begin at it, and its menu."""
    row = draft.operations[position]
    if row.part is None:
        return {}
    nesting, above = draft.nesting(row), draft.operations[position - 1]
    around = draft.nesting(above) if position and above.part == row.part else []
    headings = []
    for depth, (choice, way) in enumerate(nesting):
        goes_on = around[:depth] == nesting[:depth] and choice in dict(around[depth : depth + 1])
        if opens_page or not goes_on or around[depth][1] != way:
            word = "or" if goes_on and around[depth][1] != way else "either"
            headings.append({"depth": depth, "word": word, "choice": choice, "way": way})
    after = ANY_ORDER if any_order else draft.links_text(draft.after[row.id])
    return {
        "defaults": {"after": after, "family": draft.names[row.part]},
        "depth": len(nesting),
        "headings": headings,
        "menu": list(_menu(draft, position, any_order)),
    }


def _menu(draft: Draft, position: int, any_order: bool) -> Iterator[Json]:
    row = draft.operations[position]
    name, part = shortened(row.name) or "this", shortened(draft.names[row.part])
    yield _button(f"Another way to do {name}", "another way", row=position)
    yield _button(
        f"A step after {name}" + ", in this way" * bool(row.when), "next step", row=position
    )
    for way in ways.joinable(draft, position):
        yield _button(f"Do {name} only in {shortened(way, 44)}", "join", row=position, text=way)
    if ways.can_leave(draft, position):
        choice = shortened(draft.nesting(row)[-1][0])
        yield _button(f"Do {name} in every way of {choice}", "leave", row=position)
    order = IN_ORDER if any_order else ANY_ORDER
    label = f"Do the operations of {part} {IN_ORDER if any_order else 'in any order'}"
    yield _button(label, "order", row=position, text=order)
    if row.when or "when" in draft.extras:
        verb = "Hide" if "when" in draft.extras else "Show"
        yield _button(f"{verb} the ways as a column", "toggle", text="when")


def _from_to(history: DraftHistory, view: View) -> Json:
    draft = history.draft
    if view.machine is None:
        weights = [(bool(m.setups), "setup" in m.fields) for m in draft.machines]
        view.machine = weights.index(max(weights))
    view.machine = min(view.machine, len(draft.machines) - 1)
    machine = draft.machines[view.machine]
    names, page = setups.families(draft, machine), 2 * FAMILIES_ACROSS
    last = max(0, len(names) - 1)
    first = min(view.rows.get("setups", 0), last) // page * page
    view.first_family = left = min(view.first_family, last) // FAMILIES_ACROSS * FAMILIES_ACROSS
    across = names[left : left + FAMILIES_ACROSS]
    usual = machine.fields.get("setup", "0")
    columns = [{"key": "name", "label": "From", "help": "The family before. Type to rename it."}]
    columns += [{"key": f"to{c}", "label": f"to {n}", "empty": usual} for c, n in enumerate(across)]
    rows = []
    for earlier in names[first : first + page]:
        times = (machine.setups.get(earlier, {}).get(later, "") for later in across)
        cells = [earlier, *(time if isinstance(time, str) else show(time) for time in times)]
        same = {f"to{across.index(earlier)}": "0"} if earlier in across else {}
        rows.append({"cells": cells, "defaults": same})
    buttons = [
        _button(label, "show families", table="setups", column=start)
        for label, start in (
            ("← Columns", left - FAMILIES_ACROSS),
            ("Columns →", left + len(across)),
        )
        if 0 <= start < len(names)
    ]
    problems = [
        CellProblem(found.problem, cells=[(r, c - left) for r, c in found.cells if c > left])
        if found.machine == view.machine
        else CellProblem(found.problem)
        for found in history.problems
        if found.machine is not None
    ]
    return {
        "name": "setups",
        "title": "Set-up times on",
        "picker": {"options": [m.name for m in draft.machines], "picked": view.machine},
        "hint": "For pairs that differ from its usual set-up.",
        "buttons": buttons,
        "columns": columns,
        "rows": rows,
        "closed": True,
        "first": first,
        "page": page,
        "total": len(names),
        "remarks": [] if history.problems else history.instance.family_notes()[:5],
    } | _problems(problems)


def _travel(history: DraftHistory, focus_row: int) -> Json:
    machines = history.draft.machines
    columns = [{"key": "name", "label": "From", "help": "The machine that the part leaves."}]
    columns += [{"key": "to", "label": f"to {machine.name}", "empty": "0"} for machine in machines]
    page = max(10, min(_MOST_ROWS, _MOST_CELLS // len(columns)))
    first = min(focus_row, len(machines) - 1) // page * page
    rows = []
    for machine in machines[first : first + page]:
        times = (machine.travel.get(other.id, "") for other in machines)
        rows.append(
            {"cells": [machine.name, *(t if isinstance(t, str) else show(t) for t in times)]}
        )
    return {
        "name": "travel",
        "title": "Travel times",
        "hint": "How long a part takes from one machine to the next.",
        "buttons": [],
        "columns": columns,
        "rows": rows,
        "closed": True,
        "first": first,
        "page": page,
        "total": len(machines),
    } | _problems([found for found in history.problems if found.table == "travel"])


def _problems(problems: Sequence[CellProblem]) -> Json:
    shown = [
        {"text": str(found.problem), "cells": found.cells} for found in problems[:_MOST_PROBLEMS]
    ]
    if len(problems) > _MOST_PROBLEMS:
        shown.append({"text": f"… and {len(problems) - _MOST_PROBLEMS:,} more", "cells": []})
    return {"problems": shown}
