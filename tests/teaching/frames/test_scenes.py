"""The frames of dispatching rules and of the critical-path search."""

import msgspec
import pytest

import ipps
from ipps.formats import examples
from ipps.formats.workspace import Workspace
from ipps.search.decoding import random_solution
from ipps.search.task import Monitor
from ipps.teaching.frames.keys import RUN, Key
from ipps.teaching.frames.sources import frame_source
from tests.teaching.support import text_of


@pytest.mark.parametrize("example", examples.EXAMPLES)
@pytest.mark.parametrize("rule", ["spt", "mwkr"])
def test_each_decision_adds_its_winner_who_heads_the_list(example, rule):
    instance = examples.load(example)
    frames = frame_source(
        Workspace(instance, "dispatching", parameters={"dispatching": {"rule": rule}})
    )
    for place, decision in list(enumerate(ipps.trace(instance, "dispatching", rule=rule)))[1:]:
        frame = frames.item(Key("frame", RUN, place))
        listed, bars = frame["candidates"], frame["picture"]["bars"]
        values = [float(listed["rows"][index][1][0]) for index in listed["ranking"]]
        assert values == sorted(values, reverse=rule == "mwkr")
        assert (len(bars), bars[-1][0]) == (place, decision.winner.operation)
        assert frame["clock"]["time"] == decision.clock
        assert frames.item(Key("preview", RUN, place, listed["ranking"][0]))["bars"] == bars


@pytest.mark.parametrize("example", ["gearbox", "slotted-levers", "garden-cart"])
def test_a_critical_path_frame_has_true_values_turned_arcs_and_what_became_tabu(example):
    instance = examples.load(example)
    frames = frame_source(Workspace(instance, "critical-path", start=random_solution(instance, 0)))
    for _ in range(12):
        frames.recording.advance(Monitor())
    assert len(frames.recording.records) > 1
    for place, step in list(enumerate(frames.recording.records))[1:]:
        frame, slow = (frames.item(Key(kind, RUN, place)) for kind in ("frame", "slow"))
        msgspec.json.encode([frame, slow])
        for index in frame["candidates"]["ranking"]:
            _, (_, true), _ = frame["candidates"]["rows"][index]
            assert frames.item(Key("preview", RUN, place, index))["end"] == true
        assert frame["origin"] == frames.item(Key("frame", RUN, place - 1))["picture"]
        moved = {move.operation for move in step.candidates if not move.way}
        assert moved <= set(frame["origin"]["critical"])
        starts = {bar[0]: bar[2] for bar in frame["picture"]["bars"]}
        assert all(starts[second] <= starts[first] for first, second in frame["turned"])
        fresh = [entry for entry in frame["tabu"]["entries"] if entry[2]]
        assert len(fresh) == len(step.new_bans)
        assert step.chosen is None or f" {step.value}" in text_of(frame["story"])
