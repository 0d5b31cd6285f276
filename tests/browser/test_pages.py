import re

import pytest
from playwright.sync_api import expect

import ipps
from benchmarks.browsing import serving
from ipps.ui.frame.shell import PAGES
from tests.browser.support import download, heading, link_to, press


@pytest.mark.parametrize("name", PAGES)
def test_each_page_stands_alone_as_the_first_request_to_a_cold_server(visit, name):
    with serving() as cold:
        page = visit("/" + name.replace("learn", ""), on=cold)
        expect(page.locator(".chart.drawn").first).to_be_visible()
        labels = [re.compile(entry.label) for entry in PAGES.values()]
        expect(page.locator(".st-key-navigation a")).to_have_text(labels)
        expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)
        assert "Traceback" not in cold.log.read_text()


def test_solve_shows_progress_and_stop_keeps_the_best_so_far(visit):
    page = visit(link_to(ipps.generate(7), "/solve") + "&set.stall_limit=100000")
    expect(page.get_by_text("we recommend the critical-path search")).to_be_visible()
    page.get_by_label("Time limit (s)", exact=True).fill("600")
    page.keyboard.press("Enter")
    press(page, "solve_start")
    expect(page.get_by_text("solutions valued")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("it was stopped by hand")).to_be_visible()
    expect(page.locator(".cards")).to_contain_text("Gap to lower bound")
    expect(page.locator("table", has_text="Plan and route").locator("tbody tr")).to_have_count(50)


def test_the_lesson_has_a_picture_in_every_chapter_and_links_to_its_moment(visit):
    page = visit("/")
    for _ in range(7):
        expect(page.locator(".chart.drawn").first).to_be_visible()
        title = page.locator("h2.chapter").inner_text()
        press(page, "learn_next")
        expect(page.locator("h2.chapter")).not_to_have_text(title)
    expect(page.locator(".board .code")).to_be_visible()
    page.get_by_role("radio", name="Tabu list").click()
    expect(page.locator("h2.chapter")).to_contain_text("memory")
    press(page, "learn_open_tabu")
    expect(heading(page)).to_contain_text("Inner loop of 2↔3, iteration 3")


def test_predicting_hides_the_verdicts_explains_a_mistake_and_keeps_the_score(visit):
    page = visit("/practice")
    press(page, "practice_predict")
    expect(page.locator(".story")).to_contain_text("Your turn")
    expect(page.locator(".candidates")).not_to_contain_text("admissible")
    page.locator('.candidates [data-pick="4"]').click()
    expect(page.locator(".story")).to_contain_text("1↔5 gives 16, but 2↔5 gives 14")
    press(page, "step_next")
    expect(page.locator(".story")).to_contain_text("Your turn")
    page.locator('.candidates [data-pick="0"]').click()
    expect(page.locator(".where")).to_contain_text("Score: 1 of 2")


def test_a_solution_made_by_hand_is_valued_and_starts_the_search(visit):
    page = visit("/practice")
    page.locator('[data-pick="6:1"]').click()
    expect(page.locator(".cards .goal big")).to_have_text("17")
    expect(page.locator(".cards")).to_contain_text("Tabu search13")
    press(page, "practice_start")
    expect(page.locator(".story")).to_contain_text("with makespan 17")


def test_what_if_finds_where_two_settings_part_and_the_worksheet_downloads(visit):
    page = visit("/practice")
    page.get_by_role("radio", name="What if").click()
    expect(page.get_by_text("They part at iteration 6")).to_be_visible()
    page.get_by_role("radio", name="One inner loop").click()
    expect(page.get_by_text("A reaches 14 and B 16")).to_be_visible()
    expect(page.locator(".st-key-what_if_B")).to_contain_text("Visited before")
    page.get_by_role("radio", name="Worksheet").click()
    file = download(page, "Download the answer key")
    assert "Answer key: tabu search on Bike workshop" in file.read_text("utf-8")


@pytest.mark.parametrize("operations", [14, 30])
def test_a_worksheet_shows_the_whole_solution_within_the_paper(visit, operations):
    page = visit(link_to(ipps.generate(parts=4, operations=operations), "/practice"))
    page.get_by_role("radio", name="Worksheet").click()
    file = download(page, "Download the worksheet")
    sheet = page.context.new_page()
    sheet.set_content(file.read_text("utf-8"))
    solution = sheet.locator(".solution")
    expect(solution.locator(".op")).to_have_text([str(n + 1) for n in range(operations)])
    assert solution.evaluate("box => box.scrollWidth <= box.clientWidth")
