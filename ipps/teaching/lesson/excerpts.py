"""The lesson's runs as excerpts, told with no word that their chapter has not yet explained."""

from collections.abc import Callable
from functools import cache

from ipps.search.records import Iteration
from ipps.teaching import trajectories
from ipps.teaching.explaining import event_tags, rejected_best, why
from ipps.teaching.frames.excerpt import Excerpt
from ipps.teaching.frames.keys import place_of
from ipps.teaching.frames.pictures import Json
from ipps.teaching.lesson import lesson, reel_of, with_gap, with_old_machines, with_rerouting
from ipps.teaching.markup import Badges, number, tag
from ipps.teaching.recording import END
from ipps.teaching.trajectories import Trajectory


def _excerpt(
    walk: Trajectory, tell: Callable[[int, Json], Json], last: int = END, ahead: bool = False
) -> Excerpt:
    def retell(place: int, frame: Json) -> Json:
        frame["picture"]["critical"] = []
        return frame | tell(place, frame)

    track, _ = place_of(walk.workspace.position)
    return Excerpt(reel_of(walk.workspace), track, last, retell, ahead)


def _judged(frame: Json, status: Callable[[float], str]) -> Json:
    rows = [[move, cells, status(cells[0])] for move, cells, _ in frame["candidates"]["rows"]]
    candidates: Json = frame["candidates"] | {"rows": rows}
    return candidates


def _start(now: Iteration) -> str:
    return f"{tag('start', 'blue')} The walk starts from makespan {number(now.value)}."


def _taken(now: Iteration) -> str:
    chosen = now.candidate(now.chosen or 0)
    return f"{Badges(now.loop.instance).move(chosen.entry)} with {number(chosen.value)}"


@cache
def decoding() -> Excerpt:
    return _excerpt(with_gap(), lambda place, frame: {}, last=0)


@cache
def descent() -> Excerpt:
    walk = lesson().inner_without_memory
    stuck = trajectories.bottom(walk.records)

    def tell(place: int, frame: Json) -> Json:
        now, ahead = walk.records[place : place + 2]
        here = f"From {number(now.value)}"
        story = f"{tag('↘ downhill', 'blue')} {here} the best move is {_taken(ahead)}: go on."
        if place == stuck:
            story = (
                f"{tag('■ stuck', 'red')} {here} even the best move gives {number(ahead.value)}, "
                "so descent stops here."
            )
        words = {-1: "better", 0: "same", 1: "worse"}
        moves = _judged(frame, lambda value: words[(value > now.value) - (value < now.value)])
        moves |= {"title": "The moves from here", "chosen": None}
        return {"where": "Descent", "story": story, "candidates": moves}

    return _excerpt(walk, tell, stuck, ahead=True)


@cache
def cycling() -> Excerpt:
    walk = lesson().inner_without_memory
    again = trajectories.revisits(walk.records)

    def tell(place: int, frame: Json) -> Json:
        now, story = walk.records[place], _start(walk.records[0])
        if place in again:
            story = (
                f"{tag('↺ again', 'red')} The best move, {_taken(now)}, leads back to the solution "
                f"of iteration {again[place]}."
            )
        elif place:
            story = f"{event_tags(walk.records[place - 1], now)} The best move is {_taken(now)}."
        return {"where": "No memory", "story": story, "candidates": _judged(frame, lambda _: "")}

    return _excerpt(walk, tell)


@cache
def tabu_list() -> Excerpt:
    walk = lesson().inner

    def tell(place: int, frame: Json) -> Json:
        return {"where": "Tabu search", "story": _without_aspiration(walk, place)}

    return _excerpt(walk, tell, walk.best)


@cache
def two_loops() -> Excerpt:
    walk = with_rerouting()

    def tell(place: int, frame: Json) -> Json:
        story, swaps = _without_aspiration(walk, place), frame["candidates"]
        if not place:
            return {"story": story}
        old = with_old_machines(walk, place)
        rows = [
            [move, [value, *cells], status]
            for value, (move, cells, status) in zip(old, swaps["rows"], strict=True)
        ]
        if (unchanged := old[swaps["chosen"]]) > walk.records[place].value:
            story += f" With the old machines that swap would give {number(unchanged)}."
        columns = ["Swap", "Old machines", "New machines"]
        return {"story": story, "candidates": swaps | {"columns": columns, "rows": rows}}

    return _excerpt(walk, tell, walk.best + 1)


def _without_aspiration(walk: Trajectory, place: int) -> str:
    """For an iteration in which no tabu move beats the best so far, and some move is open."""
    if not place:
        return _start(walk.records[0])
    before, now = walk.records[place - 1 : place + 1]
    tags, best = event_tags(before, now), rejected_best(now)
    if best is None:
        return f"{tags} {why(before, now)}"
    barred = Badges(now.loop.instance).move(now.candidate(best).entry)
    return (
        f"{tags} The best move, {barred}, would undo a recent one, so it is tabu. The walk takes "
        f"{_taken(now)}."
    )


@cache
def outer_loop() -> Excerpt:
    return _excerpt(lesson().outer, lambda place, frame: {})


@cache
def whole_run() -> Excerpt:
    return Excerpt(reel_of(lesson().outer.workspace))
