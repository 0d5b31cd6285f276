"""Histories, rank tests and varied settings, on figures small enough to work out by hand."""

import numpy as np
import pandas as pd
import pytest
from msgspec.structs import replace
from scipy.stats import wilcoxon

from ipps.search.task import Progress
from ipps.study.analysis.findings import analyse
from ipps.study.analysis.over_time import Effort, mean_gaps, shares_at_target
from ipps.study.analysis.ranks import Ranking, holm, instances_needed, wilcoxon_p
from ipps.study.execution.history import MOST_POINTS, thinned
from ipps.study.report.rank_report import rank_sentences
from ipps.study.report.study_words import answer
from ipps.study.results import Header, Results
from tests.study.support import results_of, tiny


def analysis_of(history_of, **changes):
    """Of a study whose runs have these histories."""
    study = tiny(starts=1, objectives=["makespan"], **changes).study()
    runs = []
    for key in study.places():
        history = history_of(key)
        seconds, evaluations, value = history[-1]
        figures = {"seconds": seconds, "evaluations": evaluations, "value": value}
        blank = study.order(key).blank
        runs.append(replace(blank, initial=99, lower_bound=0, history=history, **figures))
    return analyse(Results.of(Header.new(study), runs))[0]


def test_a_long_history_keeps_a_few_true_points_with_both_ends():
    full = [Progress(step, 2001 - step, step, 10 * step) for step in range(1, 2001)]
    short = thinned([*full, Progress(5000, 1, 5000, 50_000)])
    assert len(short) == MOST_POINTS
    assert (short[0], short[-1]) == ((1, 10, 2000), (2000, 20_000, 1))
    assert all(value == 2001 - seconds for seconds, _, value in short)


def test_real_runs_record_their_improvements_and_share_a_limit_of_evaluations():
    asked = tiny(methods=("genetic", "tabu"), objectives=["flow-time"], max_evaluations=300)
    runs = results_of(asked).runs
    assert {run.max_evaluations for run in runs} == {300}
    assert "evaluation-limit" in {run.stop_reason for run in runs}
    assert any(len(run.history) > 1 for run in runs)
    assert all(run.history[-1][2] == run.value for run in runs)


def test_the_curves_average_over_all_runs():
    def history(key):
        if key.entrant == "hierarchical":
            return ((1, None, 15),)
        return ((key.sample, 1, 20), (10 * key.sample, 100, 10))

    analysis = analysis_of(history)
    gaps = mean_gaps(analysis, Effort.SECONDS)
    assert gaps["tabu"].index[0] == 2
    assert [gaps["tabu"].asof(at) for at in (2, 9, 15, 20)] == [100, 100, 50, 0]
    assert set(gaps["hierarchical"]) == {50}
    shares = shares_at_target(analysis, Effort.SECONDS, 5)
    assert [shares["tabu"].asof(at) for at in (1, 15, 20)] == [0, 50, 100]
    assert set(shares["hierarchical"]) == {0}
    assert set(shares_at_target(analysis, Effort.SECONDS, 50)["hierarchical"]) == {100}
    assert list(mean_gaps(analysis, Effort.EVALUATIONS)) == ["tabu"]


def test_holm_steps_down_and_never_falls():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_the_tests_have_their_exact_values():
    a, swing = np.arange(1.0, 9), np.array([1, -2, -3, 4, 5, -6, -7, 8]) / 10
    ranking = Ranking.of(pd.DataFrame({"a": a, "b": a + swing, "c": 3 * a}))
    level, clear, _ = ranking.tests
    assert (clear.p, clear.p_holm, clear.effect) == (2 / 2**8, 6 / 2**8, 1)
    assert (level.p, level.effect, level.wins, level.losses) == (1, 0, 4, 4)
    assert ranking.mean_ranks == {"a": 1.5, "b": 1.5, "c": 3}
    assert ranking.friedman_p == pytest.approx(np.exp(-12 / 2))
    assert ranking.indistinct_groups() == [["a", "b"]]


@pytest.mark.parametrize("count", [4, 8, 30])
def test_p_is_scipys_also_with_ties(count):
    for differences in np.random.default_rng(count).integers(-3, 6, (4, count)):
        assert wilcoxon_p(differences) == pytest.approx(wilcoxon(differences).pvalue)


def test_four_wins_among_many_ties_are_not_significant():
    assert wilcoxon([1] * 4 + [0] * 20).pvalue < 0.05
    assert wilcoxon_p([1] * 4 + [0] * 20) == 2 / 2**4


def test_methods_that_always_tie_are_not_told_apart():
    ranking = Ranking.of(pd.DataFrame(dict.fromkeys("abc", range(9))))
    assert {ranking.friedman_p, *(test.p_holm for test in ranking.tests)} == {1}


@pytest.mark.parametrize(
    ("samples", "told"),
    [(5, "too few for a rank test"), (6, "finds hierarchical planning better than the integrated")],
)
def test_six_instances_are_the_fewest_that_can_tell(samples, told):
    analysis = analysis_of(
        lambda key: ((1, 1, 10 + key.sample * (key.entrant == "tabu")),), samples=samples
    )
    assert instances_needed() == 6
    assert told in next(rank_sentences(analysis))


@pytest.mark.parametrize(("holds", "told"), [(True, "confirms it"), (False, "does not confirm it")])
def test_the_best_setting_is_checked_on_instances_that_did_not_pick_it(holds, told):
    def history(key):
        winner = "=2)" if holds or key.sample % 2 else "=5)"
        return ((1, 1, 100 + key.sample * (not key.entrant.endswith(winner))),)

    varied = {"methods": ("tabu",), "vary": {"tabu": {"tabu_length": [5, 2]}}}
    [sentence] = answer(analysis_of(history, samples=12, **varied))
    assert "tabu_length=2 was picked as the best on 6 instances" in sentence
    assert sentence.endswith(f"which {told}.")
