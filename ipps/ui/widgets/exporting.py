"""Download menus for instances, schedules and charts. A file is made only when it is asked for."""

import re
from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st
from plotly.graph_objects import Figure

from ipps.charts import export
from ipps.charts.chart_data import points_csv
from ipps.errors import InputError
from ipps.formats import files, schedules
from ipps.formats.spreadsheet_export import XLSX_TYPE
from ipps.formats.tables import table_export
from ipps.model.instance import Instance
from ipps.model.schedule import Schedule
from ipps.ui.session import state
from ipps.ui.text import md, md_error
from ipps.ui.widgets import forms, modules

_FORMATS = {
    "json": ("JSON", "application/json"),
    "csv": ("CSV", "text/csv"),
    "xlsx": ("Excel (xlsx)", XLSX_TYPE),
    "fjs": ("Benchmark (.fjs)", "text/plain"),
    "ipps": ("AND/OR networks (.ipps)", "text/plain"),
    "html": ("All charts as one HTML file", "text/html"),
}
_SURE_TO_FIT = 10_000  # times and arcs; with more, a file may be too large to read back
_WIDTHS = {"A slide": 240, "A page's text": 170, "A paper's column": 85}  # millimetres
_OWN_SIZE = "Another size"


def download_instance(instance: Instance, key: str) -> None:
    menu = st.popover("Download instance", icon=":material/download:", key=key, on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(width=300, gap="xsmall"):
        for format_name in ("json", "xlsx", "csv", "fjs", *["ipps"] * bool(instance.choices)):
            _instance_button(instance, format_name, key)


def download_schedule(
    instance: Instance, schedule: Schedule, key: str, made_by: str = "", name: str = ""
) -> None:
    """`name` begins the file's name, and is by default the instance's."""
    menu = st.popover("Download schedule", icon=":material/download:", key=key)
    with menu, st.container(width=220, gap="xsmall"):
        for format_name in schedules.FORMATS:
            make = partial(
                schedules.to_bytes,
                instance,
                schedule,
                format_name,
                made_by and export.caption(made_by),
            )
            file_button(make, f"{name or instance.name} schedule", format_name, key)


def download_charts(figures: Mapping[str, Figure], key: str, *, made_by: str = "") -> None:
    """Each chart as an image of a chosen size and as CSV. `made_by` is plain, whole sentences.

    The page must show a chart: images are drawn by the copy of Plotly that it loads.
    """
    if st.button("Download charts", key, icon=":material/image:"):
        _charts_dialog(figures, key, export.caption(made_by))


@st.dialog("Download charts")  # A menu near the window's edge would show two rows of it.
def _charts_dialog(figures: Mapping[str, Figure], key: str, caption: str) -> None:
    with st.container(gap="xsmall"):
        size = _size_input(key)
        printed = st.checkbox(
            "Print what made it under each image", **forms.remembered(f"{key}_caption", True)
        )
        charts, shrunk = [], []
        for title, figure in figures.items():
            plain, text = export.on_white(figure), f"{title}. {caption}"
            image = export.image_size(plain["layout"], *size)
            if (points := image["points"]) < export.TEXT_POINTS:
                shrunk.append(f" The chart “{title}” needs more room, so its text has {points} pt.")
            words = {"filename": _file_stem(title), "caption": text, "printed": printed}
            csv = points_csv(plain, text).decode()
            fitted = export.with_labels_for(plain, image["width"])
            charts.append({"title": title, "figure": fitted, "image": image | words, "csv": csv})
        modules.mount("widgets/images.js", f"{key}_images", {"charts": charts})
        file_button(partial(export.to_html, figures, made_by=caption), "ipps charts", "html", key)
        st.caption(
            f"At this width the text has {export.TEXT_POINTS} pt, and a PNG "
            f"{export.DOTS_PER_INCH} dots per inch.{md(''.join(shrunk))} The HTML file keeps "
            "zoom and hover, and opens without a network."
        )


def _size_input(key: str) -> tuple[float, float | None]:
    """Width and height in millimetres. Without a height, each chart keeps its own."""
    chosen = st.selectbox(
        "Image width",
        [*_WIDTHS, _OWN_SIZE],
        format_func=lambda name: f"{name} ({_WIDTHS[name]} mm)" if name in _WIDTHS else name,
        **forms.remembered(f"{key}_size", next(iter(_WIDTHS))),
    )
    if chosen in _WIDTHS:
        return _WIDTHS[chosen], None
    left, right = st.columns(2)
    return (
        left.number_input("Width (mm)", 50, 500, **forms.remembered(f"{key}_width", 120)),
        right.number_input("Height (mm)", 30, 500, **forms.remembered(f"{key}_height", 80)),
    )


def file_button(
    make: Callable[[], bytes], name: str, format_name: str, key: str, label: str = ""
) -> None:
    usual_label, media_type = _FORMATS[format_name]
    st.download_button(
        label or usual_label,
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
