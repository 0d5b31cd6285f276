"""Questions from the bank, one at a time, with a score by kind."""

import secrets
from collections import Counter
from dataclasses import dataclass, field

import streamlit as st

from ipps.model.instance import Instance
from ipps.teaching.markup import soft, tag
from ipps.teaching.quiz import view
from ipps.teaching.quiz.bank import KINDS, Bank, label
from ipps.teaching.quiz.question import Question
from ipps.ui.session import jobs, state
from ipps.ui.text import md
from ipps.ui.widgets import forms, room, views

_JOB = _KEPT = "practice_question"


@dataclass(eq=False)
class _Round:
    bank: Bank
    number: int = 1
    pick: int | None = None
    asked: Counter[str] = field(default_factory=Counter)
    right: Counter[str] = field(default_factory=Counter)

    def answer(self, question: Question, picked: str) -> None:
        """A click names its question, so that a late one cannot answer the next."""
        picks = [f"{self.number}:{index}" for index in range(len(question.options))]
        if self.pick is None and picked in picks:
            self.pick = picks.index(picked)
            self.asked[question.kind] += 1
            self.right[question.kind] += self.pick == question.answer

    def go_on(self) -> None:
        if self.pick is not None:
            self.number, self.pick = self.number + 1, None


def source_inputs(key: str) -> tuple[list[str], Instance | None]:
    """The kinds that were chosen, if any, and the instance to ask about, if any."""
    kinds = st.multiselect(
        "Kinds of question",
        list(KINDS),
        format_func=label,
        placeholder="All kinds",
        **forms.remembered(f"{key}_kinds", []),
    )
    own = st.toggle(
        f"Ask about {md(state.instance().name)}",
        help="Otherwise each question has a small random shop of its own.",
        **forms.remembered(f"{key}_own", False),
    )
    return kinds, state.instance() if own else None


def render() -> None:
    st.html(f"<style>{view.STYLE.read_text('utf-8')}</style>")
    # The buttons come first, so that they stay in one place whatever a question's height.
    buttons, card, score = st.container(horizontal=True), st.container(), st.container()
    onward = buttons.container(width="content")
    buttons.button(
        "Start again", "questions_again", on_click=_start_again, icon=":material/replay:"
    )
    with buttons, st.popover("Choose the questions", icon=":material/filter_list:"):
        kinds, instance = source_inputs("questions")
    now = state.kept_for(
        _KEPT, (kinds, instance), lambda: _Round(Bank(secrets.token_hex(8), kinds, instance))
    )
    which = now, now.number
    with card:
        job = jobs.find(_JOB, which) or jobs.start(
            _JOB, lambda job: now.bank.next(job.monitor), which
        )
        found = jobs.follow(job, lambda _: st.caption("Searching for a question…"), _JOB)
        if found and (question := job.result):
            if now.pick is None:
                room.offer_question(question)
            html = _card(now, question)
            views.clickable(html, "questions_card", lambda picked: now.answer(question, picked))
    onward.button(
        "Next question",
        "questions_next",
        on_click=now.go_on,
        type="primary",
        icon=":material/arrow_forward:",
        disabled=now.pick is None,
    )
    with score:
        if now.asked:
            st.html(_score(now))
        for note in now.bank.notes if found else ():
            st.caption(md(note))


def _start_again() -> None:
    state.visitor().kept.pop(_KEPT, None)


def _card(now: _Round, question: Question) -> str:
    def button(index: int, html: str) -> str:
        return f'<button class="option" data-pick="{now.number}:{index}">{html}</button>'

    if now.pick is None:
        html = view.asked(question, now.number, button)
    else:
        html = view.answered(question, now.number, now.pick)
    return f'<div style="font-size:1.1em">{html}</div>'


def _score(now: _Round) -> str:
    kinds = (
        tag(f"{label(kind)}: {now.right[kind]} of {count}", "green" * (now.right[kind] == count))
        for kind, count in now.asked.items()
    )
    total = f"<b>Score: {now.right.total()} of {now.asked.total()}</b>"
    return f'<p class="caption" data-score>{total} {soft("·")} {" ".join(kinds)}</p>'
