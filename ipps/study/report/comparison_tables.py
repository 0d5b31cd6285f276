"""The tables of a comparison."""

from statistics import fmean, stdev

from ipps.model.numbers import counted, exact_sum
from ipps.model.schedule import ScheduledOperation
from ipps.search.solving import Result
from ipps.study.analysis.comparison import Comparison, total_work
from ipps.study.plan.protocol import label
from ipps.study.report.table import Cell, Column, Table


def summary_table(comparison: Comparison) -> Table:
    objective = comparison.objective.label
    columns = [
        Column("Method"),
        Column("Best", objective),
        *(Column(name, objective, 2) for name in ("Mean", "s.d.")),
        Column("Worst", objective),
        Column("Total work", "Mean of a run", 1),
        Column("Evaluations", "Mean of a run", 0),
        Column("Seconds", "Mean of a run", 3),
    ]
    rows: list[list[Cell]] = []
    for method, results in comparison.results.items():
        values, counts = comparison.values(method), [r.evaluations for r in results]
        rows.append(
            [
                label(method),
                min(values),
                fmean(values),
                stdev(values) if len(values) > 1 else None,
                max(values),
                comparison.mean(method, total_work),
                None if None in counts else fmean(count or 0 for count in counts),
                comparison.mean(method, lambda result: result.seconds),
            ]
        )
    return Table("Methods", "The methods over all seeds", columns, rows)


def differences_table(one: Result, other: Result) -> Table:
    """The parts that two schedules make differently, the largest difference in work first."""

    def work(plan: list[ScheduledOperation]) -> float:
        return exact_sum(entry.end - entry.start for entry in plan)

    def steps(plan: list[ScheduledOperation]) -> str:
        return " → ".join(f"{entry.operation} on {entry.machine}" for entry in plan)

    others = other.schedule.by_part()
    differing: list[tuple[float, list[Cell]]] = []
    for part, plan in one.schedule.by_part().items():
        plans = plan, others[part]
        orders = [[entry.operation for entry in each] for each in plans]
        routes = [{entry.operation: entry.machine for entry in each} for each in plans]
        what = ["plan"] * (orders[0] != orders[1]) + ["route"] * (routes[0] != routes[1])
        if what:
            cells: list[Cell] = [cell for each in plans for cell in (steps(each), work(each))]
            differing.append(
                (abs(work(plan) - work(others[part])), [part, " and ".join(what), *cells])
            )
    rows = [row for _, row in sorted(differing, key=lambda pair: -pair[0])]
    columns = [Column("Part"), Column("Differs in")] + [
        Column(name, label(result.method))
        for result in (one, other)
        for name in ("Plan and route", "Work")
    ]
    plans_differ = sum("plan" in str(row[1]) for row in rows)
    routes_differ = sum("route" in str(row[1]) for row in rows)
    note = (
        f"Of {counted(len(others), 'part')}, the plan (the order of operations) differs for "
        f"{plans_differ} and the route (their machines) for {routes_differ}."
    )
    return Table("Differences", "Plans and routes that differ", columns, rows, note)
