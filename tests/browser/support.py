from urllib.parse import urlencode

from benchmarks.browsing import settle
from ipps.formats import links
from ipps.formats.workspace import Position, Workspace


def press(page, key):
    """Click the button with this Streamlit key, once the page is at rest."""
    settle(page)
    page.locator(f".st-key-{key} button").first.click()


def heading(page):
    return page.locator(".where h1")


def link_to(instance, path="/step", step=0):
    return f"{path}?{urlencode(links.to_query(Workspace(instance, position=Position(step))))}"
