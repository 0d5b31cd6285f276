"""What stands beside the tables: the instance's figures, networks, plans and routes."""

from collections.abc import Sequence

import streamlit as st

from ipps.charts import network
from ipps.charts.theme import shortened
from ipps.charts.time_labels import TimeLabels
from ipps.model.bounds import lower_bound
from ipps.model.counting import count_all_plans, count_routes
from ipps.model.instance import Instance, Part
from ipps.model.numbers import counted
from ipps.teaching.markup import Badges, card, soft, table
from ipps.ui.build.checking import check
from ipps.ui.build.history import DraftHistory
from ipps.ui.session import state
from ipps.ui.text import md
from ipps.ui.widgets import views

_PARTS_SHOWN, _PARTS_COUNTED = 6, 120
_NO_MACHINE = "?"
_MOST_DRAWN = 100  # operations of a part


def render(history: DraftHistory) -> None:
    instance = history.instance
    name = md(shortened(instance.name, 40))
    if not history.draft.operations:
        st.info(
            "Type the first operation under **Operations**: its part, its name, and a time under "
            "each machine that can do it. Or copy a table in a spreadsheet, with its header row, "
            f"and paste it there.\n\nUntil then, the other pages use **{name}**.",
            icon=":material/edit:",
        )
        return
    st.html(_figures(instance))
    # A way that has just been added is drawn at once, though it has no time yet.
    sketch = check(history.draft, _NO_MACHINE)[0] if history.problems and history.new_row else None
    if sketch:
        st.caption(f"Give each operation a time. Until then, the other pages use **{name}**.")
    elif history.problems:
        st.warning(
            f"The tables have {counted(len(history.problems), 'problem')}. This side and the other "
            f"pages show the last valid instance, **{name}**."
        )
    drawn, first = sketch or instance, 0
    if (count := len(drawn.parts)) > _PARTS_SHOWN:
        first = st.selectbox(
            "Parts shown",
            range(0, count, _PARTS_SHOWN),
            format_func=lambda start: f"Parts {start + 1} to {min(count, start + _PARTS_SHOWN)}",
            label_visibility="collapsed",
            key="build_parts_shown",
        )
    # The part whose ways are being worked on comes first, to be in view.
    worked_on = [
        history.draft.names[r.part] for r in history.draft.operations if r.id == history.new_row
    ]
    parts = [part for part in drawn.parts if part.name in worked_on]
    parts += [part for part in drawn.parts[first : first + _PARTS_SHOWN] if part not in parts]
    _networks(drawn, parts)
    first -= first % _PARTS_COUNTED
    st.html(state.kept_for("build_counts", (instance, first), lambda: _counts(instance, first)))
    st.caption(
        "A process plan is an order of a part's operations that respects its network. A route "
        "gives each operation one machine. No schedule can end before the lower bound."
    )


def _networks(instance: Instance, parts: Sequence[Part]) -> None:
    drawn = [part for part in parts if len(part.operations) <= _MOST_DRAWN]
    if len(drawn) < len(parts):
        st.caption(f"Parts with more than {_MOST_DRAWN} operations are not drawn.")
    if drawn:
        views.chart(network.networks(instance, None, drawn), "build_networks")


def _figures(instance: Instance) -> str:
    cards = (
        card("Operations (TOR)", f"{instance.tor:,}"),
        card("Flexibility (MNAM)", instance.mnam),
        card(
            "Lower bound",
            TimeLabels(instance.clock).duration(lower_bound(instance)),
            soft("makespan"),
        ),
    )
    return f'<div class="levels cards">{"".join(cards)}</div>'


def _counts(instance: Instance, first: int) -> str:
    badges, parts = Badges(instance), instance.parts[first : first + _PARTS_COUNTED]
    rows = [
        [badges.part(part.name), f"{len(part.operations):,}", str(plans), str(count_routes(part))]
        for part, plans in zip(parts, count_all_plans(parts), strict=True)
    ]
    html = table(["Part", "Operations", "Process plans", "Routes"], rows, "counts")
    return f'<div class="scroll tall">{html}</div>'
