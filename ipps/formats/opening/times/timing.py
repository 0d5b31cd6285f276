"""Puts all of a file's times on one clock: one unit, and one moment that is time 0."""

import math
import re
from collections.abc import Callable, Collection, Iterable
from datetime import datetime, timedelta
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from ipps.errors import InputError, Problem
from ipps.formats.opening.notes import Notes, listed, quoted
from ipps.formats.opening.numerals import NumberError, Numerals, is_number
from ipps.formats.opening.options import NO_DATES, Options, Question, StartNeeded, offer
from ipps.formats.opening.times import dates
from ipps.formats.opening.times.dates import DAY, DAY_FIRST, EITHER, MONTH_FIRST, Date
from ipps.formats.opening.times.durations import SECONDS, amounts
from ipps.model.elements import SECONDS_IN, Clock
from ipps.model.limits import MAX_DECIMALS, MAX_TIME
from ipps.model.numbers import THOUSAND, has_few_decimals, ratio, show

_OF_DATES = re.compile(r"dat[eau]|fecha|termin|日期|交期|تاریخ", re.IGNORECASE)
_MOST_OVERDUE = timedelta(days=90)  # of a date that names no year


class Kind(Enum):
    """What a column's times are."""

    WORK = auto()  # an operation's time
    SPAN = auto()  # any other duration
    RELEASE = auto()
    BEGIN = auto()  # a moment, for which a bare date is the beginning of its day
    END = auto()  # a moment, for which a bare date is the end of its day
    SHIFT = auto()  # a time of day

    @property
    def is_moment(self) -> bool:
        return self in (Kind.RELEASE, Kind.BEGIN, Kind.END)


class Written(NamedTuple):
    place: str
    text: str


class Times(NamedTuple):
    """The different `texts` of a column, each with where it first stands."""

    kind: Kind
    unit: str
    header: str
    texts: Collection[str]
    place: Callable[[str], str]


@lru_cache(maxsize=4096)
def _fraction(number: float) -> Fraction:
    """The decimal that was written, and not the nearest float."""
    return Fraction(str(number))


class Timing:
    """Every table is watched before any time is read: the last may name the smallest unit."""

    def __init__(self, options: Options, notes: Notes, clock: Clock | None = None) -> None:
        """With a `clock`, the times are put on that one, whatever the file has."""
        self._options, self._notes = options, notes
        self._sources: list[Callable[[], Iterable[Times]]] = []
        self.stated_start, self.stated_unit = Written("", ""), ""  # by the file itself
        self.is_too_fine = False  # Some time has more decimals than an instance takes.
        if clock and clock.unit:
            self.start, self.unit, self.stated_unit = clock.start, clock.unit, clock.unit
        self._is_fixed = bool(clock)

    def watch(self, source: Callable[[], Iterable[Times]]) -> None:
        self._sources.append(source)

    def read(self, text: str, kind: Kind, unit: str, numerals: Numerals, times: float = 1) -> float:
        """The time in a cell, so many `times`. `unit` is that of its column, if it names one."""
        if kind.is_moment and text in self._dates:
            return self._since_start(text, kind)
        if text.isdigit() or (pieces := amounts(text, self._colon_unit(unit))) is None:
            value = self._number(text, kind, numerals)
            unit = self._unit_of(kind, unit) or self.unit
            if times == 1 and (not self.unit or unit == self.unit):
                return self.rounded(value)
            factor = Fraction(SECONDS[unit], SECONDS[self.unit]) if unit != self.unit != "" else 1
            return self._exactly(_fraction(value) * _fraction(times) * factor)
        if kind.is_moment and self.start and ":" in text and (at := dates.time_of_day(text)):
            self._notes.add(f"A time such as {quoted(text)} is on the day of the start.", "day")
            return self._moment(at - self.seconds_into(DAY), kind)
        seconds = sum(_fraction(numerals.read(n)) * SECONDS[own] for n, own in pieces)
        value = self.of_seconds(seconds)
        self._notes.add(f"{quoted(text)} was read as {show(value)} {self.unit}s.", "duration")
        return value if times == 1 else self.of_seconds(seconds * _fraction(times))

    def of_seconds(self, seconds: Fraction | int) -> float:
        return self._exactly(Fraction(seconds) / SECONDS[self.unit])

    def rounded(self, value: float) -> float:
        """A value of too many decimals is rounded only if the user has asked for that."""
        if abs(value) > MAX_TIME or has_few_decimals(value):
            return value
        if not self._options.round_times:
            self.is_too_fine = True
            return value
        near = ratio(round(value * THOUSAND), THOUSAND)
        note = f"Times were rounded to {MAX_DECIMALS} decimals, as asked: {value:.9g} is {near}."
        if not self._is_fixed:
            self._notes.add(note, "rounded")
        return near

    def seconds_into(self, period: timedelta) -> int:
        """How far time 0 is into its day or its week. With no start, it is Monday at 0:00."""
        return int(((self.start or datetime.min) - datetime.min).total_seconds()) % int(
            period.total_seconds()
        )

    def clock(self) -> Clock | None:
        return Clock(self.start, self.unit or None) if self.start or self.unit else None

    @cached_property
    def unit(self) -> str:
        """That of the instance, or "" where the file's numbers are taken as they are."""
        units = self._named | {self._options.unit or "", self.stated_unit}
        units -= {""}
        said = self._options.unit or self.stated_unit or self.start or self._cell_units
        if not (said or self._clocked or len(units) > 1):
            if units and not self._plain_unit:
                self._notes.add(
                    f"Warning: some times are in {min(units)}s, and those that name no unit are "
                    "taken to be so too. If they are not, use --unit."
                )
            return ""
        self._ask_for_unit()
        for column in self._columns:
            self._check_numbers_among_dates(column)
            self._warn_of_colons(column)
        if not units and not self._clocked:
            return ""
        least = max(1, min(map(SECONDS.__getitem__, units), default=60))
        offsets = {seconds - self.seconds_into(DAY) for seconds in self._times_of_day}
        unit = next(
            name
            for name, size in reversed(SECONDS_IN.items())
            if size <= least and not any(offset * THOUSAND % size for offset in offsets)
        )
        if others := [f"{name}s" for name in SECONDS if name in units - {unit}]:
            self._notes.add(f"All times are in {unit}s; those in {listed(others)} were converted.")
        else:
            self._notes.add(f"All times are in {unit}s.")
        return unit

    @cached_property
    def start(self) -> datetime | None:
        if self._given_start:
            return self._given_start
        releases = [
            date.moment
            for column in self._columns
            if column.kind is Kind.RELEASE
            for text in column.texts
            if (date := self._dates.get(text)) and date.has_year
        ]
        if releases:
            note = f"Time 0 is the earliest release date, {dates.shown(min(releases))}."
            self._notes.add(f"{note} Choose another with --start.")
            return min(releases)
        for text, place in self._date_texts.items():
            if text in self._dates:
                cause = f"{quoted(text)} is a date, but nothing says when the plan starts"
                raise StartNeeded(Problem(place(text), cause))
        return None

    @cached_property
    def _given_start(self) -> datetime | None:
        if given := self._options.start:
            place, text, order = "start", str(given), self._options.dates
            if dates.order_of(text) == EITHER and order not in (DAY_FIRST, MONTH_FIRST):
                cause = f"day and month could be swapped in {quoted(text)}; write it as 2031-03-25"
                raise InputError(Problem(place, cause))
            order = order or dates.order_of(text)
        elif text := self.stated_start.text:
            place, order = self.stated_start.place, self._order
        else:
            return None
        if not (date := dates.parse(text, order)) or not date.has_year:
            cause = f"{quoted(text)} is not a date such as 2031-03-03 or 2031-03-03 06:00"
            raise InputError(Problem(place, cause))
        self._notes.add(f"Time 0 is {dates.shown(date.moment)}.")
        return date.moment

    @cached_property
    def _columns(self) -> list[Times]:
        return [column for source in self._sources for column in source() if column.texts]

    @cached_property
    def _date_texts(self) -> dict[str, Callable[[str], str]]:
        """What stands for a moment and is no duration, with its place."""
        found: dict[str, Callable[[str], str]] = {}
        for column in (column for column in self._columns if column.kind.is_moment):
            numbers = {text for text in column.texts if is_number(text.removeprefix("'"))}
            dated = numbers and self._are_dates(column, sorted(numbers))
            texts = (t for t in column.texts if (dated if t in numbers else not amounts(t)))
            found |= dict.fromkeys(texts, column.place)
        return found

    def _are_dates(self, column: Times, numbers: list[str]) -> bool:
        if self._options.dates == NO_DATES or not all(map(dates.may_be_date, numbers)):
            return False
        if self._options.dates or any(re.match(r"0\d\.", text) for text in numbers):
            return True
        if not _OF_DATES.search(column.header):
            return False
        offers = [offer("they are dates", dates=DAY_FIRST), offer("they are times", dates=NO_DATES)]
        cause = f"numbers such as {numbers[0]} under {quoted(column.header)} could be dates"
        raise Question(Problem(column.place(numbers[0]), cause), offers)

    @cached_property
    def _order(self) -> str | None:
        """Whether day or month comes first. One date that leaves no doubt settles all."""
        if self._options.dates in (DAY_FIRST, MONTH_FIRST):
            return self._options.dates
        places = self._date_texts | {self.stated_start.text: lambda _: self.stated_start.place}
        first: dict[str | None, Written] = {}
        for text, place in places.items():
            if (order := dates.order_of(text)) not in first and dates.parse(text, order):
                first[order] = Written(place(text), quoted(text))
        if DAY_FIRST in first and (month := first.get(MONTH_FIRST)):
            there = f"{first[DAY_FIRST].text} at {first[DAY_FIRST].place} has the day first"
            raise InputError(Problem(month.place, f"{month.text} has the month first, but {there}"))
        order = next((order for order in (DAY_FIRST, MONTH_FIRST) if order in first), None)
        if (either := first.get(EITHER)) and not order:
            offers = [
                offer("the day comes first", dates=DAY_FIRST),
                offer("the month comes first", dates=MONTH_FIRST),
            ]
            cause = f"day and month could be swapped in the date {either.text}"
            raise Question(Problem(either.place, cause), offers)
        if order and either:
            what = order.removesuffix("-first")
            self._notes.add(f"Dates have the {what} first, as {first[order].text} shows.")
        return order

    @cached_property
    def _dates(self) -> dict[str, Date]:
        parsed = ((text, dates.parse(text, self._order)) for text in self._date_texts)
        return {text: date for text, date in parsed if date and date.moment.year >= 1901}

    def _since_start(self, text: str, kind: Kind) -> float:
        date = self._dates[text]
        if not (start := self.start):
            raise NumberError(f"{quoted(text)} is a date, but the instance's clock has no start")
        if not date.has_year:
            years = (dates.parse(text, self._order, start.year + n) for n in (-1, 0, 1))
            later = (each for each in years if each and start - each.moment <= _MOST_OVERDUE)
            date = next(later, date)
            note = f"A date with no year, as {quoted(text)}, is near the start: {date.moment:%F}."
            self._notes.add(note, "year")
        seconds = round((date.moment - start).total_seconds())
        if kind is Kind.END and not date.has_time:
            self._notes.add(f"{quoted(text)} has no time of day, and means its end.", "end of day")
            seconds += SECONDS_IN["day"]
        return self._moment(seconds, kind)

    def _moment(self, seconds: int, kind: Kind) -> float:
        if seconds < 0 and kind is Kind.RELEASE:
            self._notes.add("A part that is released before the start is there at time 0.")
            return 0
        return self.of_seconds(seconds)

    def _number(self, text: str, kind: Kind, numerals: Numerals) -> float:
        try:
            return numerals.read(text)
        except NumberError as error:
            if is_number(text) or not re.search(r"\d", text):
                raise
            if kind.is_moment:
                hint = "nor a date of the Gregorian calendar, such as 2031-03-25 or 25.3.2031 14:00"
            elif dates.parse(text, dates.order_of(text)):
                hint = "but a date; was it meant as a time, and changed by the spreadsheet?"
            else:
                hint = "nor a duration such as 2:30, 90 min or 1h 30min"
            raise NumberError(f"{error}, {hint}") from None

    def _exactly(self, value: Fraction) -> float:
        if abs(value) > MAX_TIME:  # It will be refused, and may be too large for a float.
            return math.ceil(value) if value > 0 else math.floor(value)
        return self.rounded(ratio(value.numerator, value.denominator))

    def _colon_unit(self, unit: str) -> str:
        return "second" if self._options.unit == "second" else unit

    def _unit_of(self, kind: Kind, named: str) -> str:
        """That of a plain number. The user's word goes before the header of the work."""
        return (self._options.unit if kind is Kind.WORK else "") or named or self._plain_unit

    @cached_property
    def _plain_unit(self) -> str:
        """That of numbers which name none: the work's, if all of the work is in one unit."""
        work = [column for column in self._columns if column.kind is Kind.WORK]
        units = {unit for column in work for unit in self._units_in(column)}
        said = self._options.unit or self.stated_unit
        return said or (min(units) if len(units) == 1 else "")

    def _units_in(self, column: Times) -> set[str]:
        """With "" for a number that has none."""
        written = (
            amounts(text, self._colon_unit(column.unit)) for text in column.texts if text != "0"
        )
        return {unit for pieces in written for _, unit in pieces or [("", column.unit)]}

    @cached_property
    def _cell_units(self) -> set[str]:
        return {
            unit
            for column in self._columns
            if column.kind is not Kind.SHIFT
            for text in column.texts
            if not text.isdigit()
            for _, unit in amounts(text, self._colon_unit(column.unit)) or ()
        }

    @cached_property
    def _named(self) -> set[str]:
        columns = (c for c in self._columns if not (c.kind is Kind.WORK and self._options.unit))
        return ({c.unit for c in columns if c.kind is not Kind.SHIFT} | self._cell_units) - {""}

    @cached_property
    def _clocked(self) -> bool:
        """Whether there are dates or shifts, which mean nothing without a unit."""
        return bool(self._dates) or any(column.kind is Kind.SHIFT for column in self._columns)

    @property
    def _times_of_day(self) -> set[int]:
        moments = (date.moment for date in self._dates.values())
        shifts = (t for column in self._columns if column.kind is Kind.SHIFT for t in column.texts)
        return {3600 * m.hour + 60 * m.minute + m.second for m in moments} | {
            dates.time_of_day(text) or 0 for text in shifts
        }

    def _check_numbers_among_dates(self, column: Times) -> None:
        if not column.kind.is_moment or self._dates.keys().isdisjoint(column.texts):
            return
        plain = (t for t in column.texts if is_number(t) and t not in self._dates)
        text = next((text for text in plain if text.strip("0.,")), None)
        if text and not (column.unit or self.stated_unit or self._options.unit):
            cause = f"{text} stands among dates; write a date, or a time such as '{text} days'"
            raise InputError(Problem(column.place(text), cause))
        if text and not (column.unit or self.stated_unit):
            note = f"{text} at {column.place(text)} stands among dates, and was read as"
            self._notes.add(f"Warning: {note} {self._plain_unit}s after the start.", "among dates")

    def _warn_of_colons(self, column: Times) -> None:
        """A spreadsheet takes a typed 1:30 for hours and minutes, whatever its header says."""
        if column.unit not in ("minute", "second") or column.kind not in (Kind.WORK, Kind.SPAN):
            return
        for text in (text for text in column.texts if ":" in text):
            first, *_ = amounts(text, column.unit) or [("", "")]
            if first[1] == "minute" and ":ss" not in column.header.casefold():
                how = f"as minutes and seconds. For hours and minutes, write {text}:00"
            elif first[1] == "hour" and text.endswith(":00"):
                how = "as hours, minutes and seconds, as a spreadsheet stores it"
            else:
                continue
            note = f"Warning: {quoted(text)} at {column.place(text)} was read {how}."
            self._notes.add(note, f"colon {first[1]}")

    def _ask_for_unit(self) -> None:
        if self._plain_unit or not (self._named or self._clocked):
            return
        for column in self._columns:
            plain = (t for t in column.texts if is_number(t) and t not in self._dates)
            text = next((text for text in plain if text.strip("0.,")), None)
            if text and not column.unit and column.kind is not Kind.SHIFT:
                units = [u for u in SECONDS_IN if u in {*self._named, "minute", "hour"}]
                others = "dates or shifts" if self._clocked else "times that have one"
                cause = f"the numbers here have no unit, but there are also {others}"
                offers = (offer(f"plain numbers are {unit}s", unit=unit) for unit in units)
                raise Question(Problem(column.place(text), cause), offers)
