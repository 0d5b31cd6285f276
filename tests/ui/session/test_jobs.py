"""A job may end while its page is half drawn. The page must still come to show its result."""

import sys
import threading

import pytest
from streamlit.testing.v1 import AppTest

from ipps.ui.experiments.running import Experiment
from ipps.ui.session import jobs, state
from ipps.ui.session.queue import Job
from ipps.ui.widgets import modules, optimum
from tests.support import ROOT


@pytest.fixture
def app(monkeypatch):
    # Streamlit leaves its script there, and the worker processes of later tests would run it.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    monkeypatch.setattr(modules, "_loader", lambda: lambda **options: None)
    return AppTest.from_file(ROOT / "app.py", default_timeout=120)


@pytest.fixture
def end_just_before(monkeypatch):
    """Holds back new jobs until the page calls this function, and lets them end right then."""

    def arrange(module, name):
        gate, perform, draw = threading.Event(), Job.perform, getattr(module, name)

        def end_then_draw(*arguments, **options):
            gate.set()
            assert all(job.wait(120) for job in state.visitor().jobs.values())
            return draw(*arguments, **options)

        monkeypatch.setattr(Job, "perform", lambda job: gate.wait(120) and perform(job))
        monkeypatch.setattr(module, name, end_then_draw)

    return arrange


def markup(app):
    return "".join(element.proto.body for element in app.get("html"))


def test_an_optimum_reaches_the_figures_above_its_button(app, end_just_before):
    app.switch_page("pages/compare.py").run()
    assert app.session_state["visitor"].jobs["compare"].wait(120)
    assert "above the optimum" not in markup(app.run())
    end_just_before(optimum, "optimum_button")
    app.button("compare_optimum").click().run()
    assert "above the optimum" in markup(app)


def test_an_experiment_frees_the_run_button(app, end_just_before, monkeypatch):
    monkeypatch.setattr(Experiment, "run", lambda experiment, job: None)
    app.switch_page("pages/experiments.py").run()
    end_just_before(jobs, "follow")
    app.button("experiments_run").click().run()
    assert "Your run" in markup(app)
    assert not app.button("experiments_run").disabled


def test_the_rival_search_gets_its_score(app, end_just_before):
    end_just_before(jobs, "follow")
    app.switch_page("pages/practice.py").query_params["exercise"] = "beat"
    app.run()
    assert "tries" in markup(app)


@pytest.mark.parametrize(("sent", "taken"), [(3, 3), (10**9, None), ("soon", 10), ([3], 10)])
def test_a_setting_from_the_browser_counts_only_within_its_range(app, sent, taken):
    app.switch_page("pages/experiments.py").run()
    app.session_state["visitor"].settings["solve_seconds"] = sent
    inputs = app.switch_page("pages/solve.py").run().number_input
    [seconds] = [field.value for field in inputs if field.key.strip() == "solve_seconds"]
    assert seconds == taken if taken else seconds <= jobs.MAX_SECONDS
    assert not app.error


def test_solve_opens_the_optimum_that_it_found_and_any_earlier_run(app):
    def after(job):
        assert app.session_state["visitor"].jobs[job].wait(120)
        return markup(app.run())

    app.switch_page("pages/solve.py").query_params["example"] = "toy-workshop"
    app.run()
    assert "<big>18</big>" in after("solve")
    assert "tardiness" not in markup(app)
    app.button("solve_optimum").click().run()
    assert "<big>17</big>" in after(optimum.JOB)
    app.session_state["visitor"].kept["solve_recent"].open(1, app.session_state["visitor"].instance)
    assert "<big>18</big>" in markup(app.run())
