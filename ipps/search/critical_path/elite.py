"""The elite: a few good solutions that are kept apart from each other, and their children."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.critical_path.construction import in_time_order
from ipps.search.critical_path.listing import SKIPPED, Listing, decode
from ipps.search.critical_path.makespan.temper import USUAL, Temper
from ipps.search.critical_path.problem import Problem
from ipps.search.critical_path.ways import NO_WAY, Choices
from ipps.search.kernels.compiling import kernel
from ipps.search.kernels.shop import Indices, Shop, new_clocks

# Machines mixed evenly would upset the loads, which a run then spends its length on mending.
_MACHINE_MIXING = 0.4


@dataclass(frozen=True, eq=False)
class Member:
    listing: Listing  # in time order
    cost: int
    burden: float  # breaks ties: of two equal schedules, the one with more room to improve
    traits: Indices  # each operation's option, and then its predecessor on the machine
    temper: Temper  # of the run that found it

    @classmethod
    def of(cls, problem: Problem, listing: Listing, temper: Temper = USUAL) -> "Member":
        shop, clocks = problem.shop, new_clocks(problem.shop)
        cost = decode(shop, problem.wider, listing, clocks)
        listing = in_time_order(shop, listing, clocks.start)
        order, option = listing.done(), listing.option
        queues = order[np.argsort(shop.option_machine[option[order]], kind="stable")]
        before = np.zeros_like(option)
        before[queues] = np.roll(queues, 1)
        burden = float(shop.option_burden[listing.options_taken()].sum())
        return cls(listing, cost, burden, np.concatenate([option, before]), temper)


def distances(members: Sequence[Member]) -> Ints:
    """For each two members, the number of traits in which they differ."""
    traits = np.array([member.traits for member in members])
    return np.array([np.count_nonzero(traits != row, axis=1) for row in traits])


def survivors(members: Sequence[Member], size: int, spacing: float) -> list[Member]:
    """The best members that lie at least `spacing` apart, best first; then the most remote."""
    ranked = sorted(members, key=lambda member: (member.cost, member.burden))
    apart = distances(ranked)
    kept, nearest = [0], apart[0].astype(float)
    while len(kept) < min(size, len(ranked)):
        nearest[kept[-1]] = -1
        kept.append(int(np.argmax(np.minimum(nearest, max(1.0, spacing)))))
        nearest = np.minimum(nearest, apart[kept[-1]])
    return [ranked[index] for index in sorted(kept)]


@kernel
def _give_places(shop: Shop, by_precedence: Indices, listing: Listing, place: Ints) -> None:
    """Give each skipped operation the place of its last predecessor, or of its part's first."""
    for operation in by_precedence:
        if listing.option[operation] == SKIPPED:
            first, end = shop.first_predecessor[operation], shop.first_predecessor[operation + 1]
            for arc in range(first, end):
                place[operation] = max(place[operation], place[shop.predecessor[arc]])


class Breeder:
    def __init__(self, problem: Problem) -> None:
        self._problem, ways = problem, problem.data.ways
        outermost = list(range(len(ways.within)))
        for choice, within in enumerate(ways.within.tolist()):
            if within != NO_WAY:
                outermost[choice] = outermost[ways.choice[within]]
        # By operation; one that is always done gets any choice, and it is not read.
        self._outermost = np.append(np.array(outermost, int)[ways.choice], 0)[ways.of_operation]

    def relink(self, one: Listing, other: Listing, random: np.random.Generator) -> Listing:
        """A solution on a path between two others, nearer to the first.

        Each operation's place is the same weighted mean of its places in the two, so precedence,
        which both listings keep, is kept. The weight is also the chance of taking `one`'s ways
        for an outermost choice, with all that lies inside. Fewer machines come from `other`.
        """
        percent = random.integers(50, 80)
        from_one = random.uniform(0, 100, len(one.order)) >= _MACHINE_MIXING * (100 - percent)
        choices = self._problem.choices
        if choices is None or not len(choices.burden):
            places = percent * np.argsort(one.order) + (100 - percent) * np.argsort(other.order)
            order = np.argsort(places, kind="stable").astype(np.uint32)
            return Listing(order, np.where(from_one, one.option, other.option))

        ways_from_one = random.integers(100, size=len(choices.picked)) < percent
        in_both = (one.option != SKIPPED) & (other.option != SKIPPED)
        from_one = np.where(in_both, from_one, ways_from_one[self._outermost])
        option = np.where(from_one, one.option, other.option)
        places = percent * len(other.done()) * self._places(one, choices)
        places += (100 - percent) * len(one.done()) * self._places(other, choices)
        done = choices.by_precedence[option[choices.by_precedence] != SKIPPED]
        return Listing.of(done[np.argsort(places[done], kind="stable")], option)

    def _places(self, listing: Listing, choices: Choices) -> Ints:
        shop, place = self._problem.shop, np.argsort(listing.order)
        opening = np.minimum.reduceat(place, choices.first_operation[:-1])
        place = np.where(listing.option == SKIPPED, opening[shop.part_of], place)
        _give_places(shop, choices.by_precedence, listing, place)
        return place
