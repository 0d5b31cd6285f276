"""The value of a solution and nothing else, quickly enough for a search in plain Python."""

import threading
from collections.abc import Callable
from contextvars import ContextVar
from functools import lru_cache
from operator import getitem

import numpy as np

from ipps.errors import InputError
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.scaled import scaled
from ipps.model.schedule import Solution
from ipps.search.kernels.decoder import decode_rows, new_decoding
from ipps.search.kernels.shop import shop_of

# Set while a user's method runs, so that its evaluations are counted and limited like ours.
on_evaluation: ContextVar[Callable[[], None]] = ContextVar("on_evaluation", default=lambda: None)


class Evaluator(threading.local):
    """Each thread gets its own scratch space."""

    def __init__(self, instance: Instance, objective: Objective) -> None:
        data = scaled(instance)
        self._instance, self._goal = instance, data.goal(objective)
        self._shop = shop_of(instance, objective)
        self._work = new_decoding(self._shop[0])
        self._ranks = frozenset(range(1, instance.tor + 1))
        names = data.machine_names(np.arange(len(data.option_time)))
        # By entry of `Rows.options`: the number that each machine or way has there.
        self._numbers = [{names[o]: o for o in data.options(n)} for n in range(instance.tor)]
        for choice, first in zip(instance.choices, data.ways.first_way.tolist(), strict=False):
            self._numbers.append({w: len(names) + first + n for n, w in enumerate(choice.ways)})

    def __call__(self, solution: Solution) -> float:
        priorities, names = solution.priorities, (*solution.machines, *solution.ways)
        # The kernel trusts its rows. `validate` is slow, so it only explains a refusal.
        fits = len(priorities) == len(solution.machines) == len(self._ranks)
        if not (fits and len(names) == len(self._numbers) and self._ranks == set(priorities)):
            solution.validate(self._instance)
        try:
            options = np.fromiter(map(getitem, self._numbers, names), np.uint32)
        except KeyError:
            solution.validate(self._instance)
            raise
        ranks = np.fromiter(priorities, np.uint32)
        return self._goal.value(decode_rows(*self._shop, ranks, options, self._work))


@lru_cache(maxsize=8)
def evaluator(instance: Instance, objective: str) -> Evaluator:
    return Evaluator(instance, Objective.parse(objective))


def evaluate(instance: Instance, solution: Solution, objective: str) -> float:
    if not (isinstance(instance, Instance) and isinstance(solution, Solution)):
        given = f"{type(instance).__name__} and {type(solution).__name__}"
        raise InputError(f"evaluate takes an Instance and a Solution, not {given}")
    on_evaluation.get()()
    return evaluator(instance, objective)(solution)
