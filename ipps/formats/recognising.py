"""Find the layout of a file by trying those that fit it, and refuse it for its true cause."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ipps.errors import MOST_PROBLEMS_SHOWN, InputError, Problem, SizeLimitError
from ipps.formats import accounting, zero_times
from ipps.formats.benchmarks.number_lines import first_lines
from ipps.formats.layouts import FAMILIES, LAYOUTS, NAMES, Layout
from ipps.formats.matrices import text_rows
from ipps.formats.matrices.finding import matrices
from ipps.formats.opening.notes import listed, quoted, unused_sheets, with_notes
from ipps.formats.opening.opened_file import OpenedFile
from ipps.formats.opening.opened_files import Findings, Fit, OpenedFiles
from ipps.formats.opening.options import Offer, Options, Question, StartNeeded, offer
from ipps.formats.tables.beside.finding import further_sheets, is_beside
from ipps.formats.tables.beside.side_tables import SideTables
from ipps.formats.tables.columns import advice
from ipps.formats.tables.instances.quantities import MULTIPLIED
from ipps.formats.tables.table import ColumnsNeeded
from ipps.model.instance import Clock, Instance
from ipps.model.limits import MAX_DECIMALS, MAX_OPERATIONS
from ipps.model.numbers import counted

_KNOWN = "ipps reads tables, matrices, JSON, and .fjs, .ipps, arc-list and LEKIN files"
_TEMPLATE = "Data in another layout can be copied into a template, which the upload box offers"
_UNREAD = {".yaml": "YAML", ".yml": "YAML", ".xml": "XML"}


@dataclass(frozen=True)
class Reading:
    """An `instance` or an `error`, with the layout that led to it and what that found."""

    found: Findings
    layout: Layout | None = None
    instance: Instance | None = None
    error: InputError | None = None
    sheets: Sequence[str] = ()


def read(files: Sequence[OpenedFile], options: Options) -> Reading:
    opened_files = OpenedFiles(files, options)
    try:
        reading = _recognised(opened_files)
        if reading.instance:
            return _finished(opened_files, reading, reading.instance)
        reading = replace(reading, sheets=opened_files.sheets)
        if not reading.found.excerpts:
            _show_start(opened_files, reading.found)
        return replace(reading, error=_with_true_offers(opened_files, reading))
    except InputError as error:
        return Reading(Findings(), error=error.with_traceback(None))


def _attempt(opened_files: OpenedFiles, layout: Layout) -> Reading:
    found = opened_files.found = Findings(opened_files.options)
    try:
        instance = _instance(opened_files, layout)
        problems = (
            [] if layout.name == "json" else accounting.contradictions(opened_files, instance)
        )
    except InputError as error:
        if found.timing.is_too_fine and not isinstance(error, Question):
            rounded = offer(f"round the times to {MAX_DECIMALS} decimals", round_times=True)
            return Reading(found, layout, error=Question(error.problems[:3], [rounded]))
        return Reading(found, layout, error=error.with_traceback(None))
    if problems and (opened_files.is_offer or opened_files.options.layout != layout.name):
        found.unaccounted = problems
        return Reading(found, layout, error=InputError(problems))
    for problem in problems:
        found.notes.add(f"Warning: read as asked, although {problem}.")
    return Reading(found, layout, instance)


def _instance(opened_files: OpenedFiles, layout: Layout) -> Instance:
    beside = None if layout.is_whole else SideTables(opened_files, (), everything=False)
    instance = layout.read(opened_files)
    if beside and not opened_files.found.joins:  # A reader of joined tables has added them itself.
        return beside.instance(instance.machines, instance.parts)
    clock, own = opened_files.found.timing.clock(), instance.clock or Clock()
    if not clock or clock == own:
        return instance
    return replace(instance, clock=Clock(clock.start or own.start, clock.unit or own.unit))


def _recognised(opened_files: OpenedFiles) -> Reading:
    name = opened_files.options.layout
    if name is not None and name not in NAMES:
        raise InputError(f"there is no layout {quoted(name)}; use one of {', '.join(NAMES)}")
    if name in LAYOUTS:
        return _attempt(opened_files, LAYOUTS[name])
    fits: dict[Layout, Fit] = {}
    for layout in map(LAYOUTS.__getitem__, FAMILIES[name] if name else LAYOUTS):
        fits[layout] = layout.fit(opened_files)
        if fits[layout] == Fit.SURE:
            return _attempt(opened_files, layout)
        if fits[layout] == Fit.LIKELY and opened_files.suffix in layout.suffixes:
            reading = _attempt(opened_files, layout)
            if reading.instance and not reading.found.doubtful:
                return reading
    tried = [_attempt(opened_files, layout) for layout, fit in fits.items() if fit >= Fit.MAYBE]
    likely = [r for r in tried if r.layout and fits[r.layout] == Fit.LIKELY]
    read = [reading for reading in tried if reading.instance]
    # A doubtful reading does not beat the error of a layout that the file's shape or name suggests.
    suggested = likely or [
        r for r in tried if r.layout and opened_files.suffix in r.layout.suffixes
    ]
    clean = [reading for reading in read if not reading.found.doubtful]
    if best := clean or [reading for reading in suggested or read if reading.instance]:
        return _one_of(opened_files, best)
    if likely:
        return likely[0]
    return _last_resort(opened_files, fits, tried)


def _one_of(opened_files: OpenedFiles, readings: list[Reading]) -> Reading:
    if all(reading.instance == readings[0].instance for reading in readings):
        return readings[0]
    layouts = [reading.layout for reading in readings if reading.layout]
    both = f"numbers fit both {listed([layout.label for layout in layouts])}"
    for reading, layout in zip(readings, layouts, strict=True):
        if opened_files.suffix in layout.suffixes:
            reading.found.notes.add(f"The {both}; the file's name decided.")
            return reading
    offers = (each for layout in layouts for each in layout.offers(opened_files))
    return Reading(Findings(), error=Question(f"the {both}", offers))


def _last_resort(
    opened_files: OpenedFiles, fits: dict[Layout, Fit], tried: list[Reading]
) -> Reading:
    """No layout that the numbers suggest reads the file."""
    last = [_attempt(opened_files, layout) for layout, fit in fits.items() if fit == Fit.LAST]
    for reading in last:
        if (
            reading.instance
            or isinstance(reading.error, StartNeeded)
            or _true_offers(opened_files, reading.error)[0]
        ):
            return reading
    top = [f"line {line.number}" for line in first_lines(opened_files)[:2]]
    for reading in tried:
        if isinstance(reading.error, SizeLimitError) and reading.error.problems[0].place in top:
            return reading
    if matrices(opened_files).is_cut:
        cause = f"its numbers are past the limit of {MAX_OPERATIONS:,} operations"
        return Reading(Findings(), error=InputError(cause))
    offers = [o for lay, fit in fits.items() if fit == Fit.OFFER for o in lay.offers(opened_files)]
    question = Question(f"{_seen(opened_files)}, and nothing says how to read them", offers)
    if _true_offers(opened_files, question)[0]:
        return Reading(Findings(), error=question)
    for reading in tried:
        if reading.layout and opened_files.suffix in reading.layout.suffixes:
            return reading
    if last:
        return last[-1]
    verdict = (
        "no known layout fits" if matrices(opened_files).blocks else "this is not an instance file"
    )
    cause = f"{verdict}: {_seen(opened_files)}"
    if language := _UNREAD.get(opened_files.suffix):
        cause = f"{language} is not read; save the instance as JSON or as a table"
    hints = advice(block.label for block in matrices(opened_files).blocks[:6])
    return Reading(Findings(), error=InputError(f"{cause}.{hints} {_KNOWN}. {_TEMPLATE}"))


def _seen(opened_files: OpenedFiles) -> str:
    """What the file holds, in words that presume no layout."""
    found, document = matrices(opened_files), opened_files.files[0].document
    if isinstance(document, dict) and not found.main:
        return f"it is JSON with the keys {listed(list(map(quoted, document)), 10) or 'none'}"
    blocks = [b for b in found.blocks if not b.is_column]
    pieces = [
        f"{b.size}{f' under {quoted(b.label)}' * bool(b.label)} (from {b.place})"
        for b in blocks[:6]
    ]
    if counts := found.counts:
        numbers = (
            counts.row.cells
            if counts.row and counts.numbers > 1
            else [counts.jobs, counts.machines]
        )
        pieces.insert(0, f"the counts {' '.join(map(str, filter(None, numbers)))} ({counts.place})")
    return f"it has {listed(pieces)}" if pieces else "it has no table and no rows of numbers"


def _show_start(opened_files: OpenedFiles, found: Findings) -> None:
    if opened_files.text:
        found.show("The start of the file", text_rows.rows_of(opened_files.text), is_matrix=True)
    for grid in [] if opened_files.text or opened_files.files[0].json else opened_files.grids[:3]:
        found.show(f"The start of {grid.sheet}", grid.top, is_matrix=True)


def _true_offers(
    opened_files: OpenedFiles, error: InputError | None, depth: int = 1
) -> tuple[list[Offer], InputError | None]:
    """The offers that lead to an instance, if need be by further answers, and why one does not."""
    offers: list[Offer] = []
    first_failure = None
    for meaning, options in error.offers if isinstance(error, Question) else ():
        answered = OpenedFiles(opened_files.files, opened_files.options | options)
        answered.is_offer = opened_files.is_offer or not opened_files.options.layout
        if (flags := tuple(options.flags())) not in opened_files.tried:
            try:
                reading = _recognised(answered)
                opened_files.tried[flags] = reading.instance or reading.error
            except InputError as failure:
                opened_files.tried[flags] = failure
        outcome = opened_files.tried[flags]
        if isinstance(outcome, Instance):
            sizes = len(outcome.parts), len(outcome.machines), outcome.tor
            counts = ", ".join(map(counted, sizes, ("part", "machine", "operation")))
            offers.append(Offer(f"{meaning} ({counts})", options))
        elif isinstance(outcome, Question) and outcome.offers:
            if not depth or _true_offers(answered, outcome, depth - 1)[0]:
                offers.append(Offer(meaning, options))
        elif isinstance(outcome, StartNeeded) or (
            isinstance(outcome, ColumnsNeeded) and outcome.missing
        ):
            offers.append(Offer(meaning, options))
        else:
            first_failure = first_failure or outcome
    return offers, first_failure


def _with_true_offers(opened_files: OpenedFiles, reading: Reading) -> InputError | None:
    error, layout = reading.error, reading.layout
    if isinstance(error, Question) and not isinstance(error, StartNeeded):
        offers, failure = _true_offers(opened_files, error)
        missing = error.missing if isinstance(error, ColumnsNeeded) else None
        if error.offers and not offers and not missing:
            return InputError(dict.fromkeys([*error.seen, *(failure.problems if failure else ())]))
        offers += _other_sheets(opened_files, reading.found)
        return (
            Question(error.seen, offers)
            if missing is None
            else ColumnsNeeded(error.seen, offers, missing)
        )
    if not error or not layout or isinstance(error, Question):
        return error
    if reading.found.unaccounted and error.problems == tuple(reading.found.unaccounted):
        way_out = f"So it is not {layout.label}. {_TEMPLATE}"
        if layout.name == "table":
            way_out = "Correct the file, or read the table all the same with --layout table"
        return InputError([*error.problems, Problem("", way_out)])
    for sheet, section in further_sheets(opened_files).items():
        if section.lists and error.problems[0].place.startswith(section.grid.prefix):
            hint = f"To read the rest without that table, use --join {shlex.quote(f'{sheet}=')}"
            return InputError([*error.problems[: MOST_PROBLEMS_SHOWN - 1], Problem("", hint)])
    named = opened_files.options.layout
    if named or layout.name in ("fjs", "or-library", "arc-list"):
        error = InputError(
            Problem(p.place, f"{p.cause} (read as {layout.label})") for p in error.problems
        )
    if named:
        other = _recognised(
            OpenedFiles(opened_files.files, replace(opened_files.options, layout=None))
        )
        if other.instance and other.layout:
            return Question(error.problems, [offer(other.layout.label, layout=other.layout.name)])
    return error


def _other_sheets(opened_files: OpenedFiles, found: Findings) -> list[Offer]:
    """Those that read with no question."""
    if opened_files.sheet or not found.sheets or opened_files.files[0].instances:
        return []
    others = [
        s for s in opened_files.sheets if s not in found.sheets and not is_beside(opened_files, s)
    ]
    question = Question("", [offer("another sheet", sheet=sheet) for sheet in others[:5]])
    return [each for each in _true_offers(opened_files, question)[0] if each.meaning.endswith(")")]


def _finished(opened_files: OpenedFiles, reading: Reading, instance: Instance) -> Reading:
    """The instance with all of its notes."""
    layout, found = reading.layout, reading.found
    is_own = layout is LAYOUTS["json"]
    notes = [note for file in opened_files.files for note in file.notes]
    if layout and layout.is_noted:
        notes.append(f"The file was read as {layout.label}.")
    left_out = [sheet for sheet, key in opened_files.joins.items() if not key]
    notes += [f"Left out, as asked: {listed(list(map(quoted, left_out)))}."] * bool(left_out)
    sheets = (
        [opened_files.title(file) for file in opened_files.files] if is_own else opened_files.sheets
    )
    used = list(found.sheets) or [opened_files.sheet or sheets[0]]
    # Arrays in JSON have no sheet, and their reader names the lists of records that it leaves out.
    if used != [""] and (note := unused_sheets((s for s in sheets if s not in left_out), used)):
        note += " Each is an instance; choose with --sheet." * bool(opened_files.files[0].instances)
        notes.append(note + advice(sheet for sheet in sheets if sheet not in found.sheets))
    notes += found.notes
    if opened_files.options.per_piece and MULTIPLIED not in found.notes:
        notes.append("Warning: --per-piece changes nothing, since no column gives a quantity.")
    if zero_times.count(instance):
        if opened_files.options.drop_zero_times:
            instance = zero_times.dropped(instance)
        elif not is_own:
            notes.append(zero_times.note(instance))
    notes += [] if is_own else instance.family_notes()
    return replace(reading, instance=with_notes(instance, dict.fromkeys(notes)), sheets=sheets)
