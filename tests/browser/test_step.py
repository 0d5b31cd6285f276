import pytest
from playwright.sync_api import expect

import ipps
from benchmarks.browsing import settle
from tests.browser.support import board, heading, link_to, press
from tests.support import SHARED, needs_shared


def test_stepping_forward_back_into_an_inner_loop_and_out(visit):
    page = visit("/step")
    press(page, "step_next")
    expect(heading(page)).to_have_text("Outer loop, iteration 1 of 11")
    expect(page.locator(".aspiration")).to_contain_text("↓ from 19")
    first = board(page)
    press(page, "step_next")
    expect(heading(page)).to_contain_text("iteration 2 ")
    press(page, "step_back")
    expect(heading(page)).to_contain_text("iteration 1 ")
    assert board(page) == first

    page.locator('.candidates [data-pick="1"]').click()
    expect(heading(page)).to_contain_text("Inner loop of 2↔3, iteration 0")
    press(page, "step_next")
    expect(page.locator(".tabu")).to_contain_text("7→Lathe")
    press(page, "step_out")
    expect(heading(page)).to_have_text("Outer loop, iteration 1 of 11")
    assert board(page) == first


def test_the_keys_jump_between_events_and_the_chart_holds_still(visit):
    page = visit("/step")
    chart = page.locator(".js-plotly-plot").element_handle()
    axis = chart.evaluate("plot => plot.layout.xaxis.range")
    for key, where, story in [
        ("a", "Outer loop, iteration 4", "beats the aspiration level"),
        ("u", "Outer loop, iteration 6", "does not beat the aspiration level"),
        ("End", "iteration 11", "the search ends"),
        ("b", "iteration 11", "There is no new best after this point"),
    ]:
        page.keyboard.press(key)
        expect(heading(page)).to_contain_text(where)
        expect(page.locator(".story")).to_contain_text(story)
        settle(page)
    assert chart.evaluate("plot => plot.isConnected && plot.layout.xaxis.range") == axis


def test_play_runs_to_the_end_and_stops(visit):
    page = visit("/step?v=1&seed=20&step=9")
    press(page, "step_play")
    expect(heading(page)).to_contain_text("iteration 11")
    expect(page.locator(".st-key-step_play button").first).to_be_disabled()


@pytest.mark.parametrize(
    ("size", "lowest"), [((1366, 768), ".solution"), ((1920, 1080), ".chart.drawn")]
)
def test_the_panels_fit_the_screen_without_scrolling(visit, size, lowest):
    page = visit(link_to(ipps.generate(1), step=2), *size)
    for selector in (".st-key-step_next", ".story", ".candidates", ".tabu", ".aspiration", lowest):
        expect(page.locator(selector)).to_be_in_viewport(ratio=1)


def test_every_chart_draws_and_the_decoder_places_one_bar_at_a_time(visit):
    page = visit("/step?example=pump-factory&step=1")
    for view, legend in [
        ("Gantt by part", "Transport"),
        ("Plans and routes", "Chosen plan"),
        ("Convergence", "Lower bound"),
        ("Decoder", "Just placed"),
    ]:
        page.get_by_role("radio", name=view).click()
        expect(page.locator(".chart .legend", has_text=legend)).to_be_visible()
    page.get_by_role("button", name="Place next").click()
    expect(page.locator(".barlayer .trace").first.locator(".point")).to_have_count(2)


def test_the_hierarchical_search_steps_through_both_stages(visit):
    page = visit("/step?v=1&method=hierarchical")
    expect(heading(page)).to_contain_text("Stage 1")
    expect(page.locator(".chart")).to_contain_text("Mean load")
    press(page, "step_end")
    expect(heading(page)).to_contain_text("Stage 2")


@needs_shared
def test_an_uploaded_benchmark_can_be_stepped_through(visit):
    page = visit("/step")
    page.get_by_role("radio", name="File").click()
    page.locator("input[type=file]").set_input_files(SHARED / "benchmarks" / "mk01.fjs")
    expect(page.locator(".instance")).to_contain_text("55 operations")
    press(page, "step_next")
    expect(page.locator(".candidates tbody tr")).to_have_count(55)


def test_names_stay_text(visit):
    odd = "<b>x</b> **y** $z$"
    operations = [ipps.Operation(odd + end, {odd: 4, "M": 5}) for end in "12"]
    machines = [ipps.Machine(odd), ipps.Machine("M")]
    page = visit(link_to(ipps.Instance(odd, machines, [ipps.Part(odd, operations)]), step=1))
    for selector in (".instance", ".solution", ".chart .legend", ".chart .yaxislayer-above"):
        expect(page.locator(selector)).to_contain_text(odd)
