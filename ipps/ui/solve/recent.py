"""A visitor's recent runs: a table of them, any one opened again, and any two side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import streamlit as st

from ipps.charts import comparing
from ipps.charts.gantt import gantt
from ipps.charts.time_labels import TimeLabels
from ipps.formats.workspace import Workspace
from ipps.model.bounds import lower_bound
from ipps.model.features import Feature
from ipps.model.instance import Instance
from ipps.model.numbers import counted, show
from ipps.model.objectives import Objective, measure
from ipps.model.schedule import Schedule
from ipps.search.methods import METHODS
from ipps.search.solving import Result
from ipps.search.task import StopReason
from ipps.study.report.comparison_tables import differences_table
from ipps.study.report.run_words import (
    changed_parameters,
    how_it_ended,
    method_label,
    rule_label,
    settings_sentence,
    solver_added,
    time_taken,
)
from ipps.teaching.markup import name, table
from ipps.ui.session import state
from ipps.ui.widgets import exporting, forms, study_parts, views

TO_TOP = "solve_to_top"  # set by what opens a run from the foot of the page
_MOST_RUNS = 12
_MOST_OPERATIONS = 40_000  # in all of their schedules


def changed_settings(run: Workspace, first_rule: str) -> list[str]:
    """Those of the run's method that are not at their defaults, and an unusual first solution."""
    changes = changed_parameters(run.method, run.parameters[run.method])
    if first_rule:
        changes.append(f"a first solution by the rule {rule_label({'rule': first_rule})}")
    elif run.start and METHODS[run.method].takes_start:
        changes.append("your own first solution")
    return changes


@dataclass(frozen=True, eq=False)
class Solved:
    number: int
    settings: Workspace
    time_limit: float
    first_rule: str  # that made the first solution, if one did
    result: Result

    @property
    def name(self) -> str:
        return f"Run {self.number}"

    @property
    def changes(self) -> list[str]:
        return changed_settings(self.settings, self.first_rule)

    @property
    def method_label(self) -> str:
        method = self.result.method
        return method_label(method, self.settings.parameters[method])

    @property
    def origin(self) -> str:
        result = self.result
        valued = f" and valued {counted(result.evaluations or 0, 'solution')}"
        return (
            f"{self.method_label} (seed {result.seed}) ran for {time_taken(result.seconds)}"
            f"{valued * bool(result.evaluations)}. "
            f"It ended because {result.stop_reason.explanation}."
        )

    @property
    def made_by(self) -> str:
        """For whatever is downloaded from it."""
        result = self.result
        return (
            f"{self.method_label} on {self.settings.instance.name}, minimising the "
            f"{result.objective.label.lower()}, with seed {result.seed} and at most "
            f"{show(self.time_limit)} s. {settings_sentence(self.changes)}"
        )

    @property
    def file_name(self) -> str:
        result = self.result
        words = (
            self.settings.instance.name[:30],
            result.method,
            result.objective,
            f"seed {result.seed}",
        )
        return " ".join([*words, *self.changes])

    def reports(self, objective: Objective) -> bool:
        """Without due dates, nothing can be late."""
        dated = Feature.DUE_DATES in self.settings.instance.features
        return (
            objective is self.result.objective or dated or not objective.definition.needs_due_dates
        )

    def value(self, objective: Objective) -> str:
        times = TimeLabels(self.settings.instance.clock)
        return times.value(objective, self.result.measures.value(objective))

    def facts(self) -> dict[str, str]:
        """What was asked for and what came of it, as plain text."""
        result, settings = self.result, self.settings
        added = solver_added(result)
        return {
            "Instance": settings.instance.name,
            "Method": self.method_label,
            "Aim": result.objective.label,
            "Seed": str(result.seed),
            "Limit": f"{show(self.time_limit)} s",
            "Parameters": ", ".join(self.changes) or "default",
            "Value": self.value(result.objective) + f" ({added})" * bool(added),
            "Time": time_taken(result.seconds),
            "Ended": how_it_ended(result),
        }


@dataclass(frozen=True, eq=False)
class Given(Solved):
    """A schedule that no search made. `source` completes 'This schedule was …'."""

    source: str

    @classmethod
    def of(cls, settings: Workspace, schedule: Schedule, source: str) -> "Given":
        instance, objective = settings.instance, Objective(settings.objective)
        measures, bound = measure(instance, schedule), lower_bound(instance, objective)
        result = Result(
            method="given",
            objective=objective,
            value=measures.value(objective),
            lower_bound=bound,
            optimal=measures.value(objective) <= bound,
            stop_reason=StopReason.FINISHED,
            evaluations=None,
            iterations=None,
            seconds=0,
            seed=0,
            schedule=schedule,
            measures=measures,
            history=(),
            notes=(),
        )
        return cls(0, settings, 0, "", result, source)

    @property
    def changes(self) -> list[str]:
        return []

    @property
    def method_label(self) -> str:
        return self.source[0].upper() + self.source[1:]

    @property
    def origin(self) -> str:
        return f"This schedule was {self.source}."

    @property
    def made_by(self) -> str:
        return f"A schedule of {self.settings.instance.name}, {self.source}."

    @property
    def file_name(self) -> str:
        return f"{self.settings.instance.name[:30]} {self.source}"

    def facts(self) -> dict[str, str]:
        return super().facts() | dict.fromkeys(["Seed", "Limit", "Parameters", "Time", "Ended"], "")


class Recent:
    """The latest first. A job's thread adds to it, so `runs` is replaced and never changed."""

    def __init__(self) -> None:
        self.runs: tuple[Solved, ...] = ()
        self.pair: list[int] = []
        self._opened: tuple[int, Instance] | None = None

    def open(self, number: int | None, current: Instance) -> None:
        """Show this run in place of the latest, for as long as `current` is the instance."""
        self._opened = (number, current) if number else None

    def opened(self, current: Instance) -> Solved | None:
        number = self._opened[0] if self._opened and self._opened[1] == current else None
        return next((run for run in self.runs if run.number == number), None)

    def add_optimum(self, beside: Solved, result: Result, time_limit: float) -> None:
        """Open what the exact solver found, if it is better than the run that was on show."""
        if result.value < beside.result.value:
            settings = replace(
                beside.settings,
                method=result.method,
                seed=result.seed,
                parameters={result.method: {}},
                start=None,
            )
            self.open(self.add(settings, time_limit, "", result).number, settings.instance)

    def add(
        self, settings: Workspace, time_limit: float, first_rule: str, result: Result
    ) -> Solved:
        return self.put(Solved(0, settings, time_limit, first_rule, result))

    def put(self, run: Solved) -> Solved:
        """It gets the next number."""
        number = self.runs[0].number + 1 if self.runs else 1
        runs = [replace(run, number=number), *self.runs][:_MOST_RUNS]
        while sum(run.settings.instance.tor for run in runs) > _MOST_OPERATIONS:
            runs.pop()
        self.runs = tuple(runs)
        return runs[0]

    def choose(self, numbers: Sequence[int]) -> None:
        """A third choice replaces the first."""
        self.pair = list(dict.fromkeys([*(n for n in self.pair if n in numbers), *numbers]))[-2:]


def of_visitor() -> Recent:
    return state.kept("solve_recent", Recent)


def render(shown: Solved | None) -> None:
    recent = of_visitor()
    if not (runs := {run.number: run for run in recent.runs}):
        return
    st.subheader("Recent runs")
    facts = {run.number: run.facts() for run in runs.values()}
    rows = [[f"<b>{number}</b>", *map(name, row.values())] for number, row in facts.items()]
    header = ["Run", *next(iter(facts.values()))]
    st.html(f'<div class="scroll recent">{table(header, rows, "roomy")}</div>')
    if len(runs) > 1 or not shown:
        current = state.instance()
        st.pills(
            "Open a run above, to read or download it",
            sorted(runs),
            format_func=lambda number: f"Open run {number}",
            **forms.bound(
                "solve_open",
                shown.number if shown and shown.number in runs else None,
                lambda number: recent.open(number, current),
            ),
        )
    if len(runs) < 2:
        st.caption("Solve again, and you can lay two runs side by side.")
        return
    pair = [number for number in recent.pair if number in runs]
    st.pills(
        "Pick two to lay side by side",
        sorted(runs),
        selection_mode="multi",
        format_func=lambda number: f"Run {number}",
        **forms.bound("solve_pair", pair, recent.choose),
    )
    if len(pair) == 2:
        _side_by_side(*(runs[number] for number in sorted(pair)))


def _side_by_side(one: Solved, other: Solved) -> None:
    both = one, other
    objectives = [o for o in Objective if any(run.reports(o) for run in both)]
    facts = [run.facts() | {o.label: run.value(o) for o in objectives} for run in both]
    rows = []
    for key in facts[0]:
        cells = [name(found[key]) for found in facts]
        rows.append([key, *(cells if cells[0] == cells[1] else (f"<b>{c}</b>" for c in cells))])
    st.html(f'<div class="scroll paired">{table(["", one.name, other.name], rows)}</div>')
    instance, names = one.settings.instance, [run.name for run in both]
    if instance == other.settings.instance:
        figure = comparing.gantts(instance, [run.result for run in both], names)
        made_by = " ".join(f"{run.name}: {run.made_by}" for run in both)
        views.chart(figure, "solve_both", made_by)
        exporting.download_charts({"Two runs": figure}, "solve_both_charts", made_by=made_by)
        with st.expander("Plans and routes, part by part"):
            study_parts.table(differences_table(instance, one.result, other.result, names))
        return
    st.caption("The instances differ, so each schedule has its own time axis.")
    for side, (column, run) in enumerate(zip(st.columns(2), both, strict=True)):
        with column:
            st.markdown(f"**{run.name}**")
            figure = gantt(run.settings.instance, run.result.schedule, numbered=False)
            views.chart(figure, f"solve_side_{side}", run.made_by)
            exporting.download_charts(
                {run.name: figure}, f"solve_side_{side}_charts", made_by=run.made_by
            )
