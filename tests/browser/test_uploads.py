"""The dialog in which a user sees and corrects the reading of a file."""

from playwright.sync_api import expect

from benchmarks.browsing import settle
from tests.browser.support import press
from tests.formats.test_field import FIELD
from tests.formats.test_planners import PLANNERS


def upload(page, **contents):
    files = [
        {"name": name.replace("_", "."), "mimeType": "text/plain", "buffer": text.encode()}
        for name, text in contents.items()
    ]
    settle(page)
    page.locator("input[type=file]").set_input_files(files)


def test_columns_are_given_their_roles_above_the_files_own_rows(visit):
    page = visit("/build")
    page.locator(".st-key-build_file_panel button").click()
    upload(page, plant_csv="Kunde;Was;Wo;Lang;<b>Los</b>\nA;Cut;Saw;2,5;7\nA;Bore;Drill;4;7\n")
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("Choose the part")
    roles = {"Kunde": "Part", "Was": "Operation", "<b>Los</b>": "Ignore"}
    for header, role in roles.items():
        dialog.get_by_label(f"Role of {header}").select_option(label=role)
        expect(dialog.locator("code")).to_contain_text(f"{role.lower()}={header}")
    dialog.get_by_role("button", name="Wo and Lang: a machine and its time").click()
    expect(dialog.locator(".reading-counts")).to_have_text("1 part 2 machines 2 operations")
    expect(dialog.locator(".chart")).to_contain_text("Bore")
    expect(dialog.get_by_label("Role of Lang")).to_have_value("time")
    press(page, "reading_done")
    expect(page.locator(".instance")).to_contain_text("1 part, 2 operations")


def test_pasted_text_and_several_files_are_read_from_the_sidebar(visit):
    page = visit("/solve")
    page.get_by_role("radio", name="File").click()
    press(page, "sidebar_upload_paste")
    dialog = page.get_by_role("dialog")
    dialog.get_by_role("textbox").fill("2 3\n14 0 9\n17 5 31")
    dialog.get_by_role("button", name="Read it").click()
    dialog.get_by_role("button", name="An open shop").click()
    dialog.get_by_text("Leave out the operations of time 0").click()
    command = "ipps inspect pasted.txt --layout open-shop --drop-zero-times"
    expect(dialog.locator("code")).to_have_text(command)
    press(page, "reading_done")
    expect(page.locator(".instance")).to_contain_text("2 parts, 5 operations")

    pair = {
        f"shop_{kind}": (FIELD / f"lekin_flexible.{kind}").read_text() for kind in ("job", "mch")
    }
    upload(page, **pair)
    expect(dialog.locator(".reading-counts")).to_have_text("2 parts 3 machines 4 operations")
    expect(dialog.locator("code")).to_contain_text("--with shop.")


def test_escape_changes_nothing_before_and_after_a_file_is_opened(visit):
    page = visit("/solve")
    page.get_by_role("radio", name="File").click()
    dialog, shop = page.get_by_role("dialog"), page.locator(".instance")

    def escape():
        settle(page)
        page.keyboard.press("Escape")
        expect(dialog).to_have_count(0)
        settle(page)

    upload(page, plant_csv="Part,Operation,Machine,Time\nA,Cut,Saw,2\nA,Bore,Drill,0\n")
    expect(dialog.locator(".reading-counts")).to_contain_text("2 operations")
    escape()
    expect(shop).to_contain_text("Bike workshop")
    expect(page.get_by_text("plant.csv is not open yet")).to_be_visible()
    press(page, "sidebar_upload_review")
    press(page, "reading_done")
    expect(shop).to_contain_text("2 operations")

    press(page, "sidebar_upload_review")
    dialog.get_by_text("Leave out the operations of time 0").click()
    expect(dialog.locator(".reading-counts")).to_contain_text("1 operation")
    escape()
    expect(shop).to_contain_text("2 operations")
    expect(page.get_by_text("Opened plant.csv")).to_be_visible()


def test_a_planners_workbook_is_given_its_start_and_loses_a_sheet(visit):
    page = visit("/solve")
    page.get_by_role("radio", name="File").click()
    settle(page)
    page.locator("input[type=file]").set_input_files(PLANNERS / "workshop.xlsx")
    dialog = page.get_by_role("dialog", name="was read")
    expect(dialog).to_contain_text("When does the plan start?")
    dialog.get_by_label("Start", exact=True).fill("2031-03-03")
    page.keyboard.press("Enter")
    expect(dialog.locator(".reading-counts")).to_have_text("3 parts 3 machines 5 operations")
    settle(page)
    joins = page.locator(".st-key-reading_joins button").first
    joins.click()
    page.get_by_role("combobox", name="Work centres").click()
    page.get_by_role("option", name="Leave it out").click()
    expect(dialog.locator(".reading-counts")).to_have_text("3 parts 2 machines 5 operations")
    expect(dialog.locator("code")).to_contain_text("--start 2031-03-03 --join 'Work centres='")
