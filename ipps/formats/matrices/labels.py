"""What the words around a matrix say: its meaning, and the counts of jobs and machines."""

import re
from collections.abc import Sequence

from ipps.formats.tables.columns import is_numbered_machine, is_plain_remark, is_total, topic
from ipps.formats.tables.header_words import MACHINE, PART, TIME, header_key, header_words

TIMES, MACHINES, OTHER = "times", "machines", "other"
# The first that a label has a word of is its meaning, so 'release times' are no processing times.
_MEANINGS = {
    OTHER: r"set ?ups?|changeover|costs?|bounds?|solution|optim\w+|makespan|start|seeds?",
    "due": r"due|duedates?|deadlines?|dd",
    "release": r"releases?|arrivals?|ready",
    "earliness_weight": r"earliness",
    "tardiness_weight": r"weights?",
    TIMES: "|".join(TIME.headers.split())
    + r"|processing|proc|durs|dur[ée]es?|tiempos|tempos|zeiten",
    MACHINES: "|".join(MACHINE.headers.split())
    + r"|routes?|routings?|sequences?|seq|order|affectations?|m[áa]quinas|maschinen|rutas?",
}
_LETTERS = {
    "p": TIMES,
    "d": TIMES,
    "t": TIMES,
    "m": MACHINES,
    "r": "release",
    "w": "tardiness_weight",
}
_COUNT_OF = {
    "jobs": r"jobs|(?:n|nb|no|num|number|nr)\.?[ _]?(?:of[ _])?(?:job|part)s?|job[ _]?count|n",
    "machines": r"machines|(?:n|nb|no|num|number|nr)\.?[ _]?(?:of[ _])?(?:machine|mach|resource)s?"
    r"|machine[ _]?count|m",
}
_NUMBER_OF = re.compile(
    r"\b(number|nb|num|no|seed)\b|^\W*jobs\W+machines\W*$|^\W*machines\W+jobs\W*$"
)
_NO_LABEL = re.compile(r"(?i)\bjob ?\d|\d (m[áa]quinas|maschinen)\b")
_ONE_JOB = re.compile(rf"(j|p|{'|'.join(PART.headers.split())})\d+")
_SERIES = re.compile(r"(?:job|part|machine|stage|operation|op|task|step|j|m)", re.IGNORECASE)


def meaning(label: str) -> str:
    """TIMES, MACHINES, a part's field, OTHER for what is not read, or "" if it does not say."""
    words = header_words(label)
    if _NUMBER_OF.search(" ".join(words)) or counts_in(label) or _NO_LABEL.search(label):
        return ""
    if topic(label) or is_total(label) or (is_plain_remark(label) and len(words) == 1):
        return OTHER
    if len(words) == 1 and words[0] in _LETTERS:
        return _LETTERS[words[0]]
    if re.fullmatch(r"[a-z]\w*_[mt]", label):  # shop_m and shop_t
        return _LETTERS[label[-1]]
    text = " ".join(words)
    if names_one(label):
        return ""
    return next(
        (name for name, known in _MEANINGS.items() if re.search(rf"\b({known})\b", text)), ""
    )


def counts_in(text: str) -> dict[str, int]:
    """The numbers in 'Nb of jobs 2 Nb of Machines 3', '2 jobs, 3 machines' and 'n_jobs = 2'."""
    text = text[:300].casefold()
    number_first = re.search(r"(?<![\w.])\d+ +(jobs|machines|job +\d+ +machine)\b", text)
    if number_first and not re.search(r"job|machine", text[: number_first.start()]):
        numbered = re.findall(r"(?<![\w.])(\d{1,12}) +(job|machine)s?\b", text)
        return {f"{kind}s": int(n) for n, kind in numbered}
    found = {
        kind: re.search(
            rf"(?<!\w)(?:(?=\w\w)|(?=\w *=))(?:{words})[\s:=,;\"]+(\d{{1,12}})(?![\d.])", text
        )
        for kind, words in _COUNT_OF.items()
    }
    return {kind: int(count[1]) for kind, count in found.items() if count}


def count_named(key: str) -> str | None:
    """'jobs' for the key n_jobs, and 'machines' for nbMachines."""
    found = (kind for kind, words in _COUNT_OF.items() if re.fullmatch(words, key.casefold()))
    return next(found, None)


def names_machines_first(text: str) -> bool:
    found = re.findall("job|machine", text.casefold())
    return found[:1] == ["machine"] and "job" in found


def starts_series(word: str) -> bool:
    """True of the 'Job' in 'Job 1'."""
    return bool(_SERIES.fullmatch(word))


def names_one(name: str) -> bool:
    return are_jobs([name]) or are_machines([name])


def are_jobs(names: Sequence[str]) -> bool:
    return bool(names) and all(_ONE_JOB.fullmatch(header_key(name)) for name in names)


def are_machines(names: Sequence[str]) -> bool:
    """True of M1 and Machine 2, but not of bare numbers and letters, which may count anything."""
    keys = list(map(header_key, names))
    numbered = all(map(is_numbered_machine, names))
    return bool(keys) and numbered and all(key[1:] and not key.isdigit() for key in keys)
