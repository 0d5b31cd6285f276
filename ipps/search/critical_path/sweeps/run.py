"""One run of local search: the tabu search on the graph, and then sweeps.

The tabu search is far better at ordering the machines, but knows no resources and only estimates
down time. Where those decide the makespan it undoes the sweeps' work, so some runs go without it.
"""

import numpy as np

from ipps.search.critical_path.budget import UNLIMITED, Budget
from ipps.search.critical_path.makespan import tabu
from ipps.search.critical_path.makespan.parameters import SearchParameters
from ipps.search.critical_path.operation_list import OperationList
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.sums import annealing as whole_list
from ipps.search.critical_path.sweeps import annealing

ITERATIONS_PER_OPERATION = 165
_GRAPH_CHANCE = 0.85
_GRAPH_SHARE = 0.15  # of a run's iterations, like the next
_WAY_CHANGING_SHARE = 0.1


def improve(
    prepared: PreparedInstance,
    solution: OperationList,
    random: np.random.Generator,
    budget: Budget,
    parameters: SearchParameters,
    remembers: bool,
) -> tuple[int, int]:
    """Replace `solution` by the best of the last stage; return the iterations and evaluations."""
    iterations = evaluations = 0

    def stage(share: float) -> Budget:
        left = budget.iterations - iterations, budget.evaluations - evaluations
        length = min(budget.length - iterations, *left, int(share * budget.length))
        best = np.full(1, UNLIMITED)
        return budget._replace(length=length, iterations=length, evaluations=left[1], best=best)

    if random.random() < _GRAPH_CHANCE or not budget.length:  # One of no length compiles all.
        first = stage(_GRAPH_SHARE)
        first = first._replace(evaluations=first.evaluations // 2)
        iterations, evaluations = tabu.improve(
            prepared.for_graph, solution, random, first, parameters, remembers
        )
    if prepared.instance.choices:  # A sweep changes no way.
        done, _ = whole_list.improve(prepared, solution, random, stage(_WAY_CHANGING_SHARE))
        iterations, evaluations = iterations + done, evaluations + done
    done = annealing.improve(prepared, solution, random, stage(1)._replace(best=budget.best))
    return iterations + done, evaluations + done
