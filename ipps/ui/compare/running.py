"""The runs of a comparison, as one background job. No Streamlit in here."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from ipps.errors import InputError
from ipps.model.instance import Instance
from ipps.search.solving import Result
from ipps.search.task import Monitor
from ipps.study.analysis.comparison import Comparison
from ipps.study.execution.dispatch import run_study
from ipps.study.execution.estimate import Estimate, duration
from ipps.study.execution.pools import OneThread
from ipps.study.plan.presets import DISPATCHING, Request
from ipps.study.plan.records import Run
from ipps.study.report.run_words import rule_label
from ipps.study.results import Header, Results
from ipps.ui.session.queue import Job

_MOST_SCHEDULED = 200_000  # operations, in all the schedules that a comparison keeps
_MOST_SECONDS = 900
_POLL_SECONDS = 0.05
_ELSEWHERE = "Choose fewer seeds or methods, or use the Experiments page."


@contextmanager
def monitors_for(job: Job[Any]) -> Iterator[Callable[[], Monitor]]:
    """For a job of several runs: makes a monitor for each, which the job's Stop reaches."""
    made, ended = [Monitor()], threading.Event()

    def new_monitor() -> Monitor:
        made.append(Monitor())
        return made[-1]

    def pass_on() -> None:
        while not ended.wait(_POLL_SECONDS):
            if job.monitor.stop_reason:
                made[-1].stop()

    threading.Thread(target=pass_on, daemon=True).start()
    try:
        yield new_monitor
    finally:
        ended.set()


@dataclass(eq=False)
class Contest:
    """A request for one instance and objective, and the runs that have ended so far."""

    request: Request
    results: list[Result] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    comparison: Comparison | None = None

    def __post_init__(self) -> None:
        if len(self.request.methods) < 2:
            raise InputError("Choose two methods or more.")
        self.study = self.request.study()
        self.estimate = Estimate(self.study, 1)
        if self.study.size * self.instance.tor > _MOST_SCHEDULED:
            raise InputError(
                f"{self.study.size} schedules of {self.instance.tor:,} operations are more "
                f"than this page can hold. {_ELSEWHERE}"
            )
        if self.estimate.total > _MOST_SECONDS:
            raise InputError(f"That would take about {duration(self.estimate.total)}. {_ELSEWHERE}")

    @property
    def instance(self) -> Instance:
        return self.request.files[0][1]

    @property
    def ended(self) -> int:
        return len(self.runs)

    @property
    def failures(self) -> list[Run]:
        return [run for run in self.runs if run.error]

    def as_study(self) -> Results:
        return Results.of(Header.new(self.study, self.request.command()), self.runs)

    def run(self, job: "Job[Contest]") -> "Contest":
        job.progress = self
        thread = OneThread(lambda _, result: self.results.append(result))
        for run in run_study(self.study, thread, (), lambda: bool(job.monitor.stop_reason)):
            self.estimate.add(run)
            self.runs.append(run)
        if found := Comparison.of(self.instance, self.request.methods, list(self.results)):
            self.comparison = replace(
                found,
                budgets={entrant.name: entrant.budget for entrant in self.study.entrants},
                time_limit=self.request.time_limit,
                rule=rule_label(self.request.parameters.get(DISPATCHING, {})),
            )
        return self
