"""`ipps inspect`: describe an instance."""

import argparse
import json
from collections import Counter

from rich.console import Console
from rich.table import Table
from rich.text import Text

from ipps.cli.reading import add_reading_flags, read_instance
from ipps.formats.opening.notes import listed
from ipps.model.bounds import lower_bound
from ipps.model.counting import count_all_plans, count_routes
from ipps.model.instance import Instance
from ipps.model.numbers import show

_MOST_PARTS_SHOWN = 50


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="an instance file in any format that ipps reads")
    add_reading_flags(parser)
    parser.add_argument("--json", action="store_true", help="print JSON for scripts")


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments.file, arguments)
    if not arguments.json:
        _describe(instance)
        return 0
    facts = {
        "name": instance.name,
        "parts": len(instance.parts),
        "machines": len(instance.machines),
        "operations": instance.tor,
        "mnam": instance.mnam,
        "total_min_time": instance.total_min_time,
        "lower_bound": lower_bound(instance),
        **{name: count for name, (_, count) in _extension_facts(instance).items()},
        "notes": list(instance.notes),
    }
    print(json.dumps(facts, indent=1))
    return 0


def _extension_facts(instance: Instance) -> dict[str, tuple[str, int]]:
    """By key, the label and the count of what the instance has beyond the paper's problem."""
    changing = sum(bool(machine.setup or machine.setups) for machine in instance.machines)
    facts = {
        "choices": ("Choices between ways", len(instance.choices)),
        "machines_with_setups": ("Machines with set-ups", changing),
        "families": ("Families", len(set(instance.families)) if changing else 0),
        "assemblies": ("Parts that need others", sum(bool(part.needs) for part in instance.parts)),
        "machines_with_down_time": (
            "Machines with down time",
            sum(not m.calendar.is_always_up for m in instance.machines),
        ),
        "resources": ("Shared resources", len(instance.resources)),
        "machines_with_travel": (
            "Machines with travel times",
            sum(any(m.travel.values()) for m in instance.machines),
        ),
    }
    return {name: fact for name, fact in facts.items() if fact[1]}


def _describe(instance: Instance) -> None:
    external = sum(machine.external for machine in instance.machines)
    print(instance.name)
    for label, value in {
        "Parts": len(instance.parts),
        "Machines": f"{len(instance.machines)}{f' ({external} external)' if external else ''}",
        "Operations (TOR)": instance.tor,
        "Flexibility (MNAM)": instance.mnam,
        **dict(_extension_facts(instance).values()),
        "Work on the fastest machines": show(instance.total_min_time),
        "Lower bound on the makespan": show(lower_bound(instance)),
    }.items():
        print(f"  {label:<30}{value}")

    table = Table("Part", box=None)
    for header in ("Operations", "Process plans", "Routes", "Release", "Due"):
        table.add_column(header, justify="right")
    if instance.choices:
        table.add_column("Choices", justify="right")
    if instance.has_needs:
        table.add_column("Needs")
    choices = Counter(choice.part for choice in instance.choices)
    parts = instance.parts[:_MOST_PARTS_SHOWN]
    for part, plans in zip(parts, count_all_plans(parts), strict=True):
        dates = show(part.release), "-" if part.due is None else show(part.due)
        counts = len(part.operations), plans, count_routes(part)
        further = [Text(str(choices[part.name]))] * bool(choices)
        further += [Text(listed(part.needs) or "-")] * instance.has_needs
        table.add_row(Text(part.name), *map(str, counts), *dates, *further)
    print()
    Console().print(table)
    if len(instance.parts) > len(parts):
        print(f" ... and {len(instance.parts) - len(parts):,} more parts")
    if instance.notes:
        print("\nNotes", *(f"  - {note}" for note in instance.notes), sep="\n")
