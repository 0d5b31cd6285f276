"""The form that describes a study."""

from dataclasses import dataclass, field, replace
from enum import Enum
from functools import partial
from typing import Any

import streamlit as st

from ipps.errors import InputError
from ipps.model.generator import PAPER_CLASSES, GeneratorSettings
from ipps.model.objectives import Objective
from ipps.study.plan.presets import CRITICAL_PATH, INTEGRATED, PRESETS, TWO_STAGE, Request
from ipps.study.plan.protocol import SPECS, Budget, Kind
from ipps.ui.experiments.given_instances import GivenInstances
from ipps.ui.experiments.varying import VariedParameters
from ipps.ui.session import jobs, state
from ipps.ui.widgets import forms, study_parts

_PRESET_NAMES = {"classroom": "Classroom", "paper": "The paper's full 5 × 5 × 5"}
_CLASSES, _CUSTOM, _FILES = "The paper's classes", "Custom generator", "Files"
_TABLE_4 = "Shaped as in Table 4"
OWN_FILES = "files"
_SOURCES: dict[str, tuple[str, ...]] = {
    Kind.PROTOCOL: (_CLASSES, _CUSTOM),
    Kind.INTEGRATION: ("Its own shops",),
    Kind.ABLATION: (_CLASSES, _CUSTOM, _FILES),
    Kind.CRITICAL_PATH_ABLATION: ("Its own shops", _CUSTOM, _FILES),
    OWN_FILES: (_FILES,),
    Kind.OUTSOURCING: (_TABLE_4, _CUSTOM, _FILES),
    Kind.PARAMETERS: (_CLASSES, _CUSTOM, _FILES),
    Kind.FLEXIBILITY: (_CLASSES, _CUSTOM),
}
_FOR_OWN_FILES: dict[str, Any] = {
    "methods": (INTEGRATED, TWO_STAGE, CRITICAL_PATH),
    "objectives": (Objective.MAKESPAN,),
    "starts": 3,
    "time_limit": 10.0,
}
_SECONDS = 60.0  # A run that a page starts always has a time limit.
_SPECS = SPECS | {
    "time_limit": replace(SPECS["time_limit"], default=_SECONDS, low=0.01, high=jobs.MAX_SECONDS),
    "cpsat_reference": replace(SPECS["cpsat_reference"], low=0.01, high=jobs.MAX_SECONDS),
}


def _preset(name: str) -> Request:
    return replace(PRESETS[name], time_limit=_SECONDS, budget=Budget.TIME)


def _plain(value: Any) -> Any:
    """A widget whose options are strings fails on an enum's member."""
    return value.value if isinstance(value, Enum) else value


@dataclass
class Setup:
    """The form's state. It keeps each source of instances, of which the request takes one."""

    topic: str
    choices: Request
    source: str
    generator: dict[str, Any] = field(default_factory=dict)
    given_instances: GivenInstances = field(default_factory=GivenInstances)
    varied: VariedParameters = field(default_factory=VariedParameters)

    @classmethod
    def of(cls, topic: str) -> "Setup":
        """`topic` is a kind of study, or `OWN_FILES`."""

        def first() -> Setup:
            if topic == OWN_FILES:
                return cls(topic, replace(_preset("classroom"), **_FOR_OWN_FILES), _FILES)
            choices = _preset("classroom" if topic == Kind.PROTOCOL else topic)
            setup = cls(topic, choices, _SOURCES[topic][0])
            setup.generator["external_machines"] = 2 * (topic == Kind.OUTSOURCING)
            return setup

        return state.kept(f"experiments_setup_{topic}", first)

    @property
    def kind(self) -> Kind:
        return self.choices.kind

    def request(self) -> Request:
        choices, given = self.choices, self.source == _FILES
        if given and not self.given_instances.files:
            raise InputError("Add an instance file.")
        methods = study_parts.in_table_order(choices.methods)
        shared = self.kind is Kind.PROTOCOL and study_parts.shares_a_budget(methods)
        shared = shared and choices.max_evaluations is None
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
            files=list(self.given_instances.files) if given else (),
            best_known=self.given_instances.best_known()
            if given and Objective.MAKESPAN in choices.objectives
            else {},
            methods=methods,
            objectives=[name for name in Objective if name in choices.objectives],
            budget=Budget(choices.budget) if shared else Budget.OWN,
            vary=self.varied.values(methods),
            reading_flags=self.given_instances.reading_flags() if given else (),
        )

    def binding(self, name: str) -> dict[str, Any]:
        def change(value: Any) -> None:
            kept: Any = tuple(value) if isinstance(value, list) else value
            self.choices = replace(self.choices, **{name: kept})

        value = getattr(self.choices, name)
        shown = list(map(_plain, value)) if isinstance(value, tuple) else _plain(value)
        return forms.bound(f"experiments_{self.topic}_{name}", shown, change)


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
    if len(sources := _SOURCES[setup.topic]) > 1:
        key = f"experiments_{setup.topic}_source"
        binding = forms.bound(key, setup.source, lambda source: setattr(setup, "source", source))
        st.segmented_control("Instances", sources, required=True, **binding)
        if inputs := {_CLASSES: _classes, _CUSTOM: _generator, _FILES: files}.get(setup.source):
            inputs(setup)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if setup.kind is Kind.PROTOCOL:
            with st.container(width=520):
                study_parts.methods_input(setup.binding("methods"))
            with st.container(width=190):
                methods = study_parts.in_table_order(setup.choices.methods)
                if setup.choices.max_evaluations is None:
                    study_parts.budget_input(setup.binding("budget"), methods)
        st.pills(
            "Objectives",
            [objective.value for objective in Objective],
            selection_mode="multi",
            format_func=lambda name: Objective(name).label,
            help="For tardiness, generated parts get due dates.",
            **setup.binding("objectives"),
        )
    unused = ["samples"] * (setup.source == _FILES)
    unused += ["max_evaluations"] * (setup.kind in (Kind.OUTSOURCING, Kind.ABLATION))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        for name, spec in _SPECS.items():
            if name not in unused:
                with st.container(width=165 if spec.kind is float else 145):
                    forms.setting_input(spec, setup.binding(name), "none")
    if setup.kind is Kind.PROTOCOL:
        setup.varied.render(f"experiments_{setup.topic}_vary", methods)


def files(setup: Setup) -> None:
    setup.given_instances.render(f"experiments_{setup.topic}_files")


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
                f"experiments_{setup.topic}_generator_{name}",
                setup.generator.get(name, spec.default),
                partial(setup.generator.__setitem__, name),
            )
            with st.container(width=180):
                forms.setting_input(spec, binding, "none")
