"""One finished run: its figures, its charts, and its plans and loads as tables."""

from functools import partial

import streamlit as st

from ipps.charts.convergence import best_over_time
from ipps.charts.gantt import gantt
from ipps.charts.loads import machine_loads, splits_time, time_spent
from ipps.charts.network import networks
from ipps.charts.time_labels import TimeLabels
from ipps.model.instance import Instance, Part
from ipps.model.numbers import show
from ipps.model.objectives import Objective, gap_percent
from ipps.model.shop_limits.usage import resource_use
from ipps.search.solving import Result
from ipps.teaching.markup import Badges, card, meter, name, soft, table, tag
from ipps.ui.session import state
from ipps.ui.solve import asking, recent, why
from ipps.ui.solve.recent import Solved
from ipps.ui.text import md
from ipps.ui.widgets import exporting, forms, optimum, results, views

_MOST_ROWS = 300
_VIEW = "solve_view"


def render(solved: Solved, reopened: bool = False) -> None:
    instance, result = solved.settings.instance, solved.result
    levels = results.levels(instance, result.objective)
    levels["Lower bound"] = max(levels["Lower bound"], result.lower_bound)
    cards = st.empty()
    cards.html(_figures(solved, levels))
    with st.container(key="solve_origin"):
        st.caption(
            f":material/history: **{solved.name}, on {md(instance.name)}.** " * reopened
            + f"{md(solved.origin)} The schedule is checked and feasible."
        )
        for note in result.notes:
            st.info(md(note), icon=":material/info:")

    convergence = partial(best_over_time, result.history, result.objective.label, levels)
    charts = results.Charts(
        {
            "Gantt by machine": lambda: gantt(instance, result.schedule, numbered=False),
            "Gantt by part": lambda: gantt(instance, result.schedule, by_part=True, numbered=False),
            "Loads": lambda: machine_loads(instance, result.schedule),
            "Networks": lambda: networks(instance, result.schedule),
        }
        | ({"Convergence": convergence} if result.history else {})
    )
    titles = list(charts)
    view = forms.recalled(_VIEW, titles[0], titles.__contains__)
    view = view if view in titles else titles[0]

    def turn_to(chart: str | None) -> None:
        state.visitor().kept[_VIEW] = state.visitor().settings[_VIEW] = chart or view
        asking.close()

    with st.container(horizontal=True, vertical_alignment="center", key="solve_views"):
        st.segmented_control(
            "Chart",
            titles,
            required=not asking.chosen(),
            label_visibility="collapsed",
            **forms.bound(_VIEW, None if asking.chosen() else view, turn_to),
        )
        asking.buttons()
        is_current = (instance, result.objective) == (state.instance(), state.visitor().objective)
        if is_current and not asking.chosen():
            with st.container(key="solve_quality"):
                show_it = partial(recent.of_visitor().add_optimum, solved)
                optimum.optimum_button("solve_optimum", on_result=show_it)
    if asking.chosen():
        asking.answer(solved, lambda now: cards.html(_figures(now, levels)))
    elif view == "Networks":
        results.networks(instance, result.schedule, "solve_networks", solved.made_by)
    elif view in ("Loads", "Convergence"):
        views.chart(charts[view], "solve_chart", solved.made_by)
    else:
        why.chart(charts[view], "solve_gantt", instance, result.schedule, solved.made_by)

    further = instance.has_setups + instance.has_down_time  # columns of times
    plans, machines = st.columns([5, 2 + further], gap="medium")
    plans.subheader("Plans and routes")
    plans.html(_plans(instance, result))
    machines.subheader("Utilisation")
    machines.html(_utilisation(instance, result))
    if instance.resources:
        machines.html(_resources(instance, result))
    with st.container(horizontal=True):
        exporting.download_schedule(
            instance, result.schedule, "solve_schedule", solved.made_by, solved.file_name
        )
        exporting.download_charts(charts, "solve_charts", made_by=solved.made_by)


def _figures(solved: Solved, levels: dict[str, float]) -> str:
    """What was aimed at is told apart from what is proven."""
    instance, result = solved.settings.instance, solved.result
    measures, html, times = result.measures, "", TimeLabels(instance.clock)
    worded = partial(times.value, result.objective)
    reference = "Optimum" if "Optimum" in levels else "Lower bound"
    gap = gap_percent(result.value, levels[reference])
    proof = tag("not optimal" if reference == "Optimum" else "not proven optimal")
    proof = tag("proven optimal", "green") if gap == 0 else proof
    for objective in filter(solved.reports, Objective):
        value = solved.value(objective)
        if objective is result.objective:
            html += card(f"Aim: {objective.label.lower()}", value, proof, "goal")
        else:
            html += card(objective.label, value)
    if any(part.earliness_weight and part.due is not None for part in instance.parts):
        html += card("Earliness cost", show(measures.earliness, 2))
    size = "–" if gap is None else "&lt; 0.1 %" if 0 < gap < 0.05 else f"{show(gap, 1)} %"
    known = soft(f"best known {worded(levels['Best known'])}") if "Best known" in levels else ""
    html += card(f"Gap to {reference.lower()} {worded(levels[reference])}", size, known)
    return f'<div class="levels cards figures{" worded" * bool(times.unit)}">{html}</div>'


def _plans(instance: Instance, result: Result) -> str:
    badges, plans = Badges(instance), result.schedule.by_part()
    times = TimeLabels(instance.clock)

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

    def moment(time: float) -> str:
        return times.moment(time).replace(" ", "&nbsp;")

    def due(part: Part) -> str:
        if part.due is None:
            return ""
        late = result.measures.completion[part.name] - part.due
        return moment(part.due) + f" {tag(f'{times.duration(late)} late', 'red')}" * (late > 0)

    columns = {
        "Part": lambda part: badges.part(part.name),
        "Needs": (lambda part: ", ".join(map(name, part.needs))) if instance.has_needs else None,
        "Ways": ways if instance.choices else None,
        "Plan and route": steps,
        "Complete": lambda part: moment(result.measures.completion[part.name]),
        "Due": due if any(part.due is not None for part in instance.parts) else None,
    }
    cells = {title: cell for title, cell in columns.items() if cell}
    rows = [[cell(part) for cell in cells.values()] for part in instance.parts[:_MOST_ROWS]]
    html = table(list(cells), rows, "roomy")
    if len(instance.parts) > _MOST_ROWS:
        html += f'<p class="soft">The first {_MOST_ROWS} parts. The download has them all.</p>'
    return f'<div class="scroll tall">{html}</div>'


def _utilisation(instance: Instance, result: Result) -> str:
    measures, duration, rows = result.measures, TimeLabels(instance.clock).duration, []
    spent = time_spent(instance, measures)
    split = spent if splits_time(instance) else {}
    for machine, load in measures.loads.items():
        times = (duration(each[machine]).replace(" ", "&nbsp;") for each in split.values())
        rows.append([name(machine), *_meter(load, measures.up_time(machine)), *times])
    busy = "Of up time" if "Down" in spent else "Working" if split else "Busy"
    return f'<div class="scroll tall">{table(["Machine", busy, "", *split], rows, "roomy")}</div>'


def _resources(instance: Instance, result: Result) -> str:
    use, rows = resource_use(instance, result.schedule), []
    for resource in instance.resources:
        steps, held = use[resource.name], result.measures.held[resource.name]
        in_use = _meter(held, resource.capacity * result.measures.makespan)
        most = max((units for _, units in steps), default=0)
        rows.append([name(resource.name), *in_use, f"{most}&nbsp;of&nbsp;{resource.capacity}"])
    header = ["Resource", "In use", "", "At most"]
    return f'<div class="scroll tall">{table(header, rows, "roomy")}</div>'


def _meter(amount: float, whole: float) -> list[str]:
    share = amount / whole if whole else 0
    return [meter(share), f"{100 * share:.0f}&nbsp;%"]
