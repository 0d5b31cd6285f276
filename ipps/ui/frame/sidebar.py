"""The sidebar's choice of instance: an example, a generated one, or a file."""

from dataclasses import replace

import streamlit as st

from ipps.charts.theme import shortened
from ipps.errors import InputError
from ipps.formats import examples
from ipps.formats.opening.notes import listed
from ipps.model.features import SHOP_LIMITS, Feature
from ipps.model.instance import Instance
from ipps.model.numbers import show
from ipps.teaching.markup import soft
from ipps.ui.frame import recent_shops, sharing
from ipps.ui.session import state
from ipps.ui.session.library import best_known, served_library
from ipps.ui.text import escape, md, md_error
from ipps.ui.widgets import forms, generating, importing

_FROM_LIBRARY = "library/"


def render() -> None:
    summary = st.container()
    source = st.segmented_control(
        "Change the instance",
        ["Example", "Class", "File"],
        required=True,
        width="stretch",
        label_visibility="collapsed",
        **forms.remembered("sidebar_source", "Example"),
    )
    chosen = None
    if source == "Example":
        _examples()
    elif source == "Class":
        chosen = generating.generate_instance("sidebar_generate", custom=False)
    else:
        chosen = importing.upload_instance("sidebar_upload")
    if chosen:
        state.visitor().open_instance(chosen)
    summary.html(_summary(state.instance()))
    _way_back()
    recent_shops.render()
    sharing.render()


def _way_back() -> None:
    visitor = state.visitor()
    for number, earlier in enumerate(visitor.set_aside):
        if earlier.instance != visitor.instance:
            st.button(
                f"Back to {md(shortened(earlier.instance.name))}",
                f"sidebar_back_{number}",
                on_click=visitor.open,
                args=[earlier],
                type="tertiary",
                icon=":material/history:",
            )


def _summary(instance: Instance) -> str:
    facts = recent_shops.sizes(instance)
    if limits := [
        feature.label for feature in Feature if feature in instance.features & SHOP_LIMITS
    ]:
        facts += f"<br>With {listed(limits)}"
    if (best := best_known(instance)) is not None:
        facts += f"<br>Best known makespan {show(best)}"
    return f'<p class="instance"><b>{escape(instance.name)}</b><br>{soft(facts)}</p>'


def _examples() -> None:
    visitor, library = state.visitor(), served_library()
    entries = {_FROM_LIBRARY + entry.name: entry for entry in library.entries}
    labels = {key: examples.load(key).name for key in examples.EXAMPLES}
    for key, entry in entries.items():
        best = "" if entry.best_known is None else f" (best {show(entry.best_known)})"
        labels[key] = entry.name + best
    current = examples.key_of(visitor.instance)
    if (picked := visitor.kept.get("sidebar_library")) and picked[0] == visitor.instance:
        current = _FROM_LIBRARY + picked[1].name

    def choose(key: str | None) -> None:
        if key in entries:
            try:
                visitor.open_instance(entries[key].load())
                visitor.kept["sidebar_library"] = visitor.instance, entries[key]
            except InputError as error:
                st.session_state["sidebar_problem"] = md_error(error)
        elif key:
            visitor.open(replace(state.example_workspace(key), method=visitor.own_workspace.method))

    shown = current if current in labels else None
    st.selectbox(
        "Example",
        list(labels),
        index=0 if shown else None,
        format_func=labels.__getitem__,
        placeholder="Choose an example",
        label_visibility="collapsed",
        **forms.bound("sidebar_example", shown, choose),
    )
    if problem := st.session_state.pop("sidebar_problem", None):
        st.error(problem)
    if current in examples.EXAMPLES:
        st.caption(examples.EXAMPLES[current].summary)
    elif current:
        for note in visitor.instance.notes:
            st.caption(md(note))
    for note in library.notes:
        st.caption(md(note))
