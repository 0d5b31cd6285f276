"""The panels of the Step page as HTML: candidates, tabu list, levels, pseudo-code, solution."""

from collections.abc import Collection, Sequence
from itertools import groupby

import numpy as np

from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.model.schedule import Solution
from ipps.search.records import Event, Iteration, Status
from ipps.teaching import pseudocode
from ipps.teaching.explaining import changed, number, stays
from ipps.teaching.markup import Badges, card, name, soft, table, tag

_MOST_ROWS = 500
_STATUS_TAGS = {
    Status.ADMISSIBLE: tag("admissible"),
    Status.TABU: tag("✕ tabu", "red"),
    Status.ASPIRATED: tag("★ aspirated", "amber"),
}


def panel(kind: str, title: str, body: str, aside: str = "") -> str:
    header = f"<header><b>{title}</b><span>{aside}</span></header>"
    return f'<section class="panel {kind}">{header}{body}</section>'


def story(html: str) -> str:
    return f'<div class="story"><p>{html}</p></div>'


def pickable(value: object) -> str:
    return f' data-pick="{value}" tabindex="0" role="button"'


def event_tags(before: Iteration | None, now: Iteration) -> str:
    if before is None:
        return tag("start", "blue")
    tags = [
        tag("★ aspiration", "amber") * bool(now.events & Event.ASPIRATION),
        tag("! forced", "red") * now.forced,
        tag("↓ new best", "green") * bool(now.events & Event.NEW_BEST),
        tag("↘ downhill", "blue") * (before.best_cost <= now.cost < before.cost),
        tag("↗ uphill", "red") * bool(now.events & Event.UPHILL),
        tag("→ sideways") * (now.cost == before.cost),
    ]
    return "".join(tags)


def candidates(now: Iteration, *, can_enter: bool = False, asking: bool = False) -> str:
    """Ranked by value. While `asking`, they stay in the order drawn and show no verdict."""
    count, badges = len(now.moves.costs), Badges(now.loop.instance)
    if not count:
        waiting = (
            "None yet. They are drawn in the next iteration." if not now.stop_reason else "None."
        )
        return panel("candidates", "Candidates", f'<p class="soft">{waiting}</p>')
    rows = []
    order = range(count) if asking else np.argsort(now.moves.costs, kind="stable").tolist()
    for index in order[: None if asking else _MOST_ROWS]:
        candidate, taken = now.candidate(index), index == now.chosen and not asking
        status = "" if asking else _STATUS_TAGS[candidate.status]
        action = "choose" if asking else "inner loop ›" * can_enter
        rows.append(
            f'<tr class="{"chosen" * taken}"{pickable(index) if action else ""}>'
            f'<td class="soft">{index + 1}</td><td>{badges.move(candidate.entry)}</td>'
            f"<td><b>{show(candidate.value)}</b></td>"
            f"<td>{status}{' <b class=taken>✓ taken</b>' * taken}</td>"
            f'<td class="action">{action}</td></tr>'
        )
    move = "Swap" if now.loop.kind.swaps else "Move"
    header = f'<th title="The order drawn">#</th><th>{move}</th><th>Value</th>'
    body = _scrolling(f"{header}<th>{'' if asking else 'Status'}</th><th></th>", rows)
    shown = f"{len(rows)} of {count}" if len(rows) < count else count
    return panel(
        "candidates", "Candidates", body, f"{shown}, {'as drawn' if asking else 'best first'}"
    )


def neighbours(now: Iteration, ahead: Iteration) -> str:
    """The moves that are open from `now`, each against its value."""
    badges, rows = Badges(now.loop.instance), []
    for candidate in sorted(ahead.candidates, key=lambda candidate: candidate.value):
        verdict = tag("↘ better", "green") if candidate.value < now.value else tag("↗ worse", "red")
        verdict = tag("→ the same") if candidate.value == now.value else verdict
        rows.append([badges.move(candidate.entry), number(candidate.value), verdict])
    body = table(["Move", "Value", f"Against {show(now.value)}"], rows)
    return panel("candidates", "The moves from here", body)


def tabu_list(before: Iteration | None, now: Iteration) -> str:
    """Newest first. With `before`, what entered and what left is marked."""
    length, badges = now.loop.rules.tabu_length, Badges(now.loop.instance)
    if not length:
        return panel("tabu", "Tabu list", '<p class="soft">Switched off: nothing is tabu.</p>')
    moved = before is not None and now.chosen is not None
    rows = []
    for place, entry in list(enumerate(now.tabu_list))[: -_MOST_ROWS - 1 : -1]:
        entered = moved and place == len(now.tabu_list) - 1
        rows.append(
            f'<tr class="{"entered" * entered}">'
            f"<td>{badges.move(entry)} {tag('+ in', 'blue') * entered}</td>"
            f"<td>{stays(now, place)} more</td></tr>"
        )
    body = _scrolling("<th>Forbidden</th><th>Stays</th>", rows) if rows else soft("Empty.")
    if before and moved and len(before.tabu_list) == length:
        left = before.tabu_list[0]
        fate = "still listed" if left in now.tabu_list else "free again"
        body += f"<footer>{badges.move(left)} {tag('− out')} {fate}</footer>"
    return panel("tabu", "Tabu list", body, f"{len(now.tabu_list)} of {length}")


def _scrolling(header: str, rows: Sequence[str]) -> str:
    return (
        f'<div class="scroll"><table class="plain"><thead><tr>{header}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )


def levels(before: Iteration | None, now: Iteration, measure: str) -> str:
    rules, old = now.loop.rules, before or now
    dropped = now.best_cost < old.best_cost
    drop = tag(f"↓ from {show(old.best)}", "green") if dropped else soft("best so far")
    level = "Aspiration level" if rules.aspiration else "Best (aspiration off)"
    share = 100 * now.stall / rules.stall_limit
    meter = f'<div class="meter"><div style="width:{share:.0f}%"></div></div>'
    cards = [
        card(measure, show(now.value), soft(f"was {show(old.value)}") * (old.cost != now.cost)),
        card(level, show(now.aspiration), drop, "aspiration" + " dropped" * dropped),
        card("Stall count", now.stall, soft(f"of {rules.stall_limit}"), "stall", meter),
    ]
    return f'<section class="levels">{"".join(cards)}</section>'


def code(now: Iteration, active: pseudocode.Line) -> str:
    items = "".join(
        f'<li class="{"active" * (line is active)}">{text}</li>'
        for line, text in pseudocode.lines(now.loop.kind).items()
    )
    return panel("code", "Pseudo-code", f"<ol>{items}</ol>")


def solution_change(before: Iteration | None, now: Iteration) -> str:
    old, new = (before or now).solution, now.solution
    priorities, machines = changed(before, now)
    return two_rows(
        now.loop.instance,
        _cells([str(p) for p in old.priorities], [str(p) for p in new.priorities], priorities),
        _cells(list(map(name, old.machines)), list(map(name, new.machines)), machines),
    )


def solution_rows(instance: Instance, solution: Solution, marked: Collection[int]) -> str:
    def cells(row: Sequence[str]) -> list[str]:
        return [
            f'<td class="{"changed" * (i in marked)}">{cell}</td>' for i, cell in enumerate(row)
        ]

    priorities = [str(priority) for priority in solution.priorities]
    return two_rows(instance, cells(priorities), cells(list(map(name, solution.machines))))


def _cells(old: Sequence[str], new: Sequence[str], different: Sequence[int]) -> list[str]:
    cells = [f"<td>{cell}</td>" for cell in new]
    for index in different:
        cells[index] = f'<td class="changed"><s>{old[index]}</s> {new[index]}</td>'
    return cells


def two_rows(instance: Instance, priorities: Sequence[str], machines: Sequence[str]) -> str:
    """The solution table around its two rows of finished `<td>` cells."""
    badges = Badges(instance)
    parts = "".join(
        f'<th colspan="{len(list(group))}">{name(part)}</th>'
        for part, group in groupby(part.name for part, _ in instance.operations)
    )
    label = badges.named if instance.tor <= 14 else badges
    even = f'style="width:{90 / instance.tor:.2f}%"'  # The columns hold still between steps.
    operations = "".join(f"<td {even}>{label(index + 1)}</td>" for index in range(instance.tor))
    return (
        f'<div class="scroll solution"><table><tr><th></th>{parts}</tr>'
        f"<tr><th>Operation</th>{operations}</tr><tr><th>Priority</th>{''.join(priorities)}</tr>"
        f"<tr><th>Machine</th>{''.join(machines)}</tr></table></div>"
    )
