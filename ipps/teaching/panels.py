"""The panels of the Step page as HTML: candidates, tabu list, levels, pseudo-code, solution."""

from collections.abc import Collection, Sequence
from itertools import groupby

import numpy as np

from ipps.model.instance import Instance
from ipps.model.numbers import counted, show
from ipps.model.schedule import Solution
from ipps.search.records import Event, Iteration, Status
from ipps.teaching import pseudocode
from ipps.teaching.explaining import changed, stays
from ipps.teaching.markup import Badges, name, tag

_MOST_ROWS = 500
_STATUS_TAGS = {
    Status.ADMISSIBLE: tag("admissible"),
    Status.TABU: tag("✕ tabu", "red"),
    Status.ASPIRATED: tag("★ aspirated", "amber"),
}


def panel(kind: str, title: str, body: str, aside: str = "") -> str:
    return f'<section class="panel {kind}"><header><b>{title}</b><span>{aside}</span></header>{body}</section>'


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
    body = (
        '<div class="scroll"><table class="plain"><thead><tr><th title="The order drawn">#</th>'
        f"<th>{move}</th><th>Value</th><th>{'' if asking else 'Status'}</th><th></th></tr></thead>"
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )
    shown = f"{len(rows)} of {count}" if len(rows) < count else count
    return panel(
        "candidates", "Candidates", body, f"{shown}, {'as drawn' if asking else 'best first'}"
    )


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
            f'<tr class="{"entered" * entered}"><td>{badges.move(entry)} {tag("+ in", "blue") * entered}</td>'
            f"<td>{stays(now, place)} more</td></tr>"
        )
    body = '<p class="soft">Empty.</p>'
    if rows:
        body = (
            '<div class="scroll"><table class="plain"><thead><tr><th>Forbidden</th><th>Stays</th></tr>'
            f"</thead><tbody>{''.join(rows)}</tbody></table></div>"
        )
    if before and moved and len(before.tabu_list) == length:
        body += f"<footer>{badges.move(before.tabu_list[0])} {tag('− out')} free again</footer>"
        if before.tabu_list[0] in now.tabu_list:
            body = body.replace("free again</footer>", "but listed again</footer>")
    return panel("tabu", "Tabu list", body, f"{len(now.tabu_list)} of {length}")


def levels(before: Iteration | None, now: Iteration, measure: str) -> str:
    rules = now.loop.rules
    dropped = before is not None and now.best_cost < before.best_cost
    drop = tag(f"↓ from {show(before.best)}", "green") if before and dropped else ""
    was = (
        f'<span class="soft">was {show(before.value)}</span>'
        if before and before.cost != now.cost
        else ""
    )
    share = 100 * now.stall / rules.stall_limit
    return (
        '<section class="levels">'
        f'<div class="panel"><header><b>{measure}</b></header><p><big>{show(now.value)}</big> {was}</p></div>'
        f'<div class="panel aspiration{" dropped" * dropped}"><header>'
        f"<b>{'Aspiration level' if rules.aspiration else 'Best (aspiration off)'}</b></header>"
        f"<p><big>{show(now.aspiration)}</big> {drop or '<span class=soft>best so far</span>'}</p></div>"
        f'<div class="panel stall" title="{counted(now.stall, "iteration")} in a row with no new best">'
        f"<header><b>Stall count</b></header><p><big>{now.stall}</big> "
        f'<span class="soft">of {rules.stall_limit}</span></p>'
        f'<div class="meter"><div style="width:{share:.0f}%"></div></div></div></section>'
    )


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


def solution_rows(instance: Instance, solution: Solution, marked: Collection[int] = ()) -> str:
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
    operations = "".join(f"<td>{label(index + 1)}</td>" for index in range(instance.tor))
    return (
        f'<div class="scroll solution"><table><tr><th></th>{parts}</tr>'
        f"<tr><th>Operation</th>{operations}</tr><tr><th>Priority</th>{''.join(priorities)}</tr>"
        f"<tr><th>Machine</th>{''.join(machines)}</tr></table></div>"
    )
