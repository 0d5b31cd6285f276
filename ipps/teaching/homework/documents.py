"""The HTML files of a homework: each student's questions, their feedback, and the class's chart."""

import io
import re
import zipfile
from collections.abc import Mapping
from functools import cache, partial
from html import escape
from pathlib import Path

import msgspec

from ipps.model.numbers import counted
from ipps.resources import PLAYER
from ipps.teaching.homework.grading import Grades, Mark
from ipps.teaching.homework.stored import Answers, Key, Sheet
from ipps.teaching.markup import name
from ipps.teaching.quiz import view
from ipps.teaching.quiz.bank import label

_HERE = Path(__file__).parent
_LONGEST_STEM = 40  # characters; even at four bytes each, any file system takes that


def file_stem(number: int, sheet: Sheet) -> str:
    """The number keeps namesakes apart, and keeps a name from being one that Windows reserves."""
    letters = re.sub(r"\W+", "-", sheet.name).strip("-")[:_LONGEST_STEM]
    return f"{number:03}-{letters}".rstrip("-")


def student_files(key: Key) -> dict[str, bytes]:
    stems = ((file_stem(number, sheet), sheet) for number, sheet in enumerate(key.sheets, 1))
    return {f"{stem}.html": _student_page(key, sheet, stem) for stem, sheet in stems}


def feedback_files(grades: Grades) -> dict[str, bytes]:
    return {
        f"{file_stem(number, mark.sheet)}-feedback.html": _feedback_page(grades.title, mark)
        for number, mark in enumerate(grades.marks, 1)
        if mark.answers is not None
    }


def kinds_chart(grades: Grades) -> str:
    """A bar for each kind, the worst first."""
    rows = "".join(
        f'<tr><th scope="row">{escape(label(kind))}</th><td><div class="bar">'
        f'<div style="width:{wrong / asked:.1%}"></div></div></td>'
        f"<td><b>{100 * wrong / asked:.0f}&nbsp;%</b> wrong ({wrong:,} of {asked:,})</td></tr>"
        for kind, wrong, asked in grades.by_kind()
    )
    return f'<table class="scores" aria-label="Wrong answers by kind">{rows}</table>'


def class_page(grades: Grades) -> bytes:
    problems = "".join(f"<li>{escape(str(problem))}</li>" for problem in grades.problems)
    body = (
        f"<h1>{name(grades.title)}: what the class got wrong</h1><p>{grades.summary} "
        f"A question that was left open counts as wrong.</p>{kinds_chart(grades)}"
    )
    return _page(grades.title, body + f"<h2>To look into</h2><ul>{problems}</ul>" * bool(problems))


def zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, data in files.items():
            archive.writestr(path, data)
    return buffer.getvalue()


def _radio(number: int, index: int, html: str) -> str:
    box = f'<input type="radio" name="q{number}" value="{index}">'
    return f'<label class="option">{box}{html}</label>'


def _student_page(key: Key, sheet: Sheet, stem: str) -> bytes:
    questions = sheet.questions
    blank = Answers(homework=key.homework, sheet=sheet.id, name=sheet.name, answers=[])
    asked = (view.asked(q, n, partial(_radio, n)) for n, q in enumerate(questions, 1))
    script = (_HERE / "answering.js").read_text("utf-8")
    body = (
        f"<h1>{name(key.title)}</h1><p>For <b>{name(sheet.name)}</b>: "
        f"{counted(len(questions), 'question')}, each with one right answer. When you have "
        "finished, press <b>Save my answers</b>, and hand in the small file that it saves.</p>"
        "<noscript><p><b>To save your answers, open this file in a browser with JavaScript.</b>"
        "</p></noscript>"
        f'<form autocomplete="off" data-file="{escape(stem)}-answers.json" '
        f'data-blank="{escape(msgspec.json.encode(blank).decode())}">{"".join(asked)}'
        '<footer><button type="submit">Save my answers</button><span role="status" id="progress">'
        f'</span></footer></form><script type="module">{script}</script>'
    )
    return _page(f"{key.title}: {sheet.name}", body)


def _feedback_page(title: str, mark: Mark) -> bytes:
    picks = zip(mark.questions, mark.answers or (), strict=True)
    blank = list(mark.answers or ()).count(None)
    body = (
        f"<h1>{name(title)}: feedback</h1><p>For <b>{name(mark.sheet.name)}</b>: "
        f"<b>{mark.score} of {len(mark.questions)}</b> right."
        + f" You left {counted(blank, 'question')} open." * bool(blank)
        + "</p>"
        + "".join(view.answered(q, n, pick) for n, (q, pick) in enumerate(picks, 1))
    )
    return _page(f"Feedback: {mark.sheet.name}", body)


@cache
def _style() -> str:
    sheets = PLAYER / "colours.css", view.STYLE, _HERE / "documents.css"
    return "".join(sheet.read_text("utf-8") for sheet in sheets)


def _page(title: str, body: str) -> bytes:
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(title)}</title><link rel="icon" href="data:,"><style>{_style()}</style>'
        f"</head><body><main>{body}</main></body></html>"
    ).encode(errors="replace")
