"""A study as one HTML file that needs no network: findings, charts, tables, how to repeat it."""

from html import escape

from ipps.charts import export
from ipps.charts.experiments.studies import all_charts
from ipps.model.objectives import Objective
from ipps.study.analysis.claims import RULES
from ipps.study.analysis.findings import analyse
from ipps.study.analysis.statistics import Reference
from ipps.study.plan.presets import PAPER_METHODS
from ipps.study.plan.protocol import Kind
from ipps.study.report.downloads import provenance_table
from ipps.study.report.provenance import failure_lines, origin
from ipps.study.report.rank_report import rank_sentences
from ipps.study.report.study_tables import all_tables
from ipps.study.report.study_words import conclusions, how_to_read_are
from ipps.study.report.table import TABLE_CSS, to_html
from ipps.study.results import Results


def html_report(results: Results, reference: Reference = Reference.RUNS) -> bytes:
    analyses = analyse(results, reference)
    findings = [
        f"{Objective(analysis.objective).label}. {sentence}"
        for analysis in analyses
        for sentence in (*conclusions(analysis), *rank_sentences(analysis))
    ]
    items = "".join(f"<li>{escape(line)}</li>" for line in (*findings, *failure_lines(results)))
    tables = "\n".join(
        f"<h3>{escape(table.title)}</h3>{to_html(table)}<p>{escape(table.note)}</p>"
        for table in (*all_tables(analyses), provenance_table(results))
    )
    before = f"<style>{TABLE_CSS}</style><p>{escape(origin(results))}</p><ul>{items}</ul>"
    if results.study.kind is Kind.PROTOCOL:
        before += f"<p>{escape(how_to_read_are(analyses))}</p>"
    if set(PAPER_METHODS) <= set(results.study.entrant_named):
        tables += f"<p>{escape(RULES)}</p>" * (results.study.kind is Kind.PROTOCOL)
    title = f"ipps report: {results.study.title}"
    return export.to_html(all_charts(analyses), title, before, tables)
