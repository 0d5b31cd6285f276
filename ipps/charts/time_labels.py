"""Times as an instance's clock tells them. Without a clock they are plain numbers."""

from contextlib import suppress
from datetime import datetime, timedelta

from ipps.model.elements import SECONDS_IN, Clock
from ipps.model.numbers import THOUSAND, ratio, show, thousandths
from ipps.model.objectives import Objective

SYMBOLS = {"day": "d", "hour": "h", "minute": "min", "second": "s"}
_EPOCH = datetime(1970, 1, 1)
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")  # whatever the server's locale
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class TimeLabels:
    """Dates need both the clock's start and its unit. Durations need only the unit."""

    def __init__(self, clock: Clock | None) -> None:
        clock = clock or Clock()
        self.start, self.unit = clock.start, clock.unit or ""

    @property
    def axis_title(self) -> str:
        since = f" since {self._worded(self.start, year=True)}" if self.start else ""
        return "Time" + f" in {self.unit}s" * bool(self.unit) + since

    def date(self, time: float) -> datetime | None:
        """None without a full clock, and outside the years 1 to 9999."""
        if self.start and self.unit:
            with suppress(OverflowError):
                return self.start + timedelta(seconds=round(time * SECONDS_IN[self.unit]))
        return None

    def moment(self, time: float) -> str:
        """'Mon 3 Mar 08:30', with the year if it is not the one in which the clock starts."""
        if not (self.start and (date := self.date(time))):
            return self.duration(time)
        return self._worded(date, year=date.year != self.start.year)

    def span(self, start: float, end: float) -> str:
        """'3 to 5', or 'Mon 3 Mar 08:30 to 09:15'."""
        first, last = self.date(start), self.date(end)
        same_day = first and last and first.date() == last.date()
        return f"{self.moment(start)} to {_hour(last) if last and same_day else self.moment(end)}"

    def duration(self, time: float) -> str:
        """'1 h 30 min'. Days are counted from 48 hours on."""
        if not self.unit:
            return show(time)
        if not time or self.unit == "day":
            return f"{show(time)} {SYMBOLS[self.unit]}"
        return "-" * (time < 0) + _in_words(abs(thousandths(time)) * SECONDS_IN[self.unit])

    def rounded(self, time: float) -> str:
        """A duration such as a mean: to two decimals, or from an hour on to the minute."""
        if self.unit in ("", "day") or (seconds := time * SECONDS_IN[self.unit]) < 3600:
            return self.duration(round(time, 2)) if self.unit else show(time, 2)
        return _in_words(round(seconds / 60) * 60 * THOUSAND)

    def value(self, objective: Objective, value: float) -> str:
        return show(value, 2) if objective == "late-parts" else self.rounded(value)

    def in_seconds(self) -> dict[str, object]:
        """The clock for a script: its start counted from 1970, and the length of its unit."""
        start = (self.start - _EPOCH).total_seconds() if self.start else None
        return {"start": start, "unit": SECONDS_IN[self.unit], "symbol": SYMBOLS[self.unit]}

    @staticmethod
    def _worded(date: datetime, year: bool) -> str:
        day = f"{_WEEKDAYS[date.weekday()]} {date.day} {_MONTHS[date.month - 1]}"
        return day + f" {date.year}" * year + f" {_hour(date)}"


def _hour(date: datetime) -> str:
    return date.time().isoformat("seconds" if date.second else "minutes")


def _in_words(milliseconds: int) -> str:
    rest, words = milliseconds, []
    for unit in ("day", "hour", "minute")[rest < 2 * THOUSAND * SECONDS_IN["day"] :]:
        amount, rest = divmod(rest, THOUSAND * SECONDS_IN[unit])
        words += [f"{amount} {SYMBOLS[unit]}"] * bool(amount)
    return " ".join(words + [f"{show(ratio(rest, THOUSAND))} s"] * bool(rest))
