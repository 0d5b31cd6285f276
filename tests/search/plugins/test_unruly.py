"""A plugin that never returns, or that prints, does no harm."""

import json
import os
import signal
import subprocess
import sys
import threading

import pytest

import ipps
from ipps.errors import PluginError
from ipps.formats.workspace import Workspace
from ipps.search.records import Interrupted
from ipps.search.solving import Budget
from ipps.search.task import Monitor
from ipps.search.tracing import make_stepper
from ipps.teaching.frames import dispatching as frames
from ipps.teaching.frames.sources import frame_source
from tests.search.plugins.support import no_plugins_left  # noqa: F401
from tests.support import CASES

PATH = str(CASES / "worked-example.json")
SHOP = ipps.read(PATH)
NOISY = """
import atexit, os, subprocess, sys, ipps

def noise():
    print("print")
    os.write(1, b"descriptor\\n")
    subprocess.run([sys.executable, "-S", "-c", "print('child')"])

noise()
atexit.register(noise)
ipps.register("method", lambda shop, objective, seed: noise() or ipps.random_solution(shop))
ipps.register_rule("rule", lambda waiting: noise() or waiting.time)
"""
ENDLESS = """
import sys, time, ipps

def endless(waiting):
    print("stuck", file=sys.stderr, flush=True)
    time.sleep(10**6)

ipps.register_rule("endless", endless)
"""


def stuck_after_two(monitor):
    """Registers a rule that stops the monitor, as a limit or Ctrl-C would, and never returns."""

    def stuck(waiting):
        if waiting.start >= 3:
            monitor.stop()
            while True:
                pass
        return waiting.time

    ipps.register_rule("stuck", stuck)
    return monitor


def test_a_rule_that_never_returns_is_stopped_and_leaves_no_thread():
    result = ipps.solve(SHOP, "stuck", monitor=stuck_after_two(Monitor()))
    assert (result.stop_reason, len(result.schedule)) == ("stopped", SHOP.tor)
    assert "when it was stopped by hand, and FIFO placed the rest" in result.notes[0]
    for thread in threading.enumerate():
        if thread.name == "ipps-user-code":
            thread.join(60)
            assert not thread.is_alive()


def test_the_time_limit_ends_such_a_rule_also_as_a_first_solution():
    stuck_after_two(Monitor())
    assert ipps.solve(SHOP, "stuck", time_limit=0.05).stop_reason == "time-limit"
    with pytest.raises(PluginError, match=r"stuck, which gives the first .* the time limit"):
        ipps.solve(SHOP, "tabu", start="stuck", time_limit=0.05)


def test_stepping_such_a_rule_can_be_stopped():
    monitor = stuck_after_two(Monitor())
    stepper = make_stepper(SHOP, "stuck", "makespan", Budget(), None, {})

    def step_to_the_end(now):
        while not now.stop_reason:
            now = stepper.after(now, monitor)

    with pytest.raises(Interrupted):
        step_to_the_end(stepper.first())


def test_the_player_gives_such_a_rule_up_by_name(monkeypatch):
    stuck_after_two(Monitor())
    monkeypatch.setattr(frames, "PATIENCE", 0.05)
    with pytest.raises(PluginError, match="The rule stuck made no decision within"):
        frame_source(Workspace(SHOP, "stuck"))


def command(folder, plugin, *words):
    (folder / "mine.py").write_text(plugin)
    return [sys.executable, "-m", "ipps", *words, PATH, "--plugin", str(folder / "mine.py")]


@pytest.mark.skipif(os.name == "nt", reason="it needs SIGINT")
@pytest.mark.parametrize(("word", "status"), [("solve", 0), ("trace", 130)])
def test_ctrl_c_ends_a_rule_that_sleeps_for_ever(word, status, tmp_path):
    line = command(tmp_path, ENDLESS, word, "--method", "endless")
    with subprocess.Popen(
        line,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stderr.readline() == b"stuck\n"
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == status
        finally:
            process.kill()


@pytest.mark.parametrize(
    "words",
    [
        "solve --json --method method",
        "trace --method rule",
        "experiment --methods method --starts 1 --repeats 1 --workers 1 --json",
    ],
)
def test_nothing_that_a_plugin_prints_gets_into_the_output(words, tmp_path):
    ended = subprocess.run(command(tmp_path, NOISY, *words.split()), capture_output=True, text=True)
    documents = ended.stdout.splitlines() if "trace" in words else [ended.stdout]
    assert documents
    assert all(isinstance(json.loads(text), dict) for text in documents)
    assert {"print", "descriptor", "child"} <= set(ended.stderr.split())
