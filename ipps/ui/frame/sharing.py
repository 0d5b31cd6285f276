"""Sharing the current moment as a link or a workspace file, and opening such a file."""

from urllib.parse import urlencode, urlsplit

import streamlit as st

from ipps.errors import InputError
from ipps.formats import links, workspace
from ipps.ui.session import addresses, state
from ipps.ui.session.addresses import Notice
from ipps.ui.text import md, md_error


def render() -> None:
    if st.button("Share", "share", icon=":material/share:", width="stretch"):
        _dialog()


@st.dialog("Share this moment")
def _dialog() -> None:
    visitor = state.visitor()
    current, here = visitor.workspace, st.context.url or ""
    if query := links.to_query(current):
        query |= visitor.views_of(state.page())
        st.write("This link restores the instance, the settings and your place in the run.")
        st.container(key="share_link").code(f"{here}?{urlencode(query)}", language=None)
        if urlsplit(here).hostname in ("localhost", "127.0.0.1"):
            st.caption(
                "It opens on any computer that runs ipps itself. To serve a class from this one, "
                "start `ipps app --host 0.0.0.0` and open the address that it prints."
            )
    else:
        st.info("This instance is too large for a link. Save a workspace file instead.")
    st.download_button(
        "Save a workspace file",
        lambda: workspace.to_bytes(current),
        "ipps-workspace.json",
        "application/json",
        on_click="ignore",
        icon=":material/download:",
    )
    if upload := st.file_uploader("Open a workspace file", key="share_upload"):
        try:
            opened, missing = addresses.runnable(workspace.from_bytes(upload.getvalue()))
        except InputError as error:
            st.error(md_error(error), icon=":material/error:")
        else:
            visitor.open(opened)
            state.notices().extend([*missing, *(Notice(md(n)) for n in opened.instance.notes)])
            st.rerun()
