"""Annealing a large shop one window of time after another, so that a move decodes only a window.

What comes before a window is fixed, and what follows is only estimated. So the whole listing is
decoded after each window, and a window that made it worse is undone.
"""

from typing import Any

import numpy as np

from ipps.model.features import PLAIN, WAYS_SETUPS_ASSEMBLIES
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.scaled import Ints
from ipps.model.scope import Scope
from ipps.search.critical_path.allowance import UNLIMITED, Allowance
from ipps.search.critical_path.construction import in_time_order
from ipps.search.critical_path.listing import SKIPPED, Listing, decode
from ipps.search.critical_path.problem import Problem
from ipps.search.critical_path.sums.annealing import Exits, Setting, anneal
from ipps.search.critical_path.ways import NO_WAY
from ipps.search.kernels.shop import Clocks, Indices, new_clocks, packed

WINDOWS = Scope(PLAIN | WAYS_SETUPS_ASSEMBLIES, {Objective.FLOW_TIME, Objective.TARDINESS})
_NARROWEST = 200  # operations
_PER_MACHINE = 10
_FEWEST_ITERATIONS, _FULL_ITERATIONS = 100, 300  # for each operation of a window
_TOLL = 0.3  # the share of a machine's delay that is taken to reach the later parts
_BEND = 0.5  # a delay of one mean operation costs this much more than its share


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


def _clocks_after(problem: Problem, listing: Listing, place: int) -> Clocks:
    clocks = new_clocks(problem.shop)
    decode(problem.shop, problem.wider, Listing(listing.order[:place], listing.option), clocks)
    return clocks


def _window(problem: Problem, listing: Listing, low: int, high: int) -> tuple[Setting, Indices]:
    """The places from `low` up to `high` as a shop of their own, and its skipped operations."""
    shop, wider, choices, done = problem.shop, problem.wider, problem.choices, listing.done()
    before, after, end = (_clocks_after(problem, listing, at) for at in (low, high, len(done)))
    parts = np.unique(shop.part_of[done[low:high]])
    earlier, later = np.unique(shop.part_of[done[:low]]), np.unique(shop.part_of[done[high:]])
    number = np.zeros(len(shop.release), np.uint32)
    number[parts] = np.arange(len(parts))
    release = np.maximum(shop.release, before.part)[parts]

    skipped = listing.order[len(done) :]
    if wider is not None and choices is not None:
        inside, needs = set(parts.tolist()), [problem.data.needs[part] for part in parts]
        for index, needed in enumerate(needs):
            release[index] = max([release[index], *before.part[list(needed)]])
        first_need, need = packed([[int(number[n]) for n in ns if n in inside] for ns in needs])
        wider = wider._replace(first_need=first_need, need=need)
        # Only a part that lies wholly inside can change its ways.
        is_whole = np.isin(shop.part_of, np.setdiff1d(parts, np.union1d(earlier, later)))
        of_operation = _fixed(np.where(is_whole, choices.ways.of_operation, NO_WAY))
        choices = choices._replace(ways=choices.ways._replace(of_operation=of_operation))
        skipped = skipped[is_whole[skipped]]

    weight_waiting = shop.weight[later][end.part[later] >= shop.due[later]].sum()
    mean_time = max(1.0, float(shop.option_time[listing.options_taken()].mean()))
    exits = Exits(after.machine, _TOLL * weight_waiting / len(after.machine), _BEND / mean_time)
    shop = shop._replace(
        part_of=number[shop.part_of],
        release=_fixed(release),
        # A part that goes on after the window is taken to need as long for the rest as now.
        due=_fixed((shop.due - end.part + after.part)[parts]),
        weight=_fixed(shop.weight[parts]),
    )
    clocks = new_clocks(shop)._replace(opening=before.machine, opening_family=before.family)
    return Setting(shop, wider, choices, clocks, exits), skipped


def improve(
    problem: Problem, listing: Listing, random: np.random.Generator, allowance: Allowance
) -> tuple[int, int]:
    """Replace `listing` by the best solution met; return the iterations and evaluations."""
    shop, width, clocks = problem.shop, _width(problem.instance), new_clocks(problem.shop)
    allowance.best[0] = decode(shop, problem.wider, listing, clocks)
    best = in_time_order(shop, listing, clocks.start)
    budget = min(allowance.length, allowance.iterations, allowance.evaluations)
    # The windows overlap by half. A short run takes a stretch of them, from a random one.
    stride = width // 2
    lows = np.arange(-random.integers(stride), len(best.done()) - stride, stride)
    lows = np.roll(lows, random.integers(max(1, len(lows))))
    lows = lows[: max(1, budget // (_FEWEST_ITERATIONS * width))]
    spent = 0
    for index, edge in enumerate(lows.tolist()):
        if allowance.halt[0] or allowance.cancelled[0] or allowance.best[0] <= allowance.bound:
            break
        done, length = best.done(), (budget - spent) // (len(lows) - index)
        low, high = min(max(0, edge), len(done) - 1), min(edge + width, len(done))
        setting, skipped = _window(problem, best, low, high)
        window = Listing(np.concatenate([done[low:high], skipped]), best.option.copy())
        share = allowance._replace(length=length, bound=-UNLIMITED, best=np.zeros(1, np.int64))
        spent += anneal(setting, window, high - low, random, share, _FULL_ITERATIONS * width)
        annealed = window.order[window.option[window.order] != SKIPPED]
        trial = Listing.of(np.concatenate([done[:low], annealed, done[high:]]), window.option)
        if (cost := decode(shop, problem.wider, trial, clocks)) <= allowance.best[0]:
            allowance.best[0], best = cost, in_time_order(shop, trial, clocks.start)
    listing.order[:], listing.option[:] = best
    return spent, spent
