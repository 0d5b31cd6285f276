import shlex

import pytest

from ipps.cli import main
from ipps.study.analysis.findings import analyse
from ipps.study.execution.one_run import perform
from ipps.study.plan.protocol import Budget, Kind
from ipps.study.results import read_results
from ipps.study.stored import stored_results

QUICK_SECONDS = 0.1


@pytest.mark.parametrize("kind", Kind)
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


@pytest.mark.parametrize("kind", Kind)
def test_stored_rows_come_out_the_same_when_run_again(kind):
    stored = stored_results(kind)
    study, by_key = stored.study, {run.key: run for run in stored.runs}
    last_of_each = {(run.objective, run.group, run.entrant): run for run in stored.runs}
    rows = [
        run
        for run in last_of_each.values()
        if run.seconds < QUICK_SECONDS
        and not study.entrant_named[run.entrant].reference
        and study.entrant_named[run.entrant].budget is not Budget.TIME
    ]
    assert len(rows) >= 4
    for run in rows:
        again = perform(study.order(run.key, by_key.get(study.pacesetter(run.key))))
        for figure in ("initial", "value", "evaluations", "stop_reason"):
            assert getattr(again, figure) == getattr(run, figure), run.key
