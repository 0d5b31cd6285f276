"""A room's results so far. The lecturer's tab holds a copy, from which the room can reopen."""

import msgspec

from ipps.room.contest import Standings
from ipps.room.limits import MOST_CONTESTS, MOST_QUESTIONS, MOST_STUDENTS, Refused
from ipps.room.poll import Poll, Stage
from ipps.room.students import Student

VERSION = 1


class Record(msgspec.Struct):
    version: int = VERSION
    students: list[Student] = []
    polls: list[Poll] = []
    contests: list[Standings] = []
    asks_names: bool = False

    @property
    def revealed(self) -> list[Poll]:
        """The questions that count. One on which nobody voted does not."""
        return [poll for poll in self.polls if poll.stage is Stage.REVEALED and any(poll.rounds)]

    def score(self, student: int) -> int:
        return sum(poll.is_right(poll.vote_of(student)) for poll in self.revealed)


class _Versioned(msgspec.Struct):
    version: int


def to_text(record: Record) -> str:
    polls = [_without_picture(poll) for poll in record.polls]
    return msgspec.json.encode(msgspec.structs.replace(record, polls=polls)).decode()


def from_text(text: str) -> Record:
    """What comes back may hold anything. Only plain text is taken from it, and never HTML."""
    try:
        if msgspec.json.decode(text, type=_Versioned).version > VERSION:
            raise Refused(
                "This room was made by a later release of ipps, so it cannot reopen here."
            )
        record = msgspec.json.decode(text, type=Record)
    except msgspec.DecodeError:
        record = None
    if not (record and _is_consistent(record)):
        raise Refused("This tab's copy of the room is damaged, so the room cannot reopen.")
    record.polls = [_without_picture(poll) for poll in record.polls]
    return record


def _without_picture(poll: Poll) -> Poll:
    return msgspec.structs.replace(
        poll, question=msgspec.structs.replace(poll.question, picture="")
    )


def _is_consistent(record: Record) -> bool:
    students = range(len(record.students))
    return (
        len(students) <= MOST_STUDENTS
        and len(record.polls) <= MOST_QUESTIONS
        and len(record.contests) <= MOST_CONTESTS
        and all(len(poll.rounds) in (1, 2) for poll in record.polls)
        and all(
            student in students and 0 <= option < len(poll.question.options)
            for poll in record.polls
            for votes in poll.rounds
            for student, option in votes.items()
        )
        and all(student in students for contest in record.contests for student in contest.bests)
    )
