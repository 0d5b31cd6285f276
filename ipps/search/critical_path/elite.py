"""The elite: a few good solutions that are kept apart from each other, and their children."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.critical_path.construction import in_time_order
from ipps.search.critical_path.makespan.parameters import DEFAULT_PARAMETERS, SearchParameters
from ipps.search.critical_path.operation_list import SKIPPED, OperationList, decode
from ipps.search.critical_path.prepared import PreparedInstance
from ipps.search.critical_path.ways import NO_WAY, Choices
from ipps.search.kernels.compiling import kernel
from ipps.search.kernels.shop import Indices, Shop, new_clocks

# Machines mixed evenly would upset the loads, which a run then spends its length on mending.
_MACHINE_MIXING = 0.4


@dataclass(frozen=True, eq=False)
class Member:
    solution: OperationList  # in time order
    cost: int
    weighted_work: float  # breaks ties: of two equal schedules, the one with more room to improve
    genes: Indices  # each operation's option, and then its predecessor on the machine
    parameters: SearchParameters  # of the run that found it

    @classmethod
    def of(
        cls,
        prepared: PreparedInstance,
        solution: OperationList,
        parameters: SearchParameters = DEFAULT_PARAMETERS,
    ) -> "Member":
        shop, clocks = prepared.shop, new_clocks(prepared.shop)
        cost = decode(shop, prepared.extensions, solution, clocks)
        solution = in_time_order(shop, solution, clocks.start)
        if prepared.instance.resources:  # In time order, the units may be shared out better.
            cost = decode(shop, prepared.extensions, solution, clocks)
        order, option = solution.done(), solution.option
        queues = order[np.argsort(shop.option_machine[option[order]], kind="stable")]
        before = np.zeros_like(option)
        before[queues] = np.roll(queues, 1)
        weighted_work = float(shop.weighted_time[solution.options_taken()].sum())
        return cls(solution, cost, weighted_work, np.concatenate([option, before]), parameters)


def distances(members: Sequence[Member]) -> Ints:
    """For each two members, the number of traits in which they differ."""
    genes = np.array([member.genes for member in members])
    return np.array([np.count_nonzero(genes != row, axis=1) for row in genes])


def survivors(members: Sequence[Member], size: int, spacing: float) -> list[Member]:
    """The best members that lie at least `spacing` apart, best first; then the most remote."""
    ranked = sorted(members, key=lambda member: (member.cost, member.weighted_work))
    apart = distances(ranked)
    kept, nearest = [0], apart[0].astype(float)
    while len(kept) < min(size, len(ranked)):
        nearest[kept[-1]] = -1
        kept.append(int(np.argmax(np.minimum(nearest, max(1.0, spacing)))))
        nearest = np.minimum(nearest, apart[kept[-1]])
    return [ranked[index] for index in sorted(kept)]


@kernel
def _give_places(shop: Shop, by_precedence: Indices, solution: OperationList, place: Ints) -> None:
    """Give each skipped operation the place of its last predecessor, or of its part's first."""
    for operation in by_precedence:
        if solution.option[operation] == SKIPPED:
            first, end = shop.first_predecessor[operation], shop.first_predecessor[operation + 1]
            for arc in range(first, end):
                place[operation] = max(place[operation], place[shop.predecessor[arc]])


class PathRelinking:
    def __init__(self, prepared: PreparedInstance) -> None:
        self._prepared, ways = prepared, prepared.data.ways
        outermost = list(range(len(ways.within)))
        for choice, within in enumerate(ways.within.tolist()):
            if within != NO_WAY:
                outermost[choice] = outermost[ways.choice[within]]
        # By operation; one that is always done gets any choice, and it is not read.
        self._outermost = np.append(np.array(outermost, int)[ways.choice], 0)[ways.of_operation]

    def relink(
        self, one: OperationList, other: OperationList, random: np.random.Generator
    ) -> OperationList:
        """A solution on a path between two others, nearer to the first.

        Each operation's place is the same weighted mean of its places in the two, so precedence,
        which both listings keep, is kept. The weight is also the chance of taking `one`'s ways
        for an outermost choice, with all that lies inside. Fewer machines come from `other`.
        """
        percent = random.integers(50, 80)
        from_one = random.uniform(0, 100, len(one.order)) >= _MACHINE_MIXING * (100 - percent)
        choices = self._prepared.choices
        if choices is None or not len(choices.weighted_work):
            places = percent * np.argsort(one.order) + (100 - percent) * np.argsort(other.order)
            order = np.argsort(places, kind="stable").astype(np.uint32)
            return OperationList(order, np.where(from_one, one.option, other.option))

        ways_from_one = random.integers(100, size=len(choices.picked)) < percent
        in_both = (one.option != SKIPPED) & (other.option != SKIPPED)
        from_one = np.where(in_both, from_one, ways_from_one[self._outermost])
        option = np.where(from_one, one.option, other.option)
        places = percent * len(other.done()) * self._places(one, choices)
        places += (100 - percent) * len(one.done()) * self._places(other, choices)
        done = choices.by_precedence[option[choices.by_precedence] != SKIPPED]
        return OperationList.of(done[np.argsort(places[done], kind="stable")], option)

    def _places(self, solution: OperationList, choices: Choices) -> Ints:
        shop, place = self._prepared.shop, np.argsort(solution.order)
        opening = np.minimum.reduceat(place, choices.first_operation[:-1])
        place = np.where(solution.option == SKIPPED, opening[shop.part_of], place)
        _give_places(shop, choices.by_precedence, solution, place)
        return place
