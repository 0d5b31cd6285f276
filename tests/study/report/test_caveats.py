"""What would mislead is said in the verdict itself, and marked in the tables."""

import json
from dataclasses import replace

import pytest
from msgspec.structs import replace as with_fields

import ipps
from ipps.charts.experiments.report import html_report
from ipps.cli import main
from ipps.study.analysis.claims import Verdict
from ipps.study.analysis.findings import analyse
from ipps.study.analysis.ladder import Freedom, Rung
from ipps.study.analysis.statistics import Reference
from ipps.study.plan.protocol import Budget
from ipps.study.report import ladder_words, study_tables
from ipps.study.report.provenance import failure_lines
from ipps.study.report.study_words import answer, conclusions, qualifications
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
    assert "the time limit cut off 4 of 8 runs (the integrated" in qualifications(cut)[0]
    assert {finding.verdict for finding in cut.findings} == {Verdict.UNTESTED}
    assert [row[-1] for row in study_tables.instance_table(cut).rows] == [2, 2]
    assert study_tables.class_table(cut).rows[0][-1] == "* runs cut off"


def timed_out(results, *changes):
    """Every run ended at the time limit, in a study whose entrants have these changes."""
    pairs = zip(results.study.entrants, changes, strict=True)
    study = with_fields(results.study, entrants=tuple(with_fields(e, **c) for e, c in pairs))
    runs = (with_fields(run, stop_reason="time-limit", lower_bound=0) for run in results.runs)
    return analyse(Results(with_fields(results.header, study=study), tuple(runs)))[0]


def test_equal_time_limits_give_a_verdict_that_names_them(results):
    search = {"time_limit": 2, "method": "genetic"}
    searches = timed_out(results, search, search)
    for told in (answer(searches), conclusions(searches)):
        assert "within 2 s a run" in told[0]
        assert "cut off" not in " ".join(told)
    with_tabu = timed_out(results, {"time_limit": 2}, search)
    assert "within 2 s a run" in answer(with_tabu)[0]
    assert "meant to run to their own end" in qualifications(with_tabu)[0]


@pytest.mark.parametrize(
    "second", [{"time_limit": 9}, {"time_limit": 2, "budget": Budget.EVALUATIONS}]
)
def test_a_time_limit_that_made_the_budgets_unequal_gives_no_verdict(results, second):
    assert answer(timed_out(results, {"time_limit": 2}, second))[0].startswith("No verdict")


def test_changed_settings_and_the_rule_are_named():
    settings = {"tabu": {"tabu_length": 2, "inner_aspiration": True}}
    asked = tiny(methods=("tabu", "dispatching"), parameters=settings, objectives=["makespan"])
    told = conclusions(analyse(results_of(asked))[0])
    assert "The dispatching rule is SPT." in told
    changed = "outer tabu length 2 for the integrated tabu search"
    assert f"Settings that are not the defaults: {changed}." in told


def test_a_best_known_value_below_the_bound_gives_no_gap():
    files = [("shop.json", ipps.read(CASES / "worked-example.json"))]
    asked = tiny(generator={}, files=files, objectives=["makespan"], best_known={"shop.json": 1})
    [analysis] = analyse(results := results_of(asked), Reference.KNOWN)
    assert "lies below its lower bound" in qualifications(analysis)[0]
    assert "Gap %" not in [column.name for column in study_tables.known_table(analysis).columns]
    assert analysis.are.equals(analyse(results)[0].are)
    assert b"ipps report: Methods compared on your files" in html_report(results)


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
    (tmp_path / "best-known.csv").write_text(f"instance,best_known\nshop,{best * 2}\n")
    assert main([*command, "--out", str(out)]) == 0
    tables = {
        table["name"]: table["rows"] for table in json.loads(capsys.readouterr().out)["tables"]
    }
    assert tables["Known makespan"] == [[instance.name, best * 2, best, best, -50]]
    assert tables["Classes makespan"][0][-1] == 0
    assert read_results(out).study.groups[0].best_known == best * 2


def test_the_ladders_shares_add_up_and_an_unproven_rung_is_in_the_verdict():
    result = ipps.solve(ipps.read(CASES / "worked-example.json"))
    rungs = [
        Rung(freedom, replace(result, value=value, optimal=value > 15))
        for freedom, value in zip(Freedom, (20, 18, 15), strict=False)
    ]
    gain, caveat = ladder_words.ladder_verdict(rungs)
    assert "25.0 %: free order of operations 10.0 %, free machines 15.0 %" in gain
    assert "cut off 1 of the 3 rungs" in caveat
