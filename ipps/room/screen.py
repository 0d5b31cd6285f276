"""What a tab of the dashboard shows. Its pages write this, and that tab's room reads it."""

import secrets
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

from ipps.formats.workspace import Workspace
from ipps.teaching.quiz.question import Question

if TYPE_CHECKING:  # It loads Numba, for which a page's frame must not wait.
    from ipps.teaching.frames.source import FrameSource


@dataclass(eq=False)
class Page:
    """`path` and `views` lead to the page. `run` is the player's name for its `frames`."""

    title: str
    path: str
    workspace: Workspace
    views: dict[str, str] = field(default_factory=dict)
    frames: "FrameSource[Any] | None" = None
    run: str = ""
    look: dict[str, Any] = field(default_factory=dict)  # as `Look` in the player's types.d.ts
    question: Question | None = None


class Screen:
    """`token` is a secret that only the tab knows."""

    def __init__(self) -> None:
        self.token = secrets.token_hex(16)
        self.page: Page | None = None
        _SCREENS[self.token] = self


_SCREENS = WeakValueDictionary[str, Screen]()


def page_on(token: str) -> Page | None:
    screen = _SCREENS.get(token)
    return screen.page if screen else None
