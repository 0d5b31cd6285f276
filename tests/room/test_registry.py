import json

import pytest

from ipps.formats import examples
from ipps.model.objectives import Objective
from ipps.room import addresses, limits, record
from ipps.room.addresses import Listening
from ipps.room.contest import challenge
from ipps.room.limits import Refused
from ipps.room.poll import Poll
from ipps.room.record import Record
from ipps.room.registry import NoSuchRoom, Registry
from ipps.room.students import Student, Students
from ipps.teaching.quiz.question import Option, Question


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def registry(clock):
    return Registry(clock)


def guess(registry, code, device="new", address="hall"):
    try:
        return registry.for_student(code, device, address).code
    except NoSuchRoom:
        return "wrong"
    except Refused as refusal:
        assert refusal.retry  # noqa: PT017
        return "wait"


def test_wrong_codes_are_slowed_but_a_hall_on_one_address_is_not(registry, clock):
    room = registry.open("BBBBBB", "secret", Record())
    room.join("known")
    assert {guess(registry, "bbb bbb") for _ in range(1000)} == {"BBBBBB"}
    assert {guess(registry, "TYPO") for _ in range(1000)} == {"wrong"}

    answers = [guess(registry, f"X{number}") for number in range(100)]
    assert answers.count("wrong") == limits.WRONG_CODE_BURST - 1
    assert guess(registry, "BBBBBB") == "wait"  # Or waiting would mark the wrong ones.
    assert guess(registry, "BBBBBB", device="known") == "BBBBBB"
    assert guess(registry, "BBBBBB", address="elsewhere") == "BBBBBB"
    clock.now += 1
    assert guess(registry, "BBBBBB") == "BBBBBB"
    answers = [guess(registry, f"Y{number}") for number in range(100)]
    assert answers.count("wrong") == limits.WRONG_CODES_PER_SECOND


def test_idle_rooms_end_and_unused_ones_sooner(registry, clock):
    unused, used = (registry.open(code, "secret", Record()) for code in "AB")
    used.join("device")
    clock.now += limits.UNUSED_SECONDS + 1
    registry.sweep()
    assert (unused.has_ended, used.has_ended) == (True, False)
    clock.now += limits.IDLE_SECONDS
    assert guess(registry, "B", device="device") == "wrong"
    assert used.has_ended


def test_a_contest_ends_by_the_servers_clock_and_the_earlier_of_two_equals_leads(registry, clock):
    room = registry.open("A", "secret", Record())
    room.start_contest(challenge(examples.load("toy-workshop"), Objective.MAKESPAN, 0), 60)
    for student in (1, 0):
        room.contest.tap(student, "5:1")
    clock.now += 60
    room.keep_time()
    room.contest.tap(2, "5:1")
    assert room.contest.standings.ranking() == [1, 0]


def test_a_full_room_has_a_nickname_for_each():
    students = Students([])
    for number in range(limits.MOST_STUDENTS):
        students.join(str(number))
    assert len({student.nickname for student in students.all}) == limits.MOST_STUDENTS


def stored(**changes):
    question = Question("move", "Which?", "", (Option("a"), Option("b")), 0, "Because.")
    plain = json.loads(
        record.to_text(Record(students=[Student("d", "Owl")], polls=[Poll(question)]))
    )
    plain["polls"][0] |= changes.pop("poll", {})
    plain["polls"][0]["question"] |= changes.pop("question", {})
    return json.dumps(plain | changes)


def test_no_html_comes_back_from_the_lecturers_copy():
    (poll,) = record.from_text(stored(question={"picture": "<script>"})).polls
    assert (poll.question.text, poll.question.picture) == ("Which?", "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[", "damaged"),
        (stored(version=2, students=7), "later release"),
        (stored(poll={"rounds": []}), "damaged"),
        (stored(poll={"rounds": [{"1": 0}]}), "damaged"),
        (stored(poll={"rounds": [{"0": 2}]}), "damaged"),
        (stored(question={"answer": 2}), "damaged"),
    ],
)
def test_a_copy_that_cannot_be_read_is_refused(text, cause):
    with pytest.raises(Refused, match=cause):
        record.from_text(text)


OWN, PROXY = "http://localhost:8501/", "https://example.edu/ipps/"
WIFI, CABLE = "http://192.168.1.20:8501/", "http://10.0.0.7:8501/"


@pytest.mark.parametrize(
    ("page", "host", "offered"),
    [
        (OWN, "127.0.0.1", [OWN]),
        (OWN, "0.0.0.0", [WIFI, CABLE]),
        (CABLE, "0.0.0.0", [CABLE, WIFI]),
        (PROXY, "127.0.0.1", [PROXY]),
        ("http://[::1]:8501/", "10.0.0.7", [CABLE]),
    ],
)
def test_the_addresses_that_phones_can_reach_are_offered(page, host, offered, monkeypatch):
    monkeypatch.setattr(addresses, "network_addresses", lambda: ["192.168.1.20", "10.0.0.7"])
    assert addresses.offered(page, Listening(host, 8501)) == offered


def test_a_typed_address_is_completed_or_refused():
    assert addresses.typed(" example.edu:8000/ipps?x=1 ") == "http://example.edu:8000/ipps/"
    for text in ("", "javascript://x", "a b", "http://x:port", "http://[", "x" * 300):
        with pytest.raises(Refused, match="in full"):
            addresses.typed(text)
