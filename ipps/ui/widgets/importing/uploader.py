"""The box that takes an instance's files, and says what became of them."""

from functools import partial

import streamlit as st

from ipps.charts.theme import shortened
from ipps.errors import InputError
from ipps.formats import files, template
from ipps.formats.opening.options import Question
from ipps.formats.tables.table_export import TEMPLATE
from ipps.model.instance import Instance
from ipps.ui.session import state
from ipps.ui.text import md, md_error
from ipps.ui.widgets import exporting
from ipps.ui.widgets.importing import dialog
from ipps.ui.widgets.importing.upload import Upload


def upload_instance(key: str) -> Instance | None:
    """The instance in new files, each time that the user has confirmed a reading of them."""
    upload = state.kept(key, Upload)
    widget = f"{key}_file_{upload.count}"  # A new uploader each time takes the same file again.

    def review() -> None:
        st.session_state[dialog.OPEN_FOR] = key

    def take() -> None:
        if chosen := st.session_state.get(widget):
            upload.take([(file.name, file.getvalue()) for file in chosen])
            if upload.can_be_corrected:
                review()
            else:
                upload.confirm()

    def paste() -> None:
        upload.contents, upload.reading = [], None
        review()

    st.file_uploader(
        "Instance file",
        accept_multiple_files=True,
        key=widget,
        on_change=take,
        help="A table or matrices (xlsx, CSV or text), JSON, MiniZinc data, LEKIN's .job and .mch, "
        "or a benchmark file. Choose several where they belong together.",
    )
    is_current = _status(upload)
    with st.container(horizontal=True, gap="small"):
        if is_current and (
            upload.can_be_corrected or (upload.instance and upload.confirmed is None)
        ):
            label, icon = "See the reading", ":material/fact_check:"
            st.button(label, f"{key}_review", on_click=review, icon=icon, type="tertiary")
        label, icon = "Paste text", ":material/content_paste:"
        st.button(label, f"{key}_paste", on_click=paste, icon=icon, type="tertiary")
        _template(f"{key}_template")
    if st.session_state.get(dialog.OPEN_FOR) == key:
        dialog.show(upload)
    fresh, upload.to_open = upload.to_open, None
    return fresh


def _status(upload: Upload) -> bool:
    """Say what became of the files, unless another instance has been opened since."""
    name = md(shortened(upload.name, 40))
    if upload.reading and (error := upload.reading.error):
        if isinstance(error, Question):
            st.info(f"**{name} needs an answer.**\n\n{md_error(InputError(error.seen))}")
        else:
            st.error(f"**{name} was not opened.**\n\n{md_error(error)}")
        return True
    if upload.instance and upload.confirmed != upload.options:
        st.info(f"{name} is not open yet. See the reading to use it.")
        return True
    if not upload.instance or not (upload.to_open or upload.instance == state.instance()):
        return False
    st.success(f"Opened {name}")
    notes = upload.instance.notes  # The others are in the dialog, if there is one.
    dialog.show_notes([n for n in notes if n.startswith("Warning") or not upload.can_be_corrected])
    return True


def _template(key: str) -> None:
    with st.popover("Download a template", icon=":material/table:", type="tertiary", key=key):
        st.caption("One small table to fill in.")
        for format_name in ("xlsx", "csv"):
            make = partial(files.to_bytes, TEMPLATE, format_name)
            exporting.file_button(make, "ipps template", format_name, key)
        st.caption("Several sheets, with orders, routings, dates and shifts.")
        label = "Planner's workbook (xlsx)"
        exporting.file_button(template.workbook, "ipps workshop", "xlsx", f"{key}_planner", label)
