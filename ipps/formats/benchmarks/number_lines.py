"""What the benchmark formats share: lines of numbers under a header, with comments between."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, NoReturn

from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import Notes, quoted
from ipps.formats.opening.numerals import NumberError, Numerals
from ipps.formats.opening.text import tidy
from ipps.model.instance import Instance, Machine, Operation, Part
from ipps.model.limits import MAX_OPERATIONS
from ipps.model.validation import number_problem, size_problems

_CONTENT = re.compile(r"^[^\S\n]*+(?!//|[-+=*]{3})([^\s#%;][^\n#%]*)", re.MULTILINE)
_WORD = re.compile(r"\S+")


class Line(NamedTuple):
    number: int
    text: str

    def words(self, most: int = -1) -> list[str]:
        """The first `most` words, or all of them."""
        return self.text.split() if most < 0 else self.text.split(maxsplit=most)[:most]

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(Problem(f"line {self.number}", cause))


def content_lines(text: str) -> Iterator[Line]:
    """The lines that are not empty, comments or rules. Lazy, so that a refusal comes at once."""
    number, position = 1, 0
    for found in _CONTENT.finditer(text):
        number += text.count("\n", position, found.start())
        position = found.start()
        content = found[1].partition("//")[0].rstrip()
        if content := content if content.isascii() else tidy(content):
            yield Line(number, content)


class Choice(NamedTuple):
    """The time on each machine number of one operation, and the line that gives them."""

    line: Line
    times: dict[int, float]


class NumberFile:
    """A file of numbers, from its header line on."""

    def __init__(self, text: str, header: Line, name: str, notes: Notes) -> None:
        self.header, self.name, self.notes, self._text = header, name, notes, text
        self._numerals = Numerals(notes, self._all_words)
        self.doubtful = False

    def doubt(self, note: str, kind: str = "") -> None:
        """Note something unusual for the format. Another format that fits cleanly then wins."""
        self.doubtful = True
        self.notes.add(note, kind)

    def body(self) -> Iterator[Line]:
        return (line for line in content_lines(self._text) if line.number > self.header.number)

    def take(self, lines: Iterator[Line], count: int, what: str) -> list[Line]:
        if count > max(MAX_OPERATIONS, self._text.count("\n")):
            self.header.refuse(f"it announces {count:,} {what}, but the file has fewer lines")
        taken = list(islice(lines, count))
        if len(taken) < count:
            (taken or [self.header])[-1].refuse(
                f"the file ends here, after {len(taken):,} of the {count:,} {what} "
                f"that line {self.header.number} announces"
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
        if cause := number_problem(value):
            line.refuse(f"{what} {cause}")
        return value

    def check_size(self, line: Line, operations: int, machines: int) -> None:
        for problem in size_problems(operations, machines):
            line.refuse(problem.cause)

    def jobs_and_machines(self) -> tuple[int, int]:
        words = self.header.words(2)
        jobs = self.whole(self.header, words[0], "the number of jobs", 1)
        machines = self.whole(self.header, words[1], "the number of machines", 1)
        for problem in size_problems(jobs, 0):
            self.header.refuse(f"each job has an operation, and {problem.cause}")
        self.check_size(self.header, 0, machines)
        return jobs, machines

    def choice(self, line: Line, words: Iterator[str], label: str) -> Choice:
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
        return Choice(line, times)

    def machines(self, choices: Sequence[Choice], count: int, usual_first: int) -> list[Machine]:
        """Machines named after their numbers in the file, which count from 0 or from 1."""
        lowest = min(choices, key=lambda choice: min(choice.times))
        highest = max(choices, key=lambda choice: max(choice.times))
        low, high = min(lowest.times), max(highest.times)
        if high > count:
            highest.line.refuse(f"machine {high} is used, but the header announces {count}")
        if low == 0 and high == count:
            highest.line.refuse(
                f"machine {high} is used here and machine 0 on line {lowest.line.number}, "
                f"but the header announces only {count} machines"
            )
        first = 0 if low == 0 else 1 if high == count else usual_first
        if low > 0 and high < count:
            self.notes.add(
                f"No operation uses machine 0 or {count}, so machines count from {first} as usual."
            )
        elif first == 0:
            self.notes.add(f"Machines count from 0, so they are named M0 to M{count - 1}.")
        return [Machine(f"M{number}") for number in range(first, first + count)]

    def chains(self, jobs: list[list[Choice]], machine_count: int, usual_first: int) -> Instance:
        """The instance in which each job's operations follow one another."""
        machines = self.machines([c for job in jobs for c in job], machine_count, usual_first)
        parts = [
            Part(
                f"P{number}",
                [
                    Operation(f"O{step + 1}", named_times(choice), [f"O{step}"] if step else [])
                    for step, choice in enumerate(job)
                ],
            )
            for number, job in enumerate(jobs, 1)
        ]
        return Instance(self.name, machines, parts)

    def _all_words(self) -> Iterable[str]:
        return (word for line in self.body() for word in words_of(line))


def words_of(line: Line) -> Iterator[str]:
    if len(line.text) < 100_000:
        return iter(line.words())
    return (found[0] for found in _WORD.finditer(line.text))


def named_times(choice: Choice) -> dict[str, float]:
    return {f"M{machine}": time for machine, time in choice.times.items()}
