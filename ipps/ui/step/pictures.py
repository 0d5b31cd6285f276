"""The charts under the Step page's panels. Only the one on show is built."""

import numpy as np
import streamlit as st

from ipps.charts.convergence import convergence
from ipps.charts.gantt import gantt
from ipps.charts.loads import machine_loads
from ipps.model.scaled import scaled
from ipps.search.records import Iteration, LoopKind
from ipps.teaching.explaining import changed
from ipps.teaching.timeline import Moment
from ipps.ui.session import state
from ipps.ui.widgets import forms, optimum, results, views
from ipps.ui.widgets.moments import BY_PART, CONVERGENCE, DECODER, GANTT, LOADS, PLANS


def render(moment: Moment, before: Iteration | None, now: Iteration, measure: str) -> None:
    """`now` is the iteration on show, which lags `moment` while a prediction is open."""
    instance, levelling = now.loop.instance, now.loop.kind is LoopKind.LEVELLING
    tabs = [GANTT, BY_PART, PLANS, CONVERGENCE, DECODER, LOADS]
    view = st.segmented_control(
        "Chart",
        tabs,
        required=True,
        label_visibility="collapsed",
        **forms.remembered(f"step_view{'_levelling' * levelling}", LOADS if levelling else GANTT),
    )
    moved = {operation for operations in changed(before, now) for operation in operations}
    until = moment.longest / scaled(instance).scale
    if view in (GANTT, BY_PART):
        figure = gantt(instance, now.schedule, by_part=view == BY_PART, until=until, moved=moved)
        views.chart(figure, "step_gantt")
    elif view == LOADS:
        figure = machine_loads(instance, now.schedule, until=_heaviest(moment), moved=moved)
        views.chart(figure, "step_loads")
    elif view == PLANS:
        results.networks(instance, now.schedule, "step_networks")
    elif view == CONVERGENCE:
        objective = state.visitor().objective
        levels = {} if levelling else results.levels(instance, objective)
        records = moment.loop[: now.iteration + 1]
        views.chart(convergence(records, measure, levels, span=moment.loop), "step_convergence")
        if not levelling:
            optimum.optimum_button("step_optimum")
    else:
        results.decoder(instance, now.solution, now.schedule, "step_decoder", until)


def _heaviest(moment: Moment) -> float:
    data = scaled(moment.now.loop.instance)
    rows = (record.rows.options for record in moment.loop)
    loads = (np.bincount(data.option_machine[row], data.option_time[row]).max() for row in rows)
    return float(max(loads)) / data.scale
