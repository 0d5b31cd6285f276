"""A run's improvements, thinned to a list that is short enough for a results file."""

from collections.abc import Sequence

from ipps.search.task import Progress
from ipps.study.execution.timing import SHORTEST_RUN
from ipps.study.plan.records import Improvement

MOST_POINTS = 12
_SHRINKAGE = 0.6


def thinned(history: Sequence[Progress]) -> tuple[Improvement, ...]:
    """Every point kept is a true one, so a curve through them never flatters the run.

    Of a long history it keeps the first value, the last, and between them each value that
    leaves at most 60 % of the distance to the last that the one kept before it left.
    """
    final, kept = history[-1].best, list[Progress]()
    for point in history:
        if point.best >= final and (not kept or point.best < kept[-1].best):
            kept.append(point)
    if len(kept) > MOST_POINTS:
        first, *between, last = kept
        kept = [first]
        for point in between:
            if point.best - final <= _SHRINKAGE * (kept[-1].best - final):
                kept.append(point)
        kept = [*kept[: MOST_POINTS - 1], last]
    return tuple((max(round(p.seconds, 5), SHORTEST_RUN), p.evaluations, p.best) for p in kept)
