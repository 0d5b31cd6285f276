"""What a chapter fills: its heading and text, its picture, and the question at its end."""

from dataclasses import dataclass
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ipps.charts.gantt import gantt
from ipps.charts.network import networks
from ipps.formats.workspace import Workspace
from ipps.model.instance import Instance
from ipps.model.objectives import measure
from ipps.model.schedule import Solution
from ipps.search.decoding import decode
from ipps.teaching.frames.excerpt import Excerpt
from ipps.teaching.lesson.questions import Question
from ipps.teaching.markup import Badges, number, tag
from ipps.ui.session import state
from ipps.ui.text import md
from ipps.ui.widgets import room, step_link, views
from ipps.ui.widgets.player import component

_QUESTION_HEIGHT = 52  # pixels, for one row


def _answers() -> dict[str, str]:
    """The option that the reader has picked, by chapter."""
    return state.kept("learn_answers", dict[str, str])


@dataclass(frozen=True)
class Frame:
    chapter: str
    heading: DeltaGenerator

    def say(self, heading: str, text: str) -> None:
        self.heading.html(f'<h2 class="chapter">{heading}</h2>')
        st.html(f'<p class="lead">{text}</p>')

    def play(self, excerpt: Excerpt, start: int, **look: Any) -> int:
        """Returns the iteration that the reader has stepped to."""
        look = {"keys": "focus", "plain": True, "extras": [], "below": _QUESTION_HEIGHT} | look
        return component.show_excerpt("player", self.chapter, excerpt, start, self.chapter, look)

    def show(self, instance: Instance, solution: Solution, until: float) -> None:
        """The first part's network beside the schedule of the whole shop."""
        schedule, part = decode(instance, solution), instance.parts[0]
        left, right = st.columns([3, 2] if instance.choices else [2, 3], gap="medium")
        with left:
            st.html(f'<p class="caption">The network of {Badges(instance).part(part.name)}</p>')
            figure = networks(instance, schedule, [part], height=290, named=False)
            views.chart(figure, "learn_network")
        with right:
            makespan = number(measure(instance, schedule).makespan)
            st.html(f'<p class="caption">The whole shop: makespan {makespan}</p>')
            figure = gantt(instance, schedule, until=until, critical=False, height=290)
            views.chart(figure, "learn_gantt")

    def end(self, question: Question, moment: Workspace, view: str | None = None) -> None:
        """The chapter's question, and beside it the link to its moment on the Step page."""
        room.offer_question(question.for_a_room())
        with st.container(horizontal=True, vertical_alignment="center", key="learn_end"):
            with st.container(
                horizontal=True, vertical_alignment="center", gap="xsmall", key="learn_question"
            ):
                self._ask(question)
            label, key = "Open on the Step page", f"learn_open_{moment.method}"
            step_link.step_button(label, key, moment, view, type="tertiary")

    def _forget(self) -> None:
        _answers().pop(self.chapter, None)

    def _ask(self, question: Question) -> None:
        answers = _answers()
        if self.chapter in answers:
            right = answers[self.chapter] == question.answer
            verdict = tag("✓ Right", "green") if right else tag("✕ Not quite", "red")
            st.container().html(
                f'<p class="caption" role="status">{verdict} {question.explanation}</p>'
            )
            st.button("Ask again", "learn_again", on_click=self._forget)
            return
        st.container().html(f'<p class="caption">{tag("Question", "blue")} {question.text}</p>')
        with st.container(horizontal=True, width="content", gap="xsmall"):
            for index, option in enumerate(question.options):
                key = f"learn_option_{self.chapter}_{index}"
                st.button(md(option), key, on_click=answers.update, args=[{self.chapter: option}])
