"""A part's choices between ways of making it. They nest as a tree."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import Any, TypeVar

from ipps.model.elements import Operation, Part
from ipps.model.limits import MAX_WAYS
from ipps.model.numbers import exact_sum

T = TypeVar("T")
Way = tuple[str, str]  # a choice's name, and the name of one of its ways


@dataclass(frozen=True)
class Choice:
    """`within` is the way of the same part that the choice lies directly inside, if any."""

    part: str
    name: str
    ways: tuple[str, ...]
    within: Way | None = None


def nestings(operations: Sequence[Operation]) -> list[list[Way]]:
    """Each operation's ways, the outermost first: an outer choice has more operations."""
    size = Counter(choice for operation in operations for choice in operation.when)
    return [sorted(op.when.items(), key=lambda way: -size[way[0]]) for op in operations]


def choices_of(part: Part) -> tuple[Choice, ...]:
    """In file order, except that a choice always follows the one that it lies inside."""
    ways: dict[str, dict[str, None]] = {}
    within: dict[str, Way | None] = {}
    for nesting in nestings([op for op in part.operations if op.when]):
        for outer, (choice, way) in zip([None, *nesting], nesting, strict=False):
            ways.setdefault(choice, {})[way] = None
            within[choice] = outer
    return tuple(Choice(part.name, name, tuple(ways[name]), within[name]) for name in ways)


def choice_faults(part: Part) -> Iterator[str]:
    """Why the part's choices are no tree of real choices, if they are not."""
    for choice in choices_of(part):
        if len(choice.ways) == 1:
            yield (
                f"the choice {choice.name} has only one way, {choice.ways[0]}; "
                "a choice needs at least two"
            )
        elif len(choice.ways) > MAX_WAYS:
            yield f"the choice {choice.name} is past the limit of {MAX_WAYS} ways"
    optional = [op for op in part.operations if op.when]
    shared: dict[str, set[Way]] = {}  # the ways that all operations of a choice name
    for operation in optional:
        ways = set(operation.when.items())
        for name in operation.when:
            shared[name] = shared.get(name, ways) & ways
    told: set[frozenset[str]] = set()
    for operation, nesting in zip(optional, nestings(optional), strict=True):
        for outer, inner in pairwise(nesting):
            if outer not in shared[inner[0]] and frozenset((outer[0], inner[0])) not in told:
                told.add(frozenset((outer[0], inner[0])))
                yield (
                    f"the choices {outer[0]} and {inner[0]} overlap at operation "
                    f"{operation.name}, but neither lies inside one way of the other"
                )


def is_done(operation: Operation, picked: Mapping[str, str]) -> bool:
    """Whether a plan that has `picked` these ways, by choice, does the operation."""
    return all(picked.get(choice) == way for choice, way in operation.when.items())


def network(part: Part, picked: Mapping[str, str]) -> dict[str, list[str]]:
    """The operations that are done, each with its predecessors through those that are skipped."""
    named = {operation.name: operation for operation in part.operations}
    done = {name for name in named if is_done(named[name], picked)}
    after: dict[str, list[str]] = {}
    for name in TopologicalSorter({name: named[name].after for name in named}).static_order():
        listed = named[name].after if name in named else ()
        reached = (last for one in listed for last in ([one] if one in done else after[one]))
        after[name] = list(dict.fromkeys(reached))
    return {name: after[name] for name in named if name in done}


def selections(part: Part) -> Iterator[dict[str, str]]:
    """Every way to pick the choices in force. They can be very many: count them first."""
    choices = choices_of(part)
    open_ends: list[tuple[int, dict[str, str]]] = [(0, {})]
    while open_ends:
        index, picked = open_ends.pop()
        if index == len(choices):
            yield picked
        elif (choice := choices[index]).within and choice.within not in picked.items():
            open_ends.append((index + 1, picked))
        else:
            open_ends += [(index + 1, picked | {choice.name: w}) for w in reversed(choice.ways)]


def over_ways(
    part: Part,
    value: Callable[[Operation], T],
    together: Callable[..., Any],
    one_of: Callable[..., Any],
) -> T:
    """A figure over all selections of ways, without listing them.

    The least work, for one, is the `min` over each choice's ways of the `sum` within a way.
    """
    inside: dict[Way | None, list[T]] = {None: []}
    for operation, nesting in zip(part.operations, nestings(part.operations), strict=True):
        inside.setdefault(nesting[-1] if nesting else None, []).append(value(operation))
    for choice in reversed(choices_of(part)):
        by_way = [together(inside[choice.name, way]) for way in choice.ways]
        inside.setdefault(choice.within, []).append(one_of(by_way))
    figure: T = together(inside[None])
    return figure


def least_work(part: Part) -> float:
    """The part's work by its cheapest ways, with each operation on its fastest machine."""
    return over_ways(part, lambda operation: min(operation.times.values()), exact_sum, min)
