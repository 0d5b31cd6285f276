"""Choosing a study, running it, and choosing whose results to look at."""

from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ipps.errors import InputError
from ipps.model.limits import MAX_FILE_BYTES
from ipps.model.numbers import counted
from ipps.study.execution.estimate import duration
from ipps.study.plan.protocol import Kind, Study, label
from ipps.study.report.provenance import failure_lines
from ipps.study.results import Header, Results, parse_results
from ipps.teaching.markup import soft, tag
from ipps.ui.experiments import downloads, findings, setup
from ipps.ui.experiments.running import (
    MOST_RUNS,
    Experiment,
    ExperimentView,
    checked_estimate,
    stored_digest,
)
from ipps.ui.session import engine, jobs, state
from ipps.ui.text import escape, md, md_error
from ipps.ui.widgets import forms, study_parts

_JOB = "experiments"
_FAIR = "experiments_with_two_stage"
_REFERENCE_SECONDS = 5
_MOST_UNPACKED = 3 * MAX_FILE_BYTES
_QUESTIONS: dict[str, str] = {
    Kind.PROTOCOL: "Does deciding plans, routes and schedule together beat deciding them in turn?",
    Kind.INTEGRATION: "In which shops does it gain, against the paper's opponent and a fair one?",
    Kind.ABLATION: "What does the paper's search lose when one of its parts is switched off?",
    Kind.CRITICAL_PATH_ABLATION: "What does the critical-path search lose without its tabu list?",
    setup.OWN_FILES: "How do the methods do on your own instances?",
    Kind.OUTSOURCING: "With external machines, does the tabu search beat a genetic algorithm?",
    Kind.PARAMETERS: "Are the paper's tabu length and stopping limit a good choice?",
    Kind.FLEXIBILITY: "Does integration gain more when operations have more machines to go to?",
}


@dataclass
class _PageState:
    """A visitor's own experiments, one on each topic."""

    own: dict[str, Experiment]
    topic: str = Kind.PROTOCOL.value
    running: Experiment | None = None  # that of the latest job
    shows_stored: bool = False
    uploads: int = 0
    problem: str = ""

    def put(self, experiment: Experiment) -> None:
        study = experiment.header.study
        self.topic = setup.OWN_FILES if study.is_on_files else study.kind.value
        self.own[self.topic], self.shows_stored = experiment, False

    def start(self, experiment: Experiment) -> None:
        self.put(experiment)
        self.running = experiment
        jobs.start(_JOB, experiment.run, long=True)


def render() -> None:
    study_parts.style()
    page_state = state.kept("experiments_desk", lambda: _PageState({}))
    job = jobs.find(_JOB)
    busy = bool(job and not jobs.ended(job))
    top = st.container(horizontal=True, vertical_alignment="center", key="study_top")
    top.title("Experiments", width="content")
    top.selectbox(
        "Study",
        list(map(str, _QUESTIONS)),
        format_func=lambda name: "Your files" if name == setup.OWN_FILES else Kind(name).label,
        label_visibility="collapsed",
        width=245,
        **forms.bound(
            "experiments_kind", page_state.topic, lambda topic: _turn_to(page_state, topic)
        ),
    )
    _controls(page_state, busy, top)
    own = page_state.own.get(page_state.topic)
    if job:
        jobs.follow(job, lambda _: _progress(page_state), _JOB, every=2)
    if not own and page_state.topic == setup.OWN_FILES:
        _question(page_state, None)
        st.info(
            "Add instances and press **Run**. You get each method's best and mean on each, and its "
            "gap to any best-known makespan. **Settings** has the methods, seeds and time limit."
        )
    elif not (busy and own and own is page_state.running):
        _results(page_state, own, busy)


def _turn_to(page_state: _PageState, topic: str) -> None:
    page_state.topic, page_state.shows_stored = topic, False


def _question(page_state: _PageState, study: Study | None) -> None:
    question = _QUESTIONS[page_state.topic]
    if study and study.is_varied:
        question = "Which setting is best, and does it stay the best on other instances?"
    elif study and study.kind is Kind.PROTOCOL and not study.is_on_files:
        question = question if study.title == study.kind.label else "How do these methods compare?"
    st.html(f'<p class="lead">{escape(question)}</p>')


def _controls(page_state: _PageState, busy: bool, top: DeltaGenerator) -> None:
    form = setup.Setup.of(page_state.topic)
    if on_files := page_state.topic == setup.OWN_FILES:
        has_results = page_state.topic in page_state.own
        with st.expander("Instances") if has_results else st.container():
            setup.files(form)
    header, outlook, problem = None, "", ""
    try:
        request = form.request()
        header = Header.new(request.study(), request.command())
        estimate = checked_estimate(header.study)
        outlook = f"{counted(header.study.size, 'run')}, about {duration(estimate.seconds_left)}"
        if on_files and page_state.topic not in page_state.own:
            st.caption(f"The methods to run: {md(', '.join(map(label, request.methods)))}.")
    except InputError as error:
        problem = md_error(error)
    with top:
        st.space("stretch")
        is_open = st.toggle("Settings", **forms.remembered("experiments_settings", False))
        asked = st.button(
            "Run",
            "experiments_run",
            type="primary",
            icon=":material/play_arrow:",
            disabled=busy or bool(problem),
        )
        st.caption(outlook, width="content")
        _open_file(page_state, busy)
    if is_open:
        with st.container(border=True):
            if page_state.topic == Kind.PROTOCOL:
                setup.presets(form)
            setup.form(form)
            if header:
                st.caption("The same study on the command line:")
                st.code(header.command, None, wrap_lines=True)
    only_begun = on_files and not form.given_instances.files
    for message in filter(None, (problem * (not only_begun), page_state.problem)):
        st.warning(message, icon=":material/warning:")
    page_state.problem = ""
    if asked and header and not problem and not busy:
        engine.wait()  # Otherwise every worker would compile the search too.
        state.visitor().kept["experiments_settings"] = False
        page_state.start(Experiment(Results(header)))
        st.rerun()


def _open_file(page_state: _PageState, busy: bool) -> None:
    key = f"experiments_results_{page_state.uploads}"

    def take() -> None:
        page_state.uploads += 1
        if file := st.session_state.get(key):
            try:
                results = parse_results(file.getvalue(), file.name, _MOST_UNPACKED, MOST_RUNS)
                page_state.put(Experiment(results, file.name))
            except InputError as error:
                page_state.problem = md_error(error)

    menu = st.popover("Open", icon=":material/folder_open:", disabled=busy, key=f"{key}_menu")
    with menu, st.container(width=380):
        label = "A results file from this page, or from `ipps experiment --out`"
        st.file_uploader(label, key=key, on_change=take)


def _progress(page_state: _PageState) -> None:
    if not (experiment := page_state.running) or not (estimate := experiment.estimate):
        return
    digest = experiment.glimpse
    study = digest.results.study
    name = study.title
    text = (
        f"**{name}:** {min(len(experiment.runs), study.size):,} of {study.size:,} runs, about "
        f"{duration(estimate.seconds_left)} left. It goes on while you visit other pages."
    )
    st.progress(estimate.share_done, text)
    if experiment is page_state.own.get(page_state.topic):
        _failures(digest.results)
        findings.show(digest)


def _results(page_state: _PageState, own: Experiment | None, busy: bool) -> None:
    shown = None if page_state.shows_stored else own
    offers_two_stage = not shown and page_state.topic == Kind.PROTOCOL
    fair = offers_two_stage and forms.recalled(_FAIR, True, lambda _: True)
    digest = shown.digest if shown else stored_digest(Kind(page_state.topic), fair)
    results = digest.results
    with st.container(horizontal=True, vertical_alignment="center"):
        _question(page_state, results.study)
        source = tag("Stored run", "amber")
        if shown:
            source = tag(escape(shown.file_name) or "Your run", "green")
        if not results.complete:
            source += " " + soft(f"{len(results.finished):,} of {results.study.size:,} runs")
        st.html(source, width="content")
        if own and page_state.topic != setup.OWN_FILES:
            st.button(
                "Show the stored run" if shown else "Show yours",
                type="tertiary",
                icon=":material/swap_horiz:",
                on_click=lambda: setattr(page_state, "shows_stored", bool(shown)),
            )
        if shown and not shown.file_name and not results.complete:
            st.button(
                "Continue",
                icon=":material/resume:",
                on_click=page_state.start,
                args=[shown],
                disabled=busy,
            )
        _options(results.study, offers_two_stage)
        downloads.menu(results, findings.reference(results))
    _failures(results)
    findings.show(digest, lambda: _offer_reference(page_state, digest, busy), exportable=True)


def _options(study: Study, offers_two_stage: bool) -> None:
    if study.kind not in findings.WITH_ARE:
        return
    with st.popover("Basis", icon=":material/tune:"), st.container(width=300):
        findings.reference_input(study)
        if offers_two_stage:
            st.toggle(
                "With two-stage",
                help="Adds the stored run of the fair opponent, on the same instances and seeds. "
                'Its runs then count towards each "best" too. Without it, this is the replication.',
                **forms.remembered(_FAIR, True),
            )


def _failures(results: Results) -> None:
    if lines := failure_lines(results):
        st.warning("\n".join(f"- {md(line)}" for line in lines), icon=":material/warning:")


def _offer_reference(page_state: _PageState, digest: ExperimentView, busy: bool) -> None:
    study = digest.results.study
    count = len(study.objectives) * sum(group.samples for group in study.groups)
    if not digest.results.complete:
        st.caption("CP-SAT can be added once all of the study's runs are done.")
        return
    extended = digest.results.with_reference(_REFERENCE_SECONDS)
    try:
        checked_estimate(extended.study, extended.runs)
    except InputError as error:
        st.caption(f"CP-SAT has not seen these instances. {md_error(error)}")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Run CP-SAT", icon=":material/target:", disabled=busy):
            page_state.start(Experiment(extended))
            st.rerun()
        st.caption(
            f"It has not seen these instances yet. That takes {counted(count, 'run')} of at most "
            f"{_REFERENCE_SECONDS} s; until then the best run stands in."
        )
