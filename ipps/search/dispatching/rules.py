"""The rules, and what a rule gets to see of a waiting operation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Waiting:
    """An operation in its machine's queue. A rule of one's own is a function of this."""

    operation: int  # its number, from 1 in file order
    part: str
    name: str
    machine: str
    family: str
    time: float  # on that machine
    setup: float  # that the machine would need first
    start: float  # if it is taken now, like `end`
    end: float
    arrival: float  # when its part could be at the machine
    release: float  # its part's, like all that follow
    due: float  # infinite if there is none
    weight: float
    remaining_work: float  # on the fastest machines, with this operation
    remaining_operations: int


Key = Callable[[Waiting], Any]


@dataclass(frozen=True)
class Rule:
    """The operation with the smallest `measure` wins, or with the `largest`."""

    name: str
    label: str
    measure: str
    summary: str
    largest: bool = False
    uses_due_dates: bool = False
    key: Key | None = None  # a user's own; the others are compiled


# In the order of their numbers in `kernels`. Users' own rules follow.
RULES = {
    rule.name: rule
    for rule in (
        Rule("spt", "SPT", "processing time", "Shortest processing time first."),
        Rule("lpt", "LPT", "processing time", "Longest processing time first.", largest=True),
        Rule("fifo", "FIFO", "arrival time", "First in, first out."),
        Rule("edd", "EDD", "due date", "Earliest due date first.", uses_due_dates=True),
        Rule("wspt", "WSPT", "time per weight", "Shortest time per unit of weight first."),
        Rule("mwkr", "MWKR", "remaining work", "Most work remaining first.", largest=True),
        Rule(
            "slack",
            "Least slack",
            "slack",
            "First the part with the least time to spare before its due date.",
            uses_due_dates=True,
        ),
        Rule(
            "atc",
            "ATC",
            "urgency",
            "Apparent tardiness cost: weight per time, discounted by the slack.",
            largest=True,
            uses_due_dates=True,
        ),
    )
}
BUILT_IN = tuple(RULES)
MACHINE_RULES = ("earliest-end", "fastest", "least-work", "shortest-queue")


def own_rule(name: str, key: Key, summary: str = "") -> Rule:
    return Rule(
        name, name, "key", summary or "A rule of your own: the smallest key first.", key=key
    )
