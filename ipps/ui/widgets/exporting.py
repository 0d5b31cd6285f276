"""Download menus for instances, schedules and charts. A file is made only when it is asked for."""

import re
from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st
from plotly.graph_objects import Figure

from ipps.charts import export
from ipps.errors import InputError
from ipps.formats import files, schedules
from ipps.formats.spreadsheet_export import XLSX_TYPE
from ipps.formats.tables import table_export
from ipps.model.instance import Instance
from ipps.model.schedule import Schedule
from ipps.ui.session import state
from ipps.ui.text import md, md_error
from ipps.ui.widgets import modules

_FORMATS = {
    "json": ("JSON", "application/json"),
    "csv": ("CSV", "text/csv"),
    "xlsx": ("Excel (xlsx)", XLSX_TYPE),
    "fjs": ("Benchmark (.fjs)", "text/plain"),
    "ipps": ("AND/OR networks (.ipps)", "text/plain"),
    "html": ("All charts as one HTML file", "text/html"),
}
_SURE_TO_FIT = 10_000  # times and arcs; with more, a file may be too large to read back

# Images are drawn by the copy of Plotly that the page has loaded for its own charts.


def download_instance(instance: Instance, key: str) -> None:
    menu = st.popover("Download instance", icon=":material/download:", key=key, on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(width=300, gap="xsmall"):
        for format_name in ("json", "xlsx", "csv", "fjs", *["ipps"] * bool(instance.choices)):
            _instance_button(instance, format_name, key)


def download_schedule(instance: Instance, schedule: Schedule, key: str) -> None:
    menu = st.popover("Download schedule", icon=":material/download:", key=key)
    with menu, st.container(width=220, gap="xsmall"):
        for format_name in schedules.FORMATS:
            make = partial(schedules.to_bytes, instance, schedule, format_name)
            file_button(make, f"{instance.name} schedule", format_name, key)


def download_charts(figures: Mapping[str, Figure], key: str) -> None:
    """For a page that shows at least one chart."""
    menu = st.popover("Download charts", icon=":material/image:", key=key, on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(width=320):
        charts = [
            {"title": title, "filename": _file_stem(title), "figure": export.on_white(figure)}
            for title, figure in figures.items()
        ]
        modules.mount(
            "widgets/images.js",
            f"{key}_images",
            {"charts": charts, "width": export.IMAGE_WIDTH},
        )
        file_button(partial(export.to_html, figures), "ipps charts", "html", key)
        st.caption("The HTML file keeps zoom and hover, and opens without a network.")


def file_button(make: Callable[[], bytes], name: str, format_name: str, key: str) -> None:
    label, media_type = _FORMATS[format_name]
    st.download_button(
        label,
        make,
        f"{_file_stem(name)}.{format_name}",
        media_type,
        f"{key}_{format_name}",
        on_click="ignore",
        width="stretch",
    )


def _instance_button(instance: Instance, format_name: str, key: str) -> None:
    refusal = state.kept_for(
        f"{key}_{format_name}_refusal", instance, lambda: _refusal(instance, format_name)
    )
    if refusal:
        st.button(
            _FORMATS[format_name][0], f"{key}_no_{format_name}", disabled=True, width="stretch"
        )
        st.caption(refusal)
        return
    if lost := files.losses(instance, format_name):
        items = "".join(f"\n- {md(what)}" for what in lost)
        st.warning(f"A .{format_name} file cannot hold:\n{items}")
    file_button(partial(files.to_bytes, instance, format_name), instance.name, format_name, key)


def _refusal(instance: Instance, format_name: str) -> str:
    """Why there can be no such file. A download that has begun could no longer say so."""
    try:
        if format_name in files.TABLE_FORMATS:
            table_export.refuse_lookalikes(instance)
        size = sum(len(op.times) + len(op.after) for _, op in instance.operations)
        if size > _SURE_TO_FIT or instance.is_wider:
            files.to_bytes(instance, format_name)
    except InputError as error:
        return md_error(error)
    return ""


def _file_stem(name: str) -> str:
    return re.sub(r"[^\w\u200c]+", "-", name).strip("-")[:80] or "ipps"
