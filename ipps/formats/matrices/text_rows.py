"""The lines of a text as rows of cells, like those of a sheet. A label is a row of one cell."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ipps.formats.matrices import labels
from ipps.formats.matrices.blocks import is_value
from ipps.formats.opening.grid import Row
from ipps.formats.opening.text import tidy

COMMENT = "#"  # starts the one cell of a comment's row
_LINE = re.compile(r"(?m)^.*$")
_COMMENT = re.compile(r"[#%]|//")
_RULE = re.compile(r"[-+=*_|: ]*[-+=*_]{3}.*")
_NO_BRACKETS = str.maketrans("[]", "  ")
_SHORT_NAME = re.compile(r"[^\W\d_]{1,9}[ _]?\d{1,4}")
_MOST_CELLS = 25_000  # of a row


def rows_of(text: str) -> Iterator[Row]:
    delimiter = _delimiter(text[:50_000])
    for number, found in enumerate(_LINE.finditer(text), 1):
        if not (line := found[0].rstrip()) or _RULE.fullmatch(line[:200].lstrip()):
            continue
        content, *comment = _COMMENT.split(line, maxsplit=1)
        if delimiter != ";" and content.lstrip().startswith(";"):
            content, comment = "", [content.lstrip(" ;")]
        if not content.strip(f' "{delimiter}'):
            if comment:
                yield Row(number, [COMMENT + tidy(comment[0][:300]).strip(f"#{delimiter}")])
        elif any(cells := _cut(content, delimiter) if delimiter else _words(content)):
            yield Row(number, cells)


def _delimiter(sample: str) -> str:
    """What stands between the numbers, or "" for any white space."""
    lines = [line for line in sample.split("\n")[:400] if re.search(r"\d\W+-?\d", line)]
    lines = [line for line in lines if not _COMMENT.match(line.lstrip())] or sample.split("\n")[:2]

    def most(pattern: str) -> bool:
        return sum(bool(re.search(pattern, line)) for line in lines) > len(lines) / 2

    if most(r";.*\S") and not most(r"\d +\d"):
        return ";"
    if most(",") and not most(r"\d[ \t]+\d"):
        return ","
    if most(r"\|") and not most(r"\d +\d"):
        return "|"
    # Tabs that only align numbers are white space. Those of pasted cells keep blanks in place.
    return "\t" if most("\t") and most(r"^[^\t]*[^\W\d]") and not most(r"\d +\d") else ""


def _cut(line: str, delimiter: str) -> list[str]:
    cells = line.translate(_NO_BRACKETS).split(delimiter, _MOST_CELLS)
    if '"' in line:
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    name, colon, first = cells[0].rpartition(":")
    if colon and first.strip() and is_value(first.strip()):
        cells[:1] = name, first
    return [cell if cell.isdigit() else tidy(cell) for cell in cells]


def _words(line: str) -> list[str]:
    line = line if line.isascii() else tidy(line)
    words = line.split(maxsplit=_MOST_CELLS)
    if "".join(words).isdigit():
        return words
    name, _, rest = line.rpartition(":")
    words = [
        w
        for word in rest.translate(_NO_BRACKETS).split(maxsplit=_MOST_CELLS)
        if (w := word.strip(",;|()"))
    ]
    if name.strip() and words and all(map(is_value, words)):
        return [tidy(name), *words]
    if name.strip() and not words:
        return [tidy(name[:300])]
    cells: list[str] = [tidy(name)] if name.strip() else []
    for word in words:
        if cells and word.isdigit() and labels.starts_series(cells[-1]):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    rest_of = list(islice(cells, 1, 200))
    numbers = sum(map(is_value, rest_of))
    is_row = is_value(cells[0]) if cells else False
    if rest_of and all(map(_SHORT_NAME.fullmatch, rest_of)):
        return cells
    if (is_row and numbers >= len(rest_of) / 2) or (rest_of and numbers == len(rest_of)):
        return cells
    return [tidy(line[:300])]
