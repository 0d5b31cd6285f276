"""Set-up times for kernels, in memory that follows the pairs listed."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ipps.model.instance import Instance
from ipps.model.scaled import Ints, scaled
from ipps.search.kernels.compiling import helper

NO_FAMILY = -1  # what a machine has been set up for before its first operation
_EMPTY = -1
_SCATTER = 0x9E3779B97F4A7C15
_SMALL_TABLE = 1 << 16


class Setups(NamedTuple):
    """A slot for every machine and pair of families if `keys` is empty; else a hash table."""

    family_of: Ints  # by operation
    families: int
    usual: Ints  # by machine
    keys: Ints
    times: Ints


@lru_cache(maxsize=8)
def setups_of(instance: Instance, backwards: bool = False) -> Setups:
    listed = scaled(instance).setups
    if backwards:
        listed = listed._replace(earlier=listed.later, later=listed.earlier)
    # Where no set-up takes time, no operation has a family, and so none is looked up.
    family_of = np.where(listed.longest().any(), listed.family_of, NO_FAMILY)
    families = int(family_of.max()) + 1
    if not families:
        return Setups(family_of, 0, listed.usual, np.zeros(0, np.int64), np.zeros(0, np.int64))
    keys = (listed.machine * families + listed.earlier) * families + listed.later
    slots = 1 << int(2 * len(keys)).bit_length()
    if len(listed.usual) * families**2 <= max(_SMALL_TABLE, 2 * slots):
        times = np.outer(listed.usual, 1 - np.eye(families, dtype=np.int64)).ravel()
        times[keys] = listed.time
        return Setups(family_of, families, listed.usual, np.zeros(0, np.int64), times)

    table, times = np.full(slots, _EMPTY, np.int64), np.zeros(slots, np.int64)
    slot = (keys.astype(np.uint64) * np.uint64(_SCATTER) >> np.uint64(32)).astype(np.int64)
    waiting = np.arange(len(keys))
    while len(waiting):  # Keys that find their slot taken move on to the next, all at once.
        slot %= slots
        free = waiting[table[slot[waiting]] == _EMPTY]
        table[slot[free]] = keys[free]
        waiting = waiting[table[slot[waiting]] != keys[waiting]]
        slot[waiting] += 1
    times[slot] = listed.time
    return Setups(family_of, families, listed.usual, table, times)


@helper
def setup_time(setups: Setups, machine: int, earlier: int, later: int) -> int:
    """The ticks that `machine` takes from one family to the next. Either may be `NO_FAMILY`."""
    if (earlier | later) < 0:
        return 0
    key = (np.int64(machine) * setups.families + earlier) * setups.families + later
    if len(setups.keys) == 0:
        return int(setups.times[np.uint64(key)])
    last = np.uint64(len(setups.keys) - 1)
    if last == 0:  # No pair is listed.
        return int(setups.usual[machine] * (earlier != later))
    slot = np.uint64(key) * np.uint64(_SCATTER) >> np.uint64(32) & last
    while setups.keys[slot] != _EMPTY:
        if setups.keys[slot] == key:
            return int(setups.times[slot])
        slot = slot + np.uint64(1) & last
    return 0 if earlier == later else int(setups.usual[machine])
