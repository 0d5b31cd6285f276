"""The `ipps` command. Each subcommand is a module with `configure(parser)` and `run(arguments)`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from ipps.errors import InputError, IppsError
from ipps.search.plugins import registry
from ipps.version import __version__

COMMANDS = {
    "app": "start the dashboard",
    "solve": "find a schedule",
    "trace": "print every iteration of a method as JSON Lines",
    "inspect": "describe an instance",
    "generate": "make a random instance",
    "convert": "write an instance in another format",
    "check": "name every constraint that a schedule breaks",
    "experiment": "run many searches and tabulate them",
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


def _run(words: Sequence[str]) -> int:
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
        return 0
    for_scripts = getattr(arguments, "json", False) or words[0] == "trace"
    if for_scripts and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    return int(arguments.run(arguments))


def main(words: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Not every console can show every name.
    try:
        status = _run(sys.argv[1:] if words is None else words)
        sys.stdout.flush()
    except IppsError as error:
        print(f"ipps: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else 1
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"ipps: {place}{error.strerror or error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    return status
