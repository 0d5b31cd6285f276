from collections import Counter

import pytest
from msgspec.structs import replace
from scipy.stats import ttest_ind

import ipps
from benchmarks.tabu_lists import count_loop
from ipps.charts.experiments.report import html_report
from ipps.errors import InputError
from ipps.study.analysis.ablation import counted_moves, effects, stored_changes
from ipps.study.analysis.findings import analyse
from ipps.study.analysis.over_time import has_histories
from ipps.study.analysis.statistics import Interval
from ipps.study.plan.ablation import EQUAL_EVALUATIONS, FULL, PAPERS_RULE
from ipps.study.plan.presets import PRESETS
from ipps.study.plan.protocol import Kind
from ipps.study.report import downloads
from ipps.study.report.ablation_report import reasons
from ipps.study.report.study_words import answer, conclusions
from ipps.study.results import Results, parse_results
from ipps.study.stored import stored_results
from tests.study.support import request, results_of, tiny


@pytest.fixture(scope="module")
def results():
    return results_of(tiny("ablation", starts=1, objectives=["makespan"]))


def test_the_interval_of_two_classes_is_welchs():
    one, other = [1, 4, 2, 9], [10, 11, 30]
    expected = ttest_ind(one, [-value for value in other], equal_var=False).confidence_interval()
    found = Interval.of_strata([one, other])
    assert (2 * found.low, 2 * found.high) == pytest.approx(expected)


def test_a_change_is_that_of_the_class_mean_against_the_full_search_of_the_same_rule(results):
    def value(run):
        full = {1: 10, 2: 30}[run.sample] * (2 if run.max_evaluations else 1)
        return full + 4 * run.entrant.startswith("No inner loop")

    runs = [replace(run, value=value(run), history=()) for run in results.runs]
    [analysis] = analyse(Results.of(results.header, runs))
    assert {(e.part, e.rule): e.overall.mean for e in effects(analysis) if e.overall.mean} == {
        ("No inner loop", PAPERS_RULE): 20,
        ("No inner loop", EQUAL_EVALUATIONS): 10,
    }
    assert answer(analysis)[0].startswith("The search is 20.0 % worse without the inner loop.")


def test_at_equal_evaluations_the_full_search_has_the_same_budget_as_the_others(results):
    budgeted = [run for run in results.runs if run.max_evaluations]
    assert {run.max_evaluations for run in budgeted} == {2 * 8**4 * 2 // 3}
    spending = [run for run in budgeted if not run.entrant.startswith("No inner loop")]
    assert [run.stop_reason for run in spending] == ["evaluation-limit"] * 8


def test_only_the_users_own_settings_are_named_and_the_studys_cannot_be_set(results):
    assert not any("not the defaults" in told for told in conclusions(analyse(results)[0]))
    given = tiny("ablation", starts=1, parameters={"tabu": {"candidates": 3}})
    changed = "swaps per iteration 3 for the integrated tabu search"
    told = conclusions(analyse(results_of(given))[0])
    assert f"Settings that are not the defaults: {changed}." in told
    with pytest.raises(InputError, match=r"tabu\.memory: the study itself sets it"):
        tiny("ablation", parameters={"tabu": {"memory": False}}).study()
    with pytest.raises(InputError, match="for the makespan only"):
        request("ablation-critical-path", objectives=["flow-time"]).study()


def test_an_ablation_opens_again_and_goes_into_every_download(results):
    assert parse_results(results.to_bytes(), "runs").study == results.study
    assert b"change with one part off" in html_report(results)
    for write in downloads.TABLE_WRITERS.values():
        assert write(results, analyse(results)[0].reference)
    assert b"No inner tabu list" in downloads.tables_csv(results)


def test_one_instance_gives_no_verdict():
    [analysis, _] = analyse(results_of(tiny("ablation", samples=1, starts=1)))
    assert "no verdict" in answer(analysis)[0]


def test_the_largest_classes_get_fewer_instances():
    groups = request("ablation", samples=50).study().groups
    assert [group.samples for group in groups] == [50, 50, 50, 50, 20, 10, 5]


@pytest.mark.parametrize("kind", [Kind.ABLATION, Kind.CRITICAL_PATH_ABLATION])
def test_the_stored_runs_are_the_presets_and_have_histories(kind):
    assert stored_results(kind).study == PRESETS[kind].study()
    assert all(map(has_histories, analyse(stored_results(kind))))


def test_critical_path_is_tried_where_it_does_not_simply_reach_its_bound():
    runs = stored_results(Kind.CRITICAL_PATH_ABLATION).runs
    ends = Counter(run.stop_reason for run in runs if run.entrant == FULL)
    assert ends["evaluation-limit"] > 5 * ends["optimal"]


def test_the_words_around_the_stored_figures_still_hold():
    outer, inner, critical = stored_changes()
    assert max(abs(end) for change in (outer, inner) for end in (change.low, change.high)) < 2
    assert critical.low > 2
    (_, outer), (_, inner), (_, critical) = counted_moves().iterrows()
    assert outer.worsened < outer.changed / 10 < 1
    assert max(inner.returned, critical.returned) < 1
    assert min(inner.returned_without, critical.returned_without) > 50
    assert f"{critical.returned_without:.0f} %" in reasons()[2]


def test_the_count_of_moves_sees_a_cycle_and_the_list_that_stops_it():
    instance = ipps.generate(1)
    with_list, without = (
        count_loop(ipps.trace(instance, inner=(1, 0), inner_memory=on)) for on in (True, False)
    )
    assert with_list["changed"] >= with_list["worsened"] > 0 == without["changed"]
    assert without["returned"] > with_list["returned"]
