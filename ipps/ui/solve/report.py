"""One finished run: its figures, its charts, and its plans and loads as tables."""

import streamlit as st

from ipps.charts.convergence import best_over_time
from ipps.charts.gantt import gantt
from ipps.charts.loads import idle_times, machine_loads
from ipps.charts.network import networks
from ipps.model.instance import Instance, Part
from ipps.model.numbers import counted, show
from ipps.model.objectives import Objective, gap_percent
from ipps.search.solving import Result
from ipps.study.report.run_words import time_taken
from ipps.teaching.markup import Badges, card, name, soft, table, tag
from ipps.ui.session import state
from ipps.ui.solve.recent import Solved
from ipps.ui.text import md
from ipps.ui.widgets import exporting, forms, optimum, results, views

_MOST_ROWS = 300


def render(solved: Solved) -> None:
    instance, result = solved.settings.instance, solved.result
    levels = results.levels(instance, result.objective)
    levels["Lower bound"] = max(levels["Lower bound"], result.lower_bound)
    _figures(result, levels)
    effort = f" and valued {counted(result.evaluations, 'solution')}" if result.evaluations else ""
    st.caption(
        f"{md(solved.method_label)} (seed {result.seed}) ran for {time_taken(result.seconds)}"
        f"{effort}. It ended because {result.stop_reason.explanation}. "
        "The schedule is checked and feasible."
    )
    for note in result.notes:
        st.info(md(note), icon=":material/info:")

    charts = results.Charts(
        {
            "Gantt by machine": lambda: gantt(instance, result.schedule),
            "Gantt by part": lambda: gantt(instance, result.schedule, by_part=True),
            "Loads": lambda: machine_loads(instance, result.schedule),
            "Networks": lambda: networks(instance, result.schedule),
            "Convergence": lambda: best_over_time(result.history, result.objective.label, levels),
        }
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        view = st.segmented_control(
            "Chart",
            list(charts),
            required=True,
            label_visibility="collapsed",
            **forms.remembered("solve_view", "Gantt by machine"),
        )
        if result.objective is state.visitor().objective:
            with st.container(key="solve_quality"):
                optimum.optimum_button("solve_optimum")
    if view == "Networks":
        results.networks(instance, result.schedule, "solve_networks", solved.made_by)
    else:
        views.chart(charts[view or "Gantt by machine"], "solve_chart", solved.made_by)

    plans, machines = st.columns([5, 3 if instance.has_setups else 2], gap="medium")
    plans.subheader("Plans and routes")
    plans.html(_plans(instance, result))
    machines.subheader("Utilisation")
    machines.html(_utilisation(instance, result))
    with st.container(horizontal=True):
        exporting.download_schedule(instance, result.schedule, "solve_schedule", solved.made_by)
        exporting.download_charts(charts, "solve_charts", made_by=solved.made_by)


def _figures(result: Result, levels: dict[str, float]) -> None:
    """What was aimed at is told apart from what is proven."""
    measures, html = result.measures, ""
    reference = "Optimum" if "Optimum" in levels else "Lower bound"
    gap = gap_percent(result.value, levels[reference])
    proof = tag("not optimal" if reference == "Optimum" else "not proven optimal")
    proof = tag("proven optimal", "green") if gap == 0 else proof
    for objective in Objective:
        value = show(measures.value(objective), 2)
        if objective is result.objective:
            html += card(f"Aim: {objective.label.lower()}", value, proof, "goal")
        else:
            html += card(objective.label, value)
    html += card("Earliness cost", show(measures.earliness, 2))
    size = "–" if gap is None else "&lt; 0.1 %" if 0 < gap < 0.05 else f"{show(gap, 1)} %"
    known = soft(f"best known {show(levels['Best known'], 2)}") if "Best known" in levels else ""
    html += card(f"Gap to {reference.lower()} {show(levels[reference], 2)}", size, known)
    st.html(f'<div class="levels cards figures">{html}</div>')


def _plans(instance: Instance, result: Result) -> str:
    badges, plans = Badges(instance), result.schedule.by_part()

    def ways(part: Part) -> str:
        taken = instance.ways_in(plans[part.name]).items()
        return "<br>".join(
            f'<span class="move">{soft(name(choice) + ":")} {name(way)}</span>'
            for (_, choice), way in taken
        )

    def steps(part: Part) -> str:
        return " → ".join(
            f'<span class="move">{badges.named(instance.index_of(entry) + 1)} '
            f"{soft('on ' + name(entry.machine))}</span>"
            for entry in plans[part.name]
        )

    def due(part: Part) -> str:
        if part.due is None:
            return ""
        late = result.measures.completion[part.name] - part.due
        return show(part.due) + f" {tag(f'{show(late)} late', 'red')}" * (late > 0)

    columns = {
        "Part": lambda part: badges.part(part.name),
        "Needs": (lambda part: ", ".join(map(name, part.needs))) if instance.has_needs else None,
        "Ways": ways if instance.choices else None,
        "Plan and route": steps,
        "Complete": lambda part: show(result.measures.completion[part.name]),
        "Due": due if any(part.due is not None for part in instance.parts) else None,
    }
    cells = {title: cell for title, cell in columns.items() if cell}
    rows = [[cell(part) for cell in cells.values()] for part in instance.parts[:_MOST_ROWS]]
    html = table(list(cells), rows, "roomy")
    if len(instance.parts) > _MOST_ROWS:
        html += f'<p class="soft">The first {_MOST_ROWS} parts. The download has them all.</p>'
    return f'<div class="scroll tall">{html}</div>'


def _utilisation(instance: Instance, result: Result) -> str:
    measures, rows = result.measures, []
    split = {"Work": measures.loads, "Set-up": measures.setups, "Idle": idle_times(measures)}
    split = split if instance.has_setups else {}
    for machine in measures.loads:
        share = 100 * measures.utilisation(machine)
        meter = f'<div class="meter wide"><div style="width:{share:.0f}%"></div></div>'
        times = (show(by_machine[machine]) for by_machine in split.values())
        rows.append([name(machine), meter, f"{share:.0f}&nbsp;%", *times])
    header = ["Machine", "Working" if split else "Busy", "", *split]
    return f'<div class="scroll tall">{table(header, rows, "roomy")}</div>'
