import streamlit as st

from ipps.ui.widgets import modules, views


def test_a_late_click_on_a_component_that_is_gone_is_dropped(monkeypatch):
    callbacks, picks = {}, []
    monkeypatch.setattr(st, "session_state", {"list": {"picked": 3}})
    monkeypatch.setattr(modules, "mount", lambda *_, **options: callbacks.update(options))
    views.clickable("<p>", "list", picks.append)
    callbacks["on_picked_change"]()
    del st.session_state["list"]
    callbacks["on_picked_change"]()
    assert picks == ["3"]
