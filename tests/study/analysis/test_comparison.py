import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import ipps
from ipps.charts import comparing
from ipps.formats import examples
from ipps.model.objectives import measure
from ipps.search.task import StopReason
from ipps.study.analysis.comparison import Comparison, ratio_of_means
from ipps.study.plan.protocol import Budget
from ipps.study.report import comparison_verdicts as verdicts
from ipps.study.report import comparison_words
from ipps.study.report.comparison_tables import differences_table, summary_table, ways_table
from ipps.study.report.run_words import changes_by_method, method_label, rule_label, time_taken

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
        "The integrated tabu search beats hierarchical planning: its mean makespan is 33.3 % lower."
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
        ([10] * 4, [8] * 4, "beats the integrated tabu search: its mean makespan is 20.0 % lower."),
        ([10] * 4, [0] * 4, "is 100.0 % lower."),
        ([9, 9, 9, 13], [9] * 4, "could be chance: its mean makespan is 10.0 % lower (95 % "),
    ],
)
def test_ties_and_losses_are_told_as_plainly_as_wins(ours, theirs, told):
    assert told in verdicts.headline(with_values(ours, theirs), *PAIR)


def test_the_ends_of_a_ratios_interval_are_where_the_paired_test_tips():
    values, baseline = np.array([9.0, 12, 10, 14, 11]), np.array([13.0, 15, 11, 19, 12])
    ratio = ratio_of_means(values.tolist(), baseline.tolist())
    assert ratio.low < ratio.mean == pytest.approx(0.8)
    for end in (ratio.low, ratio.high):
        assert stats.ttest_rel(values, end * baseline).pvalue == pytest.approx(0.05)


def test_nothing_falls_by_more_than_all_of_it():
    gain = with_values([0, 0, 9, 0], [20, 30, 14, 18]).percent_lower(*PAIR)
    assert 0 < gain.low < gain.mean < gain.high == 100
    assert "interval" not in verdicts.headline(with_values([0, 0, 1, 0], [0, 0, 40, 0]), *PAIR)


def test_a_card_tells_of_its_own_method():
    comparison = with_values([5, 5, 5, 7], [6, 6, 5, 6])
    assert comparison.leaders == ["tabu"]
    assert verdicts.tally(comparison, "hierarchical", "tabu") == (
        "Worse than the integrated tabu search on 2 of 4 seeds, and better on 1."
    )


def test_the_typical_seed_is_no_methods_worst_even_where_that_has_the_mean_difference():
    assert with_values([10, 11, 12, 20], [17, 14, 13, 24]).typical_seed(*PAIR) == 1


def timed_out(*methods, **fields):
    """Every run ended at the limit of 2 s, and each method did worse than the one before."""
    runs = compare().results["tabu"]
    ended = {"stop_reason": StopReason.TIME_LIMIT, "optimal": False, "seconds": 2}
    results = {
        method: [replace(run, method=method, value=8 + 2 * place, **ended) for run in runs]
        for place, method in enumerate(methods)
    }
    return replace(compare(), results=results, time_limit=2, **fields)


def test_equal_time_limits_get_a_verdict_and_a_method_kept_from_its_end_a_caveat():
    comparison = timed_out("critical-path", "tabu")
    assert verdicts.headline(comparison, "tabu", "critical-path").startswith(
        "Within 2 s a run, the critical-path tabu search beats the integrated tabu search"
    )
    assert verdicts.overall(comparison).startswith("Within 2 s a run")
    [caveat] = verdicts.caveats(comparison)
    assert "cut off 4 of 4 runs of the integrated tabu search." in caveat
    assert [row[-1] for row in summary_table(comparison).rows] == [None, 4]
    assert not list(verdicts.caveats(timed_out("critical-path", "genetic")))


@pytest.mark.parametrize(
    ("budget", "opponent", "told"),
    [
        (Budget.TIME, "tabu", "At equal time (2 s a run), "),
        (Budget.TIME, "hierarchical", "When the genetic algorithm gets the time that the integ"),
        (Budget.EVALUATIONS, "tabu", "Within 2 s a run, "),
    ],
)
def test_budgets_are_called_equal_only_where_they_were(budget, opponent, told):
    budgets = dict.fromkeys(PAIR, Budget.OWN) | {"genetic": budget}
    comparison = timed_out(*budgets, budgets=budgets)
    assert verdicts.headline(comparison, opponent, "genetic").startswith(told)


def test_changed_settings_and_a_dispatching_rule_are_named():
    changed = {"tabu": {"inner_memory": False, "tabu_length": 3, "memory": True}, "genetic": {}}
    assert changes_by_method(changed) == [
        "outer tabu length 3 and inner tabu list off for the integrated tabu search"
    ]
    assert method_label("dispatching", {}) == "Dispatching rule SPT"
    comparison = timed_out("tabu", "dispatching", rule=rule_label({"rule": "edd"}))
    assert "beats the dispatching rule EDD:" in verdicts.headline(comparison, *comparison.methods)


def test_methods_that_pick_the_same_ways_are_not_said_to_differ_in_them():
    instance = examples.load("slotted-levers")
    shop = replace(
        instance,
        machines=[*instance.machines, *TRAP.machines],
        parts=[*instance.parts, *TRAP.parts],
    )
    run = ipps.solve(shop)
    ends = max(entry.end for entry in run.schedule)

    def with_b_on(machine, time):
        moved = {"machine": machine, "start": ends, "end": ends + time}
        schedule = ipps.Schedule(
            [replace(e, **moved) if e.part == "Q" else e for e in run.schedule]
        )
        return [replace(run, schedule=schedule, measures=measure(shop, schedule))]

    runs = {"tabu": with_b_on("Fast", 1), "two-stage": with_b_on("Slow", 6)}
    text = " ".join(
        comparison_words.reasons(Comparison(shop, run.objective, runs), *runs, 0, False)
    )
    assert "pick the same ways" in text
    assert "Two-stage planning chooses slower machines, which adds 5" in text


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
        (4, "The genetic algorithm has the best mean of the 3 methods, 4."),
        (5, "tabu search and the genetic algorithm share the best mean of the 3 methods, 5."),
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
