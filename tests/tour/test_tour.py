"""A short tour of what differs between browsers. The Chromium tests have the rest."""

import pytest
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import WebDriverWait

import ipps
from benchmarks.browsing import SETTLED
from ipps.cli import main
from ipps.ui.frame.shell import PAGES
from tests.support import CASES

NO_COLOUR = "rgba(0, 0, 0, 0)"


def until(browser, condition):
    stale = [StaleElementReferenceException]
    return WebDriverWait(browser, 45, 0.03, stale).until(lambda _: condition())


def settle(browser):
    until(browser, lambda: browser.execute_script(f"return ({SETTLED})()"))


def find(browser, selector):
    return until(browser, lambda: browser.find_element("css selector", selector))


def shows(browser, selector, text):
    until(browser, lambda: text in find(browser, selector).get_property("textContent"))


def style(browser, element, name):
    return browser.execute_script(f"return getComputedStyle(arguments[0]).{name}", element)


def click(browser, selector):
    """With the mouse's own events, as a person would."""
    element = find(browser, selector)
    x, y = browser.execute_script(
        """arguments[0].scrollIntoView({ block: "nearest" });
        const box = arguments[0].getBoundingClientRect();
        return [box.x + Math.min(box.width / 2, 99), box.y + box.height / 2].map(Math.round);""",
        element,
    )
    actions = ActionChains(browser, duration=0)
    actions.w3c_actions.pointer_action.move_to_location(x, y).click()
    actions.perform()


def keys(browser, *pressed):
    ActionChains(browser, duration=0).send_keys(*pressed).perform()


@pytest.fixture
def go(browser, server):
    def open_page(path):
        browser.get(server.url + path)
        settle(browser)

    return open_page


@pytest.mark.parametrize("name", PAGES)
def test_every_page_draws_its_picture(browser, go, name):
    go(f"/{name.replace('learn', '')}?example=bike-workshop")
    assert find(browser, ".chart.drawn, .player .piece, .question .figure").is_displayed()
    assert not browser.find_elements("css selector", '[data-testid="stAlertContentError"]')


def steer(browser):
    assert style(browser, find(browser, ".player .next"), "backgroundColor") != NO_COLOUR
    for key, where in ((Keys.RIGHT, "iteration 1"), ("i", "Inner loop"), ("o", "Outer loop")):
        keys(browser, key)
        shows(browser, ".heading", where)
    for shown in (True, False):
        keys(browser, "?" if shown else Keys.ESCAPE)
        until(browser, lambda shown=shown: find(browser, ".help").is_displayed() == shown)
    keys(browser, Keys.LEFT)
    shows(browser, ".heading", "iteration 0")


def test_the_players_keys(browser, go):
    go("/step?example=bike-workshop")
    steer(browser)


def test_the_offline_file(browser, tmp_path):
    out = tmp_path / "run.html"
    assert main(["trace", str(CASES / "worked-example.json"), "--html", str(out)]) == 0
    browser.get(out.as_uri())
    shows(browser, ".heading", "iteration 0")
    steer(browser)


def test_in_build_a_click_and_typing_replace_a_cell_and_a_rows_menu_opens(browser, go):
    go("/build?example=gearbox")
    cells = browser.find_elements("css selector", ".operations td.time input")
    label = next(c for c in cells if c.get_property("value")).get_attribute("aria-label")
    click(browser, cell := f'[aria-label="{label}"]')
    keys(browser, "7", Keys.ENTER)
    shows(browser, ".instance", "(edited)")
    settle(browser)
    assert find(browser, cell).get_property("value") == "7"
    click(browser, '[aria-label="More for operations row 1"]')
    click(browser, '[role="menuitem"]')
    find(browser, "tr.way")


def test_a_click_on_a_bar_picks_its_part(browser, go):
    go("/solve?example=gearbox")
    click(browser, ".bars .point path")
    until(
        browser,
        lambda: any(
            style(browser, bar, "opacity") != "1"
            for bar in browser.find_elements("css selector", ".bars .point path")
        ),
    )


def test_an_upload_is_shown_and_opened(browser, go, tmp_path):
    go("/build?example=bike-workshop")
    click(browser, ".st-key-build_file_panel button")
    ipps.write(ipps.generate(1), path := tmp_path / "plant.csv")
    settle(browser)
    find(browser, "input[type=file]").send_keys(str(path))
    assert style(browser, find(browser, ".excerpts select"), "appearance") == "none"
    settle(browser)
    click(browser, ".st-key-reading_done button")
    shows(browser, ".instance", "20 operations")


def test_a_click_selects_the_share_link_and_the_workspace_downloads(browser, go):
    go("/build?example=gearbox")
    click(browser, ".st-key-share button")
    settle(browser)
    click(browser, '[role="dialog"] pre code')
    assert "example=gearbox" in browser.execute_script("return getSelection().toString()")
    click(browser, '[data-testid="stDownloadButton"] button')
    saved = browser.downloads / "ipps-workspace.json"
    until(browser, lambda: saved.exists() and b"Gearbox" in saved.read_bytes())
