"""`ipps trace`: every iteration as a line of JSON."""

import argparse
import json
import re

from ipps.api import trace
from ipps.cli.reading import print_notes, read_instance
from ipps.cli.running import add_run_flags, run_options
from ipps.search.methods import METHODS


def _place(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch("([0-9]{1,9}):([0-9]{1,9})", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not ITERATION:CANDIDATE, such as 2:0")
    return int(match[1]), int(match[2])


def configure(parser: argparse.ArgumentParser) -> None:
    steppable = (name for name, method in METHODS.items() if method.steppable)
    add_run_flags(parser, steppable, ["seed", "max_iterations", "workers"])
    parser.add_argument(
        "--inner",
        type=_place,
        metavar="I:C",
        help="print the inner loop of candidate C (from 0) of iteration I instead",
    )


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments.file, arguments.column)
    records = trace(instance, inner=arguments.inner, **run_options(arguments))
    print_notes(instance.notes)
    for record in records:
        print(json.dumps(record.to_dict()), flush=True)
    return 0
