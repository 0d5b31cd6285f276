import re
from functools import cache

import msgspec
import pytest

from ipps import InputError
from ipps.formats.spreadsheet_export import to_csv
from ipps.teaching.homework import documents
from ipps.teaching.homework.assigning import assign
from ipps.teaching.homework.grading import grade
from ipps.teaching.homework.stored import pack, read_key
from ipps.teaching.homework.students import Student
from tests.teaching.homework.support import handed_in

NAMES = ["Student 1", '../</script><x>"', "=1+1", "Student 1"]


@cache
def homework():
    students = [Student(name, {"ID": f"0{number}"}) for number, name in enumerate(NAMES)]
    key = read_key(assign(students, 4, ["move", "routes"], title="<x>", seed=987_654)[0].to_bytes())
    return key, list(documents.student_files(key).values())


def answers(student, wrong=(), **changes):
    key, pages = homework()
    questions = enumerate(key.sheets[student].questions)
    picks = [(q.answer + (number in wrong)) % len(q.options) for number, q in questions]
    return handed_in(pages[student], changes.pop("answers", picks), **changes)


def test_each_student_has_questions_of_their_own_and_no_seed_repeats_them():
    key, _ = homework()
    assert len({question for sheet in key.sheets for question in sheet.questions}) == 16
    one, other = (assign([Student("A", {})], 3, ["start"])[0].sheets[0] for _ in range(2))
    assert one.questions != other.questions


def test_a_students_file_is_the_same_whatever_the_answers_are():
    key, pages = homework()
    replace = msgspec.structs.replace
    others = [
        replace(
            question,
            answer=(question.answer + 1) % len(question.options),
            reason="",
            options=tuple(replace(o, mistake="", tabu=None) for o in question.options),
        )
        for question in key.sheets[0].questions
    ]
    changed = replace(key, sheets=[replace(key.sheets[0], packed=pack(others))])
    assert list(documents.student_files(changed).values()) == pages[:1]
    assert b"987654" not in pages[0]


def test_scores_feedback_and_the_chart_follow_from_the_answers():
    files = [
        ("a", answers(0)),
        ("b", answers(1, wrong=[0, 2])),
        ("c", answers(2, answers=[None] * 4)),
    ]
    grades = grade(homework()[0], files)
    assert [row[1:] for row in grades.gradebook()] == [
        ["ID", "Score", "Out of", "Percent", "Status", "The next move", "Counting routes"],
        ["00", 4, 4, 100, "graded", 2, 2],
        ["01", 2, 4, 50, "graded", 0, 2],
        ["02", 0, 4, 0, "graded", 0, 0],
        ["03", None, 4, None, "missing", None, None],
    ]
    assert grades.by_kind() == [("move", 4, 6), ("routes", 2, 6)]
    assert "width:66.7%" in documents.kinds_chart(grades)
    feedback = [page.decode() for page in documents.feedback_files(grades).values()]
    assert [page.count("<b>Not ") for page in feedback] == [0, 2, 0]
    assert [page.count("✓ right") for page in feedback] == [4, 4, 0]
    assert feedback[2].count("You left this question open.") == 4
    assert [problem.place for problem in grades.problems] == ["Student 1 (file 004, 03)"]


def test_names_stay_text_in_pages_file_names_and_the_gradebook():
    key, pages = homework()
    grades = grade(key, [("<x>", b"?"), *((str(n), answers(n)) for n in range(4))])
    feedback = documents.feedback_files(grades)
    assert not any(b"<x>" in p for p in [*pages, *feedback.values(), documents.class_page(grades)])
    names = [*documents.student_files(key), *feedback]
    assert len(set(names)) == 8
    assert all(re.fullmatch(r"\d[\w-]+\.html", name) for name in names)
    assert b"\n'=1+1," in to_csv(grades.gradebook())


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: answers(1)[:-9], "damaged"),
        (lambda: b"", "empty"),
        (lambda: b'{"format": "\xff"}', "damaged"),
        (lambda: answers(1, answers=[0]), "1 answer for 4 questions"),
        (lambda: answers(1, answers=[0, -1, 0, 0]), "question 2 is not an option"),
        (lambda: answers(1, answers=[0, "B", 0, 0]), "damaged"),
        (lambda: answers(1, homework="other"), "another homework"),
        (lambda: answers(1, sheet="other"), "no student in this key"),
        (lambda: answers(1, version=2), "needs a newer ipps"),
        (lambda: homework()[1][1], "the page of questions"),
        (lambda: homework()[0].to_bytes(), "it is a homework key"),
        (lambda: b"%PDF-1.7", "not a file of answers"),
        (lambda: documents.zipped({"a": answers(1)})[:-30], "zip is damaged"),
    ],
)
def test_a_bad_file_is_named_and_the_rest_are_graded(make, cause):
    grades = grade(homework()[0], [("bad.zip", make()), ("good", answers(0))])
    assert grades.problems[0].place == "bad.zip"
    assert cause in grades.problems[0].cause
    assert [mark.score for mark in grades.graded] == [4]


def test_of_two_files_in_a_platforms_zip_the_one_saved_last_counts():
    later = documents.zipped({"b.json": answers(0, wrong=[1], saved="2026-02-01T00:00:00.000Z")})
    inside = {"1/own.zip": later, "1/a.json": answers(0), "__MACOSX/._a.json": b"\0"}
    grades = grade(homework()[0], [("all.zip", documents.zipped(inside))])
    assert [mark.score for mark in grades.graded] == [3]
    assert "The last saved, all.zip/1/own.zip/b.json, is graded" in grades.problems[0].cause


def test_a_damaged_key_is_refused():
    with pytest.raises(InputError, match="damaged"):
        read_key(homework()[0].to_bytes().replace(b'"packed": "eJ', b'"packed": "AA'))
