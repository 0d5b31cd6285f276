"""The tables of a study."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ipps.model.objectives import Objective, gap_percent
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.paper import CITATION, paper_table_4
from ipps.study.analysis.statistics import Interval, improvement
from ipps.study.plan.presets import GENETIC, PAPER_METHODS, PAPER_TUNING
from ipps.study.plan.protocol import Budget, Kind, in_prose, label
from ipps.study.report.ablation_report import class_effect_table, effect_table
from ipps.study.report.conditions import best_known_conflicts, claims_basis
from ipps.study.report.rank_report import rank_table
from ipps.study.report.sweep_report import sweep_table
from ipps.study.report.table import Cell, Column, Table

_PAPER_TABLES = {Objective.MAKESPAN: 2, Objective.FLOW_TIME: 3}


def _titled(analysis: Analysis, name: str, title: str) -> tuple[str, str]:
    return f"{name} {analysis.objective}", f"{Objective(analysis.objective).label}: {title}"


def _over(baseline: str, analysis: Analysis) -> str:
    return "Improved %" if len(analysis.entrants) == 2 else f"Improved % over {in_prose(baseline)}"


def instance_table(analysis: Analysis) -> Table:
    """Laid out as the paper's Tables 2 and 3: the baselines, the first method, its gain, time."""
    first, *baselines = analysis.entrants
    methods = [*baselines, first]
    timed = [first] if tuple(analysis.entrants) == PAPER_METHODS else methods
    decimals = 2 if analysis.objective == Objective.FLOW_TIME else 1
    figures = {"best": ("Best", 2 if decimals == 2 else None), "mean": ("Mean", decimals)}
    figures["sd"] = ("s.d.", 1)
    compared = analysis.summary[~analysis.summary.reference]
    warm = [m for m in methods if compared.warm_start[compared.entrant == m].notna().any()]
    cut = [method for method in methods if analysis.cut_off(method)[0]]
    columns = [
        Column("Class"),
        Column("Sample"),
        Column("Mean initial", decimals=decimals),
        *(Column(name, label(m), places) for m in methods for name, places in figures.values()),
        *(Column(_over(baseline, analysis), decimals=1) for baseline in baselines),
        *(Column("Seconds", label(m) if len(timed) > 1 else "", 3, timed=True) for m in timed),
        *(Column("Warm start", label(method), decimals) for method in warm),
        *(Column("Runs cut off", label(method)) for method in cut),
    ]
    gains = [improvement(compared, first, baseline).to_dict() for baseline in baselines]
    instances: dict[tuple[Any, ...], dict[str, Any]] = {}
    for row in compared.to_dict("records"):
        instances.setdefault((row["group"], row["sample"]), {})[row["entrant"]] = row
    rows = [
        [
            *place,
            next(iter(found.values()))["initial"],
            *(found.get(method, {}).get(figure) for method in methods for figure in figures),
            *(gain.get((analysis.objective, *place)) for gain in gains),
            *(found.get(method, {}).get("seconds") for method in timed),
            *(found.get(method, {}).get("warm_start") for method in warm),
            *(found.get(method, {}).get("cut") for method in cut),
        ]
        for place, found in instances.items()
    ]
    study, number = analysis.study, _PAPER_TABLES.get(Objective(analysis.objective))
    title = f"by instance, as in the paper's Table {number}" if number else "by instance"
    note = f"Each row is {study.starts} × {study.repeats} runs a method"
    whole = len(compared) == len(rows) * len(methods)
    whole = whole and bool((compared.runs == study.starts * study.repeats).all())
    note += "." if whole else ", or as many as have finished."
    if baselines:
        note += f" Improved % is how far the mean of {in_prose(first)} lies below the other's."
    note += " Seconds are for one run" + (f" of {in_prose(first)}." if len(timed) == 1 else ".")
    note += " A solver itself added only what its mean lies below its warm start." * bool(warm)
    note += " A run that is cut off ended at its time limit, without a proof." * bool(cut)
    return Table(*_titled(analysis, "Instances", title), columns, rows, note)


def class_table(analysis: Analysis) -> Table:
    """Our improvement and ARE, with the paper's where it has that class."""
    baselines, paper = analysis.entrants[1:], analysis.paper
    gains = [analysis.mean_gains(baseline) for baseline in baselines]
    quoted = {f"ARE % {name}": name for name in PAPER_METHODS}
    quoted = {} if paper.empty else {"Improved %": "improvement"} | quoted
    columns = [
        Column("Class"),
        Column("TOR"),
        Column("MNAM"),
        *(Column(_over(baseline, analysis), "Ours", 1) for baseline in baselines),
        *(Column(f"ARE % {name}", "Ours", 1) for name in analysis.entrants),
        *(Column(name, "The paper's", 1) for name in quoted),
    ]
    rows: list[list[Cell]] = [
        [
            group.name,
            group.tor,
            group.mnam,
            *(gain[group.name].mean if group.name in gain else None for gain in gains),
            *analysis.are.loc[group.name],
            *(paper[figure].get(group.name) for figure in quoted.values()),
        ]
        for group in analysis.groups
    ]
    note = analysis.basis
    if quoted:
        note += " The paper's ARE rests on its own best runs, on instances that it did not publish."
    title = "improvement and average relative error (ARE) by class"
    return _marked(analysis, Table(*_titled(analysis, "Classes", title), columns, rows, note))


def _marked(analysis: Analysis, table: Table) -> Table:
    """A table whose rows begin with a class, with a further column where runs were cut off."""
    if not analysis.cut_groups:
        return table
    rows = [[*row, "* runs cut off" * (row[0] in analysis.cut_groups)] for row in table.rows]
    return replace(table, columns=[*table.columns, Column("Time limit")], rows=rows)


def known_table(analysis: Analysis) -> Table:
    """Each method's best and mean on given instances, beside any best-known makespans."""
    summary = analysis.summary[~analysis.summary.reference]
    found = {(row["group"], row["entrant"]): row for row in summary.to_dict("records")}
    known = summary.groupby("group").known.first().dropna().to_dict()

    def cells(group: str, entrant: str) -> list[Cell]:
        row, best = found.get((group, entrant), {}), known.get(group)
        gap = gap_percent(row["mean"], best) if row and best is not None else None
        return [row.get("best"), row.get("mean"), *[gap] * bool(known)]

    figures = [("Best", None), ("Mean", 1), *[("Gap %", 1)] * bool(known)]
    columns = [Column("Instance"), *[Column("Best known")] * bool(known)]
    columns += [
        Column(name, label(e), places) for e in analysis.entrants for name, places in figures
    ]
    rows: list[list[Cell]] = [
        [group.name, *[known.get(group.name)] * bool(known)]
        + [cell for entrant in analysis.entrants for cell in cells(group.name, entrant)]
        for group in analysis.groups
    ]
    note = "The gap is how far the mean lies above the best known, in % of that." * bool(known)
    note = " ".join([note, *best_known_conflicts(analysis)]).strip()
    title = "against the best-known values" if known else "by instance"
    return _marked(analysis, Table(*_titled(analysis, "Known", title), columns, rows, note))


def best_table(analysis: Analysis) -> Table:
    names = "Class", "Sample", "Instance seed", "Best", "Lower bound", "Optimal", "Reached by"
    rows = [
        [
            row["group"],
            row["sample"],
            analysis.study.instance_seed(row["group"], row["sample"]),
            row["best"],
            row["bound"],
            "proven" if row["proven"] else "not proven",
            "; ".join(map(label, row["found_by"])),
        ]
        for row in analysis.best.reset_index().to_dict("records")
    ]
    title = 'what each "best" in the ARE rests on'
    return Table(*_titled(analysis, "Best", title), [Column(name) for name in names], rows)


def claims_table(analysis: Analysis) -> Table:
    columns = [Column("Claim"), Column("Verdict"), Column("Evidence")]
    rows = [[found.claim, found.verdict.value, found.evidence] for found in analysis.findings]
    names = _titled(analysis, "Claims", "the paper's claims")
    return Table(*names, columns, rows, claims_basis(analysis))


def gain_table(analysis: Analysis) -> Table:
    """The first entrant against each other one, with an interval over the instances."""
    first, *baselines = analysis.entrants
    means = analysis.summary.groupby(["group", "entrant"])["mean"].mean()
    rows: list[list[Cell]] = []
    for baseline in baselines:
        for name, gains in analysis.gains(baseline).items():
            interval = Interval.of(gains)
            tally = sum(g > 0 for g in gains), gains.count(0), sum(g < 0 for g in gains)
            values = means[name, first], means[name, baseline]
            ends = interval.mean, interval.low, interval.high
            rows.append([name, label(baseline), *values, *ends, *tally])
    order = {group.name: place for place, group in enumerate(analysis.groups)}
    rows.sort(key=lambda row: order[str(row[0])])
    columns = [
        Column("Class"),
        Column("Opponent"),
        *(Column(name, "Mean", 2) for name in ("Tabu", "Opponent")),
        *(Column(name, "Tabu's improvement %", 1) for name in ("Mean", "From", "To")),
        *(Column(name, "Instances") for name in ("Won", "Tied", "Lost")),
    ]
    note = "From and To are the 95 % confidence interval over the instances."
    outsourcing = analysis.study.kind is Kind.OUTSOURCING
    title = "our tabu and our GA" if outsourcing else "the gain from integration"
    return _marked(analysis, Table(*_titled(analysis, "Gain", title), columns, rows, note))


def means_table(analysis: Analysis) -> Table:
    """Our counterpart of the paper's Table 4."""
    means = analysis.summary.pivot_table("mean", "group", "entrant")
    means = means.reindex(columns=analysis.entrants)
    columns = [Column("Instances")]
    for entrant in analysis.study.compared:
        given = "Our tabu" if entrant.budget is Budget.OWN else entrant.budget.label
        columns.append(Column(given, "Our GA" * (entrant.method == GENETIC), 2))
    rows = [[group.name, *means.loc[group.name]] for group in analysis.groups]
    note = (
        "Means over all runs. The instances and the GA are our own, so these cannot be set "
        "against the paper's numbers."
    )
    title = "our tabu against our GA"
    return _marked(analysis, Table(*_titled(analysis, "Means", title), columns, rows, note))


def tuning_table(analysis: Analysis) -> Table:
    columns = [
        Column("Class"),
        Column("Tabu length", "Times the paper's"),
        Column("Stopping limit", "Times the paper's"),
        Column("ARE %", decimals=1),
        Column("Seconds", decimals=4, timed=True),
        Column("Note"),
    ]
    rows: list[list[Cell]] = [
        [
            group.name,
            entrant.tuning.length,
            entrant.tuning.limit,
            analysis.are[entrant.name][group.name],
            analysis.seconds[entrant.name][group.name],
            "the paper's choice" if entrant.tuning == PAPER_TUNING else "",
        ]
        for group in analysis.groups
        for entrant in analysis.study.compared
        if entrant.tuning
    ]
    title = "quality and time of each setting"
    table = Table(*_titled(analysis, "Settings", title), columns, rows, analysis.basis)
    return _marked(analysis, table)


def quoted_table_4() -> Table:
    columns = [
        *(Column(name) for name in ("Parts", "Operations", "Machines")),
        *(
            Column(name, method)
            for method in ("GA of Lee et al.", "The paper's tabu")
            for name in ("Makespan", "Seconds")
        ),
    ]
    note = (
        f"Quoted from {CITATION}. We have neither these two instances nor the GA of "
        "Lee, Jeong and Moon (2002), so none of this is our measurement."
    )
    rows = [figures for _, *figures in paper_table_4().itertuples(index=False)]
    return Table("Paper's Table 4", "Quotation: the paper's Table 4", columns, rows, note)


def main_tables(analysis: Analysis) -> list[Table]:
    """Those that answer the study's question."""
    if analysis.study.kind is Kind.PROTOCOL:
        judged = set(PAPER_METHODS) <= set(analysis.entrants)
        claims = [claims_table(analysis)] if judged else []
        listed = analysis.summary[["known", "known_below_bound"]].notna().to_numpy().any()
        known = [known_table(analysis)] if listed else []
        if analysis.study.is_varied:
            return [sweep_table(analysis), *known]
        return [instance_table(analysis), class_table(analysis), *known, *claims]
    if analysis.study.kind.is_ablation:
        return [effect_table(analysis)]
    return [(tuning_table if analysis.study.kind is Kind.PARAMETERS else gain_table)(analysis)]


def all_tables(analyses: list[Analysis]) -> Iterator[Table]:
    for analysis in analyses:
        yield from main_tables(analysis)
        if analysis.study.is_varied:
            yield from (instance_table(analysis), class_table(analysis))
        if analysis.study.kind in (Kind.PROTOCOL, Kind.PARAMETERS):
            yield best_table(analysis)
        elif analysis.study.kind.is_ablation:
            yield class_effect_table(analysis)
        else:
            yield instance_table(analysis)
    if analyses and analyses[0].study.kind is Kind.OUTSOURCING:
        yield quoted_table_4()
    # Scripts may count on the places of the released tables, so newer ones go last.
    yield from (rank_table(analysis) for analysis in analyses if analysis.ranking)
