"""A study's files. Each is made only when it is asked for."""

import gzip
from collections.abc import Callable
from functools import partial

import streamlit as st

from ipps.charts.experiments.report import html_report
from ipps.formats.spreadsheet_export import XLSX_TYPE
from ipps.study.analysis.statistics import Reference
from ipps.study.report import downloads
from ipps.study.results import Results

_MOST_UNPACKED = 10_000  # runs; more could be past the size that the page opens


def menu(results: Results, reference: Reference) -> None:
    about = results, reference
    whole: tuple[Callable[[], bytes], str, str] = (
        results.to_bytes,
        "results.jsonl",
        "application/jsonl",
    )
    if len(results.runs) > _MOST_UNPACKED:
        whole = lambda: gzip.compress(results.to_bytes()), "results.jsonl.gz", "application/gzip"
    files = (
        ("Report (HTML)", partial(html_report, *about), "report.html", "text/html"),
        ("Every run (CSV)", partial(downloads.runs_csv, results), "runs.csv", "text/csv"),
        ("Tables (CSV)", partial(downloads.tables_csv, *about), "tables.csv", "text/csv"),
        ("Tables (Excel)", partial(downloads.tables_xlsx, *about), "tables.xlsx", XLSX_TYPE),
        ("Tables (LaTeX)", partial(downloads.tables_latex, *about), "tables.tex", "text/x-tex"),
        ("Results file", *whole),
    )
    button = st.popover("Download", icon=":material/download:", key="experiments_download")
    with button, st.container(width=260, gap="xsmall"):
        for label, make, name, media_type in files:
            file_name = (
                f"ipps-{'files' if results.study.is_on_files else results.study.kind}-{name}"
            )
            st.download_button(
                label, make, file_name, media_type, on_click="ignore", width="stretch"
            )
        st.caption(
            "Each records the seeds, parameters and version. The results file opens here again, "
            "and `ipps experiment --rerun` repeats it."
        )
