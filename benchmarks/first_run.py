"""A newly installed dashboard, with and without compiling in the background.

python -m benchmarks.first_run
"""

import argparse
import re
import tempfile
import time

from playwright.sync_api import Browser, sync_playwright

from benchmarks.browsing import launch, serving, settle
from ipps.ui.session.precompiling import SWITCH


def measure(browser: Browser, background: bool, pause: float) -> tuple[float, float]:
    """The seconds to the first page, and that a run `pause` after launch waits beyond its own."""
    with tempfile.TemporaryDirectory() as empty_cache:
        launched = time.monotonic()
        variables = {"NUMBA_CACHE_DIR": empty_cache, SWITCH: str(int(background))}
        with serving(environment=variables) as server:
            page, begun = browser.new_page(), time.monotonic()
            page.goto(server.url + "/step")
            settle(page)
            first_page = time.monotonic() - begun
            time.sleep(max(0, launched + pause - time.monotonic()))
            page.get_by_role("link", name="Solve").click()
            settle(page)
            page.get_by_role("combobox", name="Method").click()
            begun = time.monotonic()
            page.get_by_role("option", name="Critical-path").click()
            settle(page)
            page.locator(".st-key-solve_start button").first.click()
            page.wait_for_function(
                "() => !document.querySelector('.st-key-solve_stop')"
                " && /Critical-path tabu search.* ran /s.test(document.body.innerText)",
                timeout=90_000,
            )
            settle(page)
            taken = time.monotonic() - begun
            (searched,) = re.findall(r" ran for ([\d.]+) s", page.inner_text("body"))
            page.close()
    return first_page, taken - float(searched)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pause", type=float, default=60, help="seconds from launch to the run")
    pause = parser.parse_args().pause
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for background in (False, True):
            page, run = measure(browser, background, pause * background)
            label = "in the background" if background else "on demand"
            print(f"Compiling {label}: Step page {page:.1f} s, critical-path waits {run:.1f} s")


if __name__ == "__main__":
    main()
