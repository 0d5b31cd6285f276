"""In a real browser: from a key to the repainted player, fast keys, and the very first start.

python -m benchmarks.repaint [--no-starts]
"""

import argparse
import re
import statistics
import tempfile
import time
from urllib.parse import urlencode

from playwright.sync_api import Browser, Page, expect, sync_playwright

import ipps
from benchmarks.browsing import Server, launch, serving
from ipps.formats import links
from ipps.formats.workspace import Workspace

_HEADING = '[data-panel="where"] .heading'
_KEYS = 20
_BETWEEN_KEYS = 300  # milliseconds, so that each key falls into the animation of the last
# From a key's own time stamp to the task after the first frame that is painted with a new heading.
_TIME_KEYS = """
  window.repaints = [];
  addEventListener("keydown", async ({timeStamp}) => {
    const heading = () => document.querySelector('%s').textContent, before = heading();
    do await new Promise(requestAnimationFrame); while (heading() === before);
    setTimeout(() => repaints.push(performance.now() - timeStamp));
  }, true);
"""


def _start(browser: Browser, cache: str, label: str) -> None:
    with serving(environment={"NUMBA_CACHE_DIR": cache}) as server:
        page, started = browser.new_page(), time.perf_counter()
        page.goto(f"{server.url}/step")
        page.locator(".brand").wait_for()
        shown, compiled = time.perf_counter() - started, False
        while not page.locator(_HEADING).count():
            compiled |= page.get_by_text("Compiling").count() > 0
            page.wait_for_timeout(100)
        ready = time.perf_counter() - started
        notice = "said that it was compiling" if compiled else "did not compile"
        print(f"{label}: page after {shown:.1f} s, player after {ready:.1f} s; it {notice}")
        page.close()


def _open(browser: Browser, server: Server, number: int, seed: int) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 650})
    page.add_init_script(_TIME_KEYS % _HEADING)
    query = links.to_query(Workspace(ipps.generate(number, seed=seed)))
    page.goto(f"{server.url}/step?{urlencode(query or {})}")
    _arrive(page, "0")
    return page


def _arrive(page: Page, iteration: str) -> None:
    expect(page.locator(_HEADING)).to_contain_text(
        re.compile(rf"iteration {iteration}\b"), timeout=120_000
    )


def _repaints(page: Page) -> list[float]:
    """Through iterations that the server has computed; the browser has yet to fetch most."""
    page.keyboard.press("End")
    _arrive(page, r"(\d+) of \1")
    page.keyboard.press("Home")
    _arrive(page, "0")
    page.wait_for_timeout(_BETWEEN_KEYS)
    page.evaluate("repaints.length = 0")
    for _ in range(_KEYS):
        page.keyboard.press("ArrowRight")
        page.wait_for_timeout(_BETWEEN_KEYS)
    _arrive(page, str(_KEYS))
    times: list[float] = page.evaluate("repaints")
    return times


def _steps(browser: Browser, server: Server, number: int) -> None:
    times = []
    for seed in range(2):
        page = _open(browser, server, number, seed)
        times += _repaints(page)
        page.close()
    median, slowest = statistics.median(times), max(times)
    print(f"Class {number}, key to repaint, {len(times)} steps: ", end="")
    print(f"median {median:.0f} ms (target 50), slowest {slowest:.0f} ms")

    page, started = _open(browser, server, number, seed=2), time.perf_counter()
    for _ in range(_KEYS):
        page.keyboard.press("ArrowRight")
    pressed = time.perf_counter() - started
    _arrive(page, str(_KEYS))
    print(f"  {_KEYS} keys within {pressed:.2f} s on a new run: none lost, ", end="")
    print(f"there after {time.perf_counter() - started:.2f} s")
    page.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-starts", action="store_true", help="skip timing the first starts")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as cache:
        browser = launch(playwright)
        if not parser.parse_args().no_starts:
            _start(browser, cache, "First start")
            _start(browser, cache, "Second start")
        with serving() as server:
            for number in (1, 7):
                _steps(browser, server, number)


if __name__ == "__main__":
    main()
