"""The two classic job shop formats: that of the OR-Library, and Taillard's."""

from collections.abc import Iterator

from ipps.formats.benchmarks.number_lines import Choice, Line, NumberFile
from ipps.formats.opening.numerals import is_number
from ipps.model.instance import Instance


def read_or_library(file: NumberFile) -> Instance:
    """A line per job, with a machine and a time for each of its operations."""
    job_count, machine_count = _size(file)
    lines, jobs = file.body(), []
    for line in file.take(lines, job_count, "jobs"):
        words = line.words(2 * machine_count + 3)
        if words[-2:] == ["-1", "-1"] and len(words) % 2 == 0 and len(words) > 2:
            words = words[:-2]  # Some collections end each job so; it may then be shorter.
        else:
            _check_length(line, words, 2 * machine_count, "a machine and a time per operation")
        jobs.append(_job(file, line, words[::2], line, words[1::2]))
    _finish(file, lines)
    return file.chains(jobs, machine_count, usual_first=0)


def read_taillard(file: NumberFile) -> Instance:
    """A line of times per job, and then a line of machines per job."""
    job_count, machine_count = _size(file)
    lines = file.body()
    rows = (line for line in lines if label(line) not in ("times", "machines"))
    times = file.take(rows, job_count, "lines of times")
    machines = file.take(rows, job_count, "lines of machines")
    jobs = []
    for time_line, machine_line in zip(times, machines, strict=True):
        time_words, machine_words = (x.words(machine_count + 1) for x in (time_line, machine_line))
        _check_length(time_line, time_words, machine_count, "a time per operation")
        _check_length(machine_line, machine_words, machine_count, "a machine per operation")
        jobs.append(_job(file, machine_line, machine_words, time_line, time_words))
    _finish(file, lines)
    return file.chains(jobs, machine_count, usual_first=1)


def label(line: Line) -> str:
    return line.text[:40].casefold().strip(" :")


def _size(file: NumberFile) -> tuple[int, int]:
    jobs, machines = file.jobs_and_machines()
    file.check_size(file.header, jobs * machines, machines)
    return jobs, machines


def _check_length(line: Line, words: list[str], expected: int, what: str) -> None:
    if len(words) != expected:
        found = "more" if len(words) > expected else len(words)
        line.refuse(f"expected {expected} numbers, {what}, but there are {found}")


def _job(
    file: NumberFile, line: Line, machines: list[str], time_line: Line, times: list[str]
) -> list[Choice]:
    numbers = [file.whole(line, word, "a machine number") for word in machines]
    if len(set(numbers)) < len(numbers):
        file.doubt(f"The job on line {line.number} visits a machine more than once.", "revisit")
    return [
        Choice(line, {machine: file.time(time_line, time)})
        for machine, time in zip(numbers, times, strict=True)
    ]


def _finish(file: NumberFile, lines: Iterator[Line]) -> None:
    if extra := next(lines, None):
        if all(map(is_number, words := extra.words(7))) and len(words) not in (2, 6):
            extra.refuse(f"this is more than the jobs that line {file.header.number} announces")
        file.doubt(
            f"Warning: the file goes on at line {extra.number}, and the rest is not used. "
            "If it holds several instances, this is the first."
        )
