"""A planner's workbook to fill in: orders, routings, machines, shifts, down time and tools."""

from collections.abc import Sequence
from datetime import date, datetime

from ipps.formats.spreadsheet_export import to_xlsx

SHEETS: dict[str, list[Sequence[object]]] = {
    "Orders": [
        ("Order", "Product", "Quantity", "Release date", "Due date"),
        ("W-101", "Shaft", 20, datetime(2031, 3, 3, 8), date(2031, 3, 4)),
        ("W-102", "Bracket", 40, datetime(2031, 3, 3, 8), date(2031, 3, 4)),
        ("W-103", "Shaft", 12, datetime(2031, 3, 3, 10), datetime(2031, 3, 4, 12)),
        ("W-104", "Bracket", 25, datetime(2031, 3, 4, 8), date(2031, 3, 5)),
    ],
    "Routings": [
        ("Product", "Step", "Operation", "Machine", "Minutes per piece", "Uses"),
        ("Shaft", 10, "Cut", "Saw", 3, None),
        ("Shaft", 20, "Turn", "Lathe", 15, None),
        ("Shaft", 30, "Slot", "Mill", 6, "Vice"),
        ("Bracket", 10, "Cut", "Saw", 2, None),
        ("Bracket", 20, "Face", "Mill", 5, "Vice"),
        ("Bracket", 20, "Face", "Lathe", 8, "Vice"),
    ],
    "Machines": [("Machine", "Number of machines"), ("Saw", 1), ("Lathe", 2), ("Mill", 1)],
    "Shifts": [
        ("Machine", "Days", "From", "To"),
        ("all", "Mon-Fri", "08:00", "12:00"),
        ("all", "Mon-Fri", "12:30", "16:30"),
    ],
    "Down time": [
        ("Machine", "Down from", "Down to"),
        ("Mill", datetime(2031, 3, 4, 8), datetime(2031, 3, 4, 10)),
    ],
    "Resources": [("Resource", "Capacity"), ("Vice", 2)],
}


def workbook() -> bytes:
    return to_xlsx(SHEETS)
