"""A lecturer and students on real sockets. Step 5 of the run is followed by a refused tabu move."""

import csv
import io
import json
import re
import urllib.request
from html import unescape
from urllib.parse import parse_qsl, urlsplit

import pytest

from ipps.formats import links
from ipps.room import limits
from tests.room.support import serving_rooms, vote

RIGHT, TABU, WORSE, TIE = 0, 1, 2, 6


@pytest.fixture
def lecturer(hall):
    lecturer = hall.lecturer()
    lecturer.steps_to(5)
    return lecturer


@pytest.fixture
def students(hall, lecturer):
    return [hall.student(lecturer.code) for _ in range(3)]


def table(lecturer, name):
    text = lecturer.parts["copy"]["files"][name].removeprefix("\ufeff")
    return list(csv.DictReader(io.StringIO(text)))


def verdict(student):
    html = student.until(lambda parts: "data-verdict" in parts["above"])["above"]
    return re.search(r'data-verdict="(\w+)"', html)[1]


def test_a_device_has_one_vote_which_it_may_change_until_the_reveal(hall, lecturer, students):
    lecturer.do("ask")
    again = hall.student(lecturer.code, students[0].device)
    vote(students[0], WORSE)
    ballot = vote(again, RIGHT)["ballot"]
    vote(students[1], TABU)
    assert students[0].until(lambda parts: parts["vote"] == RIGHT)
    assert "3 joined" in lecturer.until(lambda parts: ">2 answered" in parts["counts"])["counts"]
    assert "data-votes" not in lecturer.parts["board"]

    board = lecturer.do("reveal")["board"]
    students[1].send(vote=[ballot, RIGHT])
    assert [verdict(student) for student in students] == ["right", "wrong", "none"]
    assert "commonest wrong answer was B" in board
    assert "is tabu, and 13 is not below the aspiration level 13" in board
    lecturer.do("put-away")
    assert [row["Score"] for row in table(lecturer, "answers")] == ["1", "0", "0"]


def test_before_the_reveal_a_phone_learns_nothing_of_the_answer_or_of_other_votes(
    lecturer, students
):
    right, wrong, _ = students
    right.until(lambda parts: parts["frame"])
    lecturer.do("ask")
    vote(right, RIGHT), vote(wrong, TABU)
    lecturer.steps_to(6)  # The lecturer's player shows the move, and the phones must not.
    lecturer.do("show-votes")
    seen = [
        student.until(lambda parts: "neighbour" in parts["above"]) for student in (right, wrong)
    ]
    assert {name for name in seen[0] if seen[0][name] != seen[1][name]} == {"who", "vote"}
    assert len(set(re.findall(r'<button[^>]*class="([^"]*)"', seen[0]["above"]))) == 1
    said = "".join(right.received)
    assert "best allowed" not in said
    assert "0 of" not in said
    assert '"iteration":6' not in said


def test_two_rounds_stand_side_by_side_and_the_later_vote_counts(lecturer, students):
    lecturer.do("ask")
    for student, option in zip(students, [TABU, TABU, TIE], strict=True):
        first = vote(student, option)["ballot"]
    assert "right" not in lecturer.do("show-votes")["board"].partition("votes")[2]
    lecturer.do("ask-again")
    students[0].until(lambda parts: parts["ballot"] not in (None, first))
    vote(students[0], RIGHT)
    students[1].send(vote=[first, RIGHT])  # a vote of the first round that came late
    assert "After talking" in lecturer.do("reveal")["board"]
    assert [list(row.values())[1:] for row in table(lecturer, "answers")] == [
        ["1", "1", "B", "A"],
        ["0", "1", "B", "B"],
        ["1", "1", "G", "G"],
    ]
    (question,) = table(lecturer, "questions")
    assert (question["Right (%)"], question["Right in the first round (%)"]) == ("67", "33")


def test_the_questions_that_went_worst_come_first_and_a_withdrawn_one_is_gone(lecturer, students):
    for option, end in [(RIGHT, "reveal"), (RIGHT, "put-away"), (WORSE, "reveal")]:
        old = students[0].parts["ballot"]
        lecturer.do("ask", question="move")
        students[0].until(lambda parts, old=old: parts["ballot"] not in (None, old))
        vote(students[0], option)
        lecturer.do(end)
    assert [(q["Question"], q["Right (%)"]) for q in table(lecturer, "questions")] == [
        ("2", "0"),
        ("1", "100"),
    ]


def test_a_double_click_asks_once(lecturer):
    turn = lecturer.parts["turn"]
    lecturer.do("ask", question="bank:routes")
    lecturer.send(do="reveal", turn=turn)
    lecturer.arrange("panel", "names")
    parts = lecturer.until(lambda parts: parts["panel"] == "names")
    (poll,) = json.loads(parts["copy"]["record"])["polls"]
    assert (poll["question"]["kind"], poll["stage"]) == ("routes", "voting")


def test_phones_follow_the_lecturer_with_a_link_to_that_moment(lecturer, students):
    lecturer.steps_to(4)
    parts = students[0].until(lambda parts: (parts["frame"] or {}).get("iteration") == 4)
    link = urlsplit(unescape(re.search(r'href="(.*?)"', parts["above"])[1]))
    moment = links.from_query(dict(parse_qsl(link.query)))
    assert (link.path, moment.seed, moment.position.step) == ("../step", 20, 4)
    lecturer.arrange("follow", "off")
    assert "href" not in students[0].until(lambda parts: not parts["frame"])["above"]


def test_only_the_lecturers_secret_steers_or_reads(hall, lecturer, students):
    lecturer.do("ask")
    assert vote(students[0], RIGHT)["ballot"] == students[0].send(do="reveal", turn=1)["ballot"]
    assert hall.lecturer(students[0].device, opens=False).parts == {"ended": True}
    assert hall.lecturer(students[0].device).code != lecturer.code
    assert hall.lecturer(lecturer.secret, opens=False).code == lecturer.code
    assert students[0].device not in lecturer.do("reveal")["copy"]["record"]


def test_after_a_restart_the_room_reopens_with_its_students_votes_and_scores(lecturer, students):
    lecturer.do("ask")
    vote(students[0], RIGHT)
    lecturer.do("reveal")
    verdict(students[0])
    lecturer.do("ask", question="move")
    before = dict(vote(students[0], TABU))
    copy = lecturer.until(lambda parts: parts["copy"]["record"].count('"0":') == 2)["copy"]
    with serving_rooms() as restarted:
        assert restarted.lecturer(lecturer.secret, opens=False).parts["ended"]
        back = restarted.lecturer(lecturer.secret, record=copy["record"])
        assert back.parts["copy"] == copy
        after = restarted.student(lecturer.code.lower(), students[0].device).parts
        assert "1 of 1 right" in after["who"]
        assert [after[name] for name in ("who", "vote", "ballot", "above")] == [
            before[name] for name in ("who", "vote", "ballot", "above")
        ]


def test_names_are_asked_for_stay_text_and_can_be_removed(lecturer, students):
    student, typed = students[0], "=1+1 <img src=x>\n"
    nickname = student.parts["who"]
    assert student.send(name=typed)["who"] == nickname
    lecturer.arrange("names", "on")
    student.until(lambda parts: parts["name"] == "")
    assert "at most 40" in student.send(name="x" * 41)["notice"]
    assert "=1+1 &lt;img src=x&gt;<" in student.send(name=typed)["who"]
    lecturer.arrange("panel", "names")
    assert "<img" not in lecturer.until(lambda parts: "1+1" in parts["board"])["board"]
    lecturer.until(lambda parts: "1+1" in parts["copy"]["record"])
    row = table(lecturer, "answers")[0]
    assert row["Name"] == "'=1+1 <img src=x>"

    lecturer.arrange("remove-name", row["Nickname"])
    assert student.until(lambda parts: parts["name"] is None)["who"] == nickname
    assert "removed" in student.send(name="Again")["notice"]


def test_a_contest_is_valued_by_the_server_and_closes_at_its_end(lecturer, students):
    board = lecturer.do("contest")["board"]
    lines = re.findall(r"<td>([\w ]+)</td>.*?<b>(\d+)</b>", board)
    assert lines == [("Optimum", "17"), ("Tabu search", "18"), ("First schedule", "22")]
    player, idle, _ = students
    ends = [player.send(tap=tap)["frame"]["picture"]["end"] for tap in ["3:1", "undo", "5:1"]]
    assert ends[1] == 22 != ends[0]
    player.send(tap="99:7")
    lecturer.do("stop")
    best = min(ends)
    assert player.send(tap="3:1")["frame"]["picture"]["end"] == best
    assert ("number 1 of the 1 student " in player.parts["below"]) == (best < 22)
    assert "did not take part" in idle.until(lambda parts: "Time is up" in parts["above"])["below"]
    rows = table(lecturer, "answers")
    assert [row["Contest 1: makespan on Toy workshop"] for row in rows] == [str(best), "", ""]
    lecturer.arrange("winner", rows[0]["Nickname"])
    assert f"reached {best}" in lecturer.until(lambda parts: "<svg" in parts["board"])["board"]


def test_an_ended_room_tells_its_phones_and_takes_nobody(hall, lecturer, students, monkeypatch):
    monkeypatch.setattr("ipps.room.web.student.WRONG_CODE_DELAY", 0)
    assert lecturer.do("end")["ended"]
    assert "has ended" in students[0].until(lambda parts: parts["ended"])["above"]
    assert "No room is open" in hall.student(lecturer.code).parts["refused"]


@pytest.mark.parametrize(
    ("messages", "cause"),
    [
        (["x" * (limits.STUDENT_MESSAGE_BYTES + 1)], "at most 1,000 bytes"),
        (['{"number": 1, "vote": "A"}'], "did not understand"),
        ([b"\xff"], "did not understand"),
        (['{"number": 1}'] * 3, "messages a second"),
    ],
)
def test_a_message_past_the_limits_is_refused_by_name(hall, lecturer, messages, cause, monkeypatch):
    monkeypatch.setattr("ipps.room.web.channel.MESSAGE_BURST", 3)
    monkeypatch.setattr("ipps.room.web.channel.MESSAGES_PER_SECOND", 0)
    student = hall.student(lecturer.code)
    for message in messages:
        student.connection.send(message)
    assert cause in student.until(lambda parts: "refused" in parts)["refused"]


def test_a_full_room_and_a_full_server_say_so(hall, lecturer, students, monkeypatch):
    monkeypatch.setattr("ipps.room.students.MOST_STUDENTS", 3)
    assert "This room is full" in hall.student(lecturer.code).parts["refused"]
    assert hall.student(lecturer.code, students[0].device).parts["who"]
    monkeypatch.setattr(limits, "MOST_ROOMS", 1)
    assert "open rooms" in hall.lecturer().parts["refused"]


def test_the_page_is_the_same_for_every_code_and_stays_below_a_base_path():
    def fetch(path):
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(path) as answer:
            return answer.url, answer.read()

    with serving_rooms("/course/ipps") as below:
        code = below.lecturer().code
        page = fetch(f"{below.url}/room/{code}")[1]
        assert fetch(f"{below.url}/room") == (f"{below.url}/room/", page)
        assert fetch(f"{below.url}/room/WRONG/") == (f"{below.url}/room/WRONG", page)
        folder = re.search(rb"files/\w+/", page)[0].decode()
        assert b"Connection" in fetch(f"{below.url}/room/{folder}room/web/browser/student.js")[1]
        with pytest.raises(urllib.error.HTTPError, match="404"):
            fetch(f"{below.url}/room/{folder}room/web/routes.py")


def test_an_open_question_from_the_bank_reopens_with_its_picture(hall, lecturer, students):
    copy = lecturer.do("ask", question="bank:start")["copy"]
    before = students[0].until(lambda parts: parts["ballot"])["above"]
    assert "<svg" in before
    with serving_rooms() as restarted:
        assert not restarted.lecturer(lecturer.secret, record=copy["record"]).parts["panel"]
        assert restarted.student(lecturer.code, students[0].device).parts["above"] == before


def test_phones_get_only_what_a_lesson_shows(hall, lecturer, students):
    hall.screen.page.look = {"panels": ["candidates"]}
    lecturer.steps_to(2)
    frame = students[0].until(lambda parts: (parts["frame"] or {}).get("iteration") == 2)["frame"]
    assert {"candidates", "tabu", "level"} & set(frame) == {"candidates"}
    hall.screen.page.look = {"view": "decoder"}
    lecturer.steps_to(0)
    assert "my own dashboard" in students[0].until(lambda parts: not parts["frame"])["above"]
