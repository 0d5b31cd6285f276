"""The form that describes a study."""

from dataclasses import dataclass, field, replace
from enum import Enum
from functools import partial
from typing import Any

import streamlit as st

from ipps.charts.theme import shortened
from ipps.errors import InputError
from ipps.formats import files
from ipps.model.generator import PAPER_CLASSES, GeneratorSettings
from ipps.model.instance import Instance
from ipps.model.numbers import counted
from ipps.model.objectives import Objective
from ipps.study.plan.presets import PRESETS, Request
from ipps.study.plan.protocol import SPECS, Budget, Kind
from ipps.ui.session import jobs, state
from ipps.ui.text import md, md_error
from ipps.ui.widgets import forms, study_parts

_PRESET_NAMES = {"classroom": "Classroom", "paper": "The paper's full 5 × 5 × 5"}
_CLASSES, _CUSTOM, _FILES = "The paper's classes", "Custom generator", "Files"
_TABLE_4 = "Shaped as in Table 4"
_SOURCES = {
    Kind.OUTSOURCING: (_TABLE_4, _CUSTOM, _FILES),
    Kind.FLEXIBILITY: (_CLASSES, _CUSTOM),
}
_SECONDS = 60.0  # A run that a page starts always has a time limit.
_SPECS = SPECS | {
    "time_limit": replace(SPECS["time_limit"], default=_SECONDS, low=0.01, high=jobs.MAX_SECONDS),
    "cpsat_reference": replace(SPECS["cpsat_reference"], low=0.01, high=jobs.MAX_SECONDS),
}
_MOST_FILES = 50
_MOST_OPERATIONS = 50_000  # of all files together


def _preset(name: str) -> Request:
    return replace(PRESETS[name], time_limit=_SECONDS, budget=Budget.TIME)


def _plain(value: Any) -> Any:
    """A widget whose options are strings fails on an enum's member."""
    return value.value if isinstance(value, Enum) else value


@dataclass
class Setup:
    """The form's state. It keeps each source of instances, of which the request takes one."""

    kind: Kind
    choices: Request
    source: str
    generator: dict[str, Any] = field(default_factory=dict)
    files: list[tuple[str, Instance]] = field(default_factory=list)
    uploads: int = 0
    problems: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, kind: Kind) -> "Setup":
        def first() -> Setup:
            name = "classroom" if kind is Kind.PROTOCOL else kind.value
            setup = cls(kind, _preset(name), _SOURCES.get(kind, [_CLASSES])[0])
            setup.generator["external_machines"] = 2 * (kind is Kind.OUTSOURCING)
            return setup

        return state.kept(f"experiments_setup_{kind}", first)

    def request(self) -> Request:
        choices = self.choices
        if self.source == _FILES and not self.files:
            raise InputError("Add an instance file under Settings.")
        methods = study_parts.in_table_order(choices.methods)
        shared = self.kind is Kind.PROTOCOL and study_parts.shares_a_budget(methods)
        custom = {}
        if self.source == _CUSTOM:
            shape = GeneratorSettings(**self.generator)
            custom = {"parts": shape.parts, "operations": shape.operations} | shape.changed()
            if self.kind is Kind.OUTSOURCING:  # Its preset has other defaults for these.
                custom |= {"machines": shape.machines, "external_machines": shape.external_machines}
        return replace(
            choices,
            classes=sorted(choices.classes) if self.source == _CLASSES else (),
            generator=custom,
            files=list(self.files) if self.source == _FILES else (),
            methods=methods,
            objectives=[name for name in Objective if name in choices.objectives],
            budget=Budget(choices.budget) if shared else Budget.OWN,
        )

    def binding(self, name: str) -> dict[str, Any]:
        def change(value: Any) -> None:
            kept: Any = tuple(value) if isinstance(value, list) else value
            self.choices = replace(self.choices, **{name: kept})

        value = getattr(self.choices, name)
        shown = list(map(_plain, value)) if isinstance(value, tuple) else _plain(value)
        return forms.bound(f"experiments_{self.kind}_{name}", shown, change)

    def add(self, file_name: str, instance: Instance) -> None:
        operations = instance.tor + sum(known.tor for _, known in self.files)
        if len(self.files) >= _MOST_FILES or operations > _MOST_OPERATIONS:
            limits = f"{_MOST_FILES} files and {_MOST_OPERATIONS:,} operations"
            self.problems.append(f"**{md(file_name)} was left out:** this page takes {limits}.")
        elif all(instance != known for _, known in self.files):
            self.files.append((file_name, instance))


def presets(setup: Setup) -> None:
    def choose(name: str | None) -> None:
        if name:
            setup.choices, setup.source = _preset(name), _CLASSES

    matches = (n for n in _PRESET_NAMES if (setup.choices, setup.source) == (_preset(n), _CLASSES))
    st.segmented_control(
        "Preset",
        list(_PRESET_NAMES),
        format_func=_PRESET_NAMES.__getitem__,
        label_visibility="collapsed",
        **forms.bound("experiments_preset", next(matches, None), choose),
    )


def form(setup: Setup) -> None:
    st.segmented_control(
        "Instances",
        _SOURCES.get(setup.kind, (_CLASSES, _CUSTOM, _FILES)),
        required=True,
        **forms.bound(
            f"experiments_{setup.kind}_source", setup.source, lambda s: setattr(setup, "source", s)
        ),
    )
    if inputs := {_CLASSES: _classes, _CUSTOM: _generator, _FILES: _files}.get(setup.source):
        inputs(setup)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if setup.kind is Kind.PROTOCOL:
            with st.container(width=440):
                study_parts.methods_input(setup.binding("methods"))
            with st.container(width=190):
                methods = study_parts.in_table_order(setup.choices.methods)
                study_parts.budget_input(setup.binding("budget"), methods)
        st.pills(
            "Objectives",
            [objective.value for objective in Objective],
            selection_mode="multi",
            format_func=lambda name: Objective(name).label,
            help="For tardiness, generated parts get due dates.",
            **setup.binding("objectives"),
        )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        for name, spec in _SPECS.items():
            if name != "samples" or setup.source != _FILES:
                with st.container(width=165 if spec.kind is float else 145):
                    forms.setting_input(spec, setup.binding(name), "none")


def _classes(setup: Setup) -> None:
    def describe(number: int) -> str:
        return (
            f"**{number}** · {PAPER_CLASSES[number].operations}/{PAPER_CLASSES[number].flexibility}"
        )

    label, numbers = "Class, with its operations (TOR) and flexibility (MNAM)", list(PAPER_CLASSES)
    if setup.kind is not Kind.FLEXIBILITY:
        binding = setup.binding("classes")
        st.pills(label, numbers, selection_mode="multi", format_func=describe, **binding)
        return

    def change(number: int) -> None:
        setup.choices = replace(setup.choices, classes=(number,))

    binding = forms.bound("experiments_swept_class", setup.choices.classes[0], change)
    st.pills(label, numbers, required=True, format_func=describe, **binding)


def _generator(setup: Setup) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        for name, spec in GeneratorSettings.specs().items():
            if name == "flexibility" and setup.kind is Kind.FLEXIBILITY:
                setup.generator[name] = 1  # The sweep sets it.
                continue
            binding = forms.bound(
                f"experiments_{setup.kind}_generator_{name}",
                setup.generator.get(name, spec.default),
                partial(setup.generator.__setitem__, name),
            )
            with st.container(width=180):
                forms.setting_input(spec, binding, "none")


def _files(setup: Setup) -> None:
    key = f"experiments_{setup.kind}_files_{setup.uploads}"  # A new uploader starts empty.

    def take() -> None:
        setup.uploads += 1
        setup.problems.clear()
        for file in st.session_state[key]:
            try:
                setup.add(file.name, files.read_bytes(file.getvalue(), file.name))
            except InputError as error:
                setup.problems.append(f"**{md(file.name)} was not opened.**\n\n{md_error(error)}")

    formats = "Any format that the sidebar opens."
    st.file_uploader(
        "Instance files", accept_multiple_files=True, key=key, on_change=take, help=formats
    )
    for problem in setup.problems:
        st.error(problem)
    current = state.instance()
    with st.container(horizontal=True, gap="xsmall"):
        arguments = [f"{current.name}.json", current]
        st.button(
            "Add the current instance", icon=":material/add:", on_click=setup.add, args=arguments
        )
        for place, (_, instance) in enumerate(setup.files):
            st.button(
                f"{md(shortened(instance.name))} ({counted(instance.tor, 'operation')})",
                f"{key}_remove_{place}",
                help="\n\n".join(["Click to remove it.", *map(md, instance.notes)]),
                icon=":material/close:",
                on_click=_remove,
                args=[setup, instance],
            )


def _remove(setup: Setup, instance: Instance) -> None:
    setup.files = [entry for entry in setup.files if entry[1] is not instance]
