"""Frames of a dispatching rule: the clock, who is waiting, and the winner."""

from html import escape

from ipps.charts.time_labels import TimeLabels
from ipps.errors import PluginError
from ipps.formats.workspace import Workspace
from ipps.model.numbers import show
from ipps.model.schedule import Schedule, ScheduledOperation
from ipps.search.dispatching.records import Decision
from ipps.search.records import Interrupted
from ipps.search.task import Monitor
from ipps.search.tracing import Stepper
from ipps.teaching.frames import pictures
from ipps.teaching.frames.pictures import Json
from ipps.teaching.frames.source import FrameSource
from ipps.teaching.markup import Badges, number
from ipps.teaching.recording import Recording

PATIENCE = 5.0  # seconds for one decision of a user's own rule
_BYTES_OF_A_CONTENDER = 250


class DispatchingFrames(FrameSource[Decision]):
    scene = "dispatching"

    def __init__(self, run: Workspace, stepper: Stepper[Decision]) -> None:
        super().__init__(run, Recording(stepper, lambda d: _BYTES_OF_A_CONTENDER * len(d.waiting)))
        # A rule is quick, and its whole schedule gives a time axis that holds still.
        while not self.recording.ended:
            self._decide()
        self._until = pictures.axis_end([self.makespan(self.recording.records[-1])])

    def _decide(self) -> None:
        rule, monitor = self.recording.records[0].rule, Monitor()
        try:
            with monitor.timing(PATIENCE if rule.key else None):
                self.recording.advance(monitor)
        except Interrupted:
            cause = f"made no decision within {PATIENCE:g} s, so it cannot be stepped"
            raise PluginError(f"The rule {rule.name} {cause}. Does it ever return?") from None

    def summary(self, track: str) -> Json:
        values = [round(record.value, 3) for record in self.recording.records]
        return {
            "sure": len(values),
            "values": values,
            "bests": values,
            "events": [0] * len(values),
            "again": [],
            "stages": [{"first": 0, "measure": self.measure, "bounded": False}],
        }

    def frame(self, track: str, place: int) -> Json:
        now = self.recording.records[place]
        rule, winner, waiting = now.rule, now.winner, now.waiting
        times = TimeLabels(self.instance.clock)
        sign = -1 if rule.largest else 1
        story = escape(now.explained(times.moment, times.duration))
        if winner:
            who = escape(f"{winner.part} {winner.name}")
            story = story.replace(who, f"{Badges(self.instance)(winner.operation)}&nbsp;{who}", 1)
        if now.stop_reason:
            story += f" That ends it, with {self.measure.lower()} {number(now.value)}."
        return {
            "where": f"Rule {escape(rule.label)}",
            "iteration": now.iteration,
            "story": story,
            "picture": pictures.picture(self.instance, now.schedule, bool(now.stop_reason)),
            "until": self._until,
            "moved": [winner.operation] if winner else [],
            "view": "machines",
            "candidates": {
                "title": "Waiting before the decision" if winner else "Waiting operations",
                "columns": ["Operation", rule.measure.capitalize(), *self._span_columns],
                "rows": [
                    [
                        [one.operation, f"of {one.part}", "→", one.machine],
                        [one.value_text, *self._span(one.start, one.end)],
                        "",
                    ]
                    for one in waiting
                ],
                "ranking": sorted(
                    range(len(waiting)), key=lambda i: (i != now.chosen, sign * waiting[i].value)
                ),
                "chosen": now.chosen,
                "empty": "None yet. Next starts the clock.",
            },
            "clock": {
                "time": now.clock,
                "facts": [
                    ["Rule", rule.summary],
                    [
                        "The clock stops",
                        f"when something can {'end' if now.active else 'start'}",
                    ],
                    [f"{self.measure} so far", show(now.value)],
                ],
            },
        }

    @property
    def _span_columns(self) -> list[str]:
        return ["Runs"] if self.instance.clock else ["From", "To"]

    def _span(self, start: float, end: float) -> list[float | str]:
        clock = self.instance.clock
        return [TimeLabels(clock).span(start, end)] if clock else [start, end]

    def previewed(self, track: str, place: int) -> range:
        return range(len(self.recording.records[place].waiting))

    def preview(self, track: str, place: int, candidate: int) -> Schedule | None:
        now = self.recording.records[place]
        if candidate >= len(now.waiting):
            return None
        one = now.waiting[candidate]
        placed = ScheduledOperation(one.part, one.name, one.machine, one.start, one.end)
        return Schedule([*now.schedule[:-1], placed])
