"""Finding the iterations of a tabu search in which its memory decides the move."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum
from itertools import islice, pairwise

import numpy as np

from ipps.formats.workspace import Workspace
from ipps.model.draws import Draws
from ipps.model.instance import Instance
from ipps.search.records import Event, Interrupted, Iteration, Status
from ipps.search.task import Monitor
from ipps.search.tracing import iterations
from ipps.teaching.recording import stepper_for

SEEDS = 10**9
_SHEET_ITERATIONS = 6
_OUTER_ITERATIONS, _INNER_ITERATIONS = 10, 12
_SHEETS_TRIED = 3000


class Decider(Enum):
    """What settles an iteration's move."""

    VALUE = "a least value that is not tabu"
    TABU_LIST = "a least value that is refused as tabu"
    ASPIRATION = "a tabu move that is taken by aspiration"


_WANTED = Decider.ASPIRATION, Decider.TABU_LIST  # on a worksheet; the far rarer one comes first


def decider(now: Iteration) -> Decider | None:
    """None if there was no move, or a forced one."""
    if now.chosen is None or now.forced:
        return None
    if now.moves.status(now.chosen) is Status.ASPIRATED:
        return Decider.ASPIRATION
    return Decider.TABU_LIST if now.moves.costs.min() < now.cost else Decider.VALUE


def moments(
    instance: Instance, draws: Draws, inner: bool, event: Event | None = None
) -> Iterator[tuple[Iteration, Iteration]]:
    """Pairs of iterations, before and after, from the outer or inner loops of one random run.

    With an `event`, only the inner loops that had it are replayed.
    """
    length = draws.between(3, 4)
    # Short inner loops leave the outer loop more to find, so that it aspirates more often.
    parameters = {"tabu_length": length, "inner_tabu_length": length}
    parameters["inner_stall_limit"] = 6 if inner else 1
    run = Workspace(instance, seed=draws.between(0, SEEDS), parameters={"tabu": parameters})
    stepper = stepper_for(run, workers=1, max_iterations=2 if inner else _OUTER_ITERATIONS)
    for before, now in pairwise(iterations(stepper)):
        if not inner:
            yield before, now
        elif (events := now.moves.inner_events) is not None:
            for candidate in np.flatnonzero(events & event.value).tolist() if event else [0]:
                yield from pairwise(
                    islice(stepper.inner(before, now, candidate), _INNER_ITERATIONS)
                )


def worksheet_span(records: Sequence[Iteration]) -> tuple[int, int]:
    """The first and last of a few iterations that show most of the search's memory at work."""
    known, deciders = len(records) - 1, list(map(decider, records))
    lasts = range(min(_SHEET_ITERATIONS, known), known + 1)
    spans = [(max(1, last + 1 - _SHEET_ITERATIONS), last) for last in lasts]
    return max(spans, key=lambda span: _merit(deciders[span[0] : span[1] + 1]))


def not_shown(span: Sequence[Iteration]) -> list[Decider]:
    """What a worksheet of these iterations would not let a student practise."""
    met = set(map(decider, span))
    return [each for each in reversed(_WANTED) if each not in met]


def _merit(deciders: Sequence[Decider | None]) -> tuple[bool, ...]:
    """Orders spans of iterations by how much of the search's memory they show."""
    return tuple(each in deciders for each in _WANTED)


def worksheet_seed(run: Workspace, first: int, monitor: Monitor) -> int:
    """From `first` on, a seed whose `worksheet_span` both aspirates a tabu move and refuses one.

    If the monitor stops the search, or the instance has none, it is the seed that came closest.
    """
    best, most = first, _merit([])
    with suppress(Interrupted):
        for seed in (later % SEEDS for later in range(first, first + _SHEETS_TRIED)):
            stepper = stepper_for(replace(run, seed=seed), 1, 2 * _SHEET_ITERATIONS)
            records, deciders = [stepper.first()], list[Decider | None]([None])
            while not records[-1].stop_reason and (
                len(records) <= _SHEET_ITERATIONS or Decider.ASPIRATION in deciders
            ):
                records.append(stepper.after(records[-1], monitor))
                deciders.append(decider(records[-1]))
            if _merit(deciders) > most:
                start, last = worksheet_span(records)
                if (found := _merit(deciders[start : last + 1])) > most:
                    best, most = seed, found
            if all(most):
                break
    return best
