"""Units of time, and durations such as 2:30, 90 min and 1h 30min."""

import re
from fractions import Fraction
from functools import lru_cache

from ipps.formats.opening.numerals import ascii_digits
from ipps.model.elements import SECONDS_IN

SECONDS: dict[str, Fraction | int] = {
    "millisecond": Fraction(1, 1000),
    **SECONDS_IN,
    "week": 7 * SECONDS_IN["day"],
}
_SPELLINGS = {
    "millisecond": "ms millisecond milliseconds",
    "second": "s sec secs second seconds sek sekunden seg segundos secondes detik сек 秒 ثانیه",
    "minute": "m min mins minute minutes minuten minutos minuti menit dk dakika мин 分 分钟 دقیقه",
    "hour": "h hr hrs hour hours std stunde stunden hora horas heure heures ore jam saat ч 时 小时 "
    "ساعت",
    "day": "d day days tag tage dia dias día días jour jours hari gün 天 روز",
    "week": "wk week weeks wochen semanas semaines",
}
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# Outside brackets these are as often 'standard', a label, a metal or a letter.
_OTHER_WORDS = {"std", "tag", "ore", "jam", "dia", "m", "d", "ms"}
_PIECE = (
    r"(?:pieces?|pcs?|units?|items?|parts?|ea|st(?:ü|ue)ck|stk|pieza|peça|pièce|unidade?|件|个)"
)
PER_PIECE = re.compile(
    rf"(?:/ ?|(?<![^\W_])(?:per|je|pro|por|par)[ _]?|(?-i:Per)){_PIECE}(?![^\W_])\.?"
    r"|(?<![^\W_])each\b|单件|每件",
    re.IGNORECASE,
)
_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_WITH_COLONS = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,6})?))?")
_PRINTED = re.compile(r"(\d{1,9}) days?,? (.+)")  # by Python or pandas
_AMOUNT = re.compile(r"(\d[\d.,]*|[.,]\d+) ?([^\W\d_]+)\.?(?:,? (?:and )?)?")

Amounts = tuple[tuple[str, str], ...]  # each number as it is written, with its unit


@lru_cache(maxsize=1024)
def unit_named(text: str) -> str:
    """The unit that 'min', '[h]', 'hours/piece' or 'mm:ss' is, or ""."""
    word = PER_PIECE.sub("", text[:40]).casefold().strip(" .()[]").removeprefix("in ")
    return "minute" if word in ("mm:ss", "m:ss") else _UNIT_OF.get(word, "")


@lru_cache(maxsize=1024)
def unit_in(header: str) -> str:
    """The unit in 'Time (h)', 'time_min' or 'Minutes per piece'. 'Min time' has none."""
    for inner in _BRACKETS.findall(header[:80]):
        if unit := unit_named(inner):
            return unit
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", PER_PIECE.sub("", header[:80]))
    words = re.findall(r"[^\W_]+", spaced.casefold())
    long = (word for word in words if word.endswith("s") and len(word) > 2)
    last = words[-1:] if len("".join(words)) > 1 else []
    return next((_UNIT_OF[w] for w in (*last, *long) if w in _UNIT_OF.keys() - _OTHER_WORDS), "")


@lru_cache(maxsize=16384)
def amounts(written: str, column_unit: str = "") -> Amounts | None:
    """What a duration is the sum of. 2:30 is hours and minutes, unless its column is finer."""
    if len(written) > 60:
        return None
    text = ascii_digits(written).casefold().removeprefix("'")
    if (printed := _PRINTED.fullmatch(text)) and ":" in text and (rest := amounts(printed[2])):
        return ((printed[1], "day"), *rest)
    if found := _WITH_COLONS.fullmatch(text.removesuffix("h").rstrip()):
        if not found[3] and column_unit in ("minute", "second") and not text.endswith("h"):
            return (found[1], "minute"), (found[2], "second")
        seconds = ((found[3], "second"),) if (found[3] or "").strip("0.,") else ()
        return ((found[1], "hour"), (found[2], "minute"), *seconds)
    text = re.sub(r"(?<=\dh) ?([0-5]\d)$", r"\1min", PER_PIECE.sub("", text).strip())  # 1h30
    pieces = list(_AMOUNT.finditer(text))
    if not pieces or sum(len(piece[0]) for piece in pieces) < len(text):
        return None
    read = tuple((piece[1], _UNIT_OF.get(piece[2], "")) for piece in pieces)
    return read if all(unit for _, unit in read) else None


def is_duration(text: str) -> bool:
    return text[:1].isdigit() and not text.isdigit() and amounts(text) is not None
