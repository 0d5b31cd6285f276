"""Open an instance file: show what was assumed, and ask where the headers do not say enough."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st

from ipps.charts.theme import shortened
from ipps.errors import InputError
from ipps.formats import files
from ipps.formats.opening.grid import letter
from ipps.formats.tables.header_words import INSTANCE_ROLES
from ipps.formats.tables.table import Columns, ColumnsNeeded
from ipps.formats.tables.table_export import TEMPLATE
from ipps.model.instance import Instance
from ipps.teaching import markup
from ipps.ui.session import state
from ipps.ui.text import md, md_error
from ipps.ui.widgets import exporting, forms

_MAIN_ROLES = ("part", "operation", "machine", "time", "after")
_NO_COLUMN = -1
_WITHOUT = {
    "part": "Choose a column",
    "operation": "None: one per row",
    "machine": "None: a column each",
    "time": "None: under machines",
    "after": "None: parts are chains",
}
_CHOICE_WIDTH = 185  # pixels


@dataclass
class _Upload:
    """The latest file. It is kept here, because an uploader forgets it on a page switch."""

    count: int = 0
    name: str = ""
    data: bytes = b""
    instance: Instance | None = None
    error: InputError | None = None
    question: ColumnsNeeded | None = None  # for any table, so that its columns can be corrected
    delivered: bool = True

    def read(self, columns: Columns) -> None:
        self.count += 1
        self.instance, self.error, self.delivered = None, None, False
        try:
            self.instance = files.read_bytes(self.data, self.name, columns=columns)
        except InputError as error:
            self.error = error.with_traceback(None)
        self.question = files.column_question(self.data, columns)


def upload_instance(key: str) -> Instance | None:
    """The instance in a new file, once: in the run in which it was read."""
    upload = state.kept(key, _Upload)
    widget = f"{key}_file_{upload.count}"  # A new uploader each time takes the same file again.

    def take() -> None:
        if file := st.session_state[widget]:
            upload.name, upload.data = file.name, file.getvalue()
            upload.read({})

    st.file_uploader(
        "Instance file",
        key=widget,
        on_change=take,
        help="A table (xlsx, CSV or TSV) with a row per operation and machine, or with a column "
        "per machine; JSON from ipps; or an .fjs, OR-Library, Taillard or arc-list benchmark file.",
    )
    fresh = None if upload.delivered else upload.instance
    upload.delivered = True
    name = md(shortened(upload.name, 40))
    if isinstance(upload.error, ColumnsNeeded):
        st.info(f"**Which column of {name} is which?**\n\n{md_error(upload.error)}")
        _ask(upload, upload.error, key)
    elif upload.error or fresh or upload.instance == state.instance():
        if upload.error:
            st.error(f"**{name} was not opened.**\n\n{md_error(upload.error)}")
        elif upload.instance:
            st.success(f"Opened {name}")
            show_notes(upload.instance.notes)
        if upload.question:
            with st.expander("Choose the columns", key=f"{key}_columns_{upload.count}"):
                _ask(upload, upload.question, key)
    with st.popover(
        "Download a template", icon=":material/table:", type="tertiary", key=f"{key}_template"
    ):
        st.caption("A small table to fill in.")
        for format_name in ("xlsx", "csv"):
            make = partial(files.to_bytes, TEMPLATE, format_name)
            exporting.file_button(make, "ipps template", format_name, f"{key}_template")
    return fresh


def show_notes(notes: Sequence[str]) -> None:
    warnings = [note for note in notes if note.startswith("Warning")]
    for warning in warnings:
        st.warning(md(warning))
    if others := [note for note in notes if note not in warnings]:
        st.caption("\n".join(f"- {md(note)}" for note in others))


def _ask(upload: _Upload, question: ColumnsNeeded, key: str) -> None:
    labels = {c: f"{letter(c)}: {shortened(header)}" for c, header in enumerate(question.headers)}
    rows = ([markup.name(shortened(text)) for text in row] for row in question.sample[:3])
    preview = markup.table(list(map(markup.name, labels.values())), rows)
    st.html(f'<div class="scroll" style="white-space: nowrap">{preview}</div>')
    answers = state.kept_for(f"{key}_answers", upload.count, lambda: dict(question.guesses))

    def choose(role: str) -> None:
        options = {_NO_COLUMN: _WITHOUT.get(role, "None")} | labels
        remember = partial(answers.__setitem__, role)
        st.selectbox(
            INSTANCE_ROLES[role].label,
            list(options),
            format_func=options.__getitem__,
            width=_CHOICE_WIDTH,
            **forms.bound(f"{key}_{role}_{upload.count}", answers.get(role, _NO_COLUMN), remember),
        )

    def read() -> None:
        chosen = {role: column for role, column in answers.items() if column != _NO_COLUMN}
        upload.read(dict.fromkeys(INSTANCE_ROLES) | chosen)

    with st.container(horizontal=True, gap="xsmall"):
        for role in _MAIN_ROLES:
            choose(role)
    if st.toggle("Dates, weights and more", key=f"{key}_more"):
        with st.container(horizontal=True, gap="xsmall"):
            for role in (role for role in INSTANCE_ROLES if role not in _MAIN_ROLES):
                choose(role)
    st.button("Read the table", f"{key}_read", on_click=read, type="primary")
