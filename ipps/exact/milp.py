"""`milp`: the paper's model, solved by SCIP.

It goes through `pywraplp`, which reports only at the end. MathOpt would report as it goes, but
with SCIP 10 it prints two false errors in every run that can be stopped.
"""

import math
from typing import Any

from ipps.errors import InputError, Problem, SolveError
from ipps.exact import proving
from ipps.exact.formulation import Formulation, check_size
from ipps.exact.proving import Parameters, Placement, Proof
from ipps.model.objectives import Objective
from ipps.model.scaled import scaled
from ipps.search.task import Monitor, Outcome, Task

__all__ = ["Parameters", "prepare", "run"]

# A binary may miss 0 or 1 by the solver's tolerance, and the big L multiplies that error.
# Together these two keep it well below one tick.
MOST_TICKS = 10**7
_FINEST_TOLERANCE = 1e-9


def prepare(task: Task[Parameters]) -> None:
    check_size(task.instance, task.objective)
    data = scaled(task.instance)
    if data.horizon > MOST_TICKS:
        cause = (
            f"a schedule may span {data.horizon:,} steps of {1 / data.scale:g}, and a model in "
            f"floating point is only reliable up to {MOST_TICKS:,}; use cpsat instead"
        )
        raise InputError(Problem("milp", cause))
    from ortools.linear_solver import pywraplp  # noqa: F401

    proving.prepare(task)


def run(task: Task[Parameters], monitor: Monitor) -> Outcome:
    return proving.run(task, monitor, _solve)


def _solve(proof: Proof) -> None:
    from ortools.linear_solver import pywraplp

    task = proof.task
    horizon = proof.cost if task.objective is Objective.MAKESPAN else proof.data.horizon
    formulation = Formulation(task.instance, task.objective, horizon, proof.check_halt)
    solver = pywraplp.Solver.CreateSolver("SCIP")
    variables = _load(solver, formulation, proof)
    if proof.is_hint:
        hint = formulation.values(proof.schedule)
        solver.SetHint([variables[name] for name in hint], list(hint.values()))
    solver.SetSolverSpecificParametersAsString(_settings(proof, horizon))
    proof.check_halt()
    status = proof.supervise(solver.Solve, solver.InterruptSolve)
    if status == solver.NOT_SOLVED or (proof.monitor.halt[0] and status > solver.FEASIBLE):
        return
    if status > solver.FEASIBLE:
        raise SolveError(f"SCIP failed on this instance (status {status}); use cpsat instead")
    placed = {}
    for each in formulation.every_placement():  # Each plan's steps come in their order.
        if variables[each.x].solution_value() > 0.5:
            start = variables[each.finish].solution_value() - each.time
            placed[each.operation] = Placement(each.option, round(start * proof.data.scale))
    proof.offer(placed)
    proof.raise_bound(solver.Objective().BestBound(), _FINEST_TOLERANCE)


def _settings(proof: Proof, horizon: int) -> str:
    task = proof.task
    settings: dict[str, object] = {
        "randomization/randomseedshift": task.seed % 2**30,
        "numerics/feastol": min(1e-6, max(_FINEST_TOLERANCE, 0.01 / (horizon + 1))),
        "misc/catchctrlc": "FALSE",
        "limits/gap": 0,
        "limits/absgap": 0.5,
        "limits/primal": proof.bound + 0.1,
    }
    if task.max_iterations is not None:
        settings["limits/totalnodes"] = task.max_iterations
    if task.time_limit is not None:  # Unlike an interruption, this also ends a long LP.
        settings["limits/time"] = max(0, task.time_limit - proof.monitor.seconds) + 0.05
    return "".join(f"{name} = {value}\n" for name, value in settings.items())


def _load(solver: Any, formulation: Formulation, proof: Proof) -> dict[str, Any]:
    """Copy the programme into the solver, with the objective as a whole cost."""
    programme, variables = formulation.programme, {}
    for name, binary in programme.is_binary.items():
        proof.check_halt()
        variables[name] = solver.Var(0, 1 if binary else math.inf, binary, name)
    for _, terms, sense, limit in programme.constraints:
        proof.check_halt()
        low, high = -math.inf if sense == "<=" else limit, math.inf if sense == ">=" else limit
        row = solver.Constraint(low, high)
        for name, coefficient in terms.items():
            row.SetCoefficient(variables[name], coefficient)
    for name, weight in programme.objective.items():
        solver.Objective().SetCoefficient(variables[name], weight * proof.goal.divisor)
    return variables
