"""Small pieces that several pages show."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import streamlit as st
from plotly.graph_objects import Figure

from ipps.charts.theme import part_colours
from ipps.model.instance import Instance
from ipps.ui.text import escape

_CLICKABLE = """
export default function ({ data, parentElement, setTriggerValue }) {
  let root = parentElement.querySelector(":scope > .clickable");
  if (!root) {
    root = parentElement.appendChild(document.createElement("div"));
    root.className = "clickable";
  }
  root.innerHTML = data.html;
  const pick = (event) => {
    const target = event.target.closest("[data-pick]");
    if (target) setTriggerValue("picked", target.dataset.pick);
  };
  root.onclick = pick;
  root.onkeydown = (event) => event.key === "Enter" && pick(event);
  const list = root.querySelector(".scroll"), row = root.querySelector(".scroll .chosen");
  if (row) list.scrollTop = row.offsetTop + row.offsetHeight - list.clientHeight;
}
"""


@cache
def component(name: str, script: str) -> Callable[..., Any]:
    return st.components.v2.component(name, js=script, isolate_styles=False)


def chart(figure: Figure, key: str) -> None:
    """Show a chart. The camera in its toolbar saves it as an image."""
    config = {
        "displaylogo": False,
        "modeBarButtons": [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
        "toImageButtonOptions": {"filename": f"ipps-{key.replace('_', '-')}", "scale": 2},
    }
    st.plotly_chart(figure, key=key, config=config)


def clickable(html: str, key: str, on_pick: Callable[[str], None]) -> None:
    """HTML in which a click on an element reports its `data-pick`. Escape all names in it."""

    def picked() -> None:
        if (value := st.session_state[key].get("picked")) is not None:
            on_pick(str(value))

    component("ipps_clickable", _CLICKABLE)(key=key, data={"html": html}, on_picked_change=picked)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], style: str = "") -> str:
    """An HTML table of cells that are HTML already."""
    head = "".join(f"<th>{cell}</th>" for cell in header)
    body = "".join("<tr>" + "".join(f"<td>{c}</td>" for c in row) + "</tr>" for row in rows)
    return (
        f'<table class="plain {style}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    )


class Badges:
    """Operations as their numbers on their parts' colours, as in the charts."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._colours = instance, part_colours(instance)

    def __call__(self, number: int) -> str:
        part, operation = self._instance.operations[number - 1]
        title = escape(f"{part.name} · {operation.name}")
        colour = self._colours[part.name]
        return f'<span class="op" style="background:{colour}" title="{title}">{number}</span>'

    def named(self, number: int) -> str:
        return f"{self(number)}&nbsp;{name(self._instance.operations[number - 1][1].name)}"

    def part(self, part: str) -> str:
        return f'<span class="swatch" style="background:{self._colours[part]}"></span>{name(part)}'


def name(text: str) -> str:
    """A user's name as HTML. `bdi` keeps a right-to-left name from reordering its sentence."""
    return f"<bdi>{escape(text)}</bdi>"
