"""A question as HTML: open, or with the verdict on an answer. Its styles are in `question.css`."""

from collections.abc import Callable, Iterable
from html import escape
from pathlib import Path

from ipps.teaching.quiz.bank import label
from ipps.teaching.quiz.question import LETTERS, Question

STYLE = Path(__file__).with_name("question.css")


def _frame(question: Question, number: int, options: Iterable[str], below: str = "") -> str:
    return (
        f'<article class="question"><div><h2>Question {number} '
        f"<small>{escape(label(question.kind))}</small></h2><p>{escape(question.text)}</p>"
        f'<div class="figure">{question.picture}</div></div>'
        f'<div><div class="options" role="group" aria-label="Options of question {number}">'
        f"{''.join(options)}</div>{below}</div></article>"
    )


def _option(question: Question, index: int) -> str:
    return f"<b>{LETTERS[index]}</b><span>{escape(question.options[index].text)}</span>"


def asked(question: Question, number: int, control: Callable[[int, str], str] | None = None) -> str:
    """Nothing in it tells the answer. `control` wraps an option, by its index and its HTML."""
    wrap = control or (lambda _, html: f'<div class="option">{html}</div>')
    options = (wrap(index, _option(question, index)) for index in range(len(question.options)))
    return _frame(question, number, options)


def answered(question: Question, number: int, pick: int | None) -> str:
    """With the right option marked, and the mistake that `pick` made, if any."""
    options = []
    for index in range(len(question.options)):
        style, mark = "", ""
        if index == question.answer:
            style, mark = " right", "<i>✓ right</i>"
            if pick is None:  # Green would look like a point won.
                style, mark = "", "<i>the right answer</i>"
        elif index == pick:
            style, mark = " wrong", "<i>✗ yours</i>"
        options.append(f'<div class="option{style}">{_option(question, index)}{mark}</div>')
    verdict = "<b>Right.</b>"
    if pick != question.answer:
        verdict = f"<b>{LETTERS[question.answer]} is right.</b>"
    lines = [f"{verdict} {escape(question.reason)}"]
    if pick is not None and pick != question.answer:
        lines.insert(0, f"<b>Not {LETTERS[pick]}.</b> {escape(question.options[pick].mistake)}")
    elif pick is None:
        lines.insert(0, "<b>You left this question open.</b>")
    said = "".join(f"<p>{line}</p>" for line in lines)
    return _frame(question, number, options, f'<div class="reason" role="status">{said}</div>')
