"""What a study found: its charts, its verdicts and its tables."""

from collections.abc import Callable

import streamlit as st
from plotly.graph_objects import Figure

from ipps.charts import studies
from ipps.model.objectives import Objective
from ipps.study.analysis.claims import CLAIMS, RULES, Verdict
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.statistics import Reference
from ipps.study.plan.factors import BASE
from ipps.study.plan.protocol import Kind, Study
from ipps.study.report import study_tables
from ipps.study.report.downloads import provenance_table
from ipps.study.report.study_words import conclusions, how_to_read_are
from ipps.study.report.table import Table
from ipps.study.results import Results
from ipps.teaching.markup import table, tag
from ipps.ui.experiments.running import ExperimentView
from ipps.ui.text import escape, md
from ipps.ui.widgets import exporting, forms, study_parts, views

Charts = Callable[[Analysis], dict[str, Figure]]
View = Callable[[ExperimentView, list[Analysis]], None]

_REFERENCE = "experiments_reference"
_WITH_ARE = (Kind.PROTOCOL, Kind.PARAMETERS)
_MARKS = {
    Verdict.HOLDS: ("✓", "green"),
    Verdict.PARTLY: ("≈", "amber"),
    Verdict.FAILS: ("✗", "red"),
    Verdict.UNTESTED: ("?", ""),
}


def is_on_files(study: Study) -> bool:
    return study.kind is Kind.PROTOCOL and all(group.document for group in study.groups)


def _references(study: Study) -> tuple[str, list[str]]:
    """The key of the visitor's choice of "best", and what there is to choose, the usual first."""
    usual = [choice.value for choice in Reference if choice is not Reference.KNOWN]
    if study.has_best_known:
        return f"{_REFERENCE}_known", [Reference.KNOWN.value, *usual]
    return _REFERENCE, usual


def _wanted_reference(study: Study) -> Reference:
    key, choices = _references(study)
    return Reference(forms.recalled(key, choices[0], choices.__contains__))


def reference(results: Results) -> Reference:
    """The visitor's choice of "best", as far as these results allow it."""
    wanted = _wanted_reference(results.study)
    lacking = wanted is Reference.CPSAT and not results.study.has_reference
    return Reference.RUNS if lacking else wanted


def show(
    digest: ExperimentView, offer_cpsat: Callable[[], None] = lambda: None, exportable: bool = False
) -> None:
    study = digest.results.study
    kind, on_files = study.kind, is_on_files(study)
    choices = (_FILE_VIEWS if on_files else _VIEWS[kind]) | {"How to repeat": _provenance}
    reference_key, references = _references(study)
    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.segmented_control(
            "View",
            list(choices),
            required=True,
            label_visibility="collapsed",
            **forms.remembered(
                f"experiments_view_{'files' if on_files else kind}", next(iter(choices))
            ),
        )
        if kind in _WITH_ARE:
            st.space("stretch")
            st.selectbox(
                "Reference",
                references,
                format_func=lambda name: f"ARE against: {Reference(name).label}",
                label_visibility="collapsed",
                width=240,
                **forms.remembered(reference_key, references[0]),
            )
    if kind in _WITH_ARE and reference(digest.results) is not _wanted_reference(study):
        offer_cpsat()
    if not (analyses := digest.analyses(reference(digest.results))):
        st.info(
            "No results yet: they appear once each method has had a run.",
            icon=":material/hourglass:",
        )
        return
    shown = choices[view or next(iter(choices))]
    shown(digest, analyses)
    if exportable and shown in (_errors, _gains, _heat_maps, _outsourcing, _factors):
        makers = dict.fromkeys([studies.main_charts, *[studies.gain_charts] * (shown is _gains)])
        charts = {t: c for make in makers for a in analyses for t, c in digest.of(a, make).items()}
        exporting.download_charts(charts, "experiments_charts")


def _charts(
    digest: ExperimentView, analyses: list[Analysis], make: Charts, basis: bool = False
) -> None:
    """A column for each objective, with what it shows in words below."""
    for first in range(0, len(analyses), 2):
        row = analyses[first : first + 2]
        for column, analysis in zip(st.columns(min(2, len(analyses))), row, strict=False):
            with column:
                _titled_charts(digest, analysis, make)
                study_parts.finding(digest.of(analysis, conclusions))
                if basis:
                    st.caption(md(analysis.basis))


def _titled_charts(digest: ExperimentView, analysis: Analysis, make: Charts) -> None:
    for title, figure in digest.of(analysis, make).items():
        study_parts.heading(title)
        views.chart(figure, f"experiments_{make.__name__}_{analysis.objective}")


def _errors(digest: ExperimentView, analyses: list[Analysis]) -> None:
    _charts(digest, analyses, studies.main_charts, basis=True)
    st.markdown(how_to_read_are(analyses))


def _gains(digest: ExperimentView, analyses: list[Analysis]) -> None:
    if len(analyses[0].entrants) < 2:
        st.info("An improvement takes two methods.")
        return
    _charts(digest, analyses, studies.gain_charts)


def _claims(_: ExperimentView, analyses: list[Analysis]) -> None:
    def cell(analysis: Analysis, place: int) -> str:
        found = analysis.findings[place]
        mark, colour = _MARKS[found.verdict]
        return f"{tag(f'{mark} {found.verdict}', colour)}<br>{escape(found.evidence)}"

    header = ["The paper claims", *(Objective(a.objective).label for a in analyses)]
    rows = [
        [f"<b>{place + 1}. {claim}</b>", *(cell(analysis, place) for analysis in analyses)]
        for place, claim in enumerate(CLAIMS)
    ]
    st.html(f'<div class="scroll claims">{table(header, rows, "roomy")}</div>')
    st.caption(RULES)


def _tables(*makers: Callable[[Analysis], Table]) -> View:
    def show_tables(digest: ExperimentView, analyses: list[Analysis]) -> None:
        for make in makers:
            for analysis in analyses:
                study_parts.table(digest.of(analysis, make))

    return show_tables


def _outsourcing(digest: ExperimentView, analyses: list[Analysis]) -> None:
    quoted, ours = st.columns([4, 3], gap="medium")
    with quoted:
        study_parts.table(study_tables.quoted_table_4())
    with ours:
        for analysis in analyses:
            study_parts.table(digest.of(analysis, study_tables.means_table))
    for analysis in analyses:
        study_parts.finding(digest.of(analysis, conclusions))
        _titled_charts(digest, analysis, studies.gain_charts)


def _factors(digest: ExperimentView, analyses: list[Analysis]) -> None:
    for analysis in analyses:
        _titled_charts(digest, analysis, studies.main_charts)
        study_parts.finding(digest.of(analysis, conclusions))
    st.caption(
        "Each panel changes one thing in the base shop, whose level is bold: {parts} parts, "
        "{operations} operations and {machines} machines. ".format(**BASE)
        + "A point is the mean over its instances, with a 95 % interval. Integration is the "
        "paper's tabu search here, so where it loses, the search is at fault and not the freedom: "
        "the ladder on Compare measures that with a strong solver."
    )


def _own_files(digest: ExperimentView, analyses: list[Analysis]) -> None:
    for analysis in analyses:
        study_parts.table(digest.of(analysis, study_tables.known_table))
        study_parts.finding(digest.of(analysis, conclusions))


def _heat_maps(digest: ExperimentView, analyses: list[Analysis]) -> None:
    for analysis in analyses:
        study_parts.finding(digest.of(analysis, conclusions))
        charts = list(digest.of(analysis, studies.main_charts).items())
        for first in range(0, len(charts), 2):
            for place, column in enumerate(st.columns(2), first):
                with column:
                    study_parts.heading(charts[place][0])
                    views.chart(charts[place][1], f"experiments_map_{analysis.objective}_{place}")
        st.caption(
            "Paler is better. Each factor multiplies the paper's value in both loops; the outer "
            f"loop's own number is in brackets. {md(analysis.basis)}"
        )


def _provenance(digest: ExperimentView, _: list[Analysis]) -> None:
    study_parts.table(provenance_table(digest.results))


_BEST = {"Best values": _tables(study_tables.best_table)}
_GAIN_TABLES = {"Tables": _tables(study_tables.gain_table, study_tables.instance_table)}
_VIEWS: dict[Kind, dict[str, View]] = {
    Kind.PROTOCOL: {
        "ARE plots": _errors,
        "Improvement": _gains,
        "Claims": _claims,
        "Tables": _tables(study_tables.instance_table, study_tables.class_table),
        **_BEST,
    },
    Kind.OUTSOURCING: {"Table 4 and ours": _outsourcing, **_GAIN_TABLES},
    Kind.PARAMETERS: {
        "Heat maps": _heat_maps,
        "Tables": _tables(study_tables.tuning_table),
        **_BEST,
    },
    Kind.FLEXIBILITY: {"Gain": _gains, **_GAIN_TABLES},
    Kind.INTEGRATION: {"Gain": _factors, **_GAIN_TABLES},
}
_FILE_VIEWS = {"Results": _own_files, **_VIEWS[Kind.PROTOCOL]}
del _FILE_VIEWS["Claims"]
