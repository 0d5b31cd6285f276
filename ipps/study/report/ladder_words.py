"""A ladder of freedoms, and the dispatching rules against the searches, in words and tables."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from ipps.formats.opening.notes import listed
from ipps.model.numbers import show
from ipps.search.solving import Result
from ipps.study.analysis.ladder import Rung
from ipps.study.analysis.statistics import was_cut_off
from ipps.study.plan.presets import takes_a_budget
from ipps.study.plan.protocol import in_prose
from ipps.study.report.run_words import solver_added, time_taken
from ipps.study.report.table import Cell, Column, Table


def _gain(before: Result, after: Result) -> float:
    return 100 * (before.value - after.value) / before.value if before.value else 0


def _share(first: Result, lower: Rung, upper: Rung) -> float:
    return _gain(first, upper.result) - _gain(first, lower.result)


def ladder_verdict(rungs: Sequence[Rung]) -> Iterator[str]:
    """Every percentage is of the lowest rung's value, so that they add up."""
    first, last = rungs[0].result, rungs[-1].result
    measure = first.objective.label.lower()
    if len(rungs) < 2:
        yield f"With everything fixed in advance, the {measure} is {show(first.value, 2)}."
        return
    if last.value == first.value:
        yield f"No freedom lowers the {measure} here: it stays at {show(first.value, 2)}."
    else:
        shares = [
            f"{upper.freedom.value.lower()} {_share(first, lower, upper):.1f} %"
            for lower, upper in pairwise(rungs)
        ]
        yield (
            f"Freedom lowers the {measure} from {show(first.value, 2)} to {show(last.value, 2)}, "
            f"by {_gain(first, last):.1f} %: {', '.join(shares)}."
        )
    solved = [rung for rung in rungs if rung.frees_something]
    if unproven := sum(not rung.result.optimal for rung in solved):
        yield (
            f"The time limit cut off {unproven} of the {len(solved)} rungs before a proof, so a "
            "gain may come from searching longer, and a freedom may be worth more than shown."
        )


def ladder_table(rungs: Sequence[Rung]) -> Table:
    first, rows = rungs[0].result, list[list[Cell]]()
    for below, rung in zip([None, *rungs], rungs, strict=False):
        result = rung.result
        gain = _share(first, below, rung) if below else None
        proof = "proven" if result.optimal else f"at least {show(result.lower_bound, 2)}"
        run = [time_taken(result.seconds), solver_added(result)]
        run = run if rung.frees_something else ["–", "there is nothing to set free here"]
        rows.append([rung.freedom.value, result.value, gain, proof, *run])
    columns = [
        Column("Rung"),
        Column(first.objective.label),
        Column("Gain, % of the bottom rung", decimals=1),
        *map(Column, ("Optimum of the rung", "Time", "CP-SAT's result is")),
    ]
    note = (
        "Fixed in advance are the ways and machines of two-stage planning, and each part's "
        "operations in the order listed. The sequence on each machine is always free. Every rung "
        "starts from the one below, with the same time limit: the critical-path search makes a "
        "warm start, and CP-SAT goes on from it. Freed in another order, the shares would differ."
    )
    return Table("Ladder", "Rung by rung", columns, rows[::-1], note)


def ended_early(result: Result) -> bool:
    """Whether the time limit cut off a method that is meant to run to its own end."""
    return bool(was_cut_off(result)) and not takes_a_budget(result.method)


def rules_verdict(
    rules: Mapping[str, Result], searches: Mapping[str, Result], seconds: float
) -> str:
    """`rules` are by their labels, and `searches`, which had `seconds` each, by their methods."""
    rule = min(rules, key=lambda name: rules[name].value)
    value = rules[rule].value
    tied = [name for name, result in rules.items() if result.value == value]
    text = (
        f"The best rule is {rule}"
        if len(tied) == 1
        else f"The best rules are {listed(tied, most=None)}"
    )
    text += f", with {show(value, 2)}."
    if len(tied) == len(rules) > 1:
        text = f"All {len(rules)} rules give {show(value, 2)}."
    if not searches:
        return text
    method = min(searches, key=lambda name: searches[name].value)
    best = searches[method]
    theirs = (
        f"the {show(best.value, 2)} of the best search within {show(seconds)} s, {in_prose(method)}"
    )
    size = f"{abs(100 * (value / best.value - 1)):.1f} %" if best.value else show(value, 2)
    side = "above" if value > best.value else "below"
    text += f" That equals {theirs}" if value == best.value else f" That is {size} {side} {theirs}"
    return text + ", which the time limit cut off" * ended_early(best) + "."
