"""What was typed in outlasts its tab, until the visitor has the browser forget it."""

from playwright.sync_api import expect

from benchmarks.browsing import settle
from tests.browser.support import press


def type_shop(page, part, time):
    press(page, "build_blank")
    expect(page.get_by_label("Part, operations row 1", exact=True)).to_have_value("")
    settle(page)
    for column, text in {"Part": part, "Operation": "Cut", "M1": time}.items():
        page.get_by_label(f"{column}, operations row 1", exact=True).fill(text)
        page.keyboard.press("Enter")
        settle(page)
    return page.get_by_label("Name of the instance").input_value()


def new_tab(old, address):
    page = old.context.new_page()
    old.close()
    page.goto(address)
    settle(page)
    return page


def test_shops_come_back_in_a_new_tab_and_can_be_forgotten(visit, server):
    page = visit("/build")
    expect(page.get_by_role("button", name="Recent shops")).to_be_hidden()
    finished, unfinished = type_shop(page, "<b>Pin</b>", "7"), type_shop(page, "Lid", "soon")
    assert finished != unfinished

    page = new_tab(page, server.url + "/build")
    expect(page.locator(".instance")).to_contain_text("Bike workshop")
    cell = page.get_by_label("M1, operations row 1", exact=True)
    for name, time in ((unfinished, "soon"), (finished, "7")):
        page.get_by_role("button", name="Recent shops (2)").click()
        page.locator(".recent-shops .shop", has_text=name).click()
        expect(cell).to_have_value(time)
        settle(page)
    for action, time in (("blank", ""), ("undo", "7")):  # Undo leads back into the same entry.
        press(page, f"build_{action}")
        expect(cell).to_have_value(time)
        settle(page)
    cell.fill("8")
    cell.press("Enter")
    settle(page)

    page.get_by_role("button", name="Recent shops (2)").click()
    page.get_by_role("button", name="Forget all").click()
    page.reload()
    settle(page)
    expect(cell).to_have_value("8")
    assert page.evaluate("Object.keys(localStorage).filter(k => k.startsWith('ipps'))") == []


def test_a_browser_can_be_told_to_keep_nothing_and_a_damaged_entry_is_explained(visit, server):
    page = visit("/build")
    type_shop(page, "Pin", "7")
    page = new_tab(page, server.url)
    page.evaluate("""() => {
      const name = Object.keys(localStorage).find((key) => key.startsWith("ipps.shop."));
      localStorage[name] = localStorage[name].replace('"workspace":"', '"workspace":"AAAA');
    }""")
    page.get_by_role("button", name="Recent shops (1)").click()
    page.locator(".recent-shops .shop").click()
    expect(page.get_by_text("the browser's copy is damaged")).to_be_visible()

    page.get_by_role("button", name="Recent shops (1)").click()
    page.get_by_label("Remember shops in this browser").uncheck()
    page = new_tab(page, server.url + "/build")
    type_shop(page, "Lid", "3")
    expect(page.get_by_role("button", name="Recent shops (0)")).to_be_visible()


def test_blank_keeps_the_unfinished_rows_of_the_shop_before(visit, server):
    page = visit("/build")
    type_shop(page, "Pin", "7")
    page.get_by_label("Operation, operations row 2", exact=True).fill("Bore")
    page.keyboard.press("Enter")
    press(page, "build_blank")
    settle(page)
    page = new_tab(page, server.url)
    page.get_by_role("button", name="Recent shops (1)").click()
    page.locator(".recent-shops .shop").click()
    expect(page.get_by_label("Operation, operations row 2", exact=True)).to_have_value("Bore")
    settle(page)
    expect(page.get_by_role("button", name="Recent shops (1)")).to_be_visible()
