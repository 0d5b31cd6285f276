"""Dates and times of day, as people type them and as a spreadsheet stores them."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from ipps.formats.opening.numerals import ascii_digits

DAY_FIRST, MONTH_FIRST, EITHER = "day-first", "month-first", "either"
DAY = timedelta(days=1)
_DAY_AND_MONTH = re.compile(
    r"(?<![\d:./-])(\d{1,2})([./-])(\d{1,2})(?:\2(\d{4}|\d\d)(?![\d:])|\.)?(?![\d:/.-])"
)
_YEAR_FIRST = re.compile(r"(?<!\d)\d{4}([./-])\d{1,2}\1\d{1,2}")
_MONTH_NAME = re.compile(r"(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.I)
_HAS_TIME = re.compile(r"\d:\d\d|\d ?[ap]\.?m\b", re.IGNORECASE)
_MIDNIGHT = re.compile(r"(?<![\d:])24:00(:00)?$")
_TIME_OF_DAY = re.compile(
    r"(\d{1,2})(?:[:h]([0-5]\d)(?::([0-5]\d))?|\.([0-5]\d))? ?(?:([ap])\.?m\.?|h|uhr)?", re.I
)
_STORED = datetime(1899, 12, 30)  # A spreadsheet counts days from here.


class Date(NamedTuple):
    moment: datetime
    has_time: bool
    has_year: bool


def order_of(text: str) -> str | None:
    """Which of day and month must come first in this date, EITHER, or None if that is no matter."""
    found = _DAY_AND_MONTH.search(ascii_digits(text))
    if not found or (first := int(found[1])) == (second := int(found[3])):
        return None
    return DAY_FIRST if first > 12 else MONTH_FIRST if second > 12 else EITHER


def may_be_date(number: str) -> bool:
    """True of 28.01, of 20310304, and of 47910, which is how a spreadsheet stores a day."""
    shape = re.fullmatch(r"\d{1,2}\.[01]\d|20\d{6}|[45]\d{4}([.,]\d+)?", number)
    return bool(shape) and parse(number, DAY_FIRST) is not None


@lru_cache(maxsize=32768)
def parse(written: str, order: str | None, year: int = 2000) -> Date | None:
    """The date in a text that names at least a day and a month. `year` is for one that has none."""
    text = ascii_digits(written[:60]).removeprefix("'")
    if re.fullmatch(r"[45]\d{4}([.,]\d+)?", text):
        seconds = round(float(text.replace(",", ".")) * DAY.total_seconds())
        return Date(_STORED + timedelta(seconds=seconds), not text.isdigit(), True)
    text, is_midnight = _MIDNIGHT.subn("00:00", re.sub("[年月]", "-", text).replace("日", " "))
    with suppress(ValueError, OverflowError):
        moment, has_year = _moment(text.strip(), order, year)
        return Date(moment + is_midnight * DAY, bool(_HAS_TIME.search(text)), has_year)
    return None


def _moment(text: str, order: str | None, year: int) -> tuple[datetime, bool]:
    if re.match(r"\d{4}-\d\d-|\d{8}$", text):
        with suppress(ValueError):  # It is far quicker, and most dates are such.
            return datetime.fromisoformat(text).replace(tzinfo=None), True
    from dateutil import parser

    if found := _DAY_AND_MONTH.search(text):  # dateutil would swap them where only that is a date.
        day, month = (found[3], found[1]) if order == MONTH_FIRST else (found[1], found[3])
        named = found[4] and int(found[4]) + 2000 * (len(found[4]) == 2)
        date = datetime(named or year, int(month), int(day))
        rest = (text[: found.start()] + text[found.end() :]).strip(" ,")
        moment = parser.parse(f"{date:%Y-%m-%d} {rest}", ignoretz=True) if rest else date
        if moment.date() != date.date():
            raise ValueError(text)
        return moment, bool(named)
    if not (_YEAR_FIRST.search(text) or _MONTH_NAME.search(text)):
        raise ValueError(text)
    one, other = (
        parser.parse(text, default=default, ignoretz=True, dayfirst=not _YEAR_FIRST.search(text))
        for default in (datetime(year, 1, 1), datetime(2400, 3, 2))
    )
    if (one.month, one.day) != (other.month, other.day):
        raise ValueError(text)
    return one, one.year == other.year


def time_of_day(text: str) -> int | None:
    """The seconds since midnight in '8:30', '8.30', '4 pm' or '16', up to 24:00."""
    if not (found := _TIME_OF_DAY.fullmatch(ascii_digits(text).strip())):
        return None
    hours = int(found[1])
    if found[5]:
        if not 0 < hours <= 12:
            return None
        hours = hours % 12 + 12 * (found[5] in "pP")
    seconds = 3600 * hours + 60 * int(found[2] or found[4] or 0) + int(found[3] or 0)
    return seconds if seconds <= DAY.total_seconds() else None


def shown(moment: datetime) -> str:
    """'2031-03-03 06:00', with seconds only where there are some."""
    return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")
