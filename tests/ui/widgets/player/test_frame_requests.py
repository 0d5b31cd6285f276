import ipps
from ipps.formats import examples
from ipps.formats.workspace import Workspace
from ipps.teaching.frames.sources import frame_source
from ipps.ui.widgets.player import frame_requests as module
from ipps.ui.widgets.player.frame_requests import JOB, FrameRequests, Request
from ipps.ui.widgets.player.prefetch_budget import PrefetchBudget


def test_a_far_frame_is_worked_towards_and_nonsense_is_passed_over():
    requests = FrameRequests(
        "run", frame_source(Workspace(examples.load("bike-workshop"), seed=20)), {}
    )
    request = Request(need=["frame run 1000000000"], want=["frame run 4", "frame ../x 1", "a b c"])
    while "frame run 1000000000" not in (answer := requests.answer(request))["items"]:
        assert answer["status"]["working"]
    assert answer["items"].pop("frame run 1000000000") is None
    assert set(answer["items"]) <= {"frame run 4"}
    assert (answer["tracks"]["run"]["known"], answer["tracks"]["run"]["ended"]) == (12, True)


def test_a_long_step_is_announced_never_begun_unasked_and_stopped_on_request():
    slow = Workspace(ipps.generate(7), parameters={"tabu": {"inner_stall_limit": 10**6}})
    requests = FrameRequests("run", frame_source(slow), jobs := {})
    requests.read_ahead()
    assert "will take about" in requests.answer(Request(want=["frame run 1"]))["status"]["warning"]
    assert not jobs
    busy = requests.answer(Request(need=["frame run 1"]))["status"]["busy"]
    assert "Computing iteration 1, which takes about" in busy["text"]
    job = jobs[JOB]
    assert "busy" not in requests.answer(Request(action="stop"))["status"]
    assert job.wait(30)
    assert len(requests.frames.recording.records) == 1


def test_a_busy_server_sends_only_what_is_waited_for(monkeypatch):
    clock = [0]
    monkeypatch.setattr(module, "PREFETCH_BUDGET", spare := PrefetchBudget(lambda: clock[0]))
    requests = FrameRequests("run", frame_source(Workspace(examples.load("bike-workshop"))), {})
    while not requests.frames.recording.ended:
        requests.read_ahead()
    spare.spend(100)
    assert list(requests.at_hand(["frame run 0", "frame run 1"])["items"]) == ["frame run 0"]
    request = Request(need=["frame run 1"], want=["frame run 2"])
    assert list(requests.answer(request)["items"]) == ["frame run 1"]
    clock[0] = 10
    assert list(requests.answer(Request(want=["frame run 2"]))["items"]) == ["frame run 2"]
