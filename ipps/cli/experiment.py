"""`ipps experiment`: run a study, keep its runs, and print or save its tables."""

import argparse
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from ipps.capacity import available_cores
from ipps.cli import INTERRUPTED
from ipps.cli.flags import add_flags, given
from ipps.cli.reading import add_column_flag, add_reading_flags, print_notes, read_instance
from ipps.errors import InputError, Problem
from ipps.formats.library import best_known_beside
from ipps.model.generator import GeneratorSettings
from ipps.model.numbers import counted
from ipps.model.objectives import Objective
from ipps.model.settings import Spec
from ipps.search.methods import METHODS
from ipps.study.execution.dispatch import run_study, still_valid
from ipps.study.execution.estimate import Estimate, duration
from ipps.study.execution.pools import Cluster, Processes
from ipps.study.plan.limits import limit_notes, require_an_end
from ipps.study.plan.presets import PRESETS, Request
from ipps.study.plan.protocol import SPECS, Budget
from ipps.study.plan.records import Run
from ipps.study.plan.varying import parse_value, parse_values
from ipps.study.results import Header, Results, open_journal, read_results

_PROTOCOL = {name: replace(spec, default=None) for name, spec in SPECS.items()}
_RUNNING = {
    "workers": Spec("Worker processes", "By default, one per core.", int, low=1, high=256),
    "stop_after": Spec("Stop after (s)", "The same command then resumes.", float, high=10**7),
}
_CHOICES = ("classes", "methods", "objectives", "budget")
_TABLE_SUFFIXES = (".csv", ".xlsx", ".tex")


def configure(parser: argparse.ArgumentParser) -> None:
    add: Callable[..., Any] = parser.add_argument_group("what to run").add_argument
    add("files", nargs="*", metavar="FILE", help="instances, instead of generated ones")
    add("--preset", choices=PRESETS, help="what the other flags start from (default: classroom)")
    add("--classes", nargs="+", type=int, metavar="N", help="the paper's classes, 1 to 7")
    add("--methods", nargs="+", choices=METHODS, help="the first is compared with the others")
    add("--objectives", nargs="+", choices=[objective.value for objective in Objective])
    add(
        "--budget",
        choices=[budget.value for budget in Budget],
        help="give searches other than tabu, hierarchical and two-stage the time or evaluations "
        "that the first method used in the paired run (default: own, their own stopping rule)",
    )
    add("--set", action="append", metavar="METHOD.NAME=VALUE", help="a method's parameter")
    add(
        "--vary",
        action="append",
        metavar="METHOD.NAME=A,B,...",
        help="run the method with each of these values; repeat it for every combination",
    )
    add("--rerun", type=Path, metavar="RESULTS", help="run the study in this results file again")
    add("--show", type=Path, metavar="RESULTS", help="tabulate this results file; run nothing")
    add("--layout", metavar="NAME", help="as for `ipps convert`, which has further ways to read")
    add_column_flag(parser)
    add_flags(parser, "protocol (the preset has the defaults)", _PROTOCOL)
    add_flags(parser, "generator (changes --classes, or makes a class)", GeneratorSettings.specs())
    add_flags(parser, "running", _RUNNING)
    add = parser.add_argument_group("where to run and what to save").add_argument
    add("--scheduler", metavar="ADDRESS", help="send the runs to this Dask cluster")
    add("--estimate", action="store_true", help="print the time estimate; run nothing")
    add("--out", type=Path, metavar="FILE", help="save each run as it ends; resume if it exists")
    add(
        "--reference",
        choices=["runs", "cpsat", "bound", "known"],
        help='the "best" in the ARE; known takes the makespans in the '
        "best-known.csv beside the files",
    )
    add("--runs", type=Path, metavar="FILE", help="write every run as CSV")
    add("--tables", type=Path, metavar="FILE", help="write the tables as .csv, .xlsx or .tex")
    add("--report", type=Path, metavar="FILE", help="write a self-contained HTML report")
    add("--json", action="store_true", help="print the tables as JSON")


def run(arguments: argparse.Namespace) -> int:
    _check_flags(arguments)
    interrupted = False
    if arguments.show:
        results = read_results(arguments.show)
        _check_reference(arguments, results.header)
    else:
        header = _header(arguments)
        _check_reference(arguments, header)
        require_an_end(header.study)
        print_notes(limit_notes(header.study, Budget(arguments.budget or Budget.OWN)))
        if arguments.estimate:
            count = arguments.workers or available_cores()
            print(
                _outlook(header.study.size, count, Estimate(header.study, count)),
                file=arguments.stdout,
            )
            return 0
        results, interrupted = _run_study(header, arguments)
    from ipps.cli.experiment_output import deliver  # pandas is slow to load: run first.

    deliver(results, arguments)
    return INTERRUPTED if interrupted else int(bool(results.failures) and not arguments.show)


def _check_flags(arguments: argparse.Namespace) -> None:
    """Refuse now what would otherwise fail after the runs."""
    for name, value in given(arguments, _RUNNING).items():
        if cause := _RUNNING[name].problem(value):
            raise InputError(Problem(f"--{name.replace('_', '-')}", cause))
    if arguments.scheduler and arguments.workers:
        raise InputError("--workers does not go with --scheduler: the cluster has its own")
    if arguments.tables and arguments.tables.suffix.lower() not in _TABLE_SUFFIXES:
        raise InputError(Problem("--tables", "the name must end in .csv, .xlsx or .tex"))
    taken = {Path(name).resolve() for name in arguments.files}
    for flag in ("show", "rerun", "out", "runs", "tables", "report"):
        if not (path := getattr(arguments, flag)):
            continue
        if path.is_dir() or not path.parent.is_dir():
            cause = "is a folder" if path.is_dir() else "is in a folder that does not exist"
            raise InputError(Problem(f"--{flag}", f"{path} {cause}"))
        if path.resolve() in taken and flag != "out":
            raise InputError(Problem(f"--{flag}", f"{path} is also named for something else"))
        taken.add(path.resolve())
    if arguments.out and arguments.out.suffix.lower() in (*_TABLE_SUFFIXES, ".gz"):
        _say(f"{arguments.out} will hold JSON Lines. For other formats see --runs and --tables.")
    settings = ["files", "preset", "set", "vary", *_CHOICES, *_PROTOCOL, *GeneratorSettings.specs()]
    extra = {"show": [*settings, "rerun", "out", "estimate"], "rerun": settings}
    for flag, names in extra.items():
        clash = [name for name in names if getattr(arguments, name) not in (None, [])]
        clash = [name for name in clash if getattr(arguments, name) is not False]
        if getattr(arguments, flag) and clash:
            other = "instance files" if clash[0] == "files" else f"--{clash[0].replace('_', '-')}"
            raise InputError(f"--{flag} takes the study from its file, so {other} cannot be given")


def _check_reference(arguments: argparse.Namespace, header: Header) -> None:
    if arguments.reference == "cpsat" and not header.study.has_reference:
        cause = "this study has no CP-SAT reference; run it with --cpsat-reference SECONDS"
        raise InputError(Problem("--reference", cause))
    if arguments.reference == "known" and not header.study.has_best_known:
        cause = "known takes the objective makespan, and files that a best-known.csv lists"
        raise InputError(Problem("--reference", cause))


def _header(arguments: argparse.Namespace) -> Header:
    if arguments.rerun:
        stored = read_results(arguments.rerun).header
        return Header.new(stored.study, stored.command)
    request = _request(arguments)
    return Header.new(request.study(), request.command())


def _request(arguments: argparse.Namespace) -> Request:
    preset = PRESETS[arguments.preset or "classroom"]
    changes = {name: v for name in _CHOICES if (v := getattr(arguments, name)) is not None}
    generator = given(arguments, GeneratorSettings.specs())
    if (arguments.files or generator) and not arguments.classes:
        changes["classes"] = ()
    parameters = _assignments("--set", arguments.set or [], parse_value, "5")
    vary = _assignments("--vary", arguments.vary or [], parse_values, "2,5,10")
    if vary and not arguments.methods:
        changes["methods"] = tuple(vary)
    reading = [f"--column={column}" for column in arguments.column]
    reading += [f"--layout={arguments.layout}"] * bool(arguments.layout)
    add_reading_flags(reader := argparse.ArgumentParser())  # Its --repeats is not this command's.
    files = [(path, read_instance(path, reader.parse_args(reading))) for path in arguments.files]
    print_notes(f"{path}: {note}" for path, instance in files for note in instance.notes)
    if arguments.reference == "known":
        known = {path: best_known_beside(path) for path in arguments.files}
        changes["best_known"] = {path: value for path, value in known.items() if value is not None}
    changes["budget"] = Budget(changes.get("budget", preset.budget))
    return replace(
        preset,
        files=files,
        reading_flags=reading,
        generator=generator,
        parameters=parameters,
        vary=vary,
        **changes,
        **given(arguments, _PROTOCOL),
    )


def _assignments(
    flag: str, assignments: list[str], parse: Callable[[str], Any], example: str
) -> dict[str, dict[str, Any]]:
    """By method, then by parameter."""
    found: dict[str, dict[str, Any]] = {}
    for assignment in assignments:
        target, equals, text = assignment.partition("=")
        method, dot, name = target.partition(".")
        if not (equals and dot):
            cause = f"{assignment!r} is not like tabu.tabu_length={example}"
            raise InputError(Problem(flag, cause))
        values, name = found.setdefault(method, {}), name.replace("-", "_")
        if name in values and flag == "--vary":
            raise InputError(Problem(flag, f"{target} is given twice; list its values once"))
        values[name] = parse(text)
    return found


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _outlook(runs: int, workers: int, estimate: Estimate) -> str:
    work = f"{counted(runs, 'run')} on {counted(workers, 'worker')}"
    return f"{work}: about {duration(estimate.seconds_left)}."


def _run_study(header: Header, arguments: argparse.Namespace) -> tuple[Results, bool]:
    study, runs = header.study, list[Run]()
    with ExitStack() as stack:
        workers = stack.enter_context(
            closing(
                Cluster(arguments.scheduler)
                if arguments.scheduler
                else Processes(arguments.workers or available_cores())
            )
        )
        journal = arguments.out and stack.enter_context(open_journal(arguments.out, header))
        if journal:
            header, runs = journal.earlier.header, still_valid(study, journal.earlier.runs)
        if runs:
            _say(f"Resuming {arguments.out}: {len(runs):,} of {study.size:,} runs are done.")
        estimate = Estimate(study, workers.count, runs)
        if len(runs) < study.size:
            _say(_outlook(study.size - len(runs), workers.count, estimate))
        console = Console(stderr=True)
        columns = BarColumn(), TextColumn("{task.description}")
        bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
        task = stack.enter_context(bar).add_task("starting", total=1)
        patience = float("inf") if arguments.stop_after is None else arguments.stop_after
        deadline = time.monotonic() + patience
        try:
            for ended in run_study(study, workers, runs, lambda: time.monotonic() > deadline):
                if journal:
                    journal.add(ended)
                runs.append(ended)
                estimate.add(ended)
                left = f"{len(runs):,} of {study.size:,}, {duration(estimate.seconds_left)} left"
                bar.update(task, completed=estimate.share_done, description=left)
        except KeyboardInterrupt:
            return Results.of(header, runs), True
    return Results.of(header, runs), False
