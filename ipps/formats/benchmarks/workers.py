"""Flexible job shops with workers, which are known only in order to be refused by name."""

from typing import NoReturn

from ipps.formats.benchmarks import fjs
from ipps.formats.benchmarks.number_lines import Line, first_jobs, number_file
from ipps.formats.opening.opened_files import Fit, OpenedFiles


def fit(opened_files: OpenedFiles) -> Fit:
    lines = first_jobs(opened_files)
    if lines and all(map(_is_job, lines)) and not all(map(fjs.is_job, lines)):
        return Fit.LIKELY
    return Fit.NO


def read(opened_files: OpenedFiles) -> NoReturn:
    number_file(opened_files).header.refuse(
        "each machine of an operation comes with workers and a time for each. "
        "ipps does not read this layout of a job shop with workers. In a table, give each worker "
        "a way of their own, with that worker under 'uses'"
    )


def _is_job(line: Line) -> bool:
    """Operations of machines, each with a count and that many pairs of worker and time."""
    if not all(word.isdecimal() and len(word) < 10 for word in line.words(50_000)):
        return False
    numbers = map(int, line.words(50_000))
    try:
        for _ in range(next(numbers)):
            for _ in range(next(numbers)):
                next(numbers)
                for _ in range(2 * next(numbers) or len(line.text)):
                    next(numbers)
    except StopIteration:
        return False
    return next(numbers, None) is None
