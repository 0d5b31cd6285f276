"""A solution that a student changes by hand."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import groupby

from ipps.errors import InputError
from ipps.model.choices import is_done
from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.model.schedule import Schedule, Solution
from ipps.replanning.moving import moved
from ipps.search.decoding import decode
from ipps.teaching.frames import pictures
from ipps.teaching.frames.pictures import Json
from ipps.teaching.markup import Badges, name, soft

_MOST_UNDOS = 200
_MOST_NAMED = 14
_DROP = re.compile(r"drop ([0-9]{1,6}) ([0-9]{1,6}) (-?[0-9]{1,15}(?:\.[0-9]{1,9})?)")
_decoded = lru_cache(maxsize=16)(decode)


@dataclass
class Attempt:
    """`held` is the operation, from 0, whose priority waits for another to swap with."""

    instance: Instance
    solution: Solution
    held: int | None = None
    earlier: list[Solution] = field(default_factory=list)
    notice: str = ""  # why the last bar that was dropped changed nothing
    dropped: int | None = None  # the operation whose bar made the last change

    def pick(self, what: str) -> None:
        """Act on a click in `table`: an operation's number, or that and one of its options.

        A choice's number follows those of the operations, and its options are its ways.
        A bar that was dropped is 'drop OPERATION MACHINE START'.
        """
        self.notice = ""
        if drop := _DROP.fullmatch(what):
            self._drop(int(drop[1]), int(drop[2]), float(drop[3]))
            return
        operation, _, option = what.partition(":")
        if operation.isdecimal() and option.isdecimal() and int(operation) >= self.instance.tor:
            self._pick_way(int(operation) - self.instance.tor, int(option))
            return
        if not (operation.isdecimal() and (index := int(operation)) < self.instance.tor):
            return
        priorities, machines = list(self.solution.priorities), list(self.solution.machines)
        eligible = list(self.instance.operations[index][1].times)
        if option.isdecimal() and int(option) < len(eligible):
            machines[index] = eligible[int(option)]
        elif self.held is None:
            self.held = index
            return
        else:
            priorities[index], priorities[self.held] = priorities[self.held], priorities[index]
        self.change_to(replace(self.solution, priorities=priorities, machines=machines))

    def _drop(self, index: int, machine: int, start: float) -> None:
        instance = self.instance
        if index >= instance.tor or machine >= len(instance.machines):
            return
        before, target = self.schedule, instance.machines[machine].name
        try:
            solution = moved(instance, self.solution, before, index, target, start)
        except InputError as refusal:
            self.notice = str(refusal)
            return
        if set(_decoded(instance, solution)) == set(before):
            part, operation = instance.operations[index]
            self.notice = (
                f"{part.name} {operation.name} keeps its place in the order, and there it starts "
                "as early as it can. Move it past another bar, or to another machine."
            )
            return
        self.change_to(solution)
        self.dropped = index

    @property
    def schedule(self) -> Schedule:
        """It has passed the check."""
        return _decoded(self.instance, self.solution)

    def _pick_way(self, choice: int, way: int) -> None:
        choices, ways = self.instance.choices, list(self.solution.ways)
        if choice < len(choices) and way < len(choices[choice].ways):
            ways[choice] = choices[choice].ways[way]
            self.change_to(replace(self.solution, ways=ways))

    def change_to(self, solution: Solution) -> None:
        if solution != self.solution:
            self.earlier = [*self.earlier[-_MOST_UNDOS:], self.solution]
        self.solution, self.held, self.dropped, self.notice = solution, None, None, ""

    def undo(self) -> None:
        if self.earlier:
            self.solution, self.held = self.earlier.pop(), None
            self.dropped, self.notice = None, ""

    @property
    def moved(self) -> list[int]:
        """The operations that the last change touched. A drop renumbers many priorities."""
        if self.dropped is not None:
            return [self.dropped]
        old, new = self.earlier[-1] if self.earlier else self.solution, self.solution
        return [
            index
            for index in range(self.instance.tor)
            if old.priorities[index] != new.priorities[index]
            or old.machines[index] != new.machines[index]
            or self.is_done(index) > self.is_done(index, old)
        ]

    def frame(self, first_end: float) -> Json:
        """What `panels/editor.js` draws. The time axis holds still near `first_end`."""
        instance, machines = self.instance, self.instance.machine_index
        picture = pictures.picture(instance, self.schedule)
        return {
            "picture": picture,
            "until": pictures.axis_end([first_end, picture["end"]]),
            "moved": [index + 1 for index in self.moved],
            "times": [
                {machines[machine]: time for machine, time in operation.times.items()}
                for _, operation in instance.operations
            ],
        }

    def table(self) -> str:
        instance, badges = self.instance, Badges(self.instance)
        label = badges.named if instance.tor <= _MOST_NAMED else badges
        parts = "".join(
            f'<th colspan="{len(list(group))}">{name(part)}</th>'
            for part, group in groupby(part.name for part, _ in instance.operations)
        )
        rows: dict[str, list[str]] = {"Operation": [], "Priority": [], "Machine": []}
        for index in range(instance.tor):
            # The columns hold still between moves, and a skipped operation's is faint.
            look = f"width:{90 / instance.tor:.2f}%" + ";opacity:.45" * (not self.is_done(index))
            cells = label(index + 1), self.priority_chip(index), self.machine_chips(index)
            for row, cell in zip(rows, cells, strict=True):
                rows[row].append(f'<td style="{look}">{cell}</td>')
        body = "".join(f"<tr><th>{row}</th>{''.join(cells)}</tr>" for row, cells in rows.items())
        return (
            f'<div class="scroll solution"><table><tr><th></th>{parts}</tr>{body}{self._ways()}'
            "</table></div>"
        )

    def priority_chip(self, index: int) -> str:
        return _chip(index, self.solution.priorities[index], index == self.held)

    def machine_chips(self, index: int) -> str:
        times, chosen = self.instance.operations[index][1].times, self.solution.machines[index]
        return "".join(
            _chip(f"{index}:{option}", f"{name(machine)} {soft(show(time))}", machine == chosen)
            for option, (machine, time) in enumerate(times.items())
        )

    def way_chips(self, choice: int) -> str:
        chosen = self.solution.ways[choice]
        return "".join(
            _chip(f"{self.instance.tor + choice}:{option}", name(way), way == chosen)
            for option, way in enumerate(self.instance.choices[choice].ways)
        )

    def _ways(self) -> str:
        cells = []
        for part in self.instance.parts:
            choices = [
                f"{soft(name(choice.name))} {self.way_chips(n)}"
                for n, choice in enumerate(self.instance.choices)
                if choice.part == part.name
            ]
            cells.append(f'<td colspan="{len(part.operations)}">{"<br>".join(choices)}</td>')
        return f"<tr><th>Way (ours)</th>{''.join(cells)}</tr>" * bool(self.instance.choices)

    def is_done(self, index: int, solution: Solution | None = None) -> bool:
        part, operation = self.instance.operations[index]
        ways = zip(self.instance.choices, (solution or self.solution).ways, strict=True)
        return is_done(operation, {c.name: way for c, way in ways if c.part == part.name})


def _chip(pick: object, label: object, on: bool) -> str:
    attributes = f'aria-pressed="{str(on).lower()}" data-pick="{pick}" tabindex="0" role="button"'
    return f'<span class="chip" {attributes}>{label}</span>'
