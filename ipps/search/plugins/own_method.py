"""A user's function as a method: its answers are checked, counted and kept within the limits."""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from numbers import Real
from typing import Any

from ipps.errors import InputError, PluginError
from ipps.model.feasibility import check
from ipps.model.objectives import measure
from ipps.model.schedule import Schedule, ScheduledOperation, Solution
from ipps.model.settings import Settings
from ipps.search.decoding import decode, random_solution
from ipps.search.evaluating import evaluator, on_evaluation
from ipps.search.solving import Result
from ipps.search.task import Monitor, Outcome, StopReason, Task
from ipps.search.user_code import POLL_SECONDS, blaming, end_thread, line_of

_GRACE_SECONDS = 1.0  # past the limit, for a function that has no answer yet


class OwnMethod:
    Parameters = Settings

    def __init__(self, name: str, function: Callable[..., Any]) -> None:
        self.name, self.function = name, function

    def prepare(self, task: Task[Any]) -> None:
        evaluator(task.instance, task.objective)(random_solution(task.instance, 0))

    def run(self, task: Task[Any], monitor: Monitor) -> Outcome:
        """On a thread of its own, for the function need never look at the clock or even yield."""
        attempt = _Attempt(self, task, monitor)
        thread = threading.Thread(target=attempt.work, name=f"ipps-{self.name}", daemon=True)
        thread.start()
        try:
            while thread.is_alive() and not monitor.stop_reason:
                thread.join(POLL_SECONDS)
            deadline = time.perf_counter() + _GRACE_SECONDS
            while thread.is_alive() and attempt.best is None and time.perf_counter() < deadline:
                thread.join(POLL_SECONDS)
        finally:
            attempt.close(thread)
        return attempt.outcome()


class _Attempt:
    def __init__(self, method: OwnMethod, task: Task[Any], monitor: Monitor) -> None:
        self.best: tuple[float, Solution | Schedule] | None = None
        self._function, self._who = method.function, f"The method {method.name}"
        self._task, self._monitor = task, monitor
        self._answers = self._evaluations = 0
        self._reason: StopReason | None = None
        self._error: PluginError | None = None
        self._lock = threading.Lock()
        self._closed = self._late = False
        self._is_generator = True

    def work(self) -> None:
        on_evaluation.set(self._count)
        try:
            with blaming(self._who):
                for answer, place in self._answers_of_function():
                    self._take(answer, place)
                    if self._closed:
                        return
        except PluginError as error:
            with self._lock:
                self._error = self._error if self._closed else error
        self._end(StopReason.FINISHED)

    def close(self, thread: threading.Thread) -> None:
        self._end(self._monitor.stop_reason or StopReason.STOPPED)
        end_thread(thread)

    def outcome(self) -> Outcome:
        if self._error:
            raise self._error
        reason = self._reason or StopReason.STOPPED
        if self.best is None:
            if reason is StopReason.FINISHED:
                raise PluginError(f"{self._who} ended without yielding a solution.")
            advice = "Make it yield each better solution, and its best so far is kept."
            raise PluginError(f"{self._who} had no solution when {reason.explanation}. {advice}")
        best = self.best[1]
        schedule = decode(self._task.instance, best) if isinstance(best, Solution) else best
        late = ("Its first solution came only after the time limit.",) * self._late
        return Outcome(schedule, reason, self._answers, self._valued, notes=late)

    @property
    def _valued(self) -> int:
        return max(self._evaluations, self._answers)

    def _end(self, reason: StopReason) -> None:
        with self._lock:
            self._reason, self._closed = self._reason or reason, True

    def _count(self) -> None:
        if self.best and (reason := self._spent()):
            self._end(reason)
        if self._closed:
            raise SystemExit
        self._evaluations += 1

    def _spent(self) -> StopReason | None:
        return self._monitor.stop_reason or self._task.budget_spent(self._answers, self._valued)

    def _answers_of_function(self) -> Iterator[tuple[Any, tuple[str, int] | None]]:
        """Each answer, with the line that yielded it or else the function's first."""
        task, code = self._task, getattr(self._function, "__code__", None)
        head = (code.co_filename, code.co_firstlineno) if code else None
        answers = self._function(task.instance, task.objective.value, task.seed)
        if not isinstance(answers, Iterator):
            self._is_generator = False
            yield answers, head
            return
        try:
            while True:
                answer, frame = next(answers), getattr(answers, "gi_frame", None)
                yield answer, (frame.f_code.co_filename, frame.f_lineno) if frame else head
        except StopIteration as end:
            if end.value is not None:
                yield end.value, head

    def _take(self, answer: Any, place: tuple[str, int] | None) -> None:
        try:
            value, checked = self._valued_answer(answer)
        except InputError as error:
            where = f" at {line_of(*place)}" if place else ""
            raise PluginError(f"{self._who} gave a wrong answer{where}\n{error}") from None
        with self._lock:
            if self._closed:
                return
            if self.best is None:
                self._late = self._monitor.stop_reason is StopReason.TIME_LIMIT
            self._answers += 1
            if self.best is None or value < self.best[0]:
                self.best = value, checked
            self._monitor.report(self.best[0], self._answers, self._valued)
        if self._is_generator and (reason := self._spent()):
            self._end(reason)

    def _valued_answer(self, answer: Any) -> tuple[float, Solution | Schedule]:
        instance, objective = self._task.instance, self._task.objective
        if isinstance(answer, Solution):
            return evaluator(instance, objective)(answer), answer
        entries = answer.schedule if isinstance(answer, Result) else answer
        listed = isinstance(entries, list | tuple)
        if not (listed and all(isinstance(entry, ScheduledOperation) for entry in entries)):
            wanted = "It must give a Solution, or a schedule as a list of ScheduledOperation"
            raise InputError(f"{wanted}, not {answer!r:.60}.")
        schedule = Schedule(replace(e, start=_time(e.start), end=_time(e.end)) for e in entries)
        if broken := check(instance, schedule):
            raise InputError(broken)
        return measure(instance, schedule).value(objective), schedule


def _time(number: Any) -> float:
    """NumPy's numbers as plain ones."""
    if not isinstance(number, Real):
        raise InputError(f"A start or an end must be a number, not {number!r:.60}.")
    time = float(number)
    return int(time) if time.is_integer() else time
