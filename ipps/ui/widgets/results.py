"""Views of one schedule that several pages show."""

from collections.abc import Callable, Iterator, Mapping

import streamlit as st
from plotly.graph_objects import Figure

from ipps.charts import network
from ipps.charts.gantt import gantt
from ipps.model.bounds import lower_bound
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.schedule import Schedule, Solution
from ipps.ui.session import library, state
from ipps.ui.widgets import forms, optimum, views


class Charts(Mapping[str, Figure]):
    """Figures by title, each drawn only when it is shown or downloaded."""

    def __init__(self, makers: Mapping[str, Callable[[], Figure]]) -> None:
        self._makers = makers

    def __getitem__(self, title: str) -> Figure:
        return self._makers[title]()

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)


def levels(instance: Instance, objective: Objective) -> dict[str, float]:
    """What is known about the best possible value, for charts to draw as lines."""
    found = {"Lower bound": lower_bound(instance, objective)}
    if known := optimum.known(instance, objective):
        if known.proven:
            return found | {"Optimum": known.value}
        found = {"Lower bound": max(found["Lower bound"], known.bound), "Best known": known.value}
    if objective is Objective.MAKESPAN and (published := library.best_known(instance)):
        found["Best known"] = min(published, found.get("Best known", published))
    return found


def networks(instance: Instance, schedule: Schedule | None, key: str) -> None:
    """The precedence networks, a few parts at a time."""
    first = 0
    if (count := len(instance.parts)) > network.MOST_PARTS:
        first = st.selectbox(
            "Parts",
            range(0, count, network.MOST_PARTS),
            format_func=lambda start: f"{start + 1} to {min(count, start + network.MOST_PARTS)}",
            key=f"{key}_parts",
            width=200,
        )
    parts = instance.parts[first : first + network.MOST_PARTS]
    views.chart(network.networks(instance, schedule, parts), key)


def decoder(
    instance: Instance,
    solution: Solution,
    schedule: Schedule,
    key: str,
    until: float,
    with_rows: bool = False,
) -> None:
    """Step through the decoding of a solution. Another solution starts at its first step."""
    from ipps.teaching.decoder_steps import decoder_step, describe
    from ipps.teaching.panels import solution_rows

    place = state.kept_for(key, (instance, solution), lambda: [1])

    def go(step: int) -> None:
        place[0] = max(1, min(instance.tor, step))

    with st.container(horizontal=True, vertical_alignment="center", key=f"{key}_controls"):
        for label, by, icon, keys, last in (
            ("Take back", -1, "undo", "Shift+Left", 1),
            ("Place next", 1, "add", "Shift+Right", instance.tor),
        ):
            st.button(
                label,
                f"{key}_{by}",
                icon=f":material/{icon}:",
                shortcut=keys,
                on_click=lambda by=by: go(place[0] + by),
                disabled=place[0] == last,
            )
        if instance.tor > 1:
            binding = forms.bound(f"{key}_slider", place[0], go)
            st.slider("Operations placed", 1, instance.tor, label_visibility="collapsed", **binding)
    step = decoder_step(instance, solution, schedule, place[0])
    rows = solution_rows(instance, solution, step.ready[:1]) if with_rows else ""
    st.html(f'<div class="decoding">{rows}{describe(instance, solution, step)}</div>')
    figure = gantt(
        instance,
        step.placed,
        until=until,
        moved=step.ready[:1],
        moved_label="Just placed",
        critical=False,
    )
    views.chart(figure, f"{key}_chart")
