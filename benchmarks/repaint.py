"""In a real browser: from a click on Next to the repainted page, and the very first start.

python -m benchmarks.repaint
"""

import statistics
import tempfile
import time
from urllib.parse import urlencode

from playwright.sync_api import Browser, sync_playwright

import ipps
from benchmarks.browsing import launch, serving, settle
from ipps.formats import links
from ipps.formats.workspace import Workspace

# Ends with the frame after the heading, the panels and the chart have all changed.
_ONE_STEP = """async () => {
  const views = () => [
    document.querySelector(".where h1").innerText,
    document.querySelector(".board").innerHTML,
    document.querySelector(".chart").state,
  ];
  const frame = () => new Promise(requestAnimationFrame);
  const before = views(), started = performance.now();
  document.querySelector(".st-key-step_next button").click();
  while (views().some((view, index) => view === before[index])) {
    if (performance.now() - started > 10000) throw new Error("the page did not change");
    await frame();
  }
  await frame();
  return performance.now() - started;
}"""


def _start(browser: Browser, cache: str, label: str) -> None:
    with serving(environment={"NUMBA_CACHE_DIR": cache}) as server:
        page, started = browser.new_page(), time.perf_counter()
        page.goto(f"{server.url}/step")
        page.locator(".brand").wait_for()
        shown, compiled = time.perf_counter() - started, False
        while not page.locator(".board").count():
            compiled |= page.get_by_text("Compiling").count() > 0
            page.wait_for_timeout(100)
        ready = time.perf_counter() - started
        notice = "said that it was compiling" if compiled else "did not compile"
        print(f"{label}: page after {shown:.1f} s, search after {ready:.1f} s; it {notice}")
        page.close()


def _steps(browser: Browser, cache: str) -> None:
    with serving(environment={"NUMBA_CACHE_DIR": cache}) as server:
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        times = []
        for seed in range(3):
            query = links.to_query(Workspace(ipps.generate(1, seed=seed)))
            page.goto(f"{server.url}/step?{urlencode(query or {})}")
            for _ in range(15):
                settle(page)
                times.append(page.evaluate(_ONE_STEP))
        median, slowest = statistics.median(times), max(times)
        print(f"Click to repaint, 20 operations, {len(times)} steps: ", end="")
        print(f"median {median:.0f} ms (target 300), slowest {slowest:.0f} ms")


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as cache:
        browser = launch(playwright)
        _start(browser, cache, "First start")
        _start(browser, cache, "Second start")
        _steps(browser, cache)


if __name__ == "__main__":
    main()
