"""The rules of a tabu loop, and the events that it reports."""

from typing import NamedTuple

# Bits for what happened in a loop, so that the stepper can find such moments without a replay.
NEW_BEST, ASPIRATED, UPHILL = 1, 2, 4
NO_LIMIT = 2**62


class Rules(NamedTuple):
    """The settings of one loop. A `tabu_length` of 0 means no memory."""

    tabu_length: int
    stall_limit: int
    aspiration: bool
