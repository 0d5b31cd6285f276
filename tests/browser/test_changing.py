"""Moving bars on Solve, and drawing a breakdown."""

import re

from playwright.sync_api import expect

from benchmarks.browsing import settle
from tests.browser.support import download, press


def drag(page, operation, right=0, down=0):
    bar = page.locator(f'.editor .bar[data-op="{operation}"]')
    bar.scroll_into_view_if_needed()
    box = bar.bounding_box()
    x, y = box["x"] + 2 * box["width"] / 3, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=3)
    return page.mouse.up


def test_a_bar_is_moved_by_mouse_and_keys_and_the_edit_is_kept(visit):
    page = visit("/solve?ask=move", height=650)
    value, story = page.locator(".cards .goal big"), page.locator(".st-key-solve_moving .caption")
    drop = drag(page, 7, right=-200)
    expect(page.locator(".targets .able")).to_have_text(["takes 5", "takes 6"])
    drop()
    expect(story).to_contain_text("After 1 move, the makespan has gone from 13 to 18")
    expect(value).to_have_text("18")
    expect(page).to_have_url(re.compile("edited=1"))

    other = visit(page.url)
    expect(other.locator(".cards .goal big")).to_have_text("18")
    press(other, "solve_schedule")
    assert "Axle,Thread,Lathe,3,8" in download(other, "CSV").read_text()

    page.keyboard.press("Shift+ArrowRight")
    expect(value).to_have_text("13")
    settle(page)
    drag(page, 5, down=-100)()
    expect(story).to_contain_text("Crank Shape cannot run on Saw")
    page.reload()
    press(page, "solve_undo")
    expect(value).to_have_text("18")
    press(page, "solve_from_here")
    expect(page.locator(".st-key-solve_origin")).to_contain_text("Critical-path", timeout=240_000)
    expect(value).to_have_text("13")


def test_a_drawn_breakdown_is_answered_and_changes_the_shop_only_when_it_is_kept(visit):
    page = visit("/solve?ask=what-if", height=650)
    drag(page, 6, right=260)()
    finding = page.locator(".finding")
    expect(finding).to_contain_text(re.compile("Saw is down from 2 to 6.*gives 19.*gives 16"))
    expect(page.locator(".chart.drawn")).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".instance b")).to_have_text("Bike workshop")
    press(page, "solve_what_if_keep")
    expect(page.locator(".instance b")).to_have_text("Bike workshop (changed)")
    expect(page.locator(".cards .goal big")).to_have_text("16")
