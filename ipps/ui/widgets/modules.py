"""Components: a JavaScript module in the page's own document, and the messages that it sends."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import streamlit as st
from streamlit.components.v1 import declare_component

T = TypeVar("T")
SCRIPTS = Path(__file__).with_name("scripts")


def mount(script: Path, key: str, data: dict[str, Any], **options: Any) -> Any:
    """Run the default export of `script`, with the style sheet of the same name if there is one.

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
    return f"component/{declare_component(f'v{version[:12]}', path=folder).name}/"


@cache
def _files(script: Path) -> list[str]:
    present = filter(Path.exists, (script, script.with_suffix(".css")))
    return [served(script.parent) + path.name for path in present]


@cache
def _loader() -> Callable[..., Any]:
    script = (SCRIPTS / "module.js").read_text("utf-8")
    return st.components.v2.component("ipps_module", js=script, isolate_styles=False)
