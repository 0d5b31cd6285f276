"""The lesson's second part: what lies beyond the paper."""

from dataclasses import replace

import streamlit as st

from ipps.charts.scenarios import scenario_gantts
from ipps.formats.workspace import Position
from ipps.model.choices import is_done
from ipps.model.numbers import exact_sum, show
from ipps.model.objectives import measure
from ipps.model.schedule import Solution
from ipps.teaching.frames.excerpt import Excerpt
from ipps.teaching.lesson import (
    BREAKDOWN,
    best_plan,
    breakdowns,
    critical_run,
    lesson,
    questions,
    rule_run,
    way_change,
)
from ipps.teaching.markup import number
from ipps.ui.frame.shell import PAGES
from ipps.ui.learn.frame import Frame
from ipps.ui.session import state
from ipps.ui.widgets import forms, step_link, views

_NEXT = {
    "practice": "Test yourself with questions, try to beat the search, or switch its memory off.",
    "step": "Watch a whole run, and go inside any inner loop.",
    "build": "Type in or upload a shop of your own.",
    "compare": "Run two methods on the same shop, and see which does better.",
    "experiments": "See which of the paper's claims hold on many shops.",
}


def ways(frame: Frame) -> None:
    walk = way_change()
    instance, start = walk.workspace.instance, walk.records[0]
    (choice,), lever = instance.choices, instance.parts[0]
    times = {
        way: exact_sum(
            min(operation.times.values())
            for operation in lever.operations
            if operation.when and is_done(operation, {choice.name: way})
        )
        for way in choice.ways
    }
    frame.say(
        "The fastest way is not always the best",
        "A plan may also choose <b>which</b> operations to do. The lever's slot is either milled, "
        "or broached and then deburred. Change the <b>way</b>, and watch the makespan. The paper "
        "has no such choices: we added them, and the inner loop changes ways as it does machines.",
    )
    way = st.segmented_control(
        "The slot is",
        choice.ways,
        format_func=lambda way: f"{way}, time {show(times[way])}",
        required=True,
        **forms.remembered("learn_way", start.ways[0]),
    )
    chosen = replace(start.solution, ways=[way or start.ways[0]])
    frame.show(instance, chosen, start.value)
    moment = replace(walk.workspace, start=chosen, position=Position())
    frame.end(questions.ways(), moment, step_link.PLANS)


def rules(frame: Frame) -> None:
    frames, searched = rule_run(), lesson().outer.records[-1].best
    last = frames.recording.records[-1]
    frame.say(
        "A rule decides on the spot",
        "A <b>dispatching rule</b> does not search. A clock runs forward, and whenever operations "
        f"wait for a machine, the rule picks one. <b>{last.rule.label}</b> takes the smallest "
        f"{last.rule.measure}. It is instant, but never looks ahead: here it ends at "
        f"{number(last.value)}, and the tabu search at {number(searched)}.",
    )
    place = frame.play(Excerpt(frames), 1)
    frame.end(questions.rules(), replace(frames.run, position=Position(place)))


def critical_path(frame: Frame) -> None:
    frame.say(
        "A search that knows where to look",
        "The paper draws its moves at random, but only the <b>critical path</b>, in red, sets the "
        "makespan. This search tries only moves on that path, and <b>estimates</b> their values "
        "without decoding. In the <b>disjunctive graph</b>, arrows give the order within each part "
        "and on each machine. A <b>block</b> is a stretch of the path on one machine. "
        "The graph shows the path before the move, and the Gantt chart the new one after it.",
    )
    with st.spinner("Compiling this search for this computer. That takes some seconds, once."):
        frames = critical_run()
    place = frame.play(Excerpt(frames), 1, panels=["candidates", "tabu-list"])
    frame.end(questions.critical_path(), replace(frames.run, position=Position(place)))


def worth(frame: Frame) -> None:
    # These load pandas, which no other chapter needs.
    from ipps.charts.experiments.ablation import change_plot
    from ipps.study.analysis.ablation import counted_moves, stored_changes

    changes, moves = stored_changes(), counted_moves()
    (_, outer), (_, inner), (_, critical) = moves.iterrows()
    frame.say(
        "Does the tabu list matter?",
        "In chapter 5 the list saved the walk, but that example was picked to show it. Here each "
        "list is switched off on many shops, with the same number of evaluations. "
        "<b>The paper's search does about as well without either of its lists.</b> The "
        f"critical-path search, tried on harder shops, ends <b>{changes[-1].mean:.1f}&nbsp;%</b> "
        "worse without its own.",
    )
    left, right = st.columns([3, 2], gap="medium", vertical_alignment="center")
    rows = [
        (str(name), "The makespan without the list", change)
        for name, change in zip(moves.index, changes, strict=True)
    ]
    with left:
        st.html('<p class="caption">The makespan when the list is switched off</p>')
        views.chart(change_plot(rows, height=310), "learn_worth")
    right.html(
        '<ul class="reasons">'
        "<li>The outer loop draws its swaps at random, so its list changes only "
        f"{outer.changed:.0f}&nbsp;% of its moves.</li>"
        "<li>The inner list does stop the cycling, but it forces a worse move in "
        f"{inner.worsened:.0f}&nbsp;% of the iterations.</li>"
        "<li>The critical-path search tries every move on the path. Without a list, "
        f"{critical.returned_without:.0f}&nbsp;% of its moves lead back to where it has been.</li>"
        "</ul>"
    )
    st.caption("The study **What each part is worth** on Experiments has the rest.")
    frame.end(questions.worth(dict(moves.changed)), lesson().inner_without_memory.workspace)


def breakdown(frame: Frame) -> None:
    workspace, plan, (start, end) = lesson().outer.workspace, best_plan(), BREAKDOWN
    instance = workspace.instance
    frame.say(
        "When a machine breaks down",
        f"The plan ends at {number(measure(instance, plan).makespan)}, but at time {number(start)} "
        f"a machine stops until {number(end)}. What is finished or running elsewhere stays, and "
        "work that is interrupted is done again. The easy repair is to <b>push everything "
        "later</b>. <b>Planning again</b> may also change machines and orders. On Solve, "
        "<b>What if</b> does this for any shop.",
    )
    with st.spinner("Planning again…"):
        answers = breakdowns()
    machine = st.segmented_control(
        "The machine that is down",
        list(answers),
        format_func=lambda machine: f"The {machine.lower()} is down",
        required=True,
        label_visibility="collapsed",
        **forms.remembered("learn_down", next(iter(answers))),
    )
    answer = answers[machine or next(iter(answers))]
    figure = scenario_gantts(instance, plan, answer, start, 410, with_plan=False)
    views.chart(figure, "learn_breakdown")
    moment = replace(workspace, start=Solution.from_schedule(instance, plan), position=Position())
    frame.end(questions.breakdown(), moment)


def where_next(frame: Frame) -> None:
    frame.say(
        "Where to go next",
        "You have seen how two rows become a schedule, how a tabu list gets a search out of a "
        "local optimum, and why order and machines are decided together. The other pages let you "
        "use that. They all work on the shop that the sidebar shows.",
    )
    for key, purpose in _NEXT.items():
        page = PAGES[key]
        with st.container(horizontal=True, vertical_alignment="center", key=f"learn_to_{key}"):
            icon = f":material/{page.icon}:"
            st.page_link(
                page.script, label=page.label, icon=icon, query_params=state.tab(), width=170
            )
            st.html(f'<p class="lead">{purpose}</p>')
