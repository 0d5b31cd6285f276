"""Drawing each student's questions."""

import secrets
from collections.abc import Callable, Sequence

from ipps.errors import InputError
from ipps.formats.opening.opened_file import SIZE_LIMIT
from ipps.model.instance import Instance
from ipps.model.limits import MAX_FILE_BYTES
from ipps.search.task import Monitor
from ipps.teaching.homework.stored import Key, Sheet, pack
from ipps.teaching.homework.students import Student
from ipps.teaching.quiz.bank import Bank
from ipps.teaching.quiz.question import Question

TITLE = "Scheduling homework"
MOST_QUESTIONS = 15_000  # of a whole class


def assign(
    students: Sequence[Student],
    count: int,
    kinds: Sequence[str] = (),
    instance: Instance | None = None,
    title: str = TITLE,
    seed: int | None = None,
    on_question: Callable[[float], None] = lambda share: None,
    monitor: Monitor | None = None,
) -> tuple[Key, list[str]]:
    """The key, and the bank's notes. Without a `seed`, nobody can draw these questions again."""
    if (total := count * len(students)) > MOST_QUESTIONS:
        raise InputError(
            f"That makes {total:,} questions in all, past the limit of {MOST_QUESTIONS:,}. "
            "Ask fewer questions, or split the class."
        )
    secret = secrets.token_hex(16) if seed is None else seed
    sheets, notes = list[Sheet](), list[str]()
    for number, student in enumerate(students):
        bank, questions = Bank(f"{secret} {number}", kinds, instance), list[Question]()
        for _ in range(count):
            on_question((number * count + len(questions)) / total)
            questions.append(bank.next(monitor))
        if bank.notes:  # The others need not search again for what the instance lacks.
            notes += bank.notes
            kinds = bank.kinds
        sheets.append(Sheet(secrets.token_hex(8), student.name, student.ids, pack(questions)))
    title = title.encode(errors="replace").decode().strip() or TITLE
    key = Key(homework=secrets.token_hex(8), title=title, sheets=sheets)
    if len(key.to_bytes()) > MAX_FILE_BYTES:
        raise InputError(f"The key would be past {SIZE_LIMIT}. Ask fewer questions.")
    return key, list(dict.fromkeys(notes))
