"""`ipps convert`: write an instance in another format."""

import argparse
from pathlib import Path

from ipps.cli import reading
from ipps.errors import InputError, Problem


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", help="an instance file in any format that ipps reads")
    parser.add_argument(
        "target", help="a .json, .csv, .tsv, .xlsx, .fjs or .ipps file, or - to print"
    )
    reading.add_format_flag(parser)
    reading.add_reading_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    instance = reading.read_instance(arguments.source, arguments)
    target = Path(arguments.target)
    if target.exists() and target.samefile(arguments.source):
        raise InputError(Problem(arguments.target, "this is the source; choose another name"))
    reading.print_notes(instance.notes)
    reading.write_instance(instance, arguments.target, arguments.format)
    return 0
