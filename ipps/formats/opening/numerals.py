"""Numbers as people write them: decimal commas, grouped thousands and any script's digits."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property

from ipps.formats.opening.notes import Notes, quoted
from ipps.model.numbers import has_few_decimals

# The text of a cell whose formula has no result. That matters only if the cell is used.
UNCALCULATED = "=\ufffc"
NEVER_CALCULATED = "its formula has no saved result; open the workbook and save it again"
_LONGEST = 40
_SIGNS = str.maketrans("\u2212\u066b\u066c\u2019\uff0e", "-.''.")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_PERSIAN_DECIMAL = re.compile("[۰-۹]+/[۰-۹]+")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ '.,])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")


class NumberError(ValueError):
    """Why a piece of text is not one certain number."""


def ascii_digits(text: str) -> str:
    if text.isascii():
        return text
    return "".join(str(unicodedata.decimal(letter, letter)) for letter in text)


def is_number(text: str) -> bool:
    return _spelling(ascii_digits(text).translate(_SIGNS)) is not None


def _spelling(text: str) -> tuple[str, str] | None:
    """The number as Python spells it, and the decimal mark that the text implies."""
    if len(text) > _LONGEST:
        return None
    if _PLAIN.fullmatch(plain := text.replace(",", ".")):
        return plain, "," if "," in text else "." if "." in text else ""
    if grouped := _GROUPED.fullmatch(text):
        mark = grouped[2] or {".": ",", ",": "."}.get(grouped[1], "")
        return text.replace(grouped[1], "").replace(",", "."), mark
    return None


class Numerals:
    """Reads the numbers of one file. What `1,234` means is settled by the file's other numbers.

    `usual_mark` is the decimal mark to expect where they do not settle it.
    """

    def __init__(
        self, notes: Notes, all_numbers: Callable[[], Iterable[str]], usual_mark: str = "."
    ) -> None:
        self._notes, self._all_numbers, self._usual_mark = notes, all_numbers, usual_mark

    def read(self, written: str) -> float:
        if written.isascii() and written.isdigit() and len(written) < _LONGEST:
            return int(written)
        if written == UNCALCULATED:
            raise NumberError(NEVER_CALCULATED)
        digits = ascii_digits(written)
        text = digits.removeprefix("'").translate(_SIGNS)  # An apostrophe stores it as text.
        if persian := _PERSIAN_DECIMAL.fullmatch(written):
            text = text.replace("/", ".")
        if (spelling := _spelling(text)) is None:
            raise NumberError(f"{quoted(written)} is not a number")
        plain = spelling[0]
        if not persian and "\u066b" not in written and _EITHER_WAY.fullmatch(text):
            plain = self._settle(text)
        value = float(plain)
        if not math.isfinite(value):
            raise NumberError(f"{quoted(written)} is too large")
        if (shown := float(f"{value:.15g}")) != value and has_few_decimals(shown) and value % 1:
            self._notes.add(f"Numbers were read to 15 digits: {written} is {shown:.15g}.", "noise")
            value = shown
        value = int(value) if value.is_integer() and abs(value) < 2**53 else value
        reading = f"{quoted(written)} is {value}."
        if digits != written:
            self._notes.add(f"Digits of another script were read: {reading}", "digits")
        if persian:
            self._notes.add(f"A slash between Persian digits is a decimal mark: {reading}", "slash")
        elif len(plain) < len(text):
            self._notes.add(f"Thousands separators were read: {reading}", "thousands")
        elif "," in text:
            self._notes.add(f"Commas were read as decimal marks: {reading}", "comma")
        return value

    def _settle(self, text: str) -> str:
        mark = text[-4]
        as_decimal, as_thousands = text.replace(",", "."), text.replace(mark, "")
        if self._marks == {mark}:
            return as_decimal
        if not self._marks and mark == self._usual_mark:
            note = f"{quoted(text)} was read as a number with decimals, not as {as_thousands}."
            self._notes.add(note, "either way")
            return as_decimal
        if len(self._marks) == 1:
            return as_thousands
        clear = as_decimal.rstrip("0").rstrip(".") if text.endswith("0") else f"{text}0"
        raise NumberError(
            f"{quoted(text)} could be {as_thousands} or {as_decimal}; "
            f"write {as_thousands} or {clear}"
        )

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks of those numbers that can be read in one way only."""
        texts = {ascii_digits(text) for text in self._all_numbers() if not text.isdigit()}
        spellings = (_spelling(text) for text in texts if not _EITHER_WAY.fullmatch(text))
        return {spelling[1] for spelling in spellings if spelling and spelling[1]}
