"""The `ipps` command. Each subcommand is a module with `configure(parser)` and `run(arguments)`."""

import argparse
import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from importlib import import_module
from typing import NoReturn, TextIO

from ipps.errors import InputError, IppsError
from ipps.search.plugins import registry
from ipps.streams import take_over
from ipps.version import __version__

COMMANDS = {
    "app": "start the dashboard",
    "solve": "find a schedule",
    "trace": "print every iteration of a method as JSON Lines",
    "inspect": "describe an instance",
    "generate": "make a random instance",
    "convert": "write an instance in another format",
    "check": "name every constraint that a schedule breaks",
    "explain": "say where each part's time goes in a schedule, and why it waits",
    "replan": "plan again from a moment on, after a breakdown or a rush order",
    "experiment": "run many searches and tabulate them",
    "quiz": "draw questions from real runs, or make homework for a class",
    "grade": "grade the homework that a class handed in",
}
_TAKE_PLUGINS = ("app", "solve", "trace", "experiment")
BAD_INPUT = 2
INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _load_plugins(command: argparse.ArgumentParser, words: Sequence[str]) -> None:
    """Before the other flags are set up, for the methods that plugins add are among the choices."""
    early = _Parser(command.prog, add_help=False, allow_abbrev=False)
    for parser in (early, command):
        parser.add_argument(
            "--plugin",
            action="append",
            default=[],
            metavar="FILE",
            help="run this Python file, which adds methods or rules of your own; repeatable",
        )
    for path in early.parse_known_args(words)[0].plugin:
        registry.load_file(path)


def _parse(words: Sequence[str]) -> argparse.Namespace:
    # Abbreviated flags are off: a later flag could make a working abbreviation ambiguous.
    parser = _Parser(
        "ipps", description="Integrated process planning and scheduling.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"ipps {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words and words[0] == name:  # Import only what this command needs.
            if name in _TAKE_PLUGINS:
                _load_plugins(command, words[1:])
            module = import_module(f"ipps.cli.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    if "run" not in arguments:
        parser.print_help()
        arguments.run = lambda _: 0
    return arguments


@contextmanager
def _output(words: Sequence[str], whole_process: bool) -> Iterator[TextIO]:
    """The stream for a command's result. In output for scripts, nothing else gets into it."""
    for_scripts = "--json" in words or "trace" in words[:1]
    if for_scripts and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    has_plugin = any(word.partition("=")[0] == "--plugin" for word in words)
    if not (for_scripts and has_plugin) or {"-h", "--help"} & set(words):
        yield sys.stdout
    elif whole_process:  # It is never given back, for a plugin may still print as Python exits.
        with os.fdopen(take_over(1, 2), "w", encoding="utf-8", errors="backslashreplace") as own:
            yield own
    else:
        result = sys.stdout
        with redirect_stdout(sys.stderr):
            yield result


def main(words: Sequence[str] | None = None) -> int:
    """Run the command in `words`, by default the process's own, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Not every console can show every name.
    given = sys.argv[1:] if words is None else list(words)
    try:
        with _output(given, whole_process=words is None) as output:
            arguments = _parse(given)
            arguments.stdout = output
            status = int(arguments.run(arguments))
            output.flush()
    except IppsError as error:
        print(f"ipps: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else 1
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        take_over(sys.stdout.fileno())
        return 0
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"ipps: {place}{error.strerror or error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    return status
