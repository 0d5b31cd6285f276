from playwright.sync_api import expect

import ipps
from ipps.exact.formulation import Formulation
from ipps.model.objectives import Objective
from tests.browser.support import link_to, press
from tests.support import CASES

SMALL = ipps.read(CASES / "small-1.json")


def test_one_click_proves_the_optimum_which_then_stands_in_the_figures_and_the_chart(visit):
    page = visit(link_to(SMALL, "/solve"))
    expect(page.locator(".cards")).to_contain_text("Gap to lower bound")
    press(page, "solve_optimum")
    expect(page.get_by_text("The optimal makespan is 39. That is proven.")).to_be_visible()
    expect(page.get_by_role("button", name="Find the optimum")).to_have_count(0)
    expect(page.locator(".cards")).to_contain_text("Gap to optimum 39")
    page.get_by_role("radio", name="Convergence").click()
    expect(page.locator(".chart.drawn")).to_contain_text("Optimum")


def test_stopping_the_search_for_the_optimum_leaves_a_range(visit):
    page = visit(link_to(ipps.generate(6), "/solve") + "&objective=flow-time&set.stall_limit=1")
    press(page, "solve_start")
    press(page, "solve_optimum")
    expect(page.get_by_text("The optimum lies between")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("The optimal mean flow time lies between")).to_be_visible()
    expect(page.get_by_role("button", name="Find the optimum")).to_be_visible()


def test_the_formulation_shows_its_equations_and_counts_and_downloads_the_model(visit):
    programme = Formulation(SMALL, Objective.MAKESPAN).programme
    page = visit(link_to(SMALL, "/solve") + "&method=milp")
    expect(page.get_by_text(f"{len(programme.is_binary):,} variables")).to_be_visible()
    expect(page.get_by_text(f"{len(programme.constraints):,} constraints")).to_be_visible()
    expect(page.locator("table", has_text="In words").locator("tbody tr")).to_have_count(9)
    expect(page.locator(".katex-error")).to_have_count(0)
    for form, text in (("lp", programme.to_lp()), ("mps", programme.to_mps())):
        with page.expect_download() as download:
            press(page, f"formulation_{form}")
        assert download.value.path().read_text() == text


def test_a_model_that_is_too_large_is_refused_and_its_equations_are_still_shown(visit):
    loose = ipps.generate(parts=2, operations=24, min_operations=12, density=0)
    page = visit(link_to(loose, "/solve") + "&method=milp")
    expect(page.get_by_test_id("stAlertContentWarning")).to_contain_text("use cpsat instead")
    expect(page.locator("table", has_text="In words")).to_be_visible()
    expect(page.get_by_role("button", name="LP file")).to_have_count(0)
