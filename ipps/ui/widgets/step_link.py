"""Going from another page to a moment on the Step page."""

from typing import Any

import streamlit as st

from ipps.formats.workspace import Workspace
from ipps.ui.session import state

PLANS, DECODER = "plans", "decoder"  # views of the player


def step_button(
    label: str,
    key: str,
    moment: Workspace,
    view: str | None = None,
    predict: bool = False,
    **look: Any,
) -> None:
    """A button that opens `moment` on the Step page, with the chart `view` showing.

    The settings of `moment` hold only until the visitor leaves that page.
    """
    if st.button(label, key, icon=":material/footprint:", **look):
        state.visitor().open_lesson(moment)
        state.set_view("view", view)
        state.set_view("predict", "1" if predict else None)
        st.switch_page("pages/step.py", query_params=state.tab())
