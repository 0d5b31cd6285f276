"""Components whose JavaScript is a folder of modules, and the messages that they send."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from streamlit.components.v1 import declare_component

from ipps.ui.widgets import views

T = TypeVar("T")


def mount(script: Path, key: str, data: dict[str, Any], **options: Any) -> Any:
    """Run the default export of `script`. Returns the values that it has set, by name."""
    data = data | {"module": f"{_served(script.parent)}/{script.name}"}
    return views.component("module")(key=key, data=data, **options) or {}


def typed(message: object, kind: type[T]) -> T | None:
    """What a browser sent, which may be anything, if it is of this kind."""
    try:
        return msgspec.convert(message, kind)
    except (msgspec.ValidationError, UnicodeError):
        return None


@cache
def _served(folder: Path) -> str:
    """The name changes with the scripts, so that no browser keeps old ones."""
    source = b"".join(path.read_bytes() for path in sorted(folder.glob("*.js")))
    served = declare_component(f"v{hashlib.sha256(source).hexdigest()[:8]}", path=folder)
    return f"component/{served.name}"
