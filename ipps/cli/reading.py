"""Reading and writing files for the commands, with the file's name in every message."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ipps.errors import InputError, Problem
from ipps.formats import files
from ipps.formats.tables.table import Columns, ColumnsNeeded
from ipps.model.instance import Instance


def add_column_flag(parser: argparse.ArgumentParser, flag: str = "--column") -> None:
    parser.add_argument(
        flag,
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help="name a table's column by header or letter, as in part=Order or time=D; repeatable",
    )


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add_column_flag(parser)
    parser.add_argument("--layout", choices=["assembly"], help="how the file is laid out")


def columns(answers: Iterable[str]) -> Columns:
    pairs = [answer.partition("=") for answer in answers]
    for role, sign, _ in pairs:
        if not sign:
            raise InputError(f"a column is named as ROLE=HEADER, such as part=Order, not {role!r}")
    return {role.strip().lower().replace("-", "_"): header.strip() for role, _, header in pairs}


@contextmanager
def reading(path: str, flag: str = "--column") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems = [
            Problem(", ".join(dict.fromkeys(filter(None, [path, problem.place]))), problem.cause)
            for problem in error.problems
        ]
        if isinstance(error, ColumnsNeeded):
            problems.append(Problem("", f"Rename the headers, or name them: {flag} part=HEADER"))
        raise InputError(problems) from None


def read_instance(path: str, flags: argparse.Namespace | Iterable[str] = ()) -> Instance:
    """`flags` are those of `add_reading_flags`."""
    layout = flags.layout if isinstance(flags, argparse.Namespace) else None
    named = columns(flags.column if isinstance(flags, argparse.Namespace) else flags)
    with reading(path):
        return files.read(path, columns=named, layout=layout)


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
        Path(path).write_bytes(data)
