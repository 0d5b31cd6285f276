"""The paper's own figures, quoted so that ours can stand beside them."""

from functools import cache
from math import nan

import pandas as pd

from ipps.resources import DATA
from ipps.study.plan.presets import HIERARCHICAL, INTEGRATED, class_name

CITATION = "Imanipour and Zegordi"


@cache
def paper_summary() -> pd.DataFrame:
    """Its Tables 2 and 3 in the form of `summarise`."""
    table = pd.read_csv(DATA / "paper" / "tables-2-and-3.csv")
    halves = [
        pd.DataFrame(
            {
                "objective": table["objective"],
                "group": table["class"].map(class_name),
                "sample": table["sample"],
                "entrant": entrant,
                "initial": table["mean_initial"],
                **{column: table[f"{prefix}_{column}"] for column in ("best", "mean", "sd")},
                "seconds": table["tabu_seconds"] if entrant == INTEGRATED else nan,
                "printed_improvement": table["improved_pct"],
                "bound": nan,
                "reference": False,
            }
        )
        for entrant, prefix in ((INTEGRATED, "tabu"), (HIERARCHICAL, "hier"))
    ]
    return pd.concat(halves, ignore_index=True)


@cache
def paper_table_4() -> pd.DataFrame:
    """Its comparison with the GA of Lee, Jeong and Moon (2002), on two of their instances."""
    return pd.read_csv(DATA / "paper" / "table-4.csv")
