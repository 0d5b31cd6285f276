"""`ipps generate`: make a random instance."""

import argparse

from ipps.cli.flags import add_flags, given
from ipps.cli.reading import add_format_flag, write_instance
from ipps.model.generator import PAPER_CLASSES, SEED, GeneratorSettings, generate

_SPECS = {"seed": SEED} | GeneratorSettings.specs()


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--class",
        dest="paper_class",
        type=int,
        choices=list(PAPER_CLASSES),
        help="start from one of the paper's classes; settings given as well replace its own",
    )
    parser.add_argument("--name", help="the instance's name")
    parser.add_argument(
        "-o", "--output", default="-", metavar="FILE", help="where to write (default: print JSON)"
    )
    add_format_flag(parser)
    add_flags(parser, "settings", _SPECS)


def run(arguments: argparse.Namespace) -> int:
    instance = generate(arguments.paper_class, name=arguments.name, **given(arguments, _SPECS))
    write_instance(instance, arguments.output, arguments.format)
    return 0
