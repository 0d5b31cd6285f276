import csv
import io
import json
import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

import ipps
from benchmarks.browsing import serving, settle
from ipps.formats import files, schedules
from tests.browser.support import choose_option, download, link_to

CLIPBOARD = ["clipboard-read", "clipboard-write"]


def cell(page, column, row, table="operations"):
    return page.get_by_label(f"{column}, {table} row {row}", exact=True)


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    settle(page)


def type_rows(page, *rows):
    """As fast as the browser takes keys, without waiting for the server."""
    for row in rows:
        for column, text in enumerate(row):
            if column:
                page.keyboard.press("Tab")
            page.keyboard.type(text)
        page.keyboard.press("Enter")


def go_to(page, name):
    page.get_by_role("link", name=name).click()
    expect(page.get_by_role("heading", name=name, exact=True)).to_be_visible()
    settle(page)


def downloaded(page, name):
    return download(page, name, exact=True).read_bytes()


@pytest.fixture
def blank(visit):
    page = visit("/build", permissions=CLIPBOARD)
    press(page, "Blank")
    expect(cell(page, "M1", 1)).to_be_visible()
    cell(page, "Part", 1).click()
    return page


def test_an_instance_is_built_from_blank_mended_solved_and_downloaded(blank):
    page = blank
    type_rows(
        page,
        ["Shaft", "Cut", "", "3", "4"],
        ["", "Turn", "", "", "5"],
        ["Gear", "Cut", "", "2"],
        ["", "Mill", "cut", "", "", "2,5"],
    )
    sidebar = page.locator(".instance")
    expect(sidebar).to_contain_text("2 parts, 4 operations")

    expect(cell(page, "After", 2)).to_have_attribute("placeholder", "Cut")
    cell(page, "After", 1).click()
    type_rows(page, ["Turn"])
    problems = page.locator(".operations .problems")
    type_rows(page, ["Cut"])
    expect(problems).to_have_text("Part Shaft: its operations form a cycle: Cut → Turn → Cut")
    expect(cell(page, "After", 1)).to_have_attribute("aria-invalid", "true")
    go_to(page, "Solve")
    expect(sidebar).to_contain_text("2 parts, 4 operations")
    go_to(page, "Build")
    expect(cell(page, "After", 1)).to_have_value("Turn")
    cell(page, "After", 1).click()
    page.keyboard.press("Delete")
    page.keyboard.press("Enter")
    expect(problems).to_be_hidden()

    press(page, "Download instance")
    instance = files.read_bytes(downloaded(page, "JSON"), "built.json")
    page.keyboard.press("Escape")
    assert instance.parts[1].operations[1] == ipps.Operation("Mill", {"M3": 2.5}, ["Cut"])
    go_to(page, "Solve")
    press(page, "Download schedule")
    schedule, _ = schedules.read_bytes(downloaded(page, "CSV"), instance)
    assert not ipps.check(instance, schedule)
    assert max(entry.end for entry in schedule) == 8


def test_a_table_is_pasted_from_the_clipboard_renamed_and_undone(blank):
    page = blank
    table = "Job\tTask\tSaw\tMill\tPredecessors\r\n<b>x</b>\tA\t3\t-\t\r\n\t=SUM(A1)\t1,5\t2\tA\r\n"
    page.evaluate("text => navigator.clipboard.writeText(text)", table)
    page.keyboard.press("ControlOrMeta+V")
    expect(cell(page, "Saw", 2)).to_have_value("1.5")
    expect(page.locator(".counts")).to_contain_text("<b>x</b>")

    cell(page, "Operation", 1).click()
    type_rows(page, ["Cut"])
    expect(cell(page, "After", 2)).to_have_value("Cut")
    page.keyboard.press("ControlOrMeta+Z")
    expect(cell(page, "After", 2)).to_have_value("A")
    press(page, "Redo")
    expect(cell(page, "After", 2)).to_have_value("Cut")

    press(page, "Download instance")
    expect(page.get_by_text("A .fjs file cannot hold")).to_be_visible()
    rows = list(csv.reader(io.StringIO(downloaded(page, "CSV").decode())))
    assert rows[-1] == ["<b>x</b>", "'=SUM(A1)", "Mill", "2", "Cut"]


def test_a_cell_still_being_typed_survives_a_page_switch_and_a_reload(visit):
    page = visit("/build")
    cell(page, "Saw", 1).click()
    page.keyboard.type("77")
    go_to(page, "Solve")
    expect(page.locator(".instance")).to_contain_text("(edited)")
    go_to(page, "Build")
    expect(cell(page, "Saw", 1)).to_have_value("77")
    cell(page, "Saw", 2).fill("88")
    page.reload()
    expect(page.locator(".st-key-build_networks")).to_contain_text("Saw 88")


def test_another_way_and_a_set_up_are_added_with_the_mouse(visit):
    page = visit("/build")
    cell(page, "Operation", 5).click()
    page.get_by_role("button", name="Another way to do Shape").click()
    expect(cell(page, "Operation", 6)).to_be_focused()
    type_rows(page, ["Forge", "", "9"])
    page.get_by_label("Name of way 2 of Shape").fill("hot")
    page.get_by_label("More for operations row 4", exact=True).click()
    page.get_by_role("menuitem", name="Do Cut only in Shape: way 1").click()
    press(page, "Set-up times")
    cell(page, "to Crank", 1, "setups").click()
    type_rows(page, ["4"])
    expect(page.locator(".sheets")).to_have_attribute("aria-busy", "false")

    press(page, "Download instance")
    instance = files.read_bytes(downloaded(page, "JSON"), "built.json")
    assert instance.parts[1].operations[2] == ipps.Operation(
        "Forge", {"Saw": 9}, [], {"Shape": "hot"}
    )
    assert instance.parts[1].operations[0].when == {"Shape": "way 1"}
    assert instance.machines[0].setups == {"Hub": {"Crank": 4}}


def test_twenty_machines_fit_without_scrolling_sideways(visit):
    page = visit(link_to(ipps.generate(parts=3, operations=9, machines=20), "/build"))
    expect(cell(page, "M20", 9)).to_be_visible()
    assert page.locator(".operations .sheet").evaluate("e => e.scrollWidth <= e.clientWidth")


def test_the_generator_names_a_conflict_and_makes_a_class(visit):
    page = visit("/build")
    press(page, "Generate")
    page.get_by_label("Machines", exact=True).fill("2")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Flexibility (MNAM) is 3, but Machines is only 2")).to_be_visible()
    page.locator(".st-key-build_generate_class_7 button:visible").click()
    expect(page.locator(".instance")).to_contain_text("50 parts, 100 operations")
    expect(page.locator(".operations nav")).to_contain_text("1–100 of 100")


def test_charts_are_saved_as_images_and_as_a_file_that_works_offline(visit, tmp_path):
    page = visit("/solve")
    press(page, "Download charts")
    assert downloaded(page, "Gantt by part as PNG").startswith(b"\x89PNG")
    assert b"Crank" in downloaded(page, "Networks as SVG")
    choose_option(page, "Image width", "column")
    settle(page)
    assert int.from_bytes(downloaded(page, "Loads as PNG")[16:20]) == round(85 / 25.4 * 300)
    assert re.search(rb'(?s)width="85mm".*<text.*seed 20', downloaded(page, "Loads as SVG"))
    assert b"Time: from" in downloaded(page, "Gantt by part as CSV")
    with page.expect_download() as event:
        page.get_by_role("button", name="one HTML file").click()
    event.value.save_as(saved := tmp_path / "charts.html")

    requests = []
    page.context.set_offline(True)
    offline = page.context.new_page()
    offline.on("request", lambda request: requests.append(request.url))
    offline.goto(saved.as_uri())
    expect(offline.locator(".js-plotly-plot")).to_have_count(5)
    with offline.expect_download() as event:
        offline.get_by_role("button", name="Save PNG").first.click()
    assert event.value.path().read_bytes().startswith(b"\x89PNG")
    assert [url for url in requests if not url.startswith(("blob:", "data:"))] == [saved.as_uri()]


def test_a_library_is_listed_with_its_best_known_values(visit, tmp_path):
    (tmp_path / "tiny.fjs").write_text("2 2\n1 1 1 5\n1 1 2 4\n")
    (tmp_path / "broken.json").write_text(json.dumps({"version": 99}))
    (tmp_path / "best-known.csv").write_text("instance,best_known\ntiny,5\n")
    with serving("--library", str(tmp_path)) as server:
        page = visit("/build", on=server)
        for option, text in (
            ("broken", "version 99 is newer"),
            ("(best 5)", "Best known makespan 5"),
        ):
            settle(page)
            choose_option(page, "Example", option)
            expect(page.get_by_text(text)).to_be_visible()
        expect(cell(page, "M2", 2)).to_have_value("4")


def test_the_captions_of_a_network_do_not_overlap(visit):
    page = visit("/build?example=pump-factory")
    captions = page.locator(".st-key-build_networks .trace").last.locator(".textpoint")
    expect(captions).to_have_count(14)
    boxes = [caption.bounding_box() for caption in captions.all()]
    for a, b in combinations(boxes, 2):
        assert any(
            a[start] + a[size] <= b[start] or b[start] + b[size] <= a[start]
            for start, size in (("x", "width"), ("y", "height"))
        )
