"""A lecturer with several phones. tests/room has the rules, and tests/tour other browsers."""

import csv
import io
from urllib.parse import urlsplit

import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from benchmarks.browsing import ROOM_HOST, serving, settle
from tests.browser.support import download, heading
from tests.browser.test_accessibility import violations

STEP = "/step?v=1&example=bike-workshop&seed=20&step=5"


def click(page, name):
    page.get_by_role("button", name=name).click()


def more(page, name):
    page.locator(".room-bar summary").click()
    page.locator(".room-bar details").get_by_role("button", name=name).click()


def start_room(visit, path=STEP, phones=2, **where):
    lecturer = visit(path, height=650, **where)
    expect(lecturer.locator(".room")).to_have_count(0)
    click(lecturer, "Start a room")
    link = lecturer.locator("[data-room-link]").inner_text()
    options = {"width": 390, "height": 844, "settled": False, "has_touch": True}
    students = [visit(link, **options, **where) for _ in range(phones)]
    expect(lecturer.locator("[data-room-joined]")).to_have_text(f"{phones} joined")
    return lecturer, link, students


def vote(student, option):
    student.locator(f'[data-option="{option}"]:enabled').tap()


def test_a_class_joins_by_the_qr_code_follows_votes_and_competes(visit):
    lecturer, link, (one, other) = start_room(visit)
    (code,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(lecturer.screenshot())))
    assert code.text == link
    expect(lecturer.locator(".room .warning")).to_contain_text("--host 0.0.0.0")
    expect(one.locator(".player h1")).to_contain_text("iteration 5")
    loaded = "performance.getEntries().reduce((sum, each) => sum + (each.decodedBodySize ?? 0), 0)"
    assert 10_000 < one.evaluate(loaded) < 150_000
    found = violations(lecturer) + violations(one)

    box = lecturer.get_by_role("button", name="Ask the room").bounding_box()
    lecturer.mouse.dblclick(box["x"] + box["width"] - 9, box["y"] + 9, delay=120)
    vote(one, 0)
    expect(other.locator("[data-option]")).to_have_count(7)
    vote(other, 1)
    expect(lecturer.locator("[data-room-answered]")).to_have_text("2 answered")
    one.reload()
    lecturer.reload()
    expect(one.locator('[data-option="0"]')).to_have_attribute("aria-pressed", "true")
    expect(one.locator("[data-verdict]")).to_have_count(0)
    settle(lecturer)
    click(lecturer, "Reveal")
    expect(one.locator("[data-verdict]")).to_have_attribute("data-verdict", "right")
    expect(other.locator("[data-verdict]")).to_contain_text("is tabu")
    expect(lecturer.locator("[data-votes] b")).to_have_text(list("1100000"))
    expect(lecturer.locator(".room .reason")).to_be_in_viewport(ratio=1)
    found += violations(lecturer) + violations(other)

    click(lecturer, "Back to the page")
    expect(heading(lecturer)).to_contain_text("iteration 6")
    lecturer.keyboard.press("ArrowRight")
    expect(one.locator(".player h1")).to_contain_text("iteration 7")
    with one.expect_popup() as opened:
        one.get_by_role("link", name="my own dashboard").tap()
    expect(heading(opened.value)).to_contain_text("iteration 7")
    opened.value.close()

    more(lecturer, "Contest")
    click(lecturer, "Start the contest")
    one.locator('[data-pick="5:1"]').tap(timeout=180_000)  # The solver may have to compile.
    expect(lecturer.locator("[data-room-leaders]")).to_contain_text(
        one.locator("[data-nickname]").inner_text()
    )
    found += violations(one)
    click(lecturer, "End the contest")
    click(lecturer, "Gantt chart")
    expect(lecturer.locator("[data-room-gantt] rect")).to_have_count(8)
    assert found == []


def test_below_a_base_path_a_room_outlasts_a_restart_of_the_server(visit):
    below = {"environment": {"STREAMLIT_SERVER_BASE_URL_PATH": "course/ipps"}}
    with serving(**below) as first:
        port = urlsplit(first.url).port
        home = f"http://{ROOM_HOST}:{port}/course/ipps"
        lecturer, link, (student,) = start_room(visit, home + STEP, phones=1, on=first)
        assert link.startswith(f"{home}/room/")
        expect(lecturer.locator(".room .warning")).to_have_count(0)
        click(lecturer, "Ask the room")
        vote(student, 0)
        expect(lecturer.locator("[data-room-answered]")).to_have_text("1 answered")
        click(lecturer, "Reveal")
        nickname = student.locator("[data-nickname]").inner_text()
        click(lecturer, "Ask the room")
        expect(student.get_by_role("heading")).to_have_text("Question 2")
        expect(lecturer.locator(".room h2")).to_contain_text("Question 2")

    vote(student, 2)
    expect(student.get_by_role("status")).to_contain_text("Your vote will be sent")
    (row,) = csv.DictReader(io.StringIO(download(lecturer, "Download answers").read_text()))
    assert (row["Nickname"], row["Score"]) == (nickname, "1")
    with serving(port=port, **below):
        click(lecturer, "Reopen the room")
        expect(lecturer.locator("[data-room-link]")).to_have_text(link)
        expect(lecturer.locator("[data-room-answered]")).to_have_text("1 answered")
        expect(student.locator("#who")).to_have_text(f"{nickname} 1 of 1 right")
        expect(student.locator('[data-option="2"]')).to_have_attribute("aria-pressed", "true")
