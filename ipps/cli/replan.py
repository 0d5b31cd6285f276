"""`ipps replan`: plan again from a moment on, after a breakdown or a rush order."""

import argparse
import json
from functools import partial
from typing import Any

from ipps import api
from ipps.cli.flags import add_flags, add_objective, given
from ipps.cli.reading import add_schedule_arguments, print_notes, read_instance, read_schedule
from ipps.cli.solve import json_fields, print_schedule, watched
from ipps.errors import InputError, Problem
from ipps.model.numbers import counted, show
from ipps.search.solving import Budget

_BUDGET = {name: Budget.specs()[name] for name in ("seed", "time_limit", "workers")}


def configure(parser: argparse.ArgumentParser) -> None:
    add_schedule_arguments(parser)
    parser.add_argument(
        "--at",
        required=True,
        metavar="T",
        help="the time now: what began before it stays, and nothing else starts before it",
    )
    parser.add_argument(
        "--down",
        nargs=3,
        action="append",
        default=[],
        metavar=("MACHINE", "FROM", "TO"),
        help="this machine is down then; repeatable",
    )
    parser.add_argument("--add", metavar="FILE", help="an instance file with the new parts")
    add_objective(parser)
    add_flags(parser, "budget (5 s by default)", _BUDGET)
    parser.add_argument("--json", action="store_true", help="print JSON for scripts")


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments.instance, arguments)
    plan, notes = read_schedule(instance, arguments)
    down = [(name, _time(a, "--down"), _time(b, "--down")) for name, a, b in arguments.down]
    order = read_instance(arguments.add, []) if arguments.add else None
    options: dict[str, Any] = given(arguments, _BUDGET) | {
        "down": down,
        "add": order,
        "objective": arguments.objective,
    }
    work = partial(api.replan, instance, plan, _time(arguments.at, "--at"), **options)
    result = watched(work, options.get("time_limit"), quiet=arguments.json)
    print_notes([*notes, *(order.notes if order else ()), *result.notes])
    if arguments.json:
        fields = json_fields(result.instance, result) | {
            "pushed": result.pushed,
            "moved": result.moved,
        }
        print(json.dumps(fields, indent=1), file=arguments.stdout)
        return 0
    print_schedule(result.instance, result)
    label = result.objective.label.lower()
    print(f"Pushing everything later gives {label} {show(result.pushed)}.")
    print(f"Planning again gives {label} {show(result.value)} ({result.quality}).")
    print(f"It moves {result.moved:,} of the plan's {counted(len(plan), 'operation')}.")
    print("Checked: the schedule is feasible.")
    return 0


def _time(text: str, flag: str) -> float:
    try:
        number = float(text)
    except ValueError:
        raise InputError(Problem(flag, f"{text!r} is not a number")) from None
    return int(number) if number.is_integer() else number
