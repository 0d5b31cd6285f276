"""The lesson's first part, for ten minutes: a few words each, and a picture of a real run."""

import streamlit as st

from ipps.charts.gantt import gantt
from ipps.charts.network import networks
from ipps.model.counting import count_plans, count_routes
from ipps.model.numbers import counted, show
from ipps.model.objectives import measure
from ipps.model.schedule import Solution
from ipps.search.decoding import decode
from ipps.search.records import Event
from ipps.study.stored import protocol_gain
from ipps.teaching import lesson_excerpts, trajectories
from ipps.teaching.lesson import lesson, with_gap
from ipps.teaching.markup import Badges, name, number
from ipps.ui.learn.frame import Frame
from ipps.ui.widgets import forms, step_link, views


def plans(frame: Frame) -> None:
    walk = lesson().outer
    instance, start = walk.workspace.instance, walk.records[0].solution
    part, badges = instance.parts[0], Badges(instance)
    first, *branches = part.operations
    frame.say(
        "One part, many plans and routes",
        "A workshop makes three bike parts. The hub is cut first, then turned and drilled in "
        f"either order: it has {count_plans(part)} <b>process plans</b>. Some of its operations "
        f"have a choice of machine: it has {count_routes(part)} <b>routes</b>. Try them, and watch "
        "the <b>makespan</b>, the time when the last part is done.",
    )
    frame.link(walk.at(0), step_link.PLANS)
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
    schedule = decode(instance, Solution(priorities, machines))
    left, right = st.columns([2, 3], gap="medium")
    with left:
        st.html(f'<p class="caption">The network of {badges.part(part.name)}</p>')
        views.chart(networks(instance, schedule, [part], height=290), "learn_network")
    with right:
        makespan = number(measure(instance, schedule).makespan)
        st.html(f'<p class="caption">The whole shop: makespan {makespan}</p>')
        until = 1.4 * walk.records[0].value
        figure = gantt(instance, schedule, until=until, critical=False, height=290)
        views.chart(figure, "learn_gantt")


def decoding(frame: Frame) -> None:
    frame.say(
        "Two rows hold every decision",
        "A solution gives each operation a <b>priority</b> and a <b>machine</b>. The "
        "<b>decoder</b> turns it into a schedule. Of the operations that are ready it takes the "
        "highest priority, and puts it after the last one on its machine, once its part is free. "
        "It <b>never goes back to fill a gap</b>.",
    )
    frame.link(with_gap().at(0), step_link.DECODER)
    frame.play(lesson_excerpts.decoding(), 0, view="decoder", extras=["rows"])


def descent(frame: Frame) -> None:
    walk = lesson().inner_without_memory
    stuck = trajectories.bottom(walk.records)
    frame.say(
        "Going only downhill gets stuck",
        "A <b>move</b> sends one operation to another machine, and its <b>value</b> is the "
        "makespan that results. In each <b>iteration</b>, plain descent tries every move and takes "
        f"the best, for as long as that helps. It gets from {number(walk.records[0].value)} to "
        f"{number(walk.records[stuck].value)}, where every move is worse: a <b>local optimum</b>. "
        f"Yet other machines would give {number(lesson().inner.records[-1].best)}.",
    )
    place = frame.play(
        lesson_excerpts.descent(), stuck, panels=["candidates"], extras=["convergence"]
    )
    frame.link(walk.at(place + 1))


def cycling(frame: Frame) -> None:
    walk = lesson().inner_without_memory
    again = trajectories.revisits(walk.records)
    frame.say(
        "Going uphill is not enough",
        "Now let the same walk take the best of its <b>candidate</b> moves <b>even when that is "
        "worse</b>. It climbs out of the dip, but then the best move is the one straight back. "
        f"With no memory it goes round in circles: {len(again)} of its "
        f"{counted(len(walk.records) - 1, 'move')} reach a solution that it has seen before.",
    )
    last = len(walk.records) - 1
    place = frame.play(
        lesson_excerpts.cycling(), last, panels=["candidates"], extras=["convergence"]
    )
    frame.link(walk.at(place))


def tabu_list(frame: Frame) -> None:
    walk = lesson().inner
    length = counted(walk.records[0].loop.rules.tabu_length, "iteration")
    stuck = walk.records[trajectories.bottom(walk.records)]
    frame.say(
        "A short memory gets it out",
        f"The <b>tabu list</b> forbids undoing a move for {length}. A move that is not on it is "
        f"<b>admissible</b>. The same walk now cannot slide back at iteration "
        f"{walk.first_rejection}. It has to press on over the hill, and by iteration {walk.best} "
        f"it has left {number(stuck.value)} behind for {number(walk.records[walk.best].value)}. "
        "Step on to follow it.",
    )
    look = {"panels": ["candidates", "tabu-list"], "extras": ["convergence"]}
    frame.link(walk.at(frame.play(lesson_excerpts.tabu_list(), walk.first_rejection, **look)))


def aspiration(frame: Frame) -> None:
    walk = lesson().outer
    frame.say(
        "Break the rule for a new record",
        "So far we changed machines: that is the <b>inner loop</b>. The <b>outer loop</b> swaps "
        "two priorities, values each swap by an inner loop, and has a tabu list of its own. In "
        "both, a tabu move is allowed, or <b>aspirated</b>, if it beats the best value so far, the "
        "<b>aspiration level</b>: it must lead somewhere new.",
    )
    frame.link(walk.at(frame.play(lesson_excerpts.outer_loop(), walk.first_with(Event.ASPIRATION))))


def integration(frame: Frame) -> None:
    pair = {"Two-stage": lesson().two_stage, "Integrated": lesson().outer}
    instance = lesson().outer.workspace.instance
    fair, ours, levelled = (w.records[w.best] for w in (*pair.values(), lesson().hierarchical))
    loads = [measure(instance, end.schedule).loads for end in (fair, ours)]
    slower, faster = trajectories.other_machine(ours.schedule, fair.schedule)
    frame.say(
        "Deciding together beats deciding in turn",
        "Why not pick the machines first? The paper's <b>hierarchical</b> method levels the loads, "
        f"and gets {number(levelled.value)}. A fairer opponent, <b>two-stage</b>, takes the least "
        f"largest load and then the least work, and gets {number(fair.value)}: loads do not show "
        f"who waits for whom. The <b>integrated</b> search cuts the {name(slower.part.lower())} on "
        f"the slower {name(slower.machine.lower())}, so the {name(faster.machine.lower())} holds "
        f"the others up less, and gets {number(ours.value)}.",
    )
    columns = st.columns(2, gap="medium")
    for column, (label, walk), load in zip(columns, pair.items(), loads, strict=True):
        end = walk.records[walk.best]
        frame.link(walk.at(walk.best), label=label)
        with column:
            st.html(
                f'<p class="caption"><b>{label}:</b> makespan {number(end.value)}, largest load '
                f"{show(max(load.values()))}, work {show(sum(load.values()))}</p>"
            )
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
        "below that of two-stage, which could be chance. In the mean time that a part spends in "
        f"the shop, it beats two-stage by {flow}.</p>"
    )


def step_page(frame: Frame) -> None:
    walk = lesson().outer
    limit = counted(walk.records[0].loop.rules.stall_limit, "iteration")
    frame.say(
        "Now you can read the Step page",
        "From left to right: the <b>candidates</b>, the <b>tabu list</b> after the move, and the "
        f"<b>aspiration level</b>. The search ends after {limit} in a row with no new best. Point "
        "at a candidate to preview it. Red underlines the <b>critical path</b>, the chain of "
        "operations that sets the makespan.",
    )
    frame.link(walk.at(frame.play(lesson_excerpts.whole_run(), walk.first_rejection)))
