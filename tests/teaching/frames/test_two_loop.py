import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ipps
from ipps.formats import examples
from ipps.formats.workspace import Workspace
from ipps.teaching.frames.keys import RUN, Key
from ipps.teaching.frames.pictures import axis_end
from ipps.teaching.frames.sources import caption, frame_source
from ipps.teaching.recording import NotYet
from tests.support import extended_instances, instances
from tests.teaching.support import text_of, whole_reel

BIKE = Workspace(examples.load("bike-workshop"), seed=20)


def test_frames_say_what_the_trace_says_and_previews_have_their_candidates_values():
    frames = whole_reel(BIKE)
    for track, inner in ((RUN, None), ("4.2", (4, 2))):
        for place, record in enumerate(ipps.trace(BIKE.instance, seed=20, inner=inner)):
            frame, line = frames.item(Key("frame", track, place)), record.to_dict()
            shown = [(cells[0], status) for _, cells, status in frame["candidates"]["rows"]]
            assert shown == [(c["value"], c["status"]) for c in line["candidates"]]
            assert [move[::2] for move, _, _ in frame["tabu"]["entries"]] == line["tabu_list"][::-1]
            assert (frame["picture"]["end"], frame["level"]["level"]) == (record.value, record.best)
            ends = [frames.item(Key("preview", track, place, c))["end"] for c in range(len(shown))]
            assert ends == [value for value, _ in shown]
        assert frames.item(Key("frame", track, place + 1)) is None


def test_a_move_that_is_listed_already_is_renewed_rather_than_in_and_out():
    frames = whole_reel(BIKE)
    renewed, usual = (frames.item(Key("frame", RUN, step))["tabu"] for step in (4, 5))
    assert (renewed["entries"][0], renewed["freed"]) == ([[2, "↔", 5], 3, "renewed"], [])
    assert (usual["entries"][0], usual["freed"]) == ([[3, "↔", 5], 3, "new"], [[2, "↔", 7]])


def test_a_change_of_way_is_shown_like_a_change_of_machine():
    frames = whole_reel(Workspace(examples.load("slotted-levers"), seed=6))
    before, frame = (frames.item(Key("frame", "1.0", place)) for place in (0, 1))
    assert "Lever: slot→broached with 12" in text_of(frame["story"])
    assert frame["tabu"]["entries"] == [[["Lever: slot", "→", "milled"], 4, "new"]]
    assert frame["rows"]["ways"] == [{"choice": "Lever: slot", "way": "broached", "was": "milled"}]
    old, new = ({bar[0] for bar in one["picture"]["bars"]} for one in (before, frame))
    assert (old - new, sorted(new - old), frame["moved"]) == ({2}, [3, 4], [3, 4])


def test_what_is_not_computed_yet_is_told_from_what_the_run_lacks():
    with pytest.raises(NotYet):
        frame_source(BIKE).item(Key("frame", RUN, 1))
    frames = whole_reel(BIKE)
    for lacking in ("frame run 99", "frame 0.0 0", "frame 2.99 0", "preview run 1 99", "x run 1"):
        assert frames.item(Key.parse(lacking)) is None
    assert frames.track("2.99") == {"known": 0, "sure": 0, "ended": True}


def test_the_axis_holds_still_until_the_bars_no_longer_fill_it():
    assert axis_end([19]) == axis_end([19, 14, 13]) == 20
    assert 200 < axis_end([1430, 200]) < 250
    assert axis_end([13, 19]) >= 19
    assert axis_end([0]) > 0


def test_the_caption_names_every_setting_that_is_not_the_default():
    changed = Workspace(BIKE.instance, parameters={"tabu": {"memory": False, "aspiration": True}})
    assert caption(changed)["changed"] == ["Outer tabu list: off"]


@settings(max_examples=25)
@given(instances() | extended_instances(), st.sampled_from(["tabu", "hierarchical", "two-stage"]))
def test_every_moment_of_any_run_can_be_shown(instance, method):
    frames = whole_reel(Workspace(instance, method))
    assert len(frames.item(Key("networks"))) == len(instance.parts)
    for step in range(min(6, frames.track(RUN)["known"])):
        for track, place in ((RUN, step), (frames.chosen_track(step) or RUN, 1)):
            frame, *details = (
                frames.item(Key(k, track, place)) for k in ("frame", *frames.details())
            )
            msgspec.json.encode([frame, details])
            if frame:
                bars = frame["picture"]["bars"]
                assert [one["ready"][0] for one in details[0]] == [bar[0] for bar in bars]
                assert all(
                    setup <= start <= end <= frame["until"] for *_, start, end, setup in bars
                )
