"""The lesson's chapters: a few words, and a picture of a real run."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ipps.charts.convergence import convergence
from ipps.charts.gantt import gantt
from ipps.charts.network import networks
from ipps.formats.workspace import Workspace
from ipps.model.counting import count_plans, count_routes
from ipps.model.numbers import counted, show
from ipps.model.objectives import measure
from ipps.model.schedule import Solution
from ipps.search.decoding import decode
from ipps.search.records import Event, Iteration
from ipps.teaching import panels, walks
from ipps.teaching.explaining import effect, number, rejected_best, why
from ipps.teaching.lesson import lesson
from ipps.teaching.markup import Badges, tag
from ipps.teaching.pseudocode import deciding_line
from ipps.teaching.walks import Walk
from ipps.ui.widgets import forms, moments, results, views

_MEASURE = "Makespan"


@dataclass(frozen=True)
class Frame:
    """The places beside the Back and Next buttons that a chapter fills."""

    heading: DeltaGenerator
    links: DeltaGenerator

    def say(self, heading: str, text: str) -> None:
        self.heading.html(f'<h2 class="chapter">{heading}</h2>')
        st.html(f'<p class="lead">{text}</p>')

    def link(self, moment: Workspace, view: str, label: str = "Open on the Step page") -> None:
        with self.links:
            moments.step_button(label, f"learn_open_{moment.method}", moment, view)


def choices(frame: Frame) -> None:
    walk = lesson().outer
    instance, start = walk.workspace.instance, walk.records[0].solution
    part, badges = instance.parts[0], Badges(instance)
    first, *branches = part.operations
    frame.say(
        "One part, many ways to make it",
        "A workshop makes three bike parts. The hub is cut first, then turned and drilled in "
        f"either order: it has {count_plans(part)} <b>process plans</b>. Some of its operations "
        f"have a choice of machine: it has {count_routes(part)} <b>routes</b>. Try them, and watch "
        "the <b>makespan</b>, the time when the last part is done.",
    )
    frame.link(walk.at(0), moments.PLANS)
    priorities, machines = list(start.priorities), list(start.machines)
    with st.container(horizontal=True, gap="medium"):
        orders = [(first, *branches), (first, *reversed(branches))]
        plans = [" → ".join(operation.name for operation in order) for order in orders]
        usual = int(priorities[2] > priorities[1])
        binding = forms.remembered("learn_plan", plans[usual])
        if st.segmented_control("Process plan", plans, required=True, **binding) != plans[usual]:
            priorities[1], priorities[2] = priorities[2], priorities[1]
        for index, operation in enumerate(part.operations):
            if len(times := operation.times) > 1:
                labels = {name: f"{name}, time {show(time)}" for name, time in times.items()}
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
        views.chart(networks(instance, schedule, [part], height=340), "learn_network")
    with right:
        makespan = number(measure(instance, schedule).makespan)
        st.html(f'<p class="caption">The whole shop: makespan {makespan}</p>')
        until = 1.4 * walk.records[0].value
        figure = gantt(instance, schedule, until=until, critical=False, height=340)
        views.chart(figure, "learn_gantt")


def decoding(frame: Frame) -> None:
    walk = lesson().outer
    instance, start = walk.workspace.instance, walk.records[0]
    frame.say(
        "Two rows hold every decision",
        "A solution gives each operation a <b>priority</b> and a <b>machine</b>. The "
        "<b>decoder</b> turns it into a schedule: of the operations that are ready, it takes the "
        "highest priority and starts it as early as it can. Place them one by one.",
    )
    frame.link(walk.at(0), moments.DECODER)
    results.decoder(
        instance, start.solution, start.schedule, "learn_decoder", start.value, with_rows=True
    )


def descent(frame: Frame) -> None:
    walk = lesson().inner_without_memory
    stuck = walks.bottom(walk.records)
    frame.say(
        "Going only downhill gets stuck",
        "A <b>move</b> sends one operation to another machine. Plain descent tries each move and "
        f"takes the best, for as long as it helps. It gets from {number(walk.records[0].value)} to "
        f"{number(walk.records[stuck].value)}, and there every move is worse: a <b>local "
        f"optimum</b>. Yet other machines would give {number(lesson().inner.records[-1].best)}.",
    )
    index = _scrubber("descent", stuck, stuck)
    frame.link(walk.at(index + 1), moments.CONVERGENCE)
    now, ahead = walk.records[index], walk.records[index + 1]
    best = number(ahead.value)
    story = f"{tag('↘ downhill', 'blue')} The best move leads to {best}, so descent goes on."
    if index == stuck:
        story = f"{tag('■ stuck', 'red')} Even the best move gives {best}, so descent stops here."
    _picture(walk, index, story, panels.neighbours(now, ahead))


def cycling(frame: Frame) -> None:
    walk = lesson().inner_without_memory
    again = walks.revisits(walk.records)
    frame.say(
        "Going uphill is not enough",
        "Now let the same walk take the best move <b>even when it is worse</b>. It climbs out of "
        "the dip, but then the best move is the one straight back. With no memory it goes round "
        f"in circles: {len(again)} of its {counted(len(walk.records) - 1, 'move')} reach a "
        "solution that it has seen before.",
    )
    index = _scrubber("cycling", len(walk.records) - 1, len(walk.records) - 1, least=1)
    frame.link(walk.at(index), moments.CONVERGENCE)
    before, now = walk.records[index - 1 : index + 1]
    move = Badges(now.loop.instance).move(now.candidate(now.chosen or 0).entry)
    story = f"{panels.event_tags(before, now)} The best move is {move}, with {number(now.value)}."
    if index in again:
        story = f"{tag('↺ again', 'red')} {move} leads back to iteration {again[index]}'s solution."
    _picture(walk, index, story, panels.candidates(now))


def tabu_list(frame: Frame) -> None:
    walk = lesson().inner
    length = counted(walk.records[0].loop.rules.tabu_length, "iteration")
    stuck = walk.records[walks.bottom(walk.records)]
    frame.say(
        "A short memory gets it out",
        f"The <b>tabu list</b> forbids undoing a move for {length}. The same walk now cannot slide "
        f"back at iteration {walk.first_rejection}. It has to press on over the hill, and by "
        f"iteration {walk.best} it has left {number(stuck.value)} behind for "
        f"{number(walk.records[walk.best].value)}. Drag the slider to follow it.",
    )
    _watch(frame, walk, _scrubber("tabu", walk.best, walk.first_rejection, least=1), _why_in_brief)


def aspiration(frame: Frame) -> None:
    walk = lesson().outer
    frame.say(
        "Break the rule for a new record",
        "So far we changed machines: that is the <b>inner loop</b>. The <b>outer loop</b> swaps "
        "two priorities, values each swap by an inner loop, and has a tabu list of its own. In "
        "both, a tabu move is allowed if it beats the best value so far, the <b>aspiration "
        "level</b>: it must lead somewhere new.",
    )
    first = walk.first_with(Event.ASPIRATION)
    _watch(frame, walk, _scrubber("aspiration", len(walk.records) - 1, first, least=1), why)


def integration(frame: Frame) -> None:
    together, in_turn = lesson().outer, lesson().hierarchical
    instance = together.workspace.instance
    ends = [walk.records[walk.best] for walk in (in_turn, together)]
    work = [sum(measure(instance, end.schedule).loads.values()) for end in ends]
    frame.say(
        "Deciding together beats deciding in turn",
        "<b>Hierarchical</b> planning first picks machines that level the loads, and only then "
        f"schedules. Blind to the schedule, it chose slow machines here: {number(work[0])} units "
        f"of work against {number(work[1])}. The <b>integrated</b> search judges every choice by "
        f"the schedule, and ends {100 * (1 - ends[1].value / ends[0].value):.0f} % sooner.",
    )
    until = max(end.value for end in ends)
    for label, walk, end in zip(
        ("Hierarchical", "Integrated"), (in_turn, together), ends, strict=True
    ):
        frame.link(walk.at(walk.best), moments.GANTT, label)
        st.html(f'<p class="caption">{label}: makespan {number(end.value)}</p>')
        figure = gantt(instance, end.schedule, until=until, critical=False, height=215)
        views.chart(figure, f"learn_{label}")


def step_page(frame: Frame) -> None:
    walk = lesson().outer
    index = walk.first_rejection
    before, now = walk.records[index - 1 : index + 1]
    frame.say(
        "Now you can read the Step page",
        "Read it from left to right: the <b>candidates</b> that were valued, the <b>tabu list</b> "
        "after the move, the <b>aspiration level</b>, and the <b>stall count</b> that ends the "
        "search. There, a click on a candidate opens its inner loop.",
    )
    frame.link(walk.at(index), moments.GANTT)
    story = f"{panels.event_tags(before, now)} {why(before, now)} {effect(before, now)}"
    parts = [
        panels.story(story),
        panels.candidates(now),
        panels.tabu_list(before, now),
        panels.levels(before, now, _MEASURE),
        panels.code(now, deciding_line(now)),
        panels.solution_change(before, now),
    ]
    views.board("".join(parts), "learn_board")


def _scrubber(chapter: str, last: int, start: int, least: int = 0) -> int:
    with st.container(key="learn_track"):
        binding = forms.remembered(f"learn_{chapter}_iteration", start)
        return int(st.slider("Iteration", least, last, **binding))


def _watch(
    frame: Frame, walk: Walk, index: int, reason: Callable[[Iteration, Iteration], str]
) -> None:
    frame.link(walk.at(index), moments.CONVERGENCE)
    before, now = walk.records[index - 1 : index + 1]
    story = f"{panels.event_tags(before, now)} {reason(before, now)}"
    _picture(walk, index, story, panels.candidates(now) + panels.tabu_list(before, now), ahead=True)


def _why_in_brief(before: Iteration, now: Iteration) -> str:
    """Like `why`, for a reader who has not met the aspiration level yet."""
    badges, chosen = Badges(now.loop.instance), now.candidate(now.chosen or 0)
    taken = f"{badges.move(chosen.entry)} with {number(chosen.value)}"
    if now.events & Event.ASPIRATION:
        return f"{taken} is tabu, but a new record is too good to miss. More on that next."
    if (best := rejected_best(now)) is not None:
        barred = badges.move(now.candidate(best).entry)
        return f"The best move, {barred}, would undo a recent one. It is tabu, so take {taken}."
    return why(before, now)


def _picture(walk: Walk, index: int, story: str, boxes: str, ahead: bool = False) -> None:
    """The walk up to `index` beside that iteration's panels; with `ahead`, all of the walk."""
    inner = lesson().inner  # The three inner walks share its axes, up to its escape.
    span = walk.records if walk is lesson().outer else inner.records[: inner.best + 1]
    shown = span if ahead else walk.records[: index + 1]
    left, right = st.columns([5, 6], gap="medium")
    with left:
        figure = convergence(
            shown,
            _MEASURE,
            {},
            span=span,
            revisits=list(walks.revisits(shown)),
            mark=(index, f"Iteration {index}") if ahead else None,
            height=400,
        )
        views.chart(figure, "learn_walk")
    with right:
        views.board(panels.story(story) + boxes, "learn_panels", style="small")
