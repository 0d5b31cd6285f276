"""Who wins a comparison. The leader is named first, and a percentage is of the other's mean."""

from collections.abc import Iterator, Sequence
from math import isnan
from statistics import fmean

from ipps.formats.opening.notes import listed
from ipps.model.numbers import counted, show
from ipps.study.analysis.comparison import Comparison
from ipps.study.plan.protocol import Budget
from ipps.study.report.run_words import interval_words, time_taken, warm_start_sentence


def headline(comparison: Comparison, one: str, other: str) -> str:
    better, worse = comparison.ranked(one, other)
    paired = comparison.paired(better, worse)
    ours, theirs = comparison.in_prose(better), comparison.in_prose(worse)
    if not paired.difference.mean:
        text = f"{ours} ties with {theirs} {'on average' if paired.wins else 'on every seed'}"
    elif paired.difference.excludes_zero:
        text = f"{ours} beats {theirs}: {_margin(comparison, better, worse)}"
    else:
        margin = _margin(comparison, better, worse)
        text = f"{ours} leads {theirs}, but that could be chance: {margin}"
    return _sentence(_budget(comparison, (one, other)), text)


def overall(comparison: Comparison) -> str:
    """Who leads the whole field, which a verdict on two of several methods does not say."""
    leaders, count = comparison.leaders, len(comparison.methods)
    least = show(fmean(comparison.values(leaders[0])), 2)
    if len(leaders) == count:
        text = f"all {count} methods have the same mean, {least}"
    else:
        who = listed([comparison.in_prose(method) for method in leaders], most=None)
        text = f"{who} {'share' if leaders[1:] else 'has'} the best mean of the {count} methods"
        text += f", {least}"
    return _sentence(_time_limit(comparison, comparison.methods), text)


def caveats(comparison: Comparison) -> Iterator[str]:
    """Which methods were kept from their own end, and what a warm start had already done."""
    runs = counted(len(comparison.seeds), "run")
    if cut := [
        f"{count} of {runs} of {comparison.in_prose(method)}"
        for method in comparison.methods
        if (count := comparison.cut_off(method))
    ]:
        which = listed(cut, most=None)
        yield f"The time limit cut off {which}. Run to the end, those may do better."
    for method in comparison.methods:
        if (handed := comparison.warm_start(method)) is not None:
            mean = fmean(comparison.values(method))
            yield warm_start_sentence(comparison.in_prose(method), handed, mean)


def tally(comparison: Comparison, method: str, opponent: str) -> str:
    """How `method` did seed by seed, for its own card."""
    paired, name = comparison.paired(method, opponent), comparison.in_prose(opponent)
    seeds = counted(len(comparison.seeds), "seed")
    (most, side), (fewer, other_side) = sorted(
        [(paired.wins, "better"), (paired.losses, "worse")], reverse=True
    )
    if not most:
        return f"Level with {name} on every seed."
    rest = f", and {other_side} on {fewer}" * bool(fewer)
    return f"{side.capitalize()} than {name} on {most} of {seeds}{rest}."


def conditions(comparison: Comparison) -> str:
    """The seeds and budgets of the runs."""
    seeds = comparison.seeds
    text = f"Seeds {seeds[0]} to {seeds[-1]}" if len(seeds) > 1 else f"Seed {seeds[0]}"
    if comparison.time_limit:
        text += f", at most {show(comparison.time_limit)} s a run"
    return " ".join([f"{text}.", *map(_sentence, _paced(comparison, comparison.methods))])


def _sentence(*clauses: str) -> str:
    text = ", ".join(filter(None, clauses))
    return f"{text[0].upper()}{text[1:]}."


def _margin(comparison: Comparison, better: str, worse: str) -> str:
    gain = comparison.percent_lower(better, worse)
    size = "under 0.1 %" if gain.mean < 0.05 else f"{gain.mean:.1f} %"
    text = f"its mean {comparison.objective.label.lower().removeprefix('mean ')} is {size} lower"
    if isnan(gain.low) or round(gain.low, 1) == round(gain.high, 1):
        return text
    return f"{text} ({interval_words(gain, signed=True)})"


def _budget(comparison: Comparison, pair: Sequence[str]) -> str:
    """What the two methods were given, where that decided when one of them stopped."""
    paced = {method: budget for method in pair if (budget := comparison.paced_by(method))}
    if not paced:
        return _time_limit(comparison, pair)
    if any(method not in paced and method != comparison.pacesetter for method in pair):
        return f"when {listed(list(_paced(comparison, pair)))}"
    setter = comparison.pacesetter
    if Budget.TIME in paced.values():
        spent = time_taken(comparison.mean(setter, lambda result: result.seconds))
        return f"at equal time ({spent} a run)"
    if any(map(comparison.cut_off, paced)):  # Then the evaluations were not equal.
        return _time_limit(comparison, pair)
    count = comparison.mean(setter, lambda result: result.evaluations or 0)
    return f"at equal evaluations ({count:,.0f} a run)"


def _time_limit(comparison: Comparison, methods: Sequence[str]) -> str:
    if comparison.time_limit and any(map(comparison.reached_time_limit, methods)):
        return f"within {show(comparison.time_limit)} s a run"
    return ""


def _paced(comparison: Comparison, methods: Sequence[str]) -> Iterator[str]:
    for method in methods:
        if budget := comparison.paced_by(method):
            setter = comparison.in_prose(comparison.pacesetter)
            yield f"{comparison.in_prose(method)} gets the {budget} that {setter} used"
