"""A solution that a student changes by hand."""

from dataclasses import dataclass, field

from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.model.schedule import Solution
from ipps.teaching import panels
from ipps.teaching.markup import name, soft

_MOST_UNDOS = 200


@dataclass
class Attempt:
    """`held` is the operation, from 0, whose priority waits for another to swap with."""

    instance: Instance
    solution: Solution
    held: int | None = None
    earlier: list[Solution] = field(default_factory=list)

    def pick(self, what: str) -> None:
        """Act on a click in `table`: an operation's number, or that and one of its options."""
        operation, _, option = what.partition(":")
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
        self.change_to(Solution(priorities, machines))

    def change_to(self, solution: Solution) -> None:
        if solution != self.solution:
            self.earlier = [*self.earlier[-_MOST_UNDOS:], self.solution]
        self.solution, self.held = solution, None

    def undo(self) -> None:
        if self.earlier:
            self.solution, self.held = self.earlier.pop(), None

    @property
    def moved(self) -> list[int]:
        """The operations that the last change touched."""
        old, new = self.earlier[-1] if self.earlier else self.solution, self.solution
        return [
            index
            for index in range(self.instance.tor)
            if old.priorities[index] != new.priorities[index]
            or old.machines[index] != new.machines[index]
        ]

    def table(self) -> str:
        priorities = [
            f"<td>{_chip(index, priority, index == self.held)}</td>"
            for index, priority in enumerate(self.solution.priorities)
        ]
        machines = []
        for index, (_, operation) in enumerate(self.instance.operations):
            chosen = self.solution.machines[index]
            chips = (
                _chip(f"{index}:{option}", f"{name(machine)} {soft(show(time))}", machine == chosen)
                for option, (machine, time) in enumerate(operation.times.items())
            )
            machines.append(f"<td>{''.join(chips)}</td>")
        return panels.two_rows(self.instance, priorities, machines)


def _chip(pick: object, label: object, on: bool) -> str:
    pressed = f'aria-pressed="{str(on).lower()}"'
    return f'<span class="chip" {pressed}{panels.pickable(pick)}>{label}</span>'
