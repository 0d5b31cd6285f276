"""A finished comparison: the verdict, the pictures and the reasons."""

from collections.abc import Callable, Mapping, Sequence

import streamlit as st

from ipps.charts import comparing
from ipps.model.numbers import counted
from ipps.model.numbers import show as number
from ipps.model.objectives import gap_percent
from ipps.study.analysis.comparison import Comparison
from ipps.study.plan.protocol import Budget, Study, in_prose, label
from ipps.study.report import comparison_verdicts as verdicts
from ipps.study.report import comparison_words, downloads
from ipps.study.report.comparison_tables import differences_table, summary_table, ways_table
from ipps.teaching.markup import card, soft, tag
from ipps.ui.compare.running import Contest
from ipps.ui.session import state
from ipps.ui.text import escape, md
from ipps.ui.widgets import exporting, forms, optimum, results, study_parts, views

_OF_ONE_SEED = ("Schedules", "Machine loads", "Plans and routes")
_VIEWS = (*_OF_ONE_SEED, "Convergence", "Spread over seeds")
_RACES = ("Convergence by evaluations", "Convergence by time")
_MOST_TOLD_IN_FULL = 3  # methods, of which the first is set against each of the others


def show(comparison: Comparison, contest: Contest) -> None:
    instance, methods = comparison.instance, comparison.methods
    levels = _levels(comparison)
    one, other = pair = state.kept_for("compare_pair", methods, lambda: list(methods[:2]))
    if several := len(methods) > _MOST_TOLD_IN_FULL:
        study_parts.finding([verdicts.overall(comparison)], large=True)
        _choose_pair(methods, pair)
    first, *opponents = pair if several else methods
    headlines = [verdicts.headline(comparison, first, opponent) for opponent in opponents]
    study_parts.finding([*headlines, *verdicts.warm_starts(comparison)], large=len(methods) == 2)
    _figures(comparison, first, opponents, levels.get("Optimum"))

    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.segmented_control(
            "View",
            _VIEWS,
            required=True,
            label_visibility="collapsed",
            **forms.remembered("compare_view", _VIEWS[0]),
        )
        seed = _seed(comparison, one, other, shown=view in _OF_ONE_SEED)
    runs = comparison.at(seed)
    charts = results.Charts(
        {
            "Schedules": lambda: comparing.gantts(instance, list(runs.values())),
            "Machine loads": lambda: comparing.loads(instance, list(runs.values())),
            _RACES[0]: lambda: comparing.race(comparison, "evaluations", levels),
            _RACES[1]: lambda: comparing.race(comparison, "seconds", levels),
            "Spread over seeds": lambda: comparing.spread(comparison, levels),
        }
    )
    if view == "Plans and routes":
        if instance.choices:
            study_parts.table(ways_table(comparison))
        study_parts.table(differences_table(instance, runs[one], runs[other]))
    elif view == "Convergence":
        for place, column in enumerate(st.columns(2)):
            with column:
                views.chart(charts[_RACES[place]], f"compare_race_{place}")
        st.caption(
            "Each line is the mean over the seeds, in a band from the best seed to the worst. "
            "A method that plans in stages has its first schedule only after fixing the routes."
        )
    else:
        views.chart(charts[view or _VIEWS[0]], "compare_chart")

    study_parts.heading("Why")
    if len(methods) > 2 and not several:
        _choose_pair(methods, pair)
    _why(comparison, one, other, levels)
    for note in dict.fromkeys(note for result in runs.values() for note in result.notes):
        st.info(md(note), icon=":material/info:")
    if comparison.objective is state.visitor().objective:
        optimum.optimum_button("compare_optimum")
    study_parts.table(summary_table(comparison))
    st.caption(md(_conditions(comparison, contest.study)))
    with st.container(horizontal=True):
        st.download_button(
            "Download runs",
            lambda: downloads.runs_csv(contest.as_study()),
            "ipps-compare-runs.csv",
            "text/csv",
            "compare_runs",
            help="A CSV row for each method and seed, with its settings and result.",
            icon=":material/download:",
            on_click="ignore",
        )
        if view != "Plans and routes":  # Images are drawn by the Plotly that a shown chart loads.
            exporting.download_charts(charts, "compare_charts")


def _levels(comparison: Comparison) -> dict[str, float]:
    for runs in comparison.results.values():
        best = min(runs, key=lambda result: result.value)
        if best.optimal or best.evaluations is None:
            optimum.remember(comparison.instance, best)
    levels = results.levels(comparison.instance, comparison.objective)
    return {"Optimum": levels["Optimum"]} if "Optimum" in levels else levels


def _choose_pair(methods: Sequence[str], pair: list[str]) -> None:
    """The two methods that the details are about."""

    def choose(side: int) -> Callable[[str], None]:
        def change(method: str) -> None:
            if method == pair[1 - side]:
                pair.reverse()
            pair[side] = method

        return change

    with st.container(horizontal=True, vertical_alignment="center"):
        for side, word in enumerate(("In detail:", "against")):
            st.markdown(word, width="content")
            binding = forms.bound(f"compare_side_{side}", pair[side], choose(side))
            st.selectbox(
                word, methods, format_func=label, label_visibility="collapsed", width=250, **binding
            )


def _figures(
    comparison: Comparison, first: str, opponents: Sequence[str], best: float | None
) -> None:
    """A card for each method. An opponent's also has how the first did against it."""
    measure, cards = comparison.objective.label.lower().removeprefix("mean "), []
    for method in (first, *opponents):
        mean = comparison.mean(method, lambda result: result.value)
        aside = f"mean {measure}"
        if best is not None and (gap := gap_percent(round(mean, 9), round(best, 9))) is not None:
            aside = f"{gap:.1f} % above the optimum" if gap else "optimal with every seed"
        aside = soft(aside) + f" {tag('cut off', 'amber')}" * bool(comparison.cut_off(method))
        below = f"<small>Over {counted(len(comparison.seeds), 'seed')}</small>"
        if method != first:
            paired = comparison.paired(first, method)
            side = "below" if paired.difference.mean > 0 else "above"
            gain = (
                f"<b>{verdicts.size(paired)} {side}</b>" if paired.difference.mean else "level with"
            )
            tally = f"won {paired.wins}, tied {paired.ties}, lost {paired.losses}"
            below = f"<small>The first is {gain} this; {tally}.</small>"
        style = "goal" * (method == first)
        cards.append(card(escape(label(method)), number(mean, 2), aside, style, below))
    st.html(f'<div class="levels cards contest">{"".join(cards)}</div>')


def _seed(comparison: Comparison, one: str, other: str, shown: bool) -> int:
    typical = comparison.typical_seed(one, other)
    chosen = state.kept_for("compare_seed", (comparison, typical), lambda: [typical])

    def describe(seed: int) -> str:
        values = ", ".join(number(run.value, 2) for run in comparison.at(seed).values())
        return f"Seed {seed}: {values}" + " (typical)" * (seed == typical)

    if shown:
        binding = forms.bound("compare_seed", chosen[0], lambda seed: chosen.__setitem__(0, seed))
        st.selectbox(
            "Seed shown",
            comparison.seeds,
            format_func=describe,
            label_visibility="collapsed",
            width=310,
            **binding,
        )
    return chosen[0]


def _why(comparison: Comparison, one: str, other: str, levels: Mapping[str, float]) -> None:
    bound = max(comparison.lower_bound, levels.get("Optimum", 0), levels.get("Lower bound", 0))
    reasons = comparison_words.reasons(comparison, one, other, bound, "Optimum" in levels)
    st.html(f'<ul class="reasons">{"".join(f"<li>{escape(r)}</li>" for r in reasons)}</ul>')


def _conditions(comparison: Comparison, study: Study) -> str:
    seeds = comparison.seeds
    text = f"Seeds {seeds[0]} to {seeds[-1]}. " if len(seeds) > 1 else f"Seed {seeds[0]}. "
    text += "With each seed, all methods are given the same random first solution and one core. "
    for entrant in study.entrants:
        if entrant.budget is not Budget.OWN:
            pacesetter = in_prose(study.entrants[0].name)
            text += f"{label(entrant.name)} got the {entrant.budget} that {pacesetter} used. "
    return text + "The interval is Student's, from the differences seed by seed."
