"""What a study found: its charts, its verdicts and its tables."""

import zlib
from collections.abc import Callable, Iterator

import streamlit as st
from plotly.graph_objects import Figure

from ipps.charts.experiments import studies
from ipps.charts.experiments.over_time import time_charts
from ipps.charts.experiments.ranks import rank_charts
from ipps.model.objectives import Objective
from ipps.study.analysis.claims import CLAIMS, RULES, Verdict
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.over_time import USUAL_TARGET, Effort, has_histories, usual_effort
from ipps.study.analysis.statistics import Reference
from ipps.study.plan.factors import BASE
from ipps.study.plan.presets import PAPER_METHODS
from ipps.study.plan.protocol import Kind, Study
from ipps.study.report import ablation_report, conditions, rank_report, study_tables
from ipps.study.report.downloads import provenance_table
from ipps.study.report.provenance import origin
from ipps.study.report.study_words import answer, conclusions, how_to_read_are, qualifications
from ipps.study.report.sweep_report import sweep_table
from ipps.study.report.table import Table
from ipps.study.results import Results
from ipps.teaching.markup import table, tag
from ipps.ui.experiments.running import ExperimentView
from ipps.ui.text import escape, md
from ipps.ui.widgets import exporting, forms, study_parts, views

Charts = Callable[[Analysis], dict[str, Figure]]
View = Callable[[ExperimentView, list[Analysis]], dict[str, Figure] | None]  # gives its charts

_REFERENCE = "experiments_reference"
WITH_ARE = (Kind.PROTOCOL, Kind.PARAMETERS)
_TARGETS = (0, 1, 2, 5, 10, 20)
_MARKS = {
    Verdict.HOLDS: ("✓", "green"),
    Verdict.PARTLY: ("≈", "amber"),
    Verdict.FAILS: ("✗", "red"),
    Verdict.UNTESTED: ("?", ""),
}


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


def reference_input(study: Study) -> None:
    key, choices = _references(study)
    st.selectbox(
        'The "best" that errors and gaps are measured against',
        choices,
        format_func=lambda name: Reference(name).label,
        **forms.remembered(key, choices[0]),
    )


def show(
    digest: ExperimentView, offer_cpsat: Callable[[], None] = lambda: None, exportable: bool = False
) -> None:
    study = digest.results.study
    if study.kind in WITH_ARE and reference(digest.results) is not _wanted_reference(study):
        offer_cpsat()
    if not (analyses := digest.analyses(reference(digest.results))):
        st.info(
            "No results yet: they appear once each method has had a run.",
            icon=":material/hourglass:",
        )
        return
    study_parts.finding(_answers(digest, analyses))
    choices = _views_of(study)
    first = next(iter(choices))
    key = f"experiments_view_{study.kind}_{zlib.crc32(','.join(choices).encode())}"
    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.segmented_control(
            "View",
            list(choices),
            required=True,
            label_visibility="collapsed",
            **forms.remembered(key, first),
        )
    shown = choices[view or first]
    charts = shown(digest, analyses)
    basis = conditions.rests_on(analyses[0]) if shown is not _claims else ""
    basis = f"{basis} The study is {origin(digest.results)}".strip()
    if shown is not _why:
        st.caption(md(basis))
    if exportable and charts:
        made_by = " ".join([basis, *conditions.settings_sentences(study)])
        exporting.download_charts(charts, "experiments_charts", made_by=made_by)


def _views_of(study: Study) -> dict[str, View]:
    """Only those that have something to show. The first answers the study's question."""
    choices = dict(_VIEWS[study.kind])
    if study.is_on_files:
        choices = {"Results": _own_files} | choices
    if study.is_on_files or not set(PAPER_METHODS) <= set(study.entrant_named):
        choices.pop("Claims", None)
    if study.is_varied:
        choices = dict(_VARIED_VIEWS)
    if len(study.compared) > 1:
        choices["Ranks"] = _ranks
    else:
        choices.pop("Improvement", None)
    return choices | {"Over time": _over_time, "How to repeat": _provenance}


def _answers(digest: ExperimentView, analyses: list[Analysis]) -> list[str]:
    told = []
    for analysis in analyses:
        if sentences := [*digest.of(analysis, answer), *digest.of(analysis, qualifications)]:
            told.append(f"{Objective(analysis.objective).label}: {' '.join(sentences)}")
    return [*told, *conditions.settings_sentences(digest.results.study)]


def _details(digest: ExperimentView, analysis: Analysis) -> None:
    """The conclusions that the answer above the tabs has not given."""
    given = [*digest.of(analysis, answer), *digest.of(analysis, qualifications)]
    given += conditions.settings_sentences(analysis.study)
    if rest := [sentence for sentence in digest.of(analysis, conclusions) if sentence not in given]:
        st.markdown(md(" ".join(rest)))


def _side_by_side(analyses: list[Analysis]) -> Iterator[Analysis]:
    """Each objective in turn, within a column of its own."""
    for first in range(0, len(analyses), 2):
        row = analyses[first : first + 2]
        for column, analysis in zip(st.columns(min(2, len(analyses))), row, strict=False):
            with column:
                yield analysis


def _draw(charts: dict[str, Figure], name: str, analysis: Analysis) -> dict[str, Figure]:
    for place, (title, figure) in enumerate(charts.items()):
        study_parts.heading(title)
        views.chart(figure, f"experiments_{name}_{analysis.objective}" + f"_{place}" * bool(place))
    return charts


def _titled_charts(digest: ExperimentView, analysis: Analysis, make: Charts) -> dict[str, Figure]:
    return _draw(digest.of(analysis, make), make.__name__, analysis)


def _charts(
    digest: ExperimentView, analyses: list[Analysis], make: Charts, basis: bool = False
) -> dict[str, Figure]:
    """A column for each objective, with what it shows in words below."""
    charts: dict[str, Figure] = {}
    for analysis in _side_by_side(analyses):
        charts |= _titled_charts(digest, analysis, make)
        _details(digest, analysis)
        if basis:
            st.caption(md(analysis.basis))
    return charts


def _errors(digest: ExperimentView, analyses: list[Analysis]) -> dict[str, Figure]:
    charts = _charts(digest, analyses, studies.main_charts, basis=True)
    st.caption(how_to_read_are(analyses))
    return charts


def _gains(digest: ExperimentView, analyses: list[Analysis]) -> dict[str, Figure]:
    return _charts(digest, analyses, studies.gain_charts)


def _ranks(digest: ExperimentView, analyses: list[Analysis]) -> dict[str, Figure]:
    charts: dict[str, Figure] = {}
    for analysis in _side_by_side(analyses):
        charts |= _titled_charts(digest, analysis, rank_charts)
        st.markdown("\n".join(f"- {md(told)}" for told in rank_report.rank_sentences(analysis)))
    _tables(rank_report.rank_table)(digest, analyses)
    return charts


def _over_time(digest: ExperimentView, analyses: list[Analysis]) -> dict[str, Figure]:
    if not all(map(has_histories, analyses)):
        st.info(
            "These runs were saved with their final values only, so there is nothing to plot over "
            "time. Every new run keeps a history: press **Run** for the study under **Settings**, "
            "or repeat this one with the command below, and **Open** its file here."
        )
        if command := digest.results.header.command:
            st.code(f"{command} --out runs.jsonl", None, wrap_lines=True)
        return {}
    usual = usual_effort(digest.results.study)
    with st.container(horizontal=True):
        effort = st.segmented_control(
            "Against",
            [effort.value for effort in Effort],
            required=True,
            format_func=str.capitalize,
            label_visibility="collapsed",
            **forms.remembered(f"experiments_effort_{usual}", usual.value),
        )
        target = st.segmented_control(
            'Target, above the "best"',
            _TARGETS,
            required=True,
            format_func="Within {} %".format,
            label_visibility="collapsed",
            **forms.remembered("experiments_target", USUAL_TARGET),
        )
    charts: dict[str, Figure] = {}
    for analysis in analyses:
        own = time_charts(analysis, Effort(effort or usual), target or 0)
        for place, (column, title) in enumerate(zip(st.columns(2), own, strict=True)):
            with column:
                charts |= _draw({title: own[title]}, f"over_time_{place}", analysis)
    st.caption(
        f'Each "best" is {analyses[0].reference.meaning}. A gap is drawn from when every run of '
        'the method has a schedule, and leaves out instances whose "best" is zero. A run that has '
        "ended keeps its value. A method that counts no evaluations has no line against them."
        + " These are the runs at equal evaluations."
        * digest.results.study.kind.is_ablation
    )
    return charts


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
    st.markdown(md(conditions.claims_basis(analyses[0])))
    st.caption(RULES)


def _tables(*makers: Callable[[Analysis], Table]) -> View:
    def show_tables(digest: ExperimentView, analyses: list[Analysis]) -> None:
        for make in makers:
            for analysis in analyses:
                study_parts.table(digest.of(analysis, make))

    return show_tables


def _outsourcing(digest: ExperimentView, analyses: list[Analysis]) -> dict[str, Figure]:
    charts = _gains(digest, analyses)
    quoted, ours = st.columns([4, 3], gap="medium")
    with quoted:
        study_parts.table(study_tables.quoted_table_4())
    with ours:
        for analysis in analyses:
            study_parts.table(digest.of(analysis, study_tables.means_table))
    return charts


def _factors(digest: ExperimentView, analyses: list[Analysis]) -> dict[str, Figure]:
    charts: dict[str, Figure] = {}
    for analysis in analyses:
        charts |= _titled_charts(digest, analysis, studies.main_charts)
        _details(digest, analysis)
    st.caption(
        "Each panel changes one thing in the base shop, whose level is bold: {parts} parts, "
        "{operations} operations and {machines} machines. ".format(**BASE)
        + "A point is the mean over its instances, with a 95 % interval. Integration is the "
        "paper's tabu search here, so where it loses, the search is at fault and not the freedom: "
        "the ladder on Compare measures that with a strong solver."
    )
    return charts


def _parts(digest: ExperimentView, analyses: list[Analysis]) -> dict[str, Figure]:
    charts: dict[str, Figure] = {}
    for analysis in _side_by_side(analyses):
        charts |= _titled_charts(digest, analysis, studies.main_charts)
        if unspent := " ".join(ablation_report.unspent_budget(analysis)):
            st.caption(md(unspent))
    st.caption(ablation_report.HOW_TO_READ)
    return charts


def _why(*_: object) -> None:
    st.markdown("\n".join(f"- {md(told)}" for told in ablation_report.reasons()))
    study_parts.table(ablation_report.moves_table())


def _own_files(digest: ExperimentView, analyses: list[Analysis]) -> None:
    for analysis in analyses:
        study_parts.table(digest.of(analysis, study_tables.known_table))
        _details(digest, analysis)


def _heat_maps(digest: ExperimentView, analyses: list[Analysis]) -> dict[str, Figure]:
    drawn: dict[str, Figure] = {}
    for analysis in analyses:
        charts = list(digest.of(analysis, studies.main_charts).items())
        drawn |= charts
        for first in range(0, len(charts), 2):
            for place, column in enumerate(st.columns(2), first):
                with column:
                    study_parts.heading(charts[place][0])
                    views.chart(charts[place][1], f"experiments_map_{analysis.objective}_{place}")
        st.caption(
            "Paler is better. Each factor multiplies the paper's value in both loops; the outer "
            f"loop's own number is in brackets. {md(analysis.basis)}"
        )
    return drawn


def _provenance(digest: ExperimentView, _: list[Analysis]) -> None:
    study_parts.table(provenance_table(digest.results))


_GAIN_TABLES = {"Tables": _tables(study_tables.gain_table, study_tables.instance_table)}
_ABLATION_VIEWS: dict[str, View] = {
    "Change": _parts,
    "Why": _why,
    "Tables": _tables(ablation_report.effect_table, ablation_report.class_effect_table),
}
_VIEWS: dict[Kind, dict[str, View]] = {
    Kind.PROTOCOL: {
        "ARE plots": _errors,
        "Improvement": _gains,
        "Claims": _claims,
        "Tables": _tables(
            study_tables.instance_table, study_tables.class_table, study_tables.best_table
        ),
    },
    Kind.OUTSOURCING: {"Table 4 and ours": _outsourcing, **_GAIN_TABLES},
    Kind.PARAMETERS: {
        "Heat maps": _heat_maps,
        "Tables": _tables(study_tables.tuning_table, study_tables.best_table),
    },
    Kind.FLEXIBILITY: {"Gain": _gains, **_GAIN_TABLES},
    Kind.INTEGRATION: {"Gain": _factors, **_GAIN_TABLES},
    Kind.ABLATION: _ABLATION_VIEWS,
    Kind.CRITICAL_PATH_ABLATION: _ABLATION_VIEWS,
}
_VARIED_VIEWS: dict[str, View] = {
    "Settings compared": _errors,
    "Tables": _tables(sweep_table, study_tables.class_table, study_tables.best_table),
}
