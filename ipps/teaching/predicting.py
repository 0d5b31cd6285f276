"""Judging a student's prediction of the next move."""

from typing import NamedTuple

from ipps.search.records import Iteration, Status
from ipps.teaching.explaining import tabu_for
from ipps.teaching.markup import Badges, number


class Verdict(NamedTuple):
    right: bool
    reason: str  # HTML


def judge(before: Iteration, now: Iteration, pick: int) -> Verdict:
    """A candidate that only loses the tie-break counts as right."""
    badges = Badges(now.loop.instance)
    picked, chosen = now.candidate(pick), now.candidate(now.chosen or 0)
    mine, taken = badges.move(picked.entry), badges.move(chosen.entry)
    if pick == now.chosen:
        return Verdict(True, f"The search takes {mine}.")
    if picked.status is Status.TABU and not now.forced:
        reason = f"its {number(picked.value)} is not below the aspiration level "
        reason += number(before.aspiration)
        reason = reason if now.loop.rules.aspiration else "aspiration is off"
        return Verdict(False, f"{mine} is {tabu_for(before, picked.entry)}, and {reason}.")
    if picked.value == chosen.value:
        return Verdict(True, f"{mine} is just as good, but a tie goes to the first drawn, {taken}.")
    allowed = "is allowed too"
    if chosen.status is Status.ASPIRATED:
        allowed = f"is allowed although tabu, since it beats the level {number(before.aspiration)}"
    elif now.forced:
        allowed = "is the best when all are tabu"
    return Verdict(
        False,
        f"{mine} gives {number(picked.value)}, "
        f"but {taken} gives {number(chosen.value)} and {allowed}.",
    )
