"""Reading and writing files for the commands, with the file's name in every message."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields

from ipps.errors import InputError, Problem
from ipps.formats import files, layouts
from ipps.formats.opening.options import REPEATS, ROWS, Columns, Options, Question
from ipps.formats.saving import save
from ipps.formats.tables.table import ColumnsNeeded
from ipps.model.instance import Instance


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


@contextmanager
def reading(path: str, flag: str = "--column") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        seen = error.seen if isinstance(error, Question) else error.problems
        problems = [
            Problem(", ".join(dict.fromkeys(filter(None, [path, problem.place]))), problem.cause)
            for problem in seen
        ]
        problems += error.problems[len(seen) :]
        if isinstance(error, ColumnsNeeded) and error.missing:
            flags = " ".join(f"{flag} {role}=HEADER" for role in error.missing)
            problems.append(Problem("", f"If it has them under other headers, name those: {flags}"))
        raise InputError(problems) from None


def read_instance(path: str, flags: argparse.Namespace | list[str]) -> Instance:
    """`flags` are those of `add_reading_flags`, or just the values of --column."""
    if isinstance(flags, list):
        with reading(path):
            return files.read(path, columns=columns(flags))
    given = {f.name: getattr(flags, f.name) for f in fields(Options) if f.name != "columns"}
    options = Options(columns=columns(flags.column), **given)
    with reading(path):
        return files.read_with(options, path, *flags.further_files)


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
