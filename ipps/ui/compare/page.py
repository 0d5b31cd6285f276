"""Choosing what to compare, and following the runs."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from ipps.errors import InputError
from ipps.model.numbers import counted, show
from ipps.search.methods import METHODS
from ipps.study.execution.estimate import duration
from ipps.study.plan.presets import WITH_BOTH_OPPONENTS, Request
from ipps.study.plan.protocol import Budget, label
from ipps.study.report.run_words import changes_by_method
from ipps.ui.compare import ladder, outcome, rules
from ipps.ui.compare.running import Contest
from ipps.ui.session import engine, jobs, state
from ipps.ui.text import md, md_error
from ipps.ui.widgets import changed_settings, forms, results, study_parts

_JOB = "compare"
_DEFAULTS = {"methods": list(WITH_BOTH_OPPONENTS), "seeds": 10, "seconds": 10, "budget": "time"}
_MOST_SEEDS = 50
_FITS: dict[str, Callable[[Any], bool]] = {
    "methods": lambda names: set(names) <= set(METHODS),
    "seeds": lambda count: count in range(1, _MOST_SEEDS + 1),
    "seconds": lambda seconds: 1 <= seconds <= jobs.MAX_SECONDS,
    "budget": lambda name: name in list(Budget),
}
_QUESTIONS = {
    "methods": "Methods",
    "ladder": "What each freedom is worth",
    "rules": "Rules against searches",
}
_INSTANT = 1.0  # estimated seconds up to which the page compares unasked
_LONG = 60


def render() -> None:
    study_parts.style()
    with st.container(horizontal=True, vertical_alignment="center", key="study_top"):
        st.title("Compare", width="content")
        question = st.segmented_control(
            "What to compare",
            list(_QUESTIONS),
            required=True,
            format_func=_QUESTIONS.__getitem__,
            label_visibility="collapsed",
            **forms.remembered("compare_question", "methods"),
        )
    if question == "ladder":
        ladder.render()
    elif question == "rules":
        rules.render(study_parts.in_table_order(_chosen("methods")))
    else:
        _methods()


def _methods() -> None:
    instance = state.instance()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        request = _choices()
        asked = st.button("Compare", "compare_start", type="primary", icon=":material/play_arrow:")
    job = jobs.find(_JOB, instance)
    if asked or not job or (jobs.ended(job) and job.result and job.result.request != request):
        job = _start(request, asked, showing_old=bool(job)) or job
    shown = job.result.request if job and jobs.ended(job) and job.result else request
    reset = partial(_reset, request.methods) if _changes(request) else None
    changed_settings.notice(_changes(shown), "compare_reset", reset)
    if not job:
        results.networks(instance, None, "compare_networks")
    elif jobs.follow(job, _progress, _JOB) and job.result:
        _report(job.result)
    elif jobs.ended(job) and not job.error:
        st.info("The comparison was stopped before it began.")


def _changes(request: Request) -> list[str]:
    """The settings under More that are not at their defaults."""
    changes = changes_by_method(request.parameters)
    if request.time_limit and request.time_limit != _DEFAULTS["seconds"]:
        changes.append(f"a time limit of {show(request.time_limit)} s")
    if request.budget != _DEFAULTS["budget"] and study_parts.shares_a_budget(request.methods):
        changes.append(f"{request.budget.label.lower()} for the other searches")
    return changes


def _reset(methods: Sequence[str]) -> None:
    changed_settings.reset_parameters(methods)
    forms.forget("compare_seconds", "compare_budget")


def _start(request: Request, asked: bool, showing_old: bool) -> jobs.Job[Contest] | None:
    """A quick comparison begins unasked; of a longer one the page tells the time first."""
    try:
        contest = Contest(request)
    except InputError as error:
        st.warning(md_error(error), icon=":material/warning:")
        return None
    seconds = contest.estimate.total
    if asked or seconds <= _INSTANT:
        engine.wait()
        return jobs.start(_JOB, contest.run, contest.instance, seconds > _LONG)
    what = "run the new settings" if showing_old else "plan these parts with each method"
    st.info(
        f"Press **Compare** to {what}: {counted(contest.study.size, 'run')}, about "
        f"{duration(seconds)}." + " Below is the previous comparison." * showing_old
    )
    return None


def _binding(name: str) -> dict[str, Any]:
    return forms.remembered(f"compare_{name}", _DEFAULTS[name])


def _chosen(name: str) -> Any:
    return forms.recalled(f"compare_{name}", _DEFAULTS[name], _FITS[name])


def _choices() -> Request:
    visitor = state.visitor()
    chosen = {name: _chosen(name) for name in _DEFAULTS}
    methods = study_parts.in_table_order(chosen["methods"])
    with st.container(width=552):
        study_parts.methods_input(_binding("methods"))
    with st.container(width=168):
        forms.objective_input()
    seeds_help = "Each method runs once with each seed, from the same random first solution."
    st.number_input("Seeds", 1, _MOST_SEEDS, help=seeds_help, width=75, **_binding("seeds"))
    menu = st.popover("More", icon=":material/tune:", key="compare_more", on_change="rerun")
    if menu.open:
        with menu, st.container(width=560):
            _more(methods)
    return Request(
        "classroom",
        files=[(visitor.instance.name, visitor.instance)],
        methods=methods,
        parameters={name: visitor.parameters(name) for name in methods},
        objectives=[visitor.objective],
        starts=chosen["seeds"],
        seed=visitor.workspace.seed,
        budget=Budget(chosen["budget"]),
        time_limit=chosen["seconds"],
    )


def _more(methods: tuple[str, ...]) -> None:
    seed, limit, budget = st.columns([2, 2, 3], vertical_alignment="bottom")
    with seed:
        forms.seed_input()
    limit_help = "Each run stops here at the latest, and keeps its best so far."
    limit.number_input(
        "Time limit (s)", 1, jobs.MAX_SECONDS, help=limit_help, **_binding("seconds")
    )
    with budget:
        study_parts.budget_input(_binding("budget"), methods)
    for method in methods:
        with st.expander(f"Parameters: {label(method)}"):
            forms.parameter_inputs(method)


def _progress(job: jobs.Job[Contest]) -> None:
    if contest := job.progress:
        left = duration(contest.estimate.seconds_left)
        text = f"{contest.ended} of {contest.study.size} runs, about {left} left."
        if not contest.ended:
            text += " A method's first run on a computer compiles it."
        st.progress(contest.estimate.share_done, text)


def _report(contest: Contest) -> None:
    for method, cause in dict.fromkeys((run.entrant, run.error) for run in contest.failures):
        lines = "  \n".join(map(md, str(cause).splitlines()))
        st.error(f"**{md(label(method))} failed.**  \n{lines}", icon=":material/error:")
    comparison = contest.comparison
    if not comparison or len(comparison.methods) < 2:
        st.info("No two methods have finished a run, so there is nothing to compare.")
        return
    if contest.ended < contest.study.size:
        finished = counted(len(comparison.seeds), "seed")
        st.caption(f":material/stop: Stopped early, with {finished} finished.")
    outcome.show(comparison, contest, _changes(contest.request))
