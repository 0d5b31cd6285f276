"""Every dispatching rule against the searches, on the current instance."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from ipps.charts import comparing, theme
from ipps.charts.freedoms import value_bars
from ipps.errors import IppsError
from ipps.formats.opening.notes import listed
from ipps.formats.workspace import Position, Workspace
from ipps.model.objectives import Objective
from ipps.search.dispatching.rules import RULES
from ipps.search.solving import Result, solve
from ipps.study.plan.presets import CRITICAL_PATH, DISPATCHING
from ipps.study.plan.protocol import label
from ipps.study.report.ladder_words import ended_early, rules_verdict
from ipps.study.report.run_words import (
    changes_by_method,
    settings_sentence,
    solver_added,
    time_taken,
)
from ipps.ui.compare.running import monitors_for
from ipps.ui.session import engine, jobs, state
from ipps.ui.text import md, md_error
from ipps.ui.widgets import changed_settings, exporting, forms, optimum, study_parts, views

_JOB = "compare_rules"
_USUAL_SECONDS, _MOST_SECONDS = 2, 60
_RULE_SECONDS = 60  # Ours take under one, but a user's own rule might never end.


@dataclass
class _Contestants:
    rules: dict[str, Result] = field(default_factory=dict)  # by label
    searches: dict[str, Result] = field(default_factory=dict)  # by method
    failures: dict[str, IppsError] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rules) + len(self.searches) + len(self.failures)


@dataclass(frozen=True)
class _RuleRuns:
    settings: Workspace
    searches: tuple[str, ...]
    seconds: float

    @property
    def changes(self) -> list[str]:
        """Every rule runs here, whichever of them is chosen."""
        given = self.settings.parameters
        shared = {name: v for name, v in given.get(DISPATCHING, {}).items() if name != "rule"}
        return changes_by_method(
            {m: given.get(m, {}) for m in self.searches} | {DISPATCHING: shared}
        )

    @property
    def made_by(self) -> str:
        run = self.settings
        return (
            f"One run of each rule and search on {run.instance.name}, minimising the "
            f"{Objective(run.objective).label.lower()}, with seed {run.seed} and at most "
            f"{self.seconds} s a search. {settings_sentence(self.changes)}"
        )

    def run(self, job: "jobs.Job[_Contestants]") -> _Contestants:
        job.progress = found = _Contestants()
        run = self.settings
        entries: list[tuple[dict[str, Result], str, str, dict[str, Any]]] = [
            (found.rules, rule.label, DISPATCHING, {"rule": rule.name, "time_limit": _RULE_SECONDS})
            for rule in RULES.values()
        ]
        entries += [(found.searches, m, m, {"time_limit": self.seconds}) for m in self.searches]
        with monitors_for(job) as new_monitor:
            for results, name, method, options in entries:
                options = {**run.parameters.get(method, {}), **options, "monitor": new_monitor()}
                try:
                    result = solve(
                        run.instance, method, run.objective, run.seed, workers=1, **options
                    )
                except IppsError as error:
                    found.failures[name] = error
                    continue
                if job.monitor.stop_reason:
                    break
                results[name] = result
        return found


def render(methods: Sequence[str]) -> None:
    """The searches are the `methods` chosen for comparing, and a strong one."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        forms.objective_and_seed()
        seconds = st.number_input(
            "Time a search (s)",
            1,
            _MOST_SECONDS,
            help="Each search stops here at the latest. A rule makes a single pass.",
            width=150,
            **forms.remembered("compare_search_seconds", _USUAL_SECONDS),
        )
        st.space("stretch")
        on_schedules = study_parts.wants_schedules("compare_rules_view")
    searches = tuple(
        name for name in dict.fromkeys([*methods, CRITICAL_PATH]) if name != DISPATCHING
    )
    race = _RuleRuns(replace(state.visitor().workspace, position=Position()), searches, seconds)
    if not (job := jobs.find(_JOB, race)):
        engine.wait()
        job = jobs.start(_JOB, race.run, race, len(searches) * seconds > 60)
    reset = partial(changed_settings.reset_parameters, [*searches, DISPATCHING])
    changed_settings.notice(race.changes, "compare_rules_reset", reset)
    count = len(RULES) + len(searches)
    if jobs.follow(job, lambda job: _progress(len(job.progress or ()), count), _JOB):
        _report(race, job.result or _Contestants(), count, on_schedules)


def _progress(done: int, count: int) -> None:
    text = f"{done} of {count} runs. A method's first run on a computer compiles it."
    st.progress(done / count, text)


def _report(race: _RuleRuns, found: _Contestants, count: int, on_schedules: bool) -> None:
    if len(found) < count:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                f":material/stop: Stopped after {len(found)} of {count} runs.", width="content"
            )
            st.button("Run again", on_click=jobs.forget, args=[_JOB])
    for name, error in found.failures.items():
        st.error(f"**{md(label(name))} failed.**\n\n{md_error(error)}", icon=":material/error:")
    if not found.rules:
        return
    study_parts.finding([rules_verdict(found.rules, found.searches, race.seconds)])
    instance = race.settings.instance
    optimum.remember(instance, [*found.rules.values(), *found.searches.values()])
    rows = [
        (kind + label(name), result.value, _remark(result), colour, ended_early(result))
        for kind, colour, results in (
            ("", theme.BLUE, found.searches),
            ("Rule ", theme.ORANGE, found.rules),
        )
        for name, result in results.items()
    ]
    measure = state.visitor().objective.label
    bars = value_bars(sorted(rows, key=lambda row: row[1]), measure, 24)
    best = [
        min(results.items(), key=lambda item: item[1].value)
        for results in (found.rules, found.searches)
        if results
    ]
    names = [label(name) for name, _ in best]
    figure = comparing.gantts(instance, [result for _, result in best], names, comparing.TALL)
    if on_schedules:
        views.chart(figure, "compare_best_rule", race.made_by)
    else:
        views.chart(bars, "compare_rules", race.made_by)
    dated = [rule.label for rule in RULES.values() if rule.uses_due_dates]
    st.caption(
        "Each search ran once, on one core; **Methods** chooses them, and tries many seeds."
        + f" {md(listed(dated, most=None))} go by due dates, and no part has one."
        * all(part.due is None for part in instance.parts)
    )
    charts = {"Rules against searches": bars, "Best schedules": figure}
    exporting.download_charts(charts, "compare_rules_charts", made_by=race.made_by)


def _remark(result: Result) -> str:
    remarks = f"in {time_taken(result.seconds)}", solver_added(result)
    ending = "proven optimal" if result.optimal else "cut off" * ended_early(result)
    return ", ".join(filter(None, (*remarks, ending)))
