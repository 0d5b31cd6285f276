"""The lecturer's bar above every page, and which board stands under it."""

from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

from ipps.formats import examples
from ipps.formats.workspace import Workspace
from ipps.room import contest
from ipps.room.addresses import Listening
from ipps.room.following import Step
from ipps.room.poll import Stage
from ipps.room.room import Room
from ipps.room.screen import Page
from ipps.room.web import boards
from ipps.room.web.boards import button
from ipps.teaching.quiz.bank import KINDS

PAGE_QUESTION, NEXT_MOVE, ANY_KIND = "page", "move", "bank:"
MINUTES = ("3", "5", "10", "1")


@dataclass
class Console:
    """What one of the lecturer's tabs has chosen to see."""

    offered: list[str]
    address: str
    listening: Listening
    panel: str  # one that covers the room's question or contest, if any
    page: Page | None = None
    winner: str = ""  # the nickname whose Gantt chart is open
    notice: str = ""
    waiting_for: str = ""


def parts(room: Room, console: Console) -> dict[str, Any]:
    """The fields of `LecturerParts` in browser/types.d.ts. Counts and buttons travel apart, so
    that a vote never redraws a button under the lecturer's finger.
    """
    link, joined = f"{console.address}room/{room.code}", len(room.students.all)
    poll, running = room.poll, room.contest
    counts = f"<span data-room-joined>{joined} joined</span>"
    if poll:
        votes = poll.rounds[-1] if poll.stage is Stage.VOTING else poll.final_votes
        counts += f"<b data-room-answered>{len(votes)} answered</b>"
    address = button(f"Code {room.code}", "panel", "join", "quiet")
    address += f"<span data-room-link>{escape(link)}</span>"
    is_timed = running and not running.is_over
    return {
        "turn": room.turn,
        "panel": console.panel,
        "chosen": console.address * (console.address != console.offered[0]),
        "address": "" if console.panel == "join" else address,
        "counts": counts,
        "seconds": round(running.ends_at - room.clock()) if running and is_timed else None,
        "actions": _actions(room, console),
        "menu": _menu(room),
        "notice": console.notice or console.waiting_for,
        "board": _board(room, console, link),
    }


def questions_on(room: Room, page: Page | None, step: Step | None) -> dict[str, str]:
    """The questions that the lecturer's page has to offer, the likeliest first."""
    offered = {}
    if page and page.question:
        asked = ((poll.question.text, poll.question.options) for poll in room.record.polls)
        if (page.question.text, page.question.options) not in asked:
            offered[PAGE_QUESTION] = "This page's question"
    if step and step.has_move:
        offered[NEXT_MOVE] = "The next move"
    return offered


def contest_shops(page: Page | None) -> dict[str, Workspace]:
    example = examples.EXAMPLES[examples.BEATABLE]
    beatable = Workspace(examples.load(examples.BEATABLE), seed=example.seed)
    own = page and page.workspace
    fits = own and own.instance.tor <= contest.MOST_OPERATIONS and own.instance != beatable.instance
    return {examples.BEATABLE: beatable} | ({"own": own} if own and fits else {})


def _actions(room: Room, console: Console) -> str:
    poll = room.poll
    if console.waiting_for:
        return ""
    back = button("Back to the page", "put-away")
    if console.panel:
        back = button("Back" if room.activity else "Back to the page", "panel")
    elif not room.activity:
        back = ""
    if not room.is_busy:
        return back + _question_choice(room, console) + button("Ask the room", "ask", "", "primary")
    back = back if console.panel else ""
    if not poll:
        return back + button("One more minute", "longer") + button("End the contest", "stop")
    if poll.stage is Stage.DISCUSSING:
        back += button("Ask again", "ask-again")
    elif len(poll.rounds) == 1:
        back += button("Show the votes", "show-votes")
    return back + button("Reveal", "reveal", "", "primary")


def _question_choice(room: Room, console: Console) -> str:
    own = questions_on(room, console.page, room.step) | {ANY_KIND: "A question from the bank"}
    # The first stands for whatever is likeliest at the moment of the click.
    (_, likeliest), *others = own.items()
    kinds = {ANY_KIND + name: f"Bank: {kind.label}" for name, kind in KINDS.items()}
    first = _options({"": likeliest, **dict(others)})
    return (
        f'<select name="question" aria-label="What to ask">{first}'
        f'<optgroup label="One kind from the bank">{_options(kinds)}</optgroup></select>'
    )


def _options(labels: Mapping[str, str]) -> str:
    return "".join(
        f'<option value="{key}">{escape(label)}</option>' for key, label in labels.items()
    )


def _menu(room: Room) -> str:
    entries = [
        button("Withdraw the question", "put-away") * bool(room.poll and room.is_busy),
        button("Contest", "panel", "contest") * (not room.is_busy),
        button("Students and names", "panel", "names"),
        button("Results", "panel", "results"),
        button("Stop Follow me", "follow", "off")
        if room.follows
        else button("Follow me", "follow", "on"),
        button("End the room", "end"),
    ]
    return "".join(entries)


def _board(room: Room, console: Console, link: str) -> str:
    match console.panel:
        case "join":
            return boards.joining(link, console.address, tuple(console.offered), console.listening)
        case "names":
            return boards.names(room.record)
        case "results":
            return boards.results(room.record)
        case "contest":
            return _contest_form(console.page)
    if room.poll:
        return boards.poll(room.poll, len(room.record.polls))
    return boards.leaderboard(room.contest, room.record, console.winner) if room.contest else ""


def _contest_form(page: Page | None) -> str:
    shops = {key: run.instance.name for key, run in contest_shops(page).items()}
    minutes = {m: f"{m} minute{'s' * (m != '1')}" for m in MINUTES}
    return (
        "<h2>A contest against the tabu search</h2><p>Everyone gets the same schedule, and "
        "improves it by moving operations and changing machines. You can use the open instance "
        f"if it has at most {contest.MOST_OPERATIONS} operations.</p><p class='form'>"
        f'<select name="shop" aria-label="Shop">{_options(shops)}</select>'
        f'<select name="minutes" aria-label="Time">{_options(minutes)}</select>'
        f"{button('Start the contest', 'contest', '', 'primary')}</p>"
    )
