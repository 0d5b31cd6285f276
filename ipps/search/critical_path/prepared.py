"""An instance and an objective, with the arrays, machine weights and bound that all runs share."""

from copy import copy
from functools import cached_property

import numpy as np

from ipps.model.bounds import cost_bound
from ipps.model.features import PLAIN, SHOP_LIMITS, WAYS_SETUPS_ASSEMBLIES, Feature
from ipps.model.instance import Instance
from ipps.model.objectives import Bound, Objective
from ipps.model.scaled import scaled
from ipps.model.schedule import Schedule
from ipps.model.scope import Scope
from ipps.search.critical_path.operation_list import SKIPPED, OperationList, decode
from ipps.search.critical_path.precedence import ancestor_bits
from ipps.search.critical_path.prices import load_bound, machine_prices
from ipps.search.critical_path.sweeps.mirror import Mirror, mirror_of
from ipps.search.critical_path.ways import make_choices
from ipps.search.kernels.shop import new_clocks, shop_of

# What the tabu search on the graph takes, and what it takes with sweeps to follow. All else is
# annealed as a whole, with the general start rule.
GRAPH = Scope(PLAIN | WAYS_SETUPS_ASSEMBLIES | {Feature.OVERDUE}, {Objective.MAKESPAN})
SWEEPS = Scope(GRAPH.features | SHOP_LIMITS, {Objective.MAKESPAN})
_PRICE_WEIGHT = 0.7  # at 0 every machine's time counts the same, at 1 by its price alone


class PreparedInstance:
    def __init__(self, instance: Instance, objective: Objective) -> None:
        self.instance, self.data = instance, scaled(instance)
        self.goal = self.data.goal(objective)
        prices = machine_prices(self.data)
        machine_weight = 1 + _PRICE_WEIGHT * (prices * len(prices) - 1)
        shop, extensions = shop_of(instance, objective)
        self.shop = shop._replace(
            weighted_time=shop.option_time * machine_weight[shop.option_machine]
        )
        self.extensions = None
        if extensions is not None:
            bits, first = ancestor_bits(self.data)
            self.extensions = extensions._replace(
                machine_weight=machine_weight, ancestors=bits, first_ancestor=first
            )
        self.is_makespan = objective is Objective.MAKESPAN  # Other starts must mind the dates.
        self.on_graph = GRAPH.covers(instance, objective)
        self.in_sweeps = instance.has_limits and SWEEPS.covers(instance, objective)
        # Both or neither, so that the kernels are compiled for two cases only.
        self.choices = None if self.extensions is None else make_choices(self.data, self.shop)
        self.bound = cost_bound(instance, objective)
        if Bound.MACHINE_LOADS in objective.definition.bounds:
            self.bound = max(self.bound, load_bound(self.data, prices))

    @cached_property
    def for_graph(self) -> "PreparedInstance":
        """The leanest arrays that hold all but the shared resources."""
        if self.instance.has_down_time or self.instance.has_travel:
            return self
        lean = copy(self)
        lean.shop = self.shop._replace(limits=None)
        if self.instance.features <= PLAIN | SHOP_LIMITS:
            lean.extensions = lean.choices = None
        return lean

    @cached_property
    def mirror(self) -> Mirror:
        assert self.extensions
        return mirror_of(self.data, self.shop, self.extensions)

    def solution(self, schedule: Schedule) -> OperationList:
        """For a schedule that lists its operations in an order that keeps precedence."""
        done = np.array([self.instance.index_of(entry) for entry in schedule], np.uint32)
        option = np.full(self.instance.tor, SKIPPED, np.uint32)
        for operation, entry in zip(done.tolist(), schedule, strict=True):
            options = self.data.options(operation)
            machines = self.data.option_machine[options.start : options.stop]
            option[operation] = options[
                machines.searchsorted(self.instance.machine_index[entry.machine])
            ]
        return OperationList.of(done, option)

    def schedule(self, solution: OperationList) -> Schedule:
        clocks = new_clocks(self.shop)
        decode(self.shop, self.extensions, solution, clocks)
        return self.data.schedule(solution.done().tolist(), solution.option.tolist(), clocks.start)
