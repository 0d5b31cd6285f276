"""A result names what made it, and what one run has proven counts for the next."""

from dataclasses import replace

import pytest

import ipps
from ipps.formats import schedules
from ipps.ui.solve import page as solve_page
from tests.ui.session.test_jobs import app, markup  # noqa: F401

# ruff: noqa: F811


def finished(app):
    assert all(job.wait(120) for job in app.session_state["visitor"].jobs.values())
    assert not app.run().exception
    return markup(app)


@pytest.mark.parametrize("page", ["solve", "compare"])
def test_a_changed_parameter_is_named_until_one_click_resets_it(app, page):
    app.switch_page(f"pages/{page}.py").run()
    assert "not the defaults" not in finished(app)
    visitor = app.session_state["visitor"]
    visitor.change(parameters={"tabu": {"inner_memory": False}, "genetic": {"population": 9}})
    app.button(f"{page}_start").click().run()
    assert "not the defaults: inner tabu list off" in finished(app)
    app.button(f"{page}_reset").click().run()
    assert "not the defaults" not in finished(app)
    assert visitor.workspace.parameters == {"genetic": {"population": 9}}


def test_a_searchs_better_bound_counts_for_the_next_run(app, monkeypatch):
    def solve(*arguments, **options):
        return replace(ipps.solve(*arguments, **options), lower_bound=12.5)

    with monkeypatch.context() as patch:
        patch.setattr(solve_page, "solve", solve)
        finished(app.switch_page("pages/solve.py").run())
    app.session_state["visitor"].change(method="dispatching")
    app.button("solve_start").click().run()
    shown = finished(app)
    assert "Gap to lower bound 12.5" in shown
    assert "Dispatching rule SPT" in shown


@pytest.mark.parametrize("format_name", schedules.FORMATS)
def test_a_schedule_that_says_what_made_it_is_read_back(format_name):
    instance = ipps.generate(1)
    schedule = ipps.solve(instance, "dispatching").schedule
    data = schedules.to_bytes(instance, schedule, format_name, "By the rule SPT, 3 s.")
    found, notes = schedules.read_bytes(data, instance)
    assert found == schedule
    assert b"By the rule SPT" in data or "made_by" in " ".join(notes)
