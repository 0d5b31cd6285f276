"""In a real browser: a Gantt chart of 10,000 operations, with and without a year of shifts.

python -m benchmarks.shift_chart
"""

import statistics
import tempfile
import time
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

import ipps
from benchmarks.browsing import Server, launch, serving, settle
from ipps.charts.gantt import gantt
from ipps.formats import files

_HOUR, _DAY, _WEEK = 60, 24 * 60, 7 * 24 * 60  # minutes
_ROUNDS = 7
# From a change of the time axis to the task after the frame in which the chart is painted anew.
_ZOOM = """async (plot, [from, to]) => {
  const chart = plot.closest(".chart").chart, [start, end] = chart.figure.layout.xaxis.range;
  const began = performance.now();
  const drawn = new Promise((done) => plot.once("plotly_afterplot", done));
  chart.zoom([start + from * (end - start), start + to * (end - start)]);
  await drawn;
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - began;
}"""
_VIEWS = {"Zoom to 8 %": (0.5, 0.58), "Zoom to 2 %": (0.5, 0.52), "Whole chart": (0, 1)}


def shops() -> dict[str, ipps.Instance]:
    plain = ipps.generate(parts=1250, operations=10_000, machines=20, min_time=100, max_time=1000)

    def week(start: int) -> ipps.Cycle:
        """Up from Monday to Friday, for two shifts of eight hours with half an hour between."""
        starts = [day * _DAY + start + shift for day in range(5) for shift in (0, 8 * _HOUR + 30)]
        edges = [0, *(edge for up in starts for edge in (up, up + 8 * _HOUR)), _WEEK]
        return ipps.Cycle(_WEEK, list(zip(edges[::2], edges[1::2], strict=True)))

    def on_shifts(stagger: int) -> ipps.Instance:
        machines = [
            replace(machine, cycle=week(5 * _HOUR + stagger * place), pauses=True)
            for place, machine in enumerate(plain.machines)
        ]
        return replace(plain, machines=machines, clock=ipps.Clock(datetime(2031, 3, 3), "minute"))

    return {"No shifts": plain, "The same shifts": on_shifts(0), "Each its own": on_shifts(5)}


def solved(page: Page, server: Server, path: Path) -> None:
    page.goto(f"{server.url}/solve?v=1&method=dispatching")
    settle(page)
    page.get_by_role("radio", name="File").click()
    page.locator("input[type=file]").set_input_files(path)
    page.get_by_text("10,000 operations, 20 machines").first.wait_for(timeout=120_000)
    settle(page)
    page.locator(".st-key-solve_start button").click()
    page.locator(".chart.rows.drawn").wait_for(timeout=300_000)
    settle(page)


def _making(instance: ipps.Instance) -> float:
    schedule, times = ipps.solve(instance, "dispatching").schedule, []
    for _ in range(3):
        started = time.perf_counter()
        gantt(instance, schedule).to_json()
        times.append(1000 * (time.perf_counter() - started))
    print(f"  The schedule takes {max(entry.end for entry in schedule) / _DAY:.0f} days.")
    return min(times)


def main() -> None:
    first: dict[str, float] = {}
    with sync_playwright() as playwright, serving() as server, tempfile.TemporaryDirectory() as tmp:
        browser, path = launch(playwright), Path(tmp, "shop.json")
        for name, instance in shops().items():
            print(name)
            found = {"Making the figure": _making(instance)}
            path.write_bytes(files.to_bytes(instance, "json"))
            page = browser.new_page(viewport={"width": 1366, "height": 650})
            solved(page, server, path)
            plot = page.locator(".js-plotly-plot").first
            rounds = [[plot.evaluate(_ZOOM, v) for v in _VIEWS.values()] for _ in range(_ROUNDS)]
            found |= zip(_VIEWS, map(statistics.median, zip(*rounds, strict=True)), strict=True)
            page.close()
            first = first or found
            for what, taken in found.items():
                print(f"  {what}: {taken:.0f} ms, {taken / first[what]:.1f} times that without")


if __name__ == "__main__":
    main()
