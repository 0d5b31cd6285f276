import math

import pandas as pd
import pytest
from scipy.stats import ttest_rel

from ipps.model.generator import PAPER_CLASSES
from ipps.study.analysis.claims import Verdict, judge
from ipps.study.analysis.paper import paper_summary
from ipps.study.analysis.statistics import (
    Paired,
    Reference,
    average_relative_error,
    best_known,
    improvement,
)
from ipps.study.plan.protocol import Group

GROUPS = {f"Class {n}": Group(f"Class {n}", 5, s.to_dict()) for n, s in PAPER_CLASSES.items()}


def summary_of(*rows):
    """Each row is (class, entrant, best, mean, bound); the entrant 'exact' is a reference."""
    frame = pd.DataFrame(rows, columns=["group", "entrant", "best", "mean", "bound"])
    frame = frame.astype(dict.fromkeys(["best", "mean", "bound"], float))
    return frame.assign(objective="makespan", sample=1, reference=frame.entrant == "exact")


def test_the_papers_table_gives_the_papers_are():
    are = average_relative_error(paper_summary()).loc["makespan"].round(1)
    assert are["hierarchical"].tolist() == [34.2, 32.1, 24.4, 23.1, 46.7, 25.0, 43.0]
    assert are["tabu"].tolist() == [14.5, 9.3, 14.6, 11.4, 7.9, 8.8, 5.6]


@pytest.mark.parametrize(
    ("objective", "printed"),
    [
        ("makespan", [13.8, 15.7, 7.8, 9.1, 26.1, 12.8, 26.0]),
        ("flow-time", [13.1, 19.9, 10.2, 9.5, 23.2, 11.8, 26.6]),
    ],
)
def test_the_papers_table_gives_the_papers_improvement(objective, printed):
    gains = improvement(paper_summary(), "tabu", "hierarchical").loc[objective]
    # The paper divided before it rounded its means to one decimal.
    assert gains.groupby("group").mean().tolist() == pytest.approx(printed, abs=0.16)


@pytest.mark.parametrize(
    ("reference", "error"), [(Reference.RUNS, 10), (Reference.CPSAT, 37.5), (Reference.BOUND, 120)]
)
def test_the_reference_decides_the_best(reference, error):
    summary = summary_of(("A", "a", 10, 11, 4), ("A", "b", 12, 15, 4), ("A", "exact", 8, 8, 5))
    are = average_relative_error(summary, reference)
    assert list(are.columns) == ["a", "b"]
    assert are["a"].item() == pytest.approx(error)


def test_a_best_is_proven_by_anyones_bound():
    summary = summary_of(("A", "a", 8, 9, 4), ("A", "b", 8, 15, 4), ("A", "exact", 8, 8, 8))
    known = best_known(summary).iloc[0]
    assert (known.best, known.found_by, known.proven) == (8, ("a", "b"), True)


def test_zero_values_give_no_infinite_figures():
    summary = summary_of(
        ("A", "a", 0, 0, 0), ("A", "b", 0, 0, 0), ("B", "a", 0, 2, 0), ("B", "b", 0, 0, 0)
    )
    assert average_relative_error(summary).loc["makespan"].to_dict("index") == {
        "A": {"a": 0, "b": 0}
    }
    tied, undefined = improvement(summary, "a", "b")
    assert tied == 0
    assert math.isnan(undefined)


def test_the_interval_is_that_of_the_paired_t_test():
    values, baseline = [20, 22, 19, 25, 21], [24, 22, 26, 24, 27]
    paired = Paired.of(values, baseline)
    low, high = ttest_rel(baseline, values).confidence_interval()
    assert (paired.difference.low, paired.difference.high) == pytest.approx((low, high))
    assert (paired.wins, paired.ties, paired.losses) == (3, 1, 1)


def test_one_pair_proves_nothing():
    assert not Paired.of([1], [9]).difference.excludes_zero


def verdicts(summary, objective="makespan"):
    return [finding.verdict for finding in judge(summary, GROUPS, objective)]


@pytest.mark.parametrize("objective", ["makespan", "flow-time"])
def test_the_papers_own_data_pass_the_rules(objective):
    assert verdicts(paper_summary(), objective) == [Verdict.HOLDS] * 3


def test_contrary_data_fail_them():
    rows = [("Class 1", 11, 10), ("Class 3", 12, 10), ("Class 5", 14, 10)]
    summary = summary_of(
        *[(name, "tabu", 10, mean, 0) for name, mean, _ in rows],
        *[(name, "hierarchical", 10, mean, 0) for name, _, mean in rows],
    )
    assert verdicts(summary) == [Verdict.FAILS] * 3


def test_a_tie_is_no_win_and_a_growing_error_is_not_level():
    rows = [("Class 1", 10, 12), ("Class 2", 10, 10), ("Class 3", 11, 19), ("Class 5", 12, 16)]
    summary = summary_of(
        *[(name, "tabu", 10, mean, 0) for name, mean, _ in rows],
        *[(name, "hierarchical", 10, mean, 0) for name, _, mean in rows],
    )
    assert verdicts(summary) == [Verdict.PARTLY, Verdict.FAILS, Verdict.PARTLY]


def test_too_little_data_leaves_a_claim_untested():
    summary = paper_summary()
    assert verdicts(summary[summary.group == "Class 1"])[1:] == [Verdict.UNTESTED] * 2
    assert verdicts(summary[summary.entrant == "tabu"]) == [Verdict.UNTESTED] * 3
