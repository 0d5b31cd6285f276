"""What a study's results rest on: which runs, within which budget, and with which settings."""

from collections.abc import Iterator
from typing import Any

from ipps.formats.opening.notes import listed
from ipps.model.numbers import counted, show
from ipps.study.analysis.findings import Analysis
from ipps.study.plan.presets import DISPATCHING, TWO_STAGE
from ipps.study.plan.protocol import Budget, Entrant, Study, in_prose
from ipps.study.report.run_words import changes_by_method, rule_label, settings_sentence

_MOST_NAMED = 5
_NEAR_BUDGET = 0.1


def rests_on(analysis: Analysis) -> str:
    names = analysis.entrants
    who = listed(list(map(in_prose, names)))
    who = who if len(names) <= _MOST_NAMED else f"{len(names)} methods or settings"
    if analysis.study.kind.is_ablation:
        method = in_prose(analysis.study.compared[0].method)
        who = f"{method}, in full and with one part off"
    return f"These results rest on the runs of {who}."


def claims_basis(analysis: Analysis) -> str:
    text = (
        "The claims compare the integrated tabu search with hierarchical planning, the paper's "
        f'opponent. Each "best" is {analysis.reference.meaning}.'
    )
    if TWO_STAGE in analysis.entrants:
        text += (
            ' The paper had no two-stage planning, so its runs count towards no "best" here. '
            "They do in the ARE plots and tables, whose errors can therefore be higher."
        )
    return text


def settings_sentences(study: Study) -> list[str]:
    """A sentence for each dispatching rule, and one for all that departs from the defaults."""
    told, changes = [], []
    for entrant in study.compared:
        given = _given_parameters(study, entrant)
        if entrant.method == DISPATCHING and "rule" not in entrant.varied:
            told.append(f"The dispatching rule is {rule_label(given)}.")
            given.pop("rule", None)
        changes += changes_by_method({entrant.method: given})
    if changes:
        told.append(settings_sentence(list(dict.fromkeys(changes))))
    return list(dict.fromkeys(told))


def _given_parameters(study: Study, entrant: Entrant) -> dict[str, Any]:
    """Without those that the study is about, which the entrant's name tells."""
    alike = study.compared if study.kind.is_ablation else []
    return {
        name: value
        for name, value in entrant.parameters.items()
        if name not in entrant.varied and all(name in other.parameters for other in alike)
    }


def budget_words(analysis: Analysis, *names: str) -> str:
    """The budget that these methods shared, such as 'within 2 s a run', if it bound any run."""
    entrants = [analysis.study.entrant_named[name] for name in names]
    first, *others = entrants
    if {e.budget for e in entrants} != {Budget.OWN}:
        paced = {e.budget for e in others} if first == analysis.study.entrants[0] else set()
        return f"at equal {paced.pop()}" if len(paced) == 1 else ""
    if (most := first.max_evaluations) and all(e.max_evaluations == most for e in others):
        return f"with a limit of {counted(most, 'evaluation')} a run"
    timed_out = analysis.summary.timed_out[analysis.summary.entrant.isin(names)].any()
    if timed_out and first.time_limit and all(e.time_limit == first.time_limit for e in others):
        return f"within {show(first.time_limit)} s a run"
    return ""


def cut_off_words(analysis: Analysis, *entrants: str) -> str:
    cut, runs = analysis.cut_off(*entrants)
    names = [in_prose(name) for name in entrants if analysis.cut_off(name)[0]]
    whose = f" ({' and '.join(names)})" * (len(names) <= 2)
    return f"the time limit cut off {cut:,} of {counted(runs, 'run')}{whose}" if cut else ""


def why_no_verdict(analysis: Analysis, *names: str) -> str:
    """A time limit that all shared is a fair budget, unless they were promised evaluations."""
    entrants = [analysis.study.entrant_named[name] for name in names]
    if not (cut := cut_off_words(analysis, *names)):
        return ""
    if any(
        e.budget is Budget.EVALUATIONS or e.max_evaluations or e.evaluation_factor for e in entrants
    ):
        return f"{cut} of a study that was to give equal evaluations"
    return "" if len({entrant.time_limit for entrant in entrants}) == 1 else cut


def budget_caveats(analysis: Analysis) -> Iterator[str]:
    """Where a method did not get, or did not keep to, what the verdict's budget suggests."""
    names = analysis.entrants
    if (cut := cut_off_words(analysis, *names)) and not why_no_verdict(analysis, *names):
        yield f"Note that {cut}, which were meant to run to their own end and might do better."
    spent = analysis.runs.groupby("entrant").evaluations.mean().dropna()
    off = [
        f"{in_prose(entrant.name)} {spent[entrant.name]:,.0f}"
        for entrant in analysis.study.compared
        if (most := entrant.max_evaluations) and entrant.name in spent
        if abs(spent[entrant.name] / most - 1) > _NEAR_BUDGET
    ]
    if off:
        yield (
            "A search finishes the iteration in which it reaches the limit, and may stop sooner by "
            "its own rule. These mean evaluations are far from the limit: "
            f"{listed(off, most=None)}."
        )


def best_known_conflicts(analysis: Analysis) -> Iterator[str]:
    rows = analysis.summary.dropna(subset="known_below_bound")
    for group, found in rows.groupby("group", sort=False):
        yield below_bound_sentence(str(group), found.known_below_bound.min(), found.bound.max())


def below_bound_sentence(name: str, known: float, bound: float) -> str:
    return (
        f"The best-known makespan of {name}, {show(known)}, lies below its lower bound, "
        f"{show(bound)}. That value belongs to another problem, or to another reading of the "
        "file, so no gap is shown."
    )
