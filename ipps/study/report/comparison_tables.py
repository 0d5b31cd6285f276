"""The tables of a comparison."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean, stdev

from ipps.model.instance import Instance
from ipps.model.numbers import counted, exact_sum
from ipps.model.schedule import ScheduledOperation
from ipps.search.solving import Result
from ipps.study.analysis.comparison import Comparison, total_setup, total_work
from ipps.study.plan.protocol import label
from ipps.study.report.table import Cell, Column, Table

Plan = Sequence[ScheduledOperation]


def summary_table(comparison: Comparison) -> Table:
    objective, a_run = comparison.objective.label, "Mean of a run"
    by_method: list[dict[Column, Cell]] = []
    for method, results in comparison.results.items():
        values, counts = comparison.values(method), [r.evaluations for r in results]
        handed, setups = comparison.warm_start(method), comparison.instance.has_setups
        by_method.append(
            {
                Column("Method"): comparison.label(method),
                Column("Best", objective): min(values),
                Column("Mean", objective, 2): fmean(values),
                Column("s.d.", objective, 2): stdev(values) if len(values) > 1 else None,
                Column("Worst", objective): max(values),
                Column("Warm start", a_run, 2): handed,
                Column("Solver added", a_run, 2): None
                if handed is None
                else handed - fmean(values),
                Column("Total work", a_run, 1): comparison.mean(method, total_work),
                Column("Set-ups", a_run, 1): comparison.mean(method, total_setup)
                if setups
                else None,
                Column("Evaluations", a_run, 0): (
                    None if None in counts else fmean(count or 0 for count in counts)
                ),
                Column("Seconds", a_run, 3, True): comparison.mean(method, lambda r: r.seconds),
                Column("Runs cut off"): comparison.cut_off(method) or None,
            }
        )
    columns = [c for c in by_method[0] if any(row[c] is not None for row in by_method)]
    rows = [[row[column] for column in columns] for row in by_method]
    return Table("Methods", "The methods over all seeds", columns, rows)


def ways_table(comparison: Comparison) -> Table:
    """The choices at which the methods did not take the same ways equally often."""
    rows: list[list[Cell]] = []
    for choice in comparison.instance.choices:
        tallies = [comparison.ways(method, choice) for method in comparison.methods]
        if any(tally != tallies[0] for tally in tallies):
            rows.append([choice.part, choice.name, *map(tally_text, tallies)])
    columns = [Column("Part"), Column("Choice")]
    columns += [Column(comparison.label(method), "Ways picked") for method in comparison.methods]
    choices = counted(len(comparison.instance.choices), "choice")
    note = f"The methods differ at {len(rows)} of {choices}. In brackets is the number of seeds."
    return Table("Ways", "Where the methods picked different ways", columns, rows, note)


def tally_text(ways: Counter[str]) -> str:
    return ", ".join(f"{way} ({count})" for way, count in ways.most_common()) or "not in force"


def differences_table(
    instance: Instance, one: Result, other: Result, names: Sequence[str] = ()
) -> Table:
    """The parts that two schedules make differently, the largest difference in work first."""

    def work(plan: Plan) -> float:
        operations = instance.operations
        return exact_sum(operations[instance.index_of(e)][1].times[e.machine] for e in plan)

    def cells(plan: Plan) -> list[Cell]:
        ways = "; ".join(f"{choice}: {way}" for (_, choice), way in instance.ways_in(plan).items())
        steps = " → ".join(f"{entry.operation} on {entry.machine}" for entry in plan)
        return [*[ways] * bool(instance.choices), steps, work(plan)]

    others, counts = other.schedule.by_part(), Counter[str]()
    differing: list[tuple[float, list[Cell]]] = []
    for part, plan in one.schedule.by_part().items():
        if what := _differences(plan, others[part]):
            counts.update(what)
            row = [part, " and ".join(what), *cells(plan), *cells(others[part])]
            differing.append((abs(work(plan) - work(others[part])), row))
    rows = [row for _, row in sorted(differing, key=lambda pair: -pair[0])]
    columns = [Column("Part"), Column("Differs in")] + [
        Column(title, name)
        for name in names or (label(one.method), label(other.method))
        for title in (*["Ways"] * bool(instance.choices), "Plan and route", "Work")
    ]
    note = (
        f"Of {counted(len(others), 'part')}, "
        + f"the ways differ for {counts['ways']}, " * bool(instance.choices)
        + f"the plan (the order of operations) differs for {counts['plan']} and the route "
        f"(their machines) for {counts['route']}."
    )
    return Table("Differences", "Plans and routes that differ", columns, rows, note)


def _differences(one: Plan, other: Plan) -> list[str]:
    """Order and machines are compared on the operations that both plans do."""
    first, second = ({entry.operation: entry.machine for entry in plan} for plan in (one, other))
    shared = [name for name in first if name in second]
    found = {
        "ways": first.keys() != second.keys(),
        "plan": shared != [name for name in second if name in first],
        "route": any(first[name] != second[name] for name in shared),
    }
    return [what for what, differs in found.items() if differs]
