"""The lesson's first part, for ten minutes: a few words each, and a picture of a real run."""

from dataclasses import replace

import streamlit as st

from ipps.charts.gantt import gantt
from ipps.model.counting import count_plans, count_routes
from ipps.model.numbers import counted, show
from ipps.model.schedule import Solution
from ipps.search.records import Event
from ipps.study.stored import protocol_gain
from ipps.teaching import trajectories
from ipps.teaching.lesson import (
    excerpts,
    first_part_rows,
    lesson,
    makespan,
    questions,
    with_gap,
    with_rerouting,
)
from ipps.teaching.markup import name, number
from ipps.ui.learn.frame import Frame
from ipps.ui.widgets import forms, step_link, views


def plans(frame: Frame) -> None:
    walk = lesson().outer
    instance, start = walk.workspace.instance, first_part_rows()[0]
    part = instance.parts[0]
    first, *branches = part.operations
    frame.say(
        "One part, many plans and routes",
        "A workshop makes three bike parts. The hub is cut first, then turned and drilled in "
        f"either order: it has {count_plans(part)} <b>process plans</b>. Some of its operations "
        f"have a choice of machine: it has {count_routes(part)} <b>routes</b>. Try them, and watch "
        "the <b>makespan</b>, the time when the last part is done.",
    )
    priorities, machines = list(start.priorities), list(start.machines)
    with st.container(horizontal=True, gap="medium"):
        orders = [(first, *branches), (first, *reversed(branches))]
        labelled = [" → ".join(operation.name for operation in order) for order in orders]
        usual = int(priorities[2] > priorities[1])
        binding = forms.remembered("learn_plan", labelled[usual])
        if (
            st.segmented_control("Process plan", labelled, required=True, **binding)
            != labelled[usual]
        ):
            priorities[1], priorities[2] = priorities[2], priorities[1]
        for index, operation in enumerate(part.operations):
            if len(times := operation.times) > 1:
                labels = {where: f"{where}, time {show(time)}" for where, time in times.items()}
                machines[index] = (
                    st.segmented_control(
                        f"Machine for {operation.name}",
                        list(times),
                        format_func=labels.__getitem__,
                        required=True,
                        **forms.remembered(f"learn_machine_{index}", machines[index]),
                    )
                    or machines[index]
                )
    chosen = Solution(priorities, machines)
    frame.show(instance, chosen, max(makespan(instance, rows) for rows in first_part_rows()))
    frame.end(questions.plans(), replace(walk.at(0), start=chosen), step_link.PLANS)


def decoding(frame: Frame) -> None:
    frame.say(
        "Two rows hold every decision",
        "A solution gives each operation a <b>priority</b> and a <b>machine</b>. The "
        "<b>decoder</b> turns it into a schedule. Of the operations that are ready it takes the "
        "highest priority, and puts it after the last one on its machine, once its part is free. "
        "It <b>never goes back to fill a gap</b>.",
    )
    frame.play(excerpts.decoding(), 0, view="decoder", extras=["rows"])
    frame.end(questions.decoding(), with_gap().at(0), step_link.DECODER)


def descent(frame: Frame) -> None:
    walk = lesson().inner_without_memory
    frame.say(
        "Going only downhill gets stuck",
        "A <b>move</b> sends one operation to another machine, and its <b>value</b> is the "
        "makespan that results. In each <b>iteration</b>, plain descent tries every move and takes "
        "the best, for as long as that helps. Step on until every move is worse: such a solution "
        "is called a <b>local optimum</b>.",
    )
    place = frame.play(excerpts.descent(), 0, panels=["candidates"], extras=["convergence"])
    frame.end(questions.descent(), walk.at(place + 1))


def cycling(frame: Frame) -> None:
    walk = lesson().inner_without_memory
    frame.say(
        "Going uphill is not enough",
        "Now let the same walk take the best of its <b>candidate</b> moves <b>even when that is "
        "worse</b>. Step on from here, where descent stopped. The walk climbs out of the dip, but "
        "then its best move leads straight back.",
    )
    stuck = trajectories.bottom(walk.records)
    place = frame.play(excerpts.cycling(), stuck, panels=["candidates"], extras=["convergence"])
    frame.end(questions.cycling(), walk.at(place))


def tabu_list(frame: Frame) -> None:
    walk = lesson().inner
    length = counted(walk.records[0].loop.rules.tabu_length, "iteration")
    stuck = trajectories.bottom(walk.records)
    frame.say(
        "A short memory gets it out",
        f"The <b>tabu list</b> forbids undoing a move for {length}. A move that is not on it is "
        "<b>admissible</b>. Here is the same walk where descent stopped. Step on: it cannot turn "
        f"back, so it has to cross the hill, and at iteration {walk.best} it reaches "
        f"{number(walk.records[walk.best].value)}.",
    )
    look = {"panels": ["candidates", "tabu-list"], "extras": ["convergence"]}
    place = frame.play(excerpts.tabu_list(), stuck, **look)
    frame.end(questions.tabu_list(), walk.at(place))


def two_loops(frame: Frame) -> None:
    walk = with_rerouting()
    frame.say(
        "A new order needs new machines",
        "So far only machines changed: that search is the <b>inner loop</b>. The <b>outer loop</b> "
        "changes the order, by swapping two priorities. A good swap can look bad with machines "
        "that were picked for the old order, so an inner loop first finds new machines for each "
        "swap. This is the method of <b>a paper by Imanipour and Zegordi</b>, which ipps follows.",
    )
    place = frame.play(excerpts.two_loops(), walk.best, panels=["candidates", "tabu-list"])
    frame.end(questions.two_loops(), walk.at(place))


def aspiration(frame: Frame) -> None:
    walk = lesson().outer
    frame.say(
        "Break the rule for a new record",
        "The tabu list is there to stop the search from going back. A move that beats the best "
        "value so far cannot be going back, so it is allowed even when it is tabu. Such a move is "
        "<b>aspirated</b>, and the best value so far is the <b>aspiration level</b>. Both loops "
        "have this rule.",
    )
    place = frame.play(excerpts.outer_loop(), walk.first_with(Event.ASPIRATION))
    frame.end(questions.aspiration(), walk.at(place))


def integration(frame: Frame) -> None:
    pair = {"Two-stage": lesson().two_stage, "Integrated": lesson().outer}
    instance = lesson().outer.workspace.instance
    fair, ours, levelled = (w.records[w.best] for w in (*pair.values(), lesson().hierarchical))
    slower, faster = trajectories.other_machine(ours.schedule, fair.schedule)
    frame.say(
        "Deciding together beats deciding in turn",
        "Why not pick the machines first, and the order afterwards? The paper tries that with a "
        f"<b>hierarchical</b> method, which evens out the machines' work, and here gets "
        f"{number(levelled.value)}. Our <b>two-stage</b> method also prefers fast machines, and "
        f"gets {number(fair.value)}. The two loops, which are <b>integrated</b>, cut the "
        f"{name(slower.part.lower())} on the slower {name(slower.machine.lower())}. That frees the "
        f"{name(faster.machine.lower())} for the other parts, and gives {number(ours.value)}.",
    )
    columns = st.columns(2, gap="medium")
    for column, (label, walk) in zip(columns, pair.items(), strict=True):
        end = walk.records[walk.best]
        with column:
            st.html(f'<p class="caption"><b>{label}:</b> makespan {number(end.value)}</p>')
            moved = [instance.index_of(slower)]
            figure = gantt(
                instance,
                end.schedule,
                until=fair.value,
                moved=moved,
                moved_label="The difference",
                critical=False,
                height=250,
            )
            views.chart(figure, f"learn_{label}")
    cases = ("hierarchical", "makespan"), ("two-stage", "makespan"), ("two-stage", "flow-time")
    weak, strong, flow = (f"<b>{protocol_gain(*case):.0f}&nbsp;%</b>" for case in cases)
    st.html(
        '<p class="lead">One small shop proves little. On shops like the paper\'s, the integrated '
        f"search's makespan is {weak} below that of the hierarchical method, but only {strong} "
        "below that of two-stage, which could be chance. The average part, though, spends "
        f"{flow} less time in the shop than with two-stage.</p>"
    )
    frame.end(questions.integration(), lesson().outer.at(lesson().outer.best))


def step_page(frame: Frame) -> None:
    walk = lesson().outer
    limit = counted(walk.records[0].loop.rules.stall_limit, "iteration")
    frame.say(
        "Now you can read the Step page",
        "From left to right you see the <b>candidates</b>, the <b>tabu list</b> after the move, "
        f"and the <b>aspiration level</b>. The search ends after {limit} in a row with no new "
        "best. Point at a candidate to preview it. Red underlines the <b>critical path</b>, the "
        "chain of operations that sets the makespan.",
    )
    place = frame.play(excerpts.whole_run(), walk.first_with(Event.UPHILL))
    frame.end(questions.step_page(), walk.at(place))
