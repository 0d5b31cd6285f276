"""Two-row solutions: drawing one, and decoding one into a schedule."""

from dataclasses import dataclass

import numpy as np

from ipps.model.draws import Draws
from ipps.model.feasibility import verified
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.scaled import scaled
from ipps.model.schedule import Schedule, Solution
from ipps.search.kernels.decoder import Indices, decode_rows, new_decoding, shop_of


@dataclass(frozen=True, eq=False, slots=True)
class Rows:
    """A solution as kernels take it: a priority and an option for each operation."""

    priorities: Indices
    options: Indices

    @classmethod
    def of(cls, instance: Instance, solution: Solution) -> "Rows":
        options = scaled(instance).options_named(solution.machines)
        return cls(np.array(solution.priorities, np.uint32), options.astype(np.uint32))

    def swapped(self, first: int, second: int) -> "Rows":
        priorities = self.priorities.copy()
        priorities[first], priorities[second] = priorities[second], priorities[first]
        return Rows(priorities, self.options)

    def solution(self, instance: Instance) -> Solution:
        machines = scaled(instance).machine_names(self.options.astype(np.int64))
        return Solution(self.priorities.tolist(), machines)

    def schedule(self, instance: Instance) -> Schedule:
        """The operations in the order in which the decoder took them."""
        shop = shop_of(instance, Objective.MAKESPAN)
        work = new_decoding(shop)
        decode_rows(shop, self.priorities, self.options, work)
        return scaled(instance).schedule(work.order.tolist(), self.options.tolist(), work.start)

    def checked_schedule(self, instance: Instance) -> Schedule:
        return verified(instance, self.schedule(instance))


def random_solution(instance: Instance, seed: int) -> Solution:
    """The first solution of every method that is run with this seed."""
    draws, data = Draws(f"start {seed}"), scaled(instance)
    priorities = [rank + 1 for rank in draws.shuffled(instance.tor, instance.tor)]
    ranges = map(data.options, range(instance.tor))
    options = [draws.between(choices[0], choices[-1]) for choices in ranges]
    return Solution(priorities, data.machine_names(np.array(options)))


def decode(instance: Instance, solution: Solution) -> Schedule:
    """The schedule of a solution, in the order in which the decoder took the operations."""
    solution.validate(instance)
    return Rows.of(instance, solution).checked_schedule(instance)
