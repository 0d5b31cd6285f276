"""One room's state. Only the server's event loop changes it, so it needs no lock."""

import asyncio
import time
from collections import defaultdict
from typing import NamedTuple

from ipps.room.contest import Challenge, Contest
from ipps.room.following import Place, Step
from ipps.room.limits import MOST_CONTESTS, MOST_QUESTIONS, Clock, Refused
from ipps.room.poll import Poll, Stage
from ipps.room.record import Record
from ipps.room.students import Students


class AskedMove(NamedTuple):
    """Where in the player a poll was asked, and the place that its move leads to."""

    poll: Poll
    place: Place
    to: int


class Room:
    """`turn` counts the lecturer's changes, so that a late click or vote is known as such."""

    def __init__(self, code: str, secret: str, record: Record, clock: Clock = time.monotonic):
        self.code, self.secret, self.record, self.clock = code, secret, record, clock
        self.students = Students(record.students)
        last = record.polls[-1] if record.polls else None
        self.activity: Poll | Contest | None = None
        if last and last.stage is not Stage.REVEALED:
            self.activity = last
        self.step: Step | None = None
        self.asked_at: Step | None = None  # what a question about the page refers to
        self.move: AskedMove | None = None
        self.follows = True
        self.has_ended = False
        self.turn = self.revision = self.lecturers = 0
        self.used_at = clock()
        self._phones = defaultdict[int, set[asyncio.Event]](set)

    @property
    def poll(self) -> Poll | None:
        return self.activity if isinstance(self.activity, Poll) else None

    @property
    def contest(self) -> Contest | None:
        return self.activity if isinstance(self.activity, Contest) else None

    @property
    def is_busy(self) -> bool:
        """Whether a question waits for its answer, or a contest for its end."""
        if self.poll:
            return self.poll.stage is not Stage.REVEALED
        return bool(self.contest and not self.contest.is_over)

    @property
    def ballot(self) -> str | None:
        """Names the round that takes votes. It outlasts a restart, as a phone's vote may."""
        if not (self.poll and self.poll.stage is Stage.VOTING):
            return None
        return f"{self.poll.token}.{len(self.poll.rounds)}"

    def join(self, secret: str) -> int:
        student = self.students.join(secret)
        self.changed(student)
        return student

    def vote(self, student: int, ballot: str, option: int) -> None:
        if self.poll and ballot == self.ballot:
            self.poll.vote(student, option)
            self.changed(student)

    def ask(self, poll: Poll) -> None:
        if len(self.record.polls) >= MOST_QUESTIONS:
            raise Refused(f"A room takes {MOST_QUESTIONS} questions. Start a new one for more.")
        if not self.is_busy:
            self.record.polls.append(poll)
            self.activity, self.asked_at = poll, self.step if poll.is_about_the_page else None

    def start_contest(self, challenge: Challenge, seconds: float) -> None:
        if len(self.record.contests) >= MOST_CONTESTS:
            raise Refused(f"A room takes {MOST_CONTESTS} contests. Start a new one for more.")
        if not self.is_busy:
            self.activity = contest = Contest(challenge, self.clock() + seconds)
            self.record.contests.append(contest.standings)

    def keep_time(self) -> None:
        if (contest := self.contest) and not contest.is_over and self.clock() >= contest.ends_at:
            contest.is_over = True
            self.next_turn()

    def put_away(self) -> None:
        """Back to following. A question that was not revealed is withdrawn, with its votes."""
        if self.poll and self.is_busy:
            self.record.polls.remove(self.poll)
        self.activity = None

    def end(self) -> None:
        self.has_ended = True
        self.next_turn()

    def next_turn(self) -> None:
        self.turn += 1
        self.changed()

    def changed(self, student: int | None = None) -> None:
        """Wake one student's phones, or everyone's."""
        self.revision += 1
        self.used_at = self.clock()
        for phones in self._phones.values() if student is None else [self._phones[student]]:
            for phone in phones:
                phone.set()

    def phones_of(self, student: int) -> set[asyncio.Event]:
        """A connection adds its event here, and that is set whenever it has something to send."""
        return self._phones[student]
