"""Making a widget show the server's value, without a late request ever setting it back.

Every request carries the values of all widgets, and Streamlit takes any that differs from its own
for the user's choice. It differs without the user's doing in two ways. The browser has not yet
adopted a value that the server set: so a new value gets a new widget, whose predecessor may say
what it likes. Or the run that carried a new widget's value was cut short, and the widget came up
with its default: so the value is sent until a request shows that the browser has the widget.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from ipps.ui.session import state
from ipps.ui.streamlit_internals import widgets_heard

_EDITIONS = 32
_IN_FLIGHT = 2.0  # seconds for which a value that was sent again may still overwrite the user's


@dataclass
class _Edition:
    number: int
    page: str
    value: Any
    sent: bool = False
    sent_again_at: float = float("-inf")
    spoilt: bool = False


def bound(key: str, value: Any, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """Keyword arguments that make a widget show `value` and report the user's changes."""
    editions: dict[str, _Edition] = st.session_state.setdefault("widget_editions", {})
    edition, page = editions.get(key), state.page()
    if not edition or edition.spoilt or (edition.page, edition.value) != (page, _plain(value)):
        number = (edition.number + 1) % _EDITIONS if edition else 0
        editions[key] = edition = _Edition(number, page, _plain(value))
    widget = key + " " * edition.number  # Spaces leave its CSS class as it is.
    if not (edition.sent and widget in st.session_state and widget in widgets_heard()):
        st.session_state[widget] = value
        if edition.sent:
            edition.sent_again_at = time.monotonic()
        edition.sent = True

    def changed() -> None:
        chosen = st.session_state.get(widget, edition.value)
        if not edition.spoilt and _plain(chosen) != edition.value:
            edition.spoilt = time.monotonic() - edition.sent_again_at < _IN_FLIGHT
            edition.value = _plain(chosen)
            on_change(chosen)

    return {"key": widget, "on_change": changed}


def _plain(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value
