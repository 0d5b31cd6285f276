"""`run.py`, with pip's answers played back."""

import os
import socket
import subprocess
import sys

import psutil
import pytest

import run

NO_WHEEL = (
    "ERROR: Could not find a version that satisfies the requirement {0} (from versions: none)\n"
    "ERROR: No matching distribution found for {0}\n"
)
RETRY = "WARNING: Retrying (Retry(total={}, connect=None)) after connection broken by ...\n"


@pytest.mark.parametrize(
    ("log", "platform", "words"),
    [
        (NO_WHEEL.format("ortools>=9.15"), "linux-x86_64", ["ortools,", "3.15", "run.py"]),
        (NO_WHEEL.format("numba>=0.68"), "macosx-x86_64", ["numba,", "Intel Mac"]),
        (RETRY.format(4) + NO_WHEEL.format("ortools"), "win-arm64", ["(wheel)", "x64"]),
        ("ERROR: Failed building wheel for msgspec", "linux-x86_64", ["msgspec,", "(wheel)"]),
        (RETRY.format(0) + NO_WHEEL.format("numba"), "win-amd64", ["network"]),
        (NO_WHEEL.format("hatchling>=1.27"), "win-amd64", ["network"]),
        ("OSError: [Errno 28] No space left on device", "win-amd64", ["disk is full"]),
        ("ERROR: something new", "win-amd64", ["pip gives above"]),
    ],
)
def test_a_failed_installation_names_its_true_cause(log, platform, words):
    message = run.explain(log, f"Python 3.15 on {platform}")
    assert [word for word in words if word not in message] == []
    assert ("network" in message) == ("network" in words)


def test_this_python_is_identified(tmp_path):
    assert run.identity(sys.executable).startswith(f"Python 3.{sys.version_info.minor}")
    assert run.identity(tmp_path / "gone") == ""


@pytest.mark.parametrize(
    ("inside", "files", "cleared"),
    [
        ("Python 3.15", [], [True]),
        ("Python 3.15", ["ipps", "ipps.exe", "failed"], [True]),
        ("", ["ipps", "ipps.exe"], [True]),
        ("Python 3.12", ["ipps", "ipps.exe"], []),
        ("Python 3.13", ["failed"], []),
    ],
)
def test_a_failed_environment_of_another_python_is_made_anew(
    inside, files, cleared, tmp_path, monkeypatch
):
    for name in ("pip", "python", *files):
        (tmp_path / name).touch(0o755)
    paths = {"ENVIRONMENT": tmp_path, "PYTHON": tmp_path / "python", "FAILED": tmp_path / "failed"}
    for name, path in paths.items():
        monkeypatch.setattr(run, name, path)
    made, refusal = [], subprocess.CompletedProcess([], 1, NO_WHEEL.format("ortools"))
    monkeypatch.setattr(run, "identity", lambda p: inside if p == run.PYTHON else "Python 3.13")
    monkeypatch.setattr(run.venv, "create", lambda _, clear, **__: made.append(clear))
    monkeypatch.setattr(run.subprocess, "run", lambda *_, **__: refusal)
    monkeypatch.setattr(run.signal, "signal", lambda *_: None)
    with pytest.raises(SystemExit, match="ortools, which ipps needs"):
        run.main([])
    assert (made, run.FAILED.exists()) == (cleared, True)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGTERM")
def test_the_server_ends_when_run_py_is_told_to():
    script = (
        "import run, sys; run.install = id; run.PYTHON = sys.executable; run.main(sys.argv[1:])"
    )
    with socket.create_server(("127.0.0.1", 0)) as probe:
        flags = ["--no-browser", f"--port={probe.getsockname()[1]}"]
    command = [sys.executable, "-c", script, *flags]
    with psutil.Popen(command, cwd=run.ROOT, stdout=subprocess.PIPE, text=True) as launcher:
        assert any("ipps is running" in line for line in launcher.stdout)
        started = [launcher, *launcher.children(recursive=True)]
        launcher.terminate()
        _, left = psutil.wait_procs(started, timeout=60)
        for process in left:
            process.kill()
    assert left == []
