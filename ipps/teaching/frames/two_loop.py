"""Frames of the paper's searches: the outer loop with its inner loops, or two stages in turn."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ipps.formats.workspace import Workspace
from ipps.model.numbers import counted, ratio
from ipps.model.objectives import Objective
from ipps.model.scaled import scaled
from ipps.model.schedule import Schedule
from ipps.search.records import Event, Iteration, LoopKind
from ipps.teaching import pseudocode, trajectories
from ipps.teaching.decoder_steps import decoder_steps
from ipps.teaching.explaining import event_tags, explain, stays
from ipps.teaching.frames import pictures
from ipps.teaching.frames.keys import RUN, place_of, position_of
from ipps.teaching.frames.pictures import Json
from ipps.teaching.frames.source import EVENT_NAMES, FrameSource
from ipps.teaching.markup import Badges, phrase, tag
from ipps.teaching.predicting import judge
from ipps.teaching.recording import END
from ipps.teaching.timeline import Moment, Timeline, sure_to_reach

_LOOP_NAMES = {
    LoopKind.OUTER: "Outer loop",
    LoopKind.INNER: "Inner loop",
    LoopKind.LEVELLING: "Stage 1, level the loads",
    LoopKind.SEQUENCING: "Stage 2, order the operations",
}
_SHORT_INNER_LOOPS = 20  # Up to so many operations, a loop is replayed whole: its length shows.
_MOST_READY = 12
_MOST_TABU = 500


class TwoLoopFrames(FrameSource[Iteration]):
    scene = "tabu"

    def __init__(self, run: Workspace, timeline: Timeline) -> None:
        super().__init__(run, timeline)
        self.timeline = timeline
        self._badges = Badges(run.instance)

    def header(self) -> Json:
        with_ways = bool(self.instance.choices)
        code = {kind: list(pseudocode.lines(kind, with_ways).values()) for kind in _LOOP_NAMES}
        return super().header() | {"code": code}

    def has(self, track: str, place: int) -> bool:
        position = position_of(track, place)
        if not self.timeline.has(position.step):
            return False
        if position.candidate is None:
            return True
        if position.candidate >= self.timeline.inner_loops(position.step):
            return False
        loop = self.timeline.inner_loop(position.step, position.candidate)
        if self.instance.tor <= _SHORT_INNER_LOOPS:
            loop.has(END)
        return loop.has(place)

    def records(self, track: str) -> Sequence[Iteration]:
        position = position_of(track, 0)
        if position.candidate is None:
            return self.timeline.records
        if not self.has(track, 0):
            return []
        return self.timeline.inner_loop(position.step, position.candidate).records

    def ended(self, track: str) -> bool:
        position = position_of(track, 0)
        if position.candidate is None or not self.has(track, 0):
            return super().ended(track)
        return self.timeline.inner_loop(position.step, position.candidate).ended

    def chosen_track(self, step: int) -> str | None:
        chosen = self.timeline.records[step].chosen or 0
        return f"{step}.{chosen}" if self.timeline.inner_loops(step) else None

    def summary(self, track: str) -> Json:
        records = list(self.records(track))
        firsts = [place for place, record in enumerate(records) if not record.iteration]
        again = [
            first + iteration
            for first, after in zip(firsts, [*firsts[1:], None], strict=True)
            for iteration in trajectories.revisits(records[first:after])
        ]
        return {
            "sure": sure_to_reach(records),
            "values": [round(record.value, 3) for record in records],
            "bests": [round(record.best, 3) for record in records],
            "events": [int(record.events) for record in records],
            "again": again,
            "stages": [
                {
                    "first": first,
                    "measure": self._measure(records[first]),
                    "bounded": records[first].loop.kind is not LoopKind.LEVELLING,
                }
                for first in firsts
            ],
        }

    def frame(self, track: str, place: int) -> Json:
        moment = self._moment(track, place)
        before, now, instance = moment.before, moment.now, self.instance
        measure, schedule = self._measure(now), now.schedule
        return {
            **self._where(moment),
            "iteration": now.iteration,
            "story": f"{event_tags(before, now)} {explain(moment, measure.lower())}",
            "picture": pictures.picture(instance, schedule),
            "until": self.until(track, place),
            "moved": self._moved(before, now),
            "view": "loads" if now.loop.kind is LoopKind.LEVELLING else "machines",
            "rows": pictures.rows(instance, now.solution, before.solution if before else None),
            "candidates": _candidates(now),
            "into": self.chosen_track(place) if track == RUN else None,
            "tabu": _tabu_list(before, now),
            "level": _level(before, now, measure),
            "code": {"name": now.loop.kind, "lines": [pseudocode.deciding_line(now)]},
        }

    def preview(self, track: str, place: int, candidate: int) -> Schedule | None:
        moment = self._moment(track, place)
        moves = moment.now.moves
        if not moment.before or candidate >= len(moves.costs):
            return None
        if moves.rows_after:
            return moves.rows_after(candidate).checked_schedule(self.instance)
        options = moment.before.rows.options.copy()
        options[moves.moves[candidate, 0]] = moves.moves[candidate, 1]
        return replace(moment.before.rows, options=options).checked_schedule(self.instance)

    def details(self) -> dict[str, Callable[[str, int], Any]]:
        return {"decoder": self._decoder, "quiz": self._quiz, "slow": self._slow}

    def jump(self, track: str, place: int, event: Event) -> Json:
        if found := self.timeline.find(event, position_of(track, place)):
            return {"to": place_of(found)}
        if self.timeline.ever(event) or self.timeline.records[0].loop.kind is not LoopKind.OUTER:
            return self.no_jump(event, self.timeline.ever(event))
        what = EVENT_NAMES[event]
        return {"notice": f"This run has no {what}, in the outer loop or in any inner loop."}

    def makespan(self, record: Iteration) -> float:
        ticks = record.rows.cost(self.instance, Objective.MAKESPAN)
        return ratio(ticks, scaled(self.instance).scale)

    def _moment(self, track: str, place: int) -> Moment:
        return self.timeline.moment(position_of(track, place))

    def _measure(self, record: Iteration) -> str:
        return "Load imbalance" if record.loop.kind is LoopKind.LEVELLING else self.measure

    def _where(self, moment: Moment) -> Json:
        where, outer = _LOOP_NAMES[moment.now.loop.kind], moment.outer
        if outer is None:
            return {"where": where}
        if len(outer.moves.costs):
            swap = outer.candidate(moment.position.candidate or 0).entry
            where += f" of {self._badges.move(swap, named=False)}"
        return {"where": where, "trail": f"Within outer step {outer.iteration}"}

    def _moved(self, before: Iteration | None, now: Iteration) -> list[int]:
        """The operations that the move itself names, or those of the way that it takes."""
        if before is None or now.chosen is None:
            return []
        entry = now.candidate(now.chosen).entry
        if len(entry) == 2:
            return [piece for piece in entry if isinstance(piece, int)]
        return [
            index + 1
            for index, (part, operation) in enumerate(self.instance.operations)
            if part.name == entry[0] and operation.when.get(entry[1]) == entry[2]
        ]

    def _decoder(self, track: str, place: int) -> list[Json]:
        now = self._moment(track, place).now
        return [
            {"ready": step.ready[:_MOST_READY], "count": len(step.ready), "story": step.sentence}
            for step in decoder_steps(self.instance, now.solution, now.schedule)
        ]

    def _quiz(self, track: str, place: int) -> Json | None:
        moment = self._moment(track, place)
        before, now = moment.before, moment.now
        if before is None or now.chosen is None:
            return None
        count = len(now.moves.costs)
        verdicts = [judge(before, now, pick) for pick in range(count)]
        tags = {True: tag("✓ Right", "green"), False: tag("✕ Not quite", "red")}
        return {
            "prompt": f"{tag('? Your turn', 'blue')} Which of these {counted(count, 'candidate')} "
            "will the search take? Check their values against the tabu list and the aspiration "
            "level, then choose one.",
            "verdicts": [[right, f"{tags[right]} {reason}"] for right, reason in verdicts],
        }

    def _slow(self, track: str, place: int) -> list[Json] | None:
        moment = self._moment(track, place)
        if moment.before is None or moment.now.chosen is None:
            return None
        phases = pseudocode.slowly(moment.before, moment.now)
        return [{"lines": lines, "story": sentence} for lines, sentence in phases]


def _candidates(now: Iteration) -> Json:
    return {
        "title": "Candidates before the move" if now.iteration else "Candidates",
        "columns": ["Swap" if now.loop.kind.swaps else "Move", "Value"],
        "rows": [[phrase(c.entry), [round(c.value, 3)], c.status] for c in now.candidates],
        "ranking": now.moves.costs.argsort(kind="stable").tolist(),
        "chosen": now.chosen,
        "empty": "None." if now.stop_reason else "None yet. They are drawn in the next iteration.",
    }


def _tabu_list(before: Iteration | None, now: Iteration) -> Json:
    """Newest first. An entry is its move, the iterations that it stays, and a remark."""
    listed, length = now.tabu_list, now.loop.rules.tabu_length
    earlier = before.tabu_list if before and now.chosen is not None else None
    entries: list[list[Any]] = []
    for place in range(len(listed) - 1, -1, -1)[:_MOST_TABU]:
        remark = "older" * (listed[place] in listed[place + 1 :])
        if earlier is not None and place == len(listed) - 1:
            remark = "renewed" if listed[place] in earlier else "new"
        entries.append([phrase(listed[place]), stays(now, place), remark])
    dropped = earlier[0] if earlier and len(earlier) == length else None
    return {
        "count": f"{len(listed)} of {length}" if length else "off",
        "entries": entries,
        "freed": [phrase(dropped)] if dropped and dropped not in listed else [],
        "empty": "Empty." if length else "Switched off: nothing is tabu.",
    }


def _level(before: Iteration | None, now: Iteration, measure: str) -> Json:
    rules, old = now.loop.rules, before or now
    return {
        "title": "Aspiration level" if rules.aspiration else "Best (aspiration off)",
        "measure": measure,
        "value": round(now.value, 3),
        "valueWas": round(old.value, 3),
        "level": round(now.aspiration, 3),
        "levelWas": round(old.aspiration, 3),
        "aspirated": bool(now.events & Event.ASPIRATION),
        "stall": now.stall,
        "limit": rules.stall_limit,
    }
