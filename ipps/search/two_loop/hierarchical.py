"""The hierarchical approach: level the machine loads, freeze those routes, then sequence."""

from collections.abc import Iterator
from dataclasses import replace

from ipps.errors import InputError
from ipps.search.records import Interrupted, Iteration, LoopKind
from ipps.search.task import Monitor, Outcome, Task
from ipps.search.two_loop import tabu
from ipps.search.two_loop.inner import NO_SWAP, InnerLoops
from ipps.search.two_loop.outer import OuterLoop, first_rows
from ipps.search.two_loop.parameters import TabuParameters

Parameters = TabuParameters

EXTERNAL_NOTE = (
    "This instance has external machines. Levelling loads ignores their transport, and the "
    "paper holds the hierarchical approach comparable only without them."
)


class Stepper:
    def __init__(self, task: Task[TabuParameters]) -> None:
        rules = task.parameters.rules(task.instance, inner=True)
        self.levelling = InnerLoops(task, rules, LoopKind.LEVELLING)
        self.sequencing = OuterLoop(task, LoopKind.SEQUENCING)
        self.progress = self.sequencing.progress
        self.start = first_rows(task)
        self.no_swap = self.levelling.swaps(self.start, 0, NO_SWAP)
        self._first_stage: Iterator[Iteration] = iter(())

    def first(self) -> Iteration:
        self._first_stage = self.levelling.iterations(self.no_swap, 0)
        return next(self._first_stage)

    def after(self, now: Iteration, monitor: Monitor) -> Iteration:
        if now.loop.kind is LoopKind.SEQUENCING:
            return self.sequencing.after(now, monitor)
        if monitor.stop_reason:
            raise Interrupted(now)
        if now.stop_reason:
            return self.sequencing.start_from(now.best_rows, now.evaluations)
        return next(self._first_stage)

    def inner(self, before: Iteration, now: Iteration, candidate: int) -> Iterator[Iteration]:
        raise InputError("the hierarchical method has no inner loops")


def prepare(task: Task[TabuParameters]) -> None:
    tabu.prepare(task)
    tabu.compile_once(task, LoopKind.LEVELLING, lambda: Stepper(task).first())


def run(task: Task[TabuParameters], monitor: Monitor) -> Outcome:
    stages = Stepper(task)
    routed = stages.levelling.value(stages.no_swap, monitor.halt).get(0, stages.start)
    start = stages.sequencing.start_from(routed, stages.levelling.evaluations(stages.no_swap))
    external = any(machine.external for machine in task.instance.machines)
    outcome = stages.sequencing.finish(start, monitor)
    return replace(outcome, notes=(EXTERNAL_NOTE,) * external)
