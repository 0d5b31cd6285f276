"""A plan and what becomes of it after a change, above each other on one time axis."""

from plotly.graph_objects import Figure

from ipps.charts import theme
from ipps.charts.comparing import stacked
from ipps.charts.gantt import gantt
from ipps.charts.time_labels import TimeLabels
from ipps.model.instance import Instance
from ipps.model.objectives import measure
from ipps.model.schedule import Schedule
from ipps.replanning.replan import Replanned
from ipps.replanning.situation import key_of


def scenario_gantts(
    instance: Instance,
    plan: Schedule,
    answer: Replanned,
    now: float,
    height: int,
    with_plan: bool = True,
) -> Figure:
    """The plan, then everything pushed later, and then the new plan. What moved is marked."""
    changed, objective = answer.instance, answer.objective
    # All panels need the same rows, so the plan has an empty one for a machine that is added.
    rows = changed if len(changed.machines) > len(instance.machines) else instance
    panels = {"The plan": (instance, rows, plan)} if with_plan else {}
    if not with_plan or set(answer.pushed_schedule) != set(plan):
        panels["Pushed later"] = changed, changed, answer.pushed_schedule
    panels["Planned again"] = changed, changed, answer.schedule
    measures = [measure(shop, schedule) for shop, _, schedule in panels.values()]
    until, planned = max(one.makespan for one in measures), {key_of(e): e for e in plan}

    def chart(shop: Instance, schedule: Schedule) -> Figure:
        moved = [
            shop.index_of(entry)
            for entry in schedule
            if (old := planned.get(key_of(entry)))
            and (old.machine, old.start) != (entry.machine, entry.start)
        ]
        return gantt(shop, schedule, until=until, moved=moved, critical=False, numbered=False)

    worded = TimeLabels(instance.clock).value
    titles = [
        f"{objective.label.lower()} {worded(objective, m.value(objective))}" for m in measures
    ]
    charts = [chart(shop, schedule) for _, shop, schedule in panels.values()]
    figure = stacked(changed, (), charts, titles, list(panels), height)
    # The rows are too low for pointers, which would cover the labels. The outlines remain.
    outline = {"marker_symbol": "square-open", "marker_line_width": 3}
    figure.update_traces(outline | {"x": [None], "y": [None]}, selector={"name": "Moved"})
    if now:
        line = {"type": "line", "x0": now, "x1": now, "yref": "paper", "y0": 0, "y1": 1}
        look = {"line": {"color": theme.GREY, "dash": "dash", "width": 2}}
        figure.add_shape(line | look | {"name": "Now", "showlegend": True})
    return figure
