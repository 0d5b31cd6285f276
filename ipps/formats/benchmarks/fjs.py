"""The flexible job shop format of Brandimarte's benchmarks: a header, then a line per job."""

from collections.abc import Iterator
from itertools import chain, islice

from ipps.errors import InputError
from ipps.formats.benchmarks import fjs_setups
from ipps.formats.benchmarks.number_lines import (
    Line,
    NumberFile,
    first_jobs,
    first_lines,
    number_file,
    words_of,
)
from ipps.formats.matrices.numbering import Work, numbered_operations
from ipps.formats.opening.opened_files import Fit, OpenedFiles
from ipps.model.instance import Instance, Part

_Jobs = list[list[Work]]


def fit(opened_files: OpenedFiles) -> Fit:
    if not (lines := first_jobs(opened_files)):
        return Fit.NO
    mean = first_lines(opened_files)[0].words()[2:]
    has_mean = bool(mean) and not mean[0].isdigit()
    return Fit.LIKELY if has_mean or sum(map(is_job, lines)) >= len(lines) / 2 else Fit.MAYBE


def is_job(line: Line) -> bool:
    """Whether the counts on a line lead exactly to its end."""
    words, position = line.words(200_000), 1
    for _ in range(min(_count(words[0]), len(words))):
        if position >= len(words) or not (machines := _count(words[position])):
            return False
        position += 1 + 2 * machines
    return 1 < position == len(words)


def _count(word: str) -> int:
    return int(word) if word.isdecimal() and len(word) < 10 else 0


def read(opened_files: OpenedFiles) -> Instance:
    file = number_file(opened_files)
    file.show("Numbers of jobs and machines", [file.header])
    job_count, machine_count = file.jobs_and_machines()
    file.show("Jobs: each operation's machines and times", islice(file.body(), job_count))
    try:
        jobs, rest = _line_per_job(file, job_count)
    except InputError as error:
        if next(islice(file.body(), job_count, None), None) is None:
            raise
        try:
            jobs, rest = _wrapped_jobs(file, job_count)
        except InputError:
            raise error from None
        if rest and not fjs_setups.fit(rest, jobs, machine_count):
            raise error from None
        file.found.doubt("Some jobs run over several lines; their counts say where each one ends.")
    if rest and not fjs_setups.fit(rest, jobs, machine_count):
        _leave_out(file, rest, jobs, machine_count)
        rest = []
    machines = file.machines([work for job in jobs for work in job], machine_count, usual_first=1)
    parts = [
        Part(f"P{number}", numbered_operations(work.named() for work in job))
        for number, job in enumerate(jobs, 1)
    ]
    instance = Instance(file.name, machines, parts)
    return fjs_setups.added(file, instance, rest) if rest else instance


def _line_per_job(file: NumberFile, job_count: int) -> tuple[_Jobs, list[Line]]:
    lines = file.body()
    job_lines = file.take(lines, job_count, "jobs")
    total = 0
    for line in job_lines:
        total += file.whole(line, line.words(1)[0], "the number of operations", 1)
        file.check_size(line, total, 0)
    jobs = [_job(file, line, words_of(line), iter(())) for line in job_lines]
    return jobs, fjs_setups.rows(lines)


def _wrapped_jobs(file: NumberFile, job_count: int) -> tuple[_Jobs, list[Line]]:
    """Each job starts on a new line."""
    lines, jobs, total = file.body(), [], 0
    for _ in range(job_count):
        [line] = file.take(lines, 1, "jobs")
        total += file.whole(line, line.words(1)[0], "the number of operations", 1)
        file.check_size(line, total, 0)
        jobs.append(_job(file, line, words_of(line), chain.from_iterable(map(words_of, lines))))
    return jobs, fjs_setups.rows(lines)


def _leave_out(file: NumberFile, rest: list[Line], jobs: _Jobs, machine_count: int) -> None:
    """What follows the jobs and is not a whole set of set-up matrices."""
    try:
        _job(file, rest[0], words_of(rest[0]), iter(()))
    except InputError:
        file.show("Not used", rest, used=False)
        fjs_setups.refuse_if_broken(rest, jobs, machine_count)
        file.found.doubt(
            f"Warning: the block after the jobs, from line {rest[0].number} on, is not used. "
            "It is not a set-up matrix for each machine, over the jobs or over the operations."
        )
    else:
        rest[0].refuse(f"this is one more job than the {len(jobs)} that the header announces")


def _job(file: NumberFile, line: Line, words: Iterator[str], more: Iterator[str]) -> list[Work]:
    count = file.whole(line, next(words), "the number of operations", 1)
    file.check_size(line, count, 0)
    stream = chain(words, more)
    job = [file.work(line, stream, f"operation {n} of {count}") for n in range(1, count + 1)]
    if next(words, None) is not None:
        line.refuse(f"numbers are left over after the job's last operation, number {count}")
    return job
