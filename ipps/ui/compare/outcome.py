"""A finished comparison: the verdict, the pictures and the reasons."""

from collections.abc import Callable, Mapping, Sequence

import streamlit as st
from plotly.graph_objects import Figure

from ipps.charts import comparing
from ipps.model.numbers import counted
from ipps.model.numbers import show as number
from ipps.model.objectives import gap_percent
from ipps.study.analysis.comparison import Comparison
from ipps.study.plan.protocol import Budget, Study, in_prose, label
from ipps.study.report import comparison_words
from ipps.study.report.comparison_tables import differences_table, summary_table
from ipps.teaching.markup import card, soft
from ipps.ui.session import state
from ipps.ui.text import escape, md
from ipps.ui.widgets import exporting, forms, optimum, results, study_parts, views

_OF_ONE_SEED = ("Schedules", "Machine loads", "Plans and routes")
_VIEWS = (*_OF_ONE_SEED, "Convergence", "Spread over seeds")
_RACES = ("Convergence by evaluations", "Convergence by time")


def show(comparison: Comparison, study: Study) -> None:
    instance = comparison.instance
    levels = _levels(comparison)
    if several := len(comparison.methods) > 2:
        study_parts.finding([comparison_words.overall(comparison)], large=True)
    one, other = _pair(comparison.methods)
    study_parts.finding([comparison_words.headline(comparison, one, other)], large=not several)
    _figures(comparison, one, other, levels.get("Optimum"))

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
    charts: dict[str, Callable[[], Figure]] = {
        "Schedules": lambda: comparing.gantts(instance, list(runs.values())),
        "Machine loads": lambda: comparing.loads(instance, list(runs.values())),
        _RACES[0]: lambda: comparing.race(comparison, "evaluations", levels),
        _RACES[1]: lambda: comparing.race(comparison, "seconds", levels),
        "Spread over seeds": lambda: comparing.spread(comparison, levels),
    }
    if view == "Plans and routes":
        study_parts.table(differences_table(runs[one], runs[other]))
    elif view == "Convergence":
        for place, column in enumerate(st.columns(2)):
            with column:
                views.chart(charts[_RACES[place]](), f"compare_race_{place}")
        st.caption(
            "Each line is the mean over the seeds, in a band from the best seed to the worst. "
            "The hierarchical method has its first schedule only after levelling the loads."
        )
    else:
        views.chart(charts[view or _VIEWS[0]](), "compare_chart")

    _why(comparison, one, other, levels)
    if comparison.objective is state.visitor().objective:
        optimum.optimum_button("compare_optimum")
    study_parts.table(summary_table(comparison))
    st.caption(_conditions(comparison, study))
    if view != "Plans and routes":  # Images are drawn by the Plotly that a shown chart loads.
        exporting.download_charts({name: draw() for name, draw in charts.items()}, "compare_charts")


def _levels(comparison: Comparison) -> dict[str, float]:
    for runs in comparison.results.values():
        best = min(runs, key=lambda result: result.value)
        if best.optimal or best.evaluations is None:
            optimum.remember(comparison.instance, best)
    levels = results.levels(comparison.instance, comparison.objective)
    return {"Optimum": levels["Optimum"]} if "Optimum" in levels else levels


def _pair(methods: Sequence[str]) -> tuple[str, str]:
    """The two methods that the verdict is about."""
    pair = state.kept_for("compare_pair", methods, lambda: list(methods[:2]))

    def choose(side: int) -> Callable[[str], None]:
        def change(method: str) -> None:
            if method == pair[1 - side]:
                pair.reverse()
            pair[side] = method

        return change

    if len(methods) > 2:
        with st.container(horizontal=True, vertical_alignment="center"):
            for side, word in enumerate(("In detail:", "against")):
                st.markdown(word, width="content")
                binding = forms.bound(f"compare_side_{side}", pair[side], choose(side))
                st.selectbox(
                    word,
                    methods,
                    format_func=label,
                    label_visibility="collapsed",
                    width=250,
                    **binding,
                )
    return pair[0], pair[1]


def _figures(comparison: Comparison, one: str, other: str, best: float | None) -> None:
    paired, cards = comparison.paired(one, other), []
    measure = comparison.objective.label.lower().removeprefix("mean ")
    for method in (one, other):
        mean = comparison.mean(method, lambda result: result.value)
        below = f"mean {measure}, {counted(len(comparison.seeds), 'seed')}"
        if best is not None and (gap := gap_percent(round(mean, 9), round(best, 9))) is not None:
            below = f"{gap:.1f} % above the optimum" if gap else "optimal with every seed"
        cards.append(card(label(method), number(mean, 2), below=soft(below)))
    percent = f"{paired.percent.mean:.1f} %" if paired.percent else "–"
    interval = soft(comparison_words.interval_text(paired.percent))
    tally = f"{paired.wins} : {paired.ties} : {paired.losses}"
    cards += [
        card("Improvement", percent, style="goal", below=interval),
        card("Seed by seed", tally, below=soft("won : tied : lost")),
    ]
    st.html(f'<div class="levels cards">{"".join(cards)}</div>')


def _seed(comparison: Comparison, one: str, other: str, shown: bool) -> int:
    typical = comparison.typical_seed(one, other)
    chosen = state.kept_for("compare_seed", (comparison, typical), lambda: [typical])

    def describe(seed: int) -> str:
        runs = comparison.at(seed)
        values = f"{number(runs[one].value, 2)} against {number(runs[other].value, 2)}"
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
    study_parts.heading("Why")
    st.html(f'<ul class="reasons">{"".join(f"<li>{escape(r)}</li>" for r in reasons)}</ul>')
    for note in dict.fromkeys(n for runs in comparison.results.values() for n in runs[0].notes):
        st.info(md(note), icon=":material/info:")


def _conditions(comparison: Comparison, study: Study) -> str:
    seeds = comparison.seeds
    text = f"Seeds {seeds[0]} to {seeds[-1]}. " if len(seeds) > 1 else f"Seed {seeds[0]}. "
    text += "With each seed, all methods are given the same random first solution and one core. "
    for entrant in study.entrants:
        if entrant.budget is not Budget.OWN:
            pacesetter = in_prose(study.entrants[0].name)
            text += f"{label(entrant.name)} got the {entrant.budget} that {pacesetter} used. "
    return text + "The interval is Student's, from the differences seed by seed."
