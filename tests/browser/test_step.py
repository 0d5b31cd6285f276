import re

import pytest
from playwright.sync_api import expect

import ipps
from benchmarks.browsing import settle
from ipps.cli import main
from ipps.formats import examples
from tests.browser.support import board, choose_option, download, heading, link_to, panel

PANELS = ("where", "story", "candidates", "tabu-list", "aspiration", "gantt")
ODD = "</script><img src=x onerror=alert(1)> **y** $z$"
# Steps through a whole loop, and lists what sticks out of the window or of its own box.
_CLIPPED = """(names) => {
  const within = (inner, outer) => inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1
    && inner.left >= outer.left - 1 && inner.right <= outer.right + 1;
  const box = (selector) => document.querySelector(selector)?.getBoundingClientRect();
  const window = {top: 0, left: 0, bottom: innerHeight, right: innerWidth};
  const faults = [];
  for (let step = 0; step < 12; step++) {
    for (const name of names) if (!within(box(`[data-panel=${name}]`), window)) faults.push(name);
    for (const [part, whole] of [
      ["tr.chosen", "[data-panel=candidates] .list"],
      ["tr[data-pick]", "[data-panel=candidates] .list"],
      ["[data-panel=story] p", "[data-panel=story]"],
      [".names div:last-child", ".lanes"],
    ]) if (box(part) && !within(box(part), box(whole))) faults.push(`${part} at ${step}`);
    for (const name of document.querySelectorAll(".list bdi"))
      if (name.scrollWidth > name.clientWidth) faults.push(`${name.textContent} at ${step}`);
    document.body.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight", bubbles: true}));
  }
  return faults;
}"""


def keys(page, *names):
    for name in names:
        page.keyboard.press(name)


def opened(visit, *where, **options):
    page = visit(*where, **options)
    expect(heading(page)).to_contain_text("iteration")
    return page


def test_the_keys_step_jump_enter_and_leave_and_the_address_follows(visit):
    page = opened(visit, "/step")
    keys(page, "ArrowRight", "i", "ArrowRight", "o")
    expect(heading(page)).to_have_text("Outer loop, iteration 1 of 11")
    expect(page.get_by_role("slider", name="Iteration")).to_have_value("1")
    expect(panel(page, "aspiration")).to_contain_text("↓ from 19")
    first = board(page)
    page.locator('tr[data-pick="1"]').click()
    expect(heading(page)).to_contain_text(re.compile(r"Inner loop of 2\s↔\s3, iteration 0"))
    keys(page, "ArrowRight")
    expect(panel(page, "tabu-list")).to_contain_text("7 Thread → Lathe")
    expect(page).to_have_url(re.compile(r"step=1&inner=1\.1"))
    page.go_back()
    expect(heading(page)).to_have_text("Outer loop, iteration 1 of 11")
    assert board(page) == first

    for key, where, words in [
        ("a", "Outer loop, iteration 4", "beats the aspiration level"),
        ("u", "Outer loop, iteration 6", "does not beat the aspiration level"),
        ("u", "Inner loop", "uphill"),
        ("o", "Outer loop, iteration 7", "downhill"),
        ("End", "iteration 11", "the search ends"),
        ("b", "iteration 11", "There is no new best after this point"),
        ("Shift+ArrowRight", "iteration 11", "1 of 7 placed"),
        ("Shift+ArrowRight", "iteration 11", "2 of 7 placed"),
    ]:
        keys(page, key)
        expect(heading(page)).to_contain_text(where)
        expect(page.locator(".player")).to_contain_text(words)
    expect(page.locator(".piece.bar")).to_have_count(2)
    keys(page, "ArrowLeft", "ArrowLeft", "p")
    expect(heading(page)).to_contain_text("iteration 11")
    expect(page.get_by_role("button", name="Play")).to_be_disabled()


def test_a_move_is_shown_slowly_previewed_and_marked_and_every_view_is_one_click_away(visit):
    page = opened(visit, "/step?v=1&seed=20&step=3")
    keys(page, "ArrowRight", "s")
    for words, taken, level in [
        ("draws 7 pairs", 0, "14"),
        ("range from 13 to 14", 0, "14"),
        ("frees 2 moves again", 0, "14"),
        ("taken anyway", 1, "14"),
        ("is now tabu for 3 iterations", 1, "13"),
    ]:
        expect(panel(page, "story")).to_contain_text(words)
        expect(page.locator("tr.chosen")).to_have_count(taken)
        expect(panel(page, "aspiration").locator("big")).to_have_text(level)
        expect(panel(page, "code").locator("[aria-current]").first).to_be_visible()
        keys(page, "ArrowRight")
    keys(page, "s", "ArrowRight")
    assert page.evaluate("document.getAnimations().length")
    expect(panel(page, "story").locator("[aria-live]")).to_contain_text("uphill from 13")

    page.locator('tr[data-pick="2"] [data-op="3"]').hover()
    expect(panel(page, "gantt")).to_contain_text(re.compile("Preview.*ends at 17"))
    expect(page.locator(".piece.marked")).to_have_text("3 Drill")
    page.get_by_role("searchbox").fill("axle")
    page.locator(".brand").hover()
    expect(page.locator(".piece.on")).to_have_count(2)
    page.locator('.piece[data-op="1"]').click()
    expect(page.locator(".piece.on")).to_have_count(3)
    for view, name, words in [
        ("Gantt by part", "gantt", "1 Lathe"),
        ("Plans and routes", "gantt", "Turn Lathe"),
        ("Machine loads", "gantt", "Mean load"),
        ("Two rows", "rows", "Saw Mill"),
        ("Convergence", "convergence", "Lower bound 10"),
    ]:
        page.locator(".tabs button", has_text=view).click()
        expect(panel(page, name)).to_contain_text(words)

    page.emulate_media(reduced_motion="reduce")
    page.wait_for_function("!document.getAnimations().length")
    keys(page, "ArrowRight")
    assert not page.evaluate("document.querySelector('.player').getAnimations({subtree: true})")
    keys(page, "f")
    page.wait_for_function("document.fullscreenElement?.matches('.player')")


def test_all_panels_are_whole_on_one_screen(visit):
    page = opened(visit, "/step", height=650)
    runs = [ipps.generate(1), *map(examples.load, examples.EXAMPLES)]
    for instance in runs:
        page.goto(page.url.partition("/step")[0] + link_to(instance))
        for width, height in ((1366, 650), (1024, 768)):
            page.set_viewport_size({"width": width, "height": height})
            expect(page.locator(".player")).to_have_attribute(
                "data-size", "medium" if width > 1024 else "narrow"
            )
            keys(page, "Home")
            assert page.evaluate(_CLIPPED, PANELS) == [], (instance.name, width)
    page.locator(".brand").hover()
    page.get_by_test_id("stSidebarCollapseButton").click()
    page.wait_for_function("document.querySelector('[data-testid=stMain]').offsetWidth > 1020")
    unfold = page.get_by_test_id("stExpandSidebarButton").bounding_box()
    assert heading(page).bounding_box()["x"] >= unfold["x"] + unfold["width"]


def test_no_key_is_lost_while_frames_are_computed_and_a_long_step_can_be_stopped(visit):
    page = opened(visit, link_to(ipps.generate(5)))
    keys(page, *["ArrowRight"] * 20, "i", "ArrowRight", "o")
    expect(heading(page)).to_contain_text("Outer loop, iteration 20")
    expect(page.locator("tr[data-pick]")).to_have_count(60)

    page.goto(
        page.url.partition("/step")[0] + link_to(ipps.generate(7)) + "&set.inner_stall_limit=200000"
    )
    expect(page.get_by_text(re.compile("The next iteration will take about"))).to_be_visible()
    keys(page, "ArrowRight")
    expect(page.get_by_text("Computing iteration 1")).to_be_visible()
    page.get_by_role("radio", name="Machine loads").click()
    expect(panel(page, "gantt")).to_contain_text("Mean load")
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Stopped.")).to_be_visible()
    expect(heading(page)).to_contain_text("iteration 0")


def test_the_hierarchical_search_steps_through_both_stages_by_touch(visit):
    page = opened(visit, "/step?v=1&method=hierarchical", 390, 800, has_touch=True, is_mobile=True)
    expect(heading(page)).to_contain_text("Stage 1")
    expect(panel(page, "gantt")).to_contain_text("Mean load")
    page.get_by_role("button", name="To the end").tap()
    expect(heading(page)).to_contain_text("Stage 2")
    page.locator("tr[data-pick]").first.tap()
    expect(panel(page, "gantt")).to_contain_text("Preview")
    page.goto(page.url.partition("/step")[0])
    settle(page)
    page.get_by_role("button", name="Chapter 1 of").tap()
    page.get_by_role("menuitem", name="Cycling").tap()
    expect(heading(page)).to_contain_text("No memory")


def test_a_rule_and_the_critical_path_search_have_their_own_scenes(visit):
    page = opened(visit, "/step?v=1&method=dispatching", height=650)
    choose_option(page, "Example", "Gearbox")
    expect(panel(page, "gantt")).to_contain_text(examples.load("gearbox").parts[0].name)
    keys(page, "ArrowRight", "ArrowRight")  # The menu has the focus still.
    expect(page.locator(".piece.bar")).to_have_count(2)
    expect(panel(page, "candidates")).to_contain_text("Processing time")
    expect(panel(page, "clock")).to_be_in_viewport(ratio=1)

    page.goto(page.url.partition("/step")[0] + "/?chapter=critical-path")
    expect(page.locator("g.turned")).to_have_count(1, timeout=120_000)
    expect(panel(page, "candidates")).to_contain_text(re.compile(r"Estimate\s*True"))
    expect(panel(page, "graph").locator(".node")).to_have_count(7)


@pytest.mark.parametrize("source", ["page", "command"])
def test_the_file_plays_offline_and_names_stay_text(visit, tmp_path, source):
    operations = [ipps.Operation(ODD + end, {ODD: 4, "M": 5}) for end in "12"]
    odd = ipps.Instance(ODD, [ipps.Machine(ODD), ipps.Machine("M")], [ipps.Part(ODD, operations)])
    file, page = tmp_path / "run.html", opened(visit, link_to(odd, step=1))
    if source == "page":
        download(page, "Download as HTML").rename(file)
    else:
        ipps.write(odd, tmp_path / "odd.json")
        assert main(["trace", str(tmp_path / "odd.json"), "--html", str(file)]) == 0
    offline = page.context.new_page()
    page.context.set_offline(True)
    offline.goto(file.as_uri())
    expect(heading(offline)).to_contain_text("iteration")
    keys(offline, "Home", "ArrowRight")
    for one in (page, offline):
        keys(one, "i", "ArrowRight")
        expect(heading(one)).to_contain_text(re.compile("Inner loop.*iteration 1"))
        for name in ("candidates", "tabu-list", "gantt"):
            expect(panel(one, name)).to_contain_text(ODD)
        expect(one.locator(".player img")).to_have_count(0)
    offline.get_by_role("button", name="What this file holds").click()
    expect(offline.get_by_text("Nothing is left out")).to_be_visible()


def test_the_pseudo_code_leads_to_the_search_in_plain_python(visit):
    page = visit("/step", width=1920, height=1080)
    page.get_by_role("button", name="Read it in Python").click()
    expect(page.locator(".source pre")).to_contain_text("def tabu_search(")
    page.keyboard.press("Escape")
    expect(page.locator(".source")).to_have_count(0)
