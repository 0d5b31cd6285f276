"""What a study found, in a sentence or two. Every number follows from its runs."""

from collections.abc import Iterator
from itertools import chain, pairwise

from ipps.model.numbers import counted
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.statistics import Interval
from ipps.study.plan.presets import HIERARCHICAL, PAPER_METHODS, PAPER_TUNING, takes_a_budget
from ipps.study.plan.protocol import Budget, Kind, in_prose, label


def conclusions(analysis: Analysis) -> list[str]:
    tell = {Kind.PARAMETERS: _settings, Kind.FLEXIBILITY: _flexibility}
    return [*tell.get(analysis.study.kind, _opponents)(analysis), *_caveats(analysis)]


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
        if not wins and not losses:
            yield f"{label(first)} ties with {in_prose(baseline)} on every instance."
            continue
        text = (
            f"{label(first)} is {abs(gain.mean):.1f} % {'worse' if gain.mean < 0 else 'better'} "
            f"than {in_prose(baseline)}{'' if gain.excludes_zero else ', which could be chance'}: "
            f"it wins on {wins} of {counted(len(gains), 'instance')}"
        )
        ties = len(gains) - wins - losses
        text += f"{',' if losses else ' and'} ties on {ties}" * bool(ties)
        text += f" and loses on {losses}" * bool(losses)
        if (first, baseline) == PAPER_METHODS and len(analysis.paper) == len(analysis.groups):
            text += f". The paper has {analysis.paper.improvement.mean():.1f} % for these classes"
        yield f"{text}."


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
        f"The gain from integration is {first:.1f} % at MNAM {least} and {last:.1f} % at MNAM "
        f"{most}. It grows at {rises} of the {counted(len(steps) - 1, 'step')} between them."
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
    for entrant in analysis.study.compared[1:]:
        if entrant.budget is Budget.OWN and takes_a_budget(entrant.method):
            yield f"{label(entrant.name)} ran to its own limits, not on an equal budget."
    if HIERARCHICAL in methods and any(group.outsources for group in analysis.groups):
        yield (
            "Some instances have external machines, and the paper holds the hierarchical "
            "approach comparable only without them."
        )
