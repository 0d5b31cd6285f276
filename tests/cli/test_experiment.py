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


def test_varied_settings_are_run_ranked_and_repeated_by_their_command(tmp_path, capsys):
    out, report = tmp_path / "runs.jsonl", tmp_path / "report.html"
    small = "--parts 3 --operations 8 --samples 4 --starts 1 --objectives makespan --workers 1"
    varied = "--vary tabu.stall_limit=1,20 --vary tabu.inner-aspiration=true,false --json"
    saved = ["--out", str(out), "--report", str(report)]
    assert main(["experiment", *small.split(), *varied.split(), *saved]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert len(printed["rank_tests"]) == 6
    assert {"objective", "first", "second", "p", "p_holm"} <= set(printed["rank_tests"][0])
    spent = {run.entrant: run.evaluations for run in read_results(out).runs}
    brief, patient = (f"tabu (stall_limit={n}, inner_aspiration=true)" for n in (1, 20))
    assert spent[brief] < spent[patient]
    assert "by stall_limit and inner_aspiration" in report.read_text("utf-8")
    assert main([*shlex.split(printed["provenance"]["Command"])[1:], "--out", str(out)]) == 0
    assert "16 of 16 runs are done" in capsys.readouterr().err


def test_a_budget_that_does_not_apply_is_said_before_the_runs(capsys):
    words = "experiment --methods genetic tabu --budget evaluations --time-limit 1 --estimate"
    assert main(words.split()) == 0
    assert "--budget evaluations does not apply to tabu" in capsys.readouterr().err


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
        ("--vary tabu.tabu_length=2", "two values or more"),
        ("--vary tabu.tabu_length=2,2", "2 is given twice"),
        ("--vary tabu.tabu_length=2,x", "'x' is not a whole number"),
        ("--vary tabu.tabu_lenght=2,3", "try tabu_length"),
        ("--vary tabu.tabu_length=2,3 --set tabu.tabu_length=4", "both set and varied"),
        ("--vary tabu.tabu_length=2,3 --methods genetic", "not among the methods"),
        ("--max-evaluations 9 --budget time", "choose one budget"),
        ("absent.fjs", "absent.fjs"),
    ],
)
def test_bad_flags_exit_2_before_any_run(words, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["experiment", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
