"""`ipps check`: name every constraint that a schedule breaks."""

import argparse
import json
from dataclasses import asdict

from ipps.cli.reading import (
    add_schedule_arguments,
    print_notes,
    read_instance,
    read_schedule,
)
from ipps.model.feasibility import check
from ipps.model.numbers import counted, show
from ipps.model.objectives import Objective, measure

INFEASIBLE = 1


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exits with 0 if the schedule is feasible, 1 if it is not, and 2 on bad input."
    add_schedule_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON for scripts")


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments.instance, arguments)
    schedule, notes = read_schedule(instance, arguments)
    problems = check(instance, schedule)
    measures = None if problems else measure(instance, schedule)
    values = {objective: measures.value(objective) for objective in Objective} if measures else {}
    if arguments.json:
        found = [asdict(problem) for problem in problems]
        report = {"feasible": not problems, "problems": found, "values": values, "notes": notes}
        print(json.dumps(report, indent=1))
    elif problems:
        print_notes(notes)
        print(f"The schedule is not feasible: {counted(len(problems), 'broken constraint')}.")
        print(*(f"  - {problem}" for problem in problems), sep="\n")
    else:
        print_notes(notes)
        print("The schedule is feasible.")
        print(*(f"  {name.label:<20}{show(value)}" for name, value in values.items()), sep="\n")
    return INFEASIBLE if problems else 0
