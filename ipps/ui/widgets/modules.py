"""Components: a JavaScript module in the page's own document, and the messages that it sends."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import streamlit as st

from ipps.ui.streamlit_internals import serve_folder

T = TypeVar("T")
SCRIPTS = Path(__file__).parents[1] / "scripts"


def mount(script: str, key: str, data: dict[str, Any], **options: Any) -> Any:
    """Run the default export of a file in `scripts`, with its style sheet if it has one.

    Returns the values that it has set, by name.
    """
    return _loader()(key=key, data=data | {"files": _files(script)}, **options) or {}


def sent(key: str, name: str) -> Any:
    """What a component has sent. A late message still calls back once it has left the page."""
    return (st.session_state.get(key) or {}).get(name)


def typed(message: object, kind: type[T]) -> T | None:
    """What a browser sent, which may be anything, if it is of this kind."""
    try:
        return msgspec.convert(message, kind)
    except (msgspec.ValidationError, UnicodeError):
        return None


def sources(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix in (".js", ".css"))


@cache
def served(folder: Path) -> str:
    """The folder's address. It changes with the sources, so that browsers may keep them."""
    version = hashlib.sha256(b"".join(path.read_bytes() for path in sources(folder))).hexdigest()
    return serve_folder(f"v{version[:12]}", folder)


@cache
def _files(script: str) -> list[str]:
    names = script, script.removesuffix(".js") + ".css"
    return [served(SCRIPTS) + name for name in names if (SCRIPTS / name).exists()]


@cache
def _loader() -> Callable[..., Any]:
    script = (SCRIPTS / "streamlit" / "loader.js").read_text("utf-8")
    return st.components.v2.component("ipps_module", js=script, isolate_styles=False)
