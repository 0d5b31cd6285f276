"""A table, free of any output format, and its form in HTML and in LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from math import isnan
from textwrap import wrap

from ipps.model.numbers import show

Cell = str | float | None


@dataclass(frozen=True)
class Column:
    """`decimals` is fixed for a number column; None prints as few as the value needs.

    What is `timed` took some time, however little, and so is never shown as 0.
    """

    name: str
    group: str = ""
    decimals: int | None = None
    timed: bool = False

    @property
    def full_name(self) -> str:
        return f"{self.group}: {self.name}" if self.group else self.name

    def text(self, cell: Cell) -> str:
        if isinstance(cell, str):
            return cell
        if cell is None or isnan(cell):
            return "–"
        if self.decimals is None:
            return show(cell, 2)
        if self.timed and not round(cell, self.decimals):
            return f"< {10**-self.decimals:.{self.decimals}f}"
        return f"{round(cell, self.decimals) + 0:.{self.decimals}f}"  # Adding 0 clears a -0.


@dataclass(frozen=True)
class Table:
    name: str  # short enough for a sheet of a workbook
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    def texts(self) -> list[list[str]]:
        return [[c.text(x) for c, x in zip(self.columns, row, strict=True)] for row in self.rows]

    def is_text(self, place: int) -> bool:
        return any(isinstance(row[place], str) for row in self.rows)

    def spans(self) -> list[tuple[str, int]]:
        """The upper row of the heading: each group of columns, and how many it spans."""
        spans = [(name, len(list(run))) for name, run in groupby(c.group for c in self.columns)]
        return spans if any(name for name, _ in spans) else []

    def opens_block(self, number: int) -> bool:
        """Whether this row is the first of several that share their first cell."""
        firsts = [row[0] for row in self.rows[max(0, number - 1) : number + 2]]
        return number > 0 and len(firsts) == 3 and firsts[0] != firsts[1] == firsts[2]


TABLE_CSS = """
.ipps-table { overflow-x: auto; }
.ipps-table table { border-collapse: collapse; font-variant-numeric: tabular-nums; width: 100%;
  border-block: 2px solid #8889; }
.ipps-table th, .ipps-table td { padding: .2em .6em; text-align: right; border: 0; }
.ipps-table td { white-space: nowrap; }
.ipps-table .text { text-align: left; }
.ipps-table td.prose { white-space: normal; overflow-wrap: anywhere; min-width: 9em; }
.ipps-table th.span { text-align: center; }
.ipps-table th.span:not(:empty), .ipps-table thead tr:last-child { border-bottom: 1px solid #8889; }
.ipps-table .edge { border-left: 1px solid #8885; }
.ipps-table tr.block { border-top: 1px solid #8885; }
.ipps-table tbody tr:hover { background: #8882; }
"""
_LONGEST_UNBROKEN = 30


def to_html(table: Table) -> str:
    columns = table.columns
    styles = [
        ("text" if table.is_text(place) else "number")
        + (" edge" if place and column.group != columns[place - 1].group else "")
        for place, column in enumerate(columns)
    ]
    upper = "".join(
        f'<th class="span{" edge" * bool(place)}" colspan="{width}">{escape(name)}</th>'
        for place, (name, width) in enumerate(table.spans())
    )
    lower = "".join(
        f'<th class="{style}" scope="col">{escape(column.name)}</th>'
        for column, style in zip(columns, styles, strict=True)
    )
    body = "".join(
        ('<tr class="block">' if table.opens_block(number) else "<tr>")
        + "".join(
            f'<td class="{style}{" prose" * (len(text) > _LONGEST_UNBROKEN)}">{escape(text)}</td>'
            for text, style in zip(row, styles, strict=True)
        )
        + "</tr>"
        for number, row in enumerate(table.texts())
    )
    head = (f"<tr>{upper}</tr>" if upper else "") + f"<tr>{lower}</tr>"
    return (
        f'<div class="ipps-table"><table aria-label="{escape(table.title)}">'
        f"<thead>{head}</thead><tbody>{body}</tbody></table></div>"
    )


_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "#$%&_{}"}
    | {mark: f"{{{mark}}}" for mark in "[]*"}  # After \\ these would be read as options.
    | dict.fromkeys("\n\r\t\f\v", " ")
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "–": r"\textendash{}",
        "×": r"$\times$",
    }
)


def _latex_text(text: str) -> str:
    return text.translate(_LATEX).replace("--", "-{}-")  # Two hyphens would join into a dash.


def _latex_heading(text: str, width: int) -> str:
    lines = [_latex_text(line) for line in wrap(text, width, break_long_words=False)]
    return r"\shortstack{" + r"\\".join(lines) + "}" if len(lines) > 1 else "".join(lines)


def to_latex(table: Table) -> str:
    """A `longtable` with `booktabs` rules."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(_latex_text, cells)) + r" \\"

    places = range(len(table.columns))
    prose = [any(len(row[place]) > _LONGEST_UNBROKEN for row in table.texts()) for place in places]
    room = max(0.2, 0.85 - 0.09 * prose.count(False))
    paragraph = rf"p{{{room / max(1, sum(prose)):.2f}\textwidth}}"
    alignment = "".join(paragraph if prose[n] else "l" if table.is_text(n) else "r" for n in places)
    head, spans, rules, first = [r"\toprule"], [], "", 1
    for name, width in table.spans():
        spans.append(rf"\multicolumn{{{width}}}{{c}}{{{_latex_heading(name, 8 * width)}}}")
        rules += rf"\cmidrule(lr){{{first}-{first + width - 1}}}" if name else ""
        first += width
    if spans:
        head += [" & ".join(spans) + r" \\", rules]
    head += [" & ".join(_latex_heading(c.name, 11) for c in table.columns) + r" \\", r"\midrule"]
    caption = _latex_text(f"{table.title}. {table.note}".strip())
    return "\n".join(
        [
            rf"\begin{{longtable}}{{{alignment}}}",
            rf"\caption{{{caption}}} \\",
            *head,
            r"\endfirsthead",
            *head,
            r"\endhead",
            *(
                r"\addlinespace " * table.opens_block(number) + line(row)
                for number, row in enumerate(table.texts())
            ),
            r"\bottomrule",
            r"\end{longtable}",
        ]
    )
