"""The paper's search in plain Python, for reading.

`ipps.solve` runs a compiled form that values many candidates at once. This one takes the same steps
with the same random draws, far more slowly, and the tests hold the two together.
Begin with `tabu_search`, then read `Search.outer_loop` and `Search.inner_loop`. To run it:

    import ipps
    from ipps.search.two_loop.readable import Search
    for step in Search(ipps.generate(parts=2, operations=6), "makespan", seed=0).outer_loop():
        print(step.iteration, float(step.value), step.tabu_list)

Beyond the paper, a part may have a choice between ways, which are alternative sets of operations.
An instance of the paper's problem has no choices, so you can skip the lines on them. Nor has it
set-ups, travel, shared resources or down time, which `decode` also minds.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from ipps.model.instance import Instance, Machine
from ipps.model.numbers import THOUSAND
from ipps.model.objectives import Objective, Total
from ipps.model.schedule import Solution
from ipps.search.decoding import random_solution
from ipps.search.kernels.rules import Rules
from ipps.search.two_loop.outer import draw_pairs
from ipps.search.two_loop.parameters import TabuParameters


class Candidate(NamedTuple):
    move: tuple[Any, ...]  # It is tabu while this is on the list.
    undoing: tuple[Any, ...]  # Making the move puts this on the list.
    solution: Solution
    value: Fraction


@dataclass(frozen=True)
class Step:
    """The state of a loop after one iteration."""

    iteration: int
    solution: Solution
    value: Fraction
    best: Fraction  # which is also the aspiration level
    stall: int = 0  # iterations in a row with no new best
    tabu_list: tuple[tuple[Any, ...], ...] = ()  # the oldest entry first
    candidates: tuple[Candidate, ...] = ()
    verdicts: tuple[str, ...] = ()  # for each candidate: admissible, tabu or aspirated
    chosen: int | None = None


def tabu_search(
    start: Solution,
    value: Fraction,
    neighbours: Callable[[int, Solution], Iterable[Candidate]],
    rules: Rules,
) -> Iterator[Step]:
    """Both loops are this search. They differ only in the `neighbours` of a solution."""
    now = Step(0, start, value, best=value)
    yield now
    while now.stall < rules.stall_limit:
        candidates = tuple(neighbours(now.iteration + 1, now.solution))
        if not candidates:
            return
        verdicts = []
        for candidate in candidates:
            if candidate.move not in now.tabu_list:
                verdicts.append("admissible")
            elif rules.aspiration and candidate.value < now.best:
                verdicts.append("aspirated")
            else:
                verdicts.append("tabu")

        # Take the best that is allowed, even if it is worse. If all are tabu, take the best of all.
        allowed = [index for index, verdict in enumerate(verdicts) if verdict != "tabu"]
        chosen = min(allowed or range(len(candidates)), key=lambda index: candidates[index].value)
        taken = candidates[chosen]
        tabu_list = (*now.tabu_list, taken.undoing)
        now = Step(
            iteration=now.iteration + 1,
            solution=taken.solution,
            value=taken.value,
            best=min(now.best, taken.value),
            stall=0 if taken.value < now.best else now.stall + 1,
            tabu_list=tabu_list[-rules.tabu_length :] if rules.tabu_length else (),
            candidates=candidates,
            verdicts=tuple(verdicts),
            chosen=chosen,
        )
        yield now


def best_solution(steps: Iterable[Step]) -> Solution:
    return min(steps, key=lambda step: step.value).solution


class Search:
    """One run. The further keywords are the parameters of `tabu`, such as `tabu_length`."""

    def __init__(self, instance: Instance, objective: str, seed: int, **parameters: Any) -> None:
        self.instance, self.objective, self.seed = instance, Objective.parse(objective), seed
        self.parameters = TabuParameters.from_mapping(parameters)
        self.start = random_solution(instance, seed)

    def outer_loop(self, start: Solution | None = None, frozen: bool = False) -> Iterator[Step]:
        """Swap two priorities, and let an inner loop find the machines, unless they are frozen."""
        start, wanted = start or self.start, self.parameters.lengths(self.instance)["candidates"]

        def neighbours(iteration: int, solution: Solution) -> Iterator[Candidate]:
            pairs = draw_pairs(self.seed, iteration, self.instance.tor, wanted)
            for number, pair in enumerate(pairs):
                moved = swapped(solution, pair)
                if not frozen:
                    moved = best_solution(self.inner_loop(moved, iteration, number))
                yield Candidate(pair, pair, moved, self.value(moved))

        rules = self.parameters.rules(self.instance, inner=False)
        return tabu_search(start, self.value(start), neighbours, rules)

    def inner_loop(
        self,
        start: Solution,
        outer_iteration: int,
        candidate: int,
        value: Callable[[Solution], Fraction] | None = None,
    ) -> Iterator[Step]:
        """Give one operation another machine, or one choice another way."""
        instance, value = self.instance, value or self.value
        stream = _mix(_mix(self.seed, outer_iteration), candidate)

        def neighbours(iteration: int, solution: Solution) -> Iterator[Candidate]:
            key, taken = _mix(stream, iteration), ways_taken(instance, solution)
            for index, (part, operation) in enumerate(instance.operations):
                old = solution.machines[index]
                others = [m for m in instance.machine_index if m in operation.times and m != old]
                if others and taken[part.name].issuperset(operation.when.items()):
                    new = _draw(others, index, key)
                    moved = replace(solution, machines=_put(solution.machines, index, new))
                    yield Candidate((index + 1, new), (index + 1, old), moved, value(moved))
            for index, choice in enumerate(instance.choices):
                old, name = solution.ways[index], (choice.part, choice.name)
                if (choice.name, old) in taken[choice.part]:
                    new = _draw([w for w in choice.ways if w != old], instance.tor + index, key)
                    moved = replace(solution, ways=_put(solution.ways, index, new))
                    yield Candidate((*name, new), (*name, old), moved, value(moved))

        rules = self.parameters.rules(instance, inner=True)
        return tabu_search(start, value(start), neighbours, rules)

    def hierarchical(self) -> tuple[list[Step], list[Step]]:
        """First level the machines' loads, and then search the order with those machines."""
        levelling = list(self.inner_loop(self.start, 0, 0, self.imbalance))
        return levelling, list(self.outer_loop(best_solution(levelling), frozen=True))

    def value(self, solution: Solution) -> Fraction:
        definition, completion = self.objective.definition, decode(self.instance, solution)
        terms = []
        for part in self.instance.parts:
            date, weight = map(exact, definition.term(part))
            terms.append(weight * max(Fraction(0), completion[part.name] - date))
        total = max(terms) if definition.total is Total.LARGEST else sum(terms)
        return Fraction(total, self.objective.divisor(self.instance))

    def imbalance(self, solution: Solution) -> Fraction:
        """The sum over the machines of the distance between its load and the mean load."""
        loads = dict.fromkeys(self.instance.machine_index, Fraction(0))
        taken = ways_taken(self.instance, solution)
        for index, (part, operation) in enumerate(self.instance.operations):
            if taken[part.name].issuperset(operation.when.items()):
                loads[solution.machines[index]] += exact(operation.times[solution.machines[index]])
        mean = Fraction(sum(loads.values()), len(loads))
        return Fraction(sum(abs(load - mean) for load in loads.values()))


def decode(instance: Instance, solution: Solution) -> dict[str, Fraction]:
    """Each part's completion time.

    Again and again, take the ready operation with the highest priority, and start it as early as
    its part, its machine and its resources allow.
    """
    waiting, taken = dict(enumerate(instance.operations)), ways_taken(instance, solution)
    done: set[tuple[str, str]] = set()
    part_free = {part.name: exact(part.release) for part in instance.parts}
    machine_free: dict[str, Fraction] = {}
    last_family: dict[str, str] = {}
    last_machine: dict[str, Machine] = {}
    units_free = {each.name: [Fraction(0)] * each.capacity for each in instance.resources}
    while waiting:
        unfinished = {part.name for part, _ in waiting.values()}
        ready = [
            index
            for index, (part, op) in waiting.items()
            if unfinished.isdisjoint(part.needs) and all((part.name, a) in done for a in op.after)
        ]
        index = max(ready, key=lambda index: solution.priorities[index])
        part, operation = waiting.pop(index)
        done.add((part.name, operation.name))
        if not taken[part.name].issuperset(operation.when.items()):
            continue  # It lies in a way that is not taken.

        name, family = solution.machines[index], part.family_of(operation)
        machine = instance.machines[instance.machine_index[name]]
        arrival = max(part_free[each] for each in (part.name, *part.needs))
        arrival += exact(machine.transport)
        if part.name in last_machine:
            arrival += exact(last_machine[part.name].travel.get(name, 0))
        prepared, time = Fraction(0), exact(operation.times[name])
        if name in machine_free:
            setup = exact(machine.setup_between(last_family[name], family))
            prepared = after_work(machine, machine_free[name], setup)
        uses = operation.uses.items() if time else ()
        enough_free = [sorted(units_free[resource])[units - 1] for resource, units in uses]
        start = first_start(machine, max(arrival, prepared, *enough_free), time)
        end = after_work(machine, start, time)
        for resource, units in uses:  # Of the units that are free, it takes those freed last.
            for free in sorted(free for free in units_free[resource] if free <= start)[-units:]:
                units_free[resource].remove(free)
                units_free[resource].append(end)
        machine_free[name], last_family[name] = end, family
        part_free[part.name], last_machine[part.name] = end + exact(machine.transport), machine
    return part_free


def first_start(machine: Machine, ready: Fraction, time: Fraction) -> Fraction:
    """The machine must be up at the start and, unless it pauses, until the end."""
    unbroken = 0 if machine.pauses else int(time * THOUSAND)
    return Fraction(machine.calendar.first_start(int(ready * THOUSAND), unbroken), THOUSAND)


def after_work(machine: Machine, start: Fraction, time: Fraction) -> Fraction:
    """When the machine has been up for this `time`. Without down time, that is start + time."""
    end = machine.calendar.after_up(int(start * THOUSAND), int(time * THOUSAND))
    return Fraction(end, THOUSAND)


def ways_taken(instance: Instance, solution: Solution) -> dict[str, set[tuple[str, str]]]:
    """For each part, the choices in force with their ways. An inner one needs the way around it."""
    taken: dict[str, set[tuple[str, str]]] = {part.name: set() for part in instance.parts}
    for choice, way in zip(instance.choices, solution.ways, strict=True):
        if choice.within is None or choice.within in taken[choice.part]:
            taken[choice.part].add((choice.name, way))
    return taken


def swapped(solution: Solution, pair: Sequence[int]) -> Solution:
    """The solution in which two operations, numbered from 1, have traded priorities."""
    priorities, (a, b) = list(solution.priorities), pair
    priorities[a - 1], priorities[b - 1] = priorities[b - 1], priorities[a - 1]
    return replace(solution, priorities=priorities)


def exact(number: float) -> Fraction:
    """0.1 as one tenth, so that equal values are never told apart by rounding."""
    return Fraction(str(number))


def _put(row: Sequence[str], index: int, name: str) -> list[str]:
    return [*row[:index], name, *row[index + 1 :]]


# The rest makes the random draws. They are hashes of the seed, so that any loop can be replayed.


def _mix(state: int, number: int) -> int:
    z = (state + (number + 1) * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def _draw(names: Sequence[str], index: int, key: int) -> str:
    bits = (index * 0x9E3779B9 + key) % 2**32
    bits = (bits ^ bits >> 16) * 0x7FEB352D % 2**32
    bits = (bits ^ bits >> 15) * 0x846CA68B % 2**32
    return names[(bits >> 10) * len(names) >> 22]
