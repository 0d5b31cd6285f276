"""A part's time and an operation's start in sentences. They are plain text, with users' names."""

from collections import defaultdict
from collections.abc import Sequence

from ipps.charts.time_labels import TimeLabels
from ipps.formats.opening.notes import listed
from ipps.model.instance import Instance, Part
from ipps.model.numbers import exact_sum
from ipps.model.schedule import ScheduledOperation
from ipps.teaching.why.spans import Kind, Span

LABELS = {
    Kind.WORK: "work",
    Kind.TRANSPORT: "transport",
    Kind.QUEUE: "queueing",
    Kind.SETUP: "set-ups",
    Kind.DOWN: "down time",
    Kind.RESOURCE: "waiting for a resource",
    Kind.COMPONENT: "waiting for components",
    Kind.IDLE: "idle time",
}
_NOT_WAITS = Kind.WORK, Kind.TRANSPORT


def totals(spans: Sequence[Span]) -> dict[Kind, float]:
    """The time of each kind that occurs, in the order of the kinds."""
    edges: dict[Kind, list[float]] = defaultdict(list)
    for span in spans:
        edges[span.kind] += [span.end, -span.start]
    return {kind: exact_sum(edges[kind]) for kind in Kind if kind in edges}


class Words:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._times = instance, TimeLabels(instance.clock)

    def part(self, part: Part, spans: Sequence[Span]) -> str:
        at, length = self._times.moment, self._times.duration
        end = spans[-1].end if spans else part.release
        text = f"{part.name} is released at {at(part.release)} and complete at {at(end)}"
        if part.due is not None:
            late = exact_sum([end, -part.due])
            text += f", {length(late)} after its due date" if late > 0 else ", in time"
        if not spans:
            return f"{text}."
        shares = [f"{LABELS[kind]} ({length(time)})" for kind, time in totals(spans).items()]
        text += f". That time goes to {listed(shares, len(shares))}."
        if not (waits := [span for span in spans if span.kind not in _NOT_WAITS]):
            return f"{text} It never waits."
        longest = max(waits, key=lambda span: span.end - span.start)
        return f"{text} Its longest wait is {self.span(longest)}."

    def span(self, span: Span) -> str:
        """'from 3 to 5, when Bore queues for Mill, behind Cut of Hub'."""
        return f"from {self._times.span(span.start, span.end)}, when {self._what(span)}"

    def operation(self, entry: ScheduledOperation, spans: Sequence[Span], latest: float) -> str:
        """`spans` are its part's, and `latest` is its latest start."""
        at, who = self._times.moment, f"{entry.operation} of {entry.part}"
        text = f"{who} starts on {entry.machine} at {at(entry.start)}"
        own = [span for span in spans if span.entry == entry and span.end <= entry.start]
        if held := [span for span in own if span.kind not in _NOT_WAITS]:
            text += f". Its last wait is {self.span(held[-1])}."
        else:
            text += f", as soon as {entry.part} can be there."
        dated = any(part.due is not None for part in self._instance.parts)
        harm = "the schedule longer" + ", or a part late or later" * dated
        if slack := exact_sum([latest, -entry.start]):
            room = f"It could start {self._times.duration(slack)} later without making {harm}"
        else:
            room = f"Any delay to it makes {harm}"
        orders = (
            "machines, parts and resource units"
            if self._instance.resources
            else "machines and parts"
        )
        return f"{text} {room}, if all {orders} keep their order."

    def _what(self, span: Span) -> str:
        entry, behind = span.entry, span.behind
        name, machine = entry.operation, entry.machine
        other = f"{behind.operation} of {behind.part}" if behind else ""
        if span.kind is Kind.DOWN:
            if span.start >= entry.start:
                return f"{name} pauses while {machine} is down"
            return f"the down time of {machine} keeps {name} from starting"
        if span.kind is Kind.TRANSPORT:
            direction = "from" if span.start >= entry.end else "to"
            return f"{entry.part} is on its way {direction} {machine}"
        return {
            Kind.WORK: f"{name} runs on {machine}",
            Kind.QUEUE: f"{name} queues for {machine}, behind {other}",
            Kind.SETUP: f"{machine} is set up for {name}",
            Kind.RESOURCE: f"{name} waits for {span.resource}"
            + f", until {other} frees it" * bool(other),
            Kind.COMPONENT: f"its component {behind.part if behind else ''} is not complete",
            Kind.IDLE: f"{machine} is free, but the schedule starts {name} later",
        }[span.kind]
