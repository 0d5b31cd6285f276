"""What the projector shows under the lecturer's bar, as HTML."""

from collections import Counter
from functools import lru_cache
from html import escape

import segno

from ipps.model.numbers import counted, show
from ipps.room import addresses
from ipps.room.addresses import Listening
from ipps.room.contest import Contest
from ipps.room.poll import Poll, Stage, Votes
from ipps.room.record import Record
from ipps.room.results import worst_first
from ipps.teaching.markup import name, soft
from ipps.teaching.quiz import pictures
from ipps.teaching.quiz.bank import label
from ipps.teaching.quiz.question import LETTERS

_MOST_LEADERS, _MOST_WORST = 8, 5


def button(text: str, command: str, value: str = "", style: str = "") -> str:
    """`text` is HTML."""
    attributes = f'class="{style}" data-do="{command}" data-value="{escape(value)}"'
    return f'<button type="button" {attributes}>{text}</button>'


@lru_cache(maxsize=32)
def joining(link: str, address: str, offered: tuple[str, ...], listening: Listening) -> str:
    code = segno.make(link, error="m", micro=False)
    picture = code.svg_inline(omitsize=True, light="#fff", border=4, title="QR code of the address")
    (place, _, letters), warning = link.rpartition("/"), ""
    if addresses.is_local(address):
        cause = (
            "ipps listens only on this computer. Stop it, start it again with "
            "<code>python run.py --host 0.0.0.0</code> or <code>ipps app --host 0.0.0.0</code>, "
            "and reopen the room in this tab."
        )
        if not addresses.is_local(offered[0]):
            cause = "This address opens only on this computer. Choose another below."
        elif listening.host in addresses.EVERY_INTERFACE:
            cause = "This computer is on no network. Join the students' one, and reload this page."
        warning = f'<p class="warning" role="status"><b>Phones cannot join yet.</b> {cause}</p>'
    options = "".join(
        f"<option{' selected' * (one == address)}>{escape(one)}</option>"
        for one in dict.fromkeys([*offered, address])
    )
    return (
        f'<div class="joining"><div class="code" data-room-code>{picture}</div><div>'
        "<h2>Scan the code, or open</h2>"
        f'<p class="link" data-room-link>{escape(place)}/<wbr>{letters}'
        f'</p><p>The room\'s code is <b class="letters">{letters}</b></p>{warning}'
        "<details><summary>Use another address</summary><p class='form'>"
        f'<select name="offered" data-do="address" data-value="offered" aria-label="Address">'
        f"{options}</select></p><p class='form'><input name='typed' aria-label='Address of a proxy'"
        f" placeholder='https://example.edu/ipps'>{button('Use this', 'address', 'typed')}</p>"
        "</details></div></div>"
    )


def poll(poll: Poll, number: int) -> str:
    """While a round is open its votes stay hidden, so that nobody follows the crowd."""
    question, is_revealed = poll.question, poll.stage is Stage.REVEALED
    rounds = [poll.rounds[0], poll.final_votes][: len(poll.rounds) - (poll.stage is Stage.VOTING)]
    rows = []
    for index, option in enumerate(question.options):
        is_right = is_revealed and poll.is_right(index)
        rows.append(
            f'<tr class="{"right" * is_right}"><th scope="row">{LETTERS[index]}</th>'
            f"<td>{name(option.text)} {'<i>✓ right</i>' * is_right}</td>"
            f"{''.join(_votes_for(votes, index) for votes in rounds)}</tr>"
        )
    titles = ["First round", "After talking"][: len(rounds)] if poll.rounds[1:] else []
    head = "".join(f'<th scope="col">{title}</th>' for title in titles)
    lead = "Talk it over with a neighbour." * (poll.stage is Stage.DISCUSSING)
    figure = (pictures.facts(poll.facts) if poll.facts else "") + question.picture
    votes = (
        f"""<table class="votes">{head and f"<tr><td></td><td></td>{head}</tr>"}{"".join(rows)}"""
        f'</table><div class="reason" role="status">{_explanation(poll) if is_revealed else lead}'
        "</div>"
    )
    if poll.is_about_the_page:
        text = f"<p><b>Question {number}.</b> {name(question.text)}</p>"
        return f'<div class="strip">{text}{votes}</div>'
    source = "From the question bank" if poll.bank_seed else escape(label(question.kind))
    return (
        f'<article class="question"><div><h2>Question {number} <small>{source}</small></h2>'
        f'<p>{name(question.text)}</p><div class="figure">{figure}</div></div>'
        f"<div>{votes}</div></article>"
    )


def _votes_for(votes: Votes, option: int) -> str:
    count = list(votes.values()).count(option)
    return _bar(count / (len(votes) or 1), count, "data-votes")


def _bar(share: float, figure: object, attribute: str = "") -> str:
    bar = f'<i style="width:{100 * share:.1f}%"></i>'
    return f'<td class="bar" {attribute}><div><span>{bar}</span><b>{figure}</b></div></td>'


def _explanation(poll: Poll) -> str:
    question, wrong = poll.question, poll.commonest_wrong()
    lines = [f"<b>{LETTERS[question.answer]} is right.</b> {name(question.reason)}"]
    if wrong is not None and (why := question.options[wrong].mistake):
        counts = Counter(o for o in poll.final_votes.values() if not poll.is_right(o))
        is_tied = list(counts.values()).count(counts[wrong]) > 1
        which = "One of the commonest wrong answers" if is_tied else "The commonest wrong answer"
        lines.append(f"<b>{which} was {LETTERS[wrong]}.</b> {name(why)}")
    return "".join(f"<p>{line}</p>" for line in lines)


def leaderboard(contest: Contest, record: Record, opened: str) -> str:
    """`opened` is the nickname of the student whose Gantt chart is on show."""
    standings, chart = contest.standings, ""
    leaders = [record.students[number].nickname for number in standings.ranking()[:_MOST_LEADERS]]
    most = max(3, leaders.index(opened) + 1) if opened in leaders else _MOST_LEADERS
    lines = {
        standings.bound_label: standings.bound,
        "Tabu search": standings.search,
        "First schedule": contest.start.value,
    }

    def row(style: str, place: object, who: str, value: float, opener: str = "") -> str:
        bar = _bar(value / (max(lines.values()) or 1), show(value, 2))
        cells = f'<th scope="row">{place}</th><td>{who}</td>{bar}<td>{opener}</td>'
        return f'<tr class="{style}">{cells}</tr>'

    # By value and place, so that a line stands above the students who only reach it.
    rows = [(value, 0, row("line", "", title, value)) for title, value in lines.items()]
    for place, number in enumerate(standings.ranking()[:most], 1):
        student, value = record.students[number], standings.bests[number]
        opener = button("Gantt chart", "winner", student.nickname, "quiet") * contest.is_over
        if contest.is_over and student.nickname == opened:
            opener = button("Close", "winner", "", "quiet")
            gantt = pictures.gantt(contest.challenge.instance, contest.best_schedules[number])
            title = f"{name(student.label)} reached {show(value, 2)}"
            chart = f'<div class="figure" data-room-gantt><h2>{title}</h2>{gantt}</div>'
        style = "right" * (value < standings.search)
        rank = place if value < contest.start.value else ""
        rows.append(
            (
                value,
                place,
                row(
                    style,
                    rank,
                    name(student.label),
                    value,
                    opener,
                ),
            )
        )
    beaten = sum(value < standings.search for value in standings.bests.values())
    aim = "Match" if standings.search <= standings.bound else "Beat"
    title = "The contest is over" if contest.is_over else f"{aim} the tabu search"
    return (
        f"<h2>{title} <small>{escape(standings.measure)} on {name(standings.shop)}, where less is "
        f"better</small></h2><p>{counted(len(standings.bests), 'student')} took part, and {beaten} "
        f"beat the tabu search{'' if contest.is_over else ' so far'}.</p>"
        '<article class="question"><div><table class="votes leaders" data-room-leaders>'
        f"{''.join(html for *_, html in sorted(rows))}</table></div>{chart}</article>"
    )


def names(record: Record) -> str:
    switch = button("Ask for names", "names", "on")
    text = "Students have made-up nicknames. If you ask, each can type a name in its place."
    if record.asks_names:
        switch = button("Stop asking for names", "names", "off")
        text = "A name that you remove goes back to its nickname, and keeps its votes."
    entries = []
    for student in record.students:
        remove = button("Remove", "remove-name", student.nickname, "quiet")
        entries.append(f"<li>{name(student.label)}{remove * bool(student.name)}</li>")
    return (
        f"<h2>Students and names</h2><p class='form'>{switch} {text}</p>"
        f'<ul class="names">{"".join(entries)}</ul>'
    )


def results(record: Record) -> str:
    """It names no student, since the whole room sees it."""
    rows = ""
    for number, poll in worst_first(record)[:_MOST_WORST]:
        right, votes = poll.right_among(poll.final_votes), len(poll.final_votes)
        text = f"{soft(escape(label(poll.question.kind)))} {name(poll.question.text)}"
        bar = _bar(right / votes, f"{right} of {votes} right")
        rows += f'<tr><th scope="row">{number}</th><td>{text}</td>{bar}</tr>'
    sizes = counted(len(record.students), "student"), counted(len(record.revealed), "question")
    contests = f" and {counted(len(record.contests), 'contest')}" * bool(record.contests)
    return (
        f"<h2>Results <small>{', '.join(sizes)}{contests}</small></h2><p class='form'>"
        f"{button('Download answers and scores (CSV)', 'download', 'answers')}"
        f"{button('Download the questions, worst first (CSV)', 'download', 'questions')}</p>"
        + f'<p>These questions went worst.</p><table class="votes worst">{rows}</table>'
        * bool(rows)
    )
