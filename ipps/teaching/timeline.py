"""A run of the paper's loops that can be walked back and forth, and into any inner loop."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from ipps.formats.workspace import Position, Workspace
from ipps.search.records import Event, Iteration, LoopKind
from ipps.search.task import Monitor
from ipps.search.tracing import Stepper
from ipps.teaching import recording
from ipps.teaching.recording import END as END
from ipps.teaching.recording import Recording, stepper_for

OUTER_FIRST = 25  # a jump looks this far for an outer event before it takes an inner one
_INNER_LOOPS_KEPT = 2  # Any other can be replayed.


def _bytes(record: Iteration) -> int:
    return (
        1500 + 8 * (len(record.rows.options) + len(record.tabu_list)) + 34 * len(record.moves.costs)
    )


def sure_to_reach(records: list[Iteration]) -> int:
    """The last index that a run which goes on after these records is certain to have."""
    last = records[-1]
    return len(records) - 1 + max(1, last.loop.rules.stall_limit - last.stall)


class InnerLoop:
    """The iterations of one inner loop, replayed as far as they are asked for."""

    def __init__(self, iterations: Iterator[Iteration]) -> None:
        self.records = [next(iterations)]
        self._rest, self._bytes = iterations, 0
        self._replaying = threading.Lock()

    @property
    def ended(self) -> bool:
        return bool(self.records[-1].stop_reason) or self._bytes > recording.MOST_BYTES

    def has(self, index: int) -> bool:
        with self._replaying:
            while index >= len(self.records) and not self.ended:
                self.records.append(next(self._rest))
                self._bytes += _bytes(self.records[-1])
        return index < len(self.records)


@dataclass(frozen=True)
class Moment:
    """One iteration in its context. `outer` is the outer iteration whose inner loop this is."""

    position: Position
    now: Iteration
    before: Iteration | None
    outer: Iteration | None = None


class Timeline(Recording[Iteration]):
    def __init__(
        self,
        workspace: Workspace,
        workers: int | None = None,
        stepper: Stepper[Iteration] | None = None,
    ) -> None:
        super().__init__(stepper or stepper_for(workspace, workers), _bytes)
        self._inner: dict[tuple[int, int], InnerLoop] = {}
        self._choosing = threading.Lock()

    def reach(self, position: Position, monitor: Monitor) -> Position:
        """Compute up to `position`. Returns the nearest position that the run has."""
        while position.step >= len(self.records) and not self.ended:
            self.advance(monitor)
        step = min(position.step, len(self.records) - 1)
        if position.candidate is None or position.candidate >= self.inner_loops(step):
            return Position(step)
        loop = self.inner_loop(step, position.candidate)
        inner = position.inner if loop.has(position.inner) else len(loop.records) - 1
        return Position(step, position.candidate, inner)

    def inner_loops(self, step: int) -> int:
        record = self.records[step]
        has_them = record.loop.kind is LoopKind.OUTER and step > 0
        return max(1, len(record.moves.costs)) if has_them else 0

    def inner_loop(self, step: int, candidate: int) -> InnerLoop:
        with self._choosing:
            loop = self._inner.pop((step, candidate), None) or InnerLoop(
                self._stepper.inner(self.records[step - 1], self.records[step], candidate)
            )
            self._inner[step, candidate] = loop
            for oldest in list(self._inner)[:-_INNER_LOOPS_KEPT]:
                del self._inner[oldest]
        return loop

    def moment(self, position: Position) -> Moment:
        """The moment at a position that the run has."""
        outer = self.records[position.step]
        if position.candidate is None:
            before = self.records[position.step - 1] if outer.iteration else None
            return Moment(position, outer, before)
        loop = self.inner_loop(position.step, position.candidate)
        loop.has(position.inner)
        before = loop.records[position.inner - 1] if position.inner else None
        return Moment(position, loop.records[position.inner], before, outer)

    def find(self, event: Event, position: Position) -> Position | None:
        """The next moment with this event: in the outer loop if near, else in an inner one.

        Raises `NotYet` while that depends on iterations to come.
        """
        if position.candidate is not None:
            if found := self._find_inner(event, position):
                return found
            if self.records[position.step].events & event:
                return Position(position.step)
        for step in range(position.step + 1, position.step + 1 + OUTER_FIRST):
            if self.has(step) and self.records[step].events & event:
                return Position(step)
        for step in count(position.step + 1):
            if not self.has(step):
                break
            if self.records[step].events & event:
                return Position(step)
            if found := self._find_inner(event, Position(step, 0)):
                return found
        return None

    def ever(self, event: Event) -> bool:
        """Whether any loop computed so far had this event."""
        return any(
            record.events & event or len(_loops_with(record, event)) for record in self.records
        )

    def _find_inner(self, event: Event, after: Position) -> Position | None:
        first = after.candidate or 0
        for candidate in _loops_with(self.records[after.step], event):
            if candidate >= first:
                loop = self.inner_loop(after.step, candidate)
                index = after.inner + 1 if candidate == first else 0
                while loop.has(index):
                    if loop.records[index].events & event:
                        return Position(after.step, candidate, index)
                    index += 1
        return None


def _loops_with(record: Iteration, event: Event) -> list[int]:
    events = record.moves.inner_events
    return [] if events is None else np.flatnonzero(events & event.value).tolist()
