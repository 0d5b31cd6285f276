"""`ipps quiz`: print questions, or make a file of them for each student."""

import argparse
import html
import json
import re
import textwrap
from pathlib import Path

from ipps.cli.reading import add_reading_flags, print_notes, read_instance, reading
from ipps.errors import InputError, Problem
from ipps.formats.saving import save
from ipps.formats.source import load, naming
from ipps.model.generator import SEED
from ipps.model.instance import Instance
from ipps.model.numbers import counted
from ipps.teaching.homework.assigning import TITLE, assign
from ipps.teaching.homework.documents import student_files
from ipps.teaching.homework.students import read_students
from ipps.teaching.quiz.bank import KINDS, QUESTIONS, Bank
from ipps.teaching.quiz.question import LETTERS, Question


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", help="an instance to ask about (default: random shops)")
    parser.add_argument(
        "--questions",
        type=int,
        default=QUESTIONS.default,
        metavar="N",
        help=f"how many, or how many for each student (default: {QUESTIONS.default})",
    )
    parser.add_argument(
        "--seed", type=int, metavar="N", help="default: 0, but for homework a secret one"
    )
    parser.add_argument(
        "--kinds",
        type=lambda text: re.split(r"\s*,\s*", text.strip()),
        action="extend",
        default=[],
        metavar="KIND,…",
        help=f"some of {', '.join(KINDS)} (default: all, in turn)",
    )
    parser.add_argument("--json", action="store_true", help="print the questions as a JSON list")
    group = parser.add_argument_group("homework")
    group.add_argument("--students", metavar="FILE", help="the class: CSV, xlsx or a name a line")
    group.add_argument("--out", type=Path, metavar="DIR", help="where the files and the key go")
    group.add_argument("--title", help=f"the heading of each student's file (default: {TITLE})")
    add_reading_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    for flag, spec in (("questions", QUESTIONS), ("seed", SEED)):
        if (value := getattr(arguments, flag)) is not None and (cause := spec.problem(value)):
            raise InputError(Problem(f"--{flag}", cause))
    homework = bool(arguments.students or arguments.out or arguments.title)
    if homework and not (arguments.students and arguments.out):
        raise InputError("homework needs both --students FILE and --out DIR")
    if homework and arguments.json:
        raise InputError("--json prints questions, and --students writes files; choose one")
    instance = read_instance(arguments.file, arguments) if arguments.file else None
    print_notes(instance.notes if instance else ())
    if homework:
        return _write_homework(arguments, instance)
    bank = Bank(arguments.seed or 0, arguments.kinds, instance)
    questions = bank.take(arguments.questions)
    print_notes(bank.notes)
    if arguments.json:
        text = json.dumps([each.to_dict() for each in questions], indent=1, ensure_ascii=False)
    else:
        blocks = [_as_text(number, each) for number, each in enumerate(questions, 1)]
        answers = (_wrapped(f"{n}. {each.explanation}") for n, each in enumerate(questions, 1))
        text = "\n\n".join([*blocks, "Answers", *answers])
    print(text, file=arguments.stdout)
    return 0


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, subsequent_indent="   ")


def _as_text(number: int, question: Question) -> str:
    """A drawing is replaced by what it tells a screen reader."""
    picture = question.picture
    for markup, text in (
        (r'(<div style="display:grid.*?)?<svg[^>]*aria-label="([^"]*)".*?</svg>', r"\2\n"),
        (r"</(tr|p)>", "\n"),
        (r"</t[hd]>(?=<t[hd])", " | "),
        (r"<[^>]*>|■ ?", ""),
    ):
        picture = re.sub(markup, text, picture)
    lines = [f"   {line}" for line in html.unescape(picture).splitlines() if line]
    options = (f"   {LETTERS[i]}) {option.text}" for i, option in enumerate(question.options))
    return "\n".join([_wrapped(f"{number}. {question.text}"), *map(_wrapped, lines), *options])


def _write_homework(arguments: argparse.Namespace, instance: Instance | None) -> int:
    from rich.console import Console

    out: Path = arguments.out
    key_path, folder = out / "key.json", out / "students"
    if out.exists() and not out.is_dir():
        raise InputError(Problem("--out", f"{out} is a file, and not a folder"))
    if key_path.exists() or any(folder.glob("*")):
        cause = f"{out} already holds a homework, which needs its key; choose another folder"
        raise InputError(Problem("--out", cause))
    with reading(arguments.students):
        roster = read_students(load(arguments.students))
    print_notes(roster.notes)
    with Console(stderr=True).status("Drawing the questions") as status:
        key, notes = assign(
            roster.students,
            arguments.questions,
            arguments.kinds,
            instance,
            arguments.title or TITLE,
            arguments.seed,
            lambda share: status.update(f"Drawing the questions: {share:.0%}"),
        )
    print_notes(notes)
    with naming(folder, "it could not be made"):
        folder.mkdir(parents=True, exist_ok=True)
    save(key_path, key.to_bytes())  # First, so that no student's file is ever without its key.
    for name, data in student_files(key).items():
        save(folder / name, data)
    print(
        f"Wrote {counted(len(key.sheets), 'file')} of {counted(arguments.questions, 'question')} "
        f"to {folder}. Give each student their own.\n"
        f"Keep {key_path} to yourself: it has the answers, and `ipps grade` needs it.",
        file=arguments.stdout,
    )
    return 0
