"""The Step page: the visitor's run in the player."""

import streamlit as st

from ipps.formats.workspace import Workspace
from ipps.search.methods import find_method
from ipps.search.solving import Budget, make_task
from ipps.search.two_loop.hierarchical import EXTERNAL_NOTE
from ipps.teaching.frames.keys import place_of
from ipps.teaching.frames.sources import frame_source, steppable, steppable_methods
from ipps.teaching.recording import check_size
from ipps.ui.session import state
from ipps.ui.step.tools import TOOLS, Tools
from ipps.ui.widgets import forms, results
from ipps.ui.widgets.player import component
from ipps.ui.widgets.player.frame_requests import FrameRequests


def render() -> None:
    visitor = state.visitor()
    with st.container(key="step_top", width="content"):
        forms.run_settings("step_settings", steppable_methods())
    run = steppable(visitor.workspace)
    with st.container(key="step_player"):
        tools: Tools = state.kept_for("step_tools", run, lambda: Tools(_new_requests(run)))
        opening = {
            "placed": visitor.placed,
            "follows": True,
            "predict": state.view("predict", ("0", "1")) == "1",
            "view": visitor.views.get("view"),
            "levels": results.levels(run.instance, visitor.objective),
            "look": {"tools": TOOLS},
            "note": _note(visitor.workspace, run),
        }
        at = place_of(visitor.workspace.position)
        component.show("player", tools.requests, at, opening, tools.serve)


def _new_requests(run: Workspace) -> FrameRequests:
    check_size(run.instance)
    method, parameters = find_method(run.method), dict(run.parameters[run.method])
    with st.spinner("Compiling the search for this kind of instance. This happens once."):
        task = make_task(run.instance, method, run.objective, Budget(), run.start, parameters)
        if run.method != "critical-path":  # which would compile much that a trace never runs
            method.load().prepare(task)
        requests = FrameRequests(component.name_of(run), frame_source(run), state.visitor().jobs)
    requests.read_ahead()
    return requests


def _note(chosen: Workspace, run: Workspace) -> str:
    """What the first frame of this run should add."""
    if chosen.method != run.method:
        return f"{find_method(chosen.method).label} cannot be stepped, so this is the tabu search."
    external = any(machine.external for machine in run.instance.machines)
    return EXTERNAL_NOTE * (external and run.method == "hierarchical")
