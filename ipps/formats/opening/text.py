"""From bytes to text, whatever saved them."""

import codecs
import re
import unicodedata

from ipps.errors import InputError, Problem
from ipps.formats.opening import code_pages
from ipps.formats.opening.notes import Notes, quoted

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32LE"),
    (codecs.BOM_UTF32_BE, "UTF-32BE"),
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF16_LE, "UTF-16LE"),
    (codecs.BOM_UTF16_BE, "UTF-16BE"),
)
_SAMPLE_BYTES = 50_000
_BINARY = re.compile("[\x00-\x08\x0e-\x1b]")
_FENCE = re.compile(r"^ {0,3}```\w* *$", re.MULTILINE)
_STRAY = re.compile("[\udc80-\udcff]+")  # bytes that are not UTF-8, as `surrogateescape` keeps them
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u200e\u200f\u202a\u202b\u202c\xad"))
FORMULA_START = re.compile(r"['\s]*[=+\-@＝＋－＠]")


def decode(data: bytes, notes: Notes) -> str:
    """The text, with every kind of line end as a newline."""
    text = _decode(data, notes).lstrip("\ufeff").rstrip("\x1a\x00")
    for line_end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(line_end, "\n")
    if found := _BINARY.search(text):
        line = text.count("\n", 0, found.start()) + 1
        cause = "it holds binary data; ipps reads text files and xlsx workbooks"
        raise InputError(Problem(f"line {line}", cause))
    if "```" in text and _FENCE.search(text):
        notes.add("The lines of ``` around the text are not used.")
        return _FENCE.sub("", text)
    return text


def tidy(text: str) -> str:
    """Without stray, no-break and invisible spaces, and with accents in one spelling."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def _decode(data: bytes, notes: Notes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return _decode_as(data, encoding)
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 10:
        notes.add("The file has no byte-order mark and was read as UTF-16.")
        return _decode_as(data, "UTF-16BE" if even > odd else "UTF-16LE")
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        start = max(data.rfind(b"\n", 0, error.start) + 1, error.start - 1000)
    if _mostly_utf8(data):
        line = data.count(b"\n", 0, start) + 1
        notes.add(
            f"The file is UTF-8, but some letters, first on line {line}, were read as cp1252."
        )
        return _STRAY.sub(_as_western, data.decode(errors="surrogateescape"))
    encoding = code_pages.guess(data[start : start + _SAMPLE_BYTES])
    text = _decode_as(data, encoding)
    sample = data[start : start + 2000].decode(encoding, "ignore")
    example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", sample)
    shown = f", as in {quoted(example[0])}" if example else ""
    notes.add(
        f"The file is not UTF-8 and was read as code page {encoding}{shown}. "
        "If names look wrong, save it as UTF-8."
    )
    return text


def _mostly_utf8(data: bytes) -> bool:
    """True of a UTF-8 file to which a Windows program has added a few accented letters."""
    text = data.decode(errors="ignore")
    stray, valid = len(data) - len(text.encode()), len(text) - len(text.encode("ascii", "ignore"))
    if stray > min(valid, 1000):
        return False
    runs = _STRAY.findall(data.decode(errors="surrogateescape"))
    western = re.search("[\xc0-\xff]", text)
    return max(map(len, runs)) <= 2 and (bool(western) or valid > 4 * stray)


def _as_western(found: re.Match[str]) -> str:
    return found[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"it is not valid {encoding} text; save the file as UTF-8 or as an xlsx workbook"
        raise InputError(Problem(f"line {line}", cause)) from None


def unguard(text: str) -> str:
    """A cell without what was put around it to keep it text: our apostrophe, or ="007"."""
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1]
    return text[1:] if text.startswith("'") and FORMULA_START.match(text) else text
