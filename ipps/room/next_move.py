"""The move that a run makes next, as a question. It reads the frames that the player shows."""

from typing import Any, NamedTuple

from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.room.poll import Poll
from ipps.search.records import Status
from ipps.teaching.frames.pictures import Json
from ipps.teaching.frames.source import FrameSource
from ipps.teaching.markup import Phrase, plain_text
from ipps.teaching.quiz import pictures
from ipps.teaching.quiz.question import Option, Question

_MOST_OPTIONS, _MOST_TIES, _MOST_TABU = 8, 2, 3
_MOST_SKIPPED = 20  # moves that had no rival
_MOST_LISTED = 5  # entries of the tabu list
_MOST_DRAWN, _MOST_MACHINES = 30, 5  # for a Gantt chart that the back of the room can read


class Candidate(NamedTuple):
    number: int  # its place in the frame's list
    move: str
    value: Any  # what the choice goes by: a number, or a rule's text
    is_tabu: bool
    is_refused: bool


def next_choice(frames: FrameSource[Any], track: str, place: int) -> int | None:
    """The next place whose move is a choice between several. It may raise `NotYet`."""
    for later in range(place + 1, place + 1 + _MOST_SKIPPED):
        if not frames.has(track, later):
            break
        frame = frames.frame(track, later)
        if frame.get("ahead") or frame["candidates"]["chosen"] is None:
            break
        if len(frame["candidates"]["ranking"]) > 1:
            return later
    return None


def move_poll(frames: FrameSource[Any], track: str, place: int) -> tuple[Poll, list[int]]:
    """The poll on the move to `place`, and the candidate that each option stands for."""
    instance = frames.instance
    before, now = frames.frame(track, place - 1), frames.frame(track, place)
    moves = now["candidates"]
    ranked = [_candidate(instance, moves, number) for number in moves["ranking"]]
    chosen = next(one for one in ranked if one.number == moves["chosen"])
    offered = sorted(_offered(ranked, chosen))
    measure = moves["columns"][1].lower()
    level = before["level"]["level"] if "level" in before else None
    if "level" in before and measure == "value":
        measure = before["level"]["measure"].lower()

    options = [
        Option(f"{one.move}: {_value(one)}", _mistake(one, chosen, measure, level))
        for one in offered
    ]
    ties = [i for i, one in enumerate(offered) if one != chosen and _is_tie(one, chosen)]
    where = f"{instance.name}, seed {frames.run.seed}. {plain_text(now['where'])}"
    text = f"{where}, iteration {now['iteration']}. Which move does the search take?"
    if "clock" in now:
        text = f"{where}, decision {now['iteration']}. Which operation does the rule pick?"
    text += f" Each option ends with its {measure}."
    if len(offered) < len(moves["rows"]):
        text += f" The right one is among these {len(offered)} of {len(moves['rows'])}."
    schedule = frames.records(track)[place - 1].schedule
    fits = 0 < len(schedule) <= _MOST_DRAWN and len(instance.machines) <= _MOST_MACHINES
    question = Question(
        "rule" if "clock" in now else "move",
        text,
        pictures.gantt(instance, schedule) if fits else "",
        tuple(options),
        offered.index(chosen),
        _reason(chosen, ranked, measure, level)
        + " A candidate that loses only the tie counts as right too." * bool(ties),
    )
    return Poll(question, _facts(instance, before, now, offered), ties), [c.number for c in offered]


def _candidate(instance: Instance, moves: Json, number: int) -> Candidate:
    move, cells, status = moves["rows"][number]
    is_tabu = status in (Status.TABU, Status.ASPIRATED)
    # When every move is tabu, the search takes the best of them all the same.
    is_refused = status == Status.TABU != moves["rows"][moves["chosen"]][2]
    return Candidate(number, _words(instance, move), cells[0], is_tabu, is_refused)


def _offered(ranked: list[Candidate], chosen: Candidate) -> list[Candidate]:
    """All candidates, or of many the best few, with the tabu ones that tempt most."""
    if len(ranked) <= _MOST_OPTIONS:
        return ranked
    others = [one for one in ranked if one != chosen]
    ties = [one for one in others if _is_tie(one, chosen)]
    refused = [one for one in others if one.is_refused]
    worse = [one for one in others if not (one.is_refused or _is_tie(one, chosen))]
    offered = [chosen, *refused[:_MOST_TABU], *worse, *ties[:_MOST_TIES]]
    return offered[:_MOST_OPTIONS]


def _is_tie(one: Candidate, chosen: Candidate) -> bool:
    return bool(one.value == chosen.value) and not one.is_refused


def _value(one: Candidate) -> str:
    return one.value if isinstance(one.value, str) else show(one.value)


def _mistake(one: Candidate, chosen: Candidate, measure: str, level: float | None) -> str:
    if _is_tie(one, chosen):
        return ""
    if level is None:
        return f"The rule prefers the {measure} {_value(chosen)} to {_value(one)}."
    if one.is_refused:
        if one.value < level:
            return f"{one.move} is tabu, and aspiration is switched off."
        cause = f"{_value(one)} is not below the aspiration level {show(level)}"
        return f"{one.move} is tabu, and {cause}."
    if chosen.is_tabu and not one.is_tabu:
        return (
            f"{one.move} is not tabu, but {chosen.move} is better, and is allowed because it "
            f"beats the aspiration level {show(level)}."
        )
    return f"{one.move} is allowed, but {_value(one)} is not the least: {_value(chosen)} is."


def _reason(chosen: Candidate, ranked: list[Candidate], measure: str, level: float | None) -> str:
    taken = f"{chosen.move}, with {_value(chosen)},"
    if level is None:
        return f"{taken} has the {measure} that the rule puts first."
    if all(one.is_tabu and not one.is_refused for one in ranked):
        return f"Every candidate is tabu, and {taken} is the best of them."
    if chosen.is_tabu:
        return f"{taken} is tabu, but allowed, since it beats the aspiration level {show(level)}."
    if ranked[0].is_refused and ranked[0].value != chosen.value:
        return (
            f"The least {measure}, {_value(ranked[0])}, belongs to a tabu move. "
            f"So {taken} is the best allowed move."
        )
    return f"{taken} has the least {measure} and is not tabu."


def _facts(
    instance: Instance, before: Json, now: Json, offered: list[Candidate]
) -> list[tuple[str, str]]:
    if "clock" in now:
        return [("Clock", show(now["clock"]["time"])), ("Rule", now["clock"]["facts"][0][1])]
    level, tabu = before["level"], before["tabu"]
    entries = [_words(instance, entry[0]) for entry in tabu["entries"]]
    listed = ("Tabu list", "\n".join(entries) or tabu["empty"])
    if len(entries) > _MOST_LISTED:
        listed = ("Tabu among these", "\n".join(c.move for c in offered if c.is_tabu) or "None.")
    return [
        (f"Current {level['measure'].lower()}", show(level["value"])),
        (level["title"], show(level["level"])),
        listed,
    ]


def _words(instance: Instance, move: Phrase) -> str:
    return " ".join(
        f"{piece}\N{NO-BREAK SPACE}{instance.operations[piece - 1][1].name}"
        if isinstance(piece, int)
        else piece
        for piece in move
    )
