"""All that our Python takes from Streamlit's private parts. Its tests say which one has changed.

What the browser takes is in `scripts/streamlit`.
"""

from pathlib import Path

from streamlit.components.v1 import declare_component
from streamlit.runtime.scriptrunner import get_script_run_ctx


def serve_folder(name: str, folder: Path) -> str:
    """Serve a folder's files, and return its address below the app's own."""
    return f"component/{declare_component(name, path=folder).name}/"


def widgets_heard() -> set[str]:
    """The keys of the widgets that the browser had when it made the latest request."""
    context = get_script_run_ctx()
    states = context.session_state.get_widget_states() if context else []
    return {widget.id.split("-", 2)[-1] for widget in states}


def came_by_history() -> bool:
    """Whether the latest request was made by the browser's Back or Forward."""
    context = get_script_run_ctx()
    return bool(context and context.is_history_navigation)
