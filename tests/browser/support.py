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


def choose_option(page, label, option):
    """Pick from a select box. Any scrolling closes its list, and is reported a frame late."""
    box = page.get_by_role("combobox", name=label)
    box.evaluate(
        """async (box) => {
          box.scrollIntoView({ block: "center", behavior: "instant" });
          for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
        }"""
    )
    box.click()
    page.get_by_role("option", name=option).click()
