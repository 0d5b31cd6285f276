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


def panel(page, name):
    return page.locator(f'[data-panel="{name}"]')


def heading(page):
    return panel(page, "where").locator(".heading")


def board(page):
    """What the player's panels say."""
    names = ("story", "candidates", "tabu-list", "aspiration", "gantt")
    return [sorted(panel(page, name).inner_text().split()) for name in names]


def link_to(instance, path="/step", step=0):
    return f"{path}?{urlencode(links.to_query(Workspace(instance, position=Position(step))))}"
