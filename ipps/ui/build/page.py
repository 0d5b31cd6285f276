"""The Build page: start from something, edit it in tables, and take it away as a file."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ipps.formats import examples, links
from ipps.model.instance import Instance
from ipps.model.limits import MAX_NAME_LENGTH
from ipps.ui.build import draft_copy, summary, tables
from ipps.ui.build.actions import Edit
from ipps.ui.build.history import DraftHistory
from ipps.ui.session import state
from ipps.ui.session.visitors import Unfinished
from ipps.ui.widgets import exporting, forms, generating, importing

_PANEL = "build_panel"
_MOST_COPIED = 1000  # operations
_PANELS = {"Example": "menu_book", "Generate": "casino", "File": "upload_file"}


def render() -> None:
    heading = st.container(horizontal=True, vertical_alignment="center", gap="medium")
    heading.title("Build", width="content")
    toolbar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    with st.container(key="build_start"):
        _start_panel()
    shown = state.instance()
    history = _change()  # The run that should have taken an edit may have been cut short.
    if history.instance != shown:
        st.rerun()
    heading.text_input(
        "Name of the instance",
        max_chars=MAX_NAME_LENGTH,
        label_visibility="collapsed",
        icon=":material/edit:",
        width=356,
        **forms.bound("build_name", history.draft.name, _rename),
    )
    with toolbar:
        _toolbar(history)
    with st.container(horizontal=True, gap="medium", key="build_body"):
        with st.container(key="build_sheets"):
            tables.render(history, on_edit=_change)
        with st.container(key="build_summary"):
            summary.render(history)


def _change(action: Callable[[DraftHistory], None] = lambda _: None) -> DraftHistory:
    """Take the edits in the tables, then act, and put the result in force."""
    visitor = state.visitor()
    history = state.kept_for("build_bench", visitor.drafts_reopened, _first_history)
    table_state, edits = tables.table_state(), tables.new_edits()
    # Streamlit may stop a run at any call into it, or start the next beside it. None is made here.
    with history.lock:
        history.follow(visitor.instance, visitor.lineage)
        begun_anew = history.begun_anew
        for edit in edits:
            history.apply(edit)
        action(history)
        if history.instance != visitor.instance and begun_anew:
            visitor.open_instance(history.instance)
        elif history.instance != visitor.instance:
            visitor.change(instance=history.instance)
        if not history.begun_anew:
            visitor.lineage = history.lineage
        # A valid draft adds little to its instance, so a large one is not worth a second copy.
        worth = history.problems or (history.edited and history.instance.tor <= _MOST_COPIED)
        draft, beside = history.draft if worth else None, links.fingerprint(history.instance)
        copy = draft_copy.DraftCopy(draft, beside, history.begun_anew, table_state.confirmed)
        visitor.draft, visitor.unfinished = draft_copy.to_bytes(copy), _unfinished(history)
    return history


def _unfinished(history: DraftHistory) -> Unfinished | None:
    if not history.problems:
        return None
    name = history.draft.name if history.draft.operations else ""
    return Unfinished(name, draft_copy.fingerprint(history.draft), history.lineage)


def _first_history() -> DraftHistory:
    visitor = state.visitor()
    history = DraftHistory(visitor.instance, visitor.lineage)
    if copy := draft_copy.from_bytes(visitor.draft):
        tables.table_state().confirmed = copy.confirmed | tables.table_state().confirmed
        if copy.draft:
            history.resume(
                copy.draft, copy.begun_anew, copy.beside == links.fingerprint(history.instance)
            )
    elif visitor.draft:
        history.notes = ["Warning: the draft that this tab held is damaged, and was left out."]
    return history


def _apply(edit: Edit) -> None:
    _change(lambda history: history.apply(edit))


def _rename(name: str) -> None:
    _change(lambda history: history.rename(name))


def _open(instance: Instance) -> None:
    visitor = state.visitor()

    def open_both(history: DraftHistory) -> None:
        history.open(instance)
        visitor.open_instance(instance)

    _change(open_both)


def _toolbar(history: DraftHistory) -> None:
    kept = state.visitor().kept
    st.caption("Start from", width="content")
    st.button("Blank", "build_blank", on_click=_start_blank, icon=":material/draft:")
    for panel, icon in _PANELS.items():
        shown = kept.get(_PANEL) == panel
        st.button(
            panel,
            f"build_{panel.lower()}_panel",
            on_click=kept.update,
            args=[{_PANEL: None if shown else panel}],
            type="primary" if shown else "secondary",
            icon=f":material/{icon}:",
        )
    st.space("stretch")
    for action, keys, possible in (
        ("undo", "Mod+Z", history.can_undo),
        ("redo", "Mod+Y", history.can_redo),
    ):
        st.button(
            action.capitalize(),
            f"build_{action}",
            on_click=_apply,
            args=[Edit(action)],
            icon=f":material/{action}:",
            shortcut=keys,
            disabled=not possible,
        )
    exporting.download_instance(history.instance, "build_download")


def _start_blank() -> None:
    state.visitor().kept[_PANEL] = None
    # The visitor's own time of day tells this shop from their others.
    now = datetime.now(UTC) - timedelta(minutes=st.context.timezone_offset or 0)
    _change(lambda history: history.start_blank(f"Shop of {now:%H:%M:%S}"))


def _start_panel() -> None:
    kept = state.visitor().kept
    if not (panel := kept.get(_PANEL)):
        return
    with st.container(border=True):
        if panel == "Example":
            chosen = _example()
        elif panel == "Generate":
            chosen = generating.generate_instance("build_generate", custom=True)
        else:
            chosen = importing.upload_instance("build_upload")
    if chosen:
        _open(chosen)
        if panel != "File":  # A file's notes stay in view.
            kept[_PANEL] = None
        st.rerun()  # The sidebar has been drawn with the instance before.


def _example() -> Instance | None:
    chosen, columns = None, list[DeltaGenerator]()
    for key, example in examples.EXAMPLES.items():
        columns = columns or list(st.columns(4))
        column = columns.pop(0)
        if column.button(examples.load(key).name, f"build_example_{key}", width="stretch"):
            chosen = examples.load(key)
        column.caption(example.summary)
    return chosen
