from playwright.sync_api import expect

import ipps
from tests.browser.support import board, heading, link_to, panel, press


def test_a_link_restores_the_moment_in_another_browser(visit):
    page = visit(link_to(ipps.generate(2), step=3) + "&set.tabu_length=2")
    page.get_by_role("button", name="Step into").click()
    expect(heading(page)).to_contain_text("Inner loop")
    page.keyboard.press("ArrowRight")
    expect(heading(page)).to_contain_text("iteration 1 ")
    press(page, "share")
    other = visit(page.get_by_role("dialog").locator("code", has_text="http").inner_text())
    expect(heading(other)).to_contain_text("iteration 1 ")
    assert board(other) == board(page)
    other.keyboard.press("o")
    expect(panel(other, "tabu-list")).to_contain_text("2 of 2")


def test_a_damaged_link_is_explained_and_the_page_still_works(visit):
    page = visit(link_to(ipps.generate(1)).replace("instance=", "instance=AAAA"))
    expect(page.get_by_text("the link is damaged or was cut short")).to_be_visible()
    expect(heading(page)).to_contain_text("iteration 0")
