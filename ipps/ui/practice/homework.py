"""Making homework for a class, and grading what comes back."""

from functools import partial

import streamlit as st

from ipps.errors import InputError
from ipps.formats.opening.notes import listed
from ipps.formats.spreadsheet_export import XLSX_TYPE, to_csv, to_xlsx
from ipps.model.numbers import counted
from ipps.teaching.homework import documents
from ipps.teaching.homework.assigning import TITLE, assign
from ipps.teaching.homework.grading import Grades, grade
from ipps.teaching.homework.stored import Key, read_key
from ipps.teaching.homework.students import Roster, read_students
from ipps.teaching.markup import name, table
from ipps.teaching.quiz import view
from ipps.teaching.quiz.bank import QUESTIONS
from ipps.ui.practice.questions import source_inputs
from ipps.ui.session import jobs, state
from ipps.ui.text import md, md_error
from ipps.ui.widgets import forms

_MAKING, _GRADING = "homework_making", "homework_grading"
_MOST_PROBLEMS = 30
_download = partial(st.download_button, on_click="ignore", icon=":material/download:")

_Made = tuple[Key, list[str]]


def render() -> None:
    st.html(f"<style>{view.STYLE.read_text('utf-8')}</style>")
    steps = {"Make homework": _make, "Grade homework": _grade}
    binding = forms.remembered("homework_step", "Make homework")
    step = st.segmented_control(
        "Step", list(steps), required=True, label_visibility="collapsed", **binding
    )
    steps[step or "Make homework"]()


def _roster() -> Roster | None:
    file = st.file_uploader(
        "List of students",
        key="homework_students",
        help="CSV or xlsx, as a learning platform exports it.",
    )
    pasted = ""
    if not file:
        # Not `remembered`, which would put the names into the browser's storage.
        kept = state.visitor().kept
        keep = partial(kept.__setitem__, "homework_names")
        binding = forms.bound("homework_names", kept.get("homework_names", ""), keep)
        pasted = st.text_area("Or paste their names, one on each line", height=120, **binding) or ""
    if not file and not pasted.strip():
        return None
    try:
        roster = read_students(file.getvalue() if file else pasted.encode(errors="replace"))
    except InputError as error:
        st.error(f"**The list was not read.**\n\n{md_error(error)}")
        return None
    names = listed([student.name for student in roster.students], 3)
    notes = [note for note in roster.notes if file or note.startswith("Warning")]
    st.caption(md(" ".join([f"{counted(len(roster.students), 'student')}: {names}.", *notes])))
    return roster


def _make() -> None:
    who, what, result = st.columns(3, gap="medium")
    with who:
        roster = _roster()
    with what:
        title = st.text_input("Title", max_chars=100, **forms.remembered("homework_title", TITLE))
        count = forms.setting_input(
            QUESTIONS, forms.remembered("homework_count", QUESTIONS.default)
        )
        kinds, instance = source_inputs("homework")
        pressed = st.button("Make the files", "homework_make", type="primary")

    def work(job: jobs.Job[_Made]) -> _Made:
        report = partial(setattr, job, "progress")
        students = roster.students if roster else []
        with job.monitor.timing(jobs.MAX_SECONDS):
            return assign(
                students, count, kinds, instance, title or TITLE, None, report, job.monitor
            )

    with result:
        if pressed and not roster:
            st.warning("First give a list of students, or paste their names.")
        job = jobs.start(_MAKING, work) if pressed and roster else jobs.find(_MAKING)
        if not job:
            st.markdown(
                "Each student gets one file with questions of their own, which works offline. "
                "They hand in a small file of answers, and you grade those here with the key.\n\n"
                "This is practice and not an exam: ipps itself can solve the questions."
            )
        elif jobs.follow(job, lambda job: st.progress(job.progress or 0.0), _MAKING) and job.result:
            _offer(*job.result)


def _offer(key: Key, notes: list[str]) -> None:
    each = counted(len(key.sheets[0].questions), "question")
    st.success(f"**{md(key.title)}** is ready: {counted(len(key.sheets), 'file')} of {each}.")
    # The same mark in both names shows which key belongs to which files.
    stem = f"homework-{key.homework[:6]}"
    _download("Download the key", key.to_bytes, f"{stem}-key.json", "application/json")
    _download(
        "Download the students' files",
        lambda: documents.zipped(documents.student_files(key)),
        f"{stem}-students.zip",
        "application/zip",
    )
    st.caption(
        "Download both now. The key has the answers, so keep it to yourself. Nothing can be "
        "graded without it, and making the files again gives other questions and another key."
    )
    for note in notes:
        st.caption(md(note))


def _grade() -> None:
    inputs, result = st.columns([1, 2], gap="medium")
    with inputs:
        key_file = st.file_uploader("The key", key="homework_key")
        files = st.file_uploader(
            "The students' answers, or a zip of them", accept_multiple_files=True, key="homework_in"
        )
    with result:
        if not key_file or not files:
            jobs.forget(_GRADING)
            st.markdown(
                "Drop the key and the files that the students handed in. You get a gradebook, "
                "feedback for each student, and a chart of what the class got wrong."
            )
            return

        def work(_: object) -> Grades:
            try:
                key = read_key(key_file.getvalue())
            except InputError as error:
                raise InputError(f"{key_file.name} cannot be the key: {error}") from None
            return grade(key, ((file.name, file.getvalue()) for file in files))

        which = [file.file_id for file in (key_file, *files)]
        job = jobs.find(_GRADING, which) or jobs.start(_GRADING, work, which)
        if jobs.follow(job, lambda _: st.caption("Grading…"), _GRADING) and job.result:
            _show(job.result)


def _show(grades: Grades) -> None:
    st.html(f'<p class="lead">{grades.summary}</p>')
    if grades.graded:
        rows = grades.gradebook()
        with st.container(horizontal=True):
            _download("Gradebook (CSV)", lambda: to_csv(rows), "scores.csv", "text/csv")
            _download(
                "Gradebook (xlsx)", lambda: to_xlsx({"Scores": rows}), "scores.xlsx", XLSX_TYPE
            )
            _download(
                "Feedback",
                lambda: documents.zipped(documents.feedback_files(grades)),
                "scores-feedback.zip",
                "application/zip",
            )
            _download(
                "Chart", partial(documents.class_page, grades), "scores-kinds.html", "text/html"
            )
        st.html(documents.kinds_chart(grades))
    if grades.problems:
        lines = [f"- {md(problem)}" for problem in grades.problems]
        with st.container(height=320 if len(lines) > _MOST_PROBLEMS else "content", border=False):
            st.warning("\n".join(lines))
    scores = (
        [name(mark.sheet.name), f"{mark.score} of {len(mark.questions)}"] for mark in grades.graded
    )
    if grades.graded:
        with st.expander("Each student's score"):
            st.html(table(["Student", "Score"], scores))
