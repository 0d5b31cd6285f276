"""The words that people put at the top of a column, and what each column is for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise

from ipps.formats.opening.names import name_key
from ipps.formats.opening.times.durations import PER_PIECE, unit_in, unit_named
from ipps.formats.opening.times.timing import Kind

_UNIT = re.compile(
    r"[(\[]([^()\[\]]*)[)\]]|[ _]in[ _](\w+)$"
    r"|[ _,/](min|mins|minutes|h|hrs?|hours|s|secs?|seconds|ms|days)\.?$"
)
_MASS = re.compile(
    r"(weight|gewicht)\W*([(\[]|in |[ _/])(k?g|kilo\w*|t|tons?|tonnes?|lbs?|pounds|oz|grams?)\b",
    re.IGNORECASE,
)
_UNIT_CELL = re.compile(r"|-|pcs\.?|[(\[]\D*[)\]]", re.IGNORECASE)
_UNIT_SUFFIX = re.compile(r" ?[(\[]([^()\[\]]*)[)\]]$|[ _](?=\w\w)([^\W_]+)$")
_UNSPACED = re.compile("[\u3040-\u9fff]")  # scripts that put no space between words
_PER_UNIT = re.compile(r"\bunit (\w+ )?time|st(ü|ue)ckzeit")
_NOT_WORK = re.compile(
    r"start|end|finish|complet|wait|set ?up|due|arriv|release|total|max|min |number|count|cost|"
    r"idle|lead|queue|slack|move|travel|transp|type|down|^[^ ]* of|开始|结束|完成|等待|准备|总|数"
)
_TIME_ON = re.compile(r"(?:processing )?(?:time|duration)(?: ?\((.+)\)|[ _](?:on[ _])?(.+))", re.I)
_ALTERNATIVE = re.compile(r"^(alternative|alternate|alt|(operation|op|task|step)\d+)|\d+$")
_NUMBERING = re.compile(r"^id(d[aeo]l?)?|(id|ids|no|nr|num|number|name|names|index|idx|code)$")
_SYMBOLS = {"p": "time", "r": "release", "d": "due", "w": "tardiness_weight"}  # as in textbooks
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+")


@dataclass(frozen=True)
class Role:
    """`headers` name the role. `weak` ones do so only where no other column does.

    The `qualifiers` may stand beside a header, as in 'standard duration'. A column of times has
    their `kind`.
    """

    label: str
    headers: str
    weak: str = ""
    qualifiers: str = ""
    kind: Kind | None = None


PART = Role(
    "Part",
    "part parts job jobs workpiece teil auftrag bauteil pieza pièce trabajo peça pezzo "
    "parça pekerjaan zlecenie работа деталь 工件 قطعه کار",
    "product item order workorder productionorder lot produkt artikel producto pedido tarefa محصول "
    "订单 工单 产品 零件",
)
OPERATION = Role(
    "Operation",
    "operation operations op ops oper task tasks arbeitsgang vorgang opération operación "
    "operação operazione operasyon operasi operacja операция 工序 عملیات عمل",
    "activity process فعالیت",
)
MACHINE = Role(
    "Machine",
    "machine machines eligiblemachines alternativemachines mach mc maschine máquina maquina "
    "macchina makine mesin maszyna станок 机器 设备 机床 ماشین دستگاه",
    "resource resources workcenter workcentre workstation station equipment arbeitsplatz",
    "eligible usable allowed alternative candidate compatible capable possible available required "
    "assigned qualified list set options sequence order route operation op task",
)
TIME = Role(
    "Time",
    "time times duration dur processingtime proctime processtime operationtime pt zeit dauer "
    "bearbeitungszeit durée temps tiempo duración durations processingtimes tempo duração durata "
    "süre waktu czas время 加工时间 时间 工时 زمان مدت زمانپردازش زمانعملیات",
    "runtime cycletime minutes hours seconds processing",
    "standard std nominal base planned estimated expected required process processing proc "
    "machining execution operation op task run unit units list de proceso procesamiento "
    "processamento execução traitement proses",
    Kind.WORK,
)
_OF = "operation op task process job route routing in"
_UNIT_WORDS = "second seconds sec minute minutes mins hour hours hr hrs"
_WHEN = "job part order date time day"

INSTANCE_ROLES = {
    "part": PART,
    "operation": OPERATION,
    "machine": MACHINE,
    "time": TIME,
    "after": Role(
        "Predecessors",
        "after predecessor predecessors pred preds precedence precedences immediatepredecessor "
        "immediatepredecessors dependson dependencies precededby comesafter prerequisite "
        "prerequisites previous vorgänger prédécesseurs predecesores پیشنیاز پیشنیازها "
        "紧前工序 前置工序",
        qualifiers="operation operations op ops task tasks list",
    ),
    "before": Role("Successors", "before successor successors succ next followedby nachfolger"),
    "step": Role("Step number", "step sequence seq position pos schritt ترتیب", "order stage", _OF),
    "release": Role(
        "Release date",
        "release releasedate releasetime ready readytime arrival earlieststart 到达时间",
        "released",
        _WHEN,
        Kind.RELEASE,
    ),
    "due": Role(
        "Due date",
        "due duedate duetime deadline termin liefertermin موعد موعدتحویل 交期 交货期 交货日期",
        "deliverydate requireddate needdate promiseddate shipdate dueby fechadeentrega",
        _WHEN,
        Kind.END,
    ),
    "tardiness_weight": Role(
        "Tardiness weight", "tardinessweight tardinesspenalty", "weight jobweight"
    ),
    "earliness_weight": Role("Earliness weight", "earlinessweight earlinesspenalty"),
    "external": Role("External", "external outsourced subcontracted extern"),
    "transport": Role(
        "Transport time", "transport transporttime traveltime transportzeit", kind=Kind.SPAN
    ),
    "route": Role("Route", "route routes plan processplan routing variant way arbeitsplan مسیر"),
    "choice": Role("Choice of the route", "choice feature"),
    "when": Role("Ways", "when onlywhen ways"),
    "family": Role("Family", "family setupfamily productfamily partfamily setupgroup familie"),
    "setup": Role(
        "Set-up time",
        "setup setuptime changeover changeovertime rüstzeit 准备时间",
        qualifiers="time duration",
        kind=Kind.SPAN,
    ),
    "needs": Role("Needs parts", "needs needsparts components subassemblies madeof benötigt"),
    "uses": Role("Uses resources", "uses usesresources sharedresources resourcesused"),
    "quantity": Role(
        "Quantity",
        "quantity qty pcs pieces lotsize batchsize menge stückzahl losgröße cantidad quantidade "
        "quantité miktar jumlah количество 数量 批量 تعداد",
        "demand anzahl stück",
        "order ordered planned required number no of lot batch job production",
    ),
    "lot_time": Role(
        "Time once for the lot",
        "setupperbatch setupperlot setupperorder",
        qualifiers="time min",
        kind=Kind.SPAN,
    ),
    "unit": Role("Unit of the time", "unit timeunit units uom einheit zeiteinheit 单位 واحد"),
    "whole_route": Role("Machines with times", "", kind=Kind.WORK),
    "part_operation": Role("Part and operation", "joboperation jobop jobtask partoperation"),
}
PART_FIELDS = ("release", "due", "tardiness_weight", "earliness_weight")
SCHEDULE_ROLES = {
    "part": PART,
    "operation": Role(OPERATION.label, OPERATION.headers, f"{OPERATION.weak} step"),
    "machine": MACHINE,
    "start": Role(
        "Start", "start starttime begin beginn début inicio شروع", "from", kind=Kind.BEGIN
    ),
    "end": Role(
        "End", "end endtime finish finishtime completion ende fin پایان", "stop to", kind=Kind.BEGIN
    ),
    "time": TIME,
}


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """'Processing time (min)' as 'processingtime'."""
    bare, per_piece = PER_PIECE.subn("", header[:80])
    if per_piece and unit_named(bare):
        return "time"
    if _MASS.search(bare):
        return "mass"  # It is no weight of tardiness.
    return "".join(filter(str.isalnum, _UNIT.sub("", name_key(bare.strip(" _")))))


@lru_cache(maxsize=4096)
def header_words(header: str) -> tuple[str, ...]:
    """'JobType', 'job_type' and 'Job type' as job and type."""
    text = header[:80]
    found = _WORD.findall(text) if text.isascii() else re.findall(r"\d+|[^\W\d_]+", text)
    return tuple(map(name_key, found))


def unknown_unit(header: str) -> str:
    """The 'shifts' of 'Due (shifts)'."""
    found = _UNIT.search(name_key(header[:80]))
    return "".join(found.groups("")) if found and not unit_in(header) else ""


def is_per_piece(header: str) -> bool:
    return bool(PER_PIECE.search(header[:80]) or _PER_UNIT.search(" ".join(header_words(header))))


def is_unit(text: str) -> bool:
    """True of a cell in a row of units, such as 'min' and '[h]', and of an empty one."""
    return bool(_UNIT_CELL.fullmatch(text) or unit_named(text))


def machine_name(header: str) -> str:
    """'M1' for 'Time on M1', 'Time (M1)' and 'M1 (min)'."""
    name = _UNIT_SUFFIX.sub("", header) if machine_unit(header) and header[-1] in ")]" else header
    found = _TIME_ON.fullmatch(name)
    return (found and (found[1] or found[2])) or name or header


def machine_unit(header: str) -> str:
    """The unit in 'M1 (min)' and 'Saw hours'. 'Machine H' has none."""
    found = _UNIT_SUFFIX.search(header[:300])
    return (unit_named(found[1]) if found[1] else unit_in(found[2] or "")) if found else ""


def pairs(headers: list[str]) -> list[tuple[int, int]]:
    """The machine and time columns of 'Machine 1, Time 1, Machine 2, Time 2', if there are such."""
    keys = [_ALTERNATIVE.sub("", header_key(header)) for header in headers]
    machines, times = (
        [column for column, key in enumerate(keys) if key in role.headers.split()]
        for role in (MACHINE, TIME)
    )
    if not machines and not times:  # M1, T1, M2, T2
        numbered = [re.fullmatch(r"(m|t|pt?|d)(\d+)", header_key(text)) for text in headers]
        for column, (left, right) in enumerate(pairwise(numbered)):
            if left and right and left[1] == "m" != right[1] and left[2] == right[2]:
                machines.append(column)
                times.append(column + 1)
    return list(zip(machines, times, strict=True)) if len(machines) == len(times) > 1 else []


def claims(headers: list[str], roles: Mapping[str, Role]) -> dict[str, list[int]]:
    """The columns that claim each role. More than one is a question for the user."""
    keys = {c: header_key(text) for c, text in enumerate(headers) if text and not text.isdigit()}
    found: dict[str, list[int]] = {}
    for kind in ("headers", "weak", "qualifiers"):
        for name, role in roles.items():
            if name in found or not getattr(role, kind):
                continue
            words = _words(role.weak if kind == "weak" else role.headers)
            spelled = keys
            if kind == "qualifiers":
                further = f"{role.qualifiers} {_UNIT_WORDS}" if role.kind else role.qualifiers
                spelled = {c: _without(further, headers[c]) for c in keys}
            if columns := [c for c, key in spelled.items() if _is_one_of(key, words)]:
                found[name] = columns
                keys = {column: key for column, key in keys.items() if column not in columns}
    _add_by_a_word(found, {column: headers[column] for column in keys}, roles)
    symbols = {_SYMBOLS.get(key.removesuffix("j"), ""): column for column, key in keys.items()}
    if "time" in symbols and symbols.keys() <= roles.keys() - found.keys():
        found |= {role: [column] for role, column in symbols.items()}
    times = [headers[column] for column in found.get("time", [])]
    if "machine" not in found and len(times) > 1 and all(map(names_times_of_a_machine, times)):
        del found["time"]  # Time (M1), Time (M2): a column per machine
    return found


def _add_by_a_word(
    found: dict[str, list[int]], free: Mapping[int, str], roles: Mapping[str, Role]
) -> None:
    """Headers that only hold a known word, as 'Assigned CNC machine' and '订单编号' do.

    They count if that completes a long table, since 'Milling machine' may also head its times.
    """
    if len(free) > 60 or "machine" not in roles or "time" not in roles:
        return
    held: dict[str, list[int]] = {}
    for name in (name for name in ("time", "machine", "operation", "part") if name in roles):
        taken = [column for columns in held.values() for column in columns]
        columns = [c for c in free if c not in taken and _holds(free[c], name, roles[name])]
        if columns and name not in found:
            held[name] = columns
    if all(len((found | held).get(name, ())) == 1 for name in ("machine", "time")):
        found |= held


@lru_cache(maxsize=16384)
def _holds(header: str, name: str, role: Role) -> bool:
    words = header_words(_UNIT.sub("", PER_PIECE.sub("", header[:80])))
    if not words or len(words) > 5 or _NOT_WORK.search(" ".join(words)):
        return False
    known = _words(role.headers) | _words(role.weak)
    if _UNSPACED.search(header):
        return any(word in header for word in known if _UNSPACED.search(word))
    last = next((word for word in reversed(words) if _NUMBERING.sub("", word)), "")
    is_time = name == "time" and bool(unit_in(header) and "run" in words)
    return is_time or (name != "operation" and last in known and not last.endswith("s"))


def names_times_of_a_machine(header: str) -> bool:
    return bool(_TIME_ON.fullmatch(header))


@cache
def _words(text: str) -> frozenset[str]:
    return frozenset(map(name_key, text.split()))


@lru_cache(maxsize=16384)
def _is_one_of(key: str, words: frozenset[str]) -> bool:
    return key in words or _NUMBERING.sub("", key) in words


@lru_cache(maxsize=16384)
def _without(qualifiers: str, header: str) -> str:
    words = header_words(_UNIT.sub("", PER_PIECE.sub("", header[:80]).strip(" _")))
    return "".join(word for word in words if word not in _words(qualifiers))
