"""What each part of a search is worth, as sentences and as tables."""

from collections.abc import Iterator
from math import isnan
from statistics import NormalDist

from ipps.formats.opening.notes import listed
from ipps.model.objectives import Objective
from ipps.study.analysis.ablation import Effect, counted_inner_loops, counted_moves, effects
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.statistics import Interval
from ipps.study.plan.ablation import EQUAL_EVALUATIONS, NO_INNER_LOOP
from ipps.study.report.run_words import interval_words
from ipps.study.report.table import Cell, Column, Table

HOW_TO_READ = (
    "A change is that of the mean value when the part is switched off, on the same instances and "
    "seeds. Above zero, the search is worse without the part. Every class counts the same, and the "
    "95 % intervals are not corrected for their number, so one in twenty misses by chance."
)


def _noun(effect: Effect) -> str:
    noun = effect.part.removeprefix("No ")
    return noun if noun == "aspiration" else f"the {noun}"


def _change(change: Interval) -> str:
    return f"{abs(change.mean):.1f} % {'better' if change.mean < 0 else 'worse'}"


def _survives_correction(change: Interval, comparisons: int) -> bool:
    """Whether it still excludes zero when Bonferroni's correction has widened it."""
    quantile = NormalDist().inv_cdf
    widening = quantile(1 - 0.025 / comparisons) / quantile(0.975)
    return abs(change.mean) > widening * (change.high - change.mean)


def ablation_answer(analysis: Analysis) -> Iterator[str]:
    """The parts that matter and those that do not, and what a second stopping rule adds."""
    every = effects(analysis)
    found = [effect for effect in every if effect.rule == every[0].rule]
    if any(isnan(effect.overall.low) for effect in found):
        yield "A class with one instance gives no interval, so there is no verdict."
        return
    clear = [effect for effect in found if effect.overall.excludes_zero]
    clear.sort(key=lambda effect: -abs(effect.overall.mean))
    told = [f"{_change(effect.overall)} without {_noun(effect)}" for effect in clear]
    told = [f"The search is {listed(told)}."] if told else []
    if unclear := [effect for effect in found if effect not in clear]:
        *others, last = map(_noun, unclear)
        names = " or ".join(filter(None, [", ".join(others), last]))
        most = max(abs(effect.overall.mean) for effect in unclear)
        told.append(
            f"Without {names} the mean changes by {'at most ' * bool(others)}{most:.1f} %, which "
            "could be chance."
        )
    if further := [
        effect
        for effect in every[len(found) :]
        if effect.overall.excludes_zero and any(effect.part == other.part for other in unclear)
    ]:
        changes = listed([f"{_change(e.overall)} without {_noun(e)}" for e in further])
        doubt = f", which among {len(every)} comparisons could still be chance"
        is_firm = all(_survives_correction(effect.overall, len(every)) for effect in further)
        told.append(f"At equal evaluations it is {changes}{doubt * (not is_firm)}.")
    if told:
        yield " ".join(told)


def ablation_sentences(analysis: Analysis) -> Iterator[str]:
    for effect in effects(analysis):
        change, (worse, same, better) = effect.overall, effect.tally
        doubt = "" if isnan(change.low) else f" ({interval_words(change, signed=False)})"
        doubt += ", which could be chance" * (not change.excludes_zero)
        yield (
            f"{effect.rule}: without {_noun(effect)} the search is {_change(change)}{doubt}. "
            f"Of the instances, {worse} end worse, {same} the same and {better} better."
        )


def unspent_budget(analysis: Analysis) -> Iterator[str]:
    for effect in effects(analysis):
        if (effect.part, effect.rule) == (NO_INNER_LOOP, EQUAL_EVALUATIONS):
            yield (
                "Without the inner loop an evaluation takes far longer, so that run also ends "
                "after ten times the paper's stopping limit. It spent "
                f"{effect.evaluations:.1f} % of the equal evaluations."
            )


def effect_table(analysis: Analysis) -> Table:
    columns = [
        Column("Stopping rule"),
        Column("Search"),
        *(Column(name, "Change %", 1) for name in ("Mean", "From", "To")),
        *(Column(name, "Instances") for name in ("Worse", "Same", "Better")),
        Column("Evaluations %", decimals=1),
    ]
    rows: list[list[Cell]] = [
        [e.rule, e.part, e.overall.mean, e.overall.low, e.overall.high, *e.tally, e.evaluations]
        for e in effects(analysis)
    ]
    note = f"{HOW_TO_READ} Evaluations are in % of the full search's."
    title = f"{Objective(analysis.objective).label}: what each part is worth"
    return Table(f"Parts {analysis.objective}", title, columns, rows, note)


def class_effect_table(analysis: Analysis) -> Table:
    columns = [
        Column("Stopping rule"),
        Column("Search"),
        Column("Class"),
        Column("Instances"),
        *(Column(name, "Change %", 1) for name in ("Mean", "From", "To")),
    ]
    rows: list[list[Cell]] = []
    for effect in effects(analysis):
        for group, changes in effect.changes.items():
            change = Interval.of(changes)
            ends = change.mean, change.low, change.high
            rows.append([effect.rule, effect.part, group, len(changes), *ends])
    title = f"{Objective(analysis.objective).label}: what each part is worth, by class"
    note = "From and To are the 95 % confidence interval over the class's instances."
    return Table(f"Parts by class {analysis.objective}", title, columns, rows, note)


def moves_table() -> Table:
    figures = {
        "changed": ("It changes the move", "With the list, % of iterations"),
        "worsened": ("To a worse one", "With the list, % of iterations"),
        "returned": ("With the list", "Back at a solution already visited, %"),
        "returned_without": ("Without", "Back at a solution already visited, %"),
    }
    columns = [Column("Tabu list"), *(Column(*names, 1) for names in figures.values())]
    rows = [[str(name), *row[list(figures)]] for name, row in counted_moves().iterrows()]
    note = (
        "Counted by replaying the runs on some of the stored instances. In the outer loop two "
        "solutions count as the same if they have the same schedule, and many swaps change nothing."
    )
    return Table("Tabu lists", "What the tabu lists do in the stored runs", columns, rows, note)


def reasons() -> list[str]:
    """Why each list is worth what it is, from what it was counted doing."""
    (_, outer), (_, inner), (_, critical) = counted_moves().iterrows()
    loops = counted_inner_loops()
    return [
        f"The outer list has little to forbid. The swaps are drawn at random, so it changes only "
        f"{outer.changed:.0f} % of the moves, and nearly always to another of the same value.",
        f"The inner list does stop the loop from going in circles, but it pays with a worse move "
        f"in {inner.worsened:.0f} % of the iterations. From the same start, "
        f"{loops.better:.0f} % of the inner loops end better with it, {loops.worse:.0f} % worse, "
        "and the rest the same.",
        "The critical-path search depends on its list. It picks the best of all moves on the "
        f"path, and without the list {critical.returned_without:.0f} % of its iterations lead "
        "back to a schedule that it has already had.",
    ]
