import re

from playwright.sync_api import expect

import ipps
from benchmarks.browsing import settle
from ipps.study.results import read_results
from tests.browser.support import choose_option, download, link_to, press

WHOLE_PRESET = 300_000  # milliseconds; its workers give way to everything else on the machine


def choose(page, name):
    settle(page)
    page.get_by_role("radio", name=name).click()
    settle(page)


def turn_to(page, study):
    settle(page)
    choose_option(page, "Study", study)
    settle(page)


def points(page):
    """For each chart, how many points each of its series has."""
    return page.locator(".chart.drawn .js-plotly-plot").evaluate_all(
        """(plots) => plots.map((plot) => Object.fromEntries(
             plot.data.map((trace) => [trace.name, trace.y.filter((y) => y !== null).length])))"""
    )


def lines(classes):
    names = "Ours: tabu", "Ours: hierarchical", "Paper: tabu", "Paper: hierarchical"
    return dict.fromkeys(names, classes)


def test_the_classroom_preset_runs_and_draws_both_are_plots(visit, tmp_path):
    page = visit("/experiments")
    expect(page.get_by_text("Stored run", exact=True)).to_be_visible()
    assert points(page) == [lines(7) | {"Ours: two-stage": 7}] * 2
    expect(page.get_by_text(re.compile(r"120 runs, about \d+ seconds"))).to_be_visible()
    press(page, "experiments_run")
    expect(page.get_by_text("Your run")).to_be_visible(timeout=WHOLE_PRESET)
    expect(page.get_by_text(re.compile("is 120 runs on 15 instances"))).to_be_visible()
    settle(page)
    assert points(page) == [lines(5)] * 2
    choose(page, "Over time")
    assert [list(chart) for chart in points(page)] == [["tabu", "hierarchical"]] * 4
    choose(page, "Ranks")
    expect(page.get_by_text("Wilcoxon's test finds the integrated").first).to_be_visible()

    press(page, "experiments_download")
    assert read_results(download(page, "Results file")).complete
    report = tmp_path / "report.html"
    report.write_bytes(download(page, "Report (HTML)").read_bytes())
    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(10)
    expect(page.get_by_text("ipps experiment --preset classroom")).to_be_visible()


def test_an_experiment_outlives_a_page_switch_and_a_reload_and_can_be_stopped(visit):
    page = visit("/experiments")
    page.get_by_text("Settings", exact=True).click()
    choose(page, "The paper's full")
    press(page, "experiments_run")
    progress = page.get_by_text(re.compile(r"[1-9][\d,]* of 3,500 runs, about"))
    expect(progress).to_be_visible()
    expect(page.locator(".chart.drawn").first).to_be_visible()
    page.get_by_role("link", name="Compare").click()
    expect(page.locator(".cards")).to_be_visible()
    page.get_by_role("link", name="Experiments").click()
    expect(progress).to_be_visible()
    page.reload()
    expect(progress).to_be_visible()
    page.locator(".st-key-experiments_stop button").click()
    expect(page.get_by_text("Your run")).to_be_visible()
    expect(page.get_by_role("button", name="Continue")).to_be_enabled()


def test_every_stored_study_and_its_settings_open(visit):
    page = visit("/experiments")
    choose(page, "Claims")
    expect(page.locator(".claims .tag")).to_have_count(6)
    page.get_by_text("Settings", exact=True).click()
    expect(page.get_by_text("ipps experiment --preset classroom")).to_be_visible()
    for study, preset, shown, charts in (
        ("Outsourcing", "outsourcing", "Quotation: the paper's Table 4", 1),
        ("Parameter study", "parameters", "The paper's choice", 4),
        ("Flexibility sweep", "flexibility", "The gain over hierarchical planning is", 2),
        ("When does integration pay?", "integration", "Over two-stage planning, integration", 2),
        ("What each part is worth", "ablation", "worse without the inner loop", 2),
        ("The list of critical-path", "ablation-critical-path", "worse without the tabu list", 1),
    ):
        turn_to(page, study)
        expect(page.get_by_text(f"ipps experiment --preset {preset}")).to_be_visible()
        expect(page.get_by_text(shown).first).to_be_visible()
        expect(page.locator(".chart.drawn")).to_have_count(charts)


def test_compare_opens_on_a_verdict_with_every_view_and_finds_the_optimum(visit):
    page = visit("/compare", height=650)
    expect(page.locator(".finding")).to_contain_text("tabu search beats hierarchical planning")
    expect(page.locator(".finding")).to_contain_text("beats two-stage planning")
    box = page.locator(".chart.drawn").bounding_box()
    assert box["y"] + box["height"] <= 650
    press(page, "compare_shown")
    choose_option(page, "Against", "Two-stage")
    expect(page.locator(".annotation-text").last).to_contain_text("Two-stage planning")
    choose_option(page, "Against", "Hierarchical")
    press(page, "compare_shown")
    for view, shown in (
        ("Schedules", "Critical path"),
        ("Machine loads", "mean load"),
        ("Plans and routes", "Differs in"),
        ("Convergence", "Seconds (log scale)"),
        ("All seeds", "Same seed"),
        ("Why", "chooses slower machines"),
    ):
        choose(page, view)
        expect(page.get_by_text(shown).first).to_be_visible()
    press(page, "compare_optimum")
    expect(page.locator(".reasons")).to_contain_text("reaches the optimum, 13,")
    expect(page.locator(".cards")).to_contain_text("above the optimum")
    assert len(download(page, "Download runs").read_text("utf-8").splitlines()) == 1 + 30
    choose(page, "What each freedom is worth")
    expect(page.locator(".finding")).to_contain_text("from 15 to 13")
    choose(page, "Rules against searches")
    expect(page.locator(".finding")).to_contain_text("above the 13 of the best search")
    page.set_viewport_size({"width": 1366, "height": 560})
    choose(page, "Schedules")
    expect(page.locator(".chart.drawn")).to_contain_text("SPT: makespan 14")
    expect(page.locator(".chart.drawn .xtitle")).to_be_in_viewport(ratio=1)


def test_a_study_on_uploaded_files_is_measured_against_their_best_known_values(visit, tmp_path):
    ipps.write(ipps.generate(parts=2, operations=4, name="Mine"), tmp_path / "mine.json")
    (tmp_path / "best-known.csv").write_text("instance,best_known\nmine,99\n")
    page = visit("/experiments")
    turn_to(page, "Your files")
    page.locator("[data-testid=stMain] input[type=file]").set_input_files(list(tmp_path.iterdir()))
    expect(page.get_by_role("button", name="Mine (4 operations, best 99)")).to_be_visible()
    press(page, "experiments_run")
    expect(page.get_by_text("Against the best-known makespans")).to_be_visible(timeout=WHOLE_PRESET)


def test_a_best_known_value_below_the_bound_offers_the_reading_that_allows_it(visit, tmp_path):
    (tmp_path / "fork.txt").write_text("3 2 2\n0 2\n1 2\n1 0 5\n1 1 5\n1 0 1\n")
    (tmp_path / "best-known.csv").write_text("instance,best_known\nfork,6\n")
    page = visit("/experiments")
    turn_to(page, "Your files")
    page.locator("[data-testid=stMain] input[type=file]").set_input_files(list(tmp_path.iterdir()))
    warning = page.get_by_text("6, lies below its lower bound, 11")
    expect(warning).to_be_visible()
    settle(page)
    page.get_by_role("button", name="as an arc list with parallel branches").click()
    expect(warning).to_be_hidden()


def test_a_long_comparison_tells_its_time_first_and_can_be_stopped(visit):
    page = visit(link_to(ipps.generate(7), "/compare"))
    expect(page.get_by_text("30 runs, about")).to_be_visible()
    press(page, "compare_start")
    expect(page.get_by_text(re.compile("[3-9] of 30 runs"))).to_be_visible()
    page.locator(".st-key-compare_stop button").click()
    expect(page.get_by_text("Stopped early")).to_be_visible()
    expect(page.locator(".chart.drawn").first).to_be_visible()
