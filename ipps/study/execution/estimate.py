"""How long a study will take: a guess before it starts, corrected by the runs as they end."""

import time
from collections.abc import Callable, Iterable
from math import inf

from ipps.model.numbers import counted
from ipps.model.objectives import Objective
from ipps.study.plan.presets import (
    CRITICAL_PATH,
    DISPATCHING,
    GENETIC,
    INTEGRATED,
    TWO_STAGE,
    WITH_BOTH_OPPONENTS,
)
from ipps.study.plan.protocol import Budget, Entrant, Group, Study
from ipps.study.plan.records import Run

# Fitted to the stored runs, so a guess is for the machine that made those.
_START_UP = 1.5
_EVERY_RUN = 0.003
_TABU_STEP = 2.3e-10  # one operation of one candidate
_DECODER_STEP = 2.5e-8  # one operation, decoded alone
_ROUTING_STEP = 5e-4  # one operation in the first stage of two-stage
_DISPATCH_STEP = 3e-5
_ESTIMATE_STEP = 2.2e-7  # one move that critical-path values
_UNKNOWN_METHOD = 2.0


def _strong_second_stage(entrant: Entrant) -> bool:
    return bool(entrant.parameters.get("second_stage", INTEGRATED) != INTEGRATED)


def _has_inner_loops(entrant: Entrant) -> bool:
    return entrant.method == INTEGRATED and bool(entrant.parameters.get("inner_loop", True))


def _tabu_evaluations(entrant: Entrant, group: Group, objective: str) -> float:
    tor, mnam, given = group.tor, group.mnam, entrant.parameters_for(group)
    patience = 1.3 if objective == Objective.MAKESPAN else 2.2
    outer = patience * (given.get("stall_limit") or tor) * (given.get("candidates") or tor)
    inner = 1.1 * (given.get("inner_stall_limit") or tor * mnam / 3) * tor * (1 - 1 / mnam)
    return min(
        float(outer * (1 + inner * _has_inner_loops(entrant))),
        entrant.evaluations_for(group) or inf,
    )


def _run_seconds(study: Study, entrant: Entrant, group: Group, objective: str) -> float:
    first, limit = study.entrants[0], entrant.time_limit
    if entrant.budget is Budget.TIME:
        return _run_seconds(study, first, group, objective)
    if entrant.budget is Budget.EVALUATIONS:
        seconds = _tabu_evaluations(first, group, objective) * group.tor * _DECODER_STEP
    elif _has_inner_loops(entrant) and not group.has_shop_limits:  # It uses the vector lanes.
        seconds = _tabu_evaluations(entrant, group, objective) * (group.tor + 20) * _TABU_STEP
    elif entrant.method in WITH_BOTH_OPPONENTS and not _strong_second_stage(entrant):
        seconds = _tabu_evaluations(entrant, group, objective) * group.tor * _DECODER_STEP
        seconds += _ROUTING_STEP * group.tor * (entrant.method == TWO_STAGE)
    elif entrant.method == DISPATCHING:
        seconds = _DISPATCH_STEP * group.tor
    elif entrant.method == CRITICAL_PATH and entrant.max_evaluations is not None:
        seconds = entrant.max_evaluations * _ESTIMATE_STEP
    elif limit is not None:
        seconds = limit
    else:
        seconds = 1e5 * group.tor * _DECODER_STEP if entrant.method == GENETIC else _UNKNOWN_METHOD
    if entrant.max_evaluations is not None:
        budgeted = entrant.max_evaluations * group.tor * _DECODER_STEP
        seconds = budgeted if entrant.method == GENETIC else min(seconds, budgeted)
    return _EVERY_RUN + (seconds if limit is None else min(seconds, limit))


class Estimate:
    """Of `study` on so many workers, when the runs in `done` need not be done again."""

    def __init__(
        self,
        study: Study,
        workers: int,
        done: Iterable[Run] = (),
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._workers, self._clock = workers, clock
        self._guess: dict[tuple[str, str, str], float] = {}
        self.total = 0.0  # seconds of one worker, as guessed
        for group in study.groups:
            for entrant in study.entrants:
                for objective in study.objectives:
                    seconds = _run_seconds(study, entrant, group, objective)
                    self._guess[objective, group.name, entrant.name] = seconds
                    self.total += seconds * group.samples * study.runs_an_instance(entrant)
        self._skipped = sum(map(self._guess_for, done))
        self._guessed = self._elapsed = 0.0
        self._began: float | None = None

    def _guess_for(self, run: Run) -> float:
        return self._guess[run.objective, run.group, run.entrant]

    def add(self, run: Run) -> None:
        """Count a run that has just ended. The clock starts at the first, after any compiling."""
        if self._began is None:
            self._began = self._clock() - (run.seconds or 0)
        self._guessed += self._guess_for(run)
        self._elapsed = self._clock() - self._began

    @property
    def share_done(self) -> float:
        """Of the work, not of the runs, whose lengths differ a thousandfold."""
        return min(1.0, (self._skipped + self._guessed) / self.total)

    @property
    def seconds_left(self) -> float:
        """The pace is that of the wall clock, so it allows for whatever else the machine does."""
        trust = self.total / 20  # The first few runs say little about the pace of the rest.
        pace = (self._elapsed + trust / self._workers) / (self._guessed + trust)
        left = max(0.0, self.total - self._skipped - self._guessed) * pace
        return left + _START_UP * (not self._guessed)


def duration(seconds: float) -> str:
    for unit, size in (("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds >= 1.5 * size:
            return counted(round(seconds / size), unit)
    return counted(max(1, round(seconds)), "second")
