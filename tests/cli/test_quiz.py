import csv
import json
import re
import shlex
from pathlib import Path

import pytest

from ipps.cli import main
from ipps.teaching.homework.documents import zipped
from ipps.teaching.homework.stored import read_key
from ipps.teaching.quiz.bank import KINDS
from tests.support import ROOT
from tests.teaching.homework.support import handed_in


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_questions_print_as_json_and_as_text(capsys):
    assert main(["quiz", "--questions=8", "--seed=2", "--json"]) == 0
    questions = json.loads(capsys.readouterr().out)
    assert [question["kind"] for question in questions] == list(KINDS)
    assert all(q.keys() >= {"text", "options", "answer", "explanation"} for q in questions)
    assert all(option.keys() >= {"letter", "value", "tabu"} for option in questions[0]["options"])
    assert main(["quiz", "--questions=8", "--seed=2"]) == 0
    text = capsys.readouterr().out
    assert f"1. {'ABCD'[questions[0]['answer']]} is right" in text.partition("Answers")[2]
    assert f"Aspiration level | {questions[0]['aspiration']}" in text
    assert "<" not in text


def test_the_manuals_homework_is_made_and_graded(capsys):
    page = (ROOT / "docs" / "grading.md").read_text("utf-8")
    Path("class.csv").write_text(re.search("```csv\n(.*?)```", page, re.S)[1])
    *making, grading = (
        shlex.split(line) for line in re.findall("^ipps (quiz .*|grade .*)", page, re.M)
    )
    assert [main(words) for words in making] == [0, 0, 0]
    key = Path("week3/key.json").read_bytes()
    picks = [question.answer for question in read_key(key).sheets[0].questions]
    answers = handed_in(Path("week3/students/001-Student-1.html").read_bytes(), picks)
    Path("handed-in.zip").write_bytes(zipped({"mine.json": answers}))
    assert main([*grading[:3], "gone.json", *grading[3:]]) == 0
    rows = csv.DictReader(Path("scores.csv").read_text().splitlines())
    assert [(row["ID number"], row["Score"]) for row in rows] == [("0071", "10"), ("0072", "")]
    assert Path("scores-kinds.html").exists()
    assert "10 of 10" in Path("scores-feedback/001-Student-1-feedback.html").read_text("utf-8")
    assert re.search("gone.json: No such.*Student 2: missing", capsys.readouterr().err, re.S)

    assert main(making[-1]) == 2
    assert "already holds a homework" in capsys.readouterr().err
    assert Path("week3/key.json").read_bytes() == key
    assert main(["grade", "week3/key.json", "week3"]) == 2
    assert "nothing was written" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("quiz --questions 0", "--questions: 0 is not between 1 and 1,000"),
        ("quiz --kinds move,swap", "no kind 'swap'; choose from move, "),
        ("quiz --students a.csv", "needs both"),
        ("quiz --students a.csv --out b", "a.csv: No such file"),
        ("grade key.json a --out key.json", "must end in .csv or .xlsx"),
    ],
)
def test_bad_input_is_explained(words, message, capsys):
    assert main(words.split()) == 2
    assert message in capsys.readouterr().err
    assert not list(Path().iterdir())
