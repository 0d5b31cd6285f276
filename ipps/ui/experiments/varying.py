"""The inputs that choose which parameters a study varies, and over which values."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from ipps.model.settings import Spec
from ipps.search.methods import METHODS
from ipps.study.plan.varying import parse_values
from ipps.ui.text import md
from ipps.ui.widgets import forms


@dataclass
class VariedParameters:
    """`texts` has the values as typed, by names such as `tabu.tabu_length`."""

    is_open: bool = False
    texts: dict[str, str] = field(default_factory=dict)

    def values(self, methods: Sequence[str]) -> dict[str, dict[str, list[Any]]]:
        found: dict[str, dict[str, list[Any]]] = {}
        for target, text in self.texts.items():
            method, _, name = target.rpartition(".")
            if self.is_open and method in methods:
                found.setdefault(method, {})[name] = parse_values(text)
        return found

    def render(self, key: str, methods: Sequence[str]) -> None:
        binding = forms.bound(f"{key}_on", self.is_open, partial(setattr, self, "is_open"))
        st.toggle("Vary parameters", help="Runs a method once with each setting.", **binding)
        if not self.is_open:
            return
        specs = {
            f"{method}.{name}": spec
            for method in methods
            for name, spec in METHODS[method].load().Parameters.specs().items()
        }

        def choose(targets: list[str]) -> None:
            self.texts = {t: self.texts.get(t, _all_values(specs[t])) for t in targets}

        chosen = [target for target in self.texts if target in specs]
        names = {t: f"{t.rpartition('.')[0]}: {spec.label}" for t, spec in specs.items()}
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.multiselect(
                "Parameters to vary",
                list(specs),
                format_func=names.__getitem__,
                width=420,
                **forms.bound(key, chosen, choose),
            )
            for target in chosen:
                st.text_input(
                    md(names[target]),
                    placeholder="such as 2, 5, 10",
                    help=specs[target].help,
                    max_chars=400,
                    width=240,
                    **forms.bound(
                        f"{key}_{target}", self.texts[target], partial(self._type, target)
                    ),
                )

    def _type(self, target: str, text: str) -> None:
        self.texts[target] = text


def _all_values(spec: Spec) -> str:
    return "true, false" if spec.kind is bool else ", ".join(spec.choices)
