"""From bytes to text, whatever saved them."""

import codecs
import math
import re
import unicodedata
from itertools import pairwise

from ipps.errors import InputError, Problem
from ipps.formats.notes import Notes, quoted

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32LE"),
    (codecs.BOM_UTF32_BE, "UTF-32BE"),
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF16_LE, "UTF-16LE"),
    (codecs.BOM_UTF16_BE, "UTF-16BE"),
)
# Each Windows code page with the alphabets, or the scripts, that it is used for.
_LATIN_PAGES = {
    "cp1252": ("äöüß", "àâæçéèêëîïôœùûü", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäæöøé"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıi̇öşü",),
}
_OTHER_PAGES = {
    "cp1256": ("ARABIC LETTER", "ARABIC COMMA", "ARABIC SEMICOLON", "ZERO WIDTH"),
    "cp1251": ("CYRILLIC",),
    "cp1253": ("GREEK",),
    "cp1255": ("HEBREW LETTER",),
    "gb18030": ("CJK",),
    "cp932": ("CJK", "HIRAGANA", "KATAKANA"),
    "cp949": ("HANGUL",),
}
_PUNCTUATION = "\xa0–—‘’“”„°×€µ"
_SAMPLE_BYTES = 50_000
_BINARY = re.compile("[\x00-\x08\x0e-\x1b]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u200e\u200f\u202a\u202b\u202c\xad"))


def decode(data: bytes, notes: Notes) -> str:
    """The text, with every kind of line end as a newline."""
    text = _decode(data, notes).lstrip("\ufeff").rstrip("\x1a\x00")
    for line_end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(line_end, "\n")
    if found := _BINARY.search(text):
        line = text.count("\n", 0, found.start()) + 1
        cause = "it holds binary data; ipps reads text files and xlsx workbooks"
        raise InputError(Problem(f"line {line}", cause))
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
    except UnicodeDecodeError:
        pass
    encoding = _guess_code_page(data[:_SAMPLE_BYTES])
    text = _decode_as(data, encoding)
    example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[:_SAMPLE_BYTES])
    shown = f", as in {quoted(example[0])}" if example else ""
    notes.add(
        f"The file is not UTF-8 and was read as code page {encoding}{shown}. "
        "If names look wrong, save it as UTF-8."
    )
    return text


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"it is not valid {encoding} text; save the file as UTF-8 or as an xlsx workbook"
        raise InputError(Problem(f"line {line}", cause)) from None


def _guess_code_page(sample: bytes) -> str:
    """Accents stand alone inside words, where another script fills whole words."""
    words = re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", sample)
    letters = b"".join(words).replace(b"\xa0", b"")
    foreign = sum(byte >= 0x80 for byte in letters)
    latin = foreign <= len(letters) / 2 or max(map(len, words), default=0) < 3
    candidates = [*_LATIN_PAGES] if latin else [*_OTHER_PAGES]
    scores = {page: _oddness(b" ".join(dict.fromkeys(words)), page) for page in candidates}
    fewest = min(scores.values())
    best = [page for page, score in scores.items() if score == fewest]
    if fewest == math.inf:
        return "cp1252"
    if latin or len(best) == 1:
        return best[0]

    from charset_normalizer import from_bytes

    match = from_bytes(b" ".join(words), cp_isolation=best).best()
    return match.encoding if match else best[0]


def _oddness(words: bytes, page: str) -> float:
    """How unlike the words of one language these bytes look in this code page."""
    try:
        text = codecs.getincrementaldecoder(page)().decode(words)
    except UnicodeDecodeError:
        return math.inf
    if page in _LATIN_PAGES:
        letters = [c for c in text.lower() if not c.isascii() and c not in _PUNCTUATION]
        return min(sum(c not in alphabet for c in letters) for alphabet in _LATIN_PAGES[page])
    oddness = 0
    for word in text.split():
        letters = [c for c in word if not c.isascii() and c not in _PUNCTUATION]
        oddness += sum(not unicodedata.name(c, "").startswith(_OTHER_PAGES[page]) for c in letters)
        oddness += sum(a.islower() and b.isupper() for a, b in pairwise(word))
    return oddness
