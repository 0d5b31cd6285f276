"""What a chapter fills: its heading and text, its link to the Step page, and its player."""

from dataclasses import dataclass
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ipps.formats.workspace import Workspace
from ipps.teaching.frames.excerpt import Excerpt
from ipps.ui.widgets import step_link
from ipps.ui.widgets.player import component


@dataclass(frozen=True)
class Frame:
    chapter: str
    heading: DeltaGenerator
    links: DeltaGenerator

    def say(self, heading: str, text: str) -> None:
        self.heading.html(f'<h2 class="chapter">{heading}</h2>')
        st.html(f'<p class="lead">{text}</p>')

    def link(
        self, moment: Workspace, view: str | None = None, label: str = "Open on the Step page"
    ) -> None:
        with self.links:
            step_link.step_button(label, f"learn_open_{moment.method}", moment, view)

    def play(self, excerpt: Excerpt, start: int, **look: Any) -> int:
        """Returns the iteration that the reader has stepped to."""
        look = {"keys": "focus", "plain": True, "extras": []} | look
        return component.show_excerpt("player", self.chapter, excerpt, start, self.chapter, look)
