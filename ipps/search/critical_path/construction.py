"""First solutions: a noisy priority rule, with each operation put into the best gap."""

import numpy as np

from ipps.model.scaled import Ints, Scaled
from ipps.search.critical_path.shop import Floats, Indices, Listing, Shop
from ipps.search.kernels.compiling import is_set, kernel


@kernel
def _place(
    shop: Shop,
    listing: Listing,
    surcharge: Floats,
    start: Ints,
    part_free: Ints,
    busy: Ints,
    first_slot: Ints,
    last_slot: Ints,
    halt: Ints,
) -> None:
    """Give each operation in turn the machine and gap in which it ends first.

    `busy` holds the (start, end) of each machine's operations, from its first slot in time order.
    """
    for operation in listing.order:
        part, hurried = shop.part_of[operation], is_set(halt)
        least, chosen_slot = np.inf, 0
        for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
            machine, time = shop.option_machine[option], shop.option_time[option]
            ready = part_free[part] + shop.transport[machine]
            slot = fitting = last_slot[machine]
            # Walk back from the last gap to the first that the part can reach.
            while slot > first_slot[machine] and busy[slot - 1, 0] >= ready + time and not hurried:
                slot -= 1
                if slot == first_slot[machine] or busy[slot - 1, 1] + time <= busy[slot, 0]:
                    fitting = slot
            begin = max(ready, busy[fitting - 1, 1]) if fitting > first_slot[machine] else ready
            score = begin + time + shop.transport[machine] + surcharge[option]
            if score < least:
                least, chosen_slot = score, fitting
                listing.option[operation], start[operation] = option, begin
        option = listing.option[operation]
        machine, end = shop.option_machine[option], start[operation] + shop.option_time[option]
        for slot in range(last_slot[machine], chosen_slot, -1):
            busy[slot, 0], busy[slot, 1] = busy[slot - 1, 0], busy[slot - 1, 1]
        busy[chosen_slot, 0], busy[chosen_slot, 1] = start[operation], end
        last_slot[machine] += 1
        part_free[part] = end + shop.transport[machine]


def in_time_order(shop: Shop, listing: Listing, start: Ints) -> Listing:
    """The sort is stable, so operations that take no time keep their precedence."""
    order = listing.order
    end = start + shop.option_time[listing.option]
    return Listing(order[np.lexsort((end[order], start[order]))], listing.option)


class Builder:
    def __init__(self, data: Scaled, shop: Shop) -> None:
        self._shop = shop
        topological = np.array(data.topological_order(), np.uint32)
        self._plans: Indices = topological[np.argsort(shop.part_of[topological], kind="stable")]
        self._work = np.minimum.reduceat(shop.option_time, data.first_option[:-1])[self._plans]
        self._part = shop.part_of[self._plans]
        self._part_work = np.bincount(self._part, self._work)
        self._work_left = (
            np.cumsum(self._part_work)[self._part] - np.cumsum(self._work) + self._work
        )
        room = np.bincount(shop.option_machine, minlength=len(shop.transport))
        self._first_slot = np.cumsum(room) - room

    def build(self, random: np.random.Generator, halt: Ints) -> Listing:
        shop = self._shop
        noise = random.uniform(0.7, 1.3, len(shop.release))
        if shop.is_makespan:
            urgency = -self._work_left * noise[self._part]
        else:
            urgency = (
                shop.due * random.random() + self._part_work * noise / np.maximum(shop.weight, 1e-9)
            )[self._part]
        listing = Listing(
            self._plans[np.argsort(urgency, kind="stable")], np.zeros_like(self._plans)
        )
        start = np.zeros(len(self._plans), np.int64)
        surcharge = shop.option_burden * 2 ** random.uniform(-1, 1)
        busy = np.empty((len(shop.option_time), 2), np.int64)
        slots = self._first_slot, self._first_slot.copy()
        _place(shop, listing, surcharge, start, shop.release.copy(), busy, *slots, halt)
        return in_time_order(shop, listing, start)
