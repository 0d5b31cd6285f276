"""A finished comparison: the verdict, a card for each method, and one view of the details."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TypeVar

import streamlit as st

from ipps.charts import comparing
from ipps.formats.opening.notes import listed
from ipps.model.numbers import counted
from ipps.model.numbers import show as number
from ipps.model.objectives import gap_percent
from ipps.study.analysis.comparison import Comparison
from ipps.study.report import comparison_verdicts as verdicts
from ipps.study.report import comparison_words, downloads
from ipps.study.report.comparison_tables import differences_table, summary_table, ways_table
from ipps.study.report.run_words import settings_sentence
from ipps.teaching.markup import card, soft, tag
from ipps.ui.compare.running import Contest
from ipps.ui.session import state
from ipps.ui.text import escape, md
from ipps.ui.widgets import exporting, forms, optimum, results, study_parts, views

T = TypeVar("T")
_PANELS = {"Schedules": comparing.gantts, "Machine loads": comparing.loads}
_WHY, _PLANS, _CONVERGENCE, _SPREAD = "Why", "Plans and routes", "Convergence", "All seeds"
_VIEWS = ("Schedules", _WHY, "Machine loads", _PLANS, _CONVERGENCE, _SPREAD)
_RACES = ("Convergence by evaluations", "Convergence by time")
_MOST_TOLD_IN_FULL = 3  # methods, of which the first is set against each of the others


def show(comparison: Comparison, contest: Contest, changes: Sequence[str]) -> None:
    """`changes` are its settings that are not the defaults."""
    instance, methods = comparison.instance, comparison.methods
    levels, made_by = _levels(comparison), _made_by(comparison, changes)
    several = len(methods) > _MOST_TOLD_IN_FULL
    usual_pair = list(dict.fromkeys([methods[0], *comparison.leaders * several, *methods]))[:2]
    pair = state.kept_for("compare_pair", methods, lambda: usual_pair)
    first, *opponents = pair if several else methods
    told = [verdicts.overall(comparison)] * several
    told += [verdicts.headline(comparison, first, opponent) for opponent in opponents]
    study_parts.finding([*told, *verdicts.caveats(comparison)])

    with st.container(horizontal=True, vertical_alignment="center"):
        chosen = st.segmented_control(
            "View",
            _VIEWS,
            required=True,
            label_visibility="collapsed",
            **forms.remembered("compare_view", _VIEWS[0]),
        )
        view = chosen or _VIEWS[0]
        seed = _choose_runs(comparison, pair, view)
    runs = comparison.at(seed)
    shown = [runs[method] for method in pair]
    names = [comparison.label(method) for method in pair]
    with_seed = [f"{name}, seed {seed}" for name in names]
    panels_made_by = f"The runs with seed {seed}. {made_by}"
    charts = results.Charts(
        {
            "Schedules": lambda: comparing.gantts(instance, shown, with_seed),
            "Machine loads": lambda: comparing.loads(instance, shown, with_seed),
            _RACES[0]: lambda: comparing.race(comparison, "evaluations", levels),
            _RACES[1]: lambda: comparing.race(comparison, "seconds", levels),
            "Spread over seeds": lambda: comparing.spread(comparison, levels),
        }
    )
    if view == _PLANS:
        if instance.choices:
            study_parts.table(ways_table(comparison))
        study_parts.table(differences_table(instance, shown[0], shown[1], names))
    elif view == _CONVERGENCE:
        _convergence(charts, made_by)
    elif view in _PANELS and not comparing.stack_fits(instance, 2, comparing.HEIGHT):
        for side, column in enumerate(st.columns(2)):
            figure = _PANELS[view](instance, [shown[side]], [names[side]], comparing.HEIGHT, shown)
            with column:
                views.chart(figure, f"compare_panel_{side}", panels_made_by)
        _cards(comparison, first, levels.get("Optimum"))
    else:
        left, right = st.columns([3, 1])
        with left:
            if view == _WHY:
                _why(comparison, pair, levels)
            elif view == _SPREAD:
                views.chart(charts["Spread over seeds"], "compare_chart", made_by)
            else:
                figure = _PANELS[view](instance, shown, names, comparing.HEIGHT)
                views.chart(figure, "compare_chart", panels_made_by)
        with right:
            _cards(comparison, first, levels.get("Optimum"))
    if view == _SPREAD:
        study_parts.table(summary_table(comparison))

    for note in dict.fromkeys(note for result in runs.values() for note in result.notes):
        st.info(md(note), icon=":material/info:")
    st.caption(
        f"{md(verdicts.conditions(comparison))} With each seed, all methods are given the same "
        "random first solution and one core. An interval is Fieller's, for the ratio of two means."
    )
    if comparison.objective is state.visitor().objective:
        optimum.optimum_button("compare_optimum")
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
        if view not in (_WHY, _PLANS):  # Images are drawn by the Plotly that a shown chart loads.
            exporting.download_charts(charts, "compare_charts", made_by=made_by)


def _made_by(comparison: Comparison, changes: Sequence[str]) -> str:
    names = listed([comparison.in_prose(method) for method in comparison.methods], most=None)
    aim = comparison.objective.label.lower()
    return " ".join(
        [
            f"A comparison of {names} on {comparison.instance.name}, minimising the {aim}.",
            verdicts.conditions(comparison),
            settings_sentence(changes),
            *verdicts.caveats(comparison),
        ]
    )


def _levels(comparison: Comparison) -> dict[str, float]:
    optimum.remember(comparison.instance, (r for rs in comparison.results.values() for r in rs))
    levels = results.levels(comparison.instance, comparison.objective)
    return {"Optimum": levels["Optimum"]} if "Optimum" in levels else levels


def _choose_runs(comparison: Comparison, pair: list[str], view: str) -> int:
    """A menu for the two methods and the seed that the view is about. Returns the seed."""
    typical = comparison.typical_seed(*pair)
    chosen = state.kept_for("compare_seed", (comparison, typical), lambda: [typical])
    of_one_seed = view in (*_PANELS, _PLANS) and len(comparison.seeds) > 1
    of_a_pair = view in (*_PANELS, _PLANS, _WHY) and len(comparison.methods) > 2

    def choose(side: int) -> Callable[[str], None]:
        def change(method: str) -> None:
            if method == pair[1 - side]:
                pair.reverse()
            pair[side] = method

        return change

    def describe(seed: int) -> str:
        values = " against ".join(number(comparison.at(seed)[m].value, 2) for m in pair)
        return f"Seed {seed}: {values}" + " (typical)" * (seed == typical)

    if what := " and ".join(["pair"] * of_a_pair + [f"seed {chosen[0]}"] * of_one_seed):
        with st.popover(what.capitalize(), key="compare_shown"), st.container(width=300):
            for side, title in enumerate(("Method", "Against") * of_a_pair):
                names = {method: comparison.label(method) for method in comparison.methods}
                _select(title, f"compare_side_{side}", names, pair[side], choose(side))
            if of_one_seed:
                seeds = {seed: describe(seed) for seed in comparison.seeds}
                _select("Seed", "compare_seed", seeds, chosen[0], partial(chosen.__setitem__, 0))
                st.caption(
                    "On the typical seed, both runs rank nearest the middle of their method's."
                )
    return chosen[0]


def _select(
    title: str, key: str, labels: Mapping[T, str], current: T, change: Callable[[T], None]
) -> None:
    """Bound by label: the browser sends that, and it may be the label of an earlier comparison."""
    values = {text: value for value, text in labels.items()}
    binding = forms.bound(key, labels[current], lambda text: change(values.get(text, current)))
    st.selectbox(title, list(values), **binding)


def _cards(comparison: Comparison, first: str, best: float | None) -> None:
    """The lowest mean is framed. Each card says how its own method did against `first`."""
    measure, cards = comparison.objective.label.lower().removeprefix("mean "), []
    leaders = comparison.leaders
    methods = list(comparison.methods)
    if len(methods) > _MOST_TOLD_IN_FULL:  # Not all cards are then in view.
        methods.sort(key=lambda method: comparison.mean(method, lambda run: run.value))
    for method in methods:
        mean, values = comparison.mean(method, lambda run: run.value), comparison.values(method)
        aside = f"mean {measure}"
        if best is not None and (gap := gap_percent(round(mean, 9), round(best, 9))) is not None:
            aside = f"{gap:.1f} % above the optimum" if gap else "optimal with every seed"
        leads = method in leaders and len(leaders) < len(comparison.methods)
        aside = soft(aside) + f" {tag('lowest', 'blue')}" * leads
        aside += f" {tag('cut off', 'amber')}" * bool(comparison.cut_off(method))
        if method == first:
            ends = " to ".join(dict.fromkeys(number(end(values), 2) for end in (min, max)))
            below = f"Its {counted(len(values), 'run')} ended at {ends}."
        else:
            below = verdicts.tally(comparison, method, first)
        title, below = escape(comparison.label(method)), f"<small>{escape(below)}</small>"
        cards.append(card(title, number(mean, 2), aside, "goal" * leads, below))
    st.html(f'<div class="levels cards contest">{"".join(cards)}</div>')


def _convergence(charts: results.Charts, made_by: str) -> None:
    for place, column in enumerate(st.columns(2)):
        with column:
            views.chart(charts[_RACES[place]], f"compare_race_{place}", made_by)
    st.caption(
        "Each line is the mean over the seeds, in a band from the best seed to the worst. "
        "A method that plans in stages has its first schedule only after fixing the routes."
    )


def _why(comparison: Comparison, pair: Sequence[str], levels: Mapping[str, float]) -> None:
    bound = max(comparison.lower_bound, levels.get("Optimum", 0), levels.get("Lower bound", 0))
    reasons = comparison_words.reasons(comparison, pair[0], pair[1], bound, "Optimum" in levels)
    st.html(f'<ul class="reasons">{"".join(f"<li>{escape(r)}</li>" for r in reasons)}</ul>')
