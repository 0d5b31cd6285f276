"""The source of frames for a run, and the line that says which run it is."""

from dataclasses import replace
from typing import Any

from ipps.formats.workspace import Position, Workspace
from ipps.model.numbers import show
from ipps.model.objectives import Objective
from ipps.search.dispatching.records import Decision
from ipps.search.methods import METHODS
from ipps.search.records import Iteration
from ipps.teaching.frames.dispatching import DispatchingFrames
from ipps.teaching.frames.pictures import Json
from ipps.teaching.frames.source import FrameSource
from ipps.teaching.frames.two_loop import TwoLoopFrames
from ipps.teaching.recording import stepper_for
from ipps.teaching.timeline import Timeline


def steppable_methods() -> list[str]:
    return [name for name, method in METHODS.items() if method.steppable]


def steppable(workspace: Workspace) -> Workspace:
    """Just what fixes the run to step through. Other methods fall back to the paper's."""
    method = workspace.method if workspace.method in steppable_methods() else "tabu"
    parameters = {method: workspace.parameters.get(method, {})}
    return replace(workspace, method=method, parameters=parameters, position=Position())


def frame_source(
    run: Workspace, workers: int | None = None, max_iterations: int | None = None
) -> FrameSource[Any]:
    stepper = stepper_for(run, workers, max_iterations)
    kind = type(stepper.first())
    if kind is Iteration:
        return TwoLoopFrames(run, Timeline(run, stepper=stepper))
    if kind is Decision:
        return DispatchingFrames(run, stepper)
    from ipps.teaching.frames.critical_path import CriticalPathFrames  # slow to load

    return CriticalPathFrames(run, stepper)


def caption(run: Workspace) -> Json:
    """`changed` names each setting that is not the default, since it changes the result."""
    method = METHODS[run.method]
    specs = method.load().Parameters.specs()
    changed = [
        f"{specs[name].label}: {_setting(value)}"
        for name, value in run.parameters.get(run.method, {}).items()
        if value != specs[name].default and name != "rule"  # which the heading names
    ]
    return {
        "caption": f"{method.label}, {Objective(run.objective).label.lower()}, seed {run.seed}",
        "changed": changed + ["A given first solution"] * bool(run.start and method.takes_start),
    }


def _setting(value: bool | float | str) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return value if isinstance(value, str) else show(value)
