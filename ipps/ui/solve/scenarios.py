"""The inputs of What if: one kind of change to the shop each."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from ipps.charts.time_labels import TimeLabels
from ipps.formats import files
from ipps.model.instance import Instance
from ipps.model.objectives import measure
from ipps.model.schedule import Schedule, in_time_order
from ipps.replanning import scenario
from ipps.ui.widgets import forms

_FROM_A_FILE = ""


class Scenario(NamedTuple):
    """`words` complete 'What if …'. `since` is when the change is first felt."""

    words: str
    change: Callable[[], Instance]
    since: float = 0


class Form(NamedTuple):
    """The inputs for one plan, which lasts until `end`. `values` has what the visitor entered."""

    instance: Instance
    plan: Schedule
    end: float
    values: dict[str, Any]

    def _binding(self, name: str, default: object) -> dict[str, Any]:
        keep = partial(self.values.__setitem__, name)
        return forms.bound(f"solve_what_if_{name}", self.values.get(name, default), keep)

    def time(self, label: str, name: str, default: float, help: str | None = None) -> float:
        binding = self._binding(name, float(default))
        look: dict[str, Any] = {"step": 1.0, "format": "%.12g", "width": 110, "help": help}
        return round(float(st.number_input(label, 0.0, 1e12, **look, **binding)), 3)

    def choice(self, label: str, name: str, labels: dict[Any, str], default: Any) -> Any:
        binding = self._binding(name, default)
        return st.selectbox(
            label, list(labels), format_func=labels.__getitem__, width=190, **binding
        )


def _busiest(form: Form) -> str:
    loads = measure(form.instance, form.plan).loads
    return max(loads, key=loads.__getitem__)


def _breakdown(form: Form) -> Scenario:
    instance, times = form.instance, TimeLabels(form.instance.clock)
    machine = form.choice("Machine", "machine", {m: m for m in instance.transport}, _busiest(form))
    start = form.time("Down from", "from", form.end // 4)
    end = form.time("Down to", "to", max(form.end // 2, form.end // 4 + 1))
    change = partial(scenario.with_down_time, instance, machine, start, end)
    return Scenario(f"{machine} is down from {times.span(start, end)}", change, start)


def _one_more(form: Form) -> Scenario:
    instance = form.instance
    options = {f"machine {name}": name for name in instance.transport}
    options |= {f"resource {r.name}": f"{r.name} (resource)" for r in instance.resources}
    chosen = form.choice("One more of", "more", options, f"machine {_busiest(form)}")
    kind, _, which = chosen.partition(" ")
    add = scenario.with_another_machine if kind == "machine" else scenario.with_another_unit
    return Scenario(f"there is one more {which}", partial(add, instance, which))


def _longer(form: Form) -> Scenario:
    instance = form.instance
    entries = {instance.index_of(entry): entry for entry in in_time_order(form.plan)}
    labels = {index: f"{entry.part} {entry.operation}" for index, entry in sorted(entries.items())}
    index = form.choice("Operation", "operation", labels, next(iter(entries)))
    extra = form.time("Longer by", "extra", max(1, form.end // 6))
    words = f"{labels[index]} takes {TimeLabels(instance.clock).duration(extra)} longer"
    change = partial(scenario.with_longer_operation, instance, index, extra)
    return Scenario(words, change, entries[index].start)


def _rush_order(form: Form) -> Scenario | None:
    instance = form.instance
    options = {part.name: f"One more {part.name}" for part in instance.parts}
    like = form.choice(
        "Order", "order", options | {_FROM_A_FILE: "From a file"}, instance.parts[0].name
    )
    if like == _FROM_A_FILE:
        if not (file := st.file_uploader("The new parts", key="solve_what_if_file", width=330)):
            return None

        def read() -> Instance:
            return scenario.with_order(instance, files.read_bytes(file.getvalue(), file.name))

        return Scenario(f"the order in {file.name} comes in", read, form.end // 4)
    due, words = None, f"an order for one more {like} comes in"
    if any(part.due is not None for part in instance.parts):
        due = form.time("Due at", "due", 3 * form.end // 4)
        words += f", due at {TimeLabels(instance.clock).moment(due)}"
    return Scenario(words, partial(scenario.with_another_part, instance, like, due), form.end // 4)


BREAKDOWN = "A machine is down"
KINDS: dict[str, Callable[[Form], Scenario | None]] = {
    BREAKDOWN: _breakdown,
    "There is one more": _one_more,
    "An operation takes longer": _longer,
    "A rush order comes in": _rush_order,
}
