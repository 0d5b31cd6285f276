import gzip
from contextlib import nullcontext

import pytest

import ipps
from ipps.charts.experiments.over_time import time_charts
from ipps.cli import main
from ipps.study.analysis.findings import analyse
from ipps.study.results import Header, Results, open_journal, parse_results, read_results
from tests.study.support import results_of, tiny
from tests.support import CASES, ROOT


@pytest.fixture(scope="module")
def results():
    example = ipps.read(CASES / "worked-example.json")
    return results_of(tiny(files=[("example.json", example)], samples=1, objectives=("makespan",)))


def test_a_file_reads_back_plain_or_gzipped(results):
    for content in (results.to_bytes(), gzip.compress(results.to_bytes())):
        read = parse_results(content, "file")
        assert (read.header, read.runs) == (results.header, results.runs)


def test_a_version_1_file_still_opens():
    old = read_results(ROOT / "tests" / "released" / "results-1.jsonl")
    assert (len(old.finished), old.study.size) == (14, 14)
    assert old.study.groups[1].source == ipps.read(CASES / "worked-example.json")
    (analysis,) = analyse(old)
    assert analysis.best.best.tolist() == [25, 12]
    assert analysis.are["hierarchical"].round(1).tolist() == [4.0, 8.3]


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_file_resumes_and_has_no_plots_over_time(version, tmp_path):
    old, path = ROOT / "tests" / "released" / f"results-{version}.jsonl", tmp_path / "runs.jsonl"
    path.write_bytes(b"".join(old.read_bytes().splitlines(keepends=True)[:-2]))
    assert main(["experiment", "--rerun", str(old), "--out", str(path), "--workers", "1"]) == 0
    resumed = read_results(path)
    assert resumed.complete
    assert sum(bool(run.history) for run in resumed.runs) == 2
    assert time_charts(analyse(resumed)[0]) == {}


@pytest.mark.parametrize(
    ("encoding", "line_end", "resumable"),
    [("utf-8-sig", "\r\n", True), ("utf-16", "\r\n", False), ("utf-8", "\r", False)],
)
def test_a_file_saved_again_elsewhere_opens_and_is_never_spoilt(
    results, tmp_path, encoding, line_end, resumable
):
    path = tmp_path / "runs.jsonl"
    content = results.to_bytes().decode().replace("\n", line_end).encode(encoding)
    path.write_bytes(content)
    assert read_results(path).runs == results.runs
    refusal = nullcontext() if resumable else pytest.raises(ipps.InputError, match="as UTF-8")
    with refusal, open_journal(path, results.header) as journal:
        assert journal.earlier.runs == results.runs
    assert path.read_bytes() == content


def test_a_run_counts_only_once_its_partner_has_ended(results):
    assert analyse(Results(results.header, results.runs[:1])) == []
    (analysis,) = analyse(Results(results.header, results.runs[:3]))
    assert analysis.summary.runs.tolist() == [1, 1]


def test_a_file_cut_anywhere_resumes_with_nothing_lost_or_doubled(results, tmp_path):
    whole, path = results.to_bytes(), tmp_path / "runs.jsonl"
    line_ends = [place for place, byte in enumerate(whole) if byte == ord("\n")]
    for cut in [0, 5, 100, *(end + shift for end in line_ends for shift in (-1, 0, 1, 9))]:
        path.write_bytes(whole[:cut])
        with open_journal(path, results.header) as journal:
            kept = len(journal.earlier.runs)
            assert kept == max(0, sum(end <= cut for end in line_ends) - 1)
            for run in results.runs[kept:]:
                journal.add(run)
        assert path.read_bytes() == whole


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"seed": 3}, "seed: 0, not 3"),
        ({"methods": ("tabu",)}, "methods: tabu, hierarchical, not tabu"),
        ({"parameters": {"tabu": {"tabu_length": 2}}}, "the methods are set otherwise"),
        ({"samples": 3}, "the instances are set otherwise"),
    ],
)
def test_other_settings_are_refused_and_the_file_is_left_alone(changes, message, tmp_path):
    path, content = tmp_path / "runs.jsonl", Results(Header.new(tiny().study())).to_bytes() + b'{"o'
    path.write_bytes(content)
    other = Header.new(tiny(**changes).study())
    with pytest.raises(ipps.InputError, match=message), open_journal(path, other):
        pass
    assert path.read_bytes() == content


@pytest.mark.parametrize("content", [b"my notes", b"a,b\n1,2\n", b"{}", b"\xff\xfe\n", b"\n"])
def test_someone_elses_file_is_never_overwritten(content, results, tmp_path):
    path = tmp_path / "notes"
    path.write_bytes(content)
    with pytest.raises(ipps.InputError, match="not a results"), open_journal(path, results.header):
        pass
    assert path.read_bytes() == content


def test_a_second_writer_is_refused(results, tmp_path):
    path = tmp_path / "runs.jsonl"
    with (
        open_journal(path, results.header),
        pytest.raises(ipps.InputError, match="another experiment"),
        open_journal(path, results.header),
    ):
        pass


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"version":3,"ipps"', b'"version":4,"ipps"', "version 4"),
        (b'"history":[[', b'"history":[[-', "line 2: this run's history has a negative"),
        (b"]]}", b"],[9,9,0]]}", "line 2: .* does not end at its value"),
        (b'"tabu"}', b'"tabu","varied":["x"]}', "line 1.*x is varied, but has no value"),
        (b'"starts":2', b'"starts":-2', "line 1.*starts"),
        (b'"parts":3', b'"parts":30', "line 1.*30 parts"),
        (b'"sample":1', b'"sample":9', "line 2: this run is no part"),
        (b'"value":', b'"worth":', "line 2: this run has neither"),
        (b'"created":', b"", "line 1: the line is damaged"),
        (b'"tabu"}', b'"tabu","tuning":{"length":1e308,"limit":1}}', "line 1.*tuning: a factor"),
        (b'"initial":', b"", "line 2: the line is damaged"),
    ],
)
def test_damage_is_named(results, old, new, message):
    with pytest.raises(ipps.InputError, match=message):
        parse_results(results.to_bytes().replace(old, new, 1), "file")


def test_the_size_limit_is_on_the_unpacked_file():
    with pytest.raises(ipps.InputError, match="more than 1 MB"):
        parse_results(gzip.compress(bytes(2 * 10**6)), "file", most_bytes=10**6)
