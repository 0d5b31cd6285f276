"""Widgets whose value lives with the visitor, so that it survives page switches and reloads."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from ipps.model.generator import SEED
from ipps.model.objectives import Objective
from ipps.model.settings import Spec
from ipps.search.methods import METHODS
from ipps.ui.session import state
from ipps.ui.text import md
from ipps.ui.widgets.binding import bound as bound

_LARGEST_IN_BROWSER = 2**53 - 1
_ON_TRIAL, _ABSENT = "restored_settings", object()


def remembered(key: str, default: Any) -> dict[str, Any]:
    """Keyword arguments for a widget that just keeps its value. Give the widget no default."""
    visitor = state.visitor()

    def keep(value: Any) -> None:
        visitor.kept[key] = visitor.settings[key] = value

    if key in visitor.kept or not _alike(visitor.settings.get(key, _ABSENT), default):
        return bound(key, visitor.kept.get(key, default), keep)
    # This value came back from the browser. It counts once the widget has found it in range.
    restored = visitor.settings[key]
    binding = bound(key, tuple(restored) if isinstance(default, tuple) else restored, keep)
    st.session_state.setdefault(_ON_TRIAL, {})[key] = binding["key"]
    return binding


def recalled(key: str, default: Any, fits: Callable[[Any], bool]) -> Any:
    """The value of a `remembered` widget that may not be on the page. `fits` is its range."""
    visitor = state.visitor()
    if key in visitor.kept:
        return visitor.kept[key]
    restored = visitor.settings.get(key, _ABSENT)
    return restored if _alike(restored, default) and fits(restored) else default


def forget(*keys: str) -> None:
    """Put `remembered` widgets back to their defaults."""
    visitor = state.visitor()
    for key in keys:
        visitor.kept.pop(key, None)
        visitor.settings.pop(key, None)


def close_trials(passed: bool) -> bool:
    """After a page: keep the restored values as its widgets took them. Says if there were any."""
    visitor, trials = state.visitor(), st.session_state.pop(_ON_TRIAL, {})
    for key, widget in trials.items():
        visitor.settings.pop(key, None)
        if passed and widget in st.session_state:
            visitor.kept[key] = visitor.settings[key] = st.session_state[widget]
    return bool(trials)


def _alike(value: Any, default: Any) -> bool:
    if isinstance(default, list | tuple):
        return isinstance(value, list) and all(_alike(v, (*default, None)[0]) for v in value)
    if default is None or value is None:
        return value is None or isinstance(value, int | float | str)
    return type(value) is type(default) or {type(value), type(default)} == {int, float}


def linked(name: str, options: Sequence[str]) -> dict[str, Any]:
    """Keyword arguments for a widget that chooses a view, which links and Back then restore."""
    return bound(
        f"view_{name}",
        state.view(name, options),
        lambda value: state.set_view(name, None if value == options[0] else value),
    )


def setting_input(spec: Spec, binding: Mapping[str, Any], placeholder: str = "automatic") -> Any:
    """The widget for one setting. `binding` comes from `bound` or `remembered`."""
    if spec.kind is bool:
        return st.toggle(spec.label, help=spec.help, **binding)
    if spec.choices:
        return st.selectbox(spec.label, spec.choices, help=spec.help, **binding)
    return st.number_input(
        spec.label,
        spec.kind(spec.low),
        spec.kind(min(spec.high, _LARGEST_IN_BROWSER)),
        value=None if spec.default is None else "min",
        format="%d" if spec.kind is int else "%g",
        help=spec.help,
        placeholder=placeholder,
        **binding,
    )


def method_input(choices: Sequence[str] = ()) -> str:
    """The visitor's method, or the first of `choices` (by default all) if it is not among them."""
    visitor, choices = state.visitor(), choices or tuple(METHODS)
    current = visitor.workspace.method if visitor.workspace.method in choices else choices[0]
    st.selectbox(
        "Method",
        choices,
        format_func=lambda name: METHODS[name].label,
        help="\n".join(
            f"- **{md(METHODS[name].label)}:** {md(METHODS[name].summary)}" for name in choices
        ),
        **bound("run_method", current, lambda name: visitor.change(method=name)),
    )
    return current


def objective_input() -> Objective:
    visitor = state.visitor()
    st.selectbox(
        "Objective",
        [objective.value for objective in Objective],
        format_func=lambda name: Objective(name).label,
        help="What the search minimises."
        + "".join(f"\n- **{each.label}:** {each.definition.meaning}." for each in Objective),
        **bound(
            "run_objective", visitor.objective.value, lambda name: visitor.change(objective=name)
        ),
    )
    return visitor.objective


def seed_input(key: str = "run_seed") -> int:
    visitor = state.visitor()
    shown = min(visitor.workspace.seed, _LARGEST_IN_BROWSER)
    setting_input(SEED, bound(key, shown, lambda seed: visitor.change(seed=seed)))
    return visitor.workspace.seed


def objective_and_seed() -> None:
    """Both, for a row of settings."""
    with st.container(width=185):
        objective_input()
    with st.container(width=125):
        seed_input()


def parameter_inputs(method: str, columns: int = 2) -> None:
    """The method's own parameters, as the visitor has set them."""
    visitor = state.visitor()
    kind: Any = METHODS[method].load().Parameters
    automatic = kind().lengths(visitor.instance) if hasattr(kind, "lengths") else {}

    def setter(name: str, spec: Spec) -> Callable[[Any], None]:
        def change(value: Any) -> None:
            values = {key: old for key, old in visitor.parameters(method).items() if key != name}
            if value is not None and value != spec.default:
                values[name] = value
            visitor.change(parameters={**visitor.workspace.parameters, method: values})

        return change

    cells: list[Any] = []
    for name, spec in kind.specs().items():
        cells = cells or list(st.columns(columns, vertical_alignment="bottom"))
        value = visitor.parameters(method).get(name, spec.default)
        with cells.pop(0):
            binding = bound(f"run_{method}_{name}", value, setter(name, spec))
            setting_input(
                spec, binding, f"{automatic[name]} (paper)" if name in automatic else "automatic"
            )


def run_settings(key: str, methods: Sequence[str]) -> None:
    """A button that opens the method, objective, seed and parameters."""
    menu = st.popover("Settings", icon=":material/tune:", key=key, on_change="rerun")
    if menu.open:
        with menu, st.container(width=520):
            method = method_input(methods) if len(methods) > 1 else methods[0]
            left, right = st.columns(2)
            with left:
                objective_input()
            with right:
                seed_input()
            parameter_inputs(method)
