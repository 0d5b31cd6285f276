"""`milp`: the paper's model, solved by SCIP."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ipps.errors import InputError, Problem, SolveError
from ipps.exact import proving
from ipps.exact.formulation import Formulation, check_size
from ipps.exact.proving import Halted, Parameters, Proof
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
    from ortools.math_opt.python import mathopt  # noqa: F401

    proving.prepare(task)


def run(task: Task[Parameters], monitor: Monitor) -> Outcome:
    proof = Proof(task, monitor)
    if not proof.closed:
        with suppress(Halted):
            _solve(proof)
    return proof.outcome()


def _solve(proof: Proof) -> None:
    from ortools.math_opt.python import mathopt
    from ortools.util.python.solve_interrupter import SolveInterrupter

    task = proof.task
    horizon = proof.cost if task.objective is Objective.MAKESPAN else proof.data.horizon
    formulation = Formulation(task.instance, task.objective, horizon, proof.check_halt)
    model = mathopt.Model()
    variables = _load(model, formulation, proof)
    settings = mathopt.SolveParameters(
        node_limit=task.max_iterations,
        random_seed=task.seed % 2**31,
        relative_gap_tolerance=0,
        absolute_gap_tolerance=0.5,
    )
    settings.gscip.real_params["numerics/feastol"] = min(
        1e-6, max(_FINEST_TOLERANCE, 0.01 / (horizon + 1))
    )
    settings.gscip.bool_params["misc/catchctrlc"] = False
    hints = []
    if task.parameters.warm_start or task.start is not None:
        values = _binaries(formulation, proof)
        hints.append(mathopt.SolutionHint({variables[name]: x for name, x in values.items()}))

    def take(solution: Mapping[Any, float]) -> None:
        options, starts = [0] * task.instance.tor, [0] * task.instance.tor
        for each in formulation.every_placement():
            if solution[variables[each.x]] > 0.5:
                start = solution[variables[each.finish]] - each.time
                options[each.operation] = each.option
                starts[each.operation] = round(start * proof.data.scale)
        proof.offer(options, starts)

    def on_solution(event: mathopt.CallbackData) -> mathopt.CallbackResult:
        take(event.solution or {})
        proof.raise_bound(event.mip_stats.dual_bound, _FINEST_TOLERANCE)
        return mathopt.CallbackResult()

    interrupter = SolveInterrupter()
    result = proof.supervise(
        lambda: mathopt.solve(
            model,
            mathopt.SolverType.GSCIP,
            params=settings,
            model_params=mathopt.ModelSolveParameters(solution_hints=hints),
            callback_reg=mathopt.CallbackRegistration(events={mathopt.Event.MIP_SOLUTION}),
            cb=on_solution,
            interrupter=interrupter,
        ),
        interrupter.interrupt,
    )
    ends = mathopt.TerminationReason
    if result.termination.reason not in (ends.OPTIMAL, ends.FEASIBLE, ends.NO_SOLUTION_FOUND):
        raise SolveError(f"SCIP failed ({result.termination.reason.name.lower()}); use cpsat")
    if result.has_primal_feasible_solution():
        take(result.variable_values())
    proof.raise_bound(result.termination.objective_bounds.dual_bound, _FINEST_TOLERANCE)


def _load(model: Any, formulation: Formulation, proof: Proof) -> dict[str, Any]:
    """Copy the programme into the solver's model, with the objective as a whole cost."""
    programme, variables = formulation.programme, {}
    for name, binary in programme.is_binary.items():
        proof.check_halt()
        variables[name] = model.add_variable(lb=0, ub=1 if binary else math.inf, is_integer=binary)
    for _, terms, sense, limit in programme.constraints:
        proof.check_halt()
        row = model.add_linear_constraint(
            lb=-math.inf if sense == "<=" else limit, ub=math.inf if sense == ">=" else limit
        )
        for name, coefficient in terms.items():
            row.set_coefficient(variables[name], coefficient)
    for name, weight in programme.objective.items():
        model.objective.set_linear_coefficient(variables[name], weight * proof.goal.divisor)
    return variables


def _binaries(formulation: Formulation, proof: Proof) -> dict[str, float]:
    """The X and R of the best schedule so far. The solver works out the rest."""
    options, _ = proof.placements()
    index_of = proof.task.instance.operation_index
    rank = {index_of[entry.part, entry.operation]: n for n, entry in enumerate(proof.schedule)}
    values = {}
    for (_, plan), steps in formulation.placements.items():
        followed = list(plan) == sorted(plan, key=rank.__getitem__)
        for each in (each for step in steps for each in step):
            values[each.x] = float(followed and options[each.operation] == each.option)
    for name, (one, other) in formulation.orders.items():
        values[name] = float(rank[one.operation] < rank[other.operation])
    return values
