"""A run that can be walked back and forth: iterations are computed when needed, and then kept."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from ipps.errors import InputError
from ipps.formats.workspace import Position, Workspace
from ipps.model.instance import Instance
from ipps.model.limits import MAX_STEPPER_OPERATIONS
from ipps.model.objectives import Objective
from ipps.search.kernels.decoder import decode_rows, new_decoding, shop_of
from ipps.search.records import Event, Interrupted, Iteration, LoopKind
from ipps.search.solving import Budget
from ipps.search.task import Monitor
from ipps.search.tracing import ends_run, make_stepper

END = 10**9  # a position past the end of any run
_MOST_BYTES = 40_000_000  # of records, for the run and again for one inner loop
_OUTER_FIRST = 25  # a jump looks this far for an outer event before it takes an inner one


def check_size(instance: Instance) -> None:
    if instance.tor > MAX_STEPPER_OPERATIONS:
        raise InputError(
            f"This instance has {instance.tor:,} operations, past the stepper's limit of "
            f"{MAX_STEPPER_OPERATIONS}. The Solve page takes it."
        )


class Track:
    """The records of a loop, and the longest makespan among them, for a steady time axis."""

    def __init__(self, first: Iteration) -> None:
        self.records: list[Iteration] = []
        self.longest = 0  # in ticks
        self._shop = shop_of(first.loop.instance, Objective.MAKESPAN)
        self._work = new_decoding(self._shop)
        self._bytes = 0
        self.append(first)

    @property
    def full(self) -> bool:
        return self._bytes > _MOST_BYTES

    def append(self, record: Iteration) -> None:
        rows = record.rows
        self.longest = max(
            self.longest, decode_rows(self._shop, rows.priorities, rows.options, self._work)
        )
        self._bytes += 1500 + 8 * (len(rows.options) + len(record.tabu_list))
        self._bytes += 34 * len(record.moves.costs)
        self.records.append(record)


@dataclass(frozen=True)
class Moment:
    """One iteration in its context. `outer` is the outer iteration whose inner loop this is."""

    position: Position
    now: Iteration
    before: Iteration | None
    loop: list[Iteration]  # all of this loop that is known so far
    longest: int
    outer: Iteration | None = None


class Timeline:
    """Methods that take a monitor may compute, and raise `Interrupted` if it stops them."""

    def __init__(self, workspace: Workspace, workers: int | None = None) -> None:
        instance, method = workspace.instance, workspace.method
        check_size(instance)
        budget = Budget(workspace.seed, workers=workers)
        parameters = dict(workspace.parameters.get(method, {}))
        self._stepper = make_stepper(
            instance, method, workspace.objective, budget, workspace.start, parameters
        )
        self._track = Track(self._stepper.first())
        self.records = self._track.records
        self._inner: tuple[tuple[int, int], Track, Iterator[Iteration]] | None = None
        self._lock = threading.RLock()

    @property
    def finished(self) -> bool:
        return ends_run(self.records[-1])

    @property
    def cut_short(self) -> bool:
        """The run goes on, but keeping more of it would take too much memory."""
        return self._track.full and not self.finished

    @property
    def sure_length(self) -> int:
        """The last step that the run is certain to reach."""
        last, known = self.records[-1], len(self.records) - 1
        if self.finished or self.cut_short:
            return known
        return known + max(1, last.loop.rules.stall_limit - last.stall)

    def reach(self, position: Position, monitor: Monitor) -> Position:
        """Compute up to `position`. Returns the nearest position that the run has."""
        with self._lock:
            self._has(position.step, monitor)
            step = min(position.step, len(self.records) - 1)
            if position.candidate is None or position.candidate >= self.inner_loops(step):
                return Position(step)
            track = self._inner_track(step, position.candidate, monitor)
            return Position(step, position.candidate, min(position.inner, len(track.records) - 1))

    def inner_loops(self, step: int) -> int:
        record = self.records[step]
        has_them = record.loop.kind is LoopKind.OUTER and step > 0
        return max(1, len(record.moves.costs)) if has_them else 0

    def moment(self, position: Position) -> Moment:
        """The moment at a position that was reached."""
        outer = self.records[position.step]
        if position.candidate is None:
            loop = [record for record in self.records if record.loop is outer.loop]
            before = self.records[position.step - 1] if outer.iteration else None
            return Moment(position, outer, before, loop, self._track.longest)
        track = self._inner_track(position.step, position.candidate, Monitor())
        before = track.records[position.inner - 1] if position.inner else None
        longest = max(track.longest, self._track.longest)
        return Moment(
            position, track.records[position.inner], before, track.records, longest, outer
        )

    def find(self, event: Event, position: Position, monitor: Monitor) -> Position | None:
        """The next moment with this event: in the outer loop if near, else in an inner one."""
        with self._lock:
            if position.candidate is not None:
                if found := self._find_inner(event, position, monitor):
                    return found
                if self.records[position.step].events & event:
                    return Position(position.step)
            for step in range(position.step + 1, position.step + 1 + _OUTER_FIRST):
                if self._has(step, monitor) and self.records[step].events & event:
                    return Position(step)
            for step in count(position.step + 1):
                if not self._has(step, monitor):
                    break
                if self.records[step].events & event:
                    return Position(step)
                if found := self._find_inner(event, Position(step, 0), monitor):
                    return found
            return None

    def ever(self, event: Event) -> bool:
        """Whether any loop computed so far had this event."""
        return any(
            record.events & event or len(_loops_with(record, event)) for record in self.records
        )

    def _has(self, step: int, monitor: Monitor) -> bool:
        while step >= len(self.records) and not (self.finished or self.cut_short):
            self._track.append(self._stepper.after(self.records[-1], monitor))
        return step < len(self.records)

    def _inner_track(self, step: int, candidate: int, monitor: Monitor) -> Track:
        """Only the inner loop last looked at is kept; any other can be replayed."""
        if (inner := self._inner) is None or inner[0] != (step, candidate):
            rest = self._stepper.inner(self.records[step - 1], self.records[step], candidate)
            self._inner = inner = (step, candidate), Track(next(rest)), rest
        _, track, rest = inner
        while not (track.records[-1].stop_reason or track.full):
            if monitor.stop_reason:
                raise Interrupted(track.records[-1])
            track.append(next(rest))
        return track

    def _find_inner(self, event: Event, after: Position, monitor: Monitor) -> Position | None:
        first = after.candidate or 0
        for candidate in _loops_with(self.records[after.step], event):
            if candidate >= first:
                records = self._inner_track(after.step, candidate, monitor).records
                for record in records[after.inner + 1 if candidate == first else 0 :]:
                    if record.events & event:
                        return Position(after.step, candidate, record.iteration)
        return None


def _loops_with(record: Iteration, event: Event) -> list[int]:
    events = record.moves.inner_events
    return [] if events is None else np.flatnonzero(events & event.value).tolist()
