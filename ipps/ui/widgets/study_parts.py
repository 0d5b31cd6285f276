"""What the Solve, Compare and Experiments pages share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import streamlit as st

from ipps.search.methods import METHODS
from ipps.study.plan.presets import takes_a_budget
from ipps.study.plan.protocol import Budget
from ipps.study.report.table import TABLE_CSS, Table, to_html
from ipps.ui.text import escape, md
from ipps.ui.widgets import forms


def style() -> None:
    st.html(f"<style>{TABLE_CSS}</style>")


def finding(sentences: Iterable[str], large: bool = False) -> None:
    if text := "".join(f"<p>{escape(sentence)}</p>" for sentence in sentences):
        text = text.replace(" %", "&nbsp;%")
        st.html(f'<div class="finding{" large" * large}">{text}</div>')


def heading(text: str) -> None:
    st.html(f'<p class="heading" role="heading" aria-level="2">{escape(text)}</p>')


def table(shown: Table, most_rows: int = 300) -> None:
    heading(shown.title)
    cut = Table(shown.name, shown.title, shown.columns, shown.rows[:most_rows])
    if shown.rows:
        st.html(to_html(cut))
    more = f" These are the first {most_rows} of {len(shown.rows):,} rows."
    if note := shown.note + more * (len(shown.rows) > most_rows):
        st.caption(md(note))


def wants_schedules(key: str) -> bool:
    """A switch between a comparison's figures and its Gantt charts, which do not fit together."""
    binding = forms.remembered(key, "Figures")
    views = ["Figures", "Schedules"]
    chosen = st.segmented_control(
        "View", views, required=True, label_visibility="collapsed", **binding
    )
    return bool(chosen == "Schedules")


def methods_input(binding: Mapping[str, Any]) -> None:
    st.multiselect(
        "Methods",
        list(METHODS),
        format_func=lambda name: METHODS[name].label,
        help="\n".join(f"- **{method.label}:** {method.summary}" for method in METHODS.values()),
        **binding,
    )


def in_table_order(methods: Sequence[str]) -> tuple[str, ...]:
    """The first sets the budget, so it must not depend on the order of the clicks."""
    return tuple(name for name in METHODS if name in methods)


def shares_a_budget(methods: Sequence[str]) -> bool:
    return any(map(takes_a_budget, methods[1:]))


def budget_input(binding: Mapping[str, Any], methods: Sequence[str]) -> None:
    st.selectbox(
        "Other searches get",
        [budget.value for budget in Budget],
        format_func=lambda name: Budget(name).label,
        help="The paper's methods and two-stage stop by its rules. Any other search can be given "
        "the time or the number of evaluations that the first method used with the same seed. "
        "Exact methods run until they have a proof, or to the time limit.",
        disabled=not shares_a_budget(methods),
        **binding,
    )
