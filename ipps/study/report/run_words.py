"""How a single run is told, wherever its result appears."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ipps.formats.opening import notes
from ipps.model.numbers import show
from ipps.search.solving import Result
from ipps.search.task import StopReason

if TYPE_CHECKING:  # Pages that only word a run need not load the statistics.
    from ipps.study.analysis.statistics import Interval


def interval_words(interval: "Interval", signed: bool) -> str:
    """Without a sign, it lies on the side of whoever leads."""
    sign = -1 if not signed and interval.mean < 0 else 1
    low, high = sorted(round(sign * end, 1) + 0 for end in (interval.low, interval.high))
    return f"95 % interval {low:.1f} to {high:.1f}"


def listed(names: Sequence[str]) -> str:
    return notes.listed(names, most=len(names))


def time_taken(seconds: float) -> str:
    """Never '0 s': a run always takes some time."""
    if seconds >= 0.1:
        return f"{show(seconds, 2 if seconds < 1 else 1)} s"
    return f"{1000 * seconds:.0f} ms" if seconds >= 0.001 else "under 1 ms"


def how_it_ended(result: Result) -> str:
    if result.optimal:
        return "proven optimal"
    return {
        StopReason.TIME_LIMIT: "cut off by the time limit",
        StopReason.STOPPED: "stopped by hand",
    }.get(result.stop_reason, "by its own rule")


def solver_added(result: Result) -> str:
    """For an exact method that was handed a schedule: how much of the value is its own work."""
    if result.warm_start is None:
        return ""
    if result.value >= result.warm_start:
        return "all from its warm start"
    gain = show(result.warm_start - result.value, 2)
    return f"{gain} below its warm start of {show(result.warm_start, 2)}"


def warm_start_sentence(name: str, handed: float, reached: float) -> str:
    """The same for the means of several runs."""
    gain = round(handed - reached, 9)
    if gain <= 0:
        return f"All that {name} reached came from its warm start: the solver improved nothing."
    return (
        f"The warm start of {name} already had {show(handed, 2)} on average; the solver itself "
        f"took off {show(gain, 2) if gain >= 0.005 else 'less than 0.01'}."
    )
