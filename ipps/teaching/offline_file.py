"""The player and one run as a single HTML file that needs no server."""

import base64
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from html import escape
from itertools import chain, count, islice, takewhile
from pathlib import Path
from posixpath import dirname, join, normpath
from typing import Any, NamedTuple

import msgspec

from ipps.formats.workspace import Position
from ipps.model.bounds import lower_bound
from ipps.model.numbers import counted
from ipps.model.objectives import Objective
from ipps.resources import PLAYER
from ipps.search.records import Interrupted
from ipps.search.task import Monitor
from ipps.teaching.frames.keys import RUN, Key, place_of
from ipps.teaching.frames.source import EVENT_NAMES, FrameSource
from ipps.teaching.frames.sources import caption
from ipps.teaching.recording import END, NotYet

MOST_BYTES = 20_000_000
_PLAYER_BYTES = 400_000  # the share of the scripts, the styles and the shop
_EXTRAS_BYTES = 1_000_000  # What is only nice to have is added while the file is below this.
_KEYS_IN_A_CHUNK = 40


class Export(NamedTuple):
    html: str
    contents: str  # what it holds and what it leaves out, in plain text


class _Packer:
    """Compressed chunks of items by track. The player unpacks a track when it is first entered."""

    def __init__(self, frames: FrameSource[Any], monitor: Monitor) -> None:
        self.frames, self.monitor = frames, monitor
        self.chunks: dict[str, list[str]] = {}
        self.size = 0

    def pack(self, track: str, keys: Iterable[Key], limit: int, whole: bool = False) -> int:
        """Add items while they fit; with `whole`, all or none. Returns how many were added."""
        chunks: list[str] = []
        added, size, rest = 0, self.size, iter(keys)
        while batch := list(islice(rest, _KEYS_IN_A_CHUNK)):
            chunk = _squeezed({str(key): self._item(key) for key in batch})
            if size + len(chunk) > limit or (self.monitor.stop_reason and self.chunks):
                if whole:
                    return 0
                break
            chunks.append(chunk)
            added, size = added + len(batch), size + len(chunk) + 3
        self.chunks.setdefault(track, []).extend(chunks)
        self.size = size
        return added

    def pack_loop(self, track: str, limit: int) -> bool:
        if track not in self.chunks and not self.monitor.stop_reason and self.size < limit:
            places = takewhile(lambda place: self.frames.has(track, place), count())
            keys = (Key("frame", track, place) for place in places)
            self.pack(track, chain(keys, [Key("track", track)]), limit, whole=True)
        return track in self.chunks

    def pack_details(self, track: str, known: int, limit: int) -> bool:
        keys = list(self._details(track, known)) if self.size < limit else None
        return keys is not None and self.pack(track, keys, limit) == len(keys)

    def _details(self, track: str, known: int) -> Iterator[Key]:
        for place in range(known):
            yield from (Key(kind, track, place) for kind in self.frames.details())
            self.frames.has(track, place)
            yield from (
                Key("preview", track, place, c) for c in self.frames.previewed(track, place)
            )

    def _item(self, key: Key) -> Any:
        try:
            return (
                self.frames.track(key.track, True) if key.kind == "track" else self.frames.item(key)
            )
        except NotYet:
            return None


def offline_player(
    frames: FrameSource[Any],
    monitor: Monitor,
    position: Position = Position(),  # noqa: B008 (It is frozen.)
    levels: Mapping[str, float] | None = None,
    on_progress: Callable[[str, float], None] = lambda doing, share: None,
) -> Export:
    """Runs the search to its end first. If the monitor stops it, the file has what was there."""
    recording, limit = frames.recording, MOST_BYTES - _PLAYER_BYTES
    with suppress(Interrupted):
        while not (recording.ended or monitor.stop_reason):
            on_progress(f"Computing iteration {len(recording.records):,}", 0)
            recording.advance(monitor)
    packer, computed = _Packer(frames, Monitor()), len(recording.records)
    known = packer.pack(RUN, (Key("frame", RUN, place) for place in range(computed)), limit)
    packer.monitor = monitor
    jumps = [Key("jump", RUN, place, int(e)) for place in range(known) for e in EVENT_NAMES]
    packer.pack(RUN, [Key("networks"), *jumps], limit)
    detailed = packer.pack_details(RUN, known, min(limit, packer.size + limit // 10))

    chosen = [track for step in range(known) if (track := frames.chosen_track(step))]
    opened_at, place = place_of(position)
    if opened_at != RUN and position.step < known and frames.has(opened_at, 0):
        packer.pack_loop(opened_at, limit)
    for number, track in enumerate(chosen):
        on_progress("Replaying the inner loops", max(number / len(chosen), packer.size / limit))
        if not packer.pack_loop(track, limit):
            break
    every = [
        f"{track.partition('.')[0]}.{candidate}"
        for track in chosen
        for candidate in range(len(recording.records[int(track.partition(".")[0])].candidates) or 1)
    ]
    inner_detailed = _pack_extras(packer, chosen, every, jumps)

    summary = frames.track(RUN)
    summary |= {name: summary[name][:known] for name in ("values", "bests", "events")}
    if known < computed or not recording.ended:
        summary["cut"] = "The run goes on, but this file ends here."
    summary |= {"known": known, "sure": known - 1, "ended": True}
    contents = _contents(summary, packer, chosen, every, detailed, inner_detailed)
    bound = lower_bound(frames.instance, Objective(frames.run.objective))
    opening = {
        "header": frames.header() | caption(frames.run) | {"contents": contents},
        "tracks": {RUN: summary},
        "levels": {"Lower bound": bound} if levels is None else dict(levels),
        "at": [opened_at, place] if opened_at in packer.chunks else [RUN, position.step],
        "chunks": packer.chunks,
    }
    return Export(_page(f"{frames.instance.name} · ipps", opening), contents)


def _pack_extras(packer: _Packer, chosen: list[str], every: list[str], jumps: list[Key]) -> bool:
    """The loops that the jump keys land in, the chosen loops' details, and then other loops."""
    frames = packer.frames
    if not all(track in packer.chunks for track in chosen):
        return False
    for key in jumps:
        with suppress(NotYet):
            if (landing := frames.item(key).get("to")) and landing[0] != RUN:
                packer.pack_loop(landing[0], _EXTRAS_BYTES)

    def with_details(track: str) -> bool:
        if not packer.pack_loop(track, _EXTRAS_BYTES):
            return False
        frames.has(track, END)
        return packer.pack_details(track, len(frames.records(track)), _EXTRAS_BYTES)

    return all(map(with_details, dict.fromkeys([*chosen, *every])))


def _contents(
    summary: Mapping[str, Any],
    packer: _Packer,
    chosen: Sequence[str],
    every: Sequence[str],
    detailed: bool,
    inner_detailed: bool,
) -> str:
    steps = counted(summary["known"] - 1, "iteration")
    holds = [f"the first {steps} of the run" if summary["cut"] else f"all {steps} of the run"]
    lacks = ["the rest of the run"] * bool(summary["cut"])
    held, held_chosen = (sum(t in packer.chunks for t in tracks) for tracks in (every, chosen))
    if held == len(every):
        holds += ["every inner loop"] * bool(every)
    else:
        which = "each chosen swap"
        if held_chosen < len(chosen):
            which = f"{held_chosen:,} of the {len(chosen):,} chosen swaps"
        holds.append(f"the inner loop of {which}")
        lacks.append(f"{len(every) - held:,} of the {len(every):,} inner loops")
    extras = "previews, predictions, slow mode and decoder steps"
    if not detailed:
        lacks.append(f"{extras} in later iterations")
    elif held and not inner_detailed:
        lacks.append(f"{extras} in some inner loops")
    text = f"This file holds {' and '.join(holds)}."
    if not lacks:
        return f"{text} Nothing is left out."
    why = f"To stay small, and never past {MOST_BYTES // 10**6} MB"
    why = "Since it was stopped early" if packer.monitor.stop_reason else why
    return f"{text} {why}, it leaves out {'; '.join(lacks)}."


# In the head, so that a large file is not white while it loads.
_FOLLOW_THEME = """const dark = matchMedia("(prefers-color-scheme: dark)");
dark.onchange = () => (document.documentElement.dataset.theme = dark.matches ? "dark" : "light");
dark.onchange();"""


def _squeezed(items: Mapping[str, Any]) -> str:
    return base64.b64encode(zlib.compress(msgspec.json.encode(items))).decode()


def _in_script(value: object) -> str:
    """JSON in which no name can close the script element."""
    return msgspec.json.encode(value).decode().replace("<", "\\u003c")


def _module(path: Path) -> tuple[str, str]:
    """A module as a data URL. Those have no folder, so its imports get names of their own."""
    name = path.relative_to(PLAYER).as_posix()
    source = re.sub(
        r'from "(\.[^"]+)"',
        lambda found: f'from "{normpath(join("ipps", dirname(name), found[1]))}"',
        path.read_text("utf-8"),
    )
    return f"ipps/{name}", "data:text/javascript;base64," + base64.b64encode(
        source.encode()
    ).decode()


def _page(title: str, opening: Mapping[str, Any]) -> str:
    style = "".join(path.read_text("utf-8") for path in sorted(PLAYER.rglob("*.css")))
    imports = dict(map(_module, sorted(PLAYER.rglob("*.js"))))
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
<script>{_FOLLOW_THEME}</script>
<script type="importmap">{_in_script({"imports": imports})}</script>
</head><body class="ipps-file">
<noscript>This player needs JavaScript.</noscript>
<script type="application/json" id="run">{_in_script(opening)}</script>
<script type="module">import "ipps/offline.js";</script>
</body></html>
"""
