"""A study as files. Each one says how to repeat it."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ipps.formats.spreadsheet_export import to_csv, to_xlsx
from ipps.study.analysis.findings import analyse
from ipps.study.analysis.statistics import Reference
from ipps.study.plan.records import Run
from ipps.study.report.provenance import full_parameters, generate_command, provenance
from ipps.study.report.study_tables import all_tables
from ipps.study.report.table import Column, Table, to_latex
from ipps.study.results import Results


def provenance_table(results: Results) -> Table:
    rows = [list(fact) for fact in provenance(results).items()]
    return Table(
        "How to repeat", "How to repeat this study", [Column("What"), Column("Value")], rows
    )


def _run_rows(results: Results) -> Iterator[Sequence[Any]]:
    study = results.study
    # Scripts count on the places of the released columns, so a newer one goes last.
    fields = [name for name in Run.__struct_fields__ if name not in ("warm_start", "history")]
    newer = ["warm_start"] * any(run.warm_start is not None for run in results.runs)
    recipes = {group.name: generate_command(group) for group in study.groups}
    yield [*fields, "method", "parameters", "instance_seed", "instance", *newer]
    for run in results.runs:
        entrant, seed = study.entrant_named[run.entrant], study.instance_seed(run.group, run.sample)
        yield [
            *(getattr(run, name) for name in fields),
            entrant.method,
            json.dumps(full_parameters(entrant, study.group_named[run.group])),
            seed,
            run.group if seed is None else f"{recipes[run.group]} --seed {seed}",
            *(getattr(run, name) for name in newer),
        ]


def runs_csv(results: Results) -> bytes:
    """A row for each run, which is enough to repeat that run."""
    return to_csv(_run_rows(results))


def _tables(results: Results, reference: Reference) -> list[Table]:
    return [*all_tables(analyse(results, reference)), provenance_table(results)]


def _rows(table: Table) -> list[Sequence[Any]]:
    caption = [[], [table.title], *([[table.note]] if table.note else [])]
    return [[column.full_name for column in table.columns], *table.rows, *caption]


def tables_csv(results: Results, reference: Reference = Reference.RUNS) -> bytes:
    """The tables one below the other, each under its title."""
    rows: list[Sequence[Any]] = []
    for table in _tables(results, reference):
        names = [column.full_name for column in table.columns]
        rows += [[table.title], names, *table.rows, *([[table.note]] if table.note else []), []]
    return to_csv(rows)


def tables_xlsx(results: Results, reference: Reference = Reference.RUNS) -> bytes:
    sheets = {table.name: _rows(table) for table in _tables(results, reference)}
    return to_xlsx({**sheets, "Runs": _run_rows(results)})


def tables_latex(results: Results, reference: Reference = Reference.RUNS) -> bytes:
    """A whole document, from which each table can be lifted."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage[T1]{fontenc}",
        r"\usepackage[landscape, margin=15mm]{geometry}",
        r"\usepackage{booktabs, longtable}",
        r"\setlength{\LTcapwidth}{\textwidth}",
        r"\begin{document}",
        r"\small",
        *(f"\n{to_latex(table)}\n" for table in _tables(results, reference)),
        r"\end{document}",
    ]
    return ("\n".join(lines) + "\n").encode()


TABLE_WRITERS: dict[str, Callable[[Results, Reference], bytes]] = {
    ".csv": tables_csv,
    ".xlsx": tables_xlsx,
    ".tex": tables_latex,
}
