"""The line that names a result's settings where they are not the defaults, and resets them."""

from collections.abc import Callable, Iterable, Sequence

import streamlit as st

from ipps.study.report.run_words import settings_sentence
from ipps.teaching.markup import tag
from ipps.ui.session import state
from ipps.ui.text import escape


def notice(changes: Sequence[str], key: str, reset: Callable[[], None] | None) -> None:
    """`reset` is None where the settings have been reset since the result was made."""
    if not changes:
        return
    with st.container(
        horizontal=True, vertical_alignment="center", gap="xsmall", key="changed_settings"
    ):
        text = escape(settings_sentence(changes))
        st.html(f"<p>{tag('changed', 'amber')} {text}</p>", width="content")
        if reset:
            st.button("Reset to the defaults", key, type="tertiary", on_click=reset)


def reset_parameters(methods: Iterable[str]) -> None:
    visitor, chosen = state.visitor(), set(methods)
    others = {m: values for m, values in visitor.workspace.parameters.items() if m not in chosen}
    visitor.change(parameters=others)
