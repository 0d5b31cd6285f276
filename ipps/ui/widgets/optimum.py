"""Finding the optimum of the current instance with one click, and remembering it for the charts."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from ipps.charts.time_labels import TimeLabels
from ipps.model.bounds import lower_bound
from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.model.objectives import Objective
from ipps.search.methods import METHODS
from ipps.search.solving import Result, solve
from ipps.study.report.run_words import time_taken
from ipps.ui.session import jobs, state

FIRST_SECONDS = 20
_LONGER = 3  # how many times as long each further try may take
_MOST_KNOWN = 12
JOB = "optimum"


@dataclass(frozen=True)
class Known:
    """The optimum lies between `bound` and `value`, which some checked schedule reaches."""

    value: float
    bound: float
    seconds: float = 0  # the longest time limit that was used up in looking for it

    @property
    def proven(self) -> bool:
        return self.value <= self.bound


Findings = dict[tuple[Instance, Objective], Known]
OnResult = Callable[[Result, float], None]  # with the time limit; called on the job's thread


def known(instance: Instance, objective: Objective) -> Known | None:
    """What this visitor has found out so far."""
    return _findings().get((instance, Objective(objective)))


def remember(instance: Instance, results: Iterable[Result]) -> None:
    """Count runs for one objective towards what is known, once any run has proven something."""
    if not (runs := list(results)):
        return
    objective = runs[0].objective
    found = Known(min(run.value for run in runs), max(run.lower_bound for run in runs))
    if (
        found.proven
        or known(instance, objective)
        or any(METHODS[run.method].exact for run in runs)
        or found.bound > lower_bound(instance, objective)
    ):
        _merge(_findings(), (instance, objective), found)


def optimum_button(
    key: str, instance: Instance | None = None, on_result: OnResult | None = None
) -> None:
    """What is known of the current optimum, or of `instance`'s, and a button to find out more."""
    visitor = state.visitor()
    problem = instance or visitor.instance, visitor.objective
    if job := jobs.find(JOB, problem):
        jobs.follow(job, _progress, key)
        if not jobs.ended(job):
            return
    found = known(*problem)
    with st.container(horizontal=True, vertical_alignment="center"):
        if not (found and found.proven) and METHODS["cpsat"].scope.covers(*problem):
            seconds = _next_seconds(found)
            st.button(
                f"Search for {seconds:.0f} s more"
                if seconds > FIRST_SECONDS
                else "Find the optimum",
                key,
                icon=":material/target:",
                help=f"An exact solver, CP-SAT, looks for up to {seconds:.0f} seconds. If it "
                "cannot prove the optimum by then, you get the range that it lies in.",
                on_click=start,
                args=(*problem, on_result),
            )
        if found:
            st.markdown(_verdict(found, *problem), width="content")


def _findings() -> Findings:
    return state.kept("optimum_findings", Findings)


def _merge(findings: Findings, problem: tuple[Instance, Objective], new: Known) -> None:
    old = findings.get(problem, new)
    findings[problem] = Known(
        min(old.value, new.value), max(old.bound, new.bound), max(old.seconds, new.seconds)
    )
    for oldest in list(findings)[:-_MOST_KNOWN]:
        findings.pop(oldest, None)


def _next_seconds(found: Known | None) -> float:
    return min(jobs.MAX_SECONDS, _LONGER * (found.seconds if found else 0) or FIRST_SECONDS)


def start(instance: Instance, objective: Objective, on_result: OnResult | None = None) -> None:
    """Begin the job `JOB`, for longer than the last try took."""
    findings, seconds = _findings(), _next_seconds(known(instance, objective))

    def work(job: jobs.Job[Known]) -> Known:
        job.progress = seconds
        result = solve(instance, "cpsat", objective, time_limit=seconds, monitor=job.monitor)
        found = Known(result.value, result.lower_bound, seconds * (result.seconds >= seconds))
        _merge(findings, (instance, objective), found)
        if on_result:
            on_result(result, seconds)
        return found

    jobs.start(JOB, work, (instance, objective))


def _progress(job: jobs.Job[Known]) -> None:
    monitor = job.monitor
    if not (now := monitor.progress):
        st.info("Preparing the solver. Its first run on a computer compiles it.", icon="spinner")
        return
    text = (
        f"The optimum lies between **{show(now.lower_bound or 0, 2)}** and **{show(now.best, 2)}**"
        f", after {time_taken(monitor.seconds)} of at most {job.progress:.0f} s"
    )
    st.progress(min(1.0, monitor.seconds / job.progress), text)


def _verdict(found: Known, instance: Instance, objective: Objective) -> str:
    worded = partial(TimeLabels(instance.clock).value, objective)
    measure, value = objective.label.lower(), worded(found.value)
    if found.proven:
        return f":green[:material/verified:] The optimal {measure} is **{value}**. That is proven."
    return f"The optimal {measure} lies between **{worded(found.bound)}** and **{value}**."
