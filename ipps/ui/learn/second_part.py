"""The lesson's second part: what lies beyond the paper."""

from dataclasses import replace

import streamlit as st

from ipps.formats.workspace import Position
from ipps.model.choices import is_done
from ipps.model.numbers import exact_sum
from ipps.teaching import lesson_excerpts
from ipps.teaching.frames.excerpt import Excerpt
from ipps.teaching.lesson import critical_run, lesson, rule_run, way_change
from ipps.teaching.markup import number
from ipps.ui.learn.frame import Frame
from ipps.ui.widgets import step_link


def ways(frame: Frame) -> None:
    walk = way_change()
    instance, records = walk.workspace.instance, walk.records
    (choice,), lever = instance.choices, instance.parts[0]
    fast, slow = (
        exact_sum(
            min(operation.times.values())
            for operation in lever.operations
            if operation.when and is_done(operation, {choice.name: way})
        )
        for way in choice.ways
    )
    frame.say(
        "The fastest way is not always the best",
        f"A plan may also choose <b>which</b> operations to do. The lever's slot is milled in "
        f"{number(fast)}, or broached and deburred in {number(slow)}. As the mill is crowded, the "
        f"slower <b>way</b> gives {number(records[1].value)} instead of "
        f"{number(records[0].value)}. A third row holds the ways: <b>our extension</b>, not the "
        "paper's.",
    )
    place = frame.play(lesson_excerpts.ways(), 1, plain=False)
    frame.link(walk.at(place), step_link.PLANS)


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
    frame.link(replace(frames.run, position=Position(frame.play(Excerpt(frames), 1))))


def critical_path(frame: Frame) -> None:
    frame.say(
        "A search that knows where to look",
        "The paper draws its moves blindly. But only the <b>critical path</b>, in red, holds the "
        "makespan up. In the <b>disjunctive graph</b> arcs give the order within each part and on "
        "each machine, and a <b>block</b> is a stretch of the path on one machine. This search "
        "tries only moves on that path, and <b>estimates</b> them without decoding. You see one "
        "run; the full method makes many, started between the best schedules so far.",
    )
    with st.spinner("Compiling this search for this computer. That takes some seconds, once."):
        frames = critical_run()
    place = frame.play(Excerpt(frames), 1, panels=["candidates", "tabu-list"])
    frame.link(replace(frames.run, position=Position(place)))
