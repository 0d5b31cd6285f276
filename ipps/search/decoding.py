"""Solutions in rows: drawing one, and decoding one into a schedule."""

from dataclasses import dataclass

import numpy as np

from ipps.model.draws import Draws
from ipps.model.feasibility import verified
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.scaled import Ints, scaled
from ipps.model.schedule import Schedule, Solution
from ipps.search.kernels.decoder import decode_rows, new_decoding
from ipps.search.kernels.shop import Indices, shop_of


@dataclass(frozen=True, eq=False, slots=True)
class Rows:
    """A solution as kernels take it: a priority and an option for each operation.

    After those, `options` has an entry for each choice; see `kernels.decoder`.
    """

    priorities: Indices
    options: Indices

    @classmethod
    def of(cls, instance: Instance, solution: Solution) -> "Rows":
        data = scaled(instance)
        ways = len(data.option_time) + data.ways_named(solution.ways)
        options = np.concatenate([data.options_named(solution.machines), ways])
        return cls(np.array(solution.priorities, np.uint32), options.astype(np.uint32))

    @property
    def machine_options(self) -> Indices:
        return self.options[: len(self.priorities)]

    def ways(self, instance: Instance) -> Ints:
        """The way of each choice, numbered as in `Scaled.ways`."""
        picked = self.options[len(self.priorities) :].astype(np.int64)
        return picked - len(scaled(instance).option_time)

    def swapped(self, first: int, second: int) -> "Rows":
        priorities = self.priorities.copy()
        priorities[first], priorities[second] = priorities[second], priorities[first]
        return Rows(priorities, self.options)

    def solution(self, instance: Instance) -> Solution:
        data = scaled(instance)
        machines = data.machine_names(self.machine_options.astype(np.int64))
        return Solution(self.priorities.tolist(), machines, data.way_names(self.ways(instance)))

    def cost(self, instance: Instance, objective: Objective) -> int:
        """The solution's value as a whole number; see `Goal`."""
        shop, extensions = shop_of(instance, objective)
        return decode_rows(shop, extensions, self.priorities, self.options, new_decoding(shop))

    def schedule(self, instance: Instance) -> Schedule:
        """The operations that are done, in the order in which the decoder took them."""
        shop, extensions = shop_of(instance, Objective.MAKESPAN)
        work = new_decoding(shop)
        decode_rows(shop, extensions, self.priorities, self.options, work)
        order = (
            work.order[work.taken[extensions.required_way[work.order]]]
            if extensions
            else work.order
        )
        return scaled(instance).schedule(order.tolist(), self.options.tolist(), work.clocks.start)

    def checked_schedule(self, instance: Instance) -> Schedule:
        return verified(instance, self.schedule(instance))


def random_solution(instance: Instance, seed: int) -> Solution:
    """Random priorities, machines and ways. The paper's search starts from it with this seed."""
    draws, data = Draws(f"start {seed}"), scaled(instance)
    priorities = [rank + 1 for rank in draws.shuffled(instance.tor, instance.tor)]
    ranges = map(data.options, range(instance.tor))
    options = [draws.between(choices[0], choices[-1]) for choices in ranges]
    ways = [choice.ways[draws.between(0, len(choice.ways) - 1)] for choice in instance.choices]
    return Solution(priorities, data.machine_names(np.array(options)), ways)


def decode(instance: Instance, solution: Solution) -> Schedule:
    """The schedule of a solution, in the order in which the decoder took the operations."""
    solution.validate(instance)
    return Rows.of(instance, solution).checked_schedule(instance)
