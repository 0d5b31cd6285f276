"""When a machine is up, in whole ticks. A cycle is computed with, and never unrolled."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate

Span = tuple[int, int]


def merged(windows: Iterable[Span]) -> list[Span]:
    """The union of the windows, in order, with none touching another."""
    union: list[Span] = []
    for start, end in sorted(windows):
        if union and start <= union[-1][1]:
            union[-1] = union[-1][0], max(union[-1][1], end)
        else:
            union.append((start, end))
    return union


class Calendar:
    """Down in the windows `once`, and in those `repeated` in every cycle of this `length`.

    All follows from `up_before`, which counts the up ticks before a time, and its inverse.
    """

    def __init__(self, once: Iterable[Span], length: int, repeated: Iterable[Span]) -> None:
        self.once, self.repeated = merged(once), merged(repeated)
        self.is_always_up = not (self.once or self.repeated)
        self.length = length if self.repeated else 1
        edges = [0, *(edge for window in self.repeated for edge in window), self.length]
        # The stretches of one cycle in which the machine is up.
        self.shifts = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
        self.up_before_shift = list(accumulate((b - a for a, b in self.shifts), initial=0))
        self.up_per_cycle = self.up_before_shift[-1]
        costs = (self._cycle_up(end) - self._cycle_up(start) for start, end in self.once)
        # By window of `once`: the cycle's up ticks that earlier windows took, and those left.
        self.lost_before = list(accumulate(costs, initial=0))
        self.up_before_window = [
            self._cycle_up(start) - lost
            for (start, _), lost in zip(self.once, self.lost_before, strict=False)
        ]

    def longest_shift(self) -> int | None:
        """The longest that the cycle leaves the machine up without a break; None is for ever."""
        if not self.repeated:
            return None
        lengths = [end - start for start, end in self.shifts]
        if self.shifts and self.shifts[0][0] == 0 and self.shifts[-1][1] == self.length:
            lengths.append(lengths[0] + lengths[-1])
        return max(lengths, default=0)

    def up_before(self, time: int) -> int:
        """How many ticks of [0, time) the machine is up."""
        window = bisect_right(self.once, time, key=lambda window: window[1])
        if window < len(self.once) and self.once[window][0] < time:
            return self.up_before_window[window]
        return self._cycle_up(time) - self.lost_before[window]

    def after_up(self, start: int, ticks: int) -> int:
        """The first time by which the machine has been up for so many ticks since `start`."""
        if ticks == 0 or self.is_always_up:
            return start + ticks
        wanted = self.up_before(start) + ticks
        wanted += self.lost_before[bisect_left(self.up_before_window, wanted)]
        cycles, rest = divmod(wanted - 1, self.up_per_cycle)
        shift = bisect_right(self.up_before_shift, rest) - 1
        return cycles * self.length + self.shifts[shift][0] + rest - self.up_before_shift[shift] + 1

    def next_up(self, time: int) -> int:
        """The first tick from `time` on at which the machine is up."""
        return self.after_up(time, 1) - 1

    def next_down(self, time: int) -> int | None:
        """The first tick from `time` on at which the machine is down, if there is one."""
        found = []
        if (window := bisect_right(self.once, time, key=lambda w: w[1])) < len(self.once):
            found.append(self.once[window][0])
        if self.repeated:
            cycles, rest = divmod(time, self.length)
            laps, window = divmod(
                bisect_right(self.repeated, rest, key=lambda w: w[1]), len(self.repeated)
            )
            found.append((cycles + laps) * self.length + self.repeated[window][0])
        return max(time, min(found)) if found else None

    def first_start(self, time: int, unbroken: int) -> int:
        """The first tick from `time` on at which the machine is up, and stays so for `unbroken`."""
        while not self.is_always_up:
            time = self.next_up(time)
            down = self.next_down(time)
            if down is None or time + unbroken <= down:
                break
            time = down
        return time

    def down_between(self, start: int, end: int) -> Iterator[Span]:
        """The stretches of [start, end) in which the machine is down, in order."""
        while (down := self.next_down(start)) is not None and down < end:
            start = self.next_up(down)
            yield down, min(start, end)

    def _cycle_up(self, time: int) -> int:
        cycles, rest = divmod(time, self.length)
        shift = bisect_right(self.shifts, rest, key=lambda shift: shift[1])
        begun = max(0, rest - self.shifts[shift][0]) if shift < len(self.shifts) else 0
        return cycles * self.up_per_cycle + self.up_before_shift[shift] + begun
