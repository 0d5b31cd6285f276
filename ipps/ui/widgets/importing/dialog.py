"""The reading of a file beside what came out of it, with all that the user may change."""

from collections.abc import Sequence

import streamlit as st

from ipps.charts import network
from ipps.charts.theme import shortened
from ipps.errors import InputError
from ipps.formats import zero_times
from ipps.formats.layouts import LAYOUTS, NAMES
from ipps.formats.opening.notes import capital, listed
from ipps.formats.opening.options import Options, Question, StartNeeded
from ipps.formats.recognising import Reading
from ipps.formats.tables.table import ColumnsNeeded
from ipps.model.instance import Instance
from ipps.model.limits import MAX_STEPPER_OPERATIONS
from ipps.ui.text import md, md_error
from ipps.ui.widgets import forms, views
from ipps.ui.widgets.importing import excerpts, planning
from ipps.ui.widgets.importing.upload import PASTED, Upload

OPEN_FOR = "reading_dialog"  # In the session's state: the key of the uploader whose dialog is open.
_AUTOMATIC = ""


def _close(upload: Upload) -> None:
    upload.cancel()
    st.session_state.pop(OPEN_FOR, None)


def show(upload: Upload) -> None:
    """Without files, it asks for text."""
    title = (
        f"How {md(shortened(upload.name, 60))} was read" if upload.contents else "Paste an instance"
    )
    st.dialog(title, width="large", on_dismiss=lambda: _close(upload))(_content)(upload)


def show_notes(notes: Sequence[str]) -> None:
    warnings = [note for note in notes if note.startswith("Warning")]
    for warning in warnings:
        st.warning(md(warning))
    if others := [note for note in notes if note not in warnings]:
        st.caption("\n".join(f"- {md(note)}" for note in others))


def _content(upload: Upload) -> None:
    if not (reading := upload.reading):
        _ask_for_text(upload)
        return
    _choices(upload, reading)
    planning.show(upload, reading)
    left, right = st.columns([3, 2])
    with left:
        excerpts.show(upload, reading.found.excerpts, f"reading_rows_{upload.count}")
    with right, st.container(key="reading_result"):
        if reading.instance:
            _outcome(upload, reading.instance)
        elif reading.error:
            _refusal(upload, reading.error)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.code(upload.command(), language=None, wrap_lines=True, width="stretch")
        label = "Use this reading" if reading.instance else "Close"
        if st.button(label, "reading_done", type="primary" if reading.instance else "secondary"):
            if reading.instance:
                upload.confirm()
            _close(upload)
            st.rerun()


def _ask_for_text(upload: Upload) -> None:
    with st.form("reading_paste", border=False):
        text = st.text_area(
            "Cells from a spreadsheet, or the text of any file that ipps reads",
            height=320,
            placeholder="Job 1: M2[6] -> M1[4]\nJob 2: M1[3] -> M3[8] -> M2[5]",
        )
        if st.form_submit_button("Read it", type="primary") and text.strip():
            upload.take([(PASTED, text.encode(errors="replace"))])
            st.rerun()


def _choices(upload: Upload, reading: Reading) -> None:
    options = upload.options

    def choice(label: str, name: str, labels: dict[str, str], width: int) -> None:
        def change(value: str) -> None:
            upload.change(**{name: value or None})

        current = str(getattr(options, name) or _AUTOMATIC)
        binding = forms.bound(
            f"reading_{name}", current if current in labels else _AUTOMATIC, change
        )
        st.selectbox(label, list(labels), format_func=labels.__getitem__, width=width, **binding)

    found = reading.layout.label if reading.layout and not options.layout else "by the file"
    layouts = {name: capital(LAYOUTS[name].label) for name in NAMES if name in LAYOUTS}
    header_rows = [e.header_row for e in reading.found.excerpts if e.header_row is not None]
    with st.container(horizontal=True, vertical_alignment="bottom", key="reading_top"):
        choice("Layout", "layout", {_AUTOMATIC: f"Automatic: {found}"} | layouts, 390)
        if len(reading.sheets) > 1:
            sheets = {sheet: shortened(sheet, 40) for sheet in reading.sheets if sheet}
            choice("Sheet", "sheet", {_AUTOMATIC: "Automatic"} | sheets, 160)
        st.number_input(
            "Header row",
            min_value=0,
            value=None,
            placeholder=f"Automatic: {header_rows[0]}" if header_rows else "Automatic",
            help="The number of the row that names the columns, or 0 if none does.",
            width=175,
            **forms.bound(
                "reading_header_row", options.header_row, lambda row: upload.change(header_row=row)
            ),
        )
        if (
            options.rows
            or options.layout in ("flow-shop", "open-shop")
            or (reading.layout and reading.layout.name == "flow-shop")
        ):
            rows = {
                _AUTOMATIC: "Automatic",
                "jobs": "Jobs",
                "machines": "Machines",
                "operations": "Operations",
            }
            choice("The rows are", "rows", rows, 140)
        with st.popover("Add a file", icon=":material/add:", type="tertiary"):
            _further_file(upload)
        if options != Options():
            st.button(
                "Start again",
                "reading_reset",
                on_click=upload.choose,
                args=[Options()],
                type="tertiary",
                icon=":material/restart_alt:",
            )


def _further_file(upload: Upload) -> None:
    widget = f"reading_further_{upload.count}"

    def add() -> None:
        if file := st.session_state.get(widget):
            upload.take([*upload.contents, (file.name, file.getvalue())])

    st.file_uploader(
        "Orders, shifts, set-up times, a second matrix, or LEKIN's machines",
        key=widget,
        on_change=add,
    )


def _outcome(upload: Upload, instance: Instance) -> None:
    sizes = {
        "part": len(instance.parts),
        "machine": len(instance.machines),
        "operation": instance.tor,
    }
    counts = (f"<span><b>{n:,}</b> {noun}{'s' * (n != 1)}</span>" for noun, n in sizes.items())
    st.html(f'<p class="reading-counts">{" ".join(counts)}</p>')
    first = instance.parts[0]
    if len(first.operations) <= MAX_STEPPER_OPERATIONS:
        views.chart(network.networks(instance, parts=[first]), "reading_network")
    if upload.options.drop_zero_times or zero_times.count(instance):
        binding = forms.bound(
            "reading_zeros",
            upload.options.drop_zero_times,
            lambda on: upload.change(drop_zero_times=on),
        )
        st.toggle("Leave out the operations of time 0", **binding)
    show_notes(instance.notes)


def _refusal(upload: Upload, error: InputError) -> None:
    if isinstance(error, StartNeeded):
        seen = md(capital(str(InputError(error.seen))))
        st.info(f"**When does the plan start?** Give it above, under Start.\n\n{seen}.")
        return
    missing = error.missing if isinstance(error, ColumnsNeeded) else ()
    if not isinstance(error, Question) or not (error.offers or missing):
        st.error(f"**This reading fails.**\n\n{md_error(error)}")
        return
    ask = "Which is meant?" if error.offers else f"Choose the {listed(missing)} above the columns."
    st.info(f"**{ask}**\n\n{md(capital(str(InputError(error.seen))))}.")
    with st.container(key="reading_offers"):
        for number, (meaning, options) in enumerate(error.offers):
            columns = [str(c) for c in options.columns.values() if isinstance(c, str)]
            named = f"{listed(columns)}: {meaning}" if columns else capital(meaning)
            st.button(
                md(named),
                f"reading_offer_{number}",
                on_click=upload.choose,
                args=[upload.options | options],
                width="stretch",
            )
