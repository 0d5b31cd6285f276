import ipps
from ipps.formats import examples
from ipps.formats.workspace import Workspace
from ipps.teaching.frames.reels import open_reel
from ipps.ui.widgets.player import desk as module
from ipps.ui.widgets.player.desk import JOB, Desk, Request
from ipps.ui.widgets.player.spare_time import SpareTime


def test_a_far_frame_is_worked_towards_and_nonsense_is_passed_over():
    desk = Desk("run", open_reel(Workspace(examples.load("bike-workshop"), seed=20)), {})
    request = Request(need=["frame run 1000000000"], want=["frame run 4", "frame ../x 1", "a b c"])
    while "frame run 1000000000" not in (answer := desk.answer(request))["items"]:
        assert answer["status"]["working"]
    assert answer["items"].pop("frame run 1000000000") is None
    assert set(answer["items"]) <= {"frame run 4"}
    assert (answer["tracks"]["run"]["known"], answer["tracks"]["run"]["ended"]) == (12, True)


def test_a_long_step_is_announced_never_begun_unasked_and_stopped_on_request():
    slow = Workspace(ipps.generate(7), parameters={"tabu": {"inner_stall_limit": 10**6}})
    desk = Desk("run", open_reel(slow), jobs := {})
    desk.read_ahead()
    assert "will take about" in desk.answer(Request(want=["frame run 1"]))["status"]["warning"]
    assert not jobs
    busy = desk.answer(Request(need=["frame run 1"]))["status"]["busy"]
    assert "Computing iteration 1, which takes about" in busy["text"]
    job = jobs[JOB]
    assert "busy" not in desk.answer(Request(action="stop"))["status"]
    assert job.wait(30)
    assert len(desk.reel.recording.records) == 1


def test_a_busy_server_sends_only_what_is_waited_for(monkeypatch):
    clock = [0]
    monkeypatch.setattr(module, "SPARE_TIME", spare := SpareTime(lambda: clock[0]))
    desk = Desk("run", open_reel(Workspace(examples.load("bike-workshop"))), {})
    while not desk.reel.recording.ended:
        desk.read_ahead()
    spare.spend(100)
    assert list(desk.glance(["frame run 0", "frame run 1"])["items"]) == ["frame run 0"]
    request = Request(need=["frame run 1"], want=["frame run 2"])
    assert list(desk.answer(request)["items"]) == ["frame run 1"]
    clock[0] = 10
    assert list(desk.answer(Request(want=["frame run 2"]))["items"]) == ["frame run 2"]
