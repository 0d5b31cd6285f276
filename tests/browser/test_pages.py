import re

import pytest
from playwright.sync_api import expect

import ipps
from benchmarks.browsing import serving, settle
from ipps.ui.frame.shell import PAGES
from ipps.ui.learn.page import CHAPTERS
from tests.browser.support import download, heading, link_to, panel, press


@pytest.mark.parametrize("name", PAGES)
def test_each_page_stands_alone_as_the_first_request_to_a_cold_server(visit, name):
    with serving() as cold:
        page = visit("/" + name.replace("learn", ""), on=cold)
        expect(
            page.locator(".chart.drawn, .player .piece, .question .figure").first
        ).to_be_visible()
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
    page = visit("/", height=650)
    for chapter in list(CHAPTERS)[1:-1]:
        title = page.locator("h2.chapter").inner_text()
        page.keyboard.press("ArrowRight")
        expect(page.locator("h2.chapter")).not_to_have_text(title)
        expect(page).to_have_url(re.compile(f"chapter={chapter}"))
        settle(page)
        expect(page.locator('.chart.drawn, [data-panel="gantt"]').first).to_be_in_viewport(ratio=1)
        expect(page.locator(".st-key-learn_question")).to_be_in_viewport(ratio=1)
        if chapter == "integration":
            expect(page.locator(".lead").last).to_contain_text(re.compile(r"25\s%.* 2\s%.* 5\s%"))
    press(page, "learn_chapters")
    page.get_by_role("menuitem", name="Tabu list").click()
    expect(page.locator("h2.chapter")).to_contain_text("memory")
    page.get_by_role("button", name="Step on").click()
    expect(heading(page)).to_contain_text("iteration 3")
    press(page, "learn_open_tabu")
    expect(heading(page)).to_contain_text(re.compile(r"Inner loop of .*, iteration 3"))
    page.go_back()
    expect(page.locator("h2.chapter")).to_contain_text("memory")


def test_a_clicker_steps_a_chapter_and_then_turns_it_and_its_question_is_judged(visit):
    page = visit("/?chapter=descent")
    for iteration in (1, 2):
        page.keyboard.press("PageDown")
        expect(heading(page)).to_contain_text(f"iteration {iteration}")
    page.keyboard.press("PageDown")
    expect(heading(page)).to_contain_text("No memory, iteration 2 of 6")
    for option, verdict in (("14", "Not quite"), ("16", "Right")):
        page.get_by_role("button", name=option, exact=True).click()
        expect(page.locator(".st-key-learn_question")).to_contain_text(verdict)
        press(page, "learn_again")


def test_a_page_is_turned_by_a_click_that_travels_with_the_players_request(visit):
    page = visit("/?chapter=descent")
    # Streamlit gathers what is sent until a timer of no length ends, so that timer is stretched.
    page.evaluate("""() => {
      const dispatch = window.setTimeout;
      const next = document.querySelector(".st-key-learn_next button");
      window.setTimeout = (work, wait, ...rest) => dispatch(work, wait || 500, ...rest);
      document.querySelector('[data-command="next"]').click();
      dispatch(() => next.click(), 250);
    }""")
    expect(heading(page)).to_contain_text("No memory")


def test_a_chapters_settings_end_with_the_step_page_also_after_back(visit):
    page = visit("/?v=1&seed=7&set.tabu_length=5&chapter=cycling")
    press(page, "learn_open_tabu")
    for _ in range(2):
        expect(panel(page, "where")).to_contain_text("Inner tabu list: off")
        settle(page)
        page.keyboard.press("ArrowRight")
        page.get_by_role("link", name="Solve").click()
        expect(page).to_have_url(re.compile(r"/solve.*seed=7&set.tabu_length=5&tab="))
        settle(page)
        page.go_back()


def test_predicting_hides_the_verdicts_explains_a_mistake_and_keeps_the_score(visit):
    page = visit("/practice")
    press(page, "practice_predict")
    expect(panel(page, "story")).to_contain_text("Your turn")
    expect(panel(page, "candidates")).not_to_contain_text(re.compile("admissible|taken"))
    expect(panel(page, "aspiration")).to_contain_text("19")
    page.locator('tr[data-pick="4"]').click()
    expect(panel(page, "story")).to_contain_text(
        re.compile("Not quite.* gives 16, but .* gives 14")
    )
    page.keyboard.press("ArrowRight")
    expect(panel(page, "story")).to_contain_text("Your turn")
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(panel(page, "where")).to_contain_text("Score: 1 of 2")
    expect(page).to_have_url(re.compile("step=2"))
    expect(panel(visit(page.url), "story")).to_contain_text("Your turn")
    page.set_viewport_size({"width": 390, "height": 844})
    page.get_by_role("button", name="Start again").click()
    expect(panel(page, "where")).to_contain_text(re.compile("iteration 1 .*Score: 0 of 0"))
    for name in ("story", "candidates"):
        expect(panel(page, name)).to_be_in_viewport(ratio=1)


def test_a_solution_made_by_hand_is_valued_and_starts_the_search(visit):
    page = visit("/practice?exercise=beat")
    expect(page.locator(".cards")).to_contain_text("Tabu search18")
    page.get_by_role("radio", name="Bike workshop").click()
    expect(page.locator(".cards .goal big")).to_have_text("19")
    page.locator('[data-pick="6:1"]').click()
    expect(page.locator(".cards .goal big")).to_have_text("17")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".cards .goal")).to_contain_text(re.compile("19.*best so far: 17"))
    page.locator('[data-pick="6:1"]').click()
    expect(page.locator(".cards .goal big")).to_have_text("17")
    expect(page.locator(".cards")).to_contain_text("Tabu search13")
    press(page, "practice_start")
    expect(panel(page, "story")).to_contain_text("with makespan 17")


def test_what_if_finds_where_two_settings_part_and_the_worksheet_downloads(visit):
    page = visit("/practice")
    page.get_by_role("radio", name="What if").click()
    expect(page.get_by_text("A reaches 14 and B 16")).to_be_visible()
    page.get_by_role("radio", name="Show B").click()
    expect(panel(page, "tabu-list")).to_contain_text("Switched off")
    expect(panel(page, "convergence")).to_contain_text("Visited before")
    press(page, "what_if_open")
    expect(panel(page, "where")).to_contain_text("Inner tabu list: off")
    page.get_by_role("button", name="Use the defaults").click()
    expect(panel(page, "where")).not_to_contain_text("Inner tabu list")
    page.get_by_role("link", name="Try it yourself").click()
    page.get_by_role("radio", name="Worksheet").click()
    file = download(page, "Download the answer key")
    assert "Answer key: tabu search on Bike workshop" in file.read_text("utf-8")
    assert "Seed 20," not in file.read_text("utf-8")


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
