"""In a real browser: from dropping a bar on Solve to the repainted chart and figures.

python -m benchmarks.dragging FILE

FILE is an instance that fits a link, such as mk10.
"""

import argparse
import random
import statistics
from urllib.parse import urlencode

from playwright.sync_api import sync_playwright

import ipps
from benchmarks.browsing import launch, serving, settle
from ipps.formats import links
from ipps.formats.workspace import Workspace

_MOVES = 30
# From the drop's own time stamp to the task after the first frame that is painted with the answer.
_TIME_DROPS = """
  window.repaints = [];
  addEventListener("pointerup", async ({timeStamp}) => {
    const serial = () => document.querySelector(".editing").dataset.serial, before = serial();
    do await new Promise(requestAnimationFrame); while (serial() === before);
    setTimeout(() => repaints.push(performance.now() - timeStamp));
  }, true);
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    instance, draws = ipps.read(parser.parse_args().file), random.Random(0)
    start = ipps.Solution.from_schedule(instance, ipps.solve(instance, "dispatching").schedule)
    if not (query := links.to_query(Workspace(instance, start=start))):
        raise SystemExit("The instance is too large for a link.")
    with sync_playwright() as playwright, serving() as server:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 650})
        page.add_init_script(_TIME_DROPS)
        page.goto(f"{server.url}/solve?{urlencode(query | {'ask': 'move', 'edited': '1'})}")
        bars, times, drops = page.locator(".editing .bar"), list[float](), 0
        while len(times) < _MOVES:
            settle(page)
            bar = bars.nth(draws.randrange(bars.count()))
            bar.hover()
            box = bar.bounding_box()
            assert box
            page.mouse.down()
            page.mouse.move(
                box["x"] + draws.choice([-150, 150]), box["y"] + box["height"] / 2, steps=3
            )
            page.mouse.up()
            page.wait_for_function(f"repaints.length > {drops}")
            drops += 1
            page.wait_for_timeout(900)  # The rest of the page catches up meanwhile.
            if not page.get_by_text("Not moved").count():
                times.append(page.evaluate("repaints.at(-1)"))
    print(f"{instance.tor} operations, {_MOVES} moves that changed the schedule: ", end="")
    print(f"median {statistics.median(times):.0f} ms (target 150), slowest {max(times):.0f} ms")


if __name__ == "__main__":
    main()
