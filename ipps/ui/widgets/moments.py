"""Going from another page to a moment on the Step page."""

from typing import Any

import streamlit as st

from ipps.formats.workspace import Workspace
from ipps.ui.session import state

GANTT, BY_PART, LOADS = "Gantt by machine", "Gantt by part", "Machine loads"
PLANS, CONVERGENCE, DECODER = "Plans and routes", "Convergence", "Decoder"


def step_button(
    label: str, key: str, moment: Workspace, view: str = GANTT, predict: bool = False, **look: Any
) -> None:
    """A button that opens `moment` on the Step page, with the chart `view` showing."""
    if st.button(label, key, icon=":material/footprint:", **look):
        visitor = state.visitor()
        visitor.open(moment)
        visitor.kept.update(step_view=view, step_predict=predict)
        st.switch_page("pages/step.py")
