"""The settings that a chapter or an exercise opens on the Step page, and those that they hide."""

from dataclasses import dataclass, replace
from typing import TypeVar

from ipps.formats.workspace import Parameters, Position, Workspace

T = TypeVar("T")
LINK_KEY = "lesson"  # in an address whose settings are a lesson's


@dataclass(frozen=True)
class LessonSettings:
    own: Workspace  # what the visitor had before
    lesson: Workspace

    def removed_from(self, now: Workspace) -> Workspace:
        """`now` with the visitor's own settings back, except those that they changed since."""
        own, lesson = self.own, self.lesson
        methods = dict.fromkeys([*own.parameters, *now.parameters])
        parameters = {method: self._parameters(method, now) for method in methods}
        restored = replace(
            now,
            method=_pick(own.method, lesson.method, now.method),
            objective=_pick(own.objective, lesson.objective, now.objective),
            seed=_pick(own.seed, lesson.seed, now.seed),
            parameters={method: values for method, values in parameters.items() if values},
            start=_pick(
                own.start if own.instance == now.instance else None, lesson.start, now.start
            ),
        )
        return restored if same_run(restored, now) else replace(restored, position=Position())

    def _parameters(self, method: str, now: Workspace) -> Parameters:
        three = [one.parameters.get(method, {}) for one in (self.own, self.lesson, now)]
        picked = {
            name: _pick(*(values.get(name) for values in three))
            for name in {**three[0], **three[2]}
        }
        return {name: value for name, value in picked.items() if value is not None}


def same_run(one: Workspace, other: Workspace) -> bool:
    """Whether their settings give the same run of an instance."""
    first, second = (
        (w.method, w.objective, w.seed, dict(w.parameters.get(w.method, {})), w.start)
        for w in (one, other)
    )
    return first == second


def _pick(own: T, lesson: T, now: T) -> T:
    return own if now == lesson else now
