"""What would mislead is said in the verdict itself, and marked in the tables."""

import json
from dataclasses import replace

import pytest
from msgspec.structs import replace as with_fields

import ipps
from ipps.cli import main
from ipps.study.analysis.claims import Verdict
from ipps.study.analysis.findings import analyse
from ipps.study.analysis.ladder import Freedom, Rung
from ipps.study.plan.protocol import Budget
from ipps.study.report import ladder_words, study_tables
from ipps.study.report.provenance import failure_lines
from ipps.study.report.study_words import conclusions
from ipps.study.results import Results, read_results
from tests.study.support import results_of, tiny
from tests.support import CASES


@pytest.fixture(scope="module")
def results():
    return results_of(tiny(objectives=["makespan"]))


def changed(results, entrant, **fields):
    runs = [with_fields(run, **fields) if run.entrant == entrant else run for run in results.runs]
    return Results(results.header, tuple(runs))


def test_runs_that_were_cut_off_are_in_the_verdict_the_claims_and_the_tables(results):
    [whole] = analyse(results)
    [cut] = analyse(changed(results, "tabu", stop_reason="time-limit", lower_bound=0))
    assert "cut off" not in f"{conclusions(whole)} {list(study_tables.all_tables([whole]))}"
    assert conclusions(cut)[0].startswith("No verdict, since the time limit cut off 4 of 8 runs")
    assert {finding.verdict for finding in cut.findings} == {Verdict.UNTESTED}
    assert [row[-1] for row in study_tables.instance_table(cut).rows] == [2, 2]
    assert study_tables.class_table(cut).rows[0][-1] == "* runs cut off"


def test_equal_time_is_not_a_cut(results):
    first, second = results.study.entrants
    study = with_fields(results.study, entrants=(first, with_fields(second, budget=Budget.TIME)))
    paced = Results(with_fields(results.header, study=study), results.runs)
    [analysis] = analyse(changed(paced, "hierarchical", stop_reason="time-limit", lower_bound=0))
    assert not analysis.cut_groups


@pytest.mark.parametrize(("handed", "told"), [(20, "improved nothing"), (23, "took off 3.")])
def test_a_warm_start_gets_its_credit(results, handed, told):
    [analysis] = analyse(changed(results, "tabu", value=20, warm_start=handed))
    assert told in " ".join(conclusions(analysis))
    assert study_tables.instance_table(analysis).rows[0][-1] == handed


def test_a_missing_plugin_is_named(results):
    entrants = (with_fields(results.study.entrants[0], method="mine"), results.study.entrants[1])
    header = with_fields(results.header, study=with_fields(results.study, entrants=entrants))
    assert failure_lines(Results(header, results.runs))[0].startswith("mine comes from a plugin")


def test_files_are_measured_against_the_best_known_values_beside_them(tmp_path, capsys):
    instance, out = ipps.read(CASES / "worked-example.json"), tmp_path / "runs.jsonl"
    ipps.write(instance, path := tmp_path / "shop.json")
    best = ipps.solve(instance).value
    command = ["experiment", str(path), "--methods", "tabu", "--objectives", "makespan"]
    command += ["--starts", "1", "--workers", "1", "--reference", "known", "--json"]
    assert main(command) == 2
    (tmp_path / "best-known.csv").write_text(f"instance,best_known\nshop,{best / 2}\n")
    assert main([*command, "--out", str(out)]) == 0
    tables = {
        table["name"]: table["rows"] for table in json.loads(capsys.readouterr().out)["tables"]
    }
    assert tables["Known makespan"] == [[instance.name, best / 2, best, best, 100]]
    assert tables["Classes makespan"][0][-1] == 100
    assert (read_results(out).header.version, tiny().study().version) == (2, 1)


def test_the_ladders_shares_add_up_and_an_unproven_rung_is_in_the_verdict():
    result = ipps.solve(ipps.read(CASES / "worked-example.json"))
    rungs = [
        Rung(freedom, replace(result, value=value, optimal=value > 15))
        for freedom, value in zip(Freedom, (20, 18, 15), strict=False)
    ]
    gain, caveat = ladder_words.ladder_verdict(rungs)
    assert "25.0 %: free order of operations 10.0 %, free machines 15.0 %" in gain
    assert "cut off 1 of the 3 rungs" in caveat
