"""One question put to the room, with its one or two rounds of votes."""

import secrets
from collections import Counter
from enum import StrEnum

import msgspec

from ipps.teaching.quiz.question import Question

Votes = dict[int, int]  # an option for each student's number


class Stage(StrEnum):
    VOTING = "voting"
    DISCUSSING = "discussing"  # The votes are shown, and the answer is not.
    REVEALED = "revealed"


class Poll(msgspec.Struct, eq=False):
    """`facts` are plain text that the question needs. `ties` are as right as its answer."""

    question: Question
    facts: list[tuple[str, str]] = []
    ties: list[int] = []
    rounds: list[Votes] = msgspec.field(default_factory=lambda: [{}])
    stage: Stage = Stage.VOTING
    bank_seed: str = ""  # with its kind, it draws a question of the bank again
    token: str = msgspec.field(default_factory=lambda: secrets.token_hex(4))

    @property
    def is_about_the_page(self) -> bool:
        """It brings no picture of its own."""
        return not (self.facts or self.question.picture or self.bank_seed)

    def vote(self, student: int, option: int) -> None:
        if self.stage is Stage.VOTING and 0 <= option < len(self.question.options):
            self.rounds[-1][student] = option

    def show_votes(self) -> None:
        if self.stage is Stage.VOTING and len(self.rounds) == 1:
            self.stage = Stage.DISCUSSING

    def ask_again(self) -> None:
        if self.stage is Stage.DISCUSSING:
            self.rounds.append({})
            self.stage = Stage.VOTING

    def is_right(self, option: int | None) -> bool:
        return option == self.question.answer or option in self.ties

    def vote_of(self, student: int) -> int | None:
        """The vote that counts. Whoever skips the second round keeps their first."""
        return self.rounds[-1].get(student, self.rounds[0].get(student))

    @property
    def final_votes(self) -> Votes:
        return self.rounds[0] | self.rounds[-1]

    def right_among(self, votes: Votes) -> int:
        return sum(map(self.is_right, votes.values()))

    def commonest_wrong(self) -> int | None:
        """In the final votes, or else in the first round."""
        for votes in (self.final_votes, self.rounds[0]):
            if wrong := Counter(sorted(o for o in votes.values() if not self.is_right(o))):
                return wrong.most_common(1)[0][0]
        return None
