"""A Gantt chart that explains a clicked bar: what held it, and where its part's time goes."""

from collections.abc import Sequence
from functools import cached_property
from html import escape

import msgspec
import streamlit as st
from plotly.graph_objects import Figure

from ipps.charts.theme import part_colours
from ipps.charts.time_labels import TimeLabels
from ipps.model.instance import Instance, Part
from ipps.model.schedule import Schedule, ScheduledOperation
from ipps.teaching.why.slack import latest_starts
from ipps.teaching.why.spans import PartTimes, Span
from ipps.teaching.why.words import LABELS, Words, totals
from ipps.ui.session import state
from ipps.ui.widgets import modules, views

_MOST_DRAWN = 400  # spans; past this the strip has one stretch for each kind


class _Pick(msgspec.Struct):
    part: int
    time: float | None = None  # where a bar was clicked


class _Explained:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance, self.schedule = instance, schedule
        self.pick: _Pick | None = None

    @cached_property
    def times(self) -> PartTimes:
        return PartTimes(self.instance, self.schedule)

    @cached_property
    def latest(self) -> dict[ScheduledOperation, float]:
        return latest_starts(self.instance, self.schedule)

    def html(self, part: Part, time: float | None) -> str:
        spans, words = self.times.spans(part), Words(self.instance)
        sentences, entry = [words.part(part, spans)], None
        if time is not None:
            entry = min(
                self.times.plans[part.name], key=lambda e: max(e.start - time, time - e.end)
            )
            sentences.append(words.operation(entry, spans, self.latest[entry]))
        colour = part_colours(self.instance)[part.name]
        text = "".join(f"<p>{escape(sentence)}</p>" for sentence in sentences)
        strip = self._strip(spans, words, entry)
        return f'<div class="why" role="status" style="--part:{colour}">{strip}{text}</div>'

    def _strip(self, spans: Sequence[Span], words: Words, picked: ScheduledOperation | None) -> str:
        duration, spent = TimeLabels(self.instance.clock).duration, totals(spans)
        if len(spans) > _MOST_DRAWN:
            pieces = [(str(kind), time, LABELS[kind]) for kind, time in spent.items()]
        else:
            pieces = [
                (
                    span.kind + " on" * (span.entry == picked),
                    span.end - span.start,
                    words.span(span),
                )
                for span in spans
            ]
        whole = sum(spent.values())
        bars = "".join(
            f'<i class="{look}" style="flex-grow:{1000 * time / whole:.3f}" '
            f'title="{escape(title)}"></i>'
            for look, time, title in pieces
        )
        key = "".join(
            f'<span><i class="{kind}"></i>{LABELS[kind]} <b>{duration(time)}</b></span>'
            for kind, time in spent.items()
        )
        return f'<div class="strip">{bars}</div><div class="kinds">{key}</div>'


@st.fragment  # A click does not make the figure again.
def chart(
    figure: Figure, key: str, instance: Instance, schedule: Schedule, made_by: str = ""
) -> None:
    explained = state.kept_for(
        f"{key}_why", (instance, schedule), lambda: _Explained(instance, schedule)
    )

    def take(message: object) -> None:
        pick = modules.typed(message, _Pick)
        explained.pick = pick if pick and 0 <= pick.part < len(instance.parts) else None

    with st.container(key=f"why_{key}", gap="xsmall"):
        views.chart(figure, key, made_by, on_pick=take)
        if pick := explained.pick:
            st.html(explained.html(instance.parts[pick.part], pick.time))
        else:
            st.caption("Click a bar to see what held it, and where its part's time goes.")
