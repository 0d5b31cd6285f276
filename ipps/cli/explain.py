"""`ipps explain`: say where each part's time goes in a schedule."""

import argparse
import json

from ipps.cli.reading import (
    add_schedule_arguments,
    print_notes,
    read_instance,
    read_schedule,
    reading,
)
from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import listed, quoted
from ipps.teaching.why.spans import PartTimes, require_feasible
from ipps.teaching.why.words import Words


def configure(parser: argparse.ArgumentParser) -> None:
    add_schedule_arguments(parser)
    parser.add_argument("--part", metavar="NAME", help="only this part, with each of its spans")
    parser.add_argument("--json", action="store_true", help="print JSON for scripts")


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments.instance, arguments)
    schedule, notes = read_schedule(instance, arguments)
    with reading(arguments.schedule):
        require_feasible(instance, schedule)
    if not (parts := [part for part in instance.parts if arguments.part in (None, part.name)]):
        known = listed([quoted(part.name) for part in instance.parts])
        cause = f"the instance has no part {quoted(arguments.part)}; it has {known}"
        raise InputError(Problem("--part", cause))
    times, words = PartTimes(instance, schedule), Words(instance)
    if arguments.json:
        print(json.dumps({"parts": list(map(times.to_dict, parts)), "notes": notes}))
        return 0
    print_notes(notes)
    for part in parts:
        spans = times.spans(part)
        print(words.part(part, spans))
        for span in spans if arguments.part else ():
            print(f"  - {words.span(span)}")
    return 0
