"""`cpsat`: an interval model for the CP-SAT solver."""

from ipps.errors import InputError, Problem, SolveError
from ipps.exact import proving, setups
from ipps.exact.proving import Parameters, Proof
from ipps.search.task import Monitor, Outcome, Task

__all__ = ["Parameters", "prepare", "run"]

MOST_WORKERS = 8  # Each holds its own copy of the model.


def prepare(task: Task[Parameters]) -> None:
    import ipps.exact.intervals  # noqa: F401

    proving.prepare(task)


def run(task: Task[Parameters], monitor: Monitor) -> Outcome:
    return proving.run(task, monitor, _solve)


def _solve(proof: Proof) -> None:
    from ortools.sat.python import cp_model

    from ipps.exact.intervals import IntervalModel

    task, intervals = proof.task, IntervalModel(proof)
    if intervals.relaxed:
        proof.notes.append(
            f"The set-ups need {intervals.arcs:,} pairs of operations, and CP-SAT's model holds "
            f"{setups.MOST_ARCS:,}. It counted only the least set-up after each operation, so its "
            "bound holds but may be weak. The schedule has every set-up in full. For a better "
            "one, use critical-path."
        )
    if intervals.left_out:
        proof.notes.append(
            f"The {' and the '.join(intervals.left_out)} would make CP-SAT's model too large, so "
            "it went without. Its bound holds but may be weak. The schedule keeps every limit. "
            "For a better one, use critical-path."
        )
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = min(task.workers, MOST_WORKERS)
    settings.random_seed = task.seed % 2**31
    settings.absolute_gap_limit = 0
    settings.catch_sigint_signal = False
    if task.max_iterations is not None:  # Only one worker is repeatable.
        settings.num_workers, settings.max_number_of_conflicts = 1, task.max_iterations
    solver.best_bound_callback = proof.raise_bound
    status = proof.supervise(lambda: solver.solve(intervals.model, intervals), solver.stop_search)
    if status == cp_model.MODEL_INVALID:
        cause = "the times are too large for the solver's 64-bit sums; use a larger unit"
        raise InputError(Problem("cpsat", cause))
    if status == cp_model.INFEASIBLE:
        raise SolveError("CP-SAT found a feasible instance infeasible, which is a bug")
    if status == cp_model.OPTIMAL and not (intervals.relaxed or intervals.left_out):
        proof.bound = proof.cost
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        proof.raise_bound(solver.best_objective_bound)
