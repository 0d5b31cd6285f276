"""What the header of a column without a role says about it, and how users name a column."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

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
    "quantity qty pcs priority cost setup setuptime id no nr row index unnamed0 bemerkung توضیحات "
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
_SUM = (
    r"(grand |sub-?|zwischen|gesamt)?"
    r"(total|totals|totale|sum|summe|gesamt|ergebnis|average|avg|mittelwert|toplam|итого|جمع|مجموع)"
)
_SUMMED = r"( (of )?(\w+ing )?(times?|hours|hrs|minutes|min|work|load|duration))?( ?\(.*\))?"
_TOTAL = re.compile(rf"{_SUM}{_SUMMED}:?|[合总小][计計]", re.IGNORECASE)
_SPEAKS_OF_TOTAL = re.compile(rf"\b{_SUM}\b|[合总小][计計]", re.IGNORECASE)
_ORDER = re.compile(
    r"(customer|sales|work|production|manufacturing|shop|fertigungs?|kunden)?"
    r"(order|job|lot|batch|wo|mo|po|auftrags?|pedido|orden|ordem|commande|订单|工单|سفارش)"
    r"(id|no|nr|num|number|nummer|name|code|ref|编号|号)?"
)
_TOPICS = {
    "workers": r"workers?|operators?|employees?|staff|crew|labou?r|skills?",
    "tools": r"tools?|tooling|fixtures?|moulds?|molds?",
    "travel": r"transport\w*|travel\w*|transfer",
    "calendars": r"maintenance|breakdowns?|downtimes?|shifts?|calendars?|availability",
    "quantities": r"quantity|qty|pieces|pcs|lotsize|batchsize",
    "distances and vehicles": r"distances?|agvs?|vehicles?",
    "masses": r"mass",
    "energy": r"energy|power|emissions?",
    "buffers": r"buffers?|blocking",
    "time lags": r"lags?",
}
_RESOURCES = "Tools and workers are read from a table's column 'uses', or with --column uses=NAME."
_WHERE_READ = {
    "workers": _RESOURCES,
    "tools": _RESOURCES,
    "travel": "Travel times are read from a from-to table over the machines.",
    "calendars": "Down time and shifts are read from a table of machine, from and to.",
    "quantities": "To multiply the times by a quantity, use --column quantity=NAME --per-piece.",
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
    return words[-1] in _LAST_WORDS or bool(words[1:] and words[0] in _KINDS) or bool(topic(header))


def is_numbered_machine(header: str) -> bool:
    """True of 'M1', 'Machine 2', '3' and 'B'."""
    name = machine_name(header)
    lettered = _LETTERED_MACHINE.fullmatch(" ".join(header_words(name)))
    return bool(lettered or _NUMBERED_MACHINE.fullmatch(header_key(name)))


def is_machine(header: str) -> bool:
    """True where a header plainly names a machine."""
    named = _MACHINE_WORDS.search(" ".join(header_words(header))) and not is_remark(header)
    return bool(named) or is_numbered_machine(header) or names_times_of_a_machine(header)


def names_orders(header: str) -> bool:
    """True of 'Work order no' and 'Job', and not of 'Product'."""
    return bool(_ORDER.fullmatch(header_key(header)))


def is_total(label: str) -> bool:
    """True of 'Sum' and 'Total hours'."""
    return bool(_TOTAL.fullmatch(label[:80]))


@lru_cache(maxsize=4096)
def speaks_of_total(label: str) -> bool:
    """True also of 'A Total' and 'Total inspection'."""
    return bool(_SPEAKS_OF_TOTAL.search(label[:200]))


def topic(text: str) -> str:
    """What a header or label speaks of besides operations, such as tools or energy, if anything."""
    words = (*header_words(text), header_key(text))
    found = (n for n, known in _TOPICS.items() if any(re.fullmatch(known, w) for w in words))
    return next(found, "")


def advice(names: Iterable[str]) -> str:
    """Sentences, each after a space, on how what these unused things speak of can be read."""
    topics = list(dict.fromkeys(filter(None, map(topic, names))))
    sentences = list(dict.fromkeys(_WHERE_READ[each] for each in topics if each in _WHERE_READ))
    if lacking := [each for each in topics if each not in _WHERE_READ]:
        sentences.append(f"ipps does not model {listed(lacking)}.")
    return "".join(f" {sentence}" for sentence in sentences)


def left_out(names: Sequence[str], what: str = "columns") -> str:
    """The note on columns that are not used. It names them all, however many they are."""
    return f"Warning: these {what} are not used: {listed(names, 40)}.{advice(names)}"
