"""The words that people put at the top of a column, and what each column is for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ipps.formats.opening.names import name_key

_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]|[ _]in[ _](\w+)$|[ _,](min|mins|h|hrs|s|sec)\.?$")
_UNITS = r"(?:s|secs?|seconds|m|mins?|minutes|h|hrs?|hours|d|days|دقیقه|ساعت)\.?"
_UNIT_CELL = re.compile(rf"|-|{_UNITS}|[(\[]\D*[)\]]", re.IGNORECASE)
_UNIT_SUFFIX = re.compile(rf" ?[(\[]{_UNITS}[)\]]$", re.IGNORECASE)
_TIME_ON = re.compile(r"(?:processing )?(?:time|duration)(?: ?\((.+)\)|[ _](?:on[ _])?(.+))", re.I)
_ALTERNATIVE = re.compile(r"^(alternative|alternate|alt)|\d+$")
_NUMBERING = re.compile(r"(id|ids|no|nr|num|number|name|index|code)$")


@dataclass(frozen=True)
class Role:
    """`headers` name the role. `weak` ones do so only where no other column does."""

    label: str
    headers: str
    weak: str = ""


PART = Role(
    "Part",
    "part parts job jobs workpiece teil auftrag bauteil pieza pièce قطعه کار",
    "product item order workorder lot produkt artikel محصول",
)
OPERATION = Role(
    "Operation",
    "operation operations op ops oper task tasks arbeitsgang vorgang opération operación "
    "عملیات عمل",
    "activity process فعالیت",
)
MACHINE = Role(
    "Machine",
    "machine machines eligiblemachines alternativemachines mach mc maschine máquina ماشین دستگاه",
    "resource resources workcenter workcentre workstation station equipment arbeitsplatz",
)
TIME = Role(
    "Time",
    "time times duration dur processingtime proctime processtime operationtime pt zeit dauer "
    "bearbeitungszeit durée temps tiempo duración زمان مدت زمانپردازش زمانعملیات",
    "runtime cycletime minutes hours seconds",
)

INSTANCE_ROLES = {
    "part": PART,
    "operation": OPERATION,
    "machine": MACHINE,
    "time": TIME,
    "after": Role(
        "Predecessors",
        "after predecessor predecessors pred preds precedence precedences immediatepredecessor "
        "immediatepredecessors dependson dependencies precededby comesafter prerequisite "
        "prerequisites previous vorgänger prédécesseurs predecesores پیشنیاز پیشنیازها",
    ),
    "before": Role("Successors", "before successor successors succ next followedby nachfolger"),
    "step": Role("Step number", "step sequence seq position pos schritt ترتیب", "order stage"),
    "release": Role("Release date", "release releasedate releasetime ready readytime arrival"),
    "due": Role("Due date", "due duedate duetime deadline termin موعد موعدتحویل"),
    "tardiness_weight": Role("Tardiness weight", "tardinessweight tardinesspenalty", "weight"),
    "earliness_weight": Role("Earliness weight", "earlinessweight earlinesspenalty"),
    "external": Role("External", "external outsourced subcontracted extern"),
    "transport": Role("Transport time", "transport transporttime traveltime transportzeit"),
}
SCHEDULE_ROLES = {
    "part": PART,
    "operation": Role(OPERATION.label, OPERATION.headers, f"{OPERATION.weak} step"),
    "machine": MACHINE,
    "start": Role("Start", "start starttime begin beginn début inicio شروع", "from"),
    "end": Role("End", "end endtime finish finishtime completion ende fin پایان", "stop to"),
    "time": TIME,
}
# In a table with a column per machine, these are not machines.
REMARKS = Role(
    "Remarks",
    "note notes comment comments remark remarks description total sum min max mean average "
    "lotsize batchsize batch demand amount count price material customer menge anzahl تعداد "
    "quantity qty priority cost setup setuptime id no nr row index unnamed0 bemerkung توضیحات ردیف",
)


def header_key(header: str) -> str:
    """'Processing time (min)' as 'processingtime'."""
    return "".join(filter(str.isalnum, _UNIT.sub("", name_key(header[:80]))))


def unit(header: str) -> str:
    found = _UNIT.search(name_key(header[:80]))
    return "".join(found.groups("")) if found else ""


def is_unit(text: str) -> bool:
    """True of a cell in a row of units, such as 'min' and '[h]', and of an empty one."""
    return bool(_UNIT_CELL.fullmatch(text))


def machine_name(header: str) -> str:
    """'M1' for 'Time on M1', 'Time (M1)' and 'M1 (min)'."""
    name = _UNIT_SUFFIX.sub("", header)
    found = _TIME_ON.fullmatch(name)
    return (found and (found[1] or found[2])) or name or header


def pairs(headers: list[str]) -> list[tuple[int, int]]:
    """The machine and time columns of 'Machine 1, Time 1, Machine 2, Time 2', if there are such."""
    keys = [_ALTERNATIVE.sub("", header_key(header)) for header in headers]
    machines, times = (
        [column for column, key in enumerate(keys) if key in role.headers.split()]
        for role in (MACHINE, TIME)
    )
    return list(zip(machines, times, strict=True)) if len(machines) == len(times) > 1 else []


def claims(headers: list[str], roles: Mapping[str, Role]) -> dict[str, list[int]]:
    """The columns that claim each role. More than one is a question for the user."""
    keys = {column: header_key(header) for column, header in enumerate(headers) if header}
    found: dict[str, list[int]] = {}
    for strong in (True, False):
        for name, role in roles.items():
            words = set((role.headers if strong else role.weak).split())
            columns = [c for c, key in keys.items() if {key, _NUMBERING.sub("", key)} & words]
            if columns and name not in found:
                found[name] = columns
                keys = {column: key for column, key in keys.items() if column not in columns}
    times = [headers[column] for column in found.get("time", [])]
    if "machine" not in found and len(times) > 1 and all(map(_TIME_ON.fullmatch, times)):
        del found["time"]  # Time (M1), Time (M2): a column per machine
    return found
