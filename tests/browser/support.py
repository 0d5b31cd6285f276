from urllib.parse import urlencode

from benchmarks.browsing import settle
from ipps.formats import links
from ipps.formats.workspace import Position, Workspace


def press(page, key):
    """Click the button with this Streamlit key, once the page is at rest."""
    settle(page)
    page.locator(f".st-key-{key} button").first.click()


def download(page, name, exact=False):
    """Click the button with this name; return the file that it sends."""
    with page.expect_download() as started:
        page.get_by_role("button", name=name, exact=exact).click()
    return started.value.path()


def heading(page):
    return page.locator(".where h1")


def board(page):
    """The panels' markup, at rest: they are repainted a moment after the heading."""
    settle(page)
    return page.locator(".board").inner_html()


def link_to(instance, path="/step", step=0):
    return f"{path}?{urlencode(links.to_query(Workspace(instance, position=Position(step))))}"
