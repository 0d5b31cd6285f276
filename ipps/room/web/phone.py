"""What a student's phone shows. This is the one place where anything is given to a phone."""

from html import escape
from typing import Any

from ipps.model.numbers import counted, show
from ipps.room.contest import Contest
from ipps.room.following import Step
from ipps.room.poll import Poll, Stage
from ipps.room.room import Room
from ipps.teaching.by_hand import Attempt
from ipps.teaching.frames import pictures
from ipps.teaching.markup import Badges, name, soft
from ipps.teaching.quiz.pictures import facts
from ipps.teaching.quiz.question import LETTERS

_NOTHING = dict.fromkeys(["ballot", "vote", "frame", "seconds"]) | {"above": "", "below": ""}


def parts(room: Room, student: int) -> dict[str, Any]:
    """The fields of `PhoneParts` in browser/types.d.ts."""
    me, record = room.students.all[student], room.record
    score = f"{record.score(student)} of {len(record.revealed)} right" * bool(record.revealed)
    shown = _NOTHING | {
        "code": room.code,
        "who": f"<b data-nickname>{name(me.label)}</b> <span data-score>{score}</span>",
        "name": me.name if record.asks_names and not me.name_removed else None,
        "ended": room.has_ended,
    }
    if room.has_ended:
        return shown | {"name": None, "above": _heading("The room has ended", "Thank you.")}
    if room.poll:
        vote = room.poll.rounds[-1].get(student)
        html = _poll(room.poll, len(record.polls), student)
        if (step := room.asked_at) and step.frame and room.follows:
            shown |= {"shop": step.shop, "frame": step.frame}
        return shown | {"above": html, "ballot": room.ballot, "vote": vote}
    if room.contest:
        return shown | _contest(room.contest, student, room.contest.ends_at - room.clock())
    return shown | _following(room.step if room.follows else None)


def _heading(title: str, text: str) -> str:
    return f"<h1>{title}</h1><p>{text}</p>"


def _following(step: Step | None) -> dict[str, Any]:
    waiting = "The next question will appear here by itself."
    if not step:
        return {"above": _heading("You are in", waiting)}
    link = soft("This instance is too large for a link to your own dashboard.")
    if step.link:
        link = (
            f'<a class="button" href="../{escape(step.link)}" target="_blank" rel="noopener">'
            "Open this in my own dashboard</a>"
        )
    if not step.frame:
        text = f"The lecturer is on the page {escape(step.title)}. {waiting}"
        return {"above": _heading("You are in", text) + link}
    if step.is_open:
        link += '<p class="lead">The next move is still open. This is the step before it.</p>'
    return {"above": link, "shop": step.shop, "frame": step.frame}


def _poll(poll: Poll, number: int, student: int) -> str:
    question, pick = poll.question, poll.vote_of(student)
    options = []
    for index, option in enumerate(question.options):
        style = mark = ""
        if poll.stage is Stage.REVEALED and poll.is_right(index):
            style, mark = " right", f"<i>✓ {'yours' if index == pick else 'right'}</i>"
        elif poll.stage is Stage.REVEALED and index == pick:
            style, mark = " wrong", "<i>✗ yours</i>"
        options.append(
            f'<button type="button" class="option{style}" data-option="{index}"'
            f"{' disabled' * (poll.stage is not Stage.VOTING)}>"
            f"<b>{LETTERS[index]}</b><span>{name(option.text)}</span>{mark}</button>"
        )
    lead = ""
    if poll.stage is Stage.REVEALED:
        lead = _verdict(poll, pick)
    elif poll.stage is Stage.DISCUSSING:
        lead = '<p class="lead">Talk it over with a neighbour. You can vote again in a moment.</p>'
    elif poll.rounds[1:]:
        first = (
            f" You first chose {LETTERS[poll.rounds[0][student]]}."
            if student in poll.rounds[0]
            else ""
        )
        lead = f'<p class="lead">Please vote again.{first}</p>'
    # A move's Gantt chart is on the projector, and would push the options off a phone.
    picture = facts(poll.facts) if poll.facts else question.picture
    return (
        f'<article class="question"><h1>Question {number}</h1>{lead}<p>{name(question.text)}</p>'
        f'<div class="figure">{picture}</div>'
        f'<div class="options" role="group" aria-label="Options">{"".join(options)}</div></article>'
    )


def _verdict(poll: Poll, pick: int | None) -> str:
    question = poll.question
    verdict, lines = "right", [f"<b>✓ Right.</b> {name(question.reason)}"]
    if not poll.is_right(pick):
        verdict, said = "none", "<b>You did not vote.</b>"
        if pick is not None:
            verdict = "wrong"
            said = f"<b>✗ Not {LETTERS[pick]}.</b> {name(question.options[pick].mistake)}"
        lines = [said, f"<b>The answer is {LETTERS[question.answer]}.</b> {name(question.reason)}"]
    text = "".join(f"<p>{line}</p>" for line in lines)
    return f'<div class="lead" data-verdict="{verdict}" role="status">{text}</div>'


def _contest(contest: Contest, student: int, seconds: float) -> dict[str, Any]:
    standings, instance = contest.standings, contest.challenge.instance
    attempt, now = contest.attempt(student), contest.current(student)
    best = standings.bests.get(student, contest.start.value)
    figures = {
        "Now": now.value,
        "Your best": best,
        "Tabu search": standings.search,
        standings.bound_label: standings.bound,
    }
    if contest.is_over:
        del figures["Now"]
    cells = "".join(
        f"<div>{label}<b>{show(value, 2)}</b></div>" for label, value in figures.items()
    )
    title = f"Lower the {standings.measure.lower()}"
    below, schedule = _editor(attempt), now.schedule
    if contest.is_over:
        title, schedule = "Time is up", contest.best_schedules.get(student, contest.start.schedule)
        below = f'<p class="lead" role="status">{_placing(contest, student)}</p>'
    first_end = pictures.end_of(instance, contest.start.schedule)
    frame = attempt.frame(first_end)
    if contest.is_over:
        picture = pictures.picture(instance, schedule)
        frame = {"picture": picture, "until": pictures.axis_end([first_end]), "moved": []}
    return {
        "above": f'<h1>{title} <span data-seconds></span></h1><div class="figures">{cells}</div>',
        "below": below,
        "seconds": None if contest.is_over else round(seconds),
        "shop": pictures.shop(instance),
        "frame": frame,
    }


def _placing(contest: Contest, student: int) -> str:
    standings = contest.standings
    if student not in standings.bests:
        return "You did not take part this time."
    if standings.bests[student] == contest.start.value:
        return "You found nothing better than the first schedule this time."
    best, place = standings.bests[student], standings.ranking().index(student) + 1
    outcome = "The tabu search stayed ahead of you."
    if best <= standings.search:
        outcome = f"You {'matched' if best == standings.search else 'beat'} the tabu search."
    among = counted(len(standings.bests), "student")
    return f"<b>{outcome}</b> You are number {place} of the {among} who took part."


def _editor(attempt: Attempt) -> str:
    """The solution's two rows, turned on their side to fit a phone."""
    badges, instance = Badges(attempt.instance), attempt.instance
    hint = "Drag a bar, tap another machine, or swap two priorities. The highest goes first."
    hint += " You can also make a part another way." * bool(instance.choices)
    if attempt.held is not None:
        hint = "Now tap the priority to swap it with."
    if attempt.notice:
        hint = f"<b>{name(attempt.notice)}</b>"
    rows = "".join(
        f'<tr class="{"" if attempt.is_done(index) else "skipped"}"><th scope="row">'
        f"{badges.named(index + 1)}</th><td>{attempt.priority_chip(index)}</td>"
        f"<td>{attempt.machine_chips(index)}</td></tr>"
        for index in range(instance.tor)
    )
    ways = "".join(
        f'<tr><th scope="row" colspan="2">{name(f"{choice.part}: {choice.name}")}</th>'
        f"<td>{attempt.way_chips(number)}</td></tr>"
        for number, choice in enumerate(instance.choices)
    )
    return (
        f'<p class="hint">{hint}</p><table class="editor"><tr><th>Operation</th><th>Priority</th>'
        f"<th>Machine and time</th></tr>{ways}{rows}</table><p class='buttons'>"
        f'<button type="button" data-pick="undo"{" disabled" * (not attempt.earlier)}>Undo</button>'
        '<button type="button" data-pick="restart">Start over</button></p>'
    )
