import re
from dataclasses import replace

import pytest

import ipps
from ipps.charts import comparing
from ipps.search.task import StopReason
from ipps.study.analysis.comparison import Comparison
from ipps.study.plan.protocol import Budget
from ipps.study.report import comparison_verdicts as verdicts
from ipps.study.report import comparison_words
from ipps.study.report.comparison_tables import differences_table, summary_table, ways_table
from ipps.study.report.run_words import time_taken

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
    assert verdicts.headline(comparison, *PAIR) == (
        "The integrated tabu search beats hierarchical planning by 33.3 % of the latter's mean."
    )
    text = " ".join(comparison_words.reasons(comparison, *PAIR, bound=4, proven=True))
    assert "are 3 apart, against 4" in text
    assert "slower machines, which adds 5 to the total work: 9 against 4" in text
    assert "works 2.5 longer and stands idle 0.5 less" in text
    assert "reaches the optimum, 4, in 4 of 4 runs, and hierarchical planning in 0" in text


@pytest.mark.parametrize(
    ("ours", "theirs", "told"),
    [
        ([5, 5, 6, 6], [5, 5, 6, 6], "ties with hierarchical planning on every seed."),
        ([5, 6, 5, 6], [6, 5, 6, 5], "ties with hierarchical planning on average."),
        ([10] * 4, [8] * 4, "loses to hierarchical planning by 25.0 % of the latter's mean."),
        ([10] * 4, [0] * 4, "loses to hierarchical planning by 10."),
        ([9, 9, 9, 13], [9] * 4, "mean (95 % interval -24.2 to 46.5), which could be chance."),
    ],
)
def test_ties_and_losses_are_told_as_plainly_as_wins(ours, theirs, told):
    assert verdicts.headline(with_values(ours, theirs), *PAIR).endswith(told)


def test_the_verdict_itself_says_that_runs_were_cut_off_unless_equal_time_was_the_test():
    comparison = with_values([10] * 4, [8] * 4)
    runs = comparison.results["tabu"]
    runs[1:] = [replace(run, stop_reason=StopReason.TIME_LIMIT, optimal=False) for run in runs[1:]]
    told = verdicts.headline(comparison, *PAIR)
    assert told.startswith("No verdict, since the time limit cut off 3 of 4 runs of the integrated")
    assert "cut off 3 of 4" in verdicts.overall(comparison)
    assert [row[-1] for row in summary_table(comparison).rows] == [3, None]
    paced = replace(comparison, budgets={"tabu": Budget.TIME})
    assert verdicts.headline(paced, *PAIR).endswith("mean, at equal time.")


@pytest.mark.parametrize("seconds", [0, 1e-7, 0.0004, 0.004, 0.04])
def test_no_run_is_shown_as_taking_no_time(seconds):
    comparison = compare()
    for runs in comparison.results.values():
        runs[:] = [replace(run, seconds=seconds) for run in runs]
    for text in (time_taken(seconds), summary_table(comparison).texts()[0][-1]):
        assert re.search("[1-9]", text)


def test_different_ways_are_named_and_set_ups_get_their_share_of_the_gap():
    def way(name, machine, time):
        return ipps.Operation(name, {machine: time}, when={"slot": name})

    parts = [
        ipps.Part("P", [ipps.Operation("A", {"Fast": 3})]),
        ipps.Part("Q", [way("mill", "Fast", 1), way("broach", "Slow", 6)]),
    ]
    instance = ipps.Instance("ways", [ipps.Machine("Fast", setup=1), ipps.Machine("Slow")], parts)
    comparison = compare(instance)
    text = " ".join(comparison_words.reasons(comparison, *PAIR, bound=5, proven=True))
    assert "Q, slot: mill (4) against broach (4)" in text
    assert "works 2.5 longer, is set up 0.5 less and stands idle 1 less" in text
    assert ways_table(comparison).rows == [["Q", "slot", "mill (4)", "broach (4)"]]
    assert differences_table(instance, *comparison.at(0).values()).rows == [
        ["Q", "ways", "slot: mill", "mill on Fast", 1, "slot: broach", "broach on Slow", 6]
    ]


def test_among_several_methods_the_best_mean_is_named():
    comparison = with_values([5] * 4, [6] * 4)
    for value, told in (
        (4, "Of the 3 methods, the genetic algorithm has the best mean, 4."),
        (5, "the integrated tabu search and the genetic algorithm share the best mean, 5."),
    ):
        third = [replace(run, value=value) for run in comparison.results["tabu"]]
        field = replace(comparison, results={**comparison.results, "genetic": third})
        assert verdicts.overall(field).endswith(told)


def test_only_the_parts_that_differ_are_listed():
    table = differences_table(TRAP, *compare().at(0).values())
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
