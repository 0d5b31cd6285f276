import csv
import json
import shlex
import subprocess
import sys
import time

import psutil
import pytest

from ipps.cli import main
from ipps.study.results import read_results
from tests.study.support import request, results_of, without_times
from tests.support import CASES, ROOT


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_killed_experiment_resumes_with_nothing_lost_or_doubled(tmp_path, capsys):
    asked, out = request(classes=(1,), starts=8), tmp_path / "runs.jsonl"
    words = [*shlex.split(asked.command())[1:], "--out", str(out), "--workers", "1"]
    with subprocess.Popen([sys.executable, "-m", "ipps", *words], cwd=ROOT) as command:
        wait_until(lambda: out.exists() and out.read_bytes().count(b"\n") > 5)
        workers = psutil.Process(command.pid).children(recursive=True)
        command.kill()
    assert workers
    wait_until(lambda: all(map(has_ended, workers)))
    saved = out.read_bytes()
    assert 5 <= len(read_results(out).runs) < 64

    assert main(words) == 0
    printed = capsys.readouterr()
    assert "Resuming" in printed.err
    assert "as in the paper's Table 3" in printed.out
    assert out.read_bytes().startswith(saved)
    assert out.read_bytes().count(b"\n") == 1 + 64
    assert without_times(read_results(out)) == without_times(results_of(asked))

    assert main([*words, "--seed", "1"]) == 2
    assert "other settings (seed: 0, not 1)" in capsys.readouterr().err


def test_files_are_run_saved_and_run_again(tmp_path, capsys):
    out, again, runs = (str(tmp_path / name) for name in ("a.jsonl", "b.jsonl", "runs.csv"))
    example = str(CASES / "worked-example.json")
    choices = ["--objectives", "tardiness", "--set", "tabu.tabu-length=1", "--workers", "1"]
    assert main(["experiment", example, example, *choices, "--out", out, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["runs"], printed["finished"]) == (8, 8)
    assert [row[0] for row in printed["tables"][0]["rows"]][1].endswith(" (2)")

    assert main(["experiment", "--rerun", out, "--out", again, "--workers", "1"]) == 0
    assert without_times(read_results(again)) == without_times(read_results(out))

    files = ["--tables", str(tmp_path / "t.tex"), "--report", str(tmp_path / "r.html")]
    assert main(["experiment", "--show", out, "--runs", runs, *files]) == 0
    first = next(csv.DictReader((tmp_path / "runs.csv").read_text().splitlines()))
    assert json.loads(first["parameters"])["tabu_length"] == 1
    assert r"\begin{longtable}" in (tmp_path / "t.tex").read_text()
    assert "Weighted tardiness" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_the_estimate_runs_nothing(capsys):
    assert main(["experiment", "--preset", "paper", "--estimate", "--workers", "2"]) == 0
    assert capsys.readouterr().out.startswith("3,500 runs on 2 workers: about ")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--tables t.pdf", ".csv, .xlsx or .tex"),
        ("--report missing/r.html", "folder that does not exist"),
        ("--out a.jsonl --runs a.jsonl", "also named for something else"),
        ("--workers 0", "--workers: 0 is not between"),
        ("--set tabu_length=3", "is not like"),
        ("--reference cpsat", "--cpsat-reference"),
        ("--show a.jsonl --seed 0", "--seed cannot be given"),
        ("--preset parameters --methods genetic", "its own methods"),
        ("absent.fjs", "absent.fjs"),
    ],
)
def test_bad_flags_exit_2_before_any_run(words, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["experiment", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
