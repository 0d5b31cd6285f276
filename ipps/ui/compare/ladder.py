"""What each freedom is worth on the current instance."""

from dataclasses import dataclass

import streamlit as st

from ipps.charts import comparing
from ipps.charts.freedoms import ladder_chart
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.study.analysis.ladder import Rung, freedoms, ladder
from ipps.study.report.ladder_words import ladder_table, ladder_verdict
from ipps.study.report.run_words import settings_sentence
from ipps.ui.compare.running import monitors_for
from ipps.ui.session import engine, jobs, state
from ipps.ui.widgets import exporting, forms, optimum, results, study_parts, views

_JOB = "compare_ladder"
_MOST_UNASKED = 30  # operations
_USUAL_SECONDS, _MOST_SECONDS = 5, jobs.MAX_SECONDS // 4


@dataclass(frozen=True)
class _LadderRun:
    instance: Instance
    objective: Objective
    seed: int
    seconds: float

    def run(self, job: "jobs.Job[list[Rung]]") -> list[Rung]:
        job.progress = rungs = list[Rung]()
        with monitors_for(job) as new_monitor:
            for rung in ladder(
                self.instance, self.objective, self.seconds, self.seed, 1, new_monitor
            ):
                if not job.monitor.stop_reason:  # A rung that is cut short had less than its share.
                    rungs.append(rung)
        return rungs


def render() -> None:
    visitor = state.visitor()
    instance, count = visitor.instance, len(freedoms(visitor.instance))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        forms.objective_and_seed()
        seconds = st.number_input(
            "Time a rung (s)",
            1,
            _MOST_SECONDS,
            help="Every rung gets this long at most. It ends sooner when its optimum is proven.",
            width=140,
            **forms.remembered("compare_rung_seconds", _USUAL_SECONDS),
        )
        asked = st.button("Climb", "compare_climb", type="primary", icon=":material/play_arrow:")
        st.space("stretch")
        on_schedules = study_parts.wants_schedules("compare_ladder_view")
    climb = _LadderRun(instance, visitor.objective, visitor.workspace.seed, seconds)
    job = jobs.find(_JOB, climb)
    if asked or (not job and instance.tor <= _MOST_UNASKED and seconds <= _USUAL_SECONDS):
        engine.wait()
        job = jobs.start(_JOB, climb.run, climb, count * seconds > 60)
    if not job:
        st.info(
            "One strong solver plans these parts with everything fixed in advance, and then with "
            f"one more decision free each time. Press **Climb**: {count} rungs, in at most "
            f"{count * seconds} seconds."
        )
        results.networks(instance, None, "compare_networks")
    elif jobs.follow(job, lambda job: _progress(len(job.progress or ()), count), _JOB):
        _report(climb, job.result or [], count, on_schedules)


def _progress(done: int, count: int) -> None:
    compiling = " The solver's first run on a computer compiles it." * (not done)
    st.progress(done / count, f"{done} of {count} rungs.{compiling}")


def _report(climb: _LadderRun, rungs: list[Rung], count: int, on_schedules: bool) -> None:
    instance = climb.instance
    if len(rungs) < count:
        st.caption(f":material/stop: Stopped early, with {len(rungs)} of {count} rungs finished.")
    if not rungs:
        return
    if len(rungs) == count:  # Only the top rung's bound holds for the instance itself.
        optimum.remember(instance, [rungs[-1].result])
    made_by = (
        f"CP-SAT with its warm start on {instance.name}, minimising the "
        f"{climb.objective.label.lower()}, with seed {climb.seed} and at most "
        f"{climb.seconds} s a rung. {settings_sentence([])}"
    )
    study_parts.finding(ladder_verdict(rungs))
    shown = [rung for rung in reversed(rungs) if rung.frees_something]
    names = [rung.freedom.value for rung in shown]
    charts = results.Charts(
        {
            "Ladder": lambda: ladder_chart(rungs),
            "Schedules": lambda: comparing.gantts(
                instance, [rung.result for rung in shown], names, comparing.TALL
            ),
        }
    )
    if on_schedules:
        views.chart(charts["Schedules"], "compare_rungs", made_by)
    else:
        views.chart(charts["Ladder"], "compare_ladder", made_by)
        study_parts.table(ladder_table(rungs))
    exporting.download_charts(charts, "compare_ladder_charts", made_by=made_by)
