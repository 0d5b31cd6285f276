import csv
import io
import json
import shlex
from dataclasses import replace

import openpyxl
import pytest

import ipps
from ipps.charts.experiments.report import html_report
from ipps.cli import main
from ipps.search.decoding import random_solution
from ipps.study.analysis.statistics import Reference
from ipps.study.plan.protocol import Budget, Kind
from ipps.study.report import downloads
from ipps.study.report.provenance import generate_command
from ipps.study.results import Results, read_results
from ipps.study.stored import stored_results
from tests.study.support import results_of, tiny
from tests.support import CASES

NAME = "=1+1 <b>&_#%"


@pytest.fixture(scope="module")
def results():
    named = replace(ipps.read(CASES / "worked-example.json"), name=NAME)
    methods = {"methods": ("tabu", "hierarchical", "genetic"), "budget": Budget.EVALUATIONS}
    return results_of(tiny(files=[("a.json", named)], samples=1, repeats=2, seed=4242, **methods))


def sheets(content):
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    return {sheet.title: [cell for row in sheet for cell in row] for sheet in workbook}


def test_a_row_of_the_runs_is_enough_to_repeat_its_run(results, tmp_path):
    rows = list(csv.DictReader(downloads.runs_csv(results).decode().splitlines()))
    assert len(rows) == results.study.size
    path = tmp_path / "instance.json"
    assert main([*shlex.split(rows[0]["instance"])[1:], "-o", str(path)]) == 0
    instance = ipps.read(path)
    for row in (row for row in rows if row["instance"] == rows[0]["instance"]):
        again = ipps.solve(
            instance,
            row["method"],
            row["objective"],
            int(row["seed"]),
            max_evaluations=int(row["max_evaluations"]) if row["max_evaluations"] else None,
            start=random_solution(instance, int(row["start_seed"])),
            **json.loads(row["parameters"]),
        )
        assert (again.value, again.evaluations) == (float(row["value"]), int(row["evaluations"]))


def test_every_file_says_how_to_repeat_the_study(results):
    workbook = sheets(downloads.tables_xlsx(results))
    for text in (
        downloads.tables_csv(results).decode(),
        downloads.tables_latex(results).decode(),
        html_report(results).decode(),
        " ".join(str(cell.value) for cell in workbook["How to repeat"]),
    ):
        for fact in (f"ipps {ipps.__version__}", "Seed 4242", "TOR // 2", "population = 100"):
            assert fact in text


def test_a_users_name_stays_text(results):
    assert f"'{NAME}" in downloads.tables_csv(results).decode()
    assert r"=1+1 \textless{}b\textgreater{}\&\_\#\%" in downloads.tables_latex(results).decode()
    report = html_report(results).decode()
    assert NAME not in report
    assert "=1+1 &lt;b&gt;&amp;_#%" in report
    cells = [cell for sheet in sheets(downloads.tables_xlsx(results)).values() for cell in sheet]
    assert {cell.data_type for cell in cells if cell.value == NAME} == {"s"}


@pytest.mark.parametrize("kind", Kind)
@pytest.mark.parametrize("count", [0, 1, 50])
def test_a_study_that_has_only_begun_can_be_saved(kind, count):
    stored = stored_results(kind)
    begun = Results(stored.header, stored.runs[:count])
    told = f"{count} of {stored.study.size:,} finished"
    assert told in html_report(begun, Reference.BOUND).decode()
    assert told in downloads.tables_csv(begun).decode()


def test_a_switch_of_the_generator_is_repeated_as_a_bare_flag(tmp_path):
    asked = tiny(generator={"breaks": 1, "pauses": True})
    study, out = asked.study(), tmp_path / "runs.jsonl"
    assert main([*asked.command().split()[1:], "--out", str(out), "--stop-after", "0"]) == 0
    assert read_results(out).study == study
    assert generate_command(study.groups[0]) == "ipps generate --breaks 1 --pauses"
