"""A real server and Chromium. Without Chromium these tests skip, except in CI."""

import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.browsing import ROOM_HOST, find_chromium, launch, serving, settle

expect.set_options(timeout=45_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        if not find_chromium(playwright):
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up("no Chromium: install it, or run `playwright install chromium`")
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(browser):
    with serving() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """`visit("/step")` opens a page as a new visitor.

    Afterwards the test fails if the server logged a traceback or a page asked another host.
    """
    contexts, hosts = [], set()
    logged = {server: len(server.log.read_text())}

    def open_page(path="/", width=1366, height=768, on=server, settled=True, **options):
        logged.setdefault(on, 0)
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        contexts.append(context)
        context.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
        page = context.new_page()
        page.goto(path if path.startswith("http") else on.url + path)
        if settled:
            settle(page)
        return page

    yield open_page
    for context in contexts:
        context.close()
    for running, start in logged.items():
        if running.log.exists():
            assert "Traceback" not in running.log.read_text()[start:]
    assert hosts <= {"127.0.0.1", "localhost", ROOM_HOST, None}
