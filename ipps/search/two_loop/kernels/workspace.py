"""The memory that an inner loop works in, in the narrowest integers that cannot overflow."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.scaled import Goal, Ints, Scaled
from ipps.search.kernels.decoder import Indices
from ipps.search.two_loop.kernels.lanes import WIDTH, aligned_zeros

Records = NDArray[Any]
Words = NDArray[np.int32]

# Blocks of WIDTH lanes are decoded together, so that one works while another waits for memory.
BLOCKS = 4
ROW = BLOCKS * WIDTH


STATE = np.dtype(
    [
        ("stream", np.uint64),  # names this loop's random draws
        ("iteration", np.int64),
        ("cost", np.int64),
        ("best", np.int64),  # which is also the aspiration level
        ("stall", np.int64),
        ("moved", np.int64),  # the operation of the last move
        ("events", np.int64),
        ("lanes", np.int64),  # flexible operations
        ("unreachable", np.int64),  # above every cost
    ]
)


class Workspace(NamedTuple):
    """One thread's inner loop.

    Each flexible operation has a lane, in dispatch order, and the lane holds its candidate.
    `clock` has a row of ROW times for each machine, then for each part, then each release.
    """

    state: Records
    choices: Records  # by option: its machine's clock row, its time and its transport
    steps: Records  # by dispatch position
    clock: NDArray[Any]
    options: Indices  # the current machine row
    best_options: Indices
    position: Indices  # by operation
    tabu_until: Ints  # by option: the last iteration in which it is tabu
    operation: Words  # by lane, like all that follow
    first_option: Words
    alternatives: Words
    current: Words
    drawn: Words
    is_tabu: NDArray[np.int16]
    cost: NDArray[Any]


WIDTHS = ((np.int16, np.int32), (np.int32, np.int64), (np.int64, np.int64))


def integer_types(data: Scaled, goal: Goal) -> tuple[Any, Any]:
    """The types for times and for costs. No time of any solution passes the horizon."""
    return next(
        (time, cost)
        for time, cost in WIDTHS
        if data.horizon <= np.iinfo(time).max and goal.worst < np.iinfo(cost).max
    )


@cache
def _record_types(time: Any) -> tuple[np.dtype[Any], np.dtype[Any]]:
    choice = [("machine_row", np.uint32), ("time", time), ("transport", time)]
    # A step reads its part's clock at `ready_row`: the release row, if it is the part's first.
    step = [*choice, ("ready_row", np.uint32), ("part_row", np.uint32), ("lane", np.uint32)]
    return np.dtype(choice, align=True), np.dtype(step, align=True)


def new_workspace(data: Scaled, goal: Goal) -> Workspace:
    time, cost = integer_types(data, goal)
    choice, step = _record_types(time)
    count, machines, parts = len(data.part_of), len(data.transport), len(data.release)
    lanes = int(np.count_nonzero(np.diff(data.first_option) > 1))
    blocks = -(-lanes // WIDTH)

    state = aligned_zeros(1, STATE)
    state["lanes"], state["unreachable"] = lanes, np.iinfo(cost).max
    choices = np.zeros(len(data.option_time), choice)
    choices["machine_row"] = data.option_machine * ROW
    choices["time"], choices["transport"] = data.option_time, data.transport[data.option_machine]
    clock = aligned_zeros((machines + 2 * parts) * ROW, time)
    clock[(machines + parts) * ROW :] = np.repeat(data.release, ROW)

    def by_lane(dtype: Any) -> NDArray[Any]:
        # One spare lane takes the writes of the operations that have none.
        return aligned_zeros(blocks * WIDTH + 1, dtype)

    return Workspace(
        state=state,
        choices=choices,
        steps=aligned_zeros(count, step),
        clock=clock,
        options=aligned_zeros(count, np.uint32),
        best_options=aligned_zeros(count, np.uint32),
        position=aligned_zeros(count, np.uint32),
        tabu_until=aligned_zeros(len(choices), np.int64),
        operation=by_lane(np.int32),
        first_option=by_lane(np.int32),
        alternatives=by_lane(np.int32),
        current=by_lane(np.int32),
        drawn=by_lane(np.int32),
        is_tabu=by_lane(np.int16),
        cost=by_lane(cost),
    )
