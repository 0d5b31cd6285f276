import pytest

from ipps import InputError
from ipps.formats.spreadsheet_export import to_xlsx
from ipps.teaching.homework.students import read_students


@pytest.mark.parametrize(
    "text",
    [
        "Student 1\n\nStudent 2",
        "Name\nStudent 1\nStudent 2\n",
        "First name,Last name,Email address\nStudent,1,a@example.org\nStudent,2,b@example.org",
        "Course 7;;\nNachname;Vorname;Matrikelnummer\r\n1;Student;07\r\n2;Student;08\r\n",
        "Name\tVorname\n1\tStudent\n2\tStudent",
        'Student,ID,Group\n Points Possible,,\nStudent 1,7,A\nStudent 2,8,A\n"Student, Test",9,A',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_lists_are_read_as_platforms_and_people_write_them(text, encoding):
    students = read_students(text.encode(encoding)).students
    assert [student.name for student in students] == ["Student 1", "Student 2"]


@pytest.mark.parametrize("text", ["One, A\nTwo, B", "Name\nOne, A\nTwo, B", '"One, A"\n"Two, B"\n'])
def test_a_comma_in_a_name_stays(text):
    assert [s.name for s in read_students(text.encode()).students] == ["One, A", "Two, B"]


def test_two_columns_pasted_without_a_header_are_one_name():
    assert read_students(b"One\tA").students[0].name == "One, A"


def test_a_workbook_keeps_its_ids_as_they_are_and_namesakes_are_named():
    rows = [["Name", "Student ID"], ["A", "007"], ["A", "008"], ["B", "9"], ["B", "9"]]
    roster = read_students(to_xlsx({"Class": rows}))
    assert roster.students[0] == ("A", {"Student ID": "007"})
    assert roster.notes == ["Warning: listed more than once, with a file each time: 'B'."]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (",,\n", "no students"),
        ("Name\n", "has 0 students"),
        ("Who,Year,Room\nA,1,2", "line 1: there are several columns"),
        ("Name,ID\nA,1\n,2", "line 3, column A: the name is missing"),
        ("Name,ID\nOne, A,1", "line 2: it has more cells"),
        ("x" * 201, "line 1: a name or ID is past 200"),
        ("\n".join(f"S{n}" for n in range(1001)), "has 1,001 students"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_list_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        read_students(text.encode())
