"""The table of objectives, and the measures of a schedule in exact arithmetic."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from ipps.errors import InputError, Problem
from ipps.model.elements import Part
from ipps.model.instance import Instance
from ipps.model.numbers import THOUSAND, ratio, thousandths
from ipps.model.schedule import Schedule
from ipps.model.shop_limits.usage import up_time
from ipps.model.waiting import setups_in


class Total(Enum):
    """How the parts' terms make the objective's value."""

    LARGEST = auto()
    SUM = auto()
    MEAN = auto()


class Bound(Enum):
    """A lower bound that holds for some objectives only; see `bounds`."""

    MACHINE_LOADS = auto()
    SHORTEST_FIRST = auto()


class Definition(NamedTuple):
    """A part's term is weight * max(0, completion - date). `term` gives its date and weight."""

    label: str
    meaning: str
    term: Callable[[Part], tuple[float, float]]
    total: Total
    bounds: tuple[Bound, ...] = ()
    needs_due_dates: bool = False


class Objective(StrEnum):
    """What a schedule is judged by. Less is better."""

    MAKESPAN = "makespan"
    FLOW_TIME = "flow-time"
    TARDINESS = "tardiness"

    @classmethod
    def parse(cls, name: str) -> "Objective":
        """The objective with this name. An unknown name raises `InputError`."""
        try:
            return cls(name)
        except ValueError:
            cause = f"{name!r} is unknown; choose from {', '.join(cls)}"
            raise InputError(Problem("objective", cause)) from None

    @property
    def definition(self) -> Definition:
        return DEFINITIONS[self]

    @property
    def label(self) -> str:
        return self.definition.label

    def total(self, terms: Iterable[int]) -> int:
        """The largest or the sum of the parts' terms. A mean is left to be divided."""
        return max(terms) if self.definition.total is Total.LARGEST else sum(terms)

    def divisor(self, instance: Instance) -> int:
        return len(instance.parts) if self.definition.total is Total.MEAN else 1


DEFINITIONS = {
    Objective.MAKESPAN: Definition(
        "Makespan",
        "when the last part is complete",
        lambda _: (0, 1),
        Total.LARGEST,
        (Bound.MACHINE_LOADS,),
    ),
    Objective.FLOW_TIME: Definition(
        "Mean flow time",
        "how long a part takes from its release, on average",
        lambda part: (part.release, 1),
        Total.MEAN,
        (Bound.SHORTEST_FIRST,),
    ),
    Objective.TARDINESS: Definition(
        "Weighted tardiness",
        "how late the parts are for their due dates, in all",
        lambda part: (0, 0) if part.due is None else (part.due, part.tardiness_weight),
        Total.SUM,
        needs_due_dates=True,
    ),
}


@dataclass(frozen=True)
class Measures:
    """What a feasible schedule achieves.

    `completion` is by part. `loads` (the work) and `setups` (if there are any) are by machine.
    `values` has the value of every objective. With down time, `up_times` has how long each machine
    is up within the makespan. `held` has each resource's units times the time that they are held.
    """

    makespan: float
    flow_time: float
    tardiness: float
    earliness: float
    completion: dict[str, float]
    loads: dict[str, float]
    setups: dict[str, float] = field(default_factory=dict)
    values: dict[Objective, float] = field(default_factory=dict, compare=False, repr=False)
    up_times: dict[str, float] = field(default_factory=dict)
    held: dict[str, float] = field(default_factory=dict)

    def value(self, objective: Objective) -> float:
        """The schedule's value under `objective`."""
        if objective in self.values:
            return self.values[objective]
        return getattr(self, Objective(objective).name.lower())  # type: ignore[no-any-return]

    def utilisation(self, machine: str) -> float:
        """The share of its up time for which the machine works."""
        return self.loads[machine] / up if (up := self.up_time(machine)) else 0.0

    def up_time(self, machine: str) -> float:
        """How much of the makespan the machine is up."""
        return self.up_times.get(machine, self.makespan)


def measure(instance: Instance, schedule: Schedule) -> Measures:
    """The objectives' values, the completion times and the loads of a feasible schedule."""
    completion = dict.fromkeys((part.name for part in instance.parts), 0)
    loads = dict.fromkeys(instance.transport, 0)
    held = {resource.name: 0 for resource in instance.resources}
    for entry in schedule:
        start, end = thousandths(entry.start), thousandths(entry.end)
        back = end + thousandths(instance.transport[entry.machine])
        completion[entry.part] = max(completion[entry.part], back)
        if held:
            for name, units in instance.operations[instance.index_of(entry)][1].uses.items():
                held[name] += units * (end - start)
        if instance.has_down_time:
            start, end = map(instance.machine_of(entry).calendar.up_before, (start, end))
        loads[entry.machine] += end - start
    setups = dict.fromkeys(loads if instance.has_setups else (), 0)
    for setup in setups_in(instance, schedule):
        setups[setup.later.machine] += thousandths(setup.time)
    values = {}
    for objective, definition in DEFINITIONS.items():
        terms = zip(map(definition.term, instance.parts), completion.values(), strict=True)
        total = objective.total(
            thousandths(weight) * max(0, time - thousandths(date)) for (date, weight), time in terms
        )
        values[objective] = ratio(total, THOUSAND**2 * objective.divisor(instance))
    earliness = sum(
        thousandths(part.earliness_weight) * max(0, thousandths(part.due) - completion[part.name])
        for part in instance.parts
        if part.due is not None
    )
    return Measures(
        makespan=values[Objective.MAKESPAN],
        flow_time=values[Objective.FLOW_TIME],
        tardiness=values[Objective.TARDINESS],
        earliness=ratio(earliness, THOUSAND**2),
        completion={name: ratio(time, THOUSAND) for name, time in completion.items()},
        loads={name: ratio(load, THOUSAND) for name, load in loads.items()},
        setups={name: ratio(time, THOUSAND) for name, time in setups.items()},
        values=values,
        up_times={
            machine.name: up_time(machine, 0, values[Objective.MAKESPAN])
            for machine in (instance.machines if instance.has_down_time else ())
        },
        held={name: ratio(time, THOUSAND) for name, time in held.items()},
    )


def gap_percent(value: float, reference: float) -> float | None:
    """How far `value` lies above `reference`; None where a zero reference leaves it undefined."""
    if reference:
        return 100 * (value - reference) / reference
    return None if value else 0.0
