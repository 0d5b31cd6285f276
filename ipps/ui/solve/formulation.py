"""The paper's mixed-integer model on a page: its equations, its size here, and its files."""

from typing import NamedTuple

import streamlit as st

from ipps.errors import InputError
from ipps.exact.formulation import Formulation
from ipps.exact.plans import OBJECTIVE_TERMS, Size, check_size, model_size
from ipps.model.instance import Instance
from ipps.model.numbers import counted
from ipps.model.objectives import Objective
from ipps.ui.text import md_error


class _Row(NamedTuple):
    latex: str
    meaning: str


_INDICES = (
    "Part $i$ follows plan $j$, whose step $h$ runs on machine $k$. To keep the equations short, "
    "$a$ and $b$ each stand for one step $(i, j, h)$. A step takes $t_{ak}$, the trip to a machine "
    "takes $T_k$ each way, and a part is released at $r_i$. $L$ is a number so large that it "
    "switches a constraint off."
)
_VARIABLES = {
    "Y": _Row("Y_{ij}", "1 if part $i$ follows plan $j$"),
    "X": _Row("X_{ak}", "1 if step $a$ runs on machine $k$"),
    "R": _Row("R_{abk}", "1 if step $a$ comes before another part's step $b$ on machine $k$"),
    "Ft": _Row("Ft_{ak}", "When step $a$ finishes on machine $k$; 0 if it does not run there"),
    "C": _Row("C_i", "When part $i$ is complete"),
    "Cmax": _Row(r"C_{\max}", "The makespan"),
    "F": _Row("F_i", "The flow time of part $i$, one of $n$ parts"),
    "Tard": _Row(
        r"\mathit{Tard}_i", r"How late part $i$ is for its due date $D_i$, at $\beta_i$ a unit"
    ),
}
_GOALS = {
    Objective.MAKESPAN: r"C_{\max}",
    Objective.FLOW_TIME: r"\tfrac{1}{n} \sum_i F_i",
    Objective.TARDINESS: r"\sum_i \beta_i \, \mathit{Tard}_i",
}
_EQUATIONS = {
    "1": _Row(r"C_i \le C_{\max}", "No part is complete after the makespan."),
    "2": _Row(r"C_i - r_i \le F_i", "Flow time runs from release to completion."),
    "T": _Row(r"C_i - D_i \le \mathit{Tard}_i", "Lateness counts. The paper has no such equation."),
    "3": _Row(
        r"Ft_{bk} - Ft_{am} \ge t_{bk} + T_m + T_k - L\,(2 - X_{am} - X_{bk})",
        "A plan's next step $b$ waits for step $a$ and for the transport.",
    ),
    "4": _Row(
        r"Ft_{ak} - Ft_{bk} \ge t_{ak} - L\,(2 + R_{abk} - X_{ak} - X_{bk})",
        "On one machine, either $a$ waits for $b$ …",
    ),
    "5": _Row(
        r"Ft_{bk} - Ft_{ak} \ge t_{bk} - L\,(3 - R_{abk} - X_{ak} - X_{bk})",
        "… or $b$ waits for $a$.",
    ),
    "6": _Row(r"\sum_j Y_{ij} = 1", "Each part follows one plan."),
    "7": _Row(r"\sum_k X_{ak} = Y_{ij}", "Each step of that plan gets one machine."),
    "8": _Row(
        r"Ft_{ak} \ge (r_i + T_k + t_{ak})\, X_{ak}",
        "A first step waits for the release and the transport.",
    ),
    "9": _Row(r"Ft_{ak} \le L\, X_{ak}", "A step finishes only where it runs."),
    "10": _Row(
        r"C_i \ge \sum_{a, k} (Ft_{ak} + T_k\, X_{ak})",
        "A part is complete when it is back from its last step $a$.",
    ),
}


def show_formulation(instance: Instance, objective: Objective) -> None:
    """The equations are shown even where the instance is too large for them."""
    st.subheader("The mixed-integer model")
    size = None
    try:
        check_size(instance, objective)
    except InputError as error:
        st.warning(md_error(error), icon=":material/block:")
    else:
        size = model_size(instance, objective)
        _summary(instance, objective, size)
    if objective not in OBJECTIVE_TERMS:
        return
    st.markdown(f"{_INDICES}\n\n**Minimise** ${_GOALS[objective]}$ subject to:")
    _tables(objective, size)
    st.caption(
        "The numbers are the paper's. Its (3) is misprinted, its (4) and (5) must bind only steps "
        "that are on the machine, and its (10) holds a product; they are mended here."
    )


def _summary(instance: Instance, objective: Objective, size: Size) -> None:
    binaries = sum(size.variables[symbol] for symbol in "YXR")
    st.markdown(
        f"This instance has **{counted(size.plans, 'process plan')}**, which make "
        f"**{sum(size.variables.values()):,} variables** ({binaries:,} of them binary) and "
        f"**{sum(size.constraints.values()):,} constraints**."
    )
    # The files are written only on a click.
    writers = {
        "lp": lambda: Formulation(instance, objective).programme.to_lp(),
        "mps": lambda: Formulation(instance, objective).programme.to_mps(),
    }
    with st.container(horizontal=True):
        for suffix, write in writers.items():
            st.download_button(
                f"{suffix.upper()} file",
                write,
                f"ipps-{objective.value}.{suffix}",
                "text/plain",
                key=f"formulation_{suffix}",
                help="The whole model, for any solver that reads this format.",
                icon=":material/download:",
                on_click="ignore",
            )


def _tables(objective: Objective, size: Size | None) -> None:
    others = [terms for other, terms in OBJECTIVE_TERMS.items() if other is not objective]
    unused = {name for terms in others for name in terms}
    equations = {
        name: [f"({name})", f"${row.latex}$", row.meaning]
        for name, row in _EQUATIONS.items()
        if name not in unused
    }
    variables = {
        name: [f"${row.latex}$", row.meaning]
        for name, row in _VARIABLES.items()
        if name not in unused
    }
    _table(["", "Constraint", "In words"], equations, size.constraints if size else None)
    _table(["Variable", "Meaning"], variables, size.variables if size else None)


def _table(header: list[str], rows: dict[str, list[str]], counts: dict[str, int] | None) -> None:
    lines = [header, [":--"] * len(header), *rows.values()]
    if counts:
        column = ["How many", "--:", *(f"{counts[name]:,}" for name in rows)]
        lines = [[*line, cell] for line, cell in zip(lines, column, strict=True)]
    st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
