"""A printable exercise of a few outer iterations, and its answer key, as HTML files."""

from collections.abc import Sequence
from hashlib import sha256
from html import escape
from itertools import pairwise
from math import ceil
from pathlib import Path

from ipps.charts.theme import part_colours
from ipps.model.instance import Instance, Machine, Part
from ipps.model.numbers import counted, show
from ipps.model.objectives import measure
from ipps.model.waiting import setups_in
from ipps.resources import PLAYER
from ipps.search.records import Iteration
from ipps.teaching.explaining import effect, why
from ipps.teaching.markup import Badges, name, number, table
from ipps.teaching.quiz import view
from ipps.teaching.quiz.question import LETTERS, Question

MOST_OPERATIONS = 30
_MOST_COLUMNS = 10
_BLANK = '<span class="blank"></span>'


def worksheet(
    records: Sequence[Iteration],
    goal: str,
    seed: int,
    answers: bool,
    questions: Sequence[Question] = (),
) -> str:
    """`records[0]` is given, and the student works out the rest. `goal` names the objective.

    Only the key has the seed, which would open it on any dashboard. A code pairs the two.
    """
    code = "".join(LETTERS[byte % len(LETTERS)] for byte in sha256(b"%d" % seed).digest()[:3])
    start, instance = records[0], records[0].loop.instance
    sheet = _Sheet(instance, goal.lower(), answers)
    title = f"{'Answer key' if answers else 'Worksheet'}: tabu search on {escape(instance.name)}"
    span = f"iterations {start.iteration + 1} to {records[-1].iteration}"
    body = [
        f"<h1>{title}</h1><p>Minimise the {sheet.goal}. Sheet {code}, {span}.",
        f" Seed {seed}.</p>" if answers else f" Name: {_BLANK * 4}</p>",
        "" if answers else sheet.problem(),
        sheet.decoding(start),
        sheet.rules(start),
        '<div class="iterations">',
        *(sheet.iteration(before, now) for before, now in pairwise(records)),
        "</div>",
        "<h2>3. Moments from other runs</h2>" * bool(questions),
        *(
            view.answered(question, count, None) if answers else view.asked(question, count)
            for count, question in enumerate(questions, 1)
        ),
    ]
    sheets = PLAYER / "colours.css", view.STYLE, Path(__file__).with_name("worksheet.css")
    style = "".join(path.read_text("utf-8") for path in sheets)
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>'
        f"<style>{style}</style><body>{''.join(body)}</body></html>"
    )


def _needs(part: Part) -> str:
    return f"{name(part.name)} must wait for all of {' and '.join(map(name, part.needs))}."


def _setups(machine: Machine) -> str:
    times = [
        f"{show(time)} from {name(earlier)} to {name(later)}"
        for earlier, row in machine.setups.items()
        for later, time in row.items()
    ]
    if machine.setup:
        times.append(f"{show(machine.setup)} for any {'other ' * bool(times)}change of family")
    return f"A set-up on {name(machine.name)} takes {', '.join(times)}." * bool(times)


class _Sheet:
    def __init__(self, instance: Instance, goal: str, answers: bool) -> None:
        self.instance, self.goal, self.answers = instance, goal, answers
        self.badges = Badges(instance)

    def answer(self, html: str, width: int = 1) -> str:
        return f'<span class="answer">{html}</span>' if self.answers else _BLANK * width

    def entries(self, record: Iteration) -> str:
        return (
            ", ".join(self.badges.move(entry, named=False) for entry in record.tabu_list) or "empty"
        )

    def problem(self) -> str:
        instance, rows = self.instance, []
        for index, (part, operation) in enumerate(instance.operations):
            after = (instance.operation_index[part.name, other] + 1 for other in operation.after)
            times = (f"{name(machine)} {show(time)}" for machine, time in operation.times.items())
            cells = (
                self.badges.named(index + 1),
                " ".join(map(self.badges, after)),
                ", ".join(times),
            )
            when = (f"{name(choice)}: {name(way)}" for choice, way in operation.when.items())
            further = [", ".join(when)] * bool(instance.choices)
            further += [name(instance.families[index])] * instance.has_setups
            rows.append([name(part.name), *cells, *further])
        facts = [
            f"{name(machine.name)} is {show(machine.transport)} away, each way."
            for machine in instance.machines
            if machine.transport
        ]
        facts += [_setups(machine) for machine in instance.machines]
        for part in instance.parts:
            if part.needs:
                facts.append(_needs(part))
            if part.release:
                facts.append(f"{name(part.name)} is released at {show(part.release)}.")
            if part.due is not None:
                weight = show(part.tardiness_weight)
                facts.append(f"{name(part.name)} is due at {show(part.due)}, with weight {weight}.")
        header = ["Part", "Operation", "After", "Machines and times"]
        header += ["Only if"] * bool(instance.choices) + ["Family"] * instance.has_setups
        return f"{table(header, rows)}<p>{' '.join(facts)}</p>"

    def decoding(self, start: Iteration) -> str:
        instance = self.instance
        order = " ".join(self.badges(instance.index_of(entry) + 1) for entry in start.schedule)
        further = " Any set-up comes between the two, and need not wait for the part."
        further *= instance.has_setups
        if instance.choices:
            further += " Take a skipped operation in its turn too, but give it no time."
        return (
            "<h2>1. Decode this solution</h2><p>Of the operations whose predecessors are placed, "
            "take the highest priority. Start it once its part and its machine are free, after "
            f"the machine's last operation and never in an earlier gap.{further}</p>"
            f"{self.solution(start)}{self.chart(start)}"
            f"<p>Order taken: {self.answer(order, 4)} &emsp; "
            f"{self.goal.capitalize()}: {self.answer(show(start.value))}</p>"
        )

    def solution(self, start: Iteration) -> str:
        """The two rows, cut into equal bands because paper does not scroll."""
        count = self.instance.tor
        width = ceil(count / ceil(count / _MOST_COLUMNS))
        operations = [self.badges(index + 1) for index in range(count)]
        priorities = list(map(str, start.solution.priorities))
        machines = list(map(name, start.solution.machines))
        bands = (
            table(
                ["Operation", *operations[band]],
                [["Priority", *priorities[band]], ["Machine", *machines[band]]],
            )
            for band in (slice(first, first + width) for first in range(0, count, width))
        )
        ways = "; ".join(
            f"{name(choice.part)}, {name(choice.name)}: <b>{name(way)}</b>"
            for choice, way in zip(self.instance.choices, start.ways, strict=True)
        )
        third = f"<p>Ways (a third row, which the paper does not have): {ways}.</p>" * bool(ways)
        return f'<div class="solution">{"".join(bands)}</div>{third}'

    def chart(self, start: Iteration) -> str:
        """An empty Gantt grid, or the filled one. Its length does not give the answer away."""
        makespan = measure(self.instance, start.schedule).makespan
        ticks = (digit * 10**power for power in range(-3, 15) for digit in (1, 2, 5))
        tick = next(tick for tick in ticks if 30 * tick > makespan)
        count = 5 * (int(makespan / tick) // 5 + 1) + 5
        colours, rows = part_colours(self.instance), []
        for machine in self.instance.machines:
            bars = "".join(
                f'<b style="left:{100 * e.start / tick / count:.3f}%;background:{colours[e.part]};'
                f'width:{100 * (e.end - e.start) / tick / count:.3f}%">'
                f"{self.instance.index_of(e) + 1}</b>"
                for e in start.schedule
                if e.machine == machine.name and self.answers
            )
            bars += "".join(
                f'<b class="setup" style="left:{100 * setup.start / tick / count:.3f}%;'
                f'width:{100 * setup.time / tick / count:.3f}%"></b>'
                for setup in setups_in(self.instance, start.schedule)
                if setup.later.machine == machine.name and self.answers
            )
            lane = f'<div class="lane">{"<i></i>" * count}{bars}</div>'
            rows.append(f"<div>{name(machine.name)}</div>{lane}")
        marks = "".join(f"<span>{show(tick * step)}</span>" for step in range(0, count, 5))
        return f'<div class="gantt">{"".join(rows)}<div></div><div class="axis">{marks}</div></div>'

    def rules(self, start: Iteration) -> str:
        rules = start.loop.rules
        memory = "There is no tabu list."
        if rules.tabu_length:
            memory = f"The tabu list holds the last {counted(rules.tabu_length, 'swap')}."
            memory += " A tabu swap is aspirated if it is below the level." * rules.aspiration
        return (
            f"<h2>2. Make the moves</h2><p>Each value is the best {self.goal} that the swap's "
            f"inner loop found. {memory} Mark each swap admissible (not on the list), tabu or "
            "aspirated, and take the best one allowed; on a tie, the earliest; if all are tabu, "
            "the best of all.</p>"
            f"<p>Before iteration {start.iteration + 1}: tabu list {self.entries(start)}; "
            f"iterations with no new best {start.stall}; "
            f"aspiration level {self.first_level(start)}.</p>"
        )

    def first_level(self, start: Iteration) -> str:
        return number(start.aspiration) if start.iteration else "as you found in task 1"

    def iteration(self, before: Iteration, now: Iteration) -> str:
        rows = [
            [
                self.badges.move(candidate.entry, named=False),
                show(candidate.value),
                self.answer(candidate.status + " ✓ taken" * (index == now.chosen), 2),
            ]
            for index, candidate in enumerate(now.candidates)
        ]
        taken = self.badges.move(now.candidate(now.chosen or 0).entry, named=False)
        reason = f'<p class="answer">{why(before, now)} {effect(before, now)}</p>'
        return (
            f"<section><h3>Iteration {now.iteration}</h3>{table(['Swap', 'Value', 'Status'], rows)}"
            f"<p>Taken: {self.answer(taken)}<br>Tabu list: {self.answer(self.entries(now), 3)}<br>"
            f"Level: {self.answer(show(now.aspiration))}<br>"
            f"No new best for: {self.answer(str(now.stall))}</p>"
            f"{reason * self.answers}</section>"
        )
