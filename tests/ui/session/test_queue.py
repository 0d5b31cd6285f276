import threading

import ipps
from ipps.formats import examples
from ipps.formats.workspace import Position, Workspace
from ipps.ui.session import visitors
from ipps.ui.session.queue import Job, JobQueue
from ipps.ui.session.visitors import Visitor, Visitors

BIKE = Workspace(examples.load("bike-workshop"))


def test_jobs_wait_their_turn_and_know_their_place():
    queue, gate = JobQueue(slots=1, most_waiting=2), threading.Event()
    jobs = [Job(lambda _: gate.wait()) for _ in range(4)]
    for job in jobs:
        queue.submit(job)
    assert [queue.place(job) for job in jobs] == [0, 1, 2, 0]
    assert "busy" in str(jobs[3].error)
    queue.stop(jobs[1])
    assert (jobs[1].done, queue.place(jobs[2])) == (True, 1)
    gate.set()
    assert jobs[2].wait(30)
    assert [job.result for job in jobs] == [True, None, True, None]


def test_a_long_job_holds_up_only_other_long_ones():
    queue, gate = JobQueue(slots=1), threading.Event()
    long, second, short = (Job(lambda _: gate.wait(), long=True), Job(id, long=True), Job(id))
    for job in (long, second, short):
        queue.submit(job)
    assert short.wait(30)
    assert queue.place(second) == 1
    gate.set()
    assert second.wait(30)


def test_a_failed_job_reports_a_message_and_frees_its_slot():
    queue = JobQueue(slots=1)
    jobs = [Job(lambda _: 1 / 0), Job(lambda _: ipps.generate(9)), Job(lambda _: "done")]
    for job in jobs:
        queue.submit(job)
    assert jobs[2].wait(30)
    assert "failed unexpectedly" in str(jobs[0].error)
    assert "not one of the classes" in str(jobs[1].error)


def test_abandoned_jobs_are_cancelled_and_the_long_gone_are_forgotten():
    registry = Visitors(is_connected=lambda session: session == "here")
    here, gone = (Visitor(BIKE, {"solve": Job(id)}, session=name) for name in ("here", "gone"))
    registry.add(("a", "1"), here)
    registry.add(("b", "1"), gone)
    registry.sweep(gone.last_seen + 1)
    assert not gone.jobs["solve"].monitor.stop_reason
    registry.sweep(gone.last_seen + visitors.ABANDONED_AFTER + 1)
    assert gone.jobs["solve"].monitor.stop_reason
    assert not here.jobs["solve"].monitor.stop_reason
    registry.sweep(gone.last_seen + visitors.FORGOTTEN_AFTER + 1)
    assert (registry.find(("a", "1")), registry.find(("b", "1"))) == (here, None)


def test_only_so_many_absent_visitors_are_remembered():
    registry, keys = Visitors(lambda _: False), [("browser", str(tab)) for tab in range(100)]
    for key in keys:
        registry.add(key, latest := Visitor(BIKE))
    registry.sweep(latest.last_seen + 1)
    assert sum(registry.find(key) is not None for key in keys) == visitors.MOST_ABSENT


def test_a_different_run_starts_at_its_beginning():
    visitor = Visitor(BIKE)
    visitor.change(position=Position(4))
    visitor.change(seed=BIKE.seed)
    assert visitor.workspace.position == Position(4)
    visitor.change(seed=5)
    assert visitor.workspace.position == Position()


def test_an_instance_of_ones_own_is_set_aside_when_another_is_opened():
    own = Workspace(ipps.generate(1), seed=3)
    visitor = Visitor(own)
    visitor.open(BIKE)
    visitor.open_instance(examples.load("gearbox"))
    assert visitor.set_aside == [own]
    visitor.open(own)
    assert (visitor.workspace, visitor.set_aside) == (own, [])
