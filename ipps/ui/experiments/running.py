"""An experiment as a background job, and its results as a page needs them. No Streamlit here."""

import time
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeVar

from ipps.capacity import available_cores, available_memory
from ipps.errors import InputError
from ipps.study.analysis.findings import Analysis, analyse
from ipps.study.analysis.statistics import Reference
from ipps.study.execution.dispatch import run_study
from ipps.study.execution.estimate import Estimate, duration
from ipps.study.execution.pools import Processes
from ipps.study.plan.protocol import Kind, Study
from ipps.study.plan.records import Run
from ipps.study.results import Results
from ipps.study.stored import protocol_with_two_stage, stored_results
from ipps.ui.session.queue import Job

T = TypeVar("T")
MOST_RUNS = 20_000
_MOST_SECONDS = 4 * 3600  # Other visitors' experiments wait meanwhile.
_WORKER_BYTES = 300_000_000
_GLIMPSE_SECONDS = 8


def worker_count() -> int:
    """One a core, as far as half of the free memory goes."""
    room = available_memory() // 2 // _WORKER_BYTES
    return max(1, min(available_cores(), room))


def checked_estimate(study: Study, done: Iterable[Run] = ()) -> Estimate:
    advice = "Make it smaller, or run it with the command `ipps experiment`."
    if study.size > MOST_RUNS:
        raise InputError(f"That is {study.size:,} runs; this page takes {MOST_RUNS:,}. {advice}")
    estimate = Estimate(study, worker_count(), done)
    if estimate.seconds_left > _MOST_SECONDS:
        times = duration(estimate.seconds_left), duration(_MOST_SECONDS)
        raise InputError(f"That would take {times[0]}; this page allows {times[1]}. {advice}")
    return estimate


class ExperimentView:
    """Results with what has been worked out from them, so that each thing is worked out once."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self._known: dict[tuple[Any, Any], Any] = {}

    def analyses(self, reference: Reference) -> list[Analysis]:
        return self._once((analyse, reference), lambda: analyse(self.results, reference))

    def of(self, analysis: Analysis, make: Callable[[Analysis], T]) -> T:
        return self._once((make, analysis), lambda: make(analysis))

    def _once(self, key: tuple[Any, Any], make: Callable[[], T]) -> T:
        if key not in self._known:
            self._known[key] = make()
        value: T = self._known[key]
        return value


@cache
def stored_digest(kind: Kind, with_two_stage: bool = False) -> ExperimentView:
    return ExperimentView(protocol_with_two_stage() if with_two_stage else stored_results(kind))


class Experiment:
    """One visitor's study. `run` does the runs that it lacks, and may be called again."""

    def __init__(self, results: Results, file_name: str = "") -> None:
        self.header, self.file_name = results.header, file_name
        self.runs = list(results.runs)
        self.estimate: Estimate | None = None
        self._digest = len(self.runs), ExperimentView(results)
        self._glimpse = time.monotonic(), self._digest[1]

    @property
    def glimpse(self) -> ExperimentView:
        """A recent digest. Analysing every new run at once would slow all other visitors."""
        taken_at, digest = self._glimpse
        if not digest.results.runs or time.monotonic() - taken_at > _GLIMPSE_SECONDS:
            self._glimpse = time.monotonic(), self.digest
        return self._glimpse[1]

    @property
    def digest(self) -> ExperimentView:
        """Of the runs that have ended by now."""
        if (count := len(self.runs)) != self._digest[0]:
            self._digest = count, ExperimentView(Results.of(self.header, self.runs[:count]))
        return self._digest[1]

    def run(self, job: "Job[Experiment]") -> "Experiment":
        study, earlier, workers = self.header.study, self.digest.results.finished, worker_count()
        self.estimate = estimate = Estimate(study, workers, earlier)
        stopped = job.monitor
        for run in run_study(study, Processes(workers), earlier, lambda: bool(stopped.stop_reason)):
            self.runs.append(run)
            estimate.add(run)
        return self
