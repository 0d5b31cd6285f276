"""Views of one schedule that several pages show."""

from collections.abc import Callable, Iterator, Mapping

import streamlit as st
from plotly.graph_objects import Figure

from ipps.charts import network
from ipps.model.bounds import lower_bound
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.schedule import Schedule
from ipps.ui.session import library
from ipps.ui.widgets import optimum, views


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


def networks(instance: Instance, schedule: Schedule | None, key: str, made_by: str = "") -> None:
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
    views.chart(network.networks(instance, schedule, parts), key, made_by)
