from playwright.sync_api import expect

from benchmarks.browsing import serving
from tests.browser.support import heading, panel, press

PLUGIN = """
import ipps, time

def endless(instance, objective, seed):
    for number in range(30):
        yield ipps.random_solution(instance, number)
    while True:
        time.sleep(0.01)

def wrong(instance, objective, seed):
    return instance.parts[99]

ipps.register("endless", endless)
ipps.register("wrong", wrong)
ipps.register_rule("last-first", lambda waiting: -waiting.operation)
"""


def test_a_plugins_methods_are_stopped_blamed_and_stepped(visit, tmp_path):
    (path := tmp_path / "mine.py").write_text(PLUGIN)
    with serving(f"--plugin={path}") as server:
        page = visit("/solve?example=gearbox&method=endless", on=server)
        page.get_by_role("spinbutton", name="Time limit (s)").fill("100")
        page.keyboard.press("Enter")
        press(page, "solve_start")
        expect(page.get_by_text("30 solutions valued").first).to_be_visible()
        page.get_by_role("button", name="Stop").click()
        expect(page.locator(".cards")).to_contain_text("not proven optimal")

        page.goto(f"{server.url}/solve?example=gearbox&method=wrong")
        press(page, "solve_start")
        expect(page.get_by_test_id("stAlertContentError")).to_contain_text("mine.py, line 11")
        expect(page.get_by_test_id("stAlertContentError")).to_contain_text("instance.parts[99]")

        page.goto(f"{server.url}/step?example=gearbox&method=last-first&step=1")
        expect(heading(page)).to_be_visible()
        expect(panel(page, "story")).to_contain_text("has the smallest key")
        assert "Traceback" not in server.log.read_text()
