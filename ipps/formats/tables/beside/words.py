"""The headers and titles of the tables beside the operations."""

import re
from collections.abc import Set
from dataclasses import replace

from ipps.formats.opening.grid import Row
from ipps.formats.opening.times.timing import Kind
from ipps.formats.tables.beside.week import weekday
from ipps.formats.tables.header_words import INSTANCE_ROLES, MACHINE, TIME, Role

SET_UP = re.compile(r"(set[-_ ]?up|change[-_ ]?over|rüst)\w*", re.IGNORECASE)
TRAVEL = re.compile(r"travel|transport|transfer|transit|(?<![a-z])move", re.IGNORECASE)
DISTANCE = re.compile(r"distan[cz]|entfernung|\b(metres|meters|km|feet)\b", re.IGNORECASE)
_THEN = r"\b\W*((family|machine)\W*)?"
CORNER = re.compile(rf"(from|von){_THEN}(to|nach)\b|\b(to|nach){_THEN}(from|von)\b", re.IGNORECASE)
# A corner names the rows first, unless its arrows say otherwise.
ROWS_ARE_TO = re.compile(rf"\b(to|nach)({_THEN}(from|von)\b(?! ?↓)| ?↓)", re.IGNORECASE)
BREAK = re.compile(r"\b(breaks?|lunch|\w*pause)\b", re.IGNORECASE)
# What a cell calls its own row. 'Lunch break' is down time, and 'Before lunch' is not.
DOWN_ROW = re.compile(
    r"((?!(no|with|without|incl|including|before|after|pre|post|until|to|and) )\w+ ){0,2}"
    r"(break|lunch|\w*pause|maintenance|repair|holiday|down|downtime|closed|off)"
    r"( time| \d+( min\w*)?)?"
)
UP_ROW = re.compile(r"(work|working|shift|overtime)( time)?")
REASON = re.compile(r"reason|cause|kind|name|description|(comment|note|remark)s?", re.IGNORECASE)
DOWN = re.compile(
    r"\b(down|unavailab|not availab|non working|maint|break|holiday|closed|closure|outage|"
    r"shutdown|blocked|wartung|stillstand|feiertag|mantenimiento|manutenção)|停机|维护|تعمیر",
    re.IGNORECASE,
)
UP = re.compile(
    r"\b(shift|overtime|availab|working|work hours|opening|schicht|turno)|班次|شیفت", re.IGNORECASE
)
RESULT = re.compile(r"result|solution|gantt|output|^schedule", re.IGNORECASE)
SETTINGS = re.compile(r"setting|param|config|plan|clock|info|general", re.IGNORECASE)

_OF_A_PAIR = "family job part product type machine work centre center station"
FROM_TO_ROLES = {
    "machine": replace(MACHINE, qualifiers="group type"),
    "from": Role("From", "from previous before von", "origin source", _OF_A_PAIR),
    "to": Role("To", "to next after nach", "destination target", _OF_A_PAIR),
    "time": Role(
        "Time",
        f"{INSTANCE_ROLES['setup'].headers} {TIME.headers} travel transport transfer move",
        TIME.weak,
        "time duration",
        Kind.SPAN,
    ),
}

_OF_A_WINDOW = (
    "down downtime unavailable unavailability not available availability maintenance break "
    "breakdown holiday closed outage shift working work open time date day at hour"
)
LIST_ROLES = {
    "machine": Role(MACHINE.label, MACHINE.headers),
    "group": Role(
        "Work centre",
        "workcenter workcentre workstation station arbeitsplatz machinegroup machinetype "
        "resourcegroup resourcetype group type class capability process",
    ),
    "resource": Role(
        "Resource",
        "resource resources equipment tool tools fixture fixtures operator operators crew mould "
        "mold werkzeug",
        qualifiers="shared type",
    ),
    "count": Role(
        "How many there are",
        "count numberofmachines noofmachines nummachines nmachines machinecount parallel copies "
        "instances quantity qty anzahl cantidad quantidade 数量 台数 تعداد",
        "number units",
        "machines machine identical available of no number",
    ),
    "capacity": Role("Capacity", "capacity kapazität capacidad ظرفیت"),
    **{role: INSTANCE_ROLES[role] for role in ("setup", "transport", "external")},
    "available": Role("Available", "available isavailable workingday isworkingday"),
    "pauses": Role("Pauses", "pauses canpause resumable interruptible"),
    "shift": Role("Shift", "shift shifts shiftpattern calendar schicht turno"),
    "days": Role(
        "Days",
        "days day weekday weekdays workingdays working workdays work dayofweek tage wochentag",
    ),
    "date": Role("Date", "date datum fecha 日期 تاریخ", "holiday", kind=Kind.BEGIN),
    "from": Role(
        "From", "from start begin starts von desde inicio 开始时间", "", _OF_A_WINDOW, Kind.BEGIN
    ),
    "to": Role("To", "to end until finish ends bis hasta fin 结束时间", "", _OF_A_WINDOW, Kind.END),
    "hours": Role("From and to", "workinghours openinghours shifthours"),
    "duration": Role(
        "Duration", "duration length time hours minutes dauer", "", _OF_A_WINDOW, Kind.SPAN
    ),
    "every": Role("Repeats every", "every repeatsevery repeatevery cyclelength", kind=Kind.SPAN),
    # For the user to say what a table's windows are, where nothing else does.
    "down_from": Role("Down from", "", kind=Kind.BEGIN),
    "up_from": Role("Up from", "", kind=Kind.BEGIN),
}

CLOCK_WEAK = ("start", "startdate", "starttime", "today", "unit")
CLOCK_ROLES = {
    "start": Role(
        "Start",
        "planstart planningstart schedulestart startofplan planstartdate planningstartdate time0",
        " ".join(CLOCK_WEAK[:-1]),
    ),
    "unit": Role("Unit", "timeunit unitoftime", CLOCK_WEAK[-1]),
}


def names_weekdays(header: Row) -> bool:
    return sum(weekday(cell) is not None for cell in header.cells[:40]) > 2


def has_windows(header: Row, roles: Set[str]) -> bool:
    is_dated = "date" in roles and not any("hours" in cell.casefold() for cell in header.cells[:40])
    has_edges = bool(roles & {"from", "down_from", "up_from", "hours"})
    return names_weekdays(header) or is_dated or has_edges or {"days", "duration"} <= roles
