"""Small pieces that several pages show."""

from collections.abc import Callable
from functools import cache
from typing import Any

import streamlit as st
from plotly.graph_objects import Figure

from ipps.teaching.markup import Badges, name, table

__all__ = ["Badges", "board", "chart", "clickable", "component", "name", "table"]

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


def board(
    panels: str, key: str, on_pick: Callable[[str], None] = lambda _: None, style: str = ""
) -> None:
    """Panels of one iteration, laid out in a grid."""
    clickable(f'<div class="board {style}">{panels}</div>', key, on_pick)


def clickable(html: str, key: str, on_pick: Callable[[str], None]) -> None:
    """HTML in which a click on an element reports its `data-pick`. Escape all names in it."""

    def picked() -> None:
        if (value := st.session_state[key].get("picked")) is not None:
            on_pick(str(value))

    component("ipps_clickable", _CLICKABLE)(key=key, data={"html": html}, on_picked_change=picked)
