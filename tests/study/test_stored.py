import shlex

import pytest

from ipps.cli import main
from ipps.study.analysis.findings import analyse
from ipps.study.execution.one_run import perform
from ipps.study.plan.protocol import Budget, Kind
from ipps.study.report.study_words import conclusions
from ipps.study.results import read_results
from ipps.study.stored import protocol_gain, protocol_with_two_stage, stored_results

QUICK_SECONDS = 0.1
STORED = [*Kind, "two-stage"]


@pytest.mark.parametrize("kind", STORED)
def test_a_stored_run_is_complete_and_its_command_makes_its_study(kind, tmp_path):
    stored, out = stored_results(kind), tmp_path / "runs.jsonl"
    assert stored.complete
    words = shlex.split(stored.header.command)[1:]
    assert main([*words, "--out", str(out), "--stop-after", "0"]) == 0
    assert read_results(out).study == stored.study


def test_the_stored_protocol_is_the_papers_in_full():
    for analysis in analyse(stored_results(Kind.PROTOCOL)):
        compared = analysis.summary[~analysis.summary.reference]
        assert [group.paper_class for group in analysis.groups] == [1, 2, 3, 4, 5, 6, 7]
        assert compared.runs.tolist() == [25] * (7 * 5 * 2)


@pytest.mark.parametrize("kind", STORED)
def test_stored_rows_come_out_the_same_when_run_again(kind):
    stored = stored_results(kind)
    study, by_key = stored.study, {run.key: run for run in stored.runs}
    last_of_each = {(run.objective, run.group, run.entrant): run for run in stored.runs}
    quick = max(QUICK_SECONDS, sorted(run.seconds for run in last_of_each.values())[3])
    rows = [
        run
        for run in last_of_each.values()
        if run.seconds <= quick
        and not study.entrant_named[run.entrant].reference
        and study.entrant_named[run.entrant].budget is not Budget.TIME
    ]
    assert len(rows) >= 4
    for run in rows:
        again = perform(study.order(run.key, by_key.get(study.pacesetter(run.key))))
        for figure in ("initial", "value", "evaluations", "stop_reason"):
            assert getattr(again, figure) == getattr(run, figure), run.key


def test_two_stage_joins_the_protocol_on_its_instances_and_seeds_and_leaves_the_claims_alone():
    protocol, both = stored_results(Kind.PROTOCOL), protocol_with_two_stage()
    assert both.complete
    assert len({(run.key.pairing, run.seed, run.initial) for run in both.runs}) == 1750
    for alone, joined in zip(analyse(protocol), analyse(both), strict=True):
        assert alone.findings == joined.findings
        assert joined.entrants == ["tabu", "hierarchical", "two-stage"]
        gain = protocol_gain("two-stage", joined.objective)
        assert f"is {gain:.1f} % better than two-stage planning" in conclusions(joined)[1]
