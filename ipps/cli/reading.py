"""Reading and writing files for the commands, with the file's name in every message."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import PurePath

from ipps.errors import InputError, Problem
from ipps.formats import files, layouts, schedules
from ipps.formats.opening.options import DATES, REPEATS, ROWS, UNITS, Columns, Options, Question
from ipps.formats.saving import save
from ipps.formats.source import load
from ipps.formats.tables.table import ColumnsNeeded
from ipps.model.instance import Instance
from ipps.model.schedule import Schedule


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a file", "Needed only where the file does not say.")
    group.add_argument("--layout", metavar="NAME", help=f"one of {', '.join(layouts.NAMES)}")
    add_column_flag(group)
    group.add_argument("--sheet", help="a workbook's sheet, by its name or its number from 1")
    group.add_argument("--header-row", type=int, metavar="N", help="from 1, or 0 if there is none")
    group.add_argument("--rows", choices=ROWS, help="what the rows of a matrix are")
    group.add_argument(
        "--repeats", choices=REPEATS, help="whether an operation that is named twice is done twice"
    )
    group.add_argument(
        "--drop-zero-times", action="store_true", help="leave out the operations of time 0"
    )
    group.add_argument("--unit", choices=UNITS, help="the unit of times that are plain numbers")
    group.add_argument("--start", metavar="DATE", help="time 0, as in 2031-03-03T06:00")
    group.add_argument(
        "--dates", choices=DATES, help="how to read 03.02; with none, it is a number"
    )
    group.add_argument(
        "--per-piece", action="store_true", help="multiply the times by the quantity"
    )
    group.add_argument(
        "--round-times", action="store_true", help="round the times to three decimals"
    )
    group.add_argument(
        "--join",
        action="append",
        default=[],
        metavar="SHEET=HEADER",
        help="join a further sheet by this column of it, or leave it out with SHEET=; repeatable",
    )
    group.add_argument(
        "--with",
        dest="further_files",
        action="append",
        default=[],
        metavar="FILE",
        help="a further file of the same instance, such as its set-up times; repeatable",
    )


def add_column_flag(parser: argparse._ActionsContainer, flag: str = "--column") -> None:
    parser.add_argument(
        flag,
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help="name a column by header or letter: part=Order, time=D, ignore=Type; repeatable",
    )


def columns(answers: Iterable[str]) -> Columns:
    named = Options()
    for answer in answers:
        role, sign, header = answer.partition("=")
        if not sign:
            raise InputError(f"a column is named as ROLE=HEADER, such as part=Order, not {role!r}")
        named |= Options(columns={role.strip().lower().replace("-", "_"): header.strip()})
    return named.columns


def _joins(answers: Iterable[str]) -> dict[str, str]:
    for answer in (answer for answer in answers if "=" not in answer):
        raise InputError(f"a join is SHEET=HEADER, such as Orders=Product, not {answer!r}")
    return {sheet.strip(): key.strip() for sheet, _, key in (a.partition("=") for a in answers)}


@contextmanager
def reading(path: str, flag: str = "--column") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        seen = error.seen if isinstance(error, Question) else error.problems
        problems = [Problem(_within(path, problem.place), problem.cause) for problem in seen]
        problems += error.problems[len(seen) :]
        if isinstance(error, ColumnsNeeded) and error.missing:
            flags = " ".join(f"{flag} {role}=HEADER" for role in error.missing)
            problems.append(Problem("", f"If it has them under other headers, name those: {flags}"))
        raise InputError(problems) from None


def _within(path: str, place: str) -> str:
    """Where there are several files, a place has the name of its own."""
    is_named = place == path or place.startswith(f"{PurePath(path).name}, ")
    return place if is_named else ", ".join(filter(None, [path, place]))


def read_instance(path: str, flags: argparse.Namespace | list[str]) -> Instance:
    """`flags` are those of `add_reading_flags`, or just the values of --column."""
    if isinstance(flags, list):
        with reading(path):
            return files.read(path, columns=columns(flags))
    given = {
        f.name: getattr(flags, f.name)
        for f in fields(Options)
        if f.name not in ("columns", "joins")
    }
    options = Options(columns=columns(flags.column), joins=_joins(flags.join), **given)
    with reading(path):
        return files.read_with(options, path, *flags.further_files)


def add_schedule_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("instance", help="an instance file in any format that ipps reads")
    parser.add_argument("schedule", help="JSON, CSV or xlsx: part, operation, machine, start, end")
    add_reading_flags(parser)
    add_column_flag(parser, "--schedule-column")


def read_schedule(instance: Instance, arguments: argparse.Namespace) -> tuple[Schedule, list[str]]:
    """With the notes on reading it and its instance."""
    with reading(arguments.schedule, "--schedule-column"):
        named = columns(arguments.schedule_column)
        schedule, notes = schedules.read_bytes(load(arguments.schedule), instance, columns=named)
    return schedule, [*instance.notes, *notes]


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(note if note.startswith("Warning") else f"Note: {note}", file=sys.stderr)


def add_format_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format", choices=files.FORMATS, help="the format to write (default: by the extension)"
    )


def write_instance(instance: Instance, path: str, format_name: str | None) -> None:
    """Write to `path`, or to standard output for '-', after saying what will be left out."""
    format_name = format_name or ("json" if path == "-" else files.format_of(path))
    data = files.to_bytes(instance, format_name)
    lost = files.losses(instance, format_name)
    print_notes(f"Warning: .{format_name} cannot hold {what}." for what in lost)
    if path == "-":
        sys.stdout.buffer.write(data)
    else:
        save(path, data)
