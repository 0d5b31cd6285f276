"""Which code page a file that is not Unicode was saved in."""

import codecs
import math
import re
import unicodedata
from itertools import pairwise

# Each code page with the alphabets, or the scripts, that it is used for. The first wins a tie.
_WESTERN = ("äöüß", "àâæçéèêëîïôœùûü", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäæöøé")
_LATIN_PAGES = {
    "cp1252": _WESTERN,
    "cp1254": ("âçğıi̇öşü",),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp850": _WESTERN,  # Excel's "CSV (MS-DOS)"
    "mac_roman": _WESTERN,
}
_OTHER_PAGES = {
    "cp1256": ("ARABIC LETTER", "ARABIC COMMA", "ARABIC SEMICOLON", "ZERO WIDTH"),
    "cp1251": ("CYRILLIC",),
    "cp1253": ("GREEK",),
    "cp1255": ("HEBREW LETTER",),
    "gb18030": ("CJK",),
    "cp932": ("CJK", "HIRAGANA", "KATAKANA"),
    "cp949": ("HANGUL",),
    "cp950": ("CJK",),
}
# These list their common characters first. From this first byte on come the rare ones.
_FIRST_RARE = {"gb18030": b"\xd8", "cp932": b"\x99", "cp950": b"\xc9"}
_PUNCTUATION = "\xa0–—‘’“”„°×€µ§"
_QUOTE_IN_WORD = re.compile(r"\w[„“”]\w")
# The second byte of an East Asian character may be an ASCII sign.
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+(?:[\x80-\xff][@-~]?[A-Za-z]*)+")


def guess(sample: bytes) -> str:
    """Accents stand alone inside words, where another script fills whole words."""
    words = _WORD.findall(sample)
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
    letters = [c for c in text if not c.isascii() and c not in _PUNCTUATION]
    capitals = [(a, b) for a, b in pairwise(text) if b.isupper() and not b.isascii()]
    oddness = sum(a.islower() for a, _ in capitals) + len(_QUOTE_IN_WORD.findall(text))
    if page in _LATIN_PAGES:
        lower = "".join(letters).lower()
        return oddness + min(sum(c not in known for c in lower) for known in _LATIN_PAGES[page])
    oddness += sum(not unicodedata.name(c, "").startswith(_OTHER_PAGES[page]) for c in letters)
    if page == "gb18030":  # It has a character for nearly any two bytes, but few are in use.
        oddness += sum(not c.encode("gb2312", "ignore") for c in letters)
    if page in _FIRST_RARE:
        oddness += sum(c.encode(page, "ignore") >= _FIRST_RARE[page] for c in letters)
    # Persian looks like Russian in capitals.
    return oddness + sum(a.isupper() for a, _ in capitals) / 10
