"""`ipps grade`: a gradebook, feedback and a chart from the files that a class handed in."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from ipps.cli.reading import reading
from ipps.errors import InputError, Problem
from ipps.formats.saving import save
from ipps.formats.source import load, naming
from ipps.formats.spreadsheet_export import to_csv, to_xlsx
from ipps.teaching.homework.documents import class_page, feedback_files
from ipps.teaching.homework.grading import File, grade
from ipps.teaching.homework.stored import read_key
from ipps.teaching.quiz.bank import label


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("key", type=Path, help="the key.json that `ipps quiz --students` wrote")
    parser.add_argument("answers", type=Path, nargs="+", help="files of answers, folders or zips")
    parser.add_argument(
        "--out",
        type=Path,
        default="scores.csv",
        metavar="FILE",
        help="the gradebook, .csv or .xlsx; the feedback and the chart go beside it "
        "(default: scores.csv)",
    )


def run(arguments: argparse.Namespace) -> int:
    out: Path = arguments.out
    if out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(Problem("--out", f"{out} must end in .csv or .xlsx"))
    with reading(str(arguments.key)):
        key = read_key(load(arguments.key))
    folder, chart = out.with_name(f"{out.stem}-feedback"), out.with_name(f"{out.stem}-kinds.html")
    unread: list[Problem] = []
    files = list(_files(arguments.answers, [arguments.key, out, folder, chart], unread))
    grades = grade(key, files, unread)
    for problem in grades.problems:
        print(f"Warning: {problem}.", file=sys.stderr)
    if not grades.graded:
        raise InputError("no file could be graded, so nothing was written")
    rows = grades.gradebook()
    save(out, to_csv(rows) if out.suffix.lower() == ".csv" else to_xlsx({"Scores": rows}))
    save(chart, class_page(grades))
    with naming(folder, "it could not be made"):
        folder.mkdir(exist_ok=True)
    for name, data in feedback_files(grades).items():
        save(folder / name, data)
    lines = [grades.summary]
    for kind, wrong, asked in grades.by_kind():
        lines.append(f"  {label(kind):22}{wrong:5,} of {asked:,} wrong")
    lines.append(f"Wrote the gradebook {out}, the chart {chart}, and feedback in {folder}.")
    print("\n".join(lines), file=arguments.stdout)
    return 0


def _files(paths: list[Path], own: list[Path], unread: list[Problem]) -> Iterator[File]:
    """Each file once. In a folder, the key and an earlier grading's output are passed over."""
    seen, skipped = set[Path](), [path.resolve() for path in own]
    for given in paths:
        inside = (path for path in sorted(given.rglob("*")) if path.is_file())
        others = [p for p in inside if not any(map(p.resolve().is_relative_to, skipped))]
        for path in others if given.is_dir() else [given]:
            if path.resolve() not in seen:
                seen.add(path.resolve())
                try:
                    yield str(path), load(path)
                except InputError as error:
                    unread += error.problems
