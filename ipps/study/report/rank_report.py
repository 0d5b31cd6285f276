"""The rank tests of a study, as sentences and as a table."""

from collections.abc import Iterator

from ipps.model.numbers import counted
from ipps.model.objectives import Objective
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.ranks import LEVEL, RankTest, instances_needed
from ipps.study.plan.protocol import in_prose, label
from ipps.study.report.table import Cell, Column, Table

_MOST_TOLD = 6
HOW_TO_READ = (
    "Wilcoxon's signed-rank test gives p, the chance of so one-sided a result if two methods were "
    "equally good. Holm's correction raises p to allow for the number of pairs tested, and a "
    f"corrected p below {LEVEL} counts as a difference. The effect size, the rank-biserial "
    "correlation, runs from 1 (the method wins on every instance that is no tie) to -1 (its "
    "opponent does). Larger differences weigh more, and so instances with larger values do."
)


def p_words(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def rank_sentences(analysis: Analysis) -> Iterator[str]:
    if not (ranking := analysis.ranking):
        return
    instances, methods = counted(ranking.instances, "instance"), len(ranking.mean_ranks)
    if ranking.instances < ranking.instances_needed:
        yield (
            f"With {instances} there are too few for a rank test to tell: for {methods} methods "
            f"it takes {ranking.instances_needed} or more."
        )
        return
    if (p := ranking.friedman_p) is not None:
        found = "finds that the {} methods are not all equally good"
        found = found if p < LEVEL else "finds no difference among the {} methods"
        yield f"Over {instances}, Friedman's test {found.format(methods)} ({p_words(p)})."
    if len(ranking.tests) <= (1 if analysis.study.is_varied else _MOST_TOLD):
        yield from map(_pair_sentence, ranking.tests)
    else:
        differing = sum(test.significant for test in ranking.tests)
        yield f"Wilcoxon's test finds a difference in {differing} of {len(ranking.tests)} pairs."


def _pair_sentence(test: RankTest) -> str:
    ahead, behind = map(in_prose, (test.first, test.second)[:: 1 if test.effect >= 0 else -1])
    figures = f"corrected {p_words(test.p_holm)}, effect size {abs(test.effect):.2f}"
    if test.significant:
        return f"Wilcoxon's test finds {ahead} better than {behind} ({figures})."
    if (unequal := test.wins + test.losses) < instances_needed():
        why = (
            f"they differ on only {counted(unequal, 'instance')}" if unequal else "they always tie"
        )
        return f"Wilcoxon's test cannot tell {ahead} from {behind}, since {why}."
    return f"Wilcoxon's test cannot tell {ahead} from {behind} ({figures})."


def rank_table(analysis: Analysis) -> Table:
    tests = analysis.ranking.tests if analysis.ranking else []
    rows: list[list[Cell]] = [
        [label(t.first), label(t.second), t.wins, t.ties, t.losses, t.p, t.p_holm, t.effect]
        for t in tests
    ]
    columns = [
        Column("Method"),
        Column("Opponent"),
        *(Column(name, "Instances") for name in ("Won", "Tied", "Lost")),
        *(Column(name, "Wilcoxon", 4, timed=True) for name in ("p", "Corrected p")),
        Column("Effect size", decimals=2),
    ]
    title = f"{Objective(analysis.objective).label}: rank tests on the instances' means"
    return Table(f"Ranks {analysis.objective}", title, columns, rows, HOW_TO_READ)
