"""Frames of the critical-path search, for the disjunctive graph and the Gantt chart together."""

from collections.abc import Callable
from typing import Any

from ipps.formats.workspace import Workspace
from ipps.model.schedule import Schedule
from ipps.search.critical_path.watching.records import Ban, Step
from ipps.search.records import Event, Status
from ipps.search.tracing import Stepper
from ipps.teaching import critical_words as words
from ipps.teaching.frames import pictures
from ipps.teaching.frames.pictures import Json
from ipps.teaching.frames.source import FrameSource
from ipps.teaching.markup import Badges
from ipps.teaching.recording import Recording

_MOST_LISTED = 40  # candidates, since each true value costs a pass over the graph


class CriticalPathFrames(FrameSource[Step]):
    scene = "critical"

    def __init__(self, run: Workspace, stepper: Stepper[Step]) -> None:
        def weigh(step: Step) -> int:
            return 3000 + 200 * run.instance.tor + 700 * len(step.candidates)

        super().__init__(run, Recording(stepper, weigh))
        self._badges = Badges(run.instance)

    def header(self) -> Json:
        return super().header() | {"code": {"critical": words.CODE}, "note": words.LEFT_OUT}

    def summary(self, track: str) -> Json:
        records = list(self.recording.records)
        return {
            "sure": len(records),
            "values": [record.value for record in records],
            "bests": [record.best for record in records],
            "events": [int(events(record)) for record in records],
            "again": [],
            "stages": [{"first": 0, "measure": self.measure, "bounded": True}],
        }

    def frame(self, track: str, place: int) -> Json:
        now, instance = self.recording.records[place], self.instance
        taken = None if now.chosen is None else now.candidates[now.chosen]
        moved = [taken.operation] if taken and taken.operation else []
        if taken and taken.way:
            moved = [instance.index_of(e) + 1 for e in now.schedule]
            moved = sorted(set(moved) - {instance.index_of(e) + 1 for e in now.before})
        path = list(now.position.path)
        return {
            "where": "Critical-path search",
            "iteration": now.iteration,
            "story": words.story(now, self._badges),
            "picture": pictures.picture(instance, now.schedule, False) | {"critical": path},
            "origin": pictures.picture(instance, now.before, False) | {"critical": list(now.path)},
            "until": self.until(track, place),
            "moved": moved,
            "view": "machines",
            "candidates": _candidates(now),
            "turned": taken.turned if taken else [],
            "tabu": _tabu_list(self.recording.records[max(0, place - 1)].tabu_list, now),
            "level": {
                "title": "Aspiration level",
                "measure": self.measure,
                "value": now.value,
                "valueWas": now.origin.value,
                "level": now.best,
                "levelWas": now.aspiration,
                "aspirated": bool(events(now) & Event.ASPIRATION),
                "stall": place - [r.best for r in self.recording.records].index(now.best),
                "limit": None,
            },
            "code": {"name": "critical", "lines": [_deciding_line(now)]},
        }

    def preview(self, track: str, place: int, candidate: int) -> Schedule | None:
        moves = self.recording.records[place].candidates
        return moves[candidate].schedule if candidate < len(moves) else None

    def previewed(self, track: str, place: int) -> list[int]:
        return _ranking(self.recording.records[place])

    def details(self) -> dict[str, Callable[[str, int], Any]]:
        return {"slow": self._slow}

    def makespan(self, record: Step) -> float:
        return record.value

    def _slow(self, track: str, place: int) -> list[Json] | None:
        now = self.recording.records[place]
        if now.chosen is None:
            return None
        return [{"lines": lines, "story": text} for lines, text in words.slowly(now, self._badges)]


def events(now: Step) -> int:
    aspirated = now.chosen is not None and now.candidates[now.chosen].status is Status.ASPIRATED
    return (
        Event.NEW_BEST * (now.value < now.aspiration)
        | Event.ASPIRATION * aspirated
        | Event.UPHILL * (now.value > now.origin.value)
    )


def _ranking(now: Step) -> list[int]:
    moves = now.candidates
    ranked = sorted(range(len(moves)), key=lambda i: (moves[i].estimate, i != now.chosen))
    return [
        index for rank, index in enumerate(ranked) if rank < _MOST_LISTED or index == now.chosen
    ]


def _candidates(now: Step) -> Json:
    ranking = _ranking(now)
    rows: list[Any] = [None] * len(now.candidates)
    for index in ranking:
        move = now.candidates[index]
        rows[index] = [words.move_phrase(move), [move.estimate, move.value], move.status]
    return {
        "title": "Moves on the graph's red path",
        "columns": ["Move", "Estimate", "True"],
        "rows": rows,
        "ranking": ranking,
        "chosen": now.chosen,
        "empty": "None." if now.stop_reason else "None yet. They are listed in the next iteration.",
    }


def _tabu_list(earlier: tuple[Ban, ...], now: Step) -> Json:
    listed = [words.ban_phrase(ban) for ban in now.tabu_list]
    before = [words.ban_phrase(ban) for ban in earlier]
    entries = [
        [move, ban.until - now.iteration, ("renewed" if move in before else "new") * is_new]
        for move, ban in zip(listed, now.tabu_list, strict=True)
        for is_new in [ban.since == now.iteration]
    ]
    return {
        "count": str(len(entries)),
        "entries": entries[::-1],
        "freed": [move for move in before if move not in listed],
        "empty": "Empty.",
    }


def _deciding_line(now: Step) -> int:
    """As numbered in `words.CODE`."""
    if not now.iteration or now.stop_reason:
        return 9 if now.stop_reason else 1
    return 5 if events(now) & Event.ASPIRATION else 8 if events(now) & Event.NEW_BEST else 6
