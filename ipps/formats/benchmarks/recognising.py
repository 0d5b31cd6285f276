"""Tell the benchmark formats apart. None of them names itself, so their shapes must."""

import re
from collections.abc import Callable
from itertools import islice

from ipps.errors import InputError, Problem
from ipps.formats.benchmarks import and_or, arcs, fjs, jobshop
from ipps.formats.benchmarks.number_lines import Line, NumberFile, content_lines
from ipps.formats.opening.notes import Notes, quoted, with_notes
from ipps.formats.opening.numerals import ascii_digits, is_number
from ipps.model.instance import Instance

FJS, OR_LIBRARY, TAILLARD, ARCS = "an .fjs", "an OR-Library", "a Taillard", "an arc-list"
AND_OR, ASSEMBLY = "an .ipps", "an assembly arc-list"
_READERS: dict[str, Callable[[NumberFile], Instance]] = {
    FJS: fjs.read,
    OR_LIBRARY: jobshop.read_or_library,
    TAILLARD: jobshop.read_taillard,
    ARCS: arcs.read,
    AND_OR: and_or.read,
    ASSEMBLY: arcs.read_assembly,
}
_LONGEST_PREAMBLE = 300
_SAVED_AS_CSV = re.compile(r"\s*\d+([,;])\d+(\1[\d.,]+)?\1*\n")


def read(text: str, name: str, suffix: str, layout: str | None) -> Instance | None:
    """The instance, or None if the text does not look like a benchmark file."""
    notes = []
    if as_csv := _SAVED_AS_CSV.match(text[:2000]):
        text = text.replace(as_csv[1], " ")
        notes.append(f"{quoted(as_csv[1])} was read as a space between numbers.")
    top = list(islice(content_lines(text), _LONGEST_PREAMBLE))
    start = next((index for index, line in enumerate(top) if _is_header(line)), None)
    if start is None or _is_table(top, start):
        return None
    header, below = top[start], top[start + 1 : start + 21]
    if start and not (below and jobshop.label(below[0]) == "times"):
        notes.append(f"The text above line {header.number} is a title and is not used.")

    readings: list[tuple[NumberFile, str, Instance]] = []
    errors: dict[str, InputError] = {}
    for kind in (kinds := [ASSEMBLY] if layout else _likely_kinds(header, below)):
        file = NumberFile(text, header, name, Notes())
        try:
            readings.append((file, kind, _READERS[kind](file)))
        except InputError as error:
            errors[kind] = _naming_format(error, kind)
    if not readings:
        raise errors[FJS if suffix == ".fjs" and kinds[0] == OR_LIBRARY else kinds[0]]
    file, kind, instance = _choose(readings, header, suffix)
    if kind not in (FJS, AND_OR):
        notes.append(f"The file was read as {kind} file.")
    return with_notes(instance, [*notes, *file.notes])


def _is_header(line: Line) -> bool:
    words = line.words(7)
    return len(words) in (2, 3, 6) and all(map(is_number, words))


def _is_table(top: list[Line], start: int) -> bool:
    """Rows of numbers under a header of words are a table, and so are rows with other widths."""
    if any(all(map(is_number, line.words(7))) and len(line.words(7)) > 3 for line in top[:start]):
        return True
    tabs = {line.text.count("\t") for line in top[max(start - 1, 0) :]}
    return start > 0 and len(tabs) == 1 and tabs != {0}


def _likely_kinds(header: Line, below: list[Line]) -> list[str]:
    """The formats that the file could have. If none fits, the first one's error is shown."""
    words = [ascii_digits(word) for word in header.words()]
    first = jobshop.label(below[0]) if below else ""
    if first == "processing times":
        below[0].refuse("this is one of Taillard's flow shop files; ipps reads his job shop files")
    if first in and_or.SECTIONS:
        return [AND_OR]
    if first == "times" or len(words) == 6:
        return [TAILLARD]
    widths = [len(line.words(1002)) for line in below]
    if len(words) == 3:
        return [ARCS, FJS] if words[1] == "0" or widths[:1] == [2] else [FJS]
    machines = int(words[1]) if words[1].isdecimal() else 0
    for kind, width in ((OR_LIBRARY, 2 * machines), (TAILLARD, machines)):
        if widths.count(width) > len(widths) / 2:
            return [kind, *(other for other in (FJS, OR_LIBRARY, TAILLARD) if other != kind)]
    return [FJS, OR_LIBRARY, TAILLARD]


def _choose(
    readings: list[tuple[NumberFile, str, Instance]], header: Line, suffix: str
) -> tuple[NumberFile, str, Instance]:
    best = [reading for reading in readings if not reading[0].doubtful] or readings
    if len(best) == 1:
        return best[0]
    kinds = " and ".join(kind for _, kind, _ in best)
    for reading in best:
        if (reading[1], suffix) in ((FJS, ".fjs"), (OR_LIBRARY, ".jsp"), (OR_LIBRARY, ".jss")):
            reading[0].notes.add(f"The numbers fit both {kinds} file; the file's name decided.")
            return reading
    cause = (
        f"the numbers fit both {kinds} file; end the file's name in .fjs for a flexible job shop "
        "or in .jsp for an OR-Library one"
    )
    raise InputError(Problem(f"line {header.number}", cause))


def _naming_format(error: InputError, kind: str) -> InputError:
    return InputError(Problem(p.place, f"{p.cause} (read as {kind} file)") for p in error.problems)
