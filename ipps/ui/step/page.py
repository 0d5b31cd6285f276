"""The Step page: one iteration of the search, and why it went as it did."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ipps.formats.workspace import Position
from ipps.model.numbers import counted, show
from ipps.search.methods import METHODS
from ipps.search.records import Iteration, LoopKind
from ipps.search.two_loop.hierarchical import EXTERNAL_NOTE
from ipps.teaching import panels
from ipps.teaching.explaining import explain
from ipps.teaching.markup import Badges, soft, tag
from ipps.teaching.predicting import judge
from ipps.teaching.pseudocode import Line, deciding_line
from ipps.teaching.timeline import Moment
from ipps.ui.session import jobs, state
from ipps.ui.step import controls, pictures
from ipps.ui.step.desk import STEPPABLE, Desk, current
from ipps.ui.widgets import forms, views

_LOOP_NAMES = {
    LoopKind.OUTER: "Outer loop",
    LoopKind.LEVELLING: "Stage 1, level the loads",
    LoopKind.SEQUENCING: "Stage 2, order the operations",
}


def render() -> None:
    visitor = state.visitor()
    top = st.container(horizontal=True, vertical_alignment="center", key="step_top")
    title = top.container()
    with top:
        predicting = st.toggle(
            "Predict the move",
            help="Hides the verdicts. Pick each move yourself, from the values, the tabu list "
            "and the aspiration level.",
            **forms.remembered("step_predict", False),
        )
        with st.container(horizontal=True, width="content", gap="xsmall"):
            st.popover("Keys", icon=":material/keyboard:", key="step_keys").markdown(controls.KEYS)
            forms.run_settings("step_settings", STEPPABLE)
    steering, busy = (
        st.container(gap="xsmall", key="step_steering"),
        st.container(horizontal=True, vertical_alignment="center", key="step_busy"),
    )
    desk = current()
    with busy:
        desk.arrive(lambda job: _follow(desk, job))
    moment = desk.timeline.moment(desk.position)
    before, now = moment.before, moment.now
    asking = predicting and now.chosen is not None and desk.position not in desk.answers
    desk.playing &= not (asking or controls.at_end(moment))

    title.html(_heading(desk, moment, predicting))
    with steering:
        controls.buttons(desk, moment)
        controls.scrubber(desk, moment)
    measure = "Load imbalance" if now.loop.kind is LoopKind.LEVELLING else visitor.objective.label
    if before and asking:
        board, picked = _question(moment, measure), partial(_answer, desk, moment)
        pictured: tuple[Iteration | None, Iteration] = None, before
    else:
        board, picked = _board(desk, moment, measure, predicting), partial(_enter, desk)
        pictured = before, now
    views.board(board, "step_board", picked, "inside" * bool(moment.outer))
    pictures.render(moment, *pictured, measure)
    if visitor.workspace.method == "hierarchical" and any(
        m.external for m in visitor.instance.machines
    ):
        st.caption(EXTERNAL_NOTE)
    forms.start_notice()
    if desk.playing and not visitor.jobs.get("step"):
        controls.playback(desk)


def _follow(desk: Desk, job: jobs.Job[Position | None]) -> None:
    def progress(_: object) -> None:
        last = desk.timeline.records[-1]
        st.info(
            f"Computing iteration {last.iteration + 1}; the best is {show(last.best)}.",
            icon="spinner",
        )

    jobs.follow(job, progress, "step")


def _heading(desk: Desk, moment: Moment, predicting: bool) -> str:
    now, outer, workspace = moment.now, moment.outer, state.visitor().workspace
    last = moment.loop[-1]
    count = f"iteration {now.iteration}" + (f" of {last.iteration}" if last.stop_reason else "")
    if outer:
        trail, heading = f"Outer iteration {outer.iteration}", "Inner loop"
        if len(outer.moves.costs):
            swap = outer.candidate(desk.position.candidate or 0).entry
            heading += f" of {Badges(now.loop.instance).move(swap)}"
    else:
        method = workspace.method if workspace.method in STEPPABLE else STEPPABLE[0]
        trail, heading = (
            f"{METHODS[method].label}, seed {workspace.seed}",
            _LOOP_NAMES[now.loop.kind],
        )
    if predicting:
        right = sum(right for _, right in desk.answers.values())
        trail = tag(f"Score: {right} of {len(desk.answers)}", "blue")
    return f'<div class="where"><h1>{heading}, {count}</h1> {soft(trail)}</div>'


def _board(desk: Desk, moment: Moment, measure: str, predicting: bool) -> str:
    before, now = moment.before, moment.now
    story = f"{panels.event_tags(before, now)} {explain(moment, measure.lower())}"
    if predicting and before and desk.position in desk.answers:
        right, reason = judge(before, now, desk.answers[desk.position][0])
        verdict = tag("✓ Right", "green") if right else tag("✕ Not quite", "red")
        story = f"{verdict} {reason}<br>{story}"
    if desk.notice:
        story = f'<span class="notice" role="status">{desk.notice}</span><br>{story}'
    return (
        panels.story(story)
        + panels.candidates(now, can_enter=now.loop.kind is LoopKind.OUTER)
        + panels.tabu_list(before, now)
        + panels.levels(before, now, measure)
        + panels.code(now, deciding_line(now))
        + panels.solution_change(before, now)
    )


def _question(moment: Moment, measure: str) -> str:
    now = moment.now
    before = moment.before or now
    prompt = (
        f"Which of these {counted(len(now.moves.costs), 'candidate')} will the search take? "
        "Check their values against the tabu list and the aspiration level, then choose one."
    )
    return (
        panels.story(f"{tag('? Your turn', 'blue')} {prompt}")
        + panels.candidates(now, asking=True)
        + panels.tabu_list(None, before)
        + panels.levels(None, before, measure)
        + panels.code(now, Line.VALUE)
        + panels.solution_change(None, before)
    )


def _answer(desk: Desk, moment: Moment, pick: str) -> None:
    if moment.before and pick.isdecimal() and int(pick) < len(moment.now.moves.costs):
        right = judge(moment.before, moment.now, int(pick)).right
        desk.answers.setdefault(moment.position, (int(pick), right))


def _enter(desk: Desk, pick: str) -> None:
    if pick.isdecimal():
        desk.go(replace(desk.position, candidate=int(pick), inner=0))
