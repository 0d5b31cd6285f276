"""What a study found, in a sentence or two. Every number follows from its runs."""

from collections.abc import Iterator
from itertools import chain, pairwise
from math import isnan

from ipps.model.numbers import counted
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.statistics import Interval
from ipps.study.analysis.sweeps import sweeps
from ipps.study.plan.factors import BASE_NAME
from ipps.study.plan.presets import (
    HIERARCHICAL,
    PAPER_METHODS,
    PAPER_TUNING,
    TWO_STAGE,
    takes_a_budget,
)
from ipps.study.plan.protocol import Budget, Kind, in_prose, label
from ipps.study.report import conditions
from ipps.study.report.ablation_report import ablation_answer, ablation_sentences, unspent_budget
from ipps.study.report.run_words import interval_words, warm_start_sentence
from ipps.study.report.sweep_report import sweep_sentence


def conclusions(analysis: Analysis) -> list[str]:
    return [
        *_verdicts(analysis),
        *_against_best_known(analysis),
        *qualifications(analysis),
        *conditions.settings_sentences(analysis.study),
        *_caveats(analysis),
    ]


def answer(analysis: Analysis) -> list[str]:
    """The answer to the study's question, as briefly as it can be given."""
    first, *opponents = analysis.entrants
    if analysis.study.is_varied or analysis.study.kind in (Kind.PARAMETERS, Kind.FLEXIBILITY):
        return _verdicts(analysis)
    if analysis.study.kind.is_ablation:
        return _with_budget(analysis, list(ablation_answer(analysis)))
    if analysis.study.kind is Kind.INTEGRATION:
        return _with_budget(analysis, list(_tally_of_shops(analysis)))
    if any(conditions.why_no_verdict(analysis, first, other) for other in opponents):
        return _verdicts(analysis)
    told = []
    for other in opponents:
        if gains := list(chain(*analysis.gains(other).values())):
            gain = Interval.of(gains)
            text = f"{_ahead(gain)} than {in_prose(other)}" + _budget(analysis, first, other)
            text += " (which could be chance)" * (not gain.excludes_zero)
            told.append(text if any(gains) else f"level with {in_prose(other)}")
    return [f"{label(first)} is {', and '.join(told)}."] if told else []


def qualifications(analysis: Analysis) -> list[str]:
    """What must be read together with the answer."""
    return [*conditions.budget_caveats(analysis), *conditions.best_known_conflicts(analysis)]


def _verdicts(analysis: Analysis) -> list[str]:
    if analysis.study.is_varied:
        return _with_budget(analysis, list(map(sweep_sentence, sweeps(analysis))))
    if analysis.study.kind.is_ablation:
        return [*answer(analysis), *ablation_sentences(analysis), *unspent_budget(analysis)]
    tell = {Kind.PARAMETERS: _settings, Kind.FLEXIBILITY: _flexibility, Kind.INTEGRATION: _factors}
    if analysis.study.kind in tell:
        return _with_budget(analysis, list(tell[analysis.study.kind](analysis)))
    return list(_opponents(analysis))


def _with_budget(analysis: Analysis, told: list[str]) -> list[str]:
    """For sentences that are about all of the study's methods at once."""
    if told and (why := conditions.why_no_verdict(analysis, *analysis.entrants)):
        told[0] = f"No verdict, since {why}. So far: {told[0]}"
    elif told and (budget := conditions.budget_words(analysis, *analysis.entrants)):
        told[0] = f"{budget.capitalize()}, {told[0][0].lower()}{told[0][1:]}"
    return told


def _ahead(gain: Interval) -> str:
    return f"{abs(gain.mean):.1f} % {'worse' if gain.mean < 0 else 'better'}"


def _budget(analysis: Analysis, first: str, other: str) -> str:
    words = conditions.budget_words(analysis, first, other)
    return f" {words}" if words and words.removeprefix("at ") not in other else ""


def how_to_read_are(analyses: list[Analysis]) -> str:
    text = (
        "The average relative error (ARE) is how far a method's mean lies above the best value "
        "known, averaged over a class's instances. Lower is better."
    )
    if any(not analysis.paper.empty for analysis in analyses):
        text += (
            " The dotted lines are worked out from the paper's Tables 2 and 3, against its own "
            "best runs. It did not publish its instances, so compare shapes and not points."
        )
    return text


def _opponents(analysis: Analysis) -> Iterator[str]:
    first, *baselines = analysis.entrants
    for baseline in baselines:
        if not (gains := list(chain(*analysis.gains(baseline).values()))):
            continue
        gain = Interval.of(gains)
        wins, losses = sum(g > 0 for g in gains), sum(g < 0 for g in gains)
        cut = conditions.why_no_verdict(analysis, first, baseline)
        budget = "" if cut else _budget(analysis, first, baseline)
        who = f"No verdict, since {cut}. So far, {in_prose(first)}" if cut else label(first)
        if not wins and not losses:
            yield f"{who} ties with {in_prose(baseline)} on every instance{budget}."
            continue
        text = (
            f"{who} is {_ahead(gain)} than {in_prose(baseline)}{budget} "
            f"(in % of the opponent's mean{_interval(gain, signed=False)})"
            f"{'' if gain.excludes_zero else ', which could be chance'}: "
            f"it wins on {wins} of {counted(len(gains), 'instance')}"
        )
        ties = len(gains) - wins - losses
        text += f"{',' if losses else ' and'} ties on {ties}" * bool(ties)
        text += f" and loses on {losses}" * bool(losses)
        if (first, baseline) == PAPER_METHODS and len(analysis.paper) == len(analysis.groups):
            text += f". The paper has {analysis.paper.improvement.mean():.1f} % for these classes"
        yield f"{text}."


def _interval(gain: Interval, signed: bool = True) -> str:
    return "" if isnan(gain.low) else f"; {interval_words(gain, signed)}"


def _factors(analysis: Analysis) -> Iterator[str]:
    for opponent in analysis.entrants[1:]:
        gains = analysis.mean_gains(opponent)
        if not (base := gains.get(BASE_NAME)):
            continue
        least, most = (pick(gains, key=lambda name: gains[name].mean) for pick in (min, max))
        wins = sum(gain.low > 0 for gain in gains.values())
        losses = sum(gain.high < 0 for gain in gains.values())
        yield (
            f"Over {in_prose(opponent)}, integration gains {base.mean:.1f} % in the base shop "
            f"(in % of the opponent{_interval(base)}), and from {gains[least].mean:.1f} % "
            f"({least.lower()}) to {gains[most].mean:.1f} % ({most.lower()}). It clearly wins in "
            f"{wins} of {counted(len(gains), 'shop')} and clearly loses in {losses or 'none'}."
        )


def _tally_of_shops(analysis: Analysis) -> Iterator[str]:
    told = [
        f"{in_prose(opponent)} in {sum(gain.low > 0 for gain in gains.values())} of "
        f"{counted(len(gains), 'shop')} (and clearly loses in "
        f"{sum(gain.high < 0 for gain in gains.values()) or 'none'})"
        for opponent in analysis.entrants[1:]
        if (gains := analysis.mean_gains(opponent))
    ]
    if told:
        yield f"Integration clearly beats {', and '.join(told)}."


def _against_best_known(analysis: Analysis) -> Iterator[str]:
    listed = analysis.summary[(analysis.summary.known > 0) & ~analysis.summary.reference]
    if listed.empty:
        return
    gaps = (100 * (listed["mean"] / listed.known - 1)).groupby(listed.entrant, sort=False).mean()
    told = (
        f"{in_prose(str(name))} {abs(gap):.1f} % {'below' if gap < 0 else 'above'}"
        + " (cut off by the time limit)" * bool(analysis.cut_off(str(name))[0])
        for name, gap in gaps.sort_values().items()
    )
    instances = counted(listed.group.nunique(), "instance")
    yield f"Against the best-known makespans of {instances}, on average: {', '.join(told)}."


def _flexibility(analysis: Analysis) -> Iterator[str]:
    gains = analysis.mean_gains(analysis.entrants[1])
    steps = [
        (group.mnam, gains[group.name].mean) for group in analysis.groups if group.name in gains
    ]
    if len(steps) < 2:
        return
    rises = sum(after > before for (_, before), (_, after) in pairwise(steps))
    (least, first), (most, last) = steps[0], steps[-1]
    yield (
        f"The gain over {in_prose(analysis.entrants[1])} is {first:.1f} % at MNAM {least} and "
        f"{last:.1f} % at MNAM {most}. It grows at {rises} of the "
        f"{counted(len(steps) - 1, 'step')} between them."
    )


def _settings(analysis: Analysis) -> Iterator[str]:
    tunings = {entrant.name: entrant.tuning for entrant in analysis.study.compared}
    chosen = next((name for name, tuning in tunings.items() if tuning == PAPER_TUNING), "")
    for group in analysis.groups:
        errors, seconds = analysis.are.loc[group.name].dropna(), analysis.seconds.loc[group.name]
        if chosen not in errors.index or not seconds[chosen]:
            continue
        best, rank = str(errors.idxmin()), 1 + sum(error < errors[chosen] for error in errors)
        text = (
            f"{group.name}: the paper's choice has an ARE of {errors[chosen]:.1f} %, "
            f"rank {rank} of {len(errors)}."
        )
        if rank > 1 and (tuning := tunings[best]):
            text += (
                f" The best (length ×{tuning.length:g}, limit ×{tuning.limit:g}) has "
                f"{errors[best]:.1f} % in {seconds[best] / seconds[chosen]:.1f} times the time."
            )
        yield text


def _caveats(analysis: Analysis) -> Iterator[str]:
    methods = {entrant.method for entrant in analysis.study.compared}
    unequal: dict[str, None] = {}
    for entrant in analysis.study.compared[1:]:
        shared = conditions.budget_words(analysis, analysis.entrants[0], entrant.name)
        if entrant.budget is Budget.OWN and takes_a_budget(entrant.method) and not shared:
            unequal[entrant.method] = None
    for method in unequal:
        yield f"{label(method)} ran to its own limits, not on an equal budget."
    warm = analysis.summary[~analysis.summary.reference].dropna(subset="warm_start")
    for name, theirs in warm.groupby("entrant", sort=False):
        handed, reached = theirs.warm_start.mean(), theirs["mean"].mean()
        yield warm_start_sentence(in_prose(str(name)), handed, reached)
    if HIERARCHICAL in methods and TWO_STAGE not in methods:
        yield (
            "Hierarchical planning is a weak opponent, since level loads favour slow machines. "
            "The fair one is two-stage."
        )
    if HIERARCHICAL in methods and any(group.outsources for group in analysis.groups):
        yield (
            "Some instances have external machines, and the paper holds the hierarchical "
            "approach comparable only without them."
        )
