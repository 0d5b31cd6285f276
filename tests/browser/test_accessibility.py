"""axe-core finds nothing against WCAG 2.1 AA on any page, in either theme."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from benchmarks.browsing import settle
from ipps.ui.frame.shell import PAGES
from tests.browser.support import download, press
from tests.browser.test_uploads import upload

STANDARD = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}


def violations(page):
    page.mouse.move(0, 0)
    page.wait_for_function("document.getAnimations().every((a) => a.playState !== 'running')")
    found = Axe().run(page, options=STANDARD).response["violations"]
    return [
        (rule["id"], node["html"][:160], node["failureSummary"])
        for rule in found
        for node in rule["nodes"]
    ]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_every_page_and_dialog_passes(visit, theme, tmp_path):
    page, found = visit("/?step=6&seed=20&v=1", color_scheme=theme), {}
    expect(page.locator("html")).to_have_attribute("data-theme", theme)
    for name, entry in PAGES.items():
        page.get_by_role("link", name=entry.label).first.click()
        expect(page).to_have_title(f"{entry.label} · ipps")
        settle(page)
        found[name] = violations(page)
        if name == "step":
            (tmp_path / "run.html").write_bytes(download(page, "Download as HTML").read_bytes())
    press(page, "share")
    expect(page.get_by_text("Save a workspace file")).to_be_visible()
    found["share"] = violations(page)
    page.keyboard.press("Escape")
    page.locator(".st-key-sidebar_source").get_by_text("File").click()
    upload(page, plant_csv="Part,Operation,Machine,Time,Note\nA,Cut,Saw,2,x\n")
    expect(page.locator(".reading-counts")).to_be_visible()
    settle(page)
    found["upload"] = violations(page)
    page.goto((tmp_path / "run.html").as_uri())
    expect(page.locator(".player .piece").first).to_be_visible()
    found["offline file"] = violations(page)
    assert {name: each for name, each in found.items() if each} == {}
