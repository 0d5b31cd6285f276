import base64
import json
import re
import zlib

import pytest

import ipps
from ipps.cli import main
from ipps.formats import examples
from ipps.formats.workspace import Workspace
from ipps.search.task import Monitor
from ipps.teaching import offline_file as module
from ipps.teaching.frames.sources import frame_source
from ipps.teaching.offline_file import offline_player

BIKE = Workspace(examples.load("bike-workshop"), seed=20)


def unpacked(html):
    opening = json.loads(re.search(r'id="run">(.*?)</script>', html)[1])
    items = {}
    for chunks in opening["chunks"].values():
        for chunk in chunks:
            items |= json.loads(zlib.decompress(base64.b64decode(chunk)))
    return opening, items


def test_the_file_holds_the_run_and_each_chosen_inner_loop_and_asks_no_host(monkeypatch):
    monkeypatch.setattr(module, "_EXTRAS_BYTES", 0)
    export = offline_player(frame_source(BIKE), Monitor())
    _, items = unpacked(export.html)
    for record in list(ipps.trace(BIKE.instance, seed=20))[1:]:
        assert items[f"frame run {record.iteration}"]["level"]["value"] == record.value
        loop = f"{record.iteration}.{record.chosen}"
        summary = items[f"track {loop} 0"]
        assert items[f"frame {loop} {summary['known'] - 1}"]["level"]["level"] == record.value
    assert "the inner loop of each chosen swap" in export.contents
    assert "leaves out 66 of the 77 inner loops" in export.contents
    assert not re.search(r"https?://", export.html)


def test_it_keeps_its_size_and_says_what_it_left_out(monkeypatch):
    monkeypatch.setattr(module, "MOST_BYTES", 450_000)
    export = offline_player(frame_source(Workspace(ipps.generate(1))), Monitor())
    opening, _ = unpacked(export.html)
    assert len(export.html.encode()) <= 450_000
    held = int(re.search(r"the inner loop of (\d+) of the 34 chosen swaps", export.contents)[1])
    assert 0 < held == len(opening["chunks"]) - 1
    assert opening["header"]["contents"] == export.contents


def test_a_stopped_export_has_what_was_computed():
    frames, monitor = frame_source(BIKE), Monitor()
    frames.recording.advance(monitor)
    monitor.stop()
    export = offline_player(frames, monitor)
    assert "the first 1 iteration of the run" in export.contents
    assert "stopped early" in export.contents
    assert unpacked(export.html)[0]["tracks"]["run"]["known"] == 2


@pytest.mark.parametrize("method", ["hierarchical", "dispatching", "critical-path"])
def test_the_command_writes_any_steppable_run_and_refuses_a_bad_place(tmp_path, capsys, method):
    ipps.write(examples.load("gearbox"), file := tmp_path / "shop.json")
    command = ["trace", str(file), "--method", method, "--max-iterations", "3", "--html"]
    assert main([*command, str(tmp_path / "run.html")]) == 0
    assert "frame run 1" in unpacked((tmp_path / "run.html").read_text("utf-8"))[1]
    for place, cause in ((file, "own file"), (tmp_path / "no" / "run.html", "no folder")):
        assert main([*command, str(place)]) == 2
        assert cause in capsys.readouterr().err
