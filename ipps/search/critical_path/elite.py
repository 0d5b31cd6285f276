"""The elite: a few good solutions that are kept apart from each other, and their children."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.critical_path.construction import in_time_order
from ipps.search.critical_path.shop import Indices, Listing, Shop, decode, new_clocks


@dataclass(frozen=True, eq=False)
class Member:
    listing: Listing  # in time order
    start: Ints
    cost: int
    burden: float  # breaks ties: of two equal schedules, the one with more room to improve
    traits: Indices  # each operation's option, and then its predecessor on the machine

    @classmethod
    def of(cls, shop: Shop, listing: Listing) -> "Member":
        clocks = new_clocks(shop)
        cost = decode(shop, listing, clocks)
        listing = in_time_order(shop, listing, clocks.start)
        order, option = listing
        queues = order[np.argsort(shop.option_machine[option[order]], kind="stable")]
        before = np.empty_like(order)
        before[queues] = np.roll(queues, 1)
        burden = float(shop.option_burden[option].sum())
        return cls(listing, clocks.start, cost, burden, np.concatenate([option, before]))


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


def relink(shop: Shop, one: Listing, other: Listing, random: np.random.Generator) -> Listing:
    """A solution on a path between two others.

    Each operation's place is the same weighted mean of its places in the two, so precedence,
    which both listings keep, is kept. The weight is also the chance of taking `one`'s machine.
    """
    percent = random.integers(30, 71)
    places = percent * np.argsort(one.order) + (100 - percent) * np.argsort(other.order)
    from_one = random.integers(100, size=len(one.order)) < percent
    order = np.argsort(places, kind="stable").astype(np.uint32)
    return Listing(order, np.where(from_one, one.option, other.option))
