"""The flags that `solve` and `trace` share."""

import argparse
from collections.abc import Iterable
from typing import Any

from ipps.cli.flags import add_flags, add_objective, given
from ipps.cli.reading import add_reading_flags
from ipps.errors import InputError, Problem
from ipps.model.settings import Spec
from ipps.search.methods import METHODS
from ipps.search.solving import Budget

_TRUTH = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}


def add_run_flags(
    parser: argparse.ArgumentParser, methods: Iterable[str], budget: Iterable[str]
) -> None:
    parser.add_argument("file", help="an instance file in any format that ipps reads")
    add_reading_flags(parser)
    parser.add_argument("--method", choices=list(methods), default="tabu", help="default: tabu")
    add_objective(parser)
    parser.add_argument(
        "--start-rule",
        metavar="RULE",
        help="begin from the schedule of this dispatching rule, not from a random solution",
    )
    add_flags(parser, "budget", {name: Budget.specs()[name] for name in budget})
    add_flags(parser, "parameters of tabu and hierarchical", _specs("tabu"))
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of any method; repeatable",
    )


def run_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments for `solve` or `trace`."""
    budget = {name: spec for name, spec in Budget.specs().items() if name in arguments}
    options = given(arguments, budget | _specs("tabu"))
    parameters = {}
    for assignment in arguments.set:
        name, sign, text = assignment.partition("=")
        if not sign:
            raise InputError(Problem("--set", f"{assignment!r} is not of the form NAME=VALUE"))
        parameters[name.replace("-", "_")] = _value(text)
    METHODS[arguments.method].load().Parameters.from_mapping(parameters)
    if arguments.start_rule:
        options["start"] = arguments.start_rule
    return options | parameters | {"method": arguments.method, "objective": arguments.objective}


def _specs(method: str) -> dict[str, Spec]:
    return METHODS[method].load().Parameters.specs()


def _value(text: str) -> Any:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return _TRUTH.get(text.lower(), text)
