"""What the server remembers of each browser tab. It is a cache: the tab holds its own copy."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ipps.formats import examples, links
from ipps.formats.workspace import Parameters, Position, Workspace
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.ui.session.lesson_settings import LINK_KEY, LessonSettings
from ipps.ui.session.queue import QUEUE, Job

ABANDONED_AFTER = 60  # seconds without a connection, after which jobs are cancelled
FORGOTTEN_AFTER = 3600
MOST_ABSENT = 40
MOST_SET_ASIDE = 3
# What a link says of the view, each key with the page that it belongs to.
VIEW_PAGES = {
    "chapter": "learn",
    "predict": "step",
    "view": "step",
    "exercise": "practice",
    "ask": "solve",
    "edited": "solve",
}


def new_token() -> str:
    return secrets.token_hex(16)


class Unfinished(NamedTuple):
    """A draft on the Build page that is no valid instance yet, as the recent shops list it."""

    name: str  # empty while nothing has been typed
    fingerprint: str
    lineage: str


@dataclass(eq=False)
class Visitor:
    """`kept` is for the pages' own state, each under a key that starts with the page's name."""

    workspace: Workspace
    jobs: dict[str, Job[Any]] = field(default_factory=dict)
    kept: dict[str, Any] = field(default_factory=dict)
    set_aside: list[Workspace] = field(default_factory=list)  # the latest first
    lesson: LessonSettings | None = None  # while the Step page shows a lesson's run
    views: dict[str, str] = field(default_factory=dict)  # by the keys of VIEW_PAGES
    settings: dict[str, Any] = field(default_factory=dict)  # the browser's copy of `kept` widgets
    draft: bytes = b""  # the Build page's unfinished work, for that copy
    unfinished: Unfinished | None = None
    drafts_reopened: int = 0  # counts the times that `draft` was replaced from outside Build
    lineage: str = field(default_factory=new_token)  # outlasts edits, but not another instance
    placed: str = field(default_factory=new_token)  # changes when the server moves the visitor
    turns: int = 0  # counts the changes that Back undoes
    edited_from: set[str] = field(default_factory=set)  # fingerprints of this instance's past
    token: str = field(default_factory=new_token)  # a secret, shared with the browser's copy
    session: str = ""
    last_seen: float = field(default_factory=time.monotonic)

    @property
    def instance(self) -> Instance:
        return self.workspace.instance

    @property
    def objective(self) -> Objective:
        return Objective(self.workspace.objective)

    @property
    def own_workspace(self) -> Workspace:
        """The workspace without a lesson's settings."""
        return self.lesson.removed_from(self.workspace) if self.lesson else self.workspace

    def parameters(self, method: str) -> Parameters:
        return self.workspace.parameters.get(method, {})

    def change(self, **changes: Any) -> None:
        """Change fields of the workspace. A different run starts again at its beginning."""
        changed = replace(self.workspace, **changes)
        if changed.instance != self.instance and "start" not in changes:
            changed = replace(changed, start=None)
        if changed != self.workspace and "position" not in changes:
            changed = replace(changed, position=Position())
        if changed.instance != self.instance:
            self.edited_from.add(links.fingerprint(self.instance))
        if changed != self.workspace:
            self.workspace, self.placed = changed, new_token()

    def open(self, workspace: Workspace) -> None:
        """Replace the whole workspace. An instance of their own is set aside rather than lost."""
        own = [] if examples.key_of(self.instance) else [self.own_workspace]
        earlier = (old for old in own + self.set_aside if old.instance != workspace.instance)
        self.set_aside = list(earlier)[:MOST_SET_ASIDE]
        if workspace.instance != self.instance:
            self.edited_from, self.lineage, self.unfinished = set(), new_token(), None
        self.turns += workspace != self.workspace
        self.workspace, self.placed, self.lesson = workspace, new_token(), None

    def open_lesson(self, moment: Workspace) -> None:
        """Like `open`, but the settings hold only until `leave_lesson`."""
        own = self.own_workspace
        self.open(moment)
        self.lesson = LessonSettings(own, moment)

    def leave_lesson(self) -> None:
        own, self.lesson = self.own_workspace, None
        if own != self.workspace:
            self.workspace, self.placed = own, new_token()

    def open_instance(self, instance: Instance) -> None:
        """Like `open`, keeping the method and its settings."""
        self.open(replace(self.own_workspace, instance=instance, start=None, position=Position()))

    def set_view(self, name: str, value: str | None) -> None:
        if value != self.views.get(name):
            self.turns += 1
        self.views.pop(name, None)
        if value is not None:
            self.views[name] = value

    def views_of(self, page: str) -> dict[str, str]:
        views = {name: value for name, value in self.views.items() if VIEW_PAGES[name] == page}
        return views | ({LINK_KEY: "1"} if self.lesson else {})

    def stop_jobs(self) -> None:
        for job in list(self.jobs.values()):
            QUEUE.stop(job)


class Visitors:
    """Visitors by (browser, tab). The browser's half is a secret that no link carries."""

    def __init__(self, is_connected: Callable[[str], bool]) -> None:
        self._is_connected = is_connected
        self._visitors: dict[tuple[str, str], Visitor] = {}
        self._lock = threading.Lock()

    def add(self, key: tuple[str, str], visitor: Visitor) -> None:
        with self._lock:
            self._visitors[key] = visitor

    def find(self, key: tuple[str, str]) -> Visitor | None:
        with self._lock:
            return self._visitors.get(key)

    def take(self, token: str, even_if_present: bool) -> Visitor | None:
        """Remove and return the visitor whose browser holds `token`."""
        with self._lock:
            for key, visitor in self._visitors.items():
                if visitor.token == token and (even_if_present or not self.is_present(visitor)):
                    return self._visitors.pop(key)
        return None

    def is_present(self, visitor: Visitor) -> bool:
        return self._is_connected(visitor.session)

    def sweep(self, now: float) -> None:
        """Cancel the jobs of those who left, and forget the longest gone."""
        with self._lock:
            for visitor in filter(self.is_present, self._visitors.values()):
                visitor.last_seen = now
            absent = [item for item in self._visitors.items() if item[1].last_seen < now]
            absent.sort(key=lambda item: -item[1].last_seen)
            for rank, (key, visitor) in enumerate(absent):
                away = now - visitor.last_seen
                if away > ABANDONED_AFTER or rank >= MOST_ABSENT:
                    visitor.stop_jobs()
                if away > FORGOTTEN_AFTER or rank >= MOST_ABSENT:
                    del self._visitors[key]

    def sweep_forever(self) -> None:
        while True:
            time.sleep(5)
            self.sweep(time.monotonic())
