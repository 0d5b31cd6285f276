from dataclasses import replace

import pytest

import ipps
from ipps.charts import comparing
from ipps.study.analysis.comparison import Comparison
from ipps.study.report import comparison_words
from ipps.study.report.comparison_tables import differences_table

PAIR = "tabu", "hierarchical"
# The loads are more level with B on the slow machine: 3 and 6, against 4 and 0.
TRAP = ipps.Instance(
    "trap",
    [ipps.Machine("Fast"), ipps.Machine("Slow")],
    [
        ipps.Part("P", [ipps.Operation("A", {"Fast": 3})]),
        ipps.Part("Q", [ipps.Operation("B", {"Fast": 1, "Slow": 6})]),
    ],
)


def compare(instance=TRAP, objective="makespan", seeds=4):
    runs = [ipps.solve(instance, m, objective, seed) for seed in range(seeds) for m in PAIR]
    return Comparison.of(instance, PAIR, runs)


def with_values(*columns):
    found = compare().results
    changed = {
        method: [
            replace(run, value=value) for run, value in zip(found[method], values, strict=True)
        ]
        for method, values in zip(PAIR, columns, strict=True)
    }
    return replace(compare(), results=changed)


def test_the_reasons_name_the_slow_machine_and_the_work_that_it_adds():
    comparison = compare()
    assert comparison_words.headline(comparison, *PAIR) == (
        "Integrated tabu search is better, by 33.3 %. "
        "The routes of hierarchical planning hold 125 % more work."
    )
    text = " ".join(comparison_words.reasons(comparison, *PAIR, bound=4, proven=True))
    assert "are 3 apart, against 4" in text
    assert "slower machines, which adds 5 to the total work: 9 against 4" in text
    assert "works 2.5 longer and stands idle 0.5 less" in text
    assert "reaches the optimum, 4, in 4 of 4 runs, and hierarchical planning in 0" in text


@pytest.mark.parametrize(
    ("ours", "theirs", "told"),
    [
        ([5, 5, 6, 6], [5, 5, 6, 6], "A tie: both reach the same value with every seed."),
        ([5, 6, 5, 6], [6, 5, 6, 5], "A tie: the two means are equal."),
        ([10] * 4, [8] * 4, "Hierarchical planning is better, by 20.0 %."),
        ([9, 9, 9, 13], [9, 9, 9, 9], "No clear winner: hierarchical planning leads by 10.0 %"),
    ],
)
def test_ties_and_losses_are_told_as_plainly_as_wins(ours, theirs, told):
    assert comparison_words.headline(with_values(ours, theirs), *PAIR).startswith(told)


def test_among_several_methods_the_best_mean_is_named():
    comparison = with_values([5] * 4, [6] * 4)
    for value, told in (
        (4, "Of the 3 methods, the genetic algorithm has the best mean, 4."),
        (5, "the integrated tabu search and the genetic algorithm share the best mean, 5."),
    ):
        third = [replace(run, value=value) for run in comparison.results["tabu"]]
        field = replace(comparison, results={**comparison.results, "genetic": third})
        assert comparison_words.overall(field).endswith(told)


def test_only_the_parts_that_differ_are_listed():
    table = differences_table(*compare().at(0).values())
    assert table.rows == [["Q", "route", "B on Fast", 1, "B on Slow", 6]]


def test_a_seed_that_one_method_has_not_finished_is_left_out():
    runs = [run for results in compare().results.values() for run in results]
    assert Comparison.of(TRAP, PAIR, runs[:-1]).seeds == [0, 1, 2]


def test_the_schedules_share_one_time_axis():
    figure = comparing.gantts(TRAP, list(compare().at(0).values())).to_dict()
    assert {trace.get("xaxis", "x") for trace in figure["data"]} == {"x"}
    assert {trace["yaxis"] for trace in figure["data"]} == {"y", "y2"}
    assert figure["layout"]["xaxis"]["range"][1] >= 6


@pytest.mark.parametrize("effort", ["evaluations", "seconds"])
def test_a_convergence_line_only_falls_and_ends_at_the_result(effort):
    runs = compare(ipps.generate(1, seed=3), "flow-time").results["tabu"]
    _, rows = comparing.best_so_far(runs, effort)
    assert (rows[:, 1:] <= rows[:, :-1]).all()
    assert rows[:, -1].tolist() == [run.value for run in runs]
