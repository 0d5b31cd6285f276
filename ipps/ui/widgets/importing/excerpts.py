"""A file's first rows, with each block's meaning and each column's role marked on them."""

from collections.abc import Sequence

from ipps.charts.theme import shortened
from ipps.formats.matrices.finding import COLUMN_ROLES
from ipps.formats.opening.grid import Row, letter
from ipps.formats.opening.numerals import UNCALCULATED
from ipps.formats.opening.opened_files import Excerpt
from ipps.formats.tables.header_words import INSTANCE_ROLES
from ipps.teaching import markup
from ipps.ui.text import escape
from ipps.ui.widgets import modules
from ipps.ui.widgets.importing.upload import Upload

_MOST_COLUMNS, _ROWS_OF_A_BLOCK, _LONGEST_TEXT = 60, 5, 40
_MAIN = ("part", "operation", "machine", "time")
_LABELS = {role: INSTANCE_ROLES[role].label for role in _MAIN}
_LABELS |= {"machine_time": "A machine's times", "ignore": "Ignore"}
_LABELS |= {name: role.label for name, role in INSTANCE_ROLES.items()}
_COLOURS = {"part": "blue", "operation": "blue", "part_operation": "blue", "": "open"}
_COLOURS |= dict.fromkeys(("machine", "time", "machine_time", "whole_route"), "green")
_COLOURS |= {"ignore": "unused"}


def show(upload: Upload, excerpts: Sequence[Excerpt], key: str) -> None:
    """A column's menu changes its role, and a click on a row's number makes it the header."""

    def picked() -> None:
        what = modules.sent(key, "picked") or {}
        if isinstance(row := what.get("row"), int) and row >= 0:
            upload.change(header_row=row)
        elif what.get("excerpt") in range(len(excerpts)) and what.get("role") in ("", *_LABELS):
            excerpt = excerpts[what["excerpt"]]
            if what.get("column") in range(len(excerpt.headers)):
                upload.set_role(excerpt, what["column"], what["role"])

    most = None if len(excerpts) == 1 else _ROWS_OF_A_BLOCK
    html = "".join(_block(number, each, most) for number, each in enumerate(excerpts))
    modules.mount("widgets/excerpts.js", key, {"html": html}, on_picked_change=picked)


def _block(number: int, excerpt: Excerpt, most: int | None) -> str:
    above = sum(row.number <= (excerpt.header_row or 0) for row in excerpt.rows)
    rows = excerpt.rows[: most and most + above]
    width = max([len(excerpt.headers), *(len(row.cells) for row in rows)])
    columns = range(min(width, _MOST_COLUMNS))
    menus = ""
    if excerpt.headers:
        cells = "".join(f"<th>{_menu(number, excerpt, c)}</th>" for c in columns)
        menus = f"<thead><tr><th></th>{cells}</tr></thead>"
    body = "".join(_row(excerpt, row, columns) for row in rows)
    title = markup.tag(markup.name(shortened(excerpt.meaning, 70)), "blue" * excerpt.used)
    more = markup.soft(f" The first {len(columns)} columns") if width > len(columns) else ""
    style = "" if excerpt.used else "unused"
    return (
        f'<section class="{style}">{title}{more}<table>{menus}<tbody>{body}</'
        "tbody></table></section>"
    )


def _menu(number: int, excerpt: Excerpt, column: int) -> str:
    if column >= len(excerpt.headers):
        return ""
    current = excerpt.roles.get(column, "")
    labels = _LABELS
    if excerpt.is_matrix:
        labels = {role: _LABELS[role] for role in COLUMN_ROLES} | {"machine_time": "In the matrix"}
    labels = {"": "By its header" if current else "Choose…"} | labels
    options = "".join(
        f'<option value="{role}"{" selected" * (role == current)}>{escape(label)}</option>'
        for role, label in labels.items()
    )
    header = escape(excerpt.headers[column] or letter(column))
    return (
        f'<select class="{_COLOURS.get(current, "amber")}" aria-label="Role of {header}" '
        f'data-excerpt="{number}" data-column="{column}">{options}</select>'
    )


def _row(excerpt: Excerpt, row: Row, columns: range) -> str:
    header_row = excerpt.header_row or 0
    style = "header" if row.number == header_row else "unused" if row.number < header_row else ""
    number = (
        f'<button data-row="{row.number}" title="Make this the header row">{row.number}</button>'
    )
    if not (excerpt.headers or excerpt.is_matrix):
        number = str(row.number)
    if excerpt.is_joined:
        number = ""
    cells = []
    for column in columns:
        text = (
            "=…" if row.get(column) == UNCALCULATED else shortened(row.get(column), _LONGEST_TEXT)
        )
        colour = _COLOURS.get(excerpt.roles[column], "amber") if column in excerpt.roles else ""
        cells.append(f'<td class="{colour}">{markup.name(text)}</td>')
    return f'<tr class="{style}"><th>{number}</th>{"".join(cells)}</tr>'
