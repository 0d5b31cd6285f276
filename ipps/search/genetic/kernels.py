"""The genetic algorithm's operators and its loop, compiled."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Ints
from ipps.search.kernels.compiling import helper, is_set, kernel
from ipps.search.kernels.decoder import Decoding, dispatch, place
from ipps.search.kernels.rules import NO_LIMIT
from ipps.search.kernels.shop import Extensions, Indices, Shop
from ipps.search.kernels.streams import mix

STATE = np.dtype(
    [
        (name, np.int64)
        for name in (
            "seed",
            "draws",
            "evaluations",
            "restarted_at",  # the evaluations before this population began
            "improved",  # the evaluations when it last found a new best of its own
            "population_best",
            "best",
        )
    ]
)


class Breeding(NamedTuple):
    crossover: float
    mutation: float
    reach: int  # how far along the ring a mate may be
    patience: int  # evaluations without a new best after which a population has stalled
    restarts: bool


class Population(NamedTuple):
    """Solutions on a ring. A priority row is kept as its operations, highest priority first."""

    orders: Indices  # (size, operations)
    options: Indices
    cost: Ints
    busy: NDArray[np.float64]  # breaks ties in cost; see `_busy`
    best_priorities: Indices
    best_options: Indices
    state: NDArray[Any]


class Child(NamedTuple):
    order: Indices
    priorities: Indices
    options: Indices
    inherits: NDArray[np.bool_]  # by part: whether it comes from the first parent
    choice_part: Ints  # the part of each choice


@helper
def _below(state: Any, count: Any) -> Any:
    state.draws += 1
    return np.int64(mix(state.seed, state.draws) >> np.uint64(32)) * count >> 32


@helper
def _chance(state: Any, probability: float) -> bool:
    return bool(_below(state, 2**30) < probability * 2**30)


@helper
def _random_option(shop: Shop, operation: int, state: Any) -> Any:
    first = np.int64(shop.first_option[operation])
    return first + _below(state, shop.first_option[operation + 1] - first)


@helper
def _duration(shop: Shop, option: int) -> Any:
    return shop.option_time[option] + 2 * shop.transport[shop.option_machine[option]]


@helper
def _random_individual(shop: Shop, child: Child, loads: Ints, state: Any) -> None:
    """A random order. Each operation takes a fast machine, counting some of its load so far."""
    for position in range(len(child.order)):
        other = _below(state, position + 1)
        child.order[position] = child.order[other]
        child.order[other] = position
    for machine in range(len(loads)):
        loads[machine] = 0
    load_weight = _below(state, 100) / 100
    for operation in child.order:
        chosen = _random_option(shop, operation, state)
        if _chance(state, 0.9):
            least = np.inf
            for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
                score = _duration(shop, option) + load_weight * loads[shop.option_machine[option]]
                if score < least:
                    least, chosen = score, np.int64(option)
        child.options[operation] = chosen
        loads[shop.option_machine[chosen]] += shop.option_time[chosen]
    for entry in range(len(child.order), len(child.options)):
        child.options[entry] = _random_option(shop, entry, state)


@helper
def _beats(cost: int, busy: float, population: Population, member: int) -> bool:
    other = population.cost[member]
    return bool(cost < other or (cost == other and busy <= population.busy[member]))


@helper
def _mate(population: Population, member: int, reach: int, state: Any) -> int:
    """The better of a neighbour on the left and one on the right."""
    size = len(population.cost)
    left: int = (member - 1 - _below(state, reach)) % size
    right: int = (member + 1 + _below(state, reach)) % size
    return (
        left if _beats(population.cost[left], population.busy[left], population, right) else right
    )


@helper
def _cross(shop: Shop, population: Population, first: int, second: int, child: Child) -> None:
    """Some parts keep their places, machines and ways; the others follow the second parent."""
    donor = 0
    for position in range(len(child.order)):
        operation, parent = population.orders[first, position], first
        if not child.inherits[shop.part_of[operation]]:
            while child.inherits[shop.part_of[population.orders[second, donor]]]:
                donor += 1
            operation, parent = population.orders[second, donor], second
            donor += 1
        child.order[position] = operation
        child.options[operation] = population.options[parent, operation]
    for choice, part in enumerate(child.choice_part):
        entry, parent = len(child.order) + choice, first if child.inherits[part] else second
        child.options[entry] = population.options[parent, entry]


@helper
def _mutate(shop: Shop, child: Child, state: Any) -> None:
    """Move one operation in the order, or give it the faster of two random machines, or both.

    Where there are choices, one of them may take another way instead.
    """
    count, choices = len(child.order), len(child.options) - len(child.order)
    if choices and _below(state, count + 2 * choices) >= count:
        entry = count + _below(state, choices)
        first, ways = (
            shop.first_option[entry],
            shop.first_option[entry + 1] - shop.first_option[entry],
        )
        onward = np.int64(child.options[entry] - first) + 1 + _below(state, np.int64(ways) - 1)
        child.options[entry] = np.int64(first) + onward % np.int64(ways)
        return
    kind = _below(state, 3)
    position = _below(state, count)
    operation = child.order[position]
    if kind != 0:
        one, other = _random_option(shop, operation, state), _random_option(shop, operation, state)
        current = child.options[operation]
        faster = other != current and _duration(shop, other) < _duration(shop, one)
        child.options[operation] = other if faster or one == current else one
    if kind != 1:
        target = _below(state, count)
        step = 1 if target > position else -1
        for index in range(position, target, step):
            child.order[index] = child.order[index + step]
        child.order[target] = operation


@helper
def _busy(work: Decoding) -> float:
    """Among equal costs, prefer machines that finish early: it leaves room for the next gain."""
    total = 0.0
    for free in work.clocks.machine:
        total += float(free) * free
    return total


@helper
def _store_child(population: Population, member: int, child: Child, work: Decoding) -> None:
    """Store the child in order of start time, which decodes to the same schedule.

    A place in the row then means about the same time in both parents of a crossover.
    """
    start = work.clocks.start
    for position in range(len(work.order)):
        operation, index = work.order[position], position
        while index and start[population.orders[member, index - 1]] > start[operation]:
            population.orders[member, index] = population.orders[member, index - 1]
            index -= 1
        population.orders[member, index] = operation
    for entry in range(len(child.options)):
        population.options[member, entry] = child.options[entry]


@kernel
def evolve(
    shop: Shop,
    extensions: Extensions | None,
    breeding: Breeding,
    population: Population,
    child: Child,
    work: Decoding,
    until: int,
    halt: Ints,
) -> bool:
    """Breed until a new best, or `until` evaluations in all. False if stalled for good.

    Each member in turn has a child with a neighbour, and gives way to it unless it is worse.
    Good genes spread slowly along the ring, which keeps the population diverse.
    The very first child is whatever the caller put in `child`.
    """
    state, count = population.state[0], len(child.order)
    while state.evaluations < until and not (state.evaluations and is_set(halt)):
        if state.evaluations - state.improved >= breeding.patience:
            if not breeding.restarts:
                return False
            state.restarted_at = state.improved = state.evaluations
            state.population_best = NO_LIMIT
        generation, member = divmod(state.evaluations - state.restarted_at, len(population.cost))
        if generation:
            crosses = _chance(state, breeding.crossover)
            for part in range(len(child.inherits)):
                child.inherits[part] = not crosses or _chance(state, 0.5)
            _cross(
                shop, population, member, _mate(population, member, breeding.reach, state), child
            )
            mutates = not crosses or _chance(state, breeding.mutation)
            while mutates:
                _mutate(shop, child, state)
                mutates = _chance(state, 0.4)
        elif state.evaluations:
            _random_individual(shop, child, work.clocks.machine, state)

        for position in range(count):
            child.priorities[child.order[position]] = count - position
        dispatch(shop, extensions, child.priorities, work)
        cost, busy = place(shop, extensions, child.options, work), _busy(work)
        state.evaluations += 1
        if not generation or _beats(cost, busy, population, member):
            population.cost[member], population.busy[member] = cost, busy
            _store_child(population, member, child, work)
        if cost < state.population_best:
            state.population_best, state.improved = cost, state.evaluations
        if cost < state.best:
            state.best = cost
            for operation in range(count):
                population.best_priorities[operation] = child.priorities[operation]
            for entry in range(len(child.options)):
                population.best_options[entry] = child.options[entry]
            break
    return True
