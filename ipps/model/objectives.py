"""The three objectives and the other measures of a schedule, in exact arithmetic."""

from dataclasses import dataclass, field
from enum import StrEnum

from ipps.errors import InputError, Problem
from ipps.model.instance import Instance
from ipps.model.numbers import THOUSAND, ratio, thousandths
from ipps.model.schedule import Schedule
from ipps.model.waiting import setups_in


class Objective(StrEnum):
    MAKESPAN = "makespan"
    FLOW_TIME = "flow-time"
    TARDINESS = "tardiness"

    @classmethod
    def parse(cls, name: str) -> "Objective":
        try:
            return cls(name)
        except ValueError:
            cause = f"{name!r} is unknown; choose from {', '.join(cls)}"
            raise InputError(Problem("objective", cause)) from None

    @property
    def label(self) -> str:
        return {"flow-time": "Mean flow time", "tardiness": "Weighted tardiness"}.get(
            self.value, "Makespan"
        )


@dataclass(frozen=True)
class Measures:
    """What a feasible schedule achieves.

    `completion` is by part. `loads` (the work) and `setups` (if there are any) are by machine.
    """

    makespan: float
    flow_time: float
    tardiness: float
    earliness: float
    completion: dict[str, float]
    loads: dict[str, float]
    setups: dict[str, float] = field(default_factory=dict)

    def value(self, objective: Objective) -> float:
        return {
            Objective.MAKESPAN: self.makespan,
            Objective.FLOW_TIME: self.flow_time,
            Objective.TARDINESS: self.tardiness,
        }[objective]

    def utilisation(self, machine: str) -> float:
        """The share of the makespan for which the machine works."""
        return self.loads[machine] / self.makespan if self.makespan else 0.0


def measure(instance: Instance, schedule: Schedule) -> Measures:
    completion = dict.fromkeys((part.name for part in instance.parts), 0)
    loads = dict.fromkeys(instance.transport, 0)
    for entry in schedule:
        end = thousandths(entry.end)
        back = end + thousandths(instance.transport[entry.machine])
        completion[entry.part] = max(completion[entry.part], back)
        loads[entry.machine] += end - thousandths(entry.start)
    setups = dict.fromkeys(loads if instance.has_setups else (), 0)
    for setup in setups_in(instance, schedule):
        setups[setup.later.machine] += thousandths(setup.time)
    flow = tardiness = earliness = 0
    for part in instance.parts:
        flow += completion[part.name] - thousandths(part.release)
        if part.due is not None:
            lateness = completion[part.name] - thousandths(part.due)
            tardiness += thousandths(part.tardiness_weight) * max(0, lateness)
            earliness += thousandths(part.earliness_weight) * max(0, -lateness)
    return Measures(
        makespan=ratio(max(completion.values()), THOUSAND),
        flow_time=ratio(flow, THOUSAND * len(instance.parts)),
        tardiness=ratio(tardiness, THOUSAND**2),
        earliness=ratio(earliness, THOUSAND**2),
        completion={name: ratio(time, THOUSAND) for name, time in completion.items()},
        loads={name: ratio(load, THOUSAND) for name, load in loads.items()},
        setups={name: ratio(time, THOUSAND) for name, time in setups.items()},
    )


def gap_percent(value: float, reference: float) -> float | None:
    """How far `value` lies above `reference`; None where a zero reference leaves it undefined."""
    if reference:
        return 100 * (value - reference) / reference
    return None if value else 0.0
