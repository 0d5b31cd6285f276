"""First solutions: a noisy priority rule, with each operation put into the best gap."""

import numpy as np

from ipps.model.scaled import Ints
from ipps.model.schedule import Solution
from ipps.search.critical_path.operation_list import SKIPPED, OperationList
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.ways import by_way, pick_cheapest
from ipps.search.decoding import decode
from ipps.search.kernels.compiling import helper, is_set, kernel
from ipps.search.kernels.setups import NO_FAMILY, setup_time
from ipps.search.kernels.shop import (
    Clocks,
    Extensions,
    Floats,
    Indices,
    Shop,
    arrival,
    commit,
    earliest_after,
    end_of,
    new_clocks,
    reset,
)

_START, _END, _FAMILY = 0, 1, 2
_STAGGER = 0.7, 6  # the last part of a flow sets out this many part lengths after the first
_SLOPE_NOISE = 0.3
_WAY_NOISE = 0.02, 0.5  # each solution misjudges the ways by a share between these two


@helper
def _setups_around(
    extensions: Extensions, machine: int, before: int, operation: int, after: int
) -> tuple[int, int]:
    """For an operation between two families: the set-up out of it, and what the set-ups grow by."""
    family, setups = extensions.setups.family_of[operation], extensions.setups
    out = setup_time(setups, machine, family, after)
    into = setup_time(setups, machine, before, family)
    return out, into + out - setup_time(setups, machine, before, after)


@kernel
def _place(
    shop: Shop,
    extensions: Extensions | None,
    solution: OperationList,
    load_penalty: float,
    clocks: Clocks,
    busy: Ints,
    first_slot: Ints,
    last_slot: Ints,
    halt: Ints,
) -> None:
    """Give each operation in turn the machine and gap in which it ends first.

    `busy` holds each machine's operations, from its first slot in time order.
    """
    reset(shop, extensions, clocks)
    for operation in solution.order:
        hurried, least, chosen_slot = is_set(halt), np.inf, 0
        for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
            machine, time = shop.option_machine[option], shop.option_time[option]
            ready = arrival(shop, extensions, clocks, operation, machine)
            first, last = first_slot[machine], last_slot[machine]
            score, fitting, fitting_begin = np.inf, last, 0
            # Walk back from the last gap to the first that the part can reach.
            for slot in range(last, first - 1, -1):
                if slot < last and (hurried or busy[slot, _START] < ready + time):
                    break
                free = busy[slot - 1, _END] if slot > first else 0
                before = busy[slot - 1, _FAMILY] if slot > first else NO_FAMILY
                begin = earliest_after(
                    shop, extensions, clocks, operation, option, ready, free, before
                )
                end = end_of(shop, clocks, option, begin)
                out = added = 0
                if extensions is not None:
                    after = busy[slot, _FAMILY] if slot < last else NO_FAMILY
                    out, added = _setups_around(extensions, machine, before, operation, after)
                if slot == last or end + out <= busy[slot, _START]:
                    back = end + shop.transport[machine]
                    here = back + load_penalty * (shop.weighted_time[option] + added)
                    if here <= score:
                        score, fitting, fitting_begin = here, slot, begin
            if score < least:
                least, chosen_slot = score, fitting
                solution.option[operation], clocks.start[operation] = option, fitting_begin
        option, start = solution.option[operation], clocks.start[operation]
        machine = shop.option_machine[option]
        commit(shop, extensions, clocks, operation, option, start)
        for slot in range(last_slot[machine], chosen_slot, -1):
            for column in range(3):
                busy[slot, column] = busy[slot - 1, column]
        busy[chosen_slot, _START], busy[chosen_slot, _END] = start, clocks.machine[machine]
        if extensions is not None:
            busy[chosen_slot, _FAMILY] = extensions.setups.family_of[operation]
        last_slot[machine] += 1


def in_time_order(shop: Shop, solution: OperationList, start: Ints) -> OperationList:
    """The sort is stable, so operations that take no time keep their order."""
    done = solution.done()
    end = start[done] + shop.option_time[solution.option[done]]
    return OperationList.of(done[np.lexsort((end, start[done]))], solution.option)


class Builder:
    def __init__(self, prepared: PreparedInstance) -> None:
        self._prepared, data, shop = prepared, prepared.data, prepared.shop
        self._part_order = data.part_order() if any(data.needs) else []
        rank = np.argsort(self._part_order)[data.part_of] if self._part_order else data.part_of
        topological = np.array(data.topological_order(), np.uint32)
        self._plans: Indices = topological[np.argsort(rank[topological], kind="stable")]
        self._work = np.minimum.reduceat(shop.option_time, data.first_option[:-1])
        room = np.bincount(shop.option_machine, minlength=len(shop.transport))
        self._first_slot = np.cumsum(room) - room

    def first(self, start: Solution | None, seed: int, halt: Ints) -> OperationList:
        """The solution that a search begins from."""
        if start:
            return self._prepared.solution(decode(self._prepared.instance, start))
        return self.build(np.random.default_rng([seed]), halt)

    def build(self, random: np.random.Generator, halt: Ints) -> OperationList:
        plans = self._pick_plans(random)
        return self._placed(plans, self._urgency(plans, random), random, halt)

    def build_as_flow(self, random: np.random.Generator, halt: Ints) -> OperationList:
        """Johnson's idea: first the parts that are light on the early machines, last the heavy.

        Where routes share a direction, moves of single operations hardly ever find that order.
        """
        if self._part_order:
            return self.build(random, halt)
        shop, plans = self._prepared.shop, self._pick_plans(random)
        owner = np.repeat(np.arange(len(self._work)), np.diff(self._prepared.data.first_option))
        fastest = np.lexsort((shop.option_time, owner))[shop.first_option[plans]]
        machine, part, work = shop.option_machine[fastest], shop.part_of[plans], self._work[plans]
        part_work = np.bincount(part, work)
        so_far = np.cumsum(work) - work
        progress = (so_far - so_far[np.searchsorted(part, part)]) / (1 + part_work[part])
        stage = (np.bincount(machine, progress) / np.maximum(1, np.bincount(machine)))[machine]
        slope = np.bincount(part, work * (stage.mean() - stage)) / (1 + part_work)
        slope += random.normal(0, _SLOPE_NOISE * slope.std() + 1e-9, len(slope))
        turn = np.argsort(np.argsort(slope)) / len(slope)
        urgency = progress + turn[part] * np.exp(random.uniform(*np.log(_STAGGER)))
        return self._placed(plans, urgency, random, halt)

    def _placed(
        self, plans: Indices, urgency: Floats, random: np.random.Generator, halt: Ints
    ) -> OperationList:
        shop, order = self._prepared.shop, plans[np.argsort(urgency, kind="stable")]
        option, clocks = np.full_like(self._plans, SKIPPED), new_clocks(shop)
        load_penalty = 2 ** random.uniform(-1, 1)
        busy = np.zeros((len(shop.option_time), 3), np.int64)
        slots = self._first_slot, self._first_slot.copy()
        solution = OperationList(order, option)
        _place(shop, self._prepared.extensions, solution, load_penalty, clocks, busy, *slots, halt)
        return in_time_order(shop, solution, clocks.start)

    def _pick_plans(self, random: np.random.Generator) -> Indices:
        """The operations of cheap ways, part by part.

        A way's cost is a random blend of its time and its time weighted by machine scarcity.
        """
        choices, ways = self._prepared.choices, self._prepared.data.ways
        if choices is None or not len(ways.choice):
            return self._plans
        share, noise = random.random(), np.exp(random.uniform(*np.log(_WAY_NOISE)))
        cost = (
            1 + share * choices.weighted_work + (1 - share) * by_way(ways, self._work.astype(float))
        )
        picked = np.zeros(len(ways.within), np.int64)
        pick_cheapest(ways, cost * random.lognormal(0, noise, len(cost)), picked, 0, len(picked))
        return self._plans[ways.done(picked)[self._plans]]

    def _urgency(self, plans: Indices, random: np.random.Generator) -> Floats:
        """Least first. No part is more urgent than one that it needs."""
        shop, needs = self._prepared.shop, self._prepared.data.needs
        noise = random.uniform(0.7, 1.3, len(shop.release))
        part, work = shop.part_of[plans], self._work[plans]
        part_work = np.bincount(part, work)
        if self._prepared.is_makespan:
            through = np.zeros(len(needs), np.int64)
            np.maximum.at(through, part, np.cumsum(work))
            beyond = np.zeros(len(needs))
            for assembly in reversed(self._part_order):
                for needed in needs[assembly]:
                    ahead = beyond[assembly] + part_work[assembly] * noise[assembly]
                    beyond[needed] = max(beyond[needed], ahead)
            work_left = through[part] - np.cumsum(work) + work
            return np.asarray(-(work_left * noise[part] + beyond[part]))
        urgency = shop.reference_date * random.random() + part_work * noise / np.maximum(
            shop.weight, 1e-9
        )
        for assembly in reversed(self._part_order):
            for needed in needs[assembly]:
                urgency[needed] = min(urgency[needed], urgency[assembly])
        return np.asarray(urgency[part])
