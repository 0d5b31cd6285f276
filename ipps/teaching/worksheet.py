"""A printable exercise of a few outer iterations, and its answer key, as HTML files."""

from collections.abc import Iterator, Sequence
from hashlib import sha256
from html import escape
from itertools import islice, pairwise
from math import ceil
from pathlib import Path

from ipps.charts import limits
from ipps.charts.theme import part_colours
from ipps.model.instance import Instance, Machine, Part
from ipps.model.numbers import counted, show
from ipps.model.objectives import measure
from ipps.model.schedule import Schedule, ScheduledOperation
from ipps.model.shop_limits.usage import down_windows, resource_use
from ipps.model.waiting import setups_in
from ipps.resources import PLAYER
from ipps.search.records import Iteration
from ipps.teaching.explaining import effect, why
from ipps.teaching.markup import Badges, name, number, table
from ipps.teaching.quiz import view
from ipps.teaching.quiz.question import LETTERS, Question

MOST_OPERATIONS = 30
_MOST_COLUMNS = 10
_MOST_SHADED = 60  # windows on one machine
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


def _down_time(machine: Machine) -> str:
    def spans(windows: Sequence[Sequence[float]]) -> str:
        return ", ".join(f"from {show(start)} to {show(end)}" for start, end in windows)

    times = [spans(machine.down)] * bool(machine.down)
    if (cycle := machine.cycle) and cycle.down:
        times.append(f"{spans(cycle.down)} in every cycle of {show(cycle.length)}")
    pauses = "pauses an operation meanwhile" if machine.pauses else "cannot pause an operation"
    return f"{name(machine.name)} is down {' and '.join(times)}. It {pauses}." * bool(times)


def _travel(machine: Machine) -> str:
    times = [f"{show(time)} to {name(other)}" for other, time in machine.travel.items() if time]
    return f"Travel from {name(machine.name)} takes {', '.join(times)}." * bool(times)


def _limit_rules(instance: Instance) -> Iterator[str]:
    if instance.has_travel:
        yield "Between two operations of a part lies the travel from one machine to the other."
    if instance.resources:
        yield (
            "An operation holds the resources that it uses from its start to its end. It waits "
            "until enough units are past their last operation, and takes those freed last."
        )
    if instance.has_down_time:
        yield (
            "An operation starts while its machine is up. Unless the machine pauses, the operation "
            "must fit whole before the next down time, or else waits until after it."
            + " Only up time counts towards a set-up."
            * instance.has_setups
        )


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
            uses = (f"{units} × " * (units > 1) + name(r) for r, units in operation.uses.items())
            further += [", ".join(uses)] * bool(instance.resources)
            rows.append([name(part.name), *cells, *further])
        facts = [
            f"{name(machine.name)} is {show(machine.transport)} away, each way."
            for machine in instance.machines
            if machine.transport
        ]
        facts += [_setups(machine) for machine in instance.machines]
        facts += filter(
            None, (fact(m) for fact in (_down_time, _travel) for m in instance.machines)
        )
        facts += [f"{name(r.name)} has {counted(r.capacity, 'unit')}." for r in instance.resources]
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
        header += ["Uses"] * bool(instance.resources)
        return f"{table(header, rows)}<p>{' '.join(facts)}</p>"

    def decoding(self, start: Iteration) -> str:
        instance = self.instance
        order = " ".join(self.badges(instance.index_of(entry) + 1) for entry in start.schedule)
        further = " Any set-up comes between the two, and need not wait for the part."
        further *= instance.has_setups
        if instance.choices:
            further += " Take a skipped operation in its turn too, but give it no time."
        further += "".join(f" {rule}" for rule in _limit_rules(instance))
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
        lanes = self.lanes(start.schedule if self.answers else Schedule(), tick * count)
        rows = [
            f'<div>{name(row)}</div><div class="lane">{"<i></i>" * count}{bars}</div>'
            for row, bars in lanes
        ]
        marks = "".join(f"<span>{show(tick * step)}</span>" for step in range(0, count, 5))
        return f'<div class="gantt">{"".join(rows)}<div></div><div class="axis">{marks}</div></div>'

    def lanes(self, schedule: Schedule, length: float) -> Iterator[tuple[str, str]]:
        """A row for each machine, with its down time shaded, and for each resource."""
        instance, colours = self.instance, part_colours(self.instance)
        paused = limits.working_spans(instance, schedule)

        def box(start: float, end: float, look: str, style: str = "", label: object = "") -> str:
            place = f"left:{100 * start / length:.3f}%;width:{100 * (end - start) / length:.3f}%"
            return f'<b class="{look}" style="{place};{style}">{label}</b>'

        def bar(entry: ScheduledOperation, start: float, end: float, look: str = "") -> str:
            colour = f"background:{colours[entry.part]}"
            return box(start, end, look, colour, "" if look else instance.index_of(entry) + 1)

        for machine in instance.machines:
            windows = list(islice(down_windows(machine, 0, length), _MOST_SHADED + 1))
            boxes = [box(a, b, "down") for a, b in windows if len(windows) <= _MOST_SHADED]
            for entry in (entry for entry in schedule if entry.machine == machine.name):
                boxes += [bar(entry, entry.start, entry.end, "paused")] * (entry in paused)
                boxes += [bar(entry, *s) for s in paused.get(entry, [(entry.start, entry.end)])]
            for setup in setups_in(instance, schedule):
                if setup.later.machine == machine.name:
                    boxes += [box(*span, "setup") for span in limits.setup_spans(instance, setup)]
            yield machine.name, "".join(boxes)
        use = resource_use(instance, schedule)
        for resource in instance.resources:
            steps = pairwise(use[resource.name])
            boxes = [box(a, b, "use", label=units) for (a, units), (b, _) in steps if units]
            yield f"{resource.name}, units in use", "".join(boxes)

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
