"""Random instances: one of the paper's classes in one click, or custom settings."""

from typing import Any

import streamlit as st

from ipps.errors import InputError
from ipps.model.generator import (
    EXTENSION_SETTINGS,
    LIMIT_SETTINGS,
    PAPER_CLASSES,
    SEED,
    GeneratorSettings,
    generate,
)
from ipps.model.instance import Instance
from ipps.ui.text import md_error
from ipps.ui.widgets import forms, views

_GROUPS = {
    "Size": ("parts", "operations", "machines", "min_operations", "max_operations"),
    "Operations": ("flexibility", "density", "min_time", "max_time"),
    "Outsourcing and dates": (
        "external_machines",
        "min_transport",
        "max_transport",
        "max_release",
        "due_factor",
    ),
}
_FURTHER = {  # each out of sight, behind a switch
    "wider": ("Alternative ways, set-ups and assemblies", EXTENSION_SETTINGS, 4),
    "limits": ("Down time, shared resources and travel", LIMIT_SETTINGS, 3),
}
_EMPTY = {
    "max_operations": "no limit",
    "due_factor": "no due dates",
    "families": "one a part",
    "shift": "no shifts",
}


def generate_instance(key: str, custom: bool) -> Instance | None:
    """The new instance, in the run in which it was asked for."""
    if not custom:
        return _paper_class(key)
    left, right = st.columns([2, 5], gap="medium")
    with left:
        st.markdown("**The paper's classes**")
        of_class = _paper_class(key)
        rows = [
            [str(n) for n in (number, shape.parts, shape.operations, shape.flexibility)]
            for number, shape in PAPER_CLASSES.items()
        ]
        st.html(views.table(["Class", "Parts", "TOR", "MNAM"], rows))
    with right:
        return _custom(key) or of_class


def _paper_class(key: str) -> Instance | None:
    chosen = None
    with st.container(horizontal=True, gap="xxsmall"):
        for number, shape in PAPER_CLASSES.items():
            summary = (
                f"Class {number}: {shape.parts} parts, {shape.operations} operations, "
                f"each on up to {shape.flexibility} of {shape.machines} machines"
            )
            if st.button(str(number), f"{key}_class_{number}", help=summary):
                chosen = number
    seed = forms.setting_input(SEED, forms.remembered(f"{key}_seed", 0))
    st.caption("A random instance of one of the paper's seven classes. Another seed gives another.")
    return generate(chosen, seed=seed) if chosen else None


def _custom(key: str) -> Instance | None:
    specs = GeneratorSettings.specs()
    values: dict[str, Any] = {}
    for column, (title, names) in zip(st.columns(len(_GROUPS)), _GROUPS.items(), strict=True):
        with column:
            st.markdown(f"**{title}**")
            for name in names:
                binding = forms.remembered(f"{key}_{name}", specs[name].default)
                values[name] = forms.setting_input(specs[name], binding, _EMPTY.get(name, ""))
            if title == "Operations":
                seed = forms.setting_input(SEED, forms.remembered(f"{key}_custom_seed", 0))
    for group, (title, further, across) in _FURTHER.items():
        if not st.toggle(title, **forms.remembered(f"{key}_{group}", False)):
            continue
        for place, name in enumerate(further):
            if not place % across:
                columns = st.columns(across, vertical_alignment="bottom")
            with columns[place % across]:
                binding = forms.remembered(f"{key}_{name}", specs[name].default)
                values[name] = forms.setting_input(specs[name], binding, _EMPTY.get(name, ""))
    asked = st.button("Generate", f"{key}_custom", type="primary", icon=":material/casino:")
    try:
        GeneratorSettings(**values)
        return generate(seed=seed, **values) if asked else None
    except InputError as error:
        st.error(md_error(error), icon=":material/error:")
        return None
