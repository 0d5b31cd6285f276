"""When two spellings in a table are one name."""

import re

from ipps.formats.opening.notes import Notes, quoted
from ipps.formats.opening.numerals import ascii_digits
from ipps.formats.opening.text import tidy

# Arabic and Persian keyboards type different letters for the same yeh and kaf.
_PERSIAN = str.maketrans("يىك", "ییک")
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # East Asian full-width letters
_SLIP = re.compile(r"[ _\u200c-]|\.$")
_ERROR_VALUE = re.compile(r"#[A-Z/0]{3,8}[!?]|#N/A")
_WHOLE = re.compile(r"(\d+)(?:[.,]0)?")


def plain_name(text: str) -> str:
    """A name that is just a whole number has one spelling: 1 for ۱ and for 1.0."""
    whole = _WHOLE.fullmatch(text)
    return ascii_digits(whole[1]) if whole else text


def name_key(text: str) -> str:
    key = plain_name(text).casefold()
    return key if key.isascii() else ascii_digits(key).translate(_PERSIAN).translate(_NARROW)


def natural_key(text: str) -> list[tuple[int, str]]:
    """Sorts M2 before M10."""
    pieces = re.split(r"(\d{1,18})", text.casefold())
    return [(int(piece), "") if index % 2 else (-1, piece) for index, piece in enumerate(pieces)]


class Spellings:
    """The names of one kind met so far. The first spelling of each stands."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._by_key: dict[str, str] = {}
        self._by_text: dict[str, str] = {}
        self._by_outline: dict[str, str] = {}

    def add(self, text: str) -> str:
        if text not in self._by_text:
            if (key := name_key(text)) not in self._by_key:
                self._by_key[key] = plain_name(text)
                self._warn_of_slips(text, key)
            self._by_text[text] = self.find(text) or text
        return self._by_text[text]

    def keep(self, name: str) -> None:
        """Add a name exactly as it is."""
        self._by_text[name] = name
        self._by_key.setdefault(name_key(tidy(name)), name)

    def find(self, text: str) -> str | None:
        name = self._by_text.get(text) or self._by_key.get(name_key(text))
        if name == plain_name(text) != text:
            self._notes.add(
                f"A name such as {quoted(text)} was read as {quoted(name)}.", "digit name"
            )
        elif name is not None and name != text:
            self._notes.add(
                "Names that differ only in letter case, spaces or the spelling of digits are one: "
                f"{quoted(text)} is {quoted(name)}.",
                "spelling",
            )
        return name

    def _warn_of_slips(self, text: str, key: str) -> None:
        if (twin := self._by_outline.setdefault(_SLIP.sub("", key), text)) != text:
            both = f"{quoted(twin)} and {quoted(text)}"
            self._notes.add(f"Warning: {both} look alike, but were read as two names.", "alike")
        if _ERROR_VALUE.fullmatch(text):
            self._notes.add(f"Warning: the error value {text} was read as a name.", "error value")
