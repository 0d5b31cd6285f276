"""A room's answers and scores as tables."""

from typing import Any

from ipps.formats.spreadsheet_export import to_csv
from ipps.room.poll import Poll, Stage, Votes
from ipps.room.record import Record
from ipps.teaching.quiz.bank import label
from ipps.teaching.quiz.question import LETTERS


def worst_first(record: Record) -> list[tuple[int, Poll]]:
    """The revealed questions that had votes, each with its number."""
    numbered = enumerate(record.polls, 1)
    asked = [(n, poll) for n, poll in numbered if poll.stage is Stage.REVEALED and poll.final_votes]
    return sorted(asked, key=lambda one: percent_right(one[1], one[1].final_votes) or 0)


def percent_right(poll: Poll, votes: Votes) -> int | None:
    return round(100 * poll.right_among(votes) / len(votes)) if votes else None


def answers_csv(record: Record) -> bytes:
    """A row for each student. A question that was asked twice has a column for each round."""
    students = range(len(record.students))
    columns: dict[str, list[Any]] = {"Nickname": [s.nickname for s in record.students]}
    if any(student.name for student in record.students):
        columns["Name"] = [student.name for student in record.students]
    columns["Score"] = [record.score(student) for student in students]
    columns["Out of"] = [len(record.revealed)] * len(students)
    for number, poll in enumerate(record.polls, 1):
        right = f"right: {' or '.join(_right_letters(poll))}"
        title = f"Question {number} ({right if poll.stage is Stage.REVEALED else 'not revealed'})"
        rounds = {f"Question {number}, first round": poll.rounds[0]} if poll.rounds[1:] else {}
        for heading, votes in (rounds | {title: poll.final_votes}).items():
            columns[heading] = [LETTERS[votes[s]] if s in votes else None for s in students]
    for number, contest in enumerate(record.contests, 1):
        title = f"Contest {number}: {contest.measure.lower()} on {contest.shop}"
        columns[title] = [contest.bests.get(student) for student in students]
    return to_csv([list(columns), *zip(*columns.values(), strict=True)])


def questions_csv(record: Record) -> bytes:
    rows: list[list[Any]] = [
        [
            *("Question", "Kind", "Votes", "Right (%)", "Right in the first round (%)", "Text"),
            *("Right answer", "Commonest wrong answer", "Why that is wrong"),
        ]
    ]
    for number, poll in worst_first(record):
        question, wrong = poll.question, poll.commonest_wrong()
        rows.append(
            [
                number,
                label(question.kind),
                len(poll.final_votes),
                percent_right(poll, poll.final_votes),
                percent_right(poll, poll.rounds[0]),
                question.text,
                _lettered(poll, question.answer),
                None if wrong is None else _lettered(poll, wrong),
                None if wrong is None else question.options[wrong].mistake or question.reason,
            ]
        )
    return to_csv(rows)


def _right_letters(poll: Poll) -> list[str]:
    return [LETTERS[i] for i in range(len(poll.question.options)) if poll.is_right(i)]


def _lettered(poll: Poll, option: int) -> str:
    return f"{LETTERS[option]}: {poll.question.options[option].text}"
