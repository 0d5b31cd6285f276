"""What varying a method's parameters showed, as a sentence and as a table."""

from ipps.model.numbers import counted
from ipps.model.objectives import Objective
from ipps.study.analysis.findings import Analysis
from ipps.study.analysis.ranks import instances_needed
from ipps.study.analysis.statistics import Interval
from ipps.study.analysis.sweeps import Sweep, sweeps
from ipps.study.plan.protocol import in_prose
from ipps.study.plan.varying import setting_text
from ipps.study.report.rank_report import p_words
from ipps.study.report.table import Cell, Column, Table


def sweep_sentence(sweep: Sweep) -> str:
    whose = f"{len(sweep.entrants)} settings of {in_prose(sweep.method)}"
    if (sweep.errors.nunique(axis=1) == 1).all():
        return f"All {whose} tie on every instance."
    if not (found := sweep.confirmation()):
        best = setting_text(sweep.entrants[str(sweep.errors.mean().idxmin())].setting, " with ")
        return f"Of the {whose}, {best} did best, but there is no second instance to confirm it."
    best, second = (setting_text(e.setting, " with ") for e in (found.best, found.runner_up))
    verdict = "which confirms it" if found.confirmed else "which does not confirm it"
    if found.checked_on < instances_needed():
        verdict = f"but confirming a setting takes {2 * instances_needed()} instances or more"
    return (
        f"Of the {whose}, {best} was picked as the best on {counted(found.picked_on, 'instance')}. "
        f"On the other {found.checked_on} it has rank {found.rank}, with an ARE of "
        f"{found.error:.1f} % against {found.runner_up_error:.1f} % for the runner-up, {second} "
        f"({p_words(found.p)}), {verdict}."
    )


def sweep_table(analysis: Analysis) -> Table:
    seconds, rows = analysis.runs.groupby("entrant").seconds.mean(), list[list[Cell]]()
    for sweep in sweeps(analysis):
        for name, entrant in sweep.entrants.items():
            error = Interval.of(sweep.errors[name].tolist())
            figures = error.mean, error.low, error.high, seconds[name]
            rows.append([sweep.method, setting_text(entrant.setting), *figures])
    columns = [Column("Method"), Column("Setting")]
    columns += [Column(name, "ARE %", 1) for name in ("Mean", "From", "To")]
    columns.append(Column("Seconds", decimals=3, timed=True))
    title = f"{Objective(analysis.objective).label}: each varied setting"
    note = f"From and To are the 95 % confidence interval over all instances. {analysis.basis}"
    return Table(f"Varied {analysis.objective}", title, columns, rows, note)
