"""First solutions for the objectives that add up over the parts.

Annealing forgets where it began on a small shop. On a large one it cannot reorder the parts in any
reasonable time, so the result is hardly better than the start: there, a good rule pays.
"""

import numpy as np

from ipps.model.scaled import Ints
from ipps.model.schedule import Solution
from ipps.search.critical_path.construction import Builder
from ipps.search.critical_path.listing import SKIPPED, Listing, decode
from ipps.search.critical_path.problem import Problem
from ipps.search.critical_path.sums.non_delay import NonDelay
from ipps.search.critical_path.sums.ranking import rank_parts, route_parts
from ipps.search.kernels.shop import new_clocks

LARGE = 300  # operations
_TRIALS = 8
_LEAD = 1.0, 5.0  # each trial draws these three from their ranges
_SIGHT = 0.3, 5.0  # in parts for each machine
_SOFTNESS = 8.0, 50.0  # in mean operation times


class RuleBuilder(Builder):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._non_delay = NonDelay(problem.shop, problem.wider)

    def first(self, start: Solution | None, seed: int, halt: Ints) -> Listing:
        """On a large shop, a given start must compete with the rule."""
        listing = super().first(start, seed, halt)
        if start and self._problem.instance.tor >= LARGE:
            return min(listing, super().first(None, seed, halt), key=self._cost)
        return listing

    def build(self, random: np.random.Generator, halt: Ints) -> Listing:
        best = super().build(random, halt)  # It minds set-ups, which the rule does not.
        for _ in range(_TRIALS if self._problem.instance.tor >= LARGE else 0):
            if not halt[0]:
                best = min(best, self.by_rule(random), key=self._cost)
        return best

    def by_rule(self, random: np.random.Generator) -> Listing:
        shop, data, plans = self._problem.shop, self._problem.data, self._pick_plans(random)
        lead, sight, softness = np.exp(random.uniform(*np.log([_LEAD, _SIGHT, _SOFTNESS]).T))
        work = np.bincount(shop.part_of[plans], self._work[plans]).astype(float)
        ranked, machines = np.arange(len(work), dtype=np.int64), len(shop.transport)
        rank_parts(shop, work, lead, ranked)
        option = np.full_like(self._plans, SKIPPED)
        option[plans] = 0
        ahead, soft = max(1, round(sight * machines)), softness * max(1e-9, work.sum() / len(plans))
        place, (load, price) = np.argsort(ranked).astype(np.int64), np.zeros((2, machines))
        route_parts(
            shop, data.first_operation, work, ahead, soft, ranked, place, option, load, price
        )
        rank = np.argsort(ranked)
        for user in reversed(self._part_order):
            for needed in data.needs[user]:
                rank[needed] = min(rank[needed], rank[user])
        order = plans[np.argsort(rank[shop.part_of[plans]], kind="stable")]
        return self._non_delay.schedule(order, option)

    def _cost(self, listing: Listing) -> int:
        shop = self._problem.shop
        return decode(shop, self._problem.wider, listing, new_clocks(shop))


def rehearse(problem: Problem) -> None:
    """Call the rule's kernels once."""
    RuleBuilder(problem).by_rule(np.random.default_rng(0))
