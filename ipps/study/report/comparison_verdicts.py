"""Who wins a comparison. A percentage is always of the mean of the second method named."""

from collections.abc import Iterator, Sequence
from math import isnan
from statistics import fmean

from ipps.model.numbers import counted, show
from ipps.study.analysis.comparison import Comparison
from ipps.study.analysis.statistics import Paired
from ipps.study.plan.protocol import Budget, in_prose
from ipps.study.report.run_words import interval_words, listed, warm_start_sentence


def headline(comparison: Comparison, one: str, other: str) -> str:
    paired, ours, theirs = comparison.paired(one, other), in_prose(one), in_prose(other)
    ahead, cut = paired.difference.mean > 0, _cut_off(comparison, (one, other))
    by = f"by {size(paired)}" + " of the latter's mean" * bool(paired.percent) + _interval(paired)
    if not paired.wins and not paired.losses:
        text = f"{ours} ties with {theirs} on every seed"
    elif not paired.difference.mean:
        text = f"{ours} ties with {theirs} on average"
    elif not paired.difference.excludes_zero:
        text = f"{ours} {'leads' if ahead else 'trails'} {theirs} {by}, which could be chance"
        text = text if cut else f"no clear winner: {text}"
    elif cut:
        text = f"{ours} {'leads' if ahead else 'trails'} {theirs} {by}"
    else:
        text = f"{ours} {'beats' if ahead else 'loses to'} {theirs} {by}"
    if cut:
        return f"No verdict, since {cut}. So far, {text}."
    for budget in {comparison.budgets.get(method, Budget.OWN) for method in (one, other)}:
        text += f", at equal {budget}" * (budget is not Budget.OWN)
    return f"{text[0].upper()}{text[1:]}."


def overall(comparison: Comparison) -> str:
    """Who leads the whole field, which a verdict on two of several methods does not say."""
    means = {method: round(fmean(comparison.values(method)), 9) for method in comparison.methods}
    least = min(means.values())
    leaders = [in_prose(method) for method, mean in means.items() if mean == least]
    cut = _cut_off(comparison, comparison.methods)
    ending = f"{show(least, 2)}{f', but {cut}' * bool(cut)}."
    if len(leaders) == len(means):
        return f"All {len(means)} methods have the same mean, {ending}"
    who = f"{listed(leaders)} {'share' if leaders[1:] else 'has'}"
    return f"Of the {len(means)} methods, {who} the best mean, {ending}"


def warm_starts(comparison: Comparison) -> Iterator[str]:
    for method in comparison.methods:
        if (handed := comparison.warm_start(method)) is not None:
            yield warm_start_sentence(in_prose(method), handed, fmean(comparison.values(method)))


def size(paired: Paired) -> str:
    """Of the difference, without its sign. Against a mean of zero there is no percentage."""
    if not paired.percent:
        return show(abs(paired.difference.mean), 2)
    percent = abs(paired.percent.mean)
    return "under 0.1 %" if 0 < percent < 0.05 else f"{percent:.1f} %"


def _interval(paired: Paired) -> str:
    """Around `size`, and so on the side of whoever leads."""
    interval = paired.percent or paired.difference
    if isnan(interval.low) or interval.low == interval.high:
        return ""
    return f" ({interval_words(interval, signed=False)})"


def _cut_off(comparison: Comparison, methods: Sequence[str]) -> str:
    runs = counted(len(comparison.seeds), "run")
    counts = {method: comparison.cut_off(method) for method in methods}
    told = [f"{count} of {runs} of {in_prose(method)}" for method, count in counts.items() if count]
    return f"the time limit cut off {listed(told)}" if told else ""
