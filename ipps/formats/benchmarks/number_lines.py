"""What the benchmark formats share: lines of numbers under a header, with comments between."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, NoReturn

from ipps.errors import InputError, Problem, SizeLimitError
from ipps.formats.matrices.numbering import Work, numbered_machines
from ipps.formats.opening.grid import Row
from ipps.formats.opening.notes import quoted
from ipps.formats.opening.numerals import NumberError, Numerals, is_number
from ipps.formats.opening.opened_files import Findings, OpenedFiles
from ipps.formats.opening.text import tidy
from ipps.formats.opening.times.timing import Kind, Times
from ipps.model.instance import Machine
from ipps.model.limits import MAX_OPERATIONS
from ipps.model.validation import number_problem, size_problems

_CONTENT = re.compile(r"^[^\S\n]*+(?!//|[-+=*]{3})([^\s#%;][^\n#%]*)", re.MULTILINE)
_WORD = re.compile(r"\S+")
_LONGEST_PREAMBLE = 300
_SAVED_AS_CSV = re.compile(r"\s*\d+([,;])\d+(\1[\d.,]+)?\1*\n")


class Line(NamedTuple):
    number: int
    text: str

    def words(self, most: int = -1) -> list[str]:
        """The first `most` words, or all of them."""
        return self.text.split() if most < 0 else self.text.split(maxsplit=most)[:most]

    def refuse(self, cause: str, error: type[InputError] = InputError) -> NoReturn:
        raise error(Problem(f"line {self.number}", cause))


def content_lines(text: str) -> Iterator[Line]:
    """The lines that are not empty, comments or rules. Lazy, so that a refusal comes at once."""
    number, position = 1, 0
    for found in _CONTENT.finditer(text):
        number += text.count("\n", position, found.start())
        position = found.start()
        content = found[1].partition("//")[0].rstrip()
        if content := content if content.isascii() else tidy(content):
            yield Line(number, content)


class NumberFile:
    """A file of numbers, from its header line on."""

    def __init__(self, text: str, header: Line, name: str, found: Findings) -> None:
        self.header, self.name, self.found, self._text = header, name, found, text
        self.notes = found.notes
        self._numerals = Numerals(self.notes, self._all_words)
        found.timing.watch(
            lambda: [Times(Kind.WORK, "", "", header.words(1), lambda _: f"line {header.number}")]
        )

    def show(self, meaning: str, lines: Iterable[Line], used: bool = True) -> None:
        self.found.show(meaning, (Row(line.number, line.words(60)) for line in lines), used)

    def body(self) -> Iterator[Line]:
        return (line for line in content_lines(self._text) if line.number > self.header.number)

    def take(self, lines: Iterator[Line], count: int, what: str) -> list[Line]:
        if count > max(MAX_OPERATIONS, self._text.count("\n")):
            self.header.refuse(f"it announces {count:,} {what}, but the file has fewer lines")
        taken = list(islice(lines, count))
        if len(taken) < count:
            (taken or [self.header])[-1].refuse(
                f"line {self.header.number} announces {count:,} {what}, "
                f"but only {len(taken):,} follow"
            )
        return taken

    def number(self, line: Line, word: str) -> float:
        try:
            return self._numerals.read(word)
        except NumberError as error:
            line.refuse(str(error))

    def whole(self, line: Line, word: str, what: str, least: int = 0) -> int:
        value = self.number(line, word)
        if value % 1 or value < least:
            line.refuse(f"{what} is {quoted(word)}; it must be a whole number, {least} or more")
        return int(value)

    def time(self, line: Line, word: str, what: str = "a time") -> float:
        value = self.number(line, word)
        if self.found.timing.unit or not word.isdigit():
            value = self.found.timing.read(word, Kind.WORK, "", self._numerals)
        if cause := number_problem(value):
            line.refuse(f"{what} {cause}")
        return value

    def check_size(self, line: Line, operations: int, machines: int) -> None:
        for problem in size_problems(operations, machines):
            line.refuse(problem.cause, SizeLimitError)

    def jobs_and_machines(self) -> tuple[int, int]:
        words = self.header.words(2)
        jobs = self.whole(self.header, words[0], "the number of jobs", 1)
        machines = self.whole(self.header, words[1], "the number of machines", 1)
        for problem in size_problems(jobs, 0):
            self.header.refuse(f"each job has an operation, and {problem.cause}")
        self.check_size(self.header, 0, machines)
        return jobs, machines

    def work(self, line: Line, words: Iterator[str], label: str) -> Work:
        """Read a count, and then that many pairs of machine and time."""
        if (first := next(words, None)) is None:
            line.refuse(f"the line ends before {label}")
        count = self.whole(line, first, f"the number of machines of {label}", 1)
        self.check_size(line, 0, count)
        pairs = list(islice(words, 2 * count))
        if len(pairs) < 2 * count:
            line.refuse(
                f"the line ends inside {label}, which needs {2 * count} numbers "
                f"for its machines and times and has {len(pairs)}"
            )
        times: dict[int, float] = {}
        for machine_word, time_word in zip(pairs[::2], pairs[1::2], strict=True):
            machine = self.whole(line, machine_word, "a machine number")
            time = self.time(line, time_word)
            if machine in times:
                twice = f"{label} lists machine {machine} twice"
                if times[machine] != time:
                    line.refuse(f"{twice}, with the times {times[machine]} and {time}")
                self.notes.add(f"On line {line.number}, {twice}; it counts once.", "twice")
            times[machine] = time
        return Work(f"line {line.number}", times)

    def machines(self, works: Sequence[Work], count: int, usual_first: int) -> list[Machine]:
        return numbered_machines(works, count, usual_first, self.notes)

    def _all_words(self) -> Iterable[str]:
        return (word for line in self.body() for word in words_of(line))


def words_of(line: Line) -> Iterator[str]:
    if len(line.text) < 100_000:
        return iter(line.words())
    return (found[0] for found in _WORD.finditer(line.text))


def number_file(opened_files: OpenedFiles) -> NumberFile:
    """The first file, from its first line of two or three numbers on."""
    if not (top := opened_files.once(_top)):
        raise InputError("no line at the top has the counts that such a file starts with")
    file = NumberFile(top.text, top.header, opened_files.name, opened_files.found)
    for note in top.notes:
        file.notes.add(note)
    return file


def first_lines(opened_files: OpenedFiles) -> list[Line]:
    """The header and a few lines below it, to judge a layout by. None if there is no header."""
    top = opened_files.once(_top)
    return [top.header, *top.below] if top else []


def first_jobs(opened_files: OpenedFiles) -> list[Line]:
    """Those of the `first_lines` that are jobs, if the header starts with their number."""
    if not (lines := first_lines(opened_files)):
        return []
    count = lines[0].words(1)[0]
    return lines[1 : 1 + int(count)] if count.isdecimal() else []


class _Top(NamedTuple):
    text: str
    header: Line
    below: list[Line]
    notes: list[str]


def _top(opened_files: OpenedFiles) -> _Top | None:
    text, notes = opened_files.text, []
    if as_csv := _SAVED_AS_CSV.match(text[:2000]):
        text = text.replace(as_csv[1], " ")
        notes.append(f"{quoted(as_csv[1])} was read as a space between numbers.")
    lines = content_lines(text)
    for position, line in enumerate(islice(lines, _LONGEST_PREAMBLE)):
        if len(words := line.words(7)) > 1 and all(map(is_number, words)):
            notes += [f"The text above line {line.number} is a title and is not used."] * bool(
                position
            )
            return _Top(text, line, list(islice(lines, 12)), notes) if len(words) < 4 else None
    return None
