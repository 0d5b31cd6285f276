"""What `ipps experiment` prints and saves once its runs have ended."""

import argparse
import json
import sys
from dataclasses import asdict

import msgspec
from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from ipps.formats.saving import save
from ipps.study.analysis.findings import analyse
from ipps.study.analysis.statistics import Reference
from ipps.study.report.provenance import failure_lines, provenance
from ipps.study.report.rank_report import rank_sentences
from ipps.study.report.study_tables import all_tables, main_tables
from ipps.study.report.study_words import conclusions
from ipps.study.report.table import Table
from ipps.study.results import Results

_WIDEST = 1000


def deliver(results: Results, arguments: argparse.Namespace) -> None:
    reference = Reference(arguments.reference or Reference.RUNS)
    analyses = analyse(results, reference)
    _save(results, reference, arguments)
    if arguments.json:
        tables = [
            {
                "name": table.name,
                "title": table.title,
                "note": table.note,
                "columns": [column.full_name for column in table.columns],
                "rows": table.rows,
            }
            for table in all_tables(analyses)
        ]
        counts = {"runs": results.study.size, "finished": len(results.finished)}
        document: dict[str, object] = counts | {"failed": len(results.failures), "tables": tables}
        rankings = {a.objective: a.ranking for a in analyses if a.ranking}
        document["rank_tests"] = [
            {"objective": objective} | asdict(test)
            for objective, ranking in rankings.items()
            for test in ranking.tests
        ]
        document["rankings"] = [
            {"objective": objective, "instances": ranking.instances}
            | {"mean_ranks": ranking.mean_ranks, "friedman_p": ranking.friedman_p}
            for objective, ranking in rankings.items()
        ]
        document["findings"] = {
            a.objective: [*conclusions(a), *rank_sentences(a)] for a in analyses
        }
        print(_json(document | {"provenance": provenance(results)}), file=arguments.stdout)
    else:
        for analysis in analyses:
            for table in main_tables(analysis):
                _print(table)
            print(*conclusions(analysis), *rank_sentences(analysis), sep="\n")
    notes = failure_lines(results)
    if len(results.runs) < results.study.size:
        advice = " The same command resumes it." if arguments.out else ""
        notes.append(f"Only {len(results.runs):,} of {results.study.size:,} runs are done.{advice}")
    if results.study.has_reference and not arguments.reference and not arguments.json:
        notes.append("With --reference cpsat the ARE rests on CP-SAT's results too.")
    if any(analysis.summary.known_below_bound.notna().any() for analysis in analyses):
        notes.append("A best-known value lies below its bound. --layout reads a file another way.")
    for note in notes:
        print(note, file=sys.stderr)


def _json(document: object) -> str:
    """NumPy's numbers as plain ones, NaN as null, and only ASCII, which survives any shell."""
    encoded = msgspec.json.encode(document, enc_hook=lambda number: number.item())
    return json.dumps(json.loads(encoded), separators=(",", ":"))


def _save(results: Results, reference: Reference, arguments: argparse.Namespace) -> None:
    if arguments.runs or arguments.tables:
        from ipps.study.report.downloads import TABLE_WRITERS, runs_csv
    if arguments.runs:
        save(arguments.runs, runs_csv(results))
    if arguments.tables:
        writer = TABLE_WRITERS[arguments.tables.suffix.lower()]
        save(arguments.tables, writer(results, reference))
    if arguments.report:
        from ipps.charts.experiments.report import html_report

        save(arguments.report, html_report(results, reference))


def _print(table: Table) -> None:
    """Prose wraps to the terminal. Figures never do, because Rich would cut their digits off."""
    prose = all(table.is_text(place) for place in range(len(table.columns)))
    shown = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=not prose)
    for place, column in enumerate(table.columns):
        opens_group = not place or column.group != table.columns[place - 1].group
        words = [*column.group.split()[: None if opens_group else 0], *column.name.split()]
        heading = Text("\n".join(words).replace("\n%", " %"))
        shown.add_column(heading, justify="left" if table.is_text(place) else "right")
    for row in table.texts():
        shown.add_row(*map(Text, row))
    print(table.title)
    Console(width=None if prose else _WIDEST).print(shown)
    if table.note:
        print(f"{table.note}\n")
