"""Whatever happens to the connection or the server, a tab keeps its work."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

import ipps
from benchmarks.browsing import serving, settle
from ipps.formats import workspace
from tests.browser.support import choose_option, download, heading, link_to, press

# Its set-up tables make it too large for a link.
LARGE = ipps.generate(
    parts=2, operations=30, flexibility=6, max_setup=10**8, families=30, name="Private plant"
)
FORGETFUL = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "0"}
# Gives a test the page's socket, and its latest request to send again.
TAP = """() => {
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (request) {
    Object.assign(window, { socket: this, request });
    send.call(this, request);
  };
}"""


def go_to(page, name):
    page.get_by_role("link", name=name).click()
    expect(page).to_have_title(f"{name} · ipps")
    settle(page)


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")
    settle(page)


def choose_example(page, name):
    choose_option(page, "Example", name)
    expect(page.locator(".instance")).to_contain_text(name)
    expect(page).to_have_url(re.compile(f"example={name.lower()}"))
    settle(page)


def open_workspace(page, saved):
    press(page, "share")
    file = {"name": "w.json", "mimeType": "text/plain", "buffer": workspace.to_bytes(saved)}
    page.get_by_role("dialog").locator("input[type=file]").set_input_files(file)
    expect(page.locator(".instance")).to_contain_text(saved.instance.name)
    settle(page)


def close_dialog(page):
    page.get_by_role("dialog").get_by_role("button", name="Close").click()
    expect(page.get_by_role("dialog")).to_have_count(0)


def saved_workspace(page):
    press(page, "share")
    saved = workspace.from_bytes(download(page, "Save a workspace file").read_bytes())
    close_dialog(page)
    return saved


def step_to(page, *iterations):
    for iteration in iterations:
        page.keyboard.press("ArrowRight")
        expect(heading(page)).to_contain_text(re.compile(rf"iteration {iteration}\b"))


def token(page):
    return page.evaluate("JSON.parse(sessionStorage['ipps.head']).token")


def wait_for_new_session(page, old_token):
    page.wait_for_function(
        "old => !sessionStorage['ipps.head'].includes(old)", arg=old_token, timeout=90_000
    )
    settle(page)


def test_two_tabs_keep_their_own_work_through_a_drop_a_restart_and_a_reload(visit):
    large = workspace.Workspace(
        LARGE, "tabu", "flow-time", 7, {"genetic": {"population": 9}}, None, workspace.Position(3)
    )
    with serving(environment=FORGETFUL) as server:
        page = visit("/solve", on=server)
        page.evaluate(TAP)
        enter(page, "Time limit (s)", "3")
        go_to(page, "Build")
        open_workspace(page, large)
        assert "too-large" in page.url
        with page.expect_popup() as opened:  # As when a tab is duplicated, it gets the storage.
            page.evaluate("open(location.href)")
        twin = opened.value
        expect(twin.locator(".instance")).to_contain_text("Private plant")
        settle(twin)
        choose_example(twin, "Gearbox")
        go_to(twin, "Step")
        step_to(twin, 1, 2)

        before, cell = token(page), page.get_by_label("M1, operations row 1", exact=True)
        page.context.set_offline(True)
        page.evaluate("socket.close()")
        expect(page.locator('[data-test-connection-state="CONNECTED"]')).to_have_count(0)
        cell.fill("half typed")  # with no connection
        cell.press("Enter")
        page.context.set_offline(False)
        wait_for_new_session(page, before)
        expect(page.get_by_text("'half typed' is not a number")).to_be_visible()
        assert saved_workspace(page) == large
        assert "Traceback" not in server.log.read_text()
        before = token(page), token(twin)

    with serving(port=urlsplit(server.url).port) as server:
        page.reload()
        wait_for_new_session(page, before[0])
        expect(cell).to_have_value("half typed")
        assert saved_workspace(page) == large
        go_to(page, "Solve")
        expect(page.get_by_label("Time limit (s)", exact=True)).to_have_value("3")

        wait_for_new_session(twin, before[1])
        expect(twin.locator(".instance")).to_contain_text("Gearbox")
        step_to(twin, 3)
        twin.get_by_role("button", name="Back to Private plant").click()
        expect(twin.locator(".instance")).to_contain_text("Private plant")
        assert "Traceback" not in server.log.read_text()


def test_a_large_workspace_is_hidden_from_others_and_a_damaged_copy_is_explained(visit):
    page = visit("/build")
    open_workspace(page, workspace.Workspace(LARGE))
    stranger = visit(page.url)
    expect(stranger.get_by_text("too large to travel in a link")).to_be_visible()
    expect(stranger.locator(".instance")).to_contain_text("Bike workshop")

    stranger.evaluate("""() => {
      sessionStorage["ipps.head"] = '{"token": "forgotten", "last": {}}';
      sessionStorage["ipps.part.workspace"] = "AAAA";
    }""")
    stranger.reload()
    expect(stranger.get_by_text("the browser's copy is damaged")).to_be_visible()


def test_back_and_forward_return_to_the_page_and_the_instance(visit):
    page = visit(link_to(ipps.generate(1, name="Mine"), "/solve"))
    sidebar, seed = page.locator(".instance"), page.get_by_label("Seed", exact=True)
    enter(page, "Seed", "5")
    go_to(page, "Build")
    choose_example(page, "Gearbox")
    page.go_back()
    expect(sidebar).to_contain_text("Mine")
    settle(page)
    page.go_forward()
    expect(sidebar).to_contain_text("Gearbox")
    page.go_back()
    page.go_back()
    expect(seed).to_have_value("5")
    expect(sidebar).to_contain_text("Mine")


def test_the_players_place_outlasts_other_pages_and_back_finds_the_chapter(visit):
    page = visit("/?example=gearbox&chapter=descent")
    go_to(page, "Step")
    step_to(page, 1, 2)
    go_to(page, "Build")
    go_to(page, "Step")
    step_to(page, 3)
    page.reload()
    settle(page)
    step_to(page, 4)
    page.go_back()
    page.go_back()
    expect(heading(page)).to_contain_text("iteration 2")
    page.go_back()
    expect(page.locator("h2.chapter")).to_contain_text("downhill")


def test_a_late_request_sets_no_widget_back(visit):
    page = visit("/solve")
    page.evaluate(TAP)
    enter(page, "Seed", "5")
    choose_example(page, "Gearbox")  # The server changes the seed; this request still has 5.
    seed = page.get_by_label("Seed", exact=True)
    expect(seed).not_to_have_value("5")
    page.evaluate("socket.send(request)")
    settle(page)
    assert saved_workspace(page).seed == int(seed.input_value()) != 5

    source = page.locator(".st-key-sidebar_source")
    source.get_by_text("Class").click()
    settle(page)
    for name in ["Build", "Compare", "Solve"] * 2:  # Each run is cut short by the next.
        page.get_by_role("link", name=name).click()
    settle(page)
    enter(page, "Time limit (s)", "6")
    expect(source.locator('[aria-checked="true"]')).to_have_text("Class")
