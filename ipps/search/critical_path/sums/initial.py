"""First solutions for the objectives that add up over the parts.

Annealing forgets where it began on a small shop. On a large one it cannot reorder the parts in any
reasonable time, so the result is hardly better than the start: there, a good rule pays.
"""

import numpy as np

from ipps.model.scaled import Ints
from ipps.model.schedule import Solution
from ipps.search.critical_path.construction import Builder
from ipps.search.critical_path.operation_list import SKIPPED, OperationList, decode
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.sums.non_delay import NonDelay
from ipps.search.critical_path.sums.ranking import rank_parts, route_parts
from ipps.search.kernels.shop import new_clocks

LARGE = 300  # operations
_TRIALS = 8
_FLOW_ALLOWANCE = 1.0, 5.0  # each trial draws these three from their ranges
_LOOK_AHEAD = 0.3, 5.0  # in parts for each machine
_PRICE_TEMPERATURE = 8.0, 50.0  # in mean operation times


class RuleBuilder(Builder):
    def __init__(self, prepared: PreparedInstance) -> None:
        super().__init__(prepared)
        self._non_delay = NonDelay(prepared.shop, prepared.extensions)

    def first(self, start: Solution | None, seed: int, halt: Ints) -> OperationList:
        """On a large shop, a given start must compete with the rule."""
        solution = super().first(start, seed, halt)
        if start and self._prepared.instance.tor >= LARGE:
            return min(solution, super().first(None, seed, halt), key=self._cost)
        return solution

    def build(self, random: np.random.Generator, halt: Ints) -> OperationList:
        best = super().build(random, halt)  # It minds set-ups, which the rule does not.
        for _ in range(_TRIALS if self._prepared.instance.tor >= LARGE else 0):
            if not halt[0]:
                best = min(best, self.by_rule(random), key=self._cost)
        return best

    def by_rule(self, random: np.random.Generator) -> OperationList:
        shop, data, plans = self._prepared.shop, self._prepared.data, self._pick_plans(random)
        flow_allowance, look_ahead, temperature = np.exp(
            random.uniform(*np.log([_FLOW_ALLOWANCE, _LOOK_AHEAD, _PRICE_TEMPERATURE]).T)
        )
        work = np.bincount(shop.part_of[plans], self._work[plans]).astype(float)
        ranked, machines = np.arange(len(work), dtype=np.int64), len(shop.transport)
        rank_parts(shop, work, flow_allowance, ranked)
        option = np.full_like(self._plans, SKIPPED)
        option[plans] = 0
        ahead, soft = (
            max(1, round(look_ahead * machines)),
            temperature * max(1e-9, work.sum() / len(plans)),
        )
        place, (load, price) = np.argsort(ranked).astype(np.int64), np.zeros((2, machines))
        route_parts(
            shop, data.first_operation, work, ahead, soft, ranked, place, option, load, price
        )
        rank = np.argsort(ranked)
        for assembly in reversed(self._part_order):
            for needed in data.needs[assembly]:
                rank[needed] = min(rank[needed], rank[assembly])
        order = plans[np.argsort(rank[shop.part_of[plans]], kind="stable")]
        return self._non_delay.schedule(order, option)

    def _cost(self, solution: OperationList) -> int:
        shop = self._prepared.shop
        return decode(shop, self._prepared.extensions, solution, new_clocks(shop))


def compile_kernels(prepared: PreparedInstance) -> None:
    """Call the rule's kernels once."""
    RuleBuilder(prepared).by_rule(np.random.default_rng(0))
