"""`ipps trace`: every iteration as a line of JSON, or the run in a player of its own."""

import argparse
import json
import re
import signal
from pathlib import Path
from typing import Any

from ipps.api import trace
from ipps.cli.reading import print_notes, read_instance
from ipps.cli.running import add_run_flags, run_options
from ipps.errors import InputError, Problem
from ipps.formats.saving import save
from ipps.formats.workspace import Position, Workspace
from ipps.model.instance import Instance
from ipps.search.methods import METHODS
from ipps.search.task import Monitor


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
    parser.add_argument(
        "--html",
        type=Path,
        metavar="OUT",
        help="write the player with this run as one file of at most 20 MB that works offline; "
        "with --inner it opens at that inner loop",
    )


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments.file, arguments)
    options = run_options(arguments)
    records = trace(instance, inner=arguments.inner, **options)
    print_notes(instance.notes)
    if arguments.html:
        return _write_player(instance, options, arguments)
    for record in records:
        print(json.dumps(record.to_dict()), file=arguments.stdout, flush=True)
    return 0


def _write_player(
    instance: Instance, options: dict[str, Any], arguments: argparse.Namespace
) -> int:
    from rich.console import Console

    from ipps.search.dispatching import first_solution
    from ipps.teaching.frames.sources import frame_source
    from ipps.teaching.offline_file import offline_player

    out: Path = arguments.html
    if out.is_dir() or not out.parent.is_dir():
        cause = f"{out} is a folder" if out.is_dir() else f"there is no folder {out.parent}"
        raise InputError(Problem("--html", cause))
    if out.exists() and out.samefile(arguments.file):
        raise InputError(Problem("--html", f"{out} is the instance's own file"))
    method, objective, seed = (
        options.pop("method"),
        options.pop("objective"),
        options.pop("seed", 0),
    )
    budget = {name: options.pop(name, None) for name in ("workers", "max_iterations")}
    rule = options.pop("start", None)
    start = first_solution(instance, rule) if rule else None
    run = Workspace(instance, method, objective, seed, {method: options}, start)
    frames, monitor = frame_source(run, **budget), Monitor()
    position = Position(*arguments.inner or ())
    earlier = signal.signal(signal.SIGINT, lambda *_: monitor.stop())
    try:
        with Console(stderr=True).status("Starting") as status:

            def report(doing: str, _: float) -> None:
                status.update(f"{doing}. Ctrl-C writes what there is.")

            export = offline_player(frames, monitor, position, on_progress=report)
    finally:
        signal.signal(signal.SIGINT, earlier)
    save(out, data := export.html.encode())
    print(f"Wrote {out}, {len(data) / 1e6:.1f} MB. {export.contents}", file=arguments.stdout)
    return 0
