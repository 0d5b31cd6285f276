"""Move it: editing a schedule by hand.

The edited schedule is the workspace's first solution, so links and the tab's copy hold it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from urllib.parse import urlencode

import streamlit as st

from ipps.charts.time_labels import TimeLabels
from ipps.formats.workspace import Workspace
from ipps.model.numbers import counted
from ipps.model.schedule import Schedule, Solution
from ipps.search.decoding import decode
from ipps.teaching.by_hand import Attempt
from ipps.teaching.markup import name
from ipps.ui.session import addresses, state
from ipps.ui.solve import recent
from ipps.ui.solve.recent import Given, Solved
from ipps.ui.widgets import gantt_editor

IMPROVE = "solve_improve"  # set for the page to start a search from the edited schedule
_KEPT, _VIEW = "solve_editing", "edited"


@dataclass
class _Editing:
    attempt: Attempt
    first: Solved
    start: Solution | None  # the workspace's, before the first move
    is_saved: bool = True  # whether the rest of the page shows the attempt as it is
    rests: bool = False


def edited() -> Given | None:
    """The edited schedule, if that is what the page shows. Unlike a run, it has no number."""
    workspace = state.visitor().workspace
    if not (workspace.start and state.view(_VIEW, ("0", "1")) == "1"):
        return None
    return _as_run(workspace, decode(workspace.instance, workspace.start))


def leave() -> None:
    state.set_view(_VIEW, None)


def _as_run(workspace: Workspace, schedule: Schedule) -> Given:
    return Given.of(workspace, schedule, "edited by hand")


def render(solved: Solved, show_figures: Callable[[Solved], object]) -> None:
    """A move redraws only the chart and the figures. The rest follows once the visitor pauses."""
    instance, schedule = solved.settings.instance, solved.result.schedule
    if instance != state.instance():
        st.info("This run is of another instance. Open that instance to move its bars.")
        return
    if instance.tor > gantt_editor.MOST_OPERATIONS:
        st.info(
            f"Bars can be moved in a schedule of up to {gantt_editor.MOST_OPERATIONS:,} operations."
        )
        return
    editing = _editing(solved)
    editing.is_saved, editing.rests, attempt = True, False, editing.attempt
    if not attempt.earlier and set(attempt.schedule) != set(schedule):
        st.caption("This schedule has waits without a cause, and they are closed up here.")

    def act(what: str) -> None:
        editing.rests = what == gantt_editor.AT_REST
        before = attempt.solution
        if what == "undo":
            attempt.undo()
        elif not editing.rests:
            attempt.pick(what)
        if attempt.solution != before:
            _save(editing)

    @st.fragment
    def editor() -> None:
        if editing.rests or state.visitor().kept.get(IMPROVE):
            st.rerun()
        now = _as_run(replace(solved.settings, objective=solved.result.objective), attempt.schedule)
        show_figures(now)
        with st.container(horizontal=True, vertical_alignment="center", key="solve_moving"):
            st.container().html(f'<p class="caption" role="status">{_story(editing, now)}</p>')
            st.button(
                "Undo",
                "solve_undo",
                on_click=act,
                args=["undo"],
                icon=":material/undo:",
                disabled=not attempt.earlier,
            )
            st.button(
                "Improve from here",
                "solve_from_here",
                on_click=_improve,
                args=[attempt],
                help="Starts the critical-path search from this schedule.",
            )
        unsaved = ""
        if not editing.is_saved:
            unsaved = urlencode(addresses.query_of(state.visitor(), state.page()) | state.tab())
        frame = attempt.frame(editing.first.result.measures.makespan)
        gantt_editor.show(instance, frame, "solve_editor", act, unsaved=unsaved)

    editor()


def _editing(solved: Solved) -> _Editing:
    """The attempt so far if it led to this schedule, and otherwise a new one."""
    visitor, instance = state.visitor(), solved.settings.instance
    old: _Editing | None = visitor.kept.get(_KEPT)
    if old and old.attempt.instance == instance:
        is_its_own = not solved.number and solved.settings.start == old.attempt.solution
        if is_its_own or (old.first is solved and not old.attempt.earlier):
            return old
    start = visitor.workspace.start
    solution = start if not solved.number else None
    attempt = Attempt(
        instance, solution or Solution.from_schedule(instance, solved.result.schedule)
    )
    editing = visitor.kept[_KEPT] = _Editing(attempt, solved, start)
    return editing


def _save(editing: _Editing) -> None:
    visitor, attempt, first = state.visitor(), editing.attempt, editing.first
    is_undone = not attempt.earlier and bool(first.number)
    visitor.change(start=editing.start if is_undone else attempt.solution)
    state.set_view(_VIEW, None if is_undone else "1")
    recent.of_visitor().open(first.number if is_undone else None, visitor.instance)
    editing.is_saved = False


def _improve(attempt: Attempt) -> None:
    state.visitor().change(start=attempt.solution, method="critical-path")
    state.visitor().kept[IMPROVE] = True


def _story(editing: _Editing, now: Solved) -> str:
    attempt, objective = editing.attempt, now.result.objective
    if attempt.notice:
        return f'<span class="tag amber">Not moved</span> {name(attempt.notice)}'
    if not attempt.earlier:
        return f"Drag a bar to another place or machine. {gantt_editor.KEYS}"
    was, value = (
        TimeLabels(attempt.instance.clock).value(objective, run.result.measures.value(objective))
        for run in (editing.first, now)
    )
    change = f"is still <b>{was}</b>" if was == value else f"has gone from {was} to <b>{value}</b>"
    return f"After {counted(len(attempt.earlier), 'move')}, the {objective.label.lower()} {change}."
