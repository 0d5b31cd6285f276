"""What the header of a column without a role says about it, and how users name a column."""

import re
from collections.abc import Sequence

from ipps.formats.opening.grid import letter
from ipps.formats.opening.names import name_key
from ipps.formats.opening.notes import listed
from ipps.formats.opening.options import Column
from ipps.formats.tables.header_words import (
    MACHINE,
    OPERATION,
    PART,
    header_key,
    header_words,
    machine_name,
    names_times_of_a_machine,
)

_REMARKS = frozenset(
    "note notes comment comments remark remarks description total sum min max mean average "  # noqa: SIM905
    "lotsize batchsize batch demand amount count price material customer menge anzahl تعداد "
    "quantity qty priority cost setup setuptime id no nr row index unnamed0 bemerkung توضیحات "
    "ردیف".split()
)
_LAST_WORDS = _REMARKS | frozenset(
    "type types kind class category group name code num number idx ids size pieces units date "  # noqa: SIM905
    "start end finish status level rate speed weight penalty value factor ratio colour color "
    "sequence seq order position priority deadline due slack profit capacity time duration".split()
)
_KINDS = frozenset(f"{PART.headers} {PART.weak} {OPERATION.headers} total num number".split())
_NUMBERED_MACHINE = re.compile(
    rf"(m|ma|r|w|wc|ws|res|{'|'.join(f'{MACHINE.headers} {MACHINE.weak}'.split())})?\d+"
)
_LETTERED_MACHINE = re.compile(r"((machine|maschine|máquina|station|resource) )?[a-z]")
_MACHINE_WORDS = re.compile(
    r"\b(machine|saw|lathe|mill|drill|grind|press|oven|furnace|laser|cnc|weld|paint|booth|bench|"
    r"robot|assembl|inspect|pack|cut|turn|polish|punch|bend|bor[ei]|wash|subcontract|edm|cell|"
    r"säge|dreh|fräs|bohr|schleif|torno|fresa|taladr|sierra|تراش|فرز|دریل|اره|سنگ|پرس|ماشین)"
)
_UNMODELLED = {
    "workers": r"workers?|operators?|employees?|staff|crew|labou?r|skills?",
    "tools and fixtures": r"tools?|tooling|fixtures?|moulds?|molds?",
    "travel times between machines": r"transport\w*|travel\w*|transfer|distances?|agvs?|vehicles?",
    "machine calendars": r"maintenance|breakdowns?|downtimes?|shifts?|calendars?|availability",
    "energy": r"energy|power|emissions?",
    "buffers": r"buffers?|blocking",
    "time lags": r"lags?",
    "quantities (a time is for the whole operation)": r"quantity|qty|pieces|lotsize|batchsize",
}


def find_column(headers: Sequence[str], answer: Column) -> int | None:
    positions = range(len(headers))
    if not isinstance(answer, str):
        return answer if answer in positions else None
    matches = [c for c in positions if name_key(headers[c]) == name_key(answer)]
    matches += [c for c in positions if letter(c) == answer.upper()]
    return next(iter(matches), None)


def column_name(headers: Sequence[str], column: int) -> str:
    """Its header, or its letter where the header would not find it."""
    header = headers[column]
    return header if header and find_column(headers, header) == column else letter(column)


def is_plain_remark(header: str) -> bool:
    """True of 'Total' and 'Notes', which never head a machine's times."""
    return header_key(header) in _REMARKS or header_key(header).startswith("unnamed")


def is_remark(header: str) -> bool:
    """True also of 'Job_Type' and 'material qty', which tell of something other than work."""
    words = header_words(machine_name(header))
    if is_plain_remark(header) or not words:
        return bool(words)
    if words[-1].isdigit() or names_times_of_a_machine(header):
        return False
    if words[-1] in ("time", "duration") and _MACHINE_WORDS.search(" ".join(words)):
        return False
    return (
        words[-1] in _LAST_WORDS
        or bool(words[1:] and words[0] in _KINDS)
        or bool(unmodelled(header))
    )


def is_numbered_machine(header: str) -> bool:
    """True of 'M1', 'Machine 2', '3' and 'B'."""
    name = machine_name(header)
    lettered = _LETTERED_MACHINE.fullmatch(" ".join(header_words(name)))
    return bool(lettered or _NUMBERED_MACHINE.fullmatch(header_key(name)))


def is_machine(header: str) -> bool:
    """True where a header plainly names a machine."""
    named = _MACHINE_WORDS.search(" ".join(header_words(header))) and not is_remark(header)
    return bool(named) or is_numbered_machine(header) or names_times_of_a_machine(header)


def unmodelled(text: str) -> str:
    """What a header or label speaks of that ipps does not model, if anything."""
    words = (*header_words(text), header_key(text))
    found = (n for n, known in _UNMODELLED.items() if any(re.fullmatch(known, w) for w in words))
    return next(found, "")


def left_out(names: Sequence[str], what: str = "columns") -> str:
    """The note on columns that are not used. It names them all, however many they are."""
    lacking = list(dict.fromkeys(filter(None, map(unmodelled, names))))
    why = f" ipps does not model {listed(lacking)}." if lacking else ""
    return f"Warning: these {what} are not used: {listed(names, 40)}.{why}"
