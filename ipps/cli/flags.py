"""Flags made from `Settings` classes, so that the command line offers what the pages do."""

import argparse
from collections.abc import Mapping
from typing import Any

from ipps.model.objectives import Objective
from ipps.model.settings import Spec


def add_flags(parser: argparse.ArgumentParser, title: str, specs: Mapping[str, Spec]) -> None:
    group = parser.add_argument_group(title)
    for name, spec in specs.items():
        default = "" if spec.default is None else f" Default: {spec.default}."
        options: dict[str, Any] = {"help": f"{spec.label}. {spec.help}{default}".replace("%", "%%")}
        if spec.kind is bool:
            options["action"] = argparse.BooleanOptionalAction
        elif spec.choices:
            options["choices"] = spec.choices
        else:
            options |= {"type": spec.kind, "metavar": "N" if spec.kind is int else "X"}
        group.add_argument(f"--{name.replace('_', '-')}", **options)


def given(arguments: argparse.Namespace, specs: Mapping[str, Spec]) -> dict[str, Any]:
    """The settings that the user passed."""
    return {name: value for name in specs if (value := getattr(arguments, name)) is not None}


def add_objective(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--objective",
        choices=[objective.value for objective in Objective],
        default=Objective.MAKESPAN.value,
        help="what to minimise (default: makespan)",
    )
