"""Grading the files that a class handed in. A bad file is named, and never stops the others."""

import io
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath

from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import listed, quoted
from ipps.formats.opening.opened_file import SIZE_LIMIT
from ipps.formats.opening.workbook import ZIP_MARK
from ipps.model.limits import MAX_FILE_BYTES
from ipps.model.numbers import counted
from ipps.teaching.homework.stored import Answers, Key, Sheet, read_answers
from ipps.teaching.quiz.bank import label
from ipps.teaching.quiz.question import Question

_DEEPEST_ZIP = 2  # A platform's zip may hold the zip that a student handed in.
_MOST_UNPACKED = 10 * MAX_FILE_BYTES
_SYSTEM_FILES = (".DS_Store", "Thumbs.db", "desktop.ini")

File = tuple[str, bytes]


@dataclass(frozen=True)
class Mark:
    """`answers` is None if the student handed in nothing that could be graded."""

    sheet: Sheet
    questions: list[Question]
    answers: list[int | None] | None
    status: str

    def right(self) -> Counter[str]:
        picks = zip(self.questions, self.answers or (), strict=False)
        return Counter(question.kind for question, pick in picks if pick == question.answer)

    @property
    def score(self) -> int:
        return self.right().total()


@dataclass(frozen=True)
class Grades:
    title: str
    marks: list[Mark]  # in the order of the list of students
    problems: list[Problem]

    @property
    def graded(self) -> list[Mark]:
        return [mark for mark in self.marks if mark.answers is not None]

    @property
    def summary(self) -> str:
        text = f"Graded {len(self.graded):,} of {counted(len(self.marks), 'student')}."
        if asked := sum(len(mark.questions) for mark in self.graded):
            right = sum(mark.score for mark in self.graded)
            text += f" They got {100 * right / asked:.0f} % of their questions right."
        return text

    def by_kind(self) -> list[tuple[str, int, int]]:
        """Each kind with how many answers were wrong or open, and of how many; the worst first."""
        asked = Counter(question.kind for mark in self.graded for question in mark.questions)
        right = sum((mark.right() for mark in self.graded), Counter[str]())
        rows = [(kind, count - right[kind], count) for kind, count in asked.items()]
        return sorted(rows, key=lambda row: -row[1] / row[2])

    def gradebook(self) -> list[list[str | float | None]]:
        """A header, and a row for each student. A missing score is empty, and not zero."""
        ids = list(dict.fromkeys(header for mark in self.marks for header in mark.sheet.ids))
        kinds = list(dict.fromkeys(q.kind for mark in self.marks for q in mark.questions))
        rows: list[list[str | float | None]] = [
            ["Name", *ids, "Score", "Out of", "Percent", "Status", *map(label, kinds)]
        ]
        for mark in self.marks:
            count, right = len(mark.questions), mark.right()
            figures = [mark.score, round(100 * mark.score / count, 1), *(right[k] for k in kinds)]
            score, percent, *by_kind = (None if mark.answers is None else f for f in figures)
            who = [mark.sheet.name, *map(mark.sheet.ids.get, ids)]
            rows.append([*who, score, count, percent, mark.status, *by_kind])
        return rows


def grade(key: Key, files: Iterable[File], problems: Iterable[Problem] = ()) -> Grades:
    """`files` are answers or zips of them, by name. `problems` were met in loading them."""
    found = list(problems)
    questions = {sheet.id: sheet.questions for sheet in key.sheets}
    handed_in = defaultdict[str, list[tuple[str, Answers]]](list)
    for path, data in _unpacked(files, found):
        try:
            answers = read_answers(data)
            _check(answers, key, questions)
            handed_in[answers.sheet].append((path, answers))
        except InputError as error:
            found.append(Problem(path, f"not graded, since {error}"))
    marks, namesakes = [], Counter(sheet.name for sheet in key.sheets)
    for number, sheet in enumerate(key.sheets, 1):
        who = sheet.name
        if namesakes[who] > 1:
            who += f" ({', '.join([f'file {number:03}', *filter(None, sheet.ids.values())])})"
        if not (own := handed_in[sheet.id]):
            found.append(Problem(who, "missing, with no file that could be graded"))
            marks.append(Mark(sheet, questions[sheet.id], None, "missing"))
            continue
        path, latest = max(own, key=lambda file: file[1].saved)
        if len(own) > 1:
            same = all(answers.answers == latest.answers for _, answers in own)
            verdict = "They have the same answers" if same else f"The last saved, {path}, is graded"
            paths = listed([path for path, _ in own])
            found.append(Problem(who, f"handed in more than once, as {paths}. {verdict}"))
        status = "graded" if len(own) == 1 else f"graded, from {len(own)} files"
        marks.append(Mark(sheet, questions[sheet.id], latest.answers, status))
    return Grades(key.title, marks, found)


def _check(answers: Answers, key: Key, questions: dict[str, list[Question]]) -> None:
    if answers.homework != key.homework:
        raise InputError(f"it is from another homework, for {quoted(answers.name)}")
    if (own := questions.get(answers.sheet)) is None:
        raise InputError("it is damaged: it belongs to no student in this key")
    if len(answers.answers) != len(own):
        have = counted(len(answers.answers), "answer")
        raise InputError(f"it is damaged: it has {have} for {counted(len(own), 'question')}")
    for number, (question, pick) in enumerate(zip(own, answers.answers, strict=True), 1):
        if pick is not None and not 0 <= pick < len(question.options):
            raise InputError(f"it is damaged: its answer to question {number} is not an option")


def _unpacked(files: Iterable[File], problems: list[Problem]) -> Iterator[File]:
    left = _MOST_UNPACKED

    def opened(path: str, data: bytes, depth: int) -> Iterator[File]:
        nonlocal left
        parts = PurePosixPath(path.replace("\\", "/"))
        if "__MACOSX" in parts.parts or parts.name in _SYSTEM_FILES:
            return
        # Office documents are zips too.
        is_zip = data.startswith(ZIP_MARK) and parts.suffix.lower() in (".zip", "")
        if not is_zip or depth == _DEEPEST_ZIP or len(data) > MAX_FILE_BYTES:
            yield path, data
            return
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except Exception:  # Damage shows as many kinds of error, in zipfile and in zlib.
            problems.append(Problem(path, "not graded, since the zip is damaged"))
            return
        for entry in (entry for entry in archive.infolist() if not entry.is_dir()):
            inside = f"{path}/{entry.filename}"
            if entry.file_size > min(left, MAX_FILE_BYTES):
                limit = SIZE_LIMIT if entry.file_size > MAX_FILE_BYTES else "what is left to unpack"
                problems.append(Problem(inside, f"not graded, since it is past {limit}"))
                continue
            left -= entry.file_size
            try:
                with archive.open(entry) as file:
                    content = file.read(entry.file_size + 1)
            except Exception:
                problems.append(
                    Problem(inside, "not graded, since it is damaged or has a password")
                )
            else:
                yield from opened(inside, content, depth + 1)

    for path, data in files:
        yield from opened(path, data, 0)
