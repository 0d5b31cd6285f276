import ipps
from ipps.formats import examples
from ipps.formats.workspace import Workspace
from ipps.teaching.frames.reels import open_reel
from ipps.ui.widgets.player.desk import JOB, Desk, Request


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
