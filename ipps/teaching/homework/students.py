"""Reading a list of students: pasted, or as a learning platform exports it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ipps.errors import InputError, Problem
from ipps.formats.opening.grid import Grid, Row, text_grids
from ipps.formats.opening.notes import listed, quoted, unused_sheets
from ipps.formats.opening.opened_file import OpenedFile
from ipps.formats.opening.workbook import ZIP_MARK
from ipps.model.numbers import counted

MOST_STUDENTS = 1000
_LONGEST_CELL = 200

# Headers in lower case, without spaces and accents.
_WORDS = {
    "name": "name names fullname student students studentname displayname participant "
    "participants nombrecompleto nomcomplet vollstandigername",
    "first": "firstname givenname forename first vorname prenom nombre nome voornaam",
    "last": "lastname surname familyname last nachname nom nomdefamille apellido apellidos "
    "cognome achternaam",
    "id": "id idnumber studentid studentnumber studentno userid sisuserid sisloginid username "
    "login orgdefinedid identifier email emailaddress mail matrikelnummer emailadresse idnummer "
    "adressedecourriel direcciondecorreo",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_NOT_STUDENTS = ("points possible", "student, test", "test student")  # Canvas adds these rows.


class Student(NamedTuple):
    name: str
    ids: dict[str, str]  # by header, so that a gradebook can go back into the platform


class Roster(NamedTuple):
    students: list[Student]
    notes: list[str]


def read_students(data: bytes) -> Roster:
    """A table under a header such as Name, or First name and Last name; or a name on each line."""
    opened = OpenedFile(data)
    grids, notes = _grids(opened, data), []
    headed = [(grid, row) for grid in grids for row in grid.top[:12] if _columns(row)]
    if headed:
        grid, header = max(headed, key=lambda found: sum(map(len, _columns(found[1]).values())))
        rows = list(_under_header(grid, header))
        if header != grid.top[0]:
            notes.append(
                f"The header is {grid.place(header.number)}, and all above it is left out."
            )
    else:
        grid = next((grid for grid in grids if grid.delimiter == ","), grids[0])
        rows = list(_bare_names(grid))
        notes += [f"There is no header, so each line is a name, from {quoted(rows[0][1].name)} on."]
    notes += filter(None, [unused_sheets([each.sheet for each in grids], [grid.sheet])])
    students = []
    for place, student in rows:
        if student.name.casefold() in _NOT_STUDENTS:
            notes.append(f"{quoted(student.name)} in {place} is not a student, and is left out.")
        elif max(map(len, [student.name, *student.ids.values()])) > _LONGEST_CELL:
            raise InputError(Problem(place, f"a name or ID is past {_LONGEST_CELL} characters"))
        else:
            students.append(student)
    if not 1 <= len(students) <= MOST_STUDENTS:
        found = counted(len(students), "student")
        raise InputError(f"the list has {found}, and homework takes from 1 to {MOST_STUDENTS:,}")
    same = Counter((student.name, *student.ids.values()) for student in students)
    if twice := [quoted(entry[0]) for entry, count in same.items() if count > 1]:
        notes.append(f"Warning: listed more than once, with a file each time: {listed(twice)}.")
    return Roster(students, [*opened.notes, *notes])


def _grids(opened: OpenedFile, data: bytes) -> list[Grid]:
    if opened.json:
        raise InputError(
            "this is JSON; give a list of students as CSV, xlsx or a name on each line"
        )
    if data.startswith(ZIP_MARK):
        return opened.grids
    # A space never parts two columns here. With no other delimiter, an empty row supplies one.
    for text in (opened.text or "", f"{opened.text}\n,"):
        if grids := [grid for grid in text_grids(text, opened.notes) if grid.delimiter != " "]:
            break
    if not all(grid.top for grid in grids):
        raise InputError("the list has no students")
    return grids


def _columns(row: Row) -> dict[str, list[int]]:
    """The columns of each role, if this row is a header with a column of names."""
    found: dict[str, list[int]] = {}
    for column, cell in enumerate(row.cells):
        word = re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", cell.casefold()))
        if word in _ROLES and not re.search("[,;|]", cell):
            found.setdefault(_ROLES[word], []).append(column)
    return found if found.keys() - {"id"} else {}


def _under_header(grid: Grid, header: Row) -> Iterator[tuple[str, Student]]:
    columns = _columns(header)
    roles = ["first", "last"]
    if "name" in columns and not {"first", "last"} <= columns.keys():
        roles = ["first", "name"]  # Beside a first name, 'Name' is often the family name.
    named = [columns[role][0] for role in roles if role in columns]
    for row in grid.rows():
        if row.number <= header.number or row.cells == header.cells:
            continue
        name = " ".join(dict.fromkeys(filter(None, map(row.get, named))))
        if any(row.cells[len(header.cells) :]) and grid.delimiter:
            if header.filled > 1:
                cause = "it has more cells than the header; put a name with a comma in quotes"
                raise InputError(Problem(grid.place(row.number), cause))
            name = ", ".join(filter(None, row.cells))
        ids = {header.cells[column]: row.get(column) for column in columns.get("id", ())}
        if name:
            yield grid.place(row.number), Student(name, ids)
        elif any(ids.values()):
            raise InputError(Problem(grid.place(row.number, named[0]), "the name is missing"))


def _bare_names(grid: Grid) -> Iterator[tuple[str, Student]]:
    """'Family, Given' is one name. Anything wider is a table, whose columns would be a guess."""
    for row in grid.rows():
        cells = list(filter(None, row.cells))
        if len(cells) > 2 or ";" in cells[0]:
            cause = (
                "there are several columns, but no header says which has the names; "
                "call it Name, or call two of them First name and Last name"
            )
            raise InputError(Problem(grid.place(row.number), cause))
        yield grid.place(row.number), Student((", " if grid.delimiter else " ").join(cells), {})
