"""A file is replaced whole or not at all."""

import os
import stat
import subprocess
import sys

import pytest

import ipps
from ipps.formats.saving import save
from ipps.study.results import read_results
from tests.support import CASES, ROOT

pytestmark = pytest.mark.skipif(os.name == "nt", reason="it needs POSIX limits and permissions")
SHOP, RESULTS = str(CASES / "worked-example.json"), str(ROOT / "tests/released/results-1.jsonl")


def with_little_room(folder, most_bytes, *words):
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({most_bytes},) * 2)"
    script = f"from ipps.cli import main; {limit}; raise SystemExit(main())"
    return subprocess.run(
        [sys.executable, "-B", "-c", script, *words], cwd=folder, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    "words",
    [
        ["convert", SHOP, "old.csv"],
        ["convert", SHOP, "old.xlsx"],
        ["generate", "-o", "old.json"],
        ["trace", SHOP, "--html", "old.html"],
        ["experiment", "--show", RESULTS, "--runs", "old.csv"],
        ["experiment", "--show", RESULTS, "--tables", "old.xlsx"],
        ["experiment", "--show", RESULTS, "--report", "old.html"],
    ],
    ids=lambda words: f"{words[0]} {words[-1]}",
)
def test_a_write_that_fails_leaves_the_old_file_and_names_it(words, tmp_path):
    (old := tmp_path / words[-1]).write_text("precious")
    ended = with_little_room(tmp_path, 60, *words)
    assert ended.returncode == 2
    assert ended.stderr.endswith(f"{old.name}: it could not be written: File too large\n")
    assert "Traceback" not in ended.stderr
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "precious")


def test_a_results_file_that_runs_out_of_room_keeps_its_whole_runs(tmp_path):
    words = ["experiment", SHOP, "--methods", "dispatching", "--starts", "30", "--out", "r.jsonl"]
    ended = with_little_room(tmp_path, 3000, *words, "--workers", "1")
    assert ended.stderr.endswith("r.jsonl: it could not be written: File too large\n")
    assert (tmp_path / "r.jsonl").read_bytes().endswith(b"}\n")
    assert read_results(tmp_path / "r.jsonl").runs


def test_a_link_and_the_permissions_outlast_the_write(tmp_path):
    (real := tmp_path / "real.json").touch(0o640)
    (link := tmp_path / "link.json").symlink_to(real)
    ipps.write(shop := ipps.generate(1), link)
    assert (link.is_symlink(), stat.S_IMODE(real.stat().st_mode)) == (True, 0o640)
    assert ipps.read(real) == shop


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    save(pipe, b"through")
    assert (os.read(reader, 99), pipe.is_fifo()) == (b"through", True)
    os.close(reader)
