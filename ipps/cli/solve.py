"""`ipps solve`: find a schedule and print it."""

import argparse
import json
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import redirect_stdout
from dataclasses import asdict
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar

from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from ipps.cli.reading import print_notes, read_instance
from ipps.cli.running import add_run_flags, run_options
from ipps.model.instance import Instance
from ipps.model.numbers import exact_sum, show
from ipps.model.objectives import Objective
from ipps.model.schedule import Schedule
from ipps.model.shop_limits.usage import up_time
from ipps.model.waiting import setups_in
from ipps.search.methods import METHODS
from ipps.search.solving import Budget, Result, solve
from ipps.search.task import Monitor

R = TypeVar("R", bound=Result)


def configure(parser: argparse.ArgumentParser) -> None:
    add_run_flags(parser, METHODS, Budget.specs())
    parser.add_argument("--json", action="store_true", help="print JSON for scripts")


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments.file, arguments)
    options = run_options(arguments)
    with redirect_stdout(sys.stderr):  # What a plugin prints must not get into the result.
        result = watched(
            partial(solve, instance, **options), options.get("time_limit"), arguments.json
        )
    print_notes([*instance.notes, *result.notes])
    if arguments.json:
        print(json.dumps(json_fields(instance, result), indent=1), file=arguments.stdout)
    else:
        print_schedule(instance, result)
        _describe(instance, result, options)
    return 0


def watched(work: Callable[..., R], time_limit: float | None, quiet: bool) -> R:
    """Solve on another thread, so that this one can draw progress and answer Ctrl-C."""
    monitor, console = Monitor(), Console(stderr=True)
    in_charge = threading.current_thread() is threading.main_thread()
    usual = signal.signal(signal.SIGINT, lambda *_: monitor.stop()) if in_charge else None
    columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
    bar = Progress(
        *columns, console=console, transient=True, disable=quiet or not console.is_terminal
    )
    try:
        with bar, ThreadPoolExecutor(1) as pool:
            line = bar.add_task("Preparing", total=time_limit or None)
            future = pool.submit(work, monitor=monitor)
            while not wait([future], 0.1).done:
                if now := monitor.progress:
                    bar.update(
                        line, description=f"Best {show(now.best)}", completed=monitor.seconds
                    )
            return future.result()
    finally:
        if in_charge:
            signal.signal(signal.SIGINT, usual)


def _ways(instance: Instance, result: Result) -> list[tuple[str, str, str]]:
    """Part, choice and way for each choice in force."""
    taken = instance.ways_in(result.schedule)
    choices = ((choice.part, choice.name) for choice in instance.choices)
    return [(*choice, taken[choice]) for choice in choices if choice in taken]


def json_fields(instance: Instance, result: Result) -> dict[str, Any]:
    fields = "method", "objective", "value", "lower_bound", "optimal", "stop_reason"
    fields_of_run = "evaluations", "iterations", "seconds", "seed", "notes"
    document = {name: getattr(result, name) for name in fields + fields_of_run}
    if result.warm_start is not None:
        document["warm_start"] = result.warm_start
    measures = {objective.value: result.measures.value(objective) for objective in Objective}
    document["measures"] = measures | {"earliness": result.measures.earliness}
    if instance.has_setups:
        document["measures"]["setup"] = exact_sum(result.measures.setups.values())
    if instance.has_down_time:
        document["measures"]["up_time"] = result.measures.up_times
    if instance.resources:
        document["measures"]["held"] = result.measures.held
    if instance.choices:
        keys = "part", "choice", "way"
        document["ways"] = [dict(zip(keys, way, strict=True)) for way in _ways(instance, result)]
    return document | {"schedule": [asdict(entry) for entry in result.schedule]}


def _print_table(rows: Sequence[Sequence[str]], names: int = 3) -> None:
    """So many columns of names, and then any of numbers."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            cell + " " * (width - cell_len(cell)) if place < names else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        print("  ".join(cells).rstrip())
    print()


def _further_columns(instance: Instance, schedule: Schedule) -> dict[str, dict[Any, float]]:
    """By heading, a time for each operation. There is a column only for what the instance has."""
    columns: dict[str, dict[Any, float]] = {}
    if instance.has_setups:
        columns["Set-up before"] = {each.later: each.time for each in setups_in(instance, schedule)}
    if instance.has_travel:
        steps = (pair for plan in schedule.by_part().values() for pair in pairwise(plan))
        columns["Travel before"] = {
            later: instance.travel(earlier, later) for earlier, later in steps
        }
    if instance.has_down_time and any(machine.pauses for machine in instance.machines):
        columns["Paused"] = {
            e: exact_sum([e.end, -e.start, -up_time(instance.machine_of(e), e.start, e.end)])
            for e in schedule
        }
    return columns


def print_schedule(instance: Instance, result: Result) -> None:
    plans = result.schedule.by_part()
    further = _further_columns(instance, result.schedule)
    rows = [["Part", "Operation", "Machine", "Start", "End", *further]] + [
        [e.part, e.operation, e.machine, show(e.start), show(e.end)]
        + [show(times[e]) if times.get(e) else "" for times in further.values()]
        for part in instance.parts
        for e in plans[part.name]
    ]
    _print_table(rows)
    if instance.choices:
        _print_table([("Part", "Choice", "Way taken"), *_ways(instance, result)])
    if instance.resources:
        measures, uses = result.measures, [("Resource", "Capacity", "In use")]
        for resource in instance.resources:
            share = measures.held[resource.name] / (resource.capacity * measures.makespan or 1)
            uses.append((resource.name, str(resource.capacity), f"{100 * share:.0f} %"))
        _print_table(uses, names=1)


def _describe(instance: Instance, result: Result, options: dict[str, Any]) -> None:
    measures, method = result.measures, METHODS[result.method]
    others = (objective for objective in Objective if objective is not result.objective)
    figures = [f"{other.label.lower()} {show(measures.value(other))}" for other in others]
    figures.append(f"earliness cost {show(measures.earliness)}")
    if instance.has_setups:
        figures.append(f"set-up time {show(exact_sum(measures.setups.values()))}")
    # A choice between named variants is shown even at its default: it says what was run.
    specs = method.load().Parameters.specs()
    named = {name: spec.default for name, spec in specs.items() if spec.choices}
    settings = named | {name: options[name] for name in specs if name in options}
    variant = ", ".join(f"{name}={value}" for name, value in settings.items())
    print(f"{result.objective.label} {show(result.value)} ({result.quality})")
    print(f"Also: {', '.join(figures)}")
    print(f"{method.label}{variant and f' ({variant})'}, seed {result.seed}: {result.effort}")
    print(f"It ended because {result.stop_reason.explanation}.")
    print("Checked: the schedule is feasible.")
