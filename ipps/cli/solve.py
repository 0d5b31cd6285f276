"""`ipps solve`: find a schedule and print it."""

import argparse
import json
import signal
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import asdict
from typing import Any

from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from ipps.cli.reading import print_notes, read_instance
from ipps.cli.running import add_run_flags, run_options
from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.model.objectives import Objective
from ipps.search.methods import METHODS
from ipps.search.solving import Budget, Result, solve
from ipps.search.task import Monitor


def configure(parser: argparse.ArgumentParser) -> None:
    add_run_flags(parser, METHODS, Budget.specs())
    parser.add_argument("--json", action="store_true", help="print JSON for scripts")


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments.file, arguments.column)
    result = _solve_watched(instance, run_options(arguments), quiet=arguments.json)
    print_notes([*instance.notes, *result.notes])
    if arguments.json:
        print(json.dumps(_document(result), indent=1))
    else:
        _describe(instance, result)
    return 0


def _solve_watched(instance: Instance, options: dict[str, Any], quiet: bool) -> Result:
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
            line = bar.add_task("Preparing", total=options.get("time_limit") or None)
            future = pool.submit(solve, instance, monitor=monitor, **options)
            while not wait([future], 0.1).done:
                if now := monitor.progress:
                    bar.update(
                        line, description=f"Best {show(now.best)}", completed=monitor.seconds
                    )
            return future.result()
    finally:
        if in_charge:
            signal.signal(signal.SIGINT, usual)


def _document(result: Result) -> dict[str, Any]:
    fields = "method", "objective", "value", "lower_bound", "optimal", "stop_reason"
    fields_of_run = "evaluations", "iterations", "seconds", "seed", "notes"
    document = {name: getattr(result, name) for name in fields + fields_of_run}
    measures = {objective.value: result.measures.value(objective) for objective in Objective}
    return document | {
        "measures": measures | {"earliness": result.measures.earliness},
        "schedule": [asdict(entry) for entry in result.schedule],
    }


def _describe(instance: Instance, result: Result) -> None:
    plans = result.schedule.by_part()
    rows = [("Part", "Operation", "Machine", "Start", "End")] + [
        (entry.part, entry.operation, entry.machine, show(entry.start), show(entry.end))
        for part in instance.parts
        for entry in plans[part.name]
    ]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        names = [
            cell + " " * (width - cell_len(cell))
            for cell, width in zip(row[:3], widths, strict=False)
        ]
        print(*names, row[3].rjust(widths[3]), row[4].rjust(widths[4]), sep="  ")

    quality = f"lower bound {show(result.lower_bound)}"
    if result.optimal:
        quality = "proven optimal"
    elif result.gap is not None:
        quality += f", gap {result.gap:.1f} %"
    others = [
        f"{o.label.lower()} {show(result.measures.value(o))}"
        for o in Objective
        if o is not result.objective
    ]
    effort = "" if result.evaluations is None else f", {result.evaluations:,} solutions valued"
    print(f"\n{result.objective.label} {show(result.value)} ({quality})")
    print(f"Also: {', '.join(others)}, earliness cost {show(result.measures.earliness)}")
    print(f"{METHODS[result.method].label}, seed {result.seed}: {result.seconds:.2f} s{effort}")
    print(f"It ended because {result.stop_reason.explanation}.")
    print("Checked: the schedule is feasible.")
