"""ipps on plain http, in another site's frame, and with its server gone."""

import pytest
import trustme
from playwright.sync_api import expect

import ipps
from benchmarks.browsing import ROOM_HOST, serving
from tests.browser.support import link_to, press
from tests.support import CASES


def embed(page, source):
    """Put ipps in a frame, and note the addresses that it tells the outer page."""
    page.evaluate(
        """(src) => {
          onmessage = ({ data }) => data.type === "SET_QUERY_PARAM" && (self.told = data);
          const frame = Object.assign(document.createElement("iframe"), { src });
          document.body.append(Object.assign(frame, { width: 1300, height: 700 }));
        }""",
        source,
    )
    return page.frame_locator("iframe")


@pytest.fixture
def room(server):
    return server.url.replace("127.0.0.1", ROOM_HOST)


def test_the_link_is_copied_on_plain_http(visit, room):
    page = visit(f"{room}/build?example=gearbox")
    assert not page.evaluate("isSecureContext")
    press(page, "share")
    link = page.get_by_role("dialog").locator("code").first
    link.hover()
    page.get_by_role("button", name="Copy to clipboard").click()
    copied = link.inner_text()
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_have_count(0)
    name = page.get_by_label("Name of the instance")
    name.evaluate("e => e.onpaste = (event) => window.pasted = event.clipboardData.getData('text')")
    name.press("ControlOrMeta+V")
    assert page.evaluate("window.pasted") == copied


def test_in_another_sites_frame_an_uploader_offers_a_new_tab(visit, server, room):
    page = visit(f"{room}/_stcore/health", settled=False)
    source = server.url + link_to(ipps.generate(1, name="Mine"), "/build")
    frame = embed(page, source)
    frame.locator(".st-key-sidebar_source").get_by_text("File").click()
    expect(frame.get_by_text("Uploads fail here with error 403")).to_be_visible()
    with page.expect_popup() as opened:
        frame.get_by_role("link", name="Open ipps in a new tab").click()
    expect(opened.value.locator(".instance")).to_contain_text("Mine")
    expect(opened.value.locator("input[type=file]")).to_be_attached()
    expect(opened.value.locator(".frame-notice")).to_have_count(0)


def test_with_embedded_an_upload_works_in_another_sites_frame(visit, tmp_path):
    pem = tmp_path / "server.pem"
    trustme.CA().issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
    https = {f"STREAMLIT_SERVER_SSL_{kind}_FILE": str(pem) for kind in ("CERT", "KEY")}
    with serving("--embedded", environment=https) as server:
        inner = server.url.replace("http:", "https:")
        outer = inner.replace("127.0.0.1", ROOM_HOST) + "/_stcore/health"
        page = visit(outer, on=server, settled=False, ignore_https_errors=True)
        frame = embed(page, inner + "/build")
        frame.locator(".st-key-sidebar_source").get_by_text("File").click()
        frame.locator("input[type=file]").set_input_files(CASES / "worked-example.json")
        expect(frame.locator(".instance")).to_contain_text("2 parts, 6 operations")
        expect(frame.locator(".frame-notice")).to_have_count(0)


def test_the_page_around_a_frame_is_told_each_address(visit, server, room):
    page = visit(f"{room}/_stcore/health", settled=False)
    frame = embed(page, f"{server.url}/step?example=gearbox")
    frame.get_by_role("button", name="Next", exact=True).click()
    page.wait_for_function("/example=gearbox.*step=1/.test(self.told?.queryParams)")
    assert page.evaluate("told.stCommVersion") == 1


def test_with_the_server_gone_the_page_says_how_to_start_ipps(visit):
    with serving() as server:
        page = visit(server.url.replace("127.0.0.1", "localhost") + "/build", on=server)
        page.evaluate("""() => new MutationObserver((changes) => {
          const added = changes.flatMap((change) => [...change.addedNodes]);
          self.came ||= added.some((node) => node.textContent.includes("yourscript.py"));
        }).observe(document.body, { childList: true, subtree: true })""")
    expect(page.get_by_role("alert")).to_contain_text("start it again with “python run.py”")
    page.wait_for_function("self.came")  # Streamlit's own advice, which is closed at once
    expect(page.get_by_text("yourscript.py")).to_have_count(0)
