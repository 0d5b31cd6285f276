"""Annealing a large shop one window of time after another, so that a move decodes only a window.

What comes before a window is fixed, and what follows is only estimated. So the whole solution is
decoded after each window, and a window that made it worse is undone.
"""

from typing import Any

import numpy as np

from ipps.model.features import PLAIN, SHOP_LIMITS, WAYS_SETUPS_ASSEMBLIES, Feature
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.scaled import Ints
from ipps.model.scope import Scope
from ipps.search.critical_path.budget import UNLIMITED, Budget
from ipps.search.critical_path.construction import in_time_order
from ipps.search.critical_path.operation_list import SKIPPED, OperationList, decode
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.sums.annealing import Subproblem, WindowPenalty, anneal
from ipps.search.critical_path.ways import NO_WAY
from ipps.search.kernels.shop import Clocks, Indices, new_clocks, packed

WINDOWS = Scope(
    PLAIN | WAYS_SETUPS_ASSEMBLIES | SHOP_LIMITS | {Feature.OVERDUE},
    {Objective.FLOW_TIME, Objective.TARDINESS},
)
_NARROWEST = 200  # operations
_PER_MACHINE = 10
_FEWEST_ITERATIONS, _FULL_ITERATIONS = 100, 300  # for each operation of a window
_LINEAR = 0.3  # the share of a machine's delay that is taken to reach the later parts
_QUADRATIC = 0.5  # a delay of one mean operation costs this much more than its share


def _width(instance: Instance) -> int:
    return max(_NARROWEST, _PER_MACHINE * len(instance.machines))


def suits(instance: Instance, objective: Objective) -> bool:
    """Windows pay sooner where parts arrive over time: a change then fades instead of adding up."""
    load = instance.total_min_time / len(instance.machines)
    arrivals = max(part.release for part in instance.parts) > load / 2
    is_large = instance.tor >= (4 if arrivals else 10) * _width(instance)
    return is_large and WINDOWS.covers(instance, objective)


def _fixed(array: Any) -> Ints:
    """Read-only like the whole shop's, or Numba would compile the annealing a second time."""
    fixed = np.array(array, np.int64)
    fixed.flags.writeable = False
    return fixed


def _clocks_after(prepared: PreparedInstance, solution: OperationList, place: int) -> Clocks:
    clocks = new_clocks(prepared.shop)
    decode(
        prepared.shop,
        prepared.extensions,
        OperationList(solution.order[:place], solution.option),
        clocks,
    )
    return clocks


def _window(
    prepared: PreparedInstance, solution: OperationList, low: int, high: int
) -> tuple[Subproblem, Indices]:
    """The places from `low` up to `high` as a shop of their own, and its skipped operations."""
    shop, extensions, choices, done = (
        prepared.shop,
        prepared.extensions,
        prepared.choices,
        solution.done(),
    )
    before, after, end = (_clocks_after(prepared, solution, at) for at in (low, high, len(done)))
    parts = np.unique(shop.part_of[done[low:high]])
    earlier, later = np.unique(shop.part_of[done[:low]]), np.unique(shop.part_of[done[high:]])
    number = np.zeros(len(shop.release), np.uint32)
    number[parts] = np.arange(len(parts))
    release = np.maximum(shop.release, before.part)[parts]

    skipped = solution.order[len(done) :]
    if extensions is not None and choices is not None:
        inside, needs = set(parts.tolist()), [prepared.data.needs[part] for part in parts]
        for index, needed in enumerate(needs):
            release[index] = max([release[index], *before.part[list(needed)]])
        first_component, need = packed(
            [[int(number[n]) for n in ns if n in inside] for ns in needs]
        )
        extensions = extensions._replace(first_component=first_component, component=need)
        # Only a part that lies wholly inside can change its ways.
        is_whole = np.isin(shop.part_of, np.setdiff1d(parts, np.union1d(earlier, later)))
        of_operation = _fixed(np.where(is_whole, choices.ways.of_operation, NO_WAY))
        choices = choices._replace(ways=choices.ways._replace(of_operation=of_operation))
        skipped = skipped[is_whole[skipped]]

    weight_waiting = shop.weight[later][end.part[later] >= shop.reference_date[later]].sum()
    mean_time = max(1.0, float(shop.option_time[solution.options_taken()].mean()))
    penalty = WindowPenalty(
        after.machine, _LINEAR * weight_waiting / len(after.machine), _QUADRATIC / mean_time
    )
    shop = shop._replace(
        part_of=number[shop.part_of],
        release=_fixed(release),
        # A part that goes on after the window is taken to need as long for the rest as now.
        reference_date=_fixed((shop.reference_date - end.part + after.part)[parts]),
        weight=_fixed(shop.weight[parts]),
    )
    clocks = new_clocks(shop)._replace(initially_free=before.machine, initial_family=before.family)
    if clocks.limits and before.limits:
        clocks.limits.initial_unit[:] = before.limits.unit
        clocks.limits.initial_place[:] = before.limits.place[parts]
    return Subproblem(shop, extensions, choices, clocks, penalty), skipped


def improve(
    prepared: PreparedInstance, solution: OperationList, random: np.random.Generator, budget: Budget
) -> tuple[int, int]:
    """Replace `solution` by the best solution met; return the iterations and evaluations."""
    shop, width, clocks = prepared.shop, _width(prepared.instance), new_clocks(prepared.shop)
    budget.best[0] = decode(shop, prepared.extensions, solution, clocks)
    best = in_time_order(shop, solution, clocks.start)
    iterations = min(budget.length, budget.iterations, budget.evaluations)
    # The windows overlap by half. A short run takes a stretch of them, from a random one.
    stride = width // 2
    lows = np.arange(-random.integers(stride), len(best.done()) - stride, stride)
    lows = np.roll(lows, random.integers(max(1, len(lows))))
    lows = lows[: max(1, iterations // (_FEWEST_ITERATIONS * width))]
    spent = 0
    for index, edge in enumerate(lows.tolist()):
        if budget.halt[0] or budget.cancelled[0] or budget.best[0] <= budget.bound:
            break
        done, length = best.done(), (iterations - spent) // (len(lows) - index)
        low, high = min(max(0, edge), len(done) - 1), min(edge + width, len(done))
        setting, skipped = _window(prepared, best, low, high)
        window = OperationList(np.concatenate([done[low:high], skipped]), best.option.copy())
        share = budget._replace(length=length, bound=-UNLIMITED, best=np.zeros(1, np.int64))
        spent += anneal(setting, window, high - low, random, share, _FULL_ITERATIONS * width)
        annealed = window.order[window.option[window.order] != SKIPPED]
        trial = OperationList.of(np.concatenate([done[:low], annealed, done[high:]]), window.option)
        if (cost := decode(shop, prepared.extensions, trial, clocks)) <= budget.best[0]:
            budget.best[0], best = cost, in_time_order(shop, trial, clocks.start)
    solution.order[:], solution.option[:] = best
    return spent, spent
